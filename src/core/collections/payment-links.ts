import type { Body } from '../model/data-maps.ts';
import { DAY_MS } from '../model/dates.ts';
import type { JsonObject } from '../model/json.ts';
import { doubtsOf } from '../record-types/bill-review.ts';
import { compact } from './merge-keys.ts';
import { type CollectionRecord, type Edits, editsOf } from './records.ts';
import { GENERIC_WORDS, wordsOf } from './vendor-names.ts';

const BILL_PREFIX = 'io.cozy.bills:';

/** The service types whose entries can move a link. */
export const LINKED_TYPES = ['bill', 'bill/edits', 'transaction'];

/**
 * How many days a payment may come before or after its bill. A partial refund may take longer,
 * and a card is often charged just before the bill is made out.
 */
export const PAYMENT_WINDOW_DAYS = { before: 15, after: 29, refund: 120, charge: 3 };

/** One sum that a bill says moved: its charge, or what was refunded. */
interface ExpectedPayment {
  bill: string;
  amount: number;
  currency: string | null | undefined;
  day: number;
  window: [before: number, after: number];
  isNamedIn(label: string): boolean;
}

interface Payment {
  id: string;
  body: Body<'transaction'>;
  day: number;
}

export function billReference(id: string): string {
  return BILL_PREFIX + id;
}

export function referencedBillId(reference: string): string {
  return reference.slice(BILL_PREFIX.length);
}

/** An order that was cancelled or whose payment failed cost nothing. */
export function isVoid({ status }: JsonObject): boolean {
  return typeof status === 'string' && /^(?:cancel+ed|failed)$/i.test(status);
}

/** A cent, or 1% up to one unit, which allows for rounding and small fees. */
function tolerance(amount: number): number {
  return Math.max(0.01, Math.min(1, Math.abs(amount) / 100)) + 1e-9;
}

/** The payments that the person chose for a bill, if they did. */
export function chosenPayments({ members }: CollectionRecord): Edits['payments'] {
  const choices = members.flatMap((member) => editsOf(member).payments ?? []);
  return choices.sort((a, b) => (a.at < b.at ? -1 : 1)).at(-1);
}

/**
 * The bill that each transaction settles, by record id. The person's choices come first, then
 * the closest matches. It depends only on the records given, not on the order they came in.
 */
export function linkPayments(
  bills: CollectionRecord[],
  transactions: CollectionRecord[],
): Map<string, string> {
  const links = new Map<string, string>();
  const homes = new Map(transactions.flatMap(({ id, members }) => members.map((m) => [m.id, id])));
  const chosen = bills.flatMap((bill) => {
    const choice = chosenPayments(bill);
    return choice ? [{ ...choice, bill: bill.id }] : [];
  });
  // A later choice takes a transaction from an earlier one.
  for (const { ids, bill } of chosen.sort((a, b) => (a.at + a.bill < b.at + b.bill ? -1 : 1))) {
    for (const id of ids) if (homes.has(id)) links.set(homes.get(id) as string, bill);
  }

  const payments = transactions
    .map(({ id, body }) => ({ id, body: body as Body<'transaction'>, day: dayOf(`${body.date}`) }))
    .filter(({ id, body }) => body.amount && !links.has(id))
    .sort((a, b) => a.day - b.day);
  const matches = bills
    .filter((bill) => !chosenPayments(bill))
    .flatMap(expectedPaymentsOf)
    .flatMap((expected) =>
      candidates(expected, payments).map((payment) => ({
        expected,
        payment,
        score: distance(expected, payment),
      })),
    )
    .sort(
      (a, b) =>
        a.score - b.score ||
        (a.expected.bill + a.payment.id < b.expected.bill + b.payment.id ? -1 : 1),
    );

  const settled = new Set<ExpectedPayment>();
  for (const { expected, payment } of matches) {
    if (settled.has(expected) || links.has(payment.id)) continue;
    settled.add(expected);
    links.set(payment.id, expected.bill);
  }
  return links;
}

/** The transactions whose `bills` should change, by record id, with what it should be. */
export function changedLinks(
  bills: CollectionRecord[],
  transactions: CollectionRecord[],
): Map<string, string[]> {
  const settles = linkPayments(bills, transactions);
  const links = new Map<string, string[]>();
  for (const { id, body } of transactions) {
    const bill = settles.get(id);
    const wanted = bill ? [billReference(bill)] : [];
    if (`${wanted}` !== `${body.bills ?? []}`) links.set(id, wanted);
  }
  return links;
}

