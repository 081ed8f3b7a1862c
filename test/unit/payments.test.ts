import { describe, expect, test } from 'vitest';
import { missingMonths, spendingOf } from '../../src/core/collections/bill-totals.ts';
import { findPayments as storedPayments } from '../../src/extension/archive/lookups.ts';
import { live, said } from '../support/memory-archive.ts';

const bill = (name, more) =>
  said(name, 'bill/shop', {
    vendor: 'Volt Énergie SA',
    date: '2025-03-10',
    amount: 60,
    currency: 'EUR',
    ...more,
  });
const paid = (name, more) =>
  said(name, 'transaction/import', {
    label: 'PRLV SEPA VOLT ENERGIE',
    date: '2025-03-20',
    amount: -60,
    currency: 'EUR',
    note: name,
    ...more,
  });

async function paymentsOf({ db, recordOf }, name) {
  return (await storedPayments(db, (await recordOf(name)).id)).map(({ body }) => body.note).sort();
}

describe('a bill and a transaction', () => {
  test.each([
    ['match', {}, {}, true],
    [
      'have the name run together',
      { vendor: 'The Tea Shop' },
      { label: 'CB THETEASHOP.COM 12/03' },
      true,
    ],
    ['have the name cut short', { vendor: 'Waterworks' }, { label: 'DD WATERW 0042' }, true],
    ['share only the reference', { vendorRef: 'INV-20931' }, { label: 'TRANSFER INV20931' }, true],
    ['share only the order’s number', { orderRef: '70318' }, { label: 'ORDER 70318' }, true],
    ['meet on the order’s day', { orderDate: '2025-01-20' }, { date: '2025-01-20' }, true],
    ['meet after a late invoice', { orderDate: '2025-01-20' }, { date: '2025-04-08' }, true],
    ['share only a common word', { vendor: 'The Tea Shop' }, { label: 'THE BOOK SHOP' }, false],
    ['share part of a word', { vendor: 'Volt' }, { label: 'REVOLT RECORDS' }, false],
    ['are 29 days apart', {}, { date: '2025-04-08' }, true],
    ['are 30 days apart', {}, { date: '2025-04-09' }, false],
    ['are 15 days apart the other way', {}, { date: '2025-02-23' }, true],
    ['are 16 days apart the other way', {}, { date: '2025-02-22' }, false],
    ['differ by 1%', {}, { amount: -60.6 }, false],
    ['differ by more', {}, { amount: -60.61 }, false],
    ['differ in currency', {}, { currency: 'USD' }, false],
    ['differ in direction', {}, { amount: 60 }, false],
    ['are a refund and a credit', { isRefund: true }, { amount: 60 }, true],
    ['are a negative bill and a credit', { amount: -60 }, { amount: 60 }, true],
    ['are a cancelled order and a debit', { status: 'cancelled' }, {}, false],
  ])('that %s', async (_, billFields, paymentFields, isLinked) => {
    const [first, second] = [bill('b', billFields), paid('p', paymentFields)];
    for (const order of [
      [first, second],
      [second, first],
    ]) {
      const opened = await live(order.flatMap((change) => [[change], 'link']));
      expect(await paymentsOf(opened, 'b')).toEqual(isLinked ? ['p'] : []);
    }
  });
});

test('a partly refunded order has its debit and its credit', async () => {
  const order = bill('b', { amount: 50, originalAmount: 60, refunded: 10 });
  const opened = await live([
    [order, paid('out'), paid('back', { amount: 10, date: '2025-05-02' })],
    'link',
  ]);
  expect(await paymentsOf(opened, 'b')).toEqual(['back', 'out']);
});

test('monthly debits taken three weeks late each go to their own bill, and none is claimed twice', async () => {
  const months = ['01', '02', '03'];
  const bills = months.map((month) => bill(`b${month}`, { date: `2025-${month}-05` }));
  const debits = months.slice(0, 2).map((month) => paid(month, { date: `2025-${month}-26` }));
  const opened = await live([bills.slice(1), debits, 'link', bills, 'link']);
  expect(await Promise.all(months.map((month) => paymentsOf(opened, `b${month}`)))).toEqual([
    ['01'],
    ['02'],
    [],
  ]);
});

test('a link corrected by hand stays, takes its transaction from another bill when told to, and can be handed back', async () => {
  const opened = await live([[bill('a'), bill('b', { amount: 7 }), paid('p')], 'link']);
  const set = async (name, isPaid, ifTaken) => {
    await opened.matching.setPayment(
      (await opened.recordOf(name)).id,
      (await opened.recordOf('p')).id,
      isPaid,
      ifTaken,
    );
    return [await paymentsOf(opened, 'a'), await paymentsOf(opened, 'b')];
  };
  await expect(set('b', true)).rejects.toMatchObject({ notice: { code: 'payment_taken' } });
  expect(await set('b', true, 'share')).toEqual([['p'], ['p']]);
  expect(await set('b', false)).toEqual([['p'], []]);
  expect(await set('b', true, 'move')).toEqual([[], ['p']]);
  expect(await set('b', false)).toEqual([[], []]);
  await opened.curate(['a'], { do: 'link', payments: null });
  await opened.link();
  expect(await paymentsOf(opened, 'a')).toEqual(['p']);

  await opened.curate(['a', 'b'], { do: 'delete' });
  await opened.link();
  expect((await opened.recordOf('p')).body.bills).toBeUndefined();
});

test('a choice about one link leaves those that it was part of as they were', async () => {
  const bills = [bill('a', { amount: 41.2 }), bill('b', { amount: 18.8 })];
  const opened = await live([[...bills, paid('p'), paid('fee', { amount: -2 })], 'link']);
  const [a, fee] = await Promise.all(['a', 'fee'].map(opened.recordOf));
  await opened.matching.setPayment(a.id, fee.id, true);
  expect([await paymentsOf(opened, 'a'), await paymentsOf(opened, 'b')]).toEqual([
    ['fee', 'p'],
    ['p'],
  ]);
});

describe('spending', () => {
  const spent = (vendor, date, amount = 10, currency = 'EUR') => ({
    vendor,
    date,
    amount,
    currency,
  });

  test('adds up by month and vendor, and never across currencies', () => {
    const bills = [
      spent('A', '2024-12-01', 0.1),
      spent('a', '2024-12-31', 0.2),
      spent('B', '2025-02-01', 5),
      spent('B', '2025-02-02', -1),
      spent('A', '2025-01-01', 9, 'USD'),
    ];
    expect(spendingOf(bills)).toEqual([
      {
        currency: 'EUR',
        months: ['2024-12', '2025-01', '2025-02'],
        series: [
          { vendor: 'B', amounts: [0, 0, 4] },
          { vendor: 'A', amounts: [0.3, 0, 0] },
        ],
      },
      { currency: 'USD', months: ['2025-01'], series: [{ vendor: 'A', amounts: [9] }] },
    ]);
  });

  test.each([
    ['a hole in a monthly run', '01-05 02-05 04-06 05-05 06-05', ['2025-03']],
    ['a bill that slips over the month’s end', '01-31 03-01 03-31 04-30 05-31', []],
    ['a vendor that bills every two months', '01-05 03-05 05-05 07-05 09-05', []],
    ['orders now and then', '01-05 01-09 02-09 05-20 05-22 09-01', []],
    ['a contract that paused', '01-05 02-05 03-05 04-05 11-05', []],
  ])('flags what is missing for %s', (_, days, months) => {
    const gaps = missingMonths(days.split(' ').map((day) => spent('Volt', `2025-${day}`)));
    expect(gaps.map(({ month }) => month)).toEqual(months);
  });
});
