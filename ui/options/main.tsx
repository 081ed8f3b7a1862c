import { render } from 'preact';
import { locale } from '../../src/messaging/locale.ts';
import '../shared/base.css';
import './layout.css';
import './records.css';
import './accounts.css';
import { App } from './app.tsx';

document.documentElement.lang = locale;
// Only a page can ask. With `unlimitedStorage` the browser agrees without a prompt.
void navigator.storage.persist();
render(<App />, document.body);
