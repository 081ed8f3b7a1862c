import { readFileSync } from 'node:fs';
import { assertValidBody, savedPage } from 'garner/kit/testing';
import { expect, test } from 'vitest';
import { checkAuthenticated, detect, readAccount, readBills } from '../src/page.ts';

const HOME = 'https://my-site.example/bills';
const bills = savedPage(readFileSync(new URL('bills.html', import.meta.url), 'utf8'), HOME);

test('it knows its own site, and no other', () => {
  expect(detect(bills)).toBe(HOME);
  expect(detect(savedPage('<p>Hello</p>', 'https://other.example/'))).toBeUndefined();
});

test('it tells who is signed in, and when nobody is', () => {
  expect(checkAuthenticated(bills)).toBe(true);
  expect(readAccount(bills)).toBe('me@mail.example');
  expect(checkAuthenticated(savedPage('<input type="password">', HOME))).toBe(false);
});

test('it reads every bill in a form that Garner accepts', () => {
  const { items, skipped } = readBills(bills);
  expect(skipped).toEqual([]);
  expect(items).toMatchObject([
    { vendorRef: 'B-102', date: '2025-02-03', amount: 1204.5, fileurl: `${HOME}/B-102.pdf` },
    { vendorRef: 'B-101', date: '2025-01-03', amount: 19.9, currency: 'EUR' },
  ]);
  for (const bill of items) assertValidBody('bill', bill);
});
