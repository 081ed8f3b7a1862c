import { render } from 'preact';
import browser from 'webextension-polyfill';
import { locale, translator } from '../../src/extension/platform/locale.ts';
import '../../src/theme/base.css';
import './popup.css';
import { setLocale } from '../components/format.ts';
import { Popup } from './popup.tsx';

setLocale(locale, translator);
document.documentElement.lang = locale;
const [tab] = await browser.tabs.query({ active: true, currentWindow: true });
render(<Popup tabId={tab?.id ?? -1} />, document.body);
