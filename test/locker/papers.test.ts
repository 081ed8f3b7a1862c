import { afterAll, beforeAll, expect, test } from 'vitest';
import { backupStream } from '../../src/extension/archive/backup.ts';
import { checkBackup } from '../../src/extension/archive/restore.ts';
import { openLocker } from '../support/locker.ts';
import { memoryArchive, said } from '../support/memory-archive.ts';
import { replicaOf } from '../support/replica.ts';

const SLIP = { title: 'Pay slip March', date: '2025-03-31', issuer: 'Acme', kind: 'payslip' };

let locker;

beforeAll(async () => {
  locker = await openLocker();
});

afterAll(() => locker?.remove());

test('a paper and its file reach a locker once Papers is ticked, and a backup, until erased', async () => {
  const person = await locker.person();
  const [a, b] = [await replicaOf(person, { kept: ['paper'] }), await replicaOf(person)];
  const file = await a.saveFile('march.html', '<p>Net pay', 'file/shop', 'text/html');
  await a.save(said('march', 'paper/shop', { ...SLIP, file }));
  async function arrived() {
    for (const replica of [a, b]) expect((await replica.sync()).trouble).toBeUndefined();
    return [await b.bodies('paper'), await b.files()];
  }
  expect(await arrived()).toEqual([[], []]);

  await a.untick([]);
  const whole = [[{ ...SLIP, file }], ['<p>Net pay']];
  expect(await arrived()).toEqual(whole);
  expect((await person.read('/getPapers?terms=[COUNT()]')).count).toBe(1);

  const { data } = (await person.post('/files/_find', { selector: { type: 'file' } })).body;
  const { headers } = await person.get(`/files/download/${data[0].id}`);
  expect(new Headers(headers).get('content-security-policy')).toMatch(
    /^sandbox; default-src 'none'/,
  );

  const restored = memoryArchive();
  const backup = await checkBackup(await new Response(backupStream(a.db)).blob());
  await backup.restore(restored.db, restored.restoreTarget);
  expect([await restored.bodies('paper'), await restored.db.blobs.count()]).toEqual([whole[0], 1]);

  for (const step of ['delete', 'erase']) await a.curate(['march'], { do: step });
  expect(await arrived()).toEqual([[], []]);
});
