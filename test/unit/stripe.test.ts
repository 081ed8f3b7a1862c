import { expect, test } from 'vitest';
import { billOf } from '../../src/connectors/stripe/pilot/invoices.ts';
import { isVoid } from '../../src/core/collections/payment-links.ts';

const amountOf = (fields) => billOf({ effective_at: 1_750_000_000, ...fields }, 'Vendor').amount;

test.for([
  ['usd', 123],
  ['jpy', 12_300],
  ['krw', 12_300],
  ['kwd', 12.3],
  ['isk', 123],
  ['huf', 123],
  ['ugx', 123],
])('12300 of Stripe’s units of %s are %d', ([currency, amount]) => {
  expect(amountOf({ currency, amount_paid: 12_300 })).toBe(amount);
});

test('a paid invoice counts what was paid, an open one what is due, and no amount is null', () => {
  expect(amountOf({ status: 'paid', total: 2000, amount_paid: 500 })).toBe(5);
  expect(amountOf({ status: 'open', amount_due: 2000, amount_paid: 0 })).toBe(20);
  expect(amountOf({ status: 'paid' })).toBeNull();
});

test('a voided invoice does not count as spending', () => {
  const bill = billOf({ effective_at: 1_750_000_000, status: 'void', amount_due: 500 }, 'Vendor');
  expect(isVoid(bill)).toBe(true);
});
