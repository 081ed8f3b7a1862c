// A mail may say one bill several times: as XML and PDF, as invoice and receipt, and in its body.

import { sumAmounts } from '../../model/money.ts';
import { METHODS, type PartReading } from '../model/extraction.ts';
import type { BillReading } from '../model/reading.ts';
import {
  compact,
  doubtOn,
  filledFrom,
  isSameValue,
  isSure,
  withDoubt,
  withoutDoubt,
  withValue,
} from '../structured/bill-fields.ts';
import { nameAsWords } from './attachments.ts';
import { namesReceipt } from './mail-evidence.ts';

/** A shorter number may be on any page by chance. */
const MIN_NUMBER_LENGTH = 4;
const TITLE_RUNS = 3;

export interface MailBill extends PartReading {
  reading: BillReading;
  /** The attachment's name. */
  name: string;
}

/** Each bill once, from its surest source. */
export function distinctBills(attached: MailBill[], inBody: MailBill[]): MailBill[] {
  const bills: MailBill[] = [];
  for (const bill of [...attached].sort((a, b) => rankOf(a) - rankOf(b))) {
    const index = bills.findIndex((other) => isSameBill(other, bill));
    const surer = bills[index];
    if (surer) bills[index] = merged(surer, bill);
    else bills.push(bill);
  }
  const [body] = inBody;
  if (!body) return bills;
  // A leaflet that might be a bill does not take the place of a receipt.
  const isLeaflet = (bill: MailBill): boolean =>
    doubtOn(bill.reading, 'kind') !== undefined && !agree('amount', bill, body);
  if (bills.length === 0 || (!doubtOn(body.reading, 'kind') && bills.every(isLeaflet)))
    return inBody;

  const [only] = bills;
  if (only && bills.length === 1 && inBody.length === 1) return [merged(only, body)];
  // The body of a mail with several bills repeats them, or gives their sum.
  const sum = sumAmounts(bills.map(({ reading }) => reading.fields.amount ?? 0));
  const isFurther = (bill: MailBill): boolean =>
    bill.reading.doubts.length === 0 &&
    bill.reading.fields.amount !== sum &&
    !bills.some((other) => agree('amount', other, bill) || agree('vendorRef', other, bill));
  const further = inBody
    .filter(isFurther)
    .map((bill) => ({ ...bill, reading: withDoubt(bill.reading, 'kind', 'ambiguous') }));
  return [...bills, ...further];
}

/** An e-invoice comes first, and an invoice before its receipt. */
function rankOf(bill: MailBill): number {
  if (bill.method === 'e-invoice') return 0;
  return METHODS.indexOf(bill.method) + (isReceipt(bill) ? METHODS.length : 0);
}

function isReceipt({ name, pages }: MailBill): boolean {
  const title = pages[0]?.runs.slice(0, TITLE_RUNS).map(({ text }) => text) ?? [];
  return [nameAsWords(name), ...title].some(namesReceipt);
}

function agree(
  field: 'vendor' | 'vendorRef' | 'date' | 'amount',
  a: MailBill,
  b: MailBill,
): boolean {
  return isSameValue(field, a.reading.fields[field], b.reading.fields[field]);
}

function mentions({ pages }: MailBill, { reading }: MailBill): boolean {
  const number = compact(reading.fields.vendorRef ?? '');
  return (
    number.length >= MIN_NUMBER_LENGTH &&
    pages.some(({ runs }) => runs.some(({ text }) => compact(text).includes(number)))
  );
}

/** Two tickets at one price are two bills, so an equal amount alone is not enough. */
function isSameBill(surer: MailBill, other: MailBill): boolean {
  const isCopyOfXml = surer.method === 'e-invoice' && other.method !== 'e-invoice';
  const stem = ({ name }: MailBill): string => name.replace(/(?:\.\w{3})+$/, '');
  if (isCopyOfXml && (agree('vendorRef', surer, other) || stem(surer) === stem(other))) return true;
  if (Boolean(surer.reading.fields.isRefund) !== Boolean(other.reading.fields.isRefund))
    return false;
  if (agree('vendorRef', surer, other))
    return agree('vendor', surer, other) || agree('amount', surer, other);
  if (!agree('amount', surer, other)) return false;
  if (isCopyOfXml && !isSure(other.reading, 'vendorRef')) return true;
  if (isReceipt(surer) === isReceipt(other)) return false;
  const isLinked = mentions(other, surer) || mentions(surer, other);
  return isLinked || (agree('vendor', surer, other) && agree('date', surer, other));
}

function merged(surer: MailBill, other: MailBill): MailBill {
  let reading = filledFrom(surer.reading, other.reading);
  if (surer.method === 'e-invoice') {
    // People would rather see the PDF than the XML.
    const isCopy =
      surer.pages.length === 0 && other.part.kind === 'attachment' && other.pages.length > 0;
    return { ...(isCopy ? other : surer), method: surer.method, reading };
  }
  const isSameAmount = agree('amount', surer, other);
  for (const field of ['vendor', 'date', 'amount', 'currency'] as const) {
    const doubt = doubtOn(reading, field);
    if (!doubt || doubt.reason === 'contradicted' || !isSure(other.reading, field)) continue;
    const value = other.reading.fields[field];
    if (isSameValue(field, reading.fields[field], value)) reading = withoutDoubt(reading, field);
    else if (field === 'currency' && isSameAmount)
      reading = withValue(reading, field, other.reading.fields.currency);
  }
  const { amount } = other.reading.fields;
  const isContradicted =
    other.reading.doubts.length === 0 &&
    !isSameValue('amount', reading.fields.amount, amount) &&
    !isSameValue('amount', reading.fields.amountDue, amount);
  return {
    ...surer,
    reading: isContradicted ? withDoubt(reading, 'amount', 'contradicted') : reading,
  };
}
