import { Dexie } from 'dexie';
import { IDBFactory, IDBKeyRange } from 'fake-indexeddb';
import { beforeEach, expect, test } from 'vitest';
import { openAndMigrate } from '../../src/extension/archive/open-and-migrate.ts';

let indexedDB;

function open(migrations) {
  const schema = {
    name: 'sample',
    firstStores: { settings: '', notes: 'id' },
    migrations,
    newerFormatError: (version) => new Error(`newer: ${version}`),
  };
  return openAndMigrate(schema, { indexedDB, IDBKeyRange });
}

/** The version and every row, read with no schema, so that looking changes nothing. */
async function stored() {
  const db = await new Dexie('sample', { indexedDB, IDBKeyRange }).open();
  const rows = await Promise.all(db.tables.map(async (each) => [each.name, await each.toArray()]));
  db.close();
  return { version: db.verno, ...Object.fromEntries(rows) };
}

const append = (letter) => (transaction) =>
  transaction
    .table('notes')
    .toCollection()
    .modify((note) => {
      note.text += letter;
    });

const STEPS = [
  { to: 2, up: append('b') },
  {
    to: 3,
    stores: { notes: null, memos: 'id, text' },
    async up(transaction) {
      await append('c')(transaction);
      await transaction.table('memos').bulkAdd(await transaction.table('notes').toArray());
    },
  },
];
const FIRST = { version: 1, settings: [1], notes: [{ id: 1, text: 'a' }] };
const LATEST = { version: 3, settings: [3], memos: [{ id: 1, text: 'abc' }] };

async function migrate(migrations) {
  (await open(migrations).open()).close();
}

beforeEach(async () => {
  indexedDB = new IDBFactory();
  const db = open([]);
  await db.notes.add({ id: 1, text: 'a' });
  db.close();
});

test('steps run in order, and once', async () => {
  await migrate(STEPS);
  expect(await stored()).toEqual(LATEST);
  await migrate(STEPS);
  expect(await stored()).toEqual(LATEST);
});

test('a database goes on from the format that it is in', async () => {
  await migrate(STEPS.slice(0, 1));
  expect(await stored()).toEqual({ version: 2, settings: [2], notes: [{ id: 1, text: 'ab' }] });
  await migrate(STEPS);
  expect(await stored()).toEqual(LATEST);
});

test('a new database has the latest stores, and runs no step', async () => {
  indexedDB = new IDBFactory();
  await migrate(STEPS.map((step) => ({ ...step, up: () => Promise.reject(new Error('ran')) })));
  expect(await stored()).toEqual({ version: 3, settings: [3], memos: [] });
});

const nextTask = () => new Promise((resolve) => setTimeout(resolve, 20));

test.each([
  ['throws', () => Promise.reject(new Error('broken'))],
  ['makes a write that fails', (transaction) => transaction.table('memos').add({ id: 1 })],
  ['is aborted', async (transaction) => transaction.idbtrans.abort()],
  ['throws after an idle wait', () => nextTask().then(() => Promise.reject(new Error('broken')))],
])('a step that %s leaves all as it was, and the next start migrates', async (_, interrupt) => {
  const up = async (transaction) => {
    await STEPS[1].up(transaction);
    await interrupt(transaction);
  };
  await expect(migrate([STEPS[0], { ...STEPS[1], up }])).rejects.toThrow();
  expect(await stored()).toEqual(FIRST);
  await migrate(STEPS);
  expect(await stored()).toEqual(LATEST);
});

test('of several that open at once, one migrates, and the others wait for it', async () => {
  let runs = 0;
  const up = async (transaction) => {
    runs += 1;
    await Dexie.waitFor(nextTask());
    await STEPS[0].up(transaction);
  };
  const all = [1, 2, 3].map(() => open([{ to: 2, up }, STEPS[1]]));
  expect(await Promise.all(all.map((db) => db.memos.toArray()))).toEqual(
    all.map(() => LATEST.memos),
  );
  expect(runs).toBe(1);
});

test('a page of the older release lets go, and is then refused', async () => {
  const older = open([]);
  await older.open();
  await migrate(STEPS);
  await expect(older.notes.put({ id: 2 })).rejects.toThrow('newer: 3');
  expect(await stored()).toEqual(LATEST);
});

test.each([[[3]], [[2, 2]], [[3, 2]], [[1]]])('steps to %j are no list', (formats) => {
  expect(() => open(formats.map((to) => ({ to, up: append('x') })))).toThrow('cannot follow');
});
