// Patterns over the words of all languages, for a text that has been through `wordsOf`.

import { PAGE_WORDS, type WordList, wordPattern } from '../../../kit/index.ts';

const { amountLabels, bills, messages, signIn } = PAGE_WORDS;

/** Matches a text in which an entry stands as whole words. */
export function anyOf(...lists: WordList[]): RegExp {
  return anywhere(wordPattern(...lists));
}

/** As `anyOf`, for a pattern that is put together from several lists. */
export function anywhere(pattern: string): RegExp {
  return new RegExp(`(?:^| )(?:${pattern})(?= |$)`);
}

/** Matches a text that is one entry and no more. */
export function oneOf(...lists: WordList[]): RegExp {
  return new RegExp(`^${wordPattern(...lists)}$`);
}

/** Matches a text that has only these words, and words with figures in them. */
export function madeOf(...lists: WordList[]): RegExp {
  return new RegExp(`^(?:(?:${wordPattern(...lists)}|[a-z]*\\d\\w*)(?: |$))+$`);
}

/** Invoices, receipts and orders. */
export const BILL_NAMES: WordList = [bills.invoices, bills.receipts, bills.orders].join();

export const INVOICE: RegExp = anyOf(bills.invoices);
export const RECEIPT: RegExp = anyOf(bills.receipts);
/** Says that a page or a list is about bills. */
export const BILLING: RegExp = anyOf(BILL_NAMES, bills.billing);
export const NOT_BILLING: RegExp = anyOf(bills.notBilled);
export const AMOUNT_DUE: RegExp = anyOf(amountLabels.stillDue);

export const EMPTY: RegExp = anyOf(messages.none);
export const FAILURE: RegExp = anyOf(messages.failure);
export const EXPIRED: RegExp = anywhere(
  `${wordPattern(signIn.session)}(?: ${wordPattern(signIn.has)})? ${wordPattern(signIn.expired)}|${wordPattern(signIn.signedOut)}`,
);
