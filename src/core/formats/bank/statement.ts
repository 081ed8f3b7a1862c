// What every reader of statements gives.

import { sumAmounts } from '../../model/money.ts';
import { type Notice, Problem } from '../../model/notices.ts';

/** One movement of money, as any format of statement tells it. */
export interface ParsedTransaction {
  date: string;
  amount: number;
  /** The texts that describe it, the other party's name first. */
  texts: (string | undefined)[];
  currency?: string;
  account?: string;
  vendorId?: string;
  /** The bank's charge, which has been taken off `amount`. */
  fee?: number;
  /** The amount before conversion, with any sign. */
  original?: { amount: number; currency: string };
}

/** A row or an element of a statement. */
export interface StatementEntry {
  line: number;
  payments: ParsedTransaction[];
  /** Why it has no payments. */
  leftOut?: Notice;
  /**
   * The payments before any correction, as the first release read them. Keys come from these, in
   * order, so what goes into them must never change.
   */
  firstReading: ParsedTransaction[];
}

export interface Statement {
  entries: StatementEntry[];
  /** What proves the reading, or leaves it in doubt. */
  checks: Notice[];
}

/** `read` throws a `Problem` if this entry alone is bad. */
export function readEntry(line: number, read: () => ParsedTransaction[]): StatementEntry {
  try {
    const payments = read();
    return { line, payments, firstReading: payments };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { line, payments: [], leftOut: error.notice, firstReading: [] };
  }
}

export function leaveOut(entry: StatementEntry, reason: Notice): void {
  entry.payments = [];
  entry.leftOut = reason;
}

/** Changes an entry's payments, and leaves their keys alone. */
export function correct(
  entry: StatementEntry,
  change: (payment: ParsedTransaction) => Partial<ParsedTransaction>,
): void {
  entry.payments = entry.payments.map((payment) => ({ ...payment, ...change(payment) }));
}

/** Swaps money in and out. A fee is a cost either way. */
export function turnSigns(entries: StatementEntry[]): void {
  for (const entry of entries) {
    correct(entry, ({ amount, fee = 0 }) => ({
      amount: sumAmounts([-amount, -2 * Math.max(fee, 0)]),
      fee: Math.abs(fee),
    }));
  }
}

export function labelText({ texts }: ParsedTransaction): string {
  return texts.filter(Boolean).join(' ');
}
