// The total that a bill's details give, on a page of their own, in a dialog or in a panel.

import { type Money, parseAmount, wordsOf } from '../../../../kit/index.ts';
import type { BillRow } from '../../shared/page-api.ts';
import { NOT_BILLING } from '../../shared/words.ts';
import { findTotal } from '../bills/bill-total.ts';
import { currencyAround } from '../bills/list-currency.ts';
import {
  type Box,
  boxAround,
  encloses,
  isInHeaderOrFooter,
  type PageText,
  rowAround,
  rowsIn,
  selfAndAncestors,
} from '../text/page-text.ts';
import { findValues, type Value } from '../values/find-values.ts';
import { moneyIn } from '../values/row-fields.ts';
import { wasShown } from './activity.ts';
import { placesOf } from './other-bills.ts';

/** The rows of bills on the page: this bill's, if it is there, and the others in their order. */
export interface ListedRows {
  own?: Box;
  others: Box[];
}

export const DIALOG = 'dialog, [role="dialog"], [aria-modal="true"]';
const MAX_MENTIONS = 8;

/** Looks in ever wider boxes around each place that names the bill, but never among other bills. */
export function totalInDetails(
  pageText: PageText,
  bill: BillRow,
  { own, others }: ListedRows,
  currency?: string,
): Money | undefined {
  const values = findValues(pageText);
  const totalIn = (scope: Box, anchor: Box): Value | undefined =>
    findTotal(
      values,
      moneyIn(values, scope).filter(({ box }) => !rowAround(others, box) && !isAside(box, anchor)),
    );
  const around = (anchor: Box): Value | undefined => {
    const isListed = own !== undefined && encloses(own, anchor);
    let count = 0;
    for (const scope of selfAndAncestors(anchor)) {
      const isList = own && encloses(scope, own) && (!isListed || rowsIn(others, scope).length > 0);
      if (isList) return undefined;
      const { length } = moneyIn(values, scope);
      const total = length > count ? totalIn(scope, anchor) : undefined;
      if (total || scope.element.matches(DIALOG)) return total;
      count = length;
    }
    return undefined;
  };

  const panel = own && panelAfter(pageText, own, others);
  let total = panel && totalIn(panel, panel);
  for (const anchor of mentionsOf(pageText, bill, others)) total ??= around(anchor);
  const hints = {
    locale: pageText.locale,
    currency: bill.currency ?? currency ?? currencyAround(pageText, []),
  };
  return (total && parseAmount(total.text, hints)) ?? undefined;
}

/** What a press has unfolded right below a row need not name its bill. */
function panelAfter({ boxes }: PageText, row: Box, others: Box[]): Box | undefined {
  const next = boxes[row.last + 1];
  const isPanel =
    next?.parent !== undefined &&
    encloses(next.parent, row) &&
    !wasShown(next.element) &&
    wasShown(row.element) &&
    !next.element.matches(DIALOG) &&
    rowsIn(others, next).length === 0;
  return isPanel ? next : undefined;
}

function mentionsOf(pageText: PageText, { marks: [mark = ''] }: BillRow, others: Box[]): Box[] {
  const boxes: Box[] = [];
  for (const place of placesOf(pageText.text, mark)) {
    const box = boxAround(pageText, place);
    if (!rowAround(others, box)) boxes.push(box);
    if (boxes.length === MAX_MENTIONS) break;
  }
  return boxes;
}

/** The site's frame has totals of its own, such as the basket's. */
function isAside(box: Box, anchor: Box): boolean {
  const apart = selfAndAncestors(box).filter((outer) => !encloses(outer, anchor));
  const isContent = box.element.closest('main, [role="main"]') !== null;
  return (
    isInHeaderOrFooter(box) ||
    apart.some(
      ({ element }) =>
        element.matches(`nav, ${DIALOG}`) ||
        (!isContent &&
          (element.localName === 'aside' ||
            NOT_BILLING.test(wordsOf(`${element.id} ${element.getAttribute('class')}`)) ||
            /mini-?(?:cart|basket)/i.test(`${element.id} ${element.getAttribute('class')}`))),
    )
  );
}
