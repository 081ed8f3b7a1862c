// Whether a recipe still reads a page rightly.

import type { ListRecipe, SiteRecipe } from '../../../../kit/index.ts';
import { BillIndex } from '../bills/bill-index.ts';
import { findBillLists } from '../bills/find-bill-lists.ts';
import { type BillOnPage, readBills } from '../bills/read-bills.ts';
import { findStatementLinks } from '../controls/statement-links.ts';
import { looksEmpty } from '../state/empty-list.ts';
import { accountOf } from '../state/site-info.ts';
import { memoize } from '../text/memoize.ts';
import { overlapsRows, type PageText } from '../text/page-text.ts';

/**
 * The recipe, with any list that has appeared beside its own, or undefined if it does not fit.
 * One that Garner found by itself must also agree with a fresh look, which notices a moved value
 * that has no label.
 */
export function checkRecipe(pageText: PageText, siteRecipe: SiteRecipe): SiteRecipe | undefined {
  const { recipe, origin } = siteRecipe;
  if (recipe.account && !accountOf(pageText, recipe.account)) return undefined;
  if (recipe.lists.length === 0)
    return findStatementLinks(pageText, false).length > 0 ? siteRecipe : undefined;
  const { rows, fits } = readBills(pageText, siteRecipe);
  const { dateOrder } = recipe;
  if (!fits || (dateOrder && rows.some(({ days }) => !days[dateOrder]))) return undefined;
  // A card for the latest bill stays while a new year's list is empty. So it does after a redesign.
  const hasMain = rows.some(({ isMain }) => isMain);
  if (!hasMain && !(origin === 'found' && looksEmpty(pageText))) return undefined;
  if (origin !== 'found') return siteRecipe;

  const withLists = (lists: ListRecipe[]): SiteRecipe => ({
    ...siteRecipe,
    recipe: { ...recipe, lists },
  });
  const rowsOf = (lists: ListRecipe[]): BillOnPage[] => readBills(pageText, withLists(lists)).rows;
  const lists = findBillLists(pageText);
  const fresh = rowsOf(lists);
  if (fresh.every((row) => isAmong(row, rows))) return siteRecipe;

  // Nobody previews a new list, so it must name its values and be found together with the old.
  if (!hasMain || !fresh.some((row) => isAmong(row, rows))) return undefined;
  const boxes = rows.map(({ box }) => box).sort((a, b) => a.index - b.index);
  const isRead = ({ box }: BillOnPage): boolean => overlapsRows(boxes, box);
  const namesValues = ({ date, amount }: ListRecipe): boolean =>
    Boolean(date.label && amount?.label);
  const isOfPapers = (list: ListRecipe): boolean => rowsOf([list]).every(({ paper }) => paper);
  const gained = lists.filter(
    (list) => (namesValues(list) || isOfPapers(list)) && !rowsOf([list]).every(isRead),
  );
  const widened = [...recipe.lists, ...gained];
  const all = rowsOf(widened);
  const isSound =
    [...fresh, ...rows].every((row) => isAmong(row, all)) &&
    all.every((row) => isAmong(row, rows) || !isRead(row));
  return isSound ? withLists(widened) : undefined;
}

const indexOf = memoize((rows: BillOnPage[]) => new BillIndex(rows));

function isAmong(row: BillOnPage, rows: BillOnPage[]): boolean {
  const agrees = (other: BillOnPage): boolean =>
    (row.paper !== undefined ||
      row.amount === other.amount ||
      (other.total !== undefined && row.amount === other.total.amount)) &&
    row.days.dmy === other.days.dmy;
  return indexOf(rows).find(row, agrees) !== undefined;
}
