// Which parts of a page are about one bill, and which list others beside its details.

import { sumAmounts } from '../../../../kit/index.ts';
import type { BillRow } from '../../shared/page-api.ts';
import { readDate } from '../bills/read-date.ts';
import { findRowGroups, type RowGroup } from '../bills/row-groups.ts';
import { type Box, encloses, type PageText, type TextRange, textOf } from '../text/page-text.ts';
import { findValues, type PageValues } from '../values/find-values.ts';
import { numberOf, shapeOf } from '../values/row-fields.ts';

/** Where a text has a bill's number, date or amount, and not only a part of a longer one. */
export function* placesOf(text: string, mark: string): Generator<TextRange> {
  for (let start = text.indexOf(mark); start >= 0 && mark; start = text.indexOf(mark, start + 1)) {
    const end = start + mark.length;
    if (!/\d/.test(text[start - 1] ?? '') && !/\d/.test(text[end] ?? '')) yield { start, end };
  }
}

export function namesBill(pageText: PageText, box: Box, marks: string[]): boolean {
  const text = textOf(pageText, box);
  return marks.every((mark) => !placesOf(text, mark).next().done);
}

/** The rows of other bills, as in "Your other invoices", in the page's order and none in another. */
export function otherBillsOn(pageText: PageText, bill: BillRow): Box[] {
  const values = findValues(pageText);
  const rows = findRowGroups(values)
    .filter((group) => listsOthers(values, group, bill))
    .flatMap(({ rows }) => rows.filter((row) => !namesBill(pageText, row, bill.marks)))
    .sort((a, b) => a.index - b.index);
  const outermost: Box[] = [];
  for (const row of rows) {
    const last = outermost.at(-1);
    if (!last || !encloses(last, row)) outermost.push(row);
  }
  return outermost;
}

/**
 * An order's details may list its own invoices, under other numbers. Those come after it, and make
 * up its amount. A list that has the bill itself, earlier ones or more of its series is the account's.
 */
function listsOthers(values: PageValues, group: RowGroup, bill: BillRow): boolean {
  const { rows, dates, amounts, references } = group;
  const { reference, marks, amount } = bill;
  if (!reference) {
    const hasBill = rows.some((row) => namesBill(values.pageText, row, marks));
    return rows.length > 1 && amounts.every(Boolean) && group.documents > 0.5 && hasBill;
  }
  const numbers = references.flatMap((each) => each?.value.text ?? []);
  if (new Set(numbers).size < rows.length) return false;
  if (numbers.includes(reference)) return rows.length > 1;

  const ownDays = Object.values(bill.days).filter(Boolean);
  const days = dates.map(({ value }) =>
    Object.values(readDate(values, value, rows)).filter(Boolean),
  );
  const figures = amounts.flatMap((each) => (each ? numberOf(each.value) : []));
  const isKnown = amount !== null && !bill.isAmountDue;
  const makesUpBill = isKnown && [...figures, sumAmounts(figures)].includes(amount);
  const isOfSameSeries =
    numbers.every((number) => shapeOf(number) === shapeOf(reference)) &&
    !days.flat().some((day) => ownDays.includes(day));
  // The details themselves are a lone box with a number, a date and an amount.
  if (rows.length === 1)
    return rows.every(({ element }) => element.matches('tr, li')) && isOfSameSeries && !makesUpBill;
  const isEarlier = days.some(
    (readings) => readings.length > 0 && readings.every((day) => ownDays.every((own) => day < own)),
  );
  return isEarlier || (isKnown ? figures.length === rows.length && !makesUpBill : isOfSameSeries);
}
