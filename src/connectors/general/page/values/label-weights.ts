// How much a label speaks for a value being a bill's date, total or number.

import { PAGE_WORDS, wordPattern } from '../../../../kit/index.ts';
import { anyOf, anywhere, type Pattern } from '../../shared/words.ts';
import type { ValueKind } from './find-values.ts';

const { amountLabels, bills, dateLabels, numberLabels } = PAGE_WORDS;

/** The weight from which a label calls a number an order's or an invoice's. */
export const NAMES_BILL = 3;
/** The weight of the amount of the bill before, or of the next one. */
export const OTHER_BILL = -3;

const TAX = wordPattern(amountLabels.tax);
const INVOICE = wordPattern(bills.invoices);
/** "Total (includes taxes)" is the whole, though "includes taxes" alone brings in a part. */
const WHOLE_WITH_TAX = new RegExp(
  `^${wordPattern(amountLabels.total, amountLabels.plain)} ${wordPattern(amountLabels.ofWhich)} ${TAX}$`,
);

/** The first pattern that matches gives the weight. */
const WEIGHTS: Record<ValueKind, [Pattern, number][]> = {
  date: [
    [anyOf(dateLabels.deadline), -4],
    [anyOf(dateLabels.delivery), -3],
    [anyOf(dateLabels.payment), -2],
    [anyOf(dateLabels.issue, bills.invoices, bills.orders), 3],
    [anyOf(dateLabels.plain), 1],
  ],
  amount: [
    [WHOLE_WITH_TAX, 3],
    [anyOf(amountLabels.ofWhich), -4],
    [anyOf(amountLabels.balance), -4],
    [anyOf(amountLabels.otherBills), OTHER_BILL],
    [anyOf(amountLabels.net), -2],
    [anyOf(amountLabels.gross), 3],
    [anyOf(amountLabels.tax, amountLabels.parts, 'k( )wh'), -4],
    [anyOf(amountLabels.toPay), 1],
    [anyOf(amountLabels.paid), 0.5],
    [anyOf(amountLabels.total), 3],
    [anyOf(amountLabels.plain), 2],
    [anyOf(amountLabels.price), 1],
  ],
  reference: [
    // A "VAT invoice" has an invoice's number, and no VAT number.
    [anywhere(`${TAX} ${INVOICE}|${INVOICE} ${TAX}`), 4],
    [anyOf(numberLabels.other, 'visa, mastercard, iban, k( )wh'), -4],
    [anyOf(numberLabels.invoice, bills.invoices, bills.receipts), 4],
    [anyOf(numberLabels.order, bills.orders), 3],
    [anyOf(numberLabels.plain), 2],
  ],
};

export const ONLY_TAX: RegExp = new RegExp(
  `^(?:${wordPattern(amountLabels.beforeTaxName)} )?${wordPattern(amountLabels.tax)}$`,
);

const [PART, COUNT] = [anyOf(amountLabels.parts), anyOf(numberLabels.other)];

/** A quantity is what is named both beside prices and beside numbers. */
export function namesQuantity(words: string): boolean {
  const [part] = PART.exec(words) ?? [];
  return part !== undefined && COUNT.test(part.trim());
}

export function weightOf(kind: ValueKind, words: string): number {
  return WEIGHTS[kind].find(([pattern]) => pattern.test(words))?.[1] ?? 0;
}
