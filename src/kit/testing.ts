// For a connector's tests, as `garner/kit/testing`. It runs in Node.

import { parseHTML } from 'linkedom';
import { Page, type PageHost } from './page.ts';

export { assertValidBody } from '../core/model/data-maps.ts';

function unavailable(): never {
  throw new Error('A saved page can only be read: it has no tab, pilot or session');
}

const host: PageHost = {
  checkAuthenticated: unavailable,
  download: unavailable,
  emit: unavailable,
  log: () => {},
  sendToPilot: unavailable,
  sleep: unavailable,
};

/** What a page method is given when this HTML, or this part of a body, was fetched from `url`. */
export function savedPage(html: string, url: string): Page {
  const whole = /<html/i.test(html) ? html : `<html><body>${html}</body></html>`;
  return new Page(parseHTML(whole).document, url, host);
}
