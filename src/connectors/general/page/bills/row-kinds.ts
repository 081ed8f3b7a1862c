// What a row's own words say that it is: an invoice, a credit note, a payment or a sum.

import { PAGE_WORDS, wordPattern, wordsOf } from '../../../../kit/index.ts';
import type { BillValues } from '../../shared/page-api.ts';
import { isDocument } from '../../shared/page-api.ts';
import type { Pattern } from '../../shared/words.ts';
import { anyOf, anywhere, BILLING, INVOICE, oneOf, RECEIPT } from '../../shared/words.ts';
import { controlsIn } from '../controls/controls.ts';
import { findDocumentLink } from '../controls/document-links.ts';
import { memoize } from '../text/memoize.ts';
import { type Box, lineAround, type PageText, textOf, within } from '../text/page-text.ts';
import type { PageValues } from '../values/find-values.ts';
import type { Candidate } from '../values/row-fields.ts';

const { bills, rows: rowWords } = PAGE_WORDS;
const REFUND = anyOf(bills.creditNotes);
const CREDIT_NOTES = anywhere(`${wordPattern(bills.creditNotes)}[a-z]{0,2}`);
const VOID = oneOf(rowWords.cancelled);
const FAILED = oneOf(rowWords.failed);
const AWAITING = oneOf(rowWords.awaiting);
const ORDER = anyOf(bills.orders, PAGE_WORDS.numberLabels.order);
const SPENDING = anyOf(bills.spending);
const NO_BILL = anyOf(rowWords.notBills);
const PAYMENT = oneOf(rowWords.payments);
const SUMMARY = new RegExp(
  `^(?:${wordPattern(rowWords.beforeTotals)}?${wordPattern(rowWords.totals)}|${wordPattern(rowWords.sums)})(?= |$)`,
);

const linesOf = memoize((row: Box, pageText: PageText): string[] =>
  textOf(pageText, row).split('\n').map(wordsOf),
);

/** Whether a line of a row matches, other than one that is only the label of a button. */
export function says(pageText: PageText, row: Box, test: (line: string) => boolean): boolean {
  const isLabel = (line: string): boolean =>
    !/\d/.test(line) && controlsIn(pageText, row).some(({ names }) => names[0] === line);
  return linesOf(row, pageText).some((line) => test(line) && !isLabel(line));
}

export function namesInvoice(pageText: PageText, row: Box): boolean {
  return linesOf(row, pageText).some((line) => INVOICE.test(line));
}

/** "Credit note" on a button of an invoice's row is a second document, and not what the row is. */
export function isCreditNote(pageText: PageText, row: Box): boolean {
  return says(pageText, row, (line) => REFUND.exec(line)?.index === 0);
}

/** Whether a heading is that of credit notes alone, in the singular or the plural. */
export function namesCreditNotes(words: string): boolean {
  const rest = words.replace(CREDIT_NOTES, '');
  return rest !== words && !BILLING.test(rest.trim());
}

function hasStatus(pageText: PageText, row: Box, status: Pattern): boolean {
  return textOf(pageText, row)
    .split(/[\n·•|:]|\. /)
    .some((part) => status.test(wordsOf(part)));
}

export function isCancelled(pageText: PageText, row: Box): boolean {
  return hasStatus(pageText, row, VOID);
}

/**
 * Undefined unless its number or its list's `heading` calls the row an order. A booking or a ride
 * counts as one if it has failed. `card` is all that belongs to the row.
 */
export function orderStateOf(
  pageText: PageText,
  card: Box,
  reference: Candidate | undefined,
  heading: string,
): BillValues['order'] {
  const label = reference?.label.name ?? '';
  if (INVOICE.test(label) || RECEIPT.test(label)) return undefined;
  const isByHeading = (name: Pattern): boolean =>
    name.test(heading) &&
    !INVOICE.test(heading) &&
    !says(pageText, card, (line) => INVOICE.test(line));
  const isOrder = ORDER.test(label) || isByHeading(ORDER);
  if (!isOrder && !isByHeading(SPENDING)) return undefined;
  if (isCancelled(pageText, card) || hasStatus(pageText, card, FAILED)) return 'failed';
  if (!isOrder) return undefined;
  return hasStatus(pageText, card, AWAITING) ? 'awaiting' : 'placed';
}

export function isPayment(pageText: PageText, row: Box): boolean {
  return linesOf(row, pageText).some((line) => PAYMENT.test(line)) && !namesInvoice(pageText, row);
}

export function hasDocument(pageText: PageText, row: Box): boolean {
  return isDocument(findDocumentLink(pageText, row));
}

/** A sum, a payment or a forecast among bills: it says so, where most rows do not. */
export function isNonBillRow(values: PageValues, row: Box, rows: Box[]): boolean {
  return saysNoBill(row, values) && hasPlainRows(rows, values);
}

export const saysNoBill: (row: Box, values: PageValues) => boolean = memoize(
  (row: Box, values: PageValues): boolean => {
    const { pageText } = values;
    const [date] = within(values.date, row);
    const dated = date ? wordsOf(textOf(pageText, lineAround(pageText, date))) : '';
    return (
      linesOf(row, pageText).some((line) => NO_BILL.test(line) || SUMMARY.test(line)) ||
      SUMMARY.test(dated)
    );
  },
);

const hasPlainRows = memoize((rows: Box[], values: PageValues): boolean => {
  const isBill = (row: Box): boolean =>
    !saysNoBill(row, values) || hasDocument(values.pageText, row);
  return rows.filter(isBill).length >= 0.3 * rows.length;
});
