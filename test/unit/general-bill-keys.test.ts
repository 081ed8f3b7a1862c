import { describe, expect, test } from 'vitest';
import { highestAmountDue } from '../../src/connectors/general/pilot/amount-due.ts';
import { BillKeys } from '../../src/connectors/general/pilot/bill-keys.ts';
import { DateOrderDetector } from '../../src/connectors/general/pilot/date-order-detector.ts';
import { memoryAccount } from '../support/memory-account.ts';

/** The keys that each of some syncs of one page gives, in turn. */
async function keysOver(...pages) {
  const account = await memoryAccount();
  const keys = [];
  for (const page of pages) {
    const billKeys = await BillKeys.of(account.notes());
    const found = billKeys.identify(page);
    await billKeys.remember(page, found);
    keys.push(found.map(({ key }) => key));
  }
  return keys;
}

const loose = { day: '2025-03-15', amount: 30, address: '/a.pdf' };
const numbered = { ...loose, number: 'W-1' };

describe('which bill a row is', () => {
  test.for([
    ['gains a number and another address', loose, { ...numbered, address: '/b.pdf' }],
    ['gains a number as it is corrected', loose, { ...numbered, amount: 25 }],
    ['is corrected at the same address', loose, { ...loose, amount: 25 }],
    ['is corrected under its number', numbered, { ...numbered, amount: 25, address: '/b.pdf' }],
    ['has a new token in its address', loose, { ...loose, address: '/a.pdf?token=2' }],
    ['goes from its due date to the day it was paid', numbered, { ...numbered, day: '2025-03-02' }],
    [
      'is paid off, with nothing else to know it by',
      { day: loose.day, amount: 30, isAmountDue: true },
      { day: loose.day, amount: 0, isAmountDue: true },
    ],
  ])('a bill keeps its key when it %s', async ([, before, after]) => {
    const [first, ...later] = await keysOver([before], [after], [after]);
    expect(later).toEqual([first, first]);
  });

  test.for([
    [
      'a month later under the same number and address',
      numbered,
      { ...numbered, day: '2025-04-12' },
    ],
    [
      'a week later with another document',
      numbered,
      { ...numbered, day: '2025-03-22', address: '/b.pdf' },
    ],
    ['with another number', numbered, { ...numbered, number: 'W-2' }],
    ['with another amount and document', loose, { ...loose, amount: 25, address: '/b.pdf' }],
  ])('a row %s is another bill', async ([, before, after]) => {
    const [first, second] = await keysOver([before], [after]);
    expect(second).not.toEqual(first);
  });

  test('only one of two numbers takes the place of a bill that had none', async () => {
    const other = { ...numbered, number: 'W-2', address: '/b.pdf' };
    const [[place], both, again] = await keysOver([loose], [other, numbered], [numbered, other]);
    expect(both).toEqual(['W-2 2025-03-15', place]);
    expect(again).toEqual(both.toReversed());
  });

  test('look-alikes keep their keys when one joins them, however many they are', async () => {
    const twins = Array.from({ length: 70 }, (_, index) => ({ ...loose, address: `/${index}` }));
    const [first, second] = await keysOver(twins, [...twins, loose]);
    expect(second.slice(0, -1)).toEqual(first);
    expect(new Set(second).size).toBe(71);
  });

  test('two browsers agree on the bills of one day, whichever each saw first', async () => {
    const other = { ...loose, amount: 25, address: '/b.pdf' };
    const [, here] = await keysOver([loose], [other, loose]);
    const [, there] = await keysOver([other], [other, loose]);
    expect(here).toEqual(there);
  });
});

