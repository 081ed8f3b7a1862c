import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { toQueryable } from '../../src/core/collections/packed-record.ts';
import { parseQuery } from '../../src/core/query/parameters.ts';
import { runQuery } from '../../src/core/query/run-query.ts';
import { WordIndex } from '../../src/core/search/word-index.ts';
import { firstOfList, recordsByIds } from '../../src/extension/archive/lookups.ts';
import { queryRecords } from '../../src/extension/archive/query-records.ts';
import { SearchEngine } from '../../src/extension/search/search-engine.ts';
import { arbitraryLife, link, live, memoryArchive, said } from '../support/memory-archive.ts';

test('an indexed query equals a plain scan', async () => {
  const date = fc.constantFrom(
    '2025',
    '2025-01',
    '2025-01-05',
    '2025-01-06',
    '2025-01-20',
    '2025-01-06T07:30:00Z',
    '2025-02-05',
  );
  const term = fc.oneof(
    fc
      .tuple(date, fc.constantFrom('', '+', '-', '+.', '-.'))
      .map(([day, mark]) => `date:"${day}"${mark}`),
    date.map((day) => `date!="${day}"`),
    fc.constantFrom(
      'amount:10+',
      'amount:-15-',
      'vendor:"volt"',
      'date:null',
      'label:"volt"',
      'date:5+',
    ),
  );
  const terms = fc
    .tuple(term, fc.array(fc.tuple(fc.constantFrom(' AND ', ' OR '), term), { maxLength: 2 }))
    .map((parts) => parts.flat(2).join(''));
  const queries = fc.record({
    terms,
    sort: fc.constantFrom(undefined, 'amount'),
    limit: fc.constantFrom(undefined, '2'),
    subtypes: fc.constantFrom(undefined, '[SOURCE1]'),
  });
  let found = 0;
  await fc.assert(
    fc.asyncProperty(
      arbitraryLife,
      fc.array(queries, { minLength: 10, maxLength: 10 }),
      async (steps, asked) => {
        const { db } = await live(steps);
        const all = (await db.records.toArray()).filter(({ deleted }) => !deleted).map(toQueryable);
        for (const query of asked.map(parseQuery)) {
          for (const type of ['bill', 'transaction', 'message', 'contact']) {
            const scanned = runQuery(
              query,
              all.filter((record) => record.type === type),
            );
            expect(await queryRecords(db, type, query)).toEqual(scanned);
            found += scanned.length;
          }
        }
      },
    ),
    { numRuns: 60 },
  );
  expect(found).toBeGreaterThan(500);
});

test('a search finds the records that have each word, themselves or in a file, also once saved', async () => {
  const words = fc.array(fc.stringMatching(/^[ab]{1,3}$/), { maxLength: 4 });
  const steps = fc.array(fc.tuple(fc.nat(11), fc.option(words)), { maxLength: 40, size: 'max' });
  // The first four each have one file.
  const filesOf = (id) => (id < 4 ? [`${Number(id) + 4}`] : []);
  const ownersOf = (id) => (id >= 4 && id < 8 ? [`${id - 4}`] : []);
  let hits = 0;
  await fc.assert(
    fc.asyncProperty(steps, words, async (changes, asked) => {
      const [index, held] = [new WordIndex(), new Map()];
      for (const [id, text] of changes) {
        if (text) index.set(`${id}`, 'file', { name: text[0] ?? '' }, text.slice(1).join(' '));
        else index.remove(`${id}`);
        held.set(`${id}`, text ?? []);
      }
      const has = (id, word) =>
        held.get(id)?.some((own) => (word.length > 1 ? own.startsWith(word) : own === word));
      const expected = Array.from({ length: 12 }, (_, id) => `${id}`).filter(
        (id) =>
          asked.length > 0 &&
          asked.every((word) => [id, ...filesOf(id)].some((each) => has(each, word))),
      );
      const search = (words) => [...words.search(asked.join(' '), { filesOf, ownersOf }).keys()];
      expect(search(index).sort()).toEqual(expected.sort());
      expect(search(new WordIndex(await index.save())).sort()).toEqual(expected);
      hits += expected.length;
    }),
  );
  expect(hits).toBeGreaterThan(100);
});

