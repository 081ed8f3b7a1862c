// What shows that a reading is of the same bill as another reading, or as what a source said.

import type { Body } from '../model/data-maps.ts';
import { DAY_MS } from '../model/dates.ts';
import { shortDigest } from '../model/digest.ts';
import { referencedFileId } from '../model/ids.ts';
import { primaryOf } from '../model/service-types.ts';
import { type BillDoubt, doubtsOf, knownFields } from '../record-types/bill-review.ts';
import { compact } from './merge-keys.ts';
import { type Origin, originOf } from './readings.ts';
import type { Member } from './records.ts';
import { areNamesAlike, wordsOf } from './vendor-names.ts';

/** An order or its mail may be dated before the invoice. Next month's bill is further off. */
const NEAR_DAYS = 25;
/** Two vendors may well share a number with fewer digits than this, besides its year. */
const DISTINCTIVE_DIGITS = 5;

/** How sure it is that two members are one bill. The surest are joined first. */
export const MATCH = {
  none: 0,
  numberAndVendor: 1,
  orderAndTotal: 2,
  numberAndTotal: 3,
  sameBytes: 4,
  ownFile: 5,
  ownFileAndTotal: 6,
} as const;

/** One member, as it is compared. What it does not say is empty. */
export interface Evidence {
  type: string;
  /** Only a reading has one. */
  origin?: Origin;
  file: string;
  number: string;
  /** The runs of digits in its number. */
  digits: string[];
  order: string;
  days: string[];
  /** Each sum that may be called its total, without a sign. */
  totals: number[];
  currency: string;
  isRefund: boolean;
  /** It asks to be paid later, or is an e-invoice, so it is no till's slip. */
  isInvoice: boolean;
  vendor: string;
  taxId: string;
  doubted: ReadonlySet<BillDoubt['field']>;
}

type Said = Pick<Member, 'type' | 'source' | 'body'>;

const evidenceByMember = new WeakMap<Said, Evidence>();

export function evidenceOf(member: Said): Evidence {
  let evidence = evidenceByMember.get(member);
  if (!evidence) {
    const bill = knownFields(member.body) as Partial<Body<'bill'>>;
    const doubted = new Set(doubtsOf(bill).map(({ field }) => field));
    const text = (value: unknown): string => (typeof value === 'string' ? value : '');
    const number = text(bill.vendorRef);
    const isNumber = !doubted.has('vendorRef') || isDistinctive(number);
    const type = primaryOf(member.type);
    evidence = {
      type,
      origin: originOf(member),
      file: referencedFileId(type === 'bill' ? bill.invoice : bill.file) ?? '',
      number: isNumber ? compact(number) : '',
      digits: number.match(/\d+/g) ?? [],
      order: compact(text(bill.orderRef)),
      days: [bill.date, bill.orderDate].map(text).filter(Boolean),
      totals: [bill.amount, bill.originalAmount].flatMap((sum) =>
        typeof sum === 'number' ? Math.abs(sum) : [],
      ),
      currency: doubted.has('currency') ? '' : text(bill.currency),
      isRefund: bill.isRefund === true || Number(bill.amount) < 0,
      isInvoice:
        Boolean(bill.dueDate ?? bill.paymentReference) || originOf(member)?.method === 'e-invoice',
      vendor: text(bill.vendor),
      taxId: compact(text(bill.vendorTaxId)),
      doubted,
    };
    evidenceByMember.set(member, evidence);
  }
  return evidence;
}

export const documentKey = (type: string, fileId: string): string => `${type}-file ${fileId}`;

function bytesKey({ type, origin }: Evidence): string[] {
  return origin ? [`${type}-bytes ${origin.sha256.slice(0, 32)} ${origin.position ?? 0}`] : [];
}

