// Whether a sync should start on a page that does not have the whole list, and look for it.

import { findViews } from '../controls/list-views.ts';
import { isFilteredOut, surroundingsOf } from '../navigation/surroundings.ts';
import { showsSignedOut } from '../state/signed-in.ts';
import type { Box, PageText } from '../text/page-text.ts';

const MAX_NAMES = 3;

/** The names of the likeliest links. Undefined where the page has the list, or no way to one. */
export function whereToLook(
  pageText: PageText,
  rows: Box[],
  isInDirectory: boolean,
): string[] | undefined {
  const { links, isCard, isAboutBills } = surroundingsOf(pageText, rows);
  if (rows.length > 0 ? !isCard : showsSignedOut(pageText)) return undefined;
  const { origin } = new URL(pageText.url);
  const own = links.filter(({ url }) => !url || new URL(url).origin === origin);
  const promising = ['bills', 'papers'].flatMap((wanted) =>
    own.filter(({ target }) => target === wanted),
  );
  // "Show all" under a list of bills only makes that list longer.
  if (rows.length > 0 && isAboutBills && promising.every(({ url }) => !url)) return undefined;
  const hasFilters =
    rows.length === 0 &&
    isAboutBills &&
    (isFilteredOut(pageText) || findViews(pageText, []).length > 0);
  const isWorthIt = hasFilters || isInDirectory || own.length > 0;
  return isWorthIt
    ? [...new Set(promising.map(({ text }) => text))].slice(0, MAX_NAMES)
    : undefined;
}