test('a word in a name comes before one in the text, and a whole word before a longer one', () => {
  const index = new WordIndex();
  index.set('longer', 'file', { name: 'other' }, 'voltage');
  index.set('text', 'file', { name: 'other' }, 'volt');
  index.set('name', 'file', { name: 'volt' }, 'other');
  const scores = index.search('volt', { filesOf: () => [], ownersOf: () => [] });
  const best = [...scores].sort(([, a], [, b]) => b - a).map(([id]) => id);
  expect(best).toEqual(['name', 'text', 'longer']);
});

async function household() {
  const opened = memoryArchive();
  const invoice = await opened.saveFile(
    'scan.pdf',
    'Relevé du compteur Linky 4711',
    'file/shop',
    'application/pdf',
  );
  const bill = (name, vendor, date, amount, more) =>
    said(name, 'bill/shop', { title: name, vendor, date, amount, currency: 'EUR', ...more });
  await opened.save(
    bill('march', 'Électricité du Nord', '2025-03-04', 81.5, { invoice }),
    bill('april', 'Électricité du Nord', '2025-04-04', 120, { vendorRef: 'INV-1003' }),
    bill('void', 'Books', '2025-04-05', 1999, { status: 'cancelled' }),
    bill('refund', 'Books', '2024-12-01', 20, { isRefund: true }),
    bill('dollars', 'Books', '2025-05-01', 7, { currency: 'USD' }),
    said('mail', 'message/web', {
      title: 'mail',
      subject: 'Straße',
      to: [],
      date: '2025-03-05T10:00:00Z',
      text: 'Your tariff changes 東京都',
    }),
    said('zoe', 'contact/web', {
      title: 'zoe',
      fullname: 'Zoë Roy',
      phone: [{ number: '01 99 00 00 01' }],
    }),
  );
  return opened;
}

function searchOn(opened) {
  const readText = vi.fn((bytes) => bytes.text());
  const engine = new SearchEngine({ ...opened, readText });
  async function find(view) {
    await engine.search(view);
    await engine.indexed();
    const found = await engine.search(view);
    const records = await recordsByIds(opened.db, found.ids);
    return { ...found, titles: records.map(({ body }) => body.title ?? body.name) };
  }
  return { find, readText };
}

describe('search', async () => {
  const { find } = searchOn(await household());

  test.each([
    ['electricite', ['april', 'march']],
    ['ELEC nord', ['april', 'march']],
    ['electrcite', ['april', 'march']],
    ['electricite mars 2025', ['march']],
    ['81,50', ['march']],
    ['81.5', ['march']],
    ['1,999.00', ['void']],
    ['1 999,00', ['void']],
    ['inv1003', ['april']],
    ['4711', ['march']],
    ['4712', []],
    ['nord linky', ['march']],
    ['tarif strasse', ['mail']],
    ['京都', ['mail']],
    ['zoe', ['zoe']],
    ['0199000001', ['zoe']],
    ['amount:100+ AND date:2025-04', ['april', 'void']],
    ['nothing like it', []],
  ])('%s finds %j', async (q, titles) => {
    expect((await find({ list: 'all', q })).titles.sort()).toEqual(titles);
  });

  test('a broken query points at its place', async () => {
    await expect(find({ list: 'all', q: 'amount:100+ AND (' })).rejects.toMatchObject({
      notice: { cause: { params: { position: 18 } } },
    });
  });

  test('filters narrow, and totals leave out what was cancelled', async () => {
    expect(await find({ list: 'bill', sort: '-amount' })).toMatchObject({
      titles: ['void', 'april', 'march', 'dollars', 'refund'],
      totals: [
        { amount: 181.5, currency: 'EUR' },
        { amount: 7, currency: 'USD' },
      ],
    });
    expect(await find({ list: 'all', from: '2025-03-04', to: '2025-03-31' })).toMatchObject({
      titles: ['mail', 'march'],
      counts: { bill: 1, message: 1 },
    });
    expect((await find({ list: 'all', source: 'web' })).titles).toEqual(['mail', 'zoe']);
    expect((await find({ list: 'file', account: 'connector://shop/1' })).titles).toEqual([
      'scan.pdf',
    ]);
  });
});