/** Members that may match share one of these. They join nothing but a reading. */
export function evidenceKeys(member: Said): string[] {
  if (!/^(?:bill|paper)\//.test(member.type)) return [];
  const evidence = evidenceOf(member);
  const { type, origin, file, number, order, days, totals } = evidence;
  const keys = [...(file ? [documentKey(type, file)] : []), ...bytesKey(evidence)];
  if (type !== 'bill') return keys;
  for (const reference of new Set([number, order])) if (reference) keys.push(`number ${reference}`);
  if ((origin || !number) && days[0] && totals[0]) keys.push(`total ${days[0]} ${totals[0]}`);
  return keys;
}

/** Digests by which a later reading of an erased bill or paper is known, and kept out. */
export function erasedEvidence(member: Said): string[] {
  if (!/^(?:bill|paper)\//.test(member.type)) return [];
  const evidence = evidenceOf(member);
  const { type, origin, file, number, order, days, totals, vendor, isRefund } = evidence;
  const keys = bytesKey(evidence);
  if (file && !origin?.count) keys.push(documentKey(type, file));
  // An order may have another invoice, which only the number of this one tells from it.
  const reference = number || order;
  if (reference && totals.length > 0) {
    const whose = isDistinctive(`${member.body.vendorRef ?? order}`) ? '' : wordsOf(vendor)[0];
    keys.push(
      ...days.map((day) => `invoice ${isRefund} ${whose} ${reference} ${day} ${totals[0]}`),
    );
  }
  return keys.map((key) => shortDigest(key));
}

function isDistinctive(number: string): boolean {
  const counted = number.replace(/20[0-3]\d/, ' ').replace(/(?<!\d)0+/g, '');
  return counted.replace(/\D/g, '').length >= DISTINCTIVE_DIGITS;
}

export function isSameSum(a: number, b: number): boolean {
  return Math.abs(Math.abs(a) - Math.abs(b)) < 0.005;
}

function haveSameTotal(a: Evidence, b: Evidence): boolean {
  if (a.currency && b.currency && a.currency !== b.currency) return false;
  return a.totals.some((mine) => b.totals.some((theirs) => isSameSum(mine, theirs)));
}

function haveSameVendor(a: Evidence, b: Evidence): boolean {
  return (a.taxId !== '' && a.taxId === b.taxId) || areNamesAlike(a.vendor, b.vendor);
}

function daysApart(a: Evidence, b: Evidence): number {
  const spans = a.days.flatMap((mine) => b.days.map((it) => Date.parse(mine) - Date.parse(it)));
  return Math.min(...spans.map(Math.abs)) / DAY_MS;
}

/** `12-13` may be `1213` printed another way, but it is not `121-3`. */
function haveSameNumber(a: Evidence, b: Evidence): boolean {
  if (!a.number || a.number !== b.number) return false;
  return a.digits.length < 2 || b.digits.length < 2 || `${a.digits}` === `${b.digits}`;
}

/** Where an order's number stands for a bill's own, it contradicts no invoice's. */
function haveOtherNumbers(a: Evidence, b: Evidence): boolean {
  const own = ({ number, doubted }: Evidence): boolean =>
    number !== '' && !doubted.has('vendorRef') && number !== a.order && number !== b.order;
  return own(a) && own(b) && !haveSameNumber(a, b);
}

/** A row or a mail may bear the day of the order or of the payment. An invoice has one date. */
function hasExactDate({ origin, doubted }: Evidence): boolean {
  return origin !== undefined && !/^(?:markup|schema)/.test(origin.method) && !doubted.has('date');
}

/** `reading` is one, and `other` may be. */
export function matchOf(reading: Evidence, other: Evidence): number {
  if (!other.origin && reading.file === other.file) {
    const isFull = haveSameTotal(reading, other) || haveSameNumber(reading, other);
    const fits = isFull && reading.isRefund === other.isRefund && !haveOtherNumbers(reading, other);
    return fits ? MATCH.ownFileAndTotal : MATCH.ownFile;
  }
  if (`${bytesKey(reading)}` === `${bytesKey(other)}`) return MATCH.sameBytes;
  const days = daysApart(reading, other);
  if (reading.type !== 'bill' || days > NEAR_DAYS || areOtherBills(reading, other))
    return MATCH.none;

  const [isSameVendor, isSameTotal] = [
    haveSameVendor(reading, other),
    haveSameTotal(reading, other),
  ];
  if (haveSameNumber(reading, other)) {
    const isRare = isDistinctive(reading.digits.join(' '));
    if (isSameTotal && (isSameVendor || (isRare && days === 0))) return MATCH.numberAndTotal;
    // The totals differ, or one is missing. A till's short numbers come round again.
    const isUnpriced = !other.origin && other.totals.length === 0;
    if (isSameVendor && (isRare || isUnpriced || (!other.origin && days === 0)))
      return MATCH.numberAndVendor;
  }
  const order = [reading.order, other.order].find(
    (order) => order && [reading, other].every((it) => it.order === order || it.number === order),
  );
  const isSameOrder = order !== undefined && (isSameVendor || isDistinctive(order));
  return isSameOrder && isSameTotal ? MATCH.orderAndTotal : MATCH.none;
}

/** Two bills of one file, which nothing but the person joins. */
export function areNeighbours({ origin: a }: Evidence, { origin: b }: Evidence): boolean {
  return a !== undefined && a.sha256 === b?.sha256 && (a.position ?? 0) !== (b.position ?? 0);
}

export function areOtherBills(a: Evidence, b: Evidence): boolean {
  // A tax id may be printed with or without its country.
  const isOtherSeller = !a.taxId.endsWith(b.taxId) && !b.taxId.endsWith(a.taxId);
  return (
    a.isRefund !== b.isRefund ||
    haveOtherNumbers(a, b) ||
    (isOtherSeller && !areNamesAlike(a.vendor, b.vendor)) ||
    (hasExactDate(a) && hasExactDate(b) && a.days[0] !== b.days[0])
  );
}

/** Whether `order` is a whole order, of which `invoice` is one invoice. */
export function isOrderOf(order: Evidence, invoice: Evidence): boolean {
  const isNamed = order.number !== '' && order.number === invoice.order;
  return isNamed && invoice.number !== order.number && isSameParty(order, invoice);
}

/**
 * Whether two members have one vendor, day and total. Two documents that came in the same way and
 * both lack a number are passed over, since a till prints many such.
 */
export function isLookAlike(a: Evidence, b: Evidence): boolean {
  if (!a.number && !b.number && a.origin?.method === b.origin?.method) return false;
  return daysApart(a, b) === 0 && haveSameTotal(a, b) && isSameParty(a, b);
}

/** Whether two invoices that were not joined have one vendor, number and day, as after a correction. */
export function isReissue(a: Evidence, b: Evidence): boolean {
  const isAlike = haveSameNumber(a, b) && daysApart(a, b) === 0 && isSameParty(a, b);
  return isAlike && (a.isInvoice || b.isInvoice);
}

function isSameParty(a: Evidence, b: Evidence): boolean {
  return a.isRefund === b.isRefund && haveSameVendor(a, b);
}
