// What matching keeps of a record: little enough to hold a large archive's in memory.

import { choiceOf, isVoid, type PaymentChoice } from '../../collections/payment-links.ts';
import type { CollectionRecord } from '../../collections/records.ts';
import type { Body } from '../../model/data-maps.ts';
import { DAY_MS } from '../../model/dates.ts';
import { clip } from '../../model/text.ts';
import { doubtsOf, needsReview } from '../../record-types/bill-review.ts';
import { amountsIn } from '../evidence/label-amounts.ts';
import { labelKeys, statementNameOf } from '../evidence/names.ts';
import { numberKeys, piecesOf, type Reference, referenceOf } from '../evidence/references.ts';
import { spelledWords } from '../evidence/words.ts';

/** Days are counted from 1970. Amounts are in thousandths, and negative for money out. */
export interface Bill {
  id: string;
  vendor: string;
  day: number;
  orderDay?: number;
  dueDay?: number;
  currency?: string;
  /** 0 where the bill has no amount. */
  total: number;
  /** What was left to pay, where that is not the total. */
  rest?: number;
  refunded?: number;
  references: Reference[];
  /** Why it is never linked unasked. A `duplicate` may be another bill over again, or none. */
  hold?: 'cancelled' | 'doubtful' | 'duplicate';
  choice?: PaymentChoice;
}

export interface Payment {
  id: string;
  /** The person's choices name a payment by any of these. */
  members: string[];
  day: number;
  amount: number;
  /** The amount before the bank's own fee, where there is one. */
  beforeFee?: number;
  currency?: string;
  /** What the statement or its label says it was before conversion. */
  originals: { amount: number; currencies: string[] }[];
  label: string;
  words: string[];
  /** What finds the bills that it may name. */
  keys: string[];
}

/** No bank's label is longer, and the work on one grows faster than its length. */
const MAX_TEXT = 500;

function thousandths(amount: unknown): number {
  return typeof amount === 'number' ? Math.round(amount * 1000) : 0;
}

function dayOf(date: unknown): number | undefined {
  const day = typeof date === 'string' ? Math.floor(Date.parse(date) / DAY_MS) : Number.NaN;
  return Number.isNaN(day) ? undefined : day;
}

function holdOf(body: CollectionRecord['body']): Bill['hold'] {
  if (isVoid(body)) return 'cancelled';
  const fields = doubtsOf(body).map(({ field }) => field);
  if (fields.includes('kind')) return 'duplicate';
  const isUnexplained = needsReview(body) && fields.length === 0;
  // "Paid" would make a doubtful amount look sure.
  return isUnexplained || fields.includes('amount') || fields.includes('date')
    ? 'doubtful'
    : undefined;
}

export function billOf(record: CollectionRecord): Bill {
  const body = record.body as Body<'bill'>;
  const amount = thousandths(body.amount);
  const total = body.isRefund ? Math.abs(amount) : -(thousandths(body.originalAmount) || amount);
  const rest = -thousandths(body.amountDue);
  const printed = { number: body.vendorRef, order: body.orderRef, payment: body.paymentReference };
  return {
    id: record.id,
    vendor: clip(`${body.vendor}`, MAX_TEXT),
    day: dayOf(body.date) ?? 0,
    orderDay: total < 0 ? dayOf(body.orderDate) : undefined,
    dueDay: dayOf(body.dueDate),
    currency: body.currency ?? undefined,
    total,
    rest: rest < 0 && total < 0 && rest !== total ? rest : undefined,
    refunded: (!body.isRefund && Math.abs(thousandths(body.refunded))) || undefined,
    references: (['number', 'order', 'payment'] as const).flatMap(
      (kind) => (printed[kind] && referenceOf(kind, clip(`${printed[kind]}`, MAX_TEXT))) || [],
    ),
    hold: holdOf(record.body),
    choice: choiceOf(record),
  };
}

export function paymentOf({ id, members, body: fields }: CollectionRecord): Payment {
  const body = fields as Body<'transaction'>;
  const amount = thousandths(body.amount);
  const label = clip(`${body.label}`, MAX_TEXT);
  const words = spelledWords(label);
  const { originalAmount, originalCurrency } = body;
  const originals =
    originalAmount && originalCurrency
      ? [{ amount: originalAmount, currencies: [originalCurrency] }]
      : amountsIn(label);
  return {
    id,
    members: members.map((member) => member.id),
    day: dayOf(body.date) ?? 0,
    amount,
    beforeFee: thousandths(body.fee) ? amount + thousandths(body.fee) : undefined,
    currency: body.currency ?? undefined,
    originals: originals.map((it) => ({
      ...it,
      amount: Math.sign(amount) * Math.abs(thousandths(it.amount)),
    })),
    label,
    words,
    keys: [...new Set([...labelKeys(words), ...numberKeys(piecesOf(label)), statementKey(words)])],
  };
}

/** Payments with this key have one statement name. */
export function statementKey(words: string[]): string {
  return `=${statementNameOf(words)}`;
}

export const NO_STATEMENT_NAME = '=';

export function byDay(a: Bill | Payment, b: Bill | Payment): number {
  return a.day - b.day || (a.id < b.id ? -1 : 1);
}

export function isRefused({ choice }: Bill, { members }: Payment): boolean {
  return choice !== undefined && members.some((id) => choice.refused.includes(id));
}
