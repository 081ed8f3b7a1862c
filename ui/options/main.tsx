import { render } from 'preact';
import { locale, translator } from '../../src/extension/platform/locale.ts';
import { documentReader } from '../../src/extension/reader/document-reader.ts';
import '../../src/theme/base.css';
import './layout.css';
import '../../src/theme/forms.css';
import '../views/list/lists.css';
import './locker/locker.css';
import '../views/record/record.css';
import '../views/review/review.css';
import '../views/review/document-pane.css';
import './accounts/accounts.css';
import './services/services.css';
import './connectors/connectors.css';
import './import/import.css';
import './vendors/vendors.css';
import { setLocale } from '../components/format.ts';
import { archive } from '../shared/clients.ts';
import { connectorName, siteName } from '../shared/source-names.ts';
import { HostContext } from '../views/state/host.ts';
import { App } from './app.tsx';
import { ShareButton } from './sharing/share-button.tsx';

const { drawPage } = documentReader;

setLocale(locale, translator);
document.documentElement.lang = locale;
// Chromium already spares an extension with `unlimitedStorage` from eviction; Firefox needs asking.
void navigator.storage.persist();
render(
  <HostContext.Provider value={{ archive, connectorName, siteName, drawPage, ShareButton }}>
    <App />
  </HostContext.Provider>,
  document.body,
);
