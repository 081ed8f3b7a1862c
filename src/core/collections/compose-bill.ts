// A bill from what its sources said and what was read in its documents.

import { ascending } from '../model/arrays.ts';
import type { JsonObject } from '../model/json.ts';
import {
  type BillDoubt,
  doubtsOf,
  knownFields,
  UNKNOWN_DAY,
  UNKNOWN_VENDOR,
} from '../record-types/bill-review.ts';
import { isSameSum } from './invoice-evidence.ts';
import { isVoid } from './payment-links.ts';
import { originOf } from './readings.ts';
import type { Member } from './records.ts';

/** These hold only for the total that they were read with. */
const PARTS_OF_TOTAL = ['net', 'tax', 'taxRates', 'amountDue'];
/** What a source's bill takes from its document, if it lacks them. */
const DETAILS = ['vendorRef', 'orderRef', 'vendorTaxId', 'dueDate', 'paymentReference', 'items'];
const MAIN_FIELDS = ['vendor', 'date', 'currency'];
/** An e-invoice states its values, and a mail says less than the invoice that it announces. */
const METHODS = ['e-invoice', 'payment-code', 'pdf', 'schema.org', 'markup', 'ocr'];

/** A bill before the person's edits. */
export interface Draft {
  fields: JsonObject;
  doubts: BillDoubt[];
}

function doubtsAbout(body: JsonObject, name: string): BillDoubt[] {
  return doubtsOf(body).filter(({ field }) => field === name);
}

function isSureOf(body: JsonObject, name: string): boolean {
  return (knownFields(body)[name] ?? null) !== null && doubtsAbout(body, name).length === 0;
}

function signedTotal({ amount, isRefund }: JsonObject): number {
  return isRefund ? -Math.abs(Number(amount)) : Number(amount);
}

/** The reading that is believed first has a sure total, the fewest doubts and the best method. */
export function surestFirst(readings: Member[]): Member[] {
  const ranksOf = (member: Member): number[] => [
    Number(!isSureOf(member.body, 'amount')),
    doubtsOf(member.body).length,
    METHODS.indexOf(originOf(member)?.method ?? ''),
  ];
  return readings.toSorted((a, b) => {
    const theirs = ranksOf(b);
    const order = ranksOf(a).map((rank, index) => rank - (theirs[index] ?? 0));
    return order.find(Boolean) ?? ascending(a.id, b.id);
  });
}

/** The parts of the total, from the first reading that has them for this total. */
function partsFor(total: unknown, readings: JsonObject[]): JsonObject {
  const fits = ({ amount, net, tax }: JsonObject): boolean =>
    [amount, Number(net) + Number(tax)].some((sum) => isSameSum(Number(sum ?? NaN), Number(total)));
  const parts: JsonObject = {};
  if (typeof total !== 'number') return parts;
  for (const name of PARTS_OF_TOTAL)
    parts[name] = readings.find((body) => fits(body) && isSureOf(body, name))?.[name];
  return parts;
}

function fill(fields: JsonObject, names: string[], readings: JsonObject[]): void {
  for (const name of names) {
    const found = fields[name] ?? readings.find((body) => isSureOf(body, name))?.[name];
    if (found !== undefined) fields[name] = found;
  }
}

/** What a document that is sure of itself says against a bill. */
function disagreements(bill: JsonObject, reading: JsonObject): BillDoubt[] {
  if (!isSureOf(reading, 'amount') || doubtsAbout(reading, 'kind').length > 0) return [];
  const doubts: BillDoubt[] = [];
  // A site may show what was left to pay, or what is left after a refund.
  const isSame = [bill.amount, bill.originalAmount].some((shown) =>
    [reading.amount, reading.amountDue].some((sum) => isSameSum(Number(shown), Number(sum))),
  );
  if (!isSame || (signedTotal(reading) < 0 && signedTotal(bill) > 0))
    doubts.push({ field: 'amount', reason: 'disagrees', other: signedTotal(reading) });
  if (bill.currency && isSureOf(reading, 'currency') && reading.currency !== bill.currency)
    doubts.push({ field: 'currency', reason: 'disagrees', other: `${reading.currency}` });
  return doubts;
}

