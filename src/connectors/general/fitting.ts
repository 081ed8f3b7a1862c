// Whether a recipe still reads a page rightly.

import type { ListRecipe, SiteRecipe } from '../../kit/index.ts';
import { looksEmpty } from './emptiness.ts';
import { findLists } from './finding.ts';
import { isSameBill, type ReadRow, read } from './reading.ts';
import { holds, type Sheet } from './sheet.ts';
import { accountOf } from './site.ts';
import { statementsIn } from './statements.ts';

/**
 * The recipe, with any list that has appeared beside its own, or undefined if it does not fit.
 * One that Garner found by itself must also agree with a fresh look, which notices a moved value
 * that has no label.
 */
export function fitted(sheet: Sheet, given: SiteRecipe): SiteRecipe | undefined {
  const { recipe, origin } = given;
  if (recipe.account && !accountOf(sheet, recipe.account)) return undefined;
  if (recipe.lists.length === 0) return statementsIn(sheet, false).length > 0 ? given : undefined;
  const { rows, fits } = read(sheet, given);
  const { dateOrder } = recipe;
  if (!fits || (dateOrder && rows.some(({ days }) => !days[dateOrder]))) return undefined;
  // A card for the latest bill stays while a new year's list is empty. So it does after a redesign.
  const hasMain = rows.some(({ isMain }) => isMain);
  if (!hasMain && !(origin === 'found' && looksEmpty(sheet))) return undefined;
  if (origin !== 'found') return given;

  const withLists = (lists: ListRecipe[]): SiteRecipe => ({
    ...given,
    recipe: { ...recipe, lists },
  });
  const rowsOf = (lists: ListRecipe[]): ReadRow[] => read(sheet, withLists(lists)).rows;
  const lists = findLists(sheet);
  const fresh = rowsOf(lists);
  if (fresh.every((row) => isAmong(row, rows))) return given;

  // Nobody previews a new list, so it must name its values and be found together with the old.
  if (!hasMain || !fresh.some((row) => isAmong(row, rows))) return undefined;
  const isRead = ({ box }: ReadRow): boolean =>
    rows.some((row) => holds(row.box, box) || holds(box, row.box));
  const gained = lists.filter(
    (list) => list.date.label && list.amount?.label && !rowsOf([list]).every(isRead),
  );
  const widened = [...recipe.lists, ...gained];
  const all = rowsOf(widened);
  const isSound =
    [...fresh, ...rows].every((row) => isAmong(row, all)) &&
    all.every((row) => isAmong(row, rows) || !isRead(row));
  return isSound ? withLists(widened) : undefined;
}

function isAmong(row: ReadRow, rows: ReadRow[]): boolean {
  return rows.some(
    (other) =>
      isSameBill(row, other) && row.amount === other.amount && row.days.dmy === other.days.dmy,
  );
}
