import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pathMaker } from '../../src/core/formats/files/name-pattern.ts';
import { openZip, zipStream } from '../../src/core/formats/files/zip.ts';
import { backupStream } from '../../src/extension/archive/backup.ts';
import { checkArchive } from '../../src/extension/archive/integrity.ts';
import { checkBackup } from '../../src/extension/archive/restore.ts';
import { arbitraryLife, link, live, memoryArchive, said } from '../support/memory-archive.ts';
import { runsFor } from '../support/skipping.ts';

const backupOf = ({ db }) => new Response(backupStream(db)).blob();

async function restore(backup, into = memoryArchive()) {
  await (await checkBackup(backup)).restore(into.db, into.restoreTarget);
  return into;
}

async function everything({ db, state, logText }) {
  const blobs = await Promise.all((await db.blobs.toArray()).map(({ bytes }) => bytes.text()));
  return { ...(await state()), log: await logText(), blobs };
}

/** The backup with one of its files changed, or left out if `change` gives nothing. */
async function altered(backup, pattern, change) {
  async function* entries() {
    for (const [path, part] of await openZip(backup)) {
      const text = await new Response(part.stream()).text();
      const content = pattern.test(path) ? change(text) : text;
      if (content !== undefined) yield { path, content: new Blob([content]) };
    }
  }
  return new Response(zipStream(entries())).blob();
}

async function smallArchive() {
  const opened = memoryArchive();
  const invoice = await opened.saveFile('secret.pdf', 'secret bytes');
  await opened.save(
    said('b', 'bill/shop', { vendor: 'secret', date: '2025-01-01', amount: 1, invoice }),
  );
  return opened;
}

test('backup then restore is the identity, and a second restore changes nothing', async () => {
  await fc.assert(
    fc.asyncProperty(arbitraryLife, async (steps) => {
      const original = await live(steps, await smallArchive());
      const backup = await backupOf(original);
      const copy = await restore(backup);
      expect(await everything(copy)).toEqual(await everything(original));
      expect(await everything(await restore(backup, copy))).toEqual(await everything(original));
    }),
    { numRuns: runsFor(50) },
  );
}, 120_000);

test('two archives that restore each other’s backups reach the same collections', async () => {
  const shown = async ({ db }) =>
    (await db.records.toArray())
      .filter(({ place }) => !place.startsWith('-'))
      .map(({ id, body }) => ({ id, body }))
      .sort((a, b) => a.id.localeCompare(b.id));
  await fc.assert(
    fc.asyncProperty(arbitraryLife, arbitraryLife, async (mine, theirs) => {
      const [a, b] = [await live(mine), await live(theirs)];
      const [ofA, ofB] = [await backupOf(a), await backupOf(b)];
      await live(['link'], await restore(ofB, a));
      await live(['link'], await restore(ofA, b));
      expect(await shown(a)).toEqual(await shown(b));
      for (const { db } of [a, b]) expect((await checkArchive(db)).brokenAt).toBeUndefined();
    }),
    { numRuns: runsFor(60) },
  );
}, 120_000);

test('a restore that was cut short is finished by the next', async () => {
  const original = memoryArchive();
  for (let batch = 0; batch < 3; batch++)
    await original.save(link(`${batch}`, { long: 'x'.repeat(1_100_000) }));
  const [backup, copy] = [await checkBackup(await backupOf(original)), memoryArchive()];
  const cutShort = {
    ...copy.restoreTarget,
    restoreLines: (lines) =>
      copy.restoreTarget.restoreLines(lines).then(() => Promise.reject(new Error('closed'))),
  };
  await expect(backup.restore(copy.db, cutShort)).rejects.toThrow('closed');
  expect(await copy.bodies('link')).toHaveLength(1);
  await backup.restore(copy.db, copy.restoreTarget);
  expect((await copy.logText()) === (await original.logText())).toBe(true);
});

test('an older backup does not bring back what was erased, and a newer one erases it', async () => {
  const original = await smallArchive();
  const older = await backupOf(original);
  await original.curate(['b'], { do: 'erase' });
  const [earlier, parted] = [
    await restore(older),
    await live([[link('own', {})]], await restore(older)),
  ];
  await restore(older, original);
  for (const opened of [earlier, parted]) await restore(await backupOf(original), opened);
  for (const opened of [original, earlier, parted]) {
    expect(JSON.stringify(await everything(opened))).not.toContain('secret');
    expect(await checkArchive(opened.db)).toMatchObject({ files: 0, damagedFiles: [] });
  }
});

test('restoring repairs a damaged file', async () => {
  const opened = await smallArchive();
  const backup = await backupOf(opened);
  await opened.db.blobs.toCollection().modify({ bytes: new Blob(['rot']) });
  expect((await checkArchive((await restore(backup, opened)).db)).damagedFiles).toEqual([]);
});

test.each([
  [
    'a changed amount',
    /log/,
    (text) => text.replace('"amount":1', '"amount":2'),
    'backup_damaged.*log.jsonl:3',
  ],
  ['a log cut short', /log/, (text) => text.replace(/.*\n$/, ''), 'backup_damaged.*log.jsonl:4'],
  ['a changed file', /files/, () => 'other', 'backup_damaged.*files/'],
  ['a missing file', /files/, () => undefined, 'backup_damaged.*files/'],
  [
    'a newer format',
    /backup.json/,
    (text) => text.replace('"format": 1', '"format": 2'),
    'newer_backup',
  ],
  ['no manifest', /backup.json/, () => undefined, 'not_a_backup'],
])('a backup with %s is refused with its cause', async (_, pattern, change, cause) => {
  await expect(
    checkBackup(await altered(await backupOf(await smallArchive()), pattern, change)),
  ).rejects.toThrow(new RegExp(cause));
});

test('a name pattern makes folders of its own slashes only, and gives no path twice', () => {
  const pathOf = pathMaker('{vendor}/{date} {amount}.pdf');
  const parts = { vendor: 'A/B', date: '2025-03-01', amount: '9.99' };
  expect([
    pathOf(parts, 'x.pdf'),
    pathOf({ ...parts, vendor: 'a/b' }, 'y.pdf'),
    pathOf(parts, 'scan.png'),
    pathOf({ vendor: '..' }, 'index.csv'),
  ]).toEqual([
    'A_B/2025-03-01 9.99.pdf',
    'a_b/2025-03-01 9.99 (2).pdf',
    'A_B/2025-03-01 9.99.png',
    'index (2).csv',
  ]);
  expect(pathMaker('../{year}/{amount}')({ year: '2025', amount: '1.50' }, 'a.pdf')).toBe(
    '2025/1.50.pdf',
  );
  expect(() => pathMaker('{vender}')).toThrow('bad_pattern');
});