function dayOf(date: string): number {
  return Date.parse(date) / DAY_MS;
}

function expectedPaymentsOf({ id, body }: CollectionRecord): ExpectedPayment[] {
  const bill = body as Body<'bill'>;
  const { amount, originalAmount, refunded, isRefund, currency } = bill;
  if (amount === null || isVoid(body)) return [];
  // "Paid" would make a doubtful amount look sure, and could take another bill's payment.
  if (doubtsOf(body).some(({ field }) => ['amount', 'date', 'kind'].includes(field))) return [];
  // An order may be paid when it is placed, long before its invoice.
  const day = dayOf(isRefund ? bill.date : (bill.orderDate ?? bill.date));
  // A bill may be paid just after it falls due, however late that is.
  const lastDay = Math.max(
    dayOf(bill.date) + PAYMENT_WINDOW_DAYS.after,
    dayOf(`${bill.dueDate}`) + PAYMENT_WINDOW_DAYS.charge || 0,
  );
  const after = Math.max(PAYMENT_WINDOW_DAYS.after, lastDay - day);
  const shared = { bill: id, currency, day, isNamedIn: nameTest(bill) };
  const charged = isRefund ? Math.abs(amount) : -(originalAmount ?? amount);
  const expected: ExpectedPayment[] = [
    { ...shared, amount: charged, window: [PAYMENT_WINDOW_DAYS.before, after] },
  ];
  const { amountDue } = bill;
  if (typeof amountDue === 'number' && amountDue > 0 && charged < 0 && amountDue !== -charged)
    expected.push({ ...shared, amount: -amountDue, window: [PAYMENT_WINDOW_DAYS.before, after] });
  if (refunded && !isRefund)
    expected.push({ ...shared, amount: refunded, window: [0, PAYMENT_WINDOW_DAYS.refund] });
  return expected;
}

/** Banks cut names short and run their words together, so a label need only hold the start. */
function nameTest({
  vendor,
  vendorRef = '',
  orderRef = '',
}: Body<'bill'>): (label: string) => boolean {
  return (label) => {
    const [name, references] = [compact(vendor), [compact(vendorRef), compact(orderRef)]];
    const main = wordsOf(vendor).find((word) => word.length > 1 && !GENERIC_WORDS.has(word));
    const words = wordsOf(label);
    const startsName = (word: string): boolean =>
      word === main ||
      word === name ||
      (word.length > 4 && !GENERIC_WORDS.has(word) && name.startsWith(word));
    return (
      words.some(startsName) ||
      (name.length > 4 && words.some((_, index) => words.slice(index).join('').startsWith(name))) ||
      references.some((reference) => reference.length > 4 && words.join('').includes(reference))
    );
  };
}

/** `payments` is in order of day. */
function candidates(expected: ExpectedPayment, payments: Payment[]): Payment[] {
  const [first, last] = [expected.day - expected.window[0], expected.day + expected.window[1]];
  let [low, high] = [0, payments.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((payments[middle] as Payment).day < first) low = middle + 1;
    else high = middle;
  }
  const found: Payment[] = [];
  for (let payment = payments[low]; payment && payment.day <= last; payment = payments[++low]) {
    const { amount, currency, label } = payment.body;
    if (Math.abs(Number(amount) - expected.amount) > tolerance(expected.amount)) continue;
    if (currency && expected.currency && currency !== expected.currency) continue;
    if (Number(amount) * expected.amount > 0 && expected.isNamedIn(label)) found.push(payment);
  }
  return found;
}

/**
 * An exact amount beats any date. A payment well before its bill is the last choice: otherwise
 * a debit taken three weeks after each monthly bill would go to the next month's.
 */
function distance(expected: ExpectedPayment, { day, body }: Payment): number {
  const cents = Math.round(Math.abs(Number(body.amount) - expected.amount) * 100);
  const isEarly = expected.day - day > PAYMENT_WINDOW_DAYS.charge;
  return cents * 1000 + Math.abs(day - expected.day) + (isEarly ? PAYMENT_WINDOW_DAYS.after : 0);
}
