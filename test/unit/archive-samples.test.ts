// Each stored sample opens whole, row by row. test/browser/formats.test.ts goes on working with them.

import { readFileSync } from 'node:fs';
import { IDBFactory } from 'fake-indexeddb';
import { describe, expect, test } from 'vitest';
import { openZip } from '../../src/core/formats/files/zip.ts';
import { openBundleStore } from '../../src/extension/archive/bundles.ts';
import { checkArchive } from '../../src/extension/archive/integrity.ts';
import { checkBackup } from '../../src/extension/archive/restore.ts';
import { loadCredentials } from '../../src/extension/archive/secrets.ts';
import { storedSets } from '../formats/samples.ts';
import { memoryArchive } from '../support/memory-archive.ts';

/** Stores and settings that a step has put elsewhere. That step's own tests follow them. */
const MOVED = ['receipts', 'settings.format', 'settings.locker', 'settings.cozy'];

async function revive(value) {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Promise.all(value.map(revive));
  if (!value.$) {
    const values = await revive(Object.values(value));
    return Object.fromEntries(Object.keys(value).map((name, at) => [name, values[at]]));
  }
  const bytes = Uint8Array.from(Buffer.from(value.bytes, 'base64'));
  if (value.$ === 'key')
    return crypto.subtle.importKey('raw', bytes, 'AES-GCM', false, ['decrypt']);
  return { bytes, buffer: bytes.buffer, blob: new Blob([bytes], { type: value.type }) }[value.$];
}

/** As the release that made them left them, with no help from Garner. */
async function indexedDbOf(databases) {
  const indexedDB = new IDBFactory();
  for (const [name, { version, stores }] of Object.entries(databases)) {
    const opening = indexedDB.open(name, version);
    opening.onupgradeneeded = () => createStores(opening.result, stores);
    await new Promise((onsuccess, onerror) => Object.assign(opening, { onsuccess, onerror }));
    opening.result.close();
  }
  return indexedDB;
}

function createStores(db, stores) {
  for (const [name, { keyPath, indexes, keys, rows }] of Object.entries(stores)) {
    const store = db.createObjectStore(name, { keyPath });
    for (const index of indexes) store.createIndex(index.name, index.keyPath, index);
    rows.forEach((row, at) => void store.add(row, keys?.[at]));
  }
}

function schemaOf(db) {
  const native = db.backendDB();
  return [...native.objectStoreNames].map((name) => {
    const store = native.transaction(name).objectStore(name);
    const indexes = [...store.indexNames].map((index) => store.index(index));
    return [name, store.keyPath, indexes.map((it) => [it.keyPath, it.unique, it.multiEntry])];
  });
}

async function expectRowsKept(db, stores) {
  for (const [name, { keys, rows }] of Object.entries(stores)) {
    if (MOVED.includes(name)) continue;
    // The step to format 3 adds to a record's keys.
    const kept = (row) =>
      name === 'records' ? { ...row, keys: expect.arrayContaining(row.keys) } : row;
    if (!keys)
      expect(await db.table(name).toCollection().raw().toArray(), name).toEqual(rows.map(kept));
    for (const [at, key] of (keys ?? []).entries())
      if (!MOVED.includes(`${name}.${key}`))
        expect(await db.table(name).get(key)).toEqual(rows[at]);
  }
}

describe.each(storedSets())('sample set $name', (set) => {
  async function open() {
    const databases = await revive(JSON.parse(set.unpacked('browser.json')));
    const indexedDB = await indexedDbOf(databases);
    return { databases, ...memoryArchive({ indexedDB }) };
  }

  test('the archive keeps every row, and gets the very stores of a new one', async () => {
    const { db, databases, indexedDB } = await open();
    await expectRowsKept(db, databases.garner.stores);
    await expectRowsKept(
      openBundleStore({ indexedDB, IDBKeyRange }),
      databases['garner-bundles'].stores,
    );
    expect(schemaOf(db)).toEqual(schemaOf(await memoryArchive().db.open()));
    expect(await checkArchive(db)).toEqual(set.expected.archive);
    expect(await loadCredentials(db, 'locker://credentials')).toHaveProperty('refreshToken');
    expect(await db.connections.toArray()).toMatchObject([{ address: 'https://locker.test' }]);
  });

  test('today’s code derives the stored records from the stored log', async () => {
    const { db, archive } = await open();
    const stored = await db.records.toArray();
    await archive.rebuild();
    expect(await db.records.toArray()).toEqual(stored);
  });

  test.each(['browser', 'locker'])('the %s’s backup restores line for line', async (maker) => {
    const backup = new Blob([readFileSync(set.path(`${maker}-backup.zip`))]);
    const parts = await openZip(backup);
    const textOf = (path) => new Response(parts.get(path).stream()).text();
    const { db, restoreTarget, logText } = memoryArchive();
    await (await checkBackup(backup)).restore(db, restoreTarget);

    expect(await logText()).toBe(await textOf('log.jsonl'));
    const accounts = (await textOf('accounts.jsonl')).trim().split('\n');
    expect(await db.accounts.toArray()).toMatchObject(accounts.map((line) => JSON.parse(line)));
    const files = [...parts.keys()].filter((path) => path.startsWith('files/'));
    expect(await checkArchive(db)).toEqual({
      entries: JSON.parse(await textOf('garner-backup.json')).head.seq,
      files: files.length,
      damagedFiles: [],
    });
  });
});
