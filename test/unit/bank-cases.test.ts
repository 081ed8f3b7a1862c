import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { IMPORT_SOURCE, recordId } from '../../src/core/model/ids.ts';
import { read } from '../support/reading.ts';

const fixture = (name) => readFileSync(new URL(`../fixtures/statements/${name}`, import.meta.url));
/** `firstReleaseIds` is what `garner read` printed in the first release, and never changes. */
const CASES = Object.entries(JSON.parse(fixture('expected.json')));

test.each(CASES)('%s gives its payments', async (name, { records, leftOut, labelsLack = [] }) => {
  const { bodies, skipped } = await read(fixture(name));
  expect(bodies).toMatchObject(
    records.map(({ labelHas, ...fields }) => ({
      ...fields,
      label: expect.stringContaining(labelHas),
    })),
  );
  if (leftOut) expect(skipped.map(([line]) => line)).toEqual(leftOut);
  for (const text of labelsLack)
    expect(bodies.map(({ label }) => label).join()).not.toContain(text);
});

test.each(CASES)('%s corrects what the first release saved', async (name, { firstReleaseIds }) => {
  const idOf = (key) => recordId(IMPORT_SOURCE, 'transaction', key);
  for (const turnSigns of [undefined, true]) {
    const { keys, formerKeys } = await read(fixture(name), { turnSigns });
    // The batch was one record. Its first payment takes that one's place.
    const held = name === 'batch-with-charge.xml' ? keys.slice(0, 1) : keys;
    expect([...held, ...formerKeys].map(idOf).sort()).toEqual(firstReleaseIds.toSorted());
  }
});

test('a gap is named by its line and its size', async () => {
  expect((await read(fixture('balance-gap.csv'))).notices).toEqual([
    { code: 'balance_missed', params: { balance: '2378.30', difference: '60.00' } },
    { code: 'balance_lower', params: { line: 4, difference: '60.00' } },
  ]);
});

test('a workbook is read by its cells’ types, without its cover or its hidden sheet', async () => {
  expect(await read(fixture('workbook.xlsx'))).toMatchObject({
    bodies: [
      { date: '2025-03-01', label: 'Corner Bakery & Co', amount: -1.234, account: '12345678' },
      { date: '2025-03-02', label: 'Salary', amount: 0.3 },
    ],
    checks: ['balance_adds_up'],
  });
});
