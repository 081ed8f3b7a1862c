import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, onTestFinished, test } from 'vitest';
import { BACKUP_FORMAT } from '../../src/core/formats/backup/migrations.ts';
import { ARCHIVE_FORMAT } from '../../src/extension/archive/migrations.ts';
import { ACCESS_BACKUP_FORMAT } from '../../src/locker/admin/access-backup.ts';
import { decryptFields } from '../../src/locker/services/accounts.ts';
import { SecretCipher } from '../../src/locker/services/secret-cipher.ts';
import { LOCKER_FORMAT } from '../../src/locker/store/migrations.ts';
import { openStore } from '../../src/locker/store/open-store.ts';
import { listServices } from '../../src/locker/store/services.ts';
import { storedLocker } from '../formats/lockers.ts';
import { documentsIn, recordsIn, storedSets } from '../formats/samples.ts';
import { zipOf } from '../support/bundle-archives.ts';
import { lockerCommands } from '../support/command.ts';
import { scratchFolder } from '../support/folders.ts';
import { unzip } from '../support/household.ts';
import { bill, inPostgres, onEachEngine } from '../support/locker.ts';
import { ownerOf, PASSPHRASE } from '../support/owner.ts';

const sets = storedSets();
const newest = sets.at(-1);

/** Later versions may say more, and must say all that was said. */
async function expectRecords(app, { records, documents, lease }) {
  expect(await recordsIn(app)).toMatchObject(records);
  expect(await documentsIn(app)).toMatchObject(documents);
  for (const { sha256 } of records.Files) {
    const reply = await fetch(`${app.origin}/blobs/${sha256}`, {
      headers: { authorization: `Bearer ${app.token}` },
    });
    expect(
      createHash('sha256')
        .update(Buffer.from(await reply.arrayBuffer()))
        .digest('hex'),
    ).toBe(sha256);
  }
  expect((await app.read(`/files/${lease}`)).data.attributes.path).toBe('/Papers/lease.txt');
}

async function expectWhole(garner, expected) {
  expect(await garner.output('verify')).toContain('are whole');
  const locker = await garner.start();
  const app = locker.as(expected.token);
  await expectRecords(app, expected);
  expect((await locker.as(expected.code).get(`/files/download/${expected.lease}`)).text).toBe(
    'The lease',
  );
  const signIn = await ownerOf({ origin: locker.url, fetch }).visit('/auth/login');
  expect((await signIn.submit({ passphrase: PASSPHRASE })).text).toContain('Garner on');
  await app.emit('bill/scanner', bill('later'));
  expect(await garner.output('verify')).toContain('are whole');
}

test('the newest samples are in today’s formats', async () => {
  const parts = await unzip(readFileSync(newest.path('locker-backup.zip')));
  const ofBackup = ['garner-backup.json', 'locker.json'].map(
    (part) => JSON.parse(parts[part]).format,
  );
  const { version } = JSON.parse(newest.unpacked('browser.json')).garner;
  const [, ofLocker] = /meta VALUES \('format', '(\d+)'\)/.exec(newest.unpacked('locker.sql'));
  expect([...ofBackup, version / 10, Number(ofLocker)], 'run `npm run formats`').toEqual([
    BACKUP_FORMAT,
    ACCESS_BACKUP_FORMAT,
    ARCHIVE_FORMAT,
    LOCKER_FORMAT,
  ]);
});

onEachEngine((makeDatabase) => {
  describe.each(sets)('sample set $name', (set) => {
    test('the locker opens whole, with its tokens, links and passwords, and takes more', async () => {
      const database = await makeDatabase();
      const garner = await storedLocker(set, database);
      await expectWhole(garner, set.expected);
      const { db } = await openStore({ data: garner.data, database });
      onTestFinished(() => db.destroy());
      const [account] = await db.selectFrom('credentials').selectAll().execute();
      expect(await listServices({ db, id: account.instance })).toMatchObject([
        { id: 'imap', account: account.id, manifest: { slug: 'imap', kind: 'service' } },
      ]);
      expect(decryptFields(new SecretCipher(garner.data), account)).toMatchObject({
        auth: { password: 'sample' },
      });
    });

    test('the locker’s backup restores whole', async () => {
      const garner = lockerCommands(scratchFolder(), await makeDatabase());
      await garner.output('restore', set.path('locker-backup.zip'));
      await expectWhole(garner, set.expected);
    });

    test('the browser’s backup restores into a locker', async () => {
      const garner = lockerCommands(scratchFolder(), await makeDatabase());
      await garner.output('restore', set.path('browser-backup.zip'));
      const app = (await garner.start()).as(await garner.token());
      expect(await recordsIn(app)).toMatchObject(set.expected.records);
    });
  });

  test('a locker from a newer Garner is refused, and left as it is', async () => {
    const database = await makeDatabase();
    const garner = await storedLocker(newest, database);
    const file = join(garner.data, 'locker.sqlite');
    const change = `update meta set value = '99' where name = 'format'; drop table webhooks`;
    if (database) await inPostgres(database, change);
    else new Sqlite(file).exec(change).close();
    const everything = async () =>
      database
        ? (await inPostgres(database, `select schema_to_xml('public', true, false, '') as xml`))
            .rows[0].xml
        : readFileSync(file, 'latin1');
    const before = await everything();
    for (const command of [
      ['serve', '--port', '0'],
      ['rebuild'],
      ['restore', newest.path('locker-backup.zip')],
    ])
      expect(await garner.run(...command)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('format 99, from a newer Garner'),
      });
    expect((await everything()) === before).toBe(true);
  });
});

test.each(['garner-backup.json', 'locker.json'])(
  'a backup whose %s is newer is refused',
  async (part) => {
    const parts = await unzip(readFileSync(newest.path('locker-backup.zip')));
    const path = join(scratchFolder(), 'newer.zip');
    writeFileSync(path, await zipOf({ ...parts, [part]: '{"format": 99}' }));
    const garner = lockerCommands(scratchFolder());
    expect(await garner.run('restore', path)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('newer Garner'),
    });
    expect(await garner.output('verify')).toBe('localhost: 0 entries and 0 files are whole');
  },
);
