import { parseHTML } from 'linkedom';
import { readPageText } from '../../src/connectors/general/page/text/page-text.ts';

/** Some markup as the general connector reads a page that it has fetched, which has no styles. */
export function pageTextOf(body, { lang = 'en-GB', url = 'https://shop.test/account' } = {}) {
  const { document } = parseHTML(`<!doctype html><html lang="${lang}"><body>${body}</body></html>`);
  Object.defineProperty(document, 'defaultView', { value: null });
  return readPageText(document, url);
}
