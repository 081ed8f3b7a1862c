import type { TextPage } from '../../core/extractor/model/page-text.ts';

const LAST_PAGES = 2;

/** At most `limit` of the pages: the first ones and the last two. */
export function firstAndLast<Page>(pages: Page[], limit: number): Page[] {
  if (pages.length <= limit) return pages;
  return [...pages.slice(0, limit - LAST_PAGES), ...pages.slice(-LAST_PAGES)];
}

/** Holds the place of a page that was not read, so that those after it keep their numbers. It is A4. */
export function unreadPage(): TextPage {
  return { width: 595, height: 842, runs: [], origin: 'pdf' };
}