describe('a corrected recipe', () => {
  /** The keys that one sync of some pages gives, under a revision of the recipe. */
  async function keysUnder(account, revision, ...pages) {
    const billKeys = await BillKeys.of(account.notes(), revision);
    const keys = [];
    for (const page of pages) {
      const found = billKeys.identify(page);
      await billKeys.remember(page, found);
      keys.push(...found.map(({ key }) => key));
    }
    return keys;
  }

  // A flat fee, and each bill is due on the day of the next.
  const day = (month) => `2025-0${month}-01`;
  const columns = {
    due: (month) => ({ day: day(month + 1), amount: 30 }),
    issued: (month) => ({ day: day(month), amount: 30 }),
    gross: (month) => ({ day: day(month), amount: 36 }),
    numbered: (month) => ({ day: day(month), amount: 30, number: `W-${month}` }),
    numberedDue: (month) => ({ day: day(month + 1), amount: 30, number: `W-${month}` }),
    order: (month) => ({ day: day(month), amount: 30, number: `O-${month}` }),
    contract: (month) => ({ day: day(month), amount: 30, number: 'C-1' }),
    contractDue: (month) => ({ day: day(month + 1), amount: 30, number: 'C-1' }),
  };
  const names = Object.keys(columns);
  const rows = (months, now, ...earlier) =>
    months.map((month) => ({
      ...columns[now](month),
      earlier: { ...earlier.map((name) => ({ number: undefined, ...columns[name](month) })) },
    }));

  test.for(names.flatMap((from) => names.map((to) => [from, to])))(
    'keeps the keys from %s to %s and back, and gives a new bill its own',
    async ([from, to]) => {
      const account = await memoryAccount();
      const held = await keysUnder(account, 0, rows([4, 3, 2, 1], from));
      const pages = [rows([5, 4, 3], to, from), rows([2, 1], to, from)];
      const [added, ...corrected] = await keysUnder(account, 1, ...pages);
      expect(corrected).toEqual(held);
      expect(held).not.toContain(added);
      // The page is redesigned, so that the first recipe reads nothing.
      expect(await keysUnder(account, 1, rows([5, 4, 3, 2, 1], to))).toEqual([added, ...held]);
      const back = rows([5, 4, 3, 2, 1], from, from, to);
      expect(await keysUnder(account, 2, back)).toEqual([added, ...held]);
    },
  );

  test('goes on where a sync that was cut short left off', async () => {
    const account = await memoryAccount();
    const held = await keysUnder(account, 0, rows([4, 3, 2, 1], 'due'));
    await keysUnder(account, 1, rows([4, 3], 'issued', 'due'));
    expect(await keysUnder(account, 1, rows([4, 3, 2, 1], 'issued', 'due'))).toEqual(held);
  });

  test('keeps the keys where it is the page that changed, and the earlier recipe misreads it', async () => {
    const account = await memoryAccount();
    const held = await keysUnder(account, 0, rows([3, 2, 1], 'issued'));
    const page = rows([3, 2, 1], 'issued').map((row) => ({
      ...row,
      earlier: { 0: { day: row.day.replace(/01$/, '20'), amount: 5 } },
    }));
    expect(await keysUnder(account, 1, page)).toEqual(held);
  });

  test('leaves no earlier key readable in the notes', async () => {
    const account = await memoryAccount();
    await keysUnder(account, 0, rows([1], 'numberedDue'));
    await keysUnder(account, 1, rows([1], 'issued', 'numberedDue'));
    const notes = [...(await account.notes().all()).values()];
    expect(JSON.stringify(notes) + notes.map(({ key = '' }) => atob(key))).not.toMatch(/W-1|2025-/);
  });
});

test('the amount of a bill is the most that was ever owing', async () => {
  const account = await memoryAccount();
  const amounts = [];
  for (const owing of [0, 115.25, 40, 0, 120, null])
    amounts.push(await highestAmountDue(account.notes(), 'a', owing));
  expect(amounts).toEqual([null, 115.25, 115.25, 115.25, 120, 120]);
});

test('a proven order of day and month corrects a guess, keeps its key, and outlasts its proof', async () => {
  const account = await memoryAccount();
  const either = { dmy: '2025-04-03', mdy: '2025-03-04' };
  const readings = [];
  for (const column of [[either], [either, { mdy: '2025-04-14' }], [either]]) {
    const dateOrder = await DateOrderDetector.of(account.notes(), undefined);
    await dateOrder.learn({ column, others: [], locale: 'en-GB', currency: 'GBP' });
    readings.push(await dateOrder.read(either));
  }
  expect(readings).toEqual(
    [either.dmy, either.mdy, either.mdy].map((date) => ({ date, day: either.dmy })),
  );
});

test('an erased bill keeps its key, and no note can be read for what it was', async () => {
  const account = await memoryAccount();
  async function sync(row) {
    const notes = account.notes();
    const billKeys = await BillKeys.of(notes);
    const [found] = billKeys.identify([row]);
    await billKeys.remember([row], [found]);
    await highestAmountDue(notes, found.key, row.amount);
    return found.key;
  }
  const written = async () => JSON.stringify(await account.db.notes.toArray());
  const key = await sync({ ...loose, amount: 115.25 });
  await account.saveBill(key);
  expect(await written()).toContain('115.25');
  await account.eraseBill(key);
  expect(await sync({ ...numbered, amount: 120.75 })).toBe(key);
  expect(await written()).not.toMatch(/115\.25|120\.75|2025-03|W-1|a\.pdf/);
});
