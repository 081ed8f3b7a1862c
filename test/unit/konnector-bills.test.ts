import { afterEach, describe, expect, test, vi } from 'vitest';
import { AccountDocuments } from '../../src/extension/clisk/account-documents.ts';
import { BundleSaver } from '../../src/extension/clisk/bundle-saver.ts';
import { memoryArchive, said } from '../support/memory-archive.ts';

const ZONES = ['Europe/London', 'Europe/Paris', 'America/Los_Angeles', 'Pacific/Auckland'];
const refund = (date) => ({ date, amount: -5, vendor: 'Eau', _fileKey: 'f' });

afterEach(() => vi.unstubAllEnvs());

/** What one run hands to the launcher, and what the konnector is told. */
async function saveBills(entries) {
  const saved = [];
  const saver = new BundleSaver({
    launcher: { save: async ({ bills }) => [`id ${saved.push(...bills)}`] },
    accountDocuments: { file: async () => undefined },
    downloadsAtOnce: 1,
  });
  return { saved, told: await saver.saveBills(entries, {}) };
}

describe.each(ZONES)('in %s', (zone) => {
  // The last column holds the day in the key that Garner 4db00bd gave, in each of the zones.
  test.each([
    ['2026-03-01', '03-01', '03-01 03-01 03-01 03-01'],
    ['2026-03-01T00:00:00.000Z', '03-01', '03-01 03-01 03-01 03-01'],
    ['2026-03-01T03:30:00.000Z', '03-01', '03-01 03-01 02-28 03-01'],
    ['2026-03-01T12:00:00.000Z', '03-01', '03-01 03-01 03-01 03-02'],
    ['2026-03-01T23:00:00.000Z', '03-02', '03-01 03-02 03-01 03-02'],
    [1772406000000, '03-02', '03-01 03-02 03-01 03-02'],
  ])('a bill of %s is of %s, under the key that it always had', async (date, day, keyDays) => {
    vi.stubEnv('TZ', zone);
    const keyDay = keyDays.split(' ')[ZONES.indexOf(zone)];
    const [bill] = (await saveBills([refund(date)])).saved;
    expect(bill.key).toBe(`[-5,"2026-${keyDay}","Eau",null,"f"] 0`);
    expect(bill).toMatchObject({ date: `2026-${day}`, amount: -5 });
  });

  test('a date that the konnector made from a day in this browser is that day', async () => {
    vi.stubEnv('TZ', zone);
    const dates = [2, 6].map((month) => new Date(2026, month, 1).toISOString());
    const { saved } = await saveBills(dates.map(refund));
    expect(saved.map(({ date }) => date)).toEqual(['2026-03-01', '2026-07-01']);
  });
});

test('two bills that once passed for twins keep the keys of twins', async () => {
  vi.stubEnv('TZ', 'Europe/London');
  const { saved } = await saveBills(['2026-03-01T10:00:00Z', '2026-03-01T23:00:00Z'].map(refund));
  const key = '[-5,"2026-03-01","Eau",null,"f"] 0';
  expect(saved.map((bill) => bill.key)).toEqual([key, `${key} 1`]);
});

test('a konnector reads its bills in Cozy’s form', async () => {
  const inCozyForm = [{ date: '2026-03-01T12:00:00.000Z', amount: 5, isRefund: true }];
  expect((await saveBills([refund('2026-03-01')])).told).toMatchObject(inCozyForm);

  const { db, save } = memoryArchive();
  const change = said('1', 'bill/eau', { vendor: 'Eau', date: '2026-03-01', amount: -5 });
  await save(change);
  const documents = new AccountDocuments(db, { slug: 'eau', doctypes: ['io.cozy.bills'] }, change);
  expect(await documents.query({ doctype: 'io.cozy.bills' })).toMatchObject(inCozyForm);
});
