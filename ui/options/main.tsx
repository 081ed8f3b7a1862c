import { render } from 'preact';
import { locale } from '../../src/extension/platform/locale.ts';
import '../../src/theme/base.css';
import './layout.css';
import '../../src/theme/forms.css';
import '../views/list/lists.css';
import './locker/locker.css';
import '../views/record/record.css';
import './accounts/accounts.css';
import './services/services.css';
import './connectors/connectors.css';
import './import/import.css';
import { App } from './app.tsx';

document.documentElement.lang = locale;
// Chromium already spares an extension with `unlimitedStorage` from eviction; Firefox needs asking.
void navigator.storage.persist();
render(<App />, document.body);
