const LAST_PAGES = 2;

/** At most `limit` of the pages: the first ones and the last two. */
export function firstAndLast<Page>(pages: Page[], limit: number): Page[] {
  if (pages.length <= limit) return pages;
  return [...pages.slice(0, limit - LAST_PAGES), ...pages.slice(-LAST_PAGES)];
}
