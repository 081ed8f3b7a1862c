// Finds the balances and totals that a bank lists among the payments, with a date and an amount.

import { sumAmounts } from '../../../model/money.ts';
import { type Notice, notice } from '../../../model/notices.ts';
import { fold } from '../../../model/text.ts';
import { BALANCE_ROW, EVIDENCE, edgeOf, normalizeCell } from '../statement-words.ts';
import type { Step } from './ledger.ts';

export interface LabelledAmount {
  label: string;
  amount: number;
  date: string;
  /** For a row that is known to be a balance already. */
  edge?: Step['edge'];
}

export type SummaryKind = 'opening' | 'closing' | 'balance' | 'total' | 'total or closing';

/** A statement ends with at most money in, money out and their sum. */
const MAX_TOTALS = 3;

/** The rows of one account that are no payments, by their words or by their arithmetic. */
export function findSummaryRows<Row extends LabelledAmount>(rows: Row[]): Map<Row, SummaryKind> {
  const found = new Map<Row, SummaryKind>();
  for (const row of rows) {
    const kind =
      row.edge ?? edgeOf(row.label) ?? (BALANCE_ROW.test(normalizeCell(row.label)) && 'balance');
    if (kind) found.set(row, kind);
  }
  const isNewestFirst = (rows[0]?.date ?? '') > (rows.at(-1)?.date ?? '');
  const inOrder = isNewestFirst ? rows.toReversed() : rows;
  const rest = inOrder.filter((row) => !found.has(row));
  // A balance that is known by its words vouches for the other end.
  const ends = [inOrder[0], inOrder.at(-1)];
  const knowsOneEnd = found.size === 1 && ends.some((row) => row && found.has(row));
  const more =
    repeatedBalances(rest) ??
    framingBalances(knowsOneEnd ? inOrder : rest, knowsOneEnd) ??
    totals(rest, found.size > 0);
  return new Map([...found, ...more]);
}

const REASONS = {
  opening: 'taken_for_balance',
  closing: 'taken_for_balance',
  balance: 'taken_for_balance',
  total: 'taken_for_total',
  'total or closing': 'taken_for_sum_of_all',
} as const;

export function reasonFor(kind: SummaryKind): Notice {
  return notice(REASONS[kind], {});
}

/** Undefined for a total, which is no balance. */
export function balanceOf(
  kind: SummaryKind,
  balance: number,
): Pick<Step, 'balance' | 'edge'> | undefined {
  if (kind === 'opening' || kind === 'closing') return { balance, edge: kind };
  return kind === 'balance' ? { balance } : undefined;
}

const sumOf = (rows: LabelledAmount[]): number => sumAmounts(rows.map(({ amount }) => amount));
const wordsOf = ({ label }: LabelledAmount): string[] => fold(label).match(/\p{L}{3,}/gu) ?? [];

/** A sum of such rows is equal to another figure only by design. */
function isVaried(rows: LabelledAmount[]): boolean {
  const sizes = new Set(rows.map(({ amount }) => Math.abs(amount)));
  return sizes.size >= 3 && [...sizes].some((size) => !Number.isInteger(size)) && sumOf(rows) !== 0;
}

/** A row for each day's balance: one label, whose amounts differ by the rows between them. */
function repeatedBalances<Row extends LabelledAmount>(
  rows: Row[],
): [Row, SummaryKind][] | undefined {
  const last = rows.at(-1);
  const label = last && wordsOf(last).join();
  const places = rows.flatMap((row, at) => (wordsOf(row).join() === label ? at : []));
  const holds = places.slice(1).map((end, at) => {
    const run = rows.slice(places[at], end);
    return run.length > 1 && sumOf(run.slice(1)) !== 0 && sumOf(run) === rows[end]?.amount;
  });
  if (!label || holds.length < 2 || holds.includes(false)) return undefined;
  return places.flatMap((at) => rows.slice(at, at + 1)).map((row) => [row, 'balance']);
}

/** The first row and the payments add up to the last, perhaps with turnovers before it. */
function framingBalances<Row extends LabelledAmount>(
  rows: Row[],
  knowsOneEnd: boolean,
): [Row, SummaryKind][] | undefined {
  const [first, last] = [rows[0], rows.at(-1)];
  if (!first || !last) return undefined;
  const inner = rows.slice(1, -1);
  const turnovers = totals(inner, true);
  for (const sums of [turnovers, []]) {
    const payments = inner.slice(0, inner.length - sums.length);
    if (sumOf(payments) === 0 || sumOf([first, ...payments]) !== last.amount) continue;
    // "Opening" and "closing" differ, and share the word for a balance, which no payment has.
    const theirs = new Set(payments.flatMap(wordsOf));
    const shared = wordsOf(first).some((word) => wordsOf(last).includes(word) && !theirs.has(word));
    const areNamedAlike = shared && wordsOf(first).join() !== wordsOf(last).join();
    if (areNamedAlike || (knowsOneEnd && payments.length > 1) || sums.length > 1)
      return [[first, 'opening'], [last, 'closing'], ...sums];
  }
  return undefined;
}

/** Last rows that each repeat the sum of the money in, of the money out, or of both. */
function totals<Row extends LabelledAmount>(
  rows: Row[],
  hasBalances: boolean,
): [Row, SummaryKind][] {
  for (let count = Math.min(MAX_TOTALS, rows.length - 1); count > 0; count--) {
    const [payments, last] = [rows.slice(0, -count), rows.slice(-count)];
    const sides = [1, -1].map((sign) => payments.filter(({ amount }) => amount * sign > 0));
    const parts = [payments, ...sides];
    const summed = last.map(({ amount }) => parts.find((part) => sumOf(part) === amount));
    if (summed.includes(undefined)) continue;
    const isNamed = last.every(({ label }) => EVIDENCE.turnover.test(normalizeCell(label)));
    const isSure =
      (isNamed && (hasBalances || payments.length > 1)) ||
      (hasBalances && new Set(summed).size > 1);
    // Where nothing has a minus, the sum of the rest may be the payment that clears a card.
    const isSigned = payments.some(({ amount }) => amount < 0);
    if (!isSure && !(isSigned && summed.every((part = []) => isVaried(part)))) continue;
    const mayClose = !isSure && !hasBalances && summed[0] === payments;
    return last.map((row) => [row, mayClose ? 'total or closing' : 'total']);
  }
  return [];
}
