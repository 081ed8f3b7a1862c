// The numbers that a page calls an invoice's, a credit note's or an order's in so many words.

import { PAGE_WORDS, wordPattern, wordsOf } from '../../../../kit/index.ts';
import { anyOf, madeOf } from '../../shared/words.ts';
import { COPY, MANY } from '../controls/document-words.ts';
import {
  type Box,
  isInHeaderOrFooter,
  isTableRow,
  lineAround,
  selfAndAncestors,
  textOf,
  within,
} from '../text/page-text.ts';
import { headingOver, MAX_LABEL } from '../values/column-headers.ts';
import type { PageValues, Value } from '../values/find-values.ts';

export interface InvoiceNumber {
  value: Value;
  isRefund: boolean;
}

const { amountLabels, bills, links, numberLabels } = PAGE_WORDS;
const NUMBER = anyOf(numberLabels.plain);
const endsIn = (...names: string[]): RegExp =>
  new RegExp(`(?:^| )${wordPattern(...names)}(?: ${wordPattern(numberLabels.plain)})?$`);
const INVOICE = endsIn(bills.invoices, bills.creditNotes);
/** One word may say what kind it is, as in "Faktura VAT nr", and "number" may come first. */
const INVOICE_NUMBER = new RegExp(
  `${wordPattern(bills.invoices)} \\S+ ${wordPattern(numberLabels.plain)}$|^${wordPattern(numberLabels.plain)} ${wordPattern(bills.invoices)}$`,
);
const CREDIT_NOTE = anyOf(bills.creditNotes);
/** Its entries also match an invoice's address or date, so a word for "number" must go with it. */
const OF_INVOICE = endsIn(numberLabels.invoice);
/** "Previous invoice" and "Pro forma invoice" are not this bill's. */
const PLAIN = madeOf(
  ...[bills.invoices, bills.creditNotes, numberLabels.invoice, numberLabels.plain],
  ...[links.fillers, links.download, links.view, amountLabels.tax, 'pdf'],
);
const ORDER = anyOf(bills.orders, numberLabels.order);
const OF_ORDER = endsIn(bills.orders, numberLabels.order);
const OF_RECEIPT = endsIn(bills.receipts);
const MAX_NUMBERS = 2000;

/** In the page's order. A number that is printed twice is there twice. */
export function invoiceNumbersIn(values: PageValues, scope: Box): InvoiceNumber[] {
  return within(values.reference, scope)
    .slice(0, MAX_NUMBERS)
    .flatMap((value) => {
      if (!/\d.*\d.*\d/.test(value.text) || /^20\d\d$/.test(value.text)) return [];
      const label = labelOf(values, value);
      const isNamed =
        (INVOICE.test(label) && !MANY.test(label)) ||
        (INVOICE_NUMBER.test(label) && !ORDER.test(label)) ||
        (OF_INVOICE.test(label) && NUMBER.test(label) && !COPY.test(label));
      return isNamed && PLAIN.test(label) && !isInHeaderOrFooter(value.box)
        ? [{ value, isRefund: CREDIT_NOTE.test(label) }]
        : [];
    });
}

export function orderNumbersIn(values: PageValues, scope: Box): Value[] {
  return numbersCalled(OF_ORDER, values, scope);
}

export function receiptNumbersIn(values: PageValues, scope: Box): Value[] {
  return numbersCalled(OF_RECEIPT, values, scope).filter(({ text }) => /\d/.test(text));
}

function numbersCalled(name: RegExp, values: PageValues, scope: Box): Value[] {
  return within(values.reference, scope)
    .slice(0, MAX_NUMBERS)
    .filter(
      (value) =>
        value.weight >= 0 &&
        value.text.length > 3 &&
        !isInHeaderOrFooter(value.box) &&
        name.test(labelOf(values, value)),
    );
}

export function isOrderNumber(values: PageValues, scope: Box, reference: string): boolean {
  return within(values.reference, scope).some(
    (value) => value.text === reference && ORDER.test(labelOf(values, value)),
  );
}

/** The number of the order that a row is headed by, before it names any invoice. */
export function orderNumberOver(values: PageValues, row: Box): string | undefined {
  const [first] = invoiceNumbersIn(values, row);
  const head = { start: row.start, end: first?.value.start ?? row.start };
  return within(values.reference, head).find(
    (value) => value.weight > 0 && ORDER.test(labelOf(values, value)),
  )?.text;
}

/** The words before a number on its line, or else its column's heading, or else the line above. */
function labelOf(values: PageValues, value: Value): string {
  const { pageText } = values;
  const wordsBefore = (end: number, start: number): string => {
    const text = textOf(pageText, { start: Math.max(start, end - MAX_LABEL), end });
    // A letter or two with a point, as in "Faktura č. 12", is how a language shortens "number".
    const said = text.split(/[\d·•|;,(]| [-–] /).at(-1) ?? '';
    return wordsOf(said.replace(/ \p{Ll}{1,2}\.:? ?$/u, ' no'));
  };
  const line = lineAround(pageText, value);
  const beside = wordsBefore(value.start, line.start);
  if (beside || line.start < 2) return beside;
  const row = selfAndAncestors(value.box).find(isTableRow);
  const heading = row ? headingOver(values, row, value.box).heading : '';
  if (heading || line.end > value.end + 1) return wordsOf(heading);
  const above = lineAround(pageText, { start: line.start - 2, end: line.start - 2 });
  return wordsBefore(above.end, above.start);
}
