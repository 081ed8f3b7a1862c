// How well a payment's amount and day fit a bill.

import { DAY_MS } from '../../model/dates.ts';
import { judgeRate } from '../evidence/exchange-rates.ts';
import type { Bill, Payment } from '../model/facts.ts';

/** `converted` and `roughly` are for another currency, where nothing gives the original amount. */
export type AmountFit =
  'exact' | 'original' | 'close' | 'converted' | 'roughly' | 'differs' | 'never';

/** A cash discount, a bank's charge or a reminder's fee. */
const CLOSE_SHARE = 0.05;

/** A day before the bill is as unlikely as this many after it. */
const EARLY_WEIGHT = 4;

export function isForeign(bill: Bill, { currency }: Payment): boolean {
  return Boolean(bill.currency && currency && bill.currency !== currency);
}

/** All that a payment may have been worth to its receiver, in any currency. */
export function amountsOf({ amount, beforeFee, originals }: Payment): number[] {
  return [...new Set([amount, beforeFee ?? amount, ...originals.map((it) => it.amount)])];
}

/** What a payment was in the bill's currency, if that is known. */
export function worthOf(payment: Payment, bill: Bill): number | undefined {
  if (!isForeign(bill, payment)) return payment.beforeFee ?? payment.amount;
  const given = payment.originals.filter((it) => it.currencies.includes(bill.currency ?? ''));
  return given.find(({ amount }) => rateOf(amount, bill, payment) !== 'implausible')?.amount;
}

function rateOf(billed: number, bill: Bill, payment: Payment): ReturnType<typeof judgeRate> {
  const paid = payment.beforeFee ?? payment.amount;
  return judgeRate(billed, bill.currency ?? '', paid, payment.currency ?? '');
}

/** `wanted` is in the bill's currency. */
export function fitOf(wanted: number, bill: Bill, payment: Payment): AmountFit {
  if (wanted * payment.amount <= 0) return 'never';
  const near = (amount: number): AmountFit =>
    Math.abs(amount - wanted) <= Math.abs(wanted) * CLOSE_SHARE ? 'close' : 'differs';
  if (!isForeign(bill, payment))
    return [payment.amount, payment.beforeFee].includes(wanted) ? 'exact' : near(payment.amount);

  const rate = rateOf(wanted, bill, payment);
  const isGiven = payment.originals.some(
    ({ amount, currencies }) =>
      amount === wanted &&
      (currencies.length === 0 ? rate !== 'unknown' : currencies.includes(bill.currency ?? '')),
  );
  if (isGiven) return rate === 'implausible' ? 'never' : 'original';
  const worth = worthOf(payment, bill);
  if (worth !== undefined) return near(worth);
  const isInThirdCurrency = payment.originals.some(
    ({ currencies }) => currencies.length > 0 && !currencies.includes(payment.currency ?? ''),
  );
  if (rate === 'implausible') return 'never';
  // The same figure in another currency is more likely another price than a rate of one.
  return rate === 'usual' && !isInThirdCurrency && wanted !== payment.amount
    ? 'converted'
    : 'roughly';
}

export function isExact(wanted: number, bill: Bill, payment: Payment): boolean {
  return ['exact', 'original'].includes(fitOf(wanted, bill, payment));
}

/** The days from the nearest one on which a payment is natural: the bill's, its order's, or when it is due. */
export function distanceOf({ day, orderDay, dueDay }: Bill, payment: Payment): number {
  const from = (start: number): number =>
    payment.day < start ? (start - payment.day) * EARLY_WEIGHT : payment.day - start;
  const distances = [from(day)];
  if (orderDay !== undefined)
    distances.push(from(orderDay), ...(payment.day >= orderDay && payment.day < day ? [10] : []));
  if (dueDay !== undefined && payment.day >= day)
    distances.push(Math.abs(payment.day - dueDay) + 1);
  return Math.min(...distances);
}

/** Whether a payment is within so many days before the bill or its order, and after it or its due date. */
export function isWithin(bill: Bill, { day }: Payment, before: number, after: number): boolean {
  const first = Math.min(bill.day, bill.orderDay ?? bill.day);
  return day >= first - before && day <= Math.max(bill.day + after, (bill.dueDay ?? 0) + after / 2);
}

/** A card's label often has the day of the purchase, which is booked later. */
export function namesDayOf(bill: Bill, { label, day }: Payment): boolean {
  const bought = bill.orderDay ?? bill.day;
  if (day < bought || day > bought + 7) return false;
  const date = new Date(bought * DAY_MS).toISOString();
  const [yy, mm, dd] = [date.slice(2, 4), date.slice(5, 7), date.slice(8, 10)];
  const parted = label.matchAll(
    /(?<![\d.,/-])(?:(?:20)?\d\d-)?(\d\d)[./-](\d\d)(?!\d)|(?<!\d)(\d{6})(?!\d)/g,
  );
  return [...parted].some(([, first, second, joined]) =>
    joined
      ? joined === dd + mm + yy || joined === yy + mm + dd
      : [dd + mm, mm + dd].includes(`${first}${second}`),
  );
}

/** Up to `count` items on each side of a day, from a list in order of day. */
export function around<Item extends { day: number }>(
  items: Item[],
  day: number,
  count: number,
): Item[] {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((items[middle] as Item).day <= day) low = middle + 1;
    else high = middle;
  }
  return items.slice(Math.max(0, low - count), low + count);
}
