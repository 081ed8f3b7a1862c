// The recipe for a page or a view that the site's own recipe was not made on.

import type { SiteRecipe } from '../../../../kit/index.ts';
import type { Adaptation } from '../../shared/page-api.ts';
import { findBillLists } from '../bills/find-bill-lists.ts';
import { readBills } from '../bills/read-bills.ts';
import type { PageText } from '../text/page-text.ts';
import { checkRecipe } from './recipe-check.ts';

/** `given` itself where that reads the page. The vendor, the order of dates and the account stay. */
export function adaptRecipe(
  pageText: PageText,
  given: SiteRecipe,
  adaptation: Adaptation,
): SiteRecipe {
  const { recipe } = given;
  const withLists = ({ recipe: { lists }, origin }: SiteRecipe): SiteRecipe =>
    lists === recipe.lists ? given : { ...given, origin, recipe: { ...recipe, lists } };
  const found = findBillLists(pageText);
  // What was found on a short list may have missed the numbers that a longer one shows.
  const isBettered = given.origin === 'found' && found[0]?.reference && !recipe.lists[0]?.reference;
  // A taught recipe may fit any table, so on another page there must be a list of bills to begin with.
  if (recipe.lists.length > 0 && !isBettered && (adaptation === 'view' || found.length > 0)) {
    const fit = checkRecipe(pageText, { ...given, recipe: { ...recipe, account: undefined } });
    if (fit) return withLists(fit);
    const { rows, fits } = readBills(pageText, given);
    const isRead = fits && rows.some(({ isMain }) => isMain);
    if (adaptation === 'view' && (isRead || found.length === 0)) return given;
  }
  if (found.length + recipe.lists.length === 0) return given;
  return withLists({ recipe: { ...recipe, lists: found }, origin: 'found' });
}
