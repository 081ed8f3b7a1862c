// The day of issue that a bill's details give, where its row shows some other day.

import { PAGE_WORDS } from '../../../../kit/index.ts';
import { DAY, type DateReadings } from '../../shared/date-order.ts';
import type { BillRow } from '../../shared/page-api.ts';
import { anyOf } from '../../shared/words.ts';
import { readDate } from '../bills/read-date.ts';
import { type Box, isInHeaderOrFooter, rowAround } from '../text/page-text.ts';
import type { PageValues } from '../values/find-values.ts';
import { NAMES_BILL } from '../values/label-weights.ts';
import { candidatesIn } from '../values/row-fields.ts';
import { isOrderNumber } from './invoice-numbers.ts';

const { amountLabels, bills, numberLabels } = PAGE_WORDS;
const OF_ORDER = anyOf(bills.orders, numberLabels.order);
const OF_OTHER_BILL = anyOf(amountLabels.otherBills);
/** A trip may be booked a year ahead. A day further off is that of something else. */
const MAX_APART = 366 * DAY;

/** Undefined unless `scope` calls exactly one day that of issue. `others` are other bills' rows. */
export function issueDateIn(
  values: PageValues,
  scope: Box,
  bill: BillRow,
  others: Box[],
): DateReadings | undefined {
  const timeOf = ({ dmy, mdy }: DateReadings): number => Date.parse(dmy ?? mdy ?? '');
  const isOrder = bill.reference !== undefined && isOrderNumber(values, scope, bill.reference);
  const named = candidatesIn(values, scope, 'date')
    .filter(
      ({ value, label }) =>
        label.weight >= NAMES_BILL &&
        !value.lacks &&
        !OF_OTHER_BILL.test(label.name) &&
        // An invoice is not dated by its order.
        (isOrder || !OF_ORDER.test(label.name)) &&
        !isInHeaderOrFooter(value.box) &&
        !rowAround(others, value.box),
    )
    .map(({ value }) => readDate(values, value))
    .filter((days) => Math.abs(timeOf(days) - timeOf(bill.days)) <= MAX_APART);
  return new Set(named.map(timeOf)).size === 1 ? named[0] : undefined;
}
