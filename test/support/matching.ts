import fc from 'fast-check';
import { referencedBillId } from '../../src/core/collections/payment-links.ts';
import { Matcher } from '../../src/core/matching/matcher.ts';

/** A collection record whose one member has the same id. With no body, it is deleted. */
export function recordOf(type, id, body) {
  return { id, type, deleted: !body, body: body ?? {}, members: [{ id }] };
}

export function matcherOf(records) {
  const matcher = new Matcher();
  for (const record of records) matcher.put(record);
  return matcher;
}

/** The links that a matcher wants changed: each payment's bills, with spaces between them. */
export function linksOf(matcher) {
  const changes = [...matcher.checkLinks()].filter(Boolean);
  return Object.fromEntries(
    changes.map(([id, bills]) => [id, bills.map(referencedBillId).join(' ')]),
  );
}

// Few values, so that bills compete for payments under every rule.
const pick = (...values) => fc.constantFrom(...values);
const date = pick('2025-01-05', '2025-01-07', '2025-01-20', '2025-02-05', '2025-03-06');

export const arbitraryBill = fc.record({
  vendor: pick('Volt', 'Volt', 'Volt Mobile', 'Aqua'),
  orderRef: pick('70001', '70002', undefined, undefined),
  date,
  amount: pick(10, 10, 20, 30, -10),
  currency: pick('EUR', 'EUR', 'EUR', 'USD'),
  status: pick('paid', 'paid', 'paid', 'cancelled'),
});

export const arbitraryPayment = fc.record({
  label: pick(
    'CB VOLT',
    'CB VOLT',
    'VOLT MOBILE',
    'AQUA 70001',
    'VOLT AQUA',
    '70001 70002',
    'KIOSK',
    'KIOSK',
    'VOLT USD 10.00',
  ),
  date,
  amount: pick(-10, -10, -20, -30, -9, 10),
  currency: fc.constant('EUR'),
});

/** So many years of a small firm's books: 100 vendors, each with a bill and its payment a month. */
export function* booksOf(count) {
  const syllable = (number) => 'bdfgklmprt'[number % 10] + 'aiou'[number % 4];
  for (let number = 0; number < count; number++) {
    const [who, month] = [number % 100, Math.floor(number / 100)];
    const vendor = `${syllable(who)}${syllable(Math.floor(who / 10))}nex`;
    const dayOf = (lag) =>
      new Date(Date.UTC(1972, month, 1 + (who % 25) + lag)).toISOString().slice(0, 10);
    const amount = who % 4 === 0 ? 9.99 + who : (500 + ((number * 7919) % 90_000)) / 100;
    const vendorRef = `INV-${1_000_000 + number}`;
    const isForeign = who % 10 === 1;
    const details = [`CARD ${4000 + who}`, `USD ${amount.toFixed(2)}`, vendorRef][
      isForeign ? 1 : who % 3 ? 0 : 2
    ];
    yield {
      bill: {
        vendor: `${vendor} Ltd`,
        vendorRef,
        date: dayOf(0),
        amount,
        currency: isForeign ? 'USD' : 'EUR',
      },
      payment: {
        label: `${vendor.toUpperCase()} ${details}`,
        date: dayOf(number % 3),
        amount: -(isForeign ? Math.round(amount * 90) / 100 : amount),
        currency: 'EUR',
      },
    };
  }
}
