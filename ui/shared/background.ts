import browser from 'webextension-polyfill';
import { PAGES_PORT, type PagesApi } from '../../src/extension/api/pages-api.ts';
import { pagesApiClient } from '../../src/extension/api/pages-api-client.ts';

/** The service worker. If the browser has stopped it, a call wakes it. */
export const background: PagesApi = pagesApiClient(() =>
  browser.runtime.connect({ name: PAGES_PORT }),
);
