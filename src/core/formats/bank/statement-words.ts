// The headings and words of statements in all languages, as patterns.

import { BANK_WORDS } from '../../languages/index.ts';
import { entriesOf, type WordList } from '../../languages/schema/word-list.ts';
import { STATEMENT_EVIDENCE } from '../../languages/statements/evidence.ts';
import { HEADING_SYNONYMS } from '../../languages/statements/headings.ts';
import { fold } from '../../model/text.ts';
import { eitherOf, entryPattern, type TextForm } from '../../model/word-patterns.ts';

/** A heading or a cell as it is matched: `Date d'opération` and `DATE_OPERATION` are nearly one. */
export function normalizeCell(text: string): string {
  return fold(text.slice(0, 100))
    .replace(/\b[a-z]{1,2}\$/g, '')
    .replaceAll('ß', 'ss')
    .replaceAll('ł', 'l')
    .replaceAll('ø', 'o')
    .replaceAll('ı', 'i')
    .normalize()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

const NORMALIZED: TextForm = { literal: normalizeCell, oneLetter: '[a-z]', anyLetters: '.*' };

/** An entry as a pattern, without the stars at its ends. */
function stemOf(entry: string): string {
  return entryPattern(entry.replace(/^\*|\*$/g, ''), NORMALIZED);
}

function stems(list: WordList): string {
  return eitherOf(entriesOf(list).map(stemOf));
}

/** A star at an entry's end becomes a missing anchor, which is much faster to match. */
function words(list: WordList): RegExp {
  const patterns = entriesOf(list).map(
    (entry) =>
      `${entry.startsWith('*') ? '' : '^'}${stemOf(entry)}${entry.endsWith('*') ? '' : '$'}`,
  );
  return new RegExp(eitherOf(patterns), 'u');
}

/** Where a heading stands in a list of patterns, the best first, or -1. */
export function rankOf(heading: string, ranks: RegExp[]): number {
  return ranks.findIndex((pattern) => pattern.test(heading));
}

const { cells, columns, dates, money } = BANK_WORDS;

export const BOOKING_DATE = words(dates.booking);
export const VALUE_DATE = words(dates.value);
export const DATE = words(dates.any);
export const OTHER_DATE = words(dates.other);
export const DAY_FIRST_FORMAT = words(dates.dayFirstFormats);
export const MONTH_FIRST_FORMAT = words(dates.monthFirstFormats);
export const DAY_FIRST = words(dates.dayFirstHeadings);

/** The best first. */
export const AMOUNTS = [
  words(money.net),
  new RegExp(`^${stems(money.amount)}$`, 'u'),
  words(money.amount),
  new RegExp(`^${stems(money.vagueAmount)}(?:in)?(?:[a-z]{3})?$`, 'u'),
];
export const DEBIT = words(money.debit);
export const CREDIT = words(money.credit);
export const NOT_A_SIDE = words(money.neitherSide);
export const BALANCE = words(money.balance);
export const SIDE_FIGURE = words(money.sideFigures);
export const FEE = words(money.fee);
export const CURRENCY = words(money.currency);
export const SIGN = words(money.sign);
export const NOT_A_FLAG = words(money.notDirection);

/** The best first. */
export const ACCOUNTS = [words(columns.accountNumber), words(columns.accountName)];
export const EITHER_ACCOUNT = words(columns.eitherAccount);
export const ID = words(columns.id);
export const STATUS = words(columns.status);
/** In the order in which they make up a label. */
export const LABELS = [words(columns.otherParty), words(columns.description), words(columns.memo)];
export const NOT_A_LABEL = words(columns.notLabels);
export const KIND = words(columns.kind);
export const ORDER = words(columns.order);
export const GOODS = words(columns.goods);
export const CARD_ISSUER = words(columns.cardIssuer);

export const FLAG_OUT = words(cells.moneyOut);
export const FLAG_IN = words(cells.moneyIn);
export const SPENDING = words(cells.spending);
export const INCOME = words(cells.income);
export const CARD_REPAYMENT = words(cells.cardRepayment);
export const UNBOOKED = words(cells.notBooked);
export const SUMMARY = words(cells.sums);
/** The whole label, but for a date: shops have such words in their names. */
export const BALANCE_ROW = new RegExp(
  `^${stems(cells.balances)}(?:${stems(cells.beforeBalanceDate)}?\\d+)?$`,
);

export const EVIDENCE = Object.fromEntries(
  Object.entries(STATEMENT_EVIDENCE).map(([name, list]) => [name, words(list)]),
) as Record<keyof typeof STATEMENT_EVIDENCE, RegExp>;

const EDGES = (['opening', 'closing'] as const).map((edge) => ({
  edge,
  pattern: new RegExp(
    `^${stems(STATEMENT_EVIDENCE[edge])}(?:${stems(cells.beforeBalanceDate)}?\\d+)?$`,
  ),
}));

/** Which end's balance a label names, if that is all it does. */
export function edgeOf(label: string): 'opening' | 'closing' | undefined {
  const text = normalizeCell(label);
  return EDGES.find(({ pattern }) => pattern.test(text))?.edge;
}

const SYNONYMS = Object.entries(HEADING_SYNONYMS).map(([english, list]) => ({
  english,
  pattern: words(list),
}));

/** The English heading that means the same, with the currency that the heading has in brackets. */
export function inEnglish(heading: string): string {
  const [, name = '', unit = ''] = /^(.*?)(\([^()]*\))?$/s.exec(heading.normalize('NFKC')) ?? [];
  const text = normalizeCell(name);
  const found = SYNONYMS.find(({ pattern }) => pattern.test(text));
  return found ? `${found.english} ${unit}`.trim() : heading;
}
