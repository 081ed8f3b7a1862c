import { render } from 'preact';
import { locale } from '../../src/messaging/locale.ts';
import '../shared/base.css';
import './layout.css';
import './forms.css';
import './lists/lists.css';
import './locker/locker.css';
import './record/record.css';
import './accounts/accounts.css';
import './services/services.css';
import './connectors/connectors.css';
import './transfer/transfer.css';
import { App } from './app.tsx';

document.documentElement.lang = locale;
// Chromium already spares an extension with `unlimitedStorage` from eviction; Firefox needs asking.
void navigator.storage.persist();
render(<App />, document.body);