test('the years on offer are those that a list has, however old, and follow its changes', async () => {
  const opened = await household();
  const { find } = searchOn(opened);
  const yearsOf = async (view) => (await find(view)).years;
  expect(await yearsOf({ list: 'bill', q: 'nord', from: '2025-01-01' })).toEqual(['2025', '2024']);
  expect(await yearsOf({ list: 'message' })).toEqual(['2025']);
  expect(await yearsOf({ list: 'contact' })).toEqual([]);

  await opened.save(said('old', 'bill/shop', { vendor: 'Books', date: '2003-06-01', amount: 5 }));
  await opened.curate(['refund'], { do: 'delete' });
  expect(await yearsOf({ list: 'bill' })).toEqual(['2025', '2003']);
  expect(await yearsOf({ list: 'all' })).toEqual(['2025', '2003']);
  expect(await yearsOf({ list: 'trash' })).toEqual(['2024']);
});

test('a date that is none is in no year, and does not break a filter', async () => {
  const opened = await household();
  const dates = ['last spring', 'soon', '2025-13-45T00:00:00Z'];
  await opened.save(
    ...dates.map((date) => said(date, 'contact/web', { fullname: date, title: date, date })),
  );
  const { find } = searchOn(opened);
  expect(await find({ list: 'contact', from: '2000-01-01' })).toMatchObject({ ids: [], years: [] });
  expect((await find({ list: 'contact' })).ids).toHaveLength(4);
});

test('after any life, the search has each list in the order of the archive’s own index', async () => {
  await fc.assert(
    fc.asyncProperty(arbitraryLife, async (steps) => {
      const opened = await live(steps.slice(0, 3));
      const { find } = searchOn(opened);
      await find({ list: 'all' });
      await live(steps.slice(3), opened);
      for (const list of ['bill', 'transaction', 'contact', 'message', 'trash']) {
        expect((await find({ list })).ids).toEqual(
          (await firstOfList(opened.db, list, 99)).map(({ id }) => id),
        );
      }
    }),
    { numRuns: 40 },
  );
});

test('a second visit starts from the snapshot, and an erasure reaches that too', async () => {
  const opened = await household();
  await opened.save(...Array.from({ length: 250 }, (_, number) => link(`${number}`, {})));
  await searchOn(opened).find({ list: 'all' });
  await opened.curate(['zoe'], { do: 'edit', fields: { note: 'plumber' } });

  const scan = vi.spyOn(opened.db.records, 'where');
  const second = searchOn(opened);
  expect((await second.find({ list: 'all', q: 'compteur' })).titles).toEqual(['march']);
  expect((await second.find({ list: 'all', q: 'plumber' })).titles).toEqual(['zoe']);
  expect(second.readText).not.toHaveBeenCalled();
  expect(scan).not.toHaveBeenCalledWith('place');

  expect(JSON.stringify(await opened.cache.snapshots.toArray())).toContain('compteur');
  await opened.curate(['march'], { do: 'delete' });
  expect((await second.find({ list: 'trash' })).ids).toHaveLength(2);
  expect((await second.find({ list: 'trash', q: 'amount:81.5' })).ids).toHaveLength(1);
  await opened.curate(['march'], { do: 'erase' });
  expect((await second.find({ list: 'trash' })).ids).toEqual([]);
  expect((await second.find({ list: 'all', q: 'compteur' })).titles).toEqual([]);
  expect(JSON.stringify(await opened.cache.snapshots.toArray())).not.toContain('compteur');
});

test('the recognised text of a file that was never imported is dropped after an hour', async () => {
  const opened = await household();
  const [held] = await opened.db.blobs.toCollection().primaryKeys();
  const ages = { [held]: 2, abandoned: 2, waiting: 0.5 };
  await opened.cache.contents.bulkPut(
    Object.entries(ages).map(([sha256, hours]) => ({
      sha256,
      readAt: Date.now() - hours * 3_600_000,
    })),
  );
  await searchOn(opened).find({ q: 'anything' });
  expect(await opened.cache.contents.toCollection().primaryKeys()).toEqual(
    [held, 'waiting'].sort(),
  );
});
