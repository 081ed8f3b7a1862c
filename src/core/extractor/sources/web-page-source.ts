import { decodeMarkup } from '../../formats/encoding/text-decoder.ts';
import { beginsAsHtml } from '../../formats/files/file-kind.ts';
import { readLayout } from '../layout/read-layout.ts';
import { htmlPage } from '../markup/html-page.ts';
import { type HtmlElement, parseHtml } from '../markup/html-tree.ts';
import type { PartReading } from '../model/extraction.ts';
import type { LayoutHints } from '../model/layout.ts';
import type { TextPage } from '../model/page-text.ts';
import { schemaOrgReading, statedBills } from '../structured/schema-org.ts';
import { FILE, type Source } from './source.ts';

/** A receipt that was saved as HTML. */
export const webPageSource: Source = {
  canRead: beginsAsHtml,

  async read({ bytes }, { hints }) {
    const root = parseHtml(decodeMarkup(bytes));
    const page = htmlPage(root);
    return { readings: readMarkup(page, root, hints), pages: [page], notices: [] };
  },
};

/** What a page of HTML or plain text shows, weighed against what its HTML states for machines. */
export function readMarkup(
  page: TextPage,
  root: HtmlElement | undefined,
  hints: LayoutHints,
): PartReading[] {
  const pages = [page];
  const stated = root ? statedBills(root) : [];
  // The page of several orders has no one total to check them against.
  const shown = stated.length > 1 ? undefined : readLayout(pages, hints);
  if (stated.length === 0)
    return shown ? [{ reading: shown, part: FILE, method: 'markup', pages }] : [];
  return stated.map((bill) => ({
    reading: schemaOrgReading(bill, shown, hints.mail?.date),
    part: FILE,
    method: 'schema.org',
    pages,
  }));
}
