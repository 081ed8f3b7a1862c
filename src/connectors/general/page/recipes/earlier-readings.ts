// What a site's earlier recipes read in the rows of today's page, which tells the bills that they saved.

import type { SiteRecipe } from '../../../../kit/index.ts';
import type { EarlierReading } from '../../shared/page-api.ts';
import { findBillLists } from '../bills/find-bill-lists.ts';
import { type BillOnPage, readBills } from '../bills/read-bills.ts';
import { sourceOf } from '../state/bill-details.ts';
import { type Box, type PageText, selfAndAncestors } from '../text/page-text.ts';

/** For each of `rows`. On a page that its recipe did not fit, a sync read the lists that it found there. */
export function earlierReadings(
  pageText: PageText,
  { earlier = [] }: SiteRecipe,
  rows: BillOnPage[],
): EarlierReading[][] {
  const readings = rows.map((): EarlierReading[] => []);
  for (const { revision, ...given } of rows.length > 0 ? earlier : []) {
    const own = readBills(pageText, given);
    const siteRecipe: SiteRecipe = own.fits
      ? given
      : { recipe: { ...given.recipe, lists: findBillLists(pageText) }, origin: 'found' };
    const read = (own.fits ? own : readBills(pageText, siteRecipe)).rows;
    const hasNumbers = siteRecipe.recipe.lists[0]?.reference !== undefined;
    // A correction may have taken a wider or a narrower box for the row.
    const byBox = new Map<Box, BillOnPage>(read.map((row) => [row.box, row]));
    const around = (row: BillOnPage): BillOnPage | undefined =>
      selfAndAncestors(row.box)
        .map((box) => byBox.get(box))
        .find(Boolean);
    const within = Map.groupBy(
      read.flatMap((row) => selfAndAncestors(row.box).map((box) => ({ box, row }))),
      ({ box }) => box,
    );
    for (const [index, row] of rows.entries()) {
      const same = around(row) ?? within.get(row.box)?.[0]?.row;
      if (!same) continue;
      const { box: _, fields: __, link, ...values } = same;
      readings[index]?.push({ ...values, revision, hasNumbers, source: sourceOf(link) });
    }
  }
  return readings;
}
