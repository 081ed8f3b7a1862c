// A connection that the first release stored carries on without pairing again.

import { IDBFactory, IDBKeyRange } from 'fake-indexeddb';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ARCHIVE_SCHEMA } from '../../src/extension/archive/database.ts';
import { openAndMigrate } from '../../src/extension/archive/open-and-migrate.ts';
import { encryptCredentials } from '../../src/extension/archive/secrets.ts';
import { browserFor, cozyOf } from '../support/cozy-pusher.ts';
import { openLocker } from '../support/locker.ts';
import { link, memoryArchive, said } from '../support/memory-archive.ts';
import { replicaOf, unpairedReplica } from '../support/replica.ts';

let locker;

beforeAll(async () => {
  locker = await openLocker();
});

afterAll(() => locker?.remove());

/** An archive of format 1 with the records of `db`, to which `fill` adds the rest. */
async function inFormat1(db, fill) {
  const indexedDB = new IDBFactory();
  const old = openAndMigrate({ ...ARCHIVE_SCHEMA, migrations: [] }, { indexedDB, IDBKeyRange });
  for (const name of ['segments', 'blobs', 'accounts'])
    await old[name].bulkPut(await db[name].toArray());
  await old.records.bulkPut(await db.records.toCollection().raw().toArray());
  for (const name of ['head', 'lastOfType', 'tallies'])
    await old.settings.put(await db.settings.get(name), name);
  await fill(old);
  old.close();
  return indexedDB;
}

test('a locker’s link keeps its token, its positions and what was unticked', async () => {
  const person = await locker.person();
  const before = await replicaOf(person);
  await before.save(link('sent', {}));
  const { cursor: sent, received, seen, lastSync } = await before.sync();
  await before.save(link('unsent', {}), said('ann', 'contact/shop', { fullname: 'Ann' }));
  const indexedDB = await inFormat1(before.db, async (old) => {
    const stored = { origin: person.origin, kept: ['contact'], sent, received, seen, skipped: {} };
    await old.settings.put({ ...stored, lastSync, isSyncing: false }, 'locker');
    await old.secrets.put(
      await encryptCredentials(old, 'locker://credentials', { accessToken: person.token }),
    );
  });

  const after = unpairedReplica(person, { indexedDB });
  expect(await after.db.connections.toArray()).toMatchObject([
    {
      types: ['bill', 'transaction', 'message', 'file', 'link', 'photo', 'identity'],
      cursor: sent,
      lastSync,
      state: { received, seen },
    },
  ]);
  const crossed = [];
  after.network = async (send, _, { body }) => {
    const reply = await send();
    const { entries } = await (body ? new Response(body) : reply.clone()).json();
    crossed.push(...entries.map((entry) => entry.body));
    return reply;
  };
  expect((await after.sync('due')).trouble).toBeUndefined();
  // It is read back once, as the browser first catches up on the types that format 1 lacked.
  expect([crossed, await after.db.settings.get('locker')]).toEqual([
    [{ url: 'unsent' }, { url: 'unsent' }],
    undefined,
  ]);
});

test('a Cozy’s link keeps its token, its queue, its receipts and what was unticked', async () => {
  const cozy = await cozyOf(await locker.person());
  const before = await browserFor(cozy, { kept: ['identity'] });
  await before.saveBill('1');
  await before.sync();
  await before.saveContact('bob');
  before.network = () => Promise.reject(new TypeError('Failed to fetch'));
  const { cursor: queued, trouble } = await before.sync();
  await before.save(said('me', 'identity/shop', { identifier: 'ann', contact: {} }));
  const receipts = await before.db.syncReceipts.toArray();
  const indexedDB = await inFormat1(before.db, async (old) => {
    const stored = { version: 1, origin: cozy.origin, kept: ['identity'], queued, trouble };
    await old.settings.put(stored, 'cozy');
    await old.receipts.bulkPut(receipts.map(({ destination: _, ...receipt }) => receipt));
    await old.secrets.put(
      await encryptCredentials(old, 'cozy://credentials', { accessToken: cozy.scoped }),
    );
  });

  const after = await browserFor(cozy, { indexedDB, isConnected: false });
  expect(await after.db.syncReceipts.toArray()).toEqual(receipts);
  expect(await after.status()).toMatchObject({ state: 'retrying', pending: { total: 1 } });
  expect((await after.sync()).trouble).toBeUndefined();
  expect(after.writes()).toEqual([expect.stringMatching(/^PUT \/data\/io.cozy.contacts/)]);
});

test('an invoice whose run was cut short before the update stays while Bills is unticked', async () => {
  const before = memoryArchive();
  await before.saveFile('invoice.pdf', 'invoice', 'file/shop');
  await before.saveFile('contract.pdf', 'contract', 'file/elsewhere');
  const indexedDB = await inFormat1(before.db, async (old) => {
    for (const source of ['connector://shop/1', 'connector://elsewhere/1'])
      await old.accounts.put({
        source,
        connector: 'a',
        site: 'a.test',
        identifier: 'a',
        home: 'https://a.test/',
        unfinished: true,
      });
    await old.runs.put({ id: '1', source: 'connector://shop/1', status: 'incomplete' });
  });
  const person = await locker.person();
  await (await replicaOf(person, { indexedDB, kept: ['bill'] })).sync();
  expect(await person.read('/getFiles')).toMatchObject([{ name: 'contract.pdf' }]);
});
