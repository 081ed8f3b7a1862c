import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import english from '../../public/_locales/en/messages.json';
import french from '../../public/_locales/fr/messages.json';
import { erasureKeys } from '../../src/core/collections/edit-operations.ts';
import { toStoredRecord } from '../../src/core/collections/stored-record.ts';
import { differingFields, fromCozy, toCozy } from '../../src/core/doctypes/mapping.ts';
import { DATA_MAPS } from '../../src/core/model/data-maps.ts';
import { PRIMARY_TYPES, RECORD_TYPES, recordType } from '../../src/core/record-types/registry.ts';
import { indexColumns } from '../../src/locker/store/indexes.ts';
import { typeView } from '../../ui/views/types/type-view.ts';
import storedKeys from '../fixtures/stored-keys.json';

const filesIn = (folder) => readdirSync(new URL(`../../${folder}`, import.meta.url));

test('every declaration is in the registry, and every view file is of a type', async () => {
  const declared = [];
  for (const file of filesIn('src/core/record-types')) {
    const exported = Object.values(
      await import(`../../src/core/record-types/${file.slice(0, -3)}.ts`),
    );
    declared.push(...exported.filter((value) => value.schema).map(({ name }) => name));
  }
  expect(declared.sort()).toEqual(RECORD_TYPES.map(({ name }) => name).sort());

  for (const [, name] of filesIn('ui/views/types')
    .join(' ')
    .matchAll(/(\S+)\.tsx/g)) {
    expect(PRIMARY_TYPES).toContain(name);
    expect(typeView(name)).not.toEqual({});
  }
});

describe.each(PRIMARY_TYPES)('%s', (name) => {
  const { date, hasAmount, fileFields = [], indexes, columns = [] } = recordType(name);

  test('has its messages in each language', () => {
    for (const messages of [english, french])
      for (const use of ['type', 'saves', 'new']) expect(messages).toHaveProperty(`${use}_${name}`);
  });

  test('names only fields of its data map', () => {
    const named = [...fileFields, ...indexes].map((field) => field.split('.')[0]);
    if (date) named.push('date');
    if (hasAmount) named.push('amount', 'currency');
    expect(Object.keys(DATA_MAPS[name].schema.shape)).toEqual(expect.arrayContaining(named));
  });

  test('has something to show in each column', () => {
    const cells = typeView(name).cells ?? {};
    expect(columns.filter(({ label, show }) => !show && !cells[label])).toEqual([]);
    expect(columns.map(({ label }) => label)).toEqual(expect.arrayContaining(Object.keys(cells)));
  });
});

// `stored` is what Garner 4db00bd derived. Archives and lockers hold such values.
test.each(storedKeys)(
  'a $type is stored under the keys that it always had',
  ({ type, body, stored }) => {
    const members = [{ id: 'm', type: `${type}/test`, source: 'connector://test/1', body }];
    const record = { id: 'r', type, timestamp: '2025-04-01T00:00:00.000Z', body, members };
    const { place, keys: all } = toStoredRecord(record);
    // The step to format 3 adds these to what is held.
    const keys = all.filter((key) => !/^(?:(?:bill|paper)-file|number|total|mail of) /.test(key));
    expect({
      place,
      keys,
      erasureKeys: erasureKeys(type, body),
      indexColumns: indexColumns(record),
    }).toEqual(stored);
  },
);

test('a bill comes back from Cozy’s form as the same day and the same money', () => {
  const day = fc
    .date({ min: new Date('1970-01-01'), max: new Date('2100-01-01'), noInvalidDate: true })
    .map((date) => date.toISOString().slice(0, 10));
  const bills = fc.record({
    date: day,
    amount: fc.option(fc.integer({ min: -99_999, max: 99_999 }).map((cents) => cents / 100)),
    isRefund: fc.option(fc.boolean(), { nil: undefined }),
  });
  const signed = ({ amount, isRefund }) => (amount && isRefund ? -Math.abs(amount) : amount);
  const property = fc.property(bills, (bill) => {
    const fields = toCozy('bill', bill);
    const back = fromCozy('bill', fields);
    expect(fields.amount ?? 0).toBeGreaterThanOrEqual(0);
    expect(toCozy('bill', fields)).toEqual(fields);
    expect([back.date, signed(back)]).toEqual([bill.date, signed(bill)]);
    expect(differingFields('bill', bill, back)).toEqual([]);
  });
  fc.assert(property, { seed: 1 });
});
