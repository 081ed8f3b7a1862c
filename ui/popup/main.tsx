import { render } from 'preact';
import browser from 'webextension-polyfill';
import { locale } from '../../src/extension/platform/locale.ts';
import '../../src/theme/base.css';
import './popup.css';
import { Popup } from './popup.tsx';

document.documentElement.lang = locale;
const [tab] = await browser.tabs.query({ active: true, currentWindow: true });
render(<Popup tabId={tab?.id ?? -1} />, document.body);