/** A bill that only documents tell of. Each settles what the surest of them leaves open. */
export function draftFromReadings(readings: JsonObject[], edited: JsonObject): Draft {
  const [first = {}, ...others] = readings;
  const { readFrom: _, ...fields } = first;
  for (const name of [...MAIN_FIELDS, ...DETAILS]) {
    const surest = readings.find((body) => isSureOf(body, name));
    if (surest) fields[name] = surest[name];
  }
  const isOpen = ({ field }: BillDoubt): boolean =>
    field === 'kind'
      ? others.every((body) => doubtsAbout(body, field).length > 0)
      : field === 'amount' || !others.some((body) => isSureOf(body, field));
  const doubts = [
    ...doubtsOf(first).filter(isOpen),
    ...others.flatMap((body) => disagreements(fields, body)),
  ];
  const total = edited.amount === undefined ? fields.amount : edited.amount;
  for (const [name, value] of Object.entries(partsFor(total, readings)))
    if (value !== undefined || total !== fields.amount) fields[name] = value;
  return { fields, doubts };
}

/**
 * A source's bill, with what its documents add. Its date is never disputed, since a site often
 * gives the day of the order and the document that of the invoice.
 */
export function draftFromRow(row: JsonObject, all: JsonObject[], edited: JsonObject): Draft {
  const fields = { ...row };
  const isOfThisBill = (body: JsonObject): boolean =>
    !(row.invoiceOutdated && body.invoice === row.invoice) &&
    // A refund's row often links to the invoice that it refunds.
    !(
      signedTotal(row) < 0 &&
      signedTotal(body) > 0 &&
      !isSameSum(Number(row.amount), Number(body.amount))
    );
  const readings = isVoid(row) ? [] : all.filter(isOfThisBill);
  const doubts: BillDoubt[] = [];

  const priced = readings.find(({ amount }) => typeof amount === 'number');
  if (row.amount === null && priced) {
    fields.amount = priced.amount;
    fields.isRefund ??= priced.isRefund;
    fields.currency ??= priced.currency;
    doubts.push(...doubtsAbout(priced, 'amount'), ...doubtsAbout(priced, 'kind'));
    if (!row.currency) doubts.push(...doubtsAbout(priced, 'currency'));
  }
  if (priced) doubts.push(...readings.flatMap((body) => disagreements(fields, body)));

  const bills = readings.filter((body) => doubtsAbout(body, 'kind').length === 0);
  fill(fields, ['currency', ...DETAILS], bills);
  fill(fields, ['invoice'], readings);
  const total = edited.amount === undefined ? fields.amount : edited.amount;
  fill(fields, PARTS_OF_TOTAL, [partsFor(total, bills)]);
  if (fields.invoice) delete fields.invoicePending;
  return { fields, doubts };
}

/** Marks a bill for review while it has a doubt that no edit has answered. */
export function withDoubts(body: JsonObject, doubts: BillDoubt[], edited: JsonObject): JsonObject {
  const { needsReview: _, doubts: __, ...fields } = body;
  const open = new Map<string, BillDoubt>();
  for (const doubt of doubts)
    if (edited[doubt.field] === undefined && !open.has(doubt.field)) open.set(doubt.field, doubt);
  // Whatever was confirmed, a stand-in must never pass for a value.
  if (body.date === UNKNOWN_DAY) open.set('date', { field: 'date', reason: 'missing' });
  if (body.vendor === UNKNOWN_VENDOR) open.set('vendor', { field: 'vendor', reason: 'missing' });
  return open.size > 0 ? { ...fields, needsReview: true, doubts: [...open.values()] } : fields;
}
