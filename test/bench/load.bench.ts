import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { upload } from '../support/cozy.ts';
import { filesUnder } from '../support/packages.ts';
import { billOf } from './bills.js';
import { RANGES } from './fresh-browser.ts';
import { dateTerms, ENGINES, fill, startLocker } from './lockers.ts';
import { report } from './report.ts';

const [CLIENTS, SECONDS, HELD] = [50, 60, 10_000];

/** Each client asks again as soon as it is answered. */
async function crowd(seconds, ask) {
  const [times, errors] = [[], []];
  const end = performance.now() + seconds * 1000;
  let serial = 0;
  async function client() {
    for (let start = performance.now(); start < end; start = performance.now()) {
      await ask(serial++).catch((error) => errors.push(`${error.cause ?? error}`));
      times.push(performance.now() - start);
    }
  }
  await Promise.all(Array.from({ length: CLIENTS }, client));
  times.sort((a, b) => a - b);
  const at = (share) => times[Math.floor(times.length * share)].toFixed(0);
  const pace = `${(times.length / seconds).toFixed(0)} a second, median ${at(0.5)} ms, 99% within ${at(0.99)} ms`;
  return { errors, detail: `${times.length} calls, ${pace} ${errors[0] ?? ''}` };
}

test.each(ENGINES)('50 clients of a locker on %s', async (engine) => {
  const locker = await startLocker(engine);
  const { app, garner } = locker;
  await fill(locker, HELD);
  const { head } = await app.read('/sync/changes?after=0');
  const idle = await crowd(10, () => app.read(`/sync/changes?after=${head.seq}`));
  console.log(`       browsers asking for changes, with none, on ${engine}: ${idle.detail}`);
  await app.read('/data/io.cozy.bills/_normal_docs?limit=1');

  let saved = 0;
  const query = (serial) => app.read(`/getBills?${dateTerms(RANGES[serial % RANGES.length])}`);
  const poll = () => app.read(`/sync/changes?after=${head.seq - 2}`);
  const calls = [
    query,
    query,
    query,
    poll,
    () => app.read('/getBills?sort=[-date]&limit=50'),
    () => app.read('/data/io.cozy.bills/_normal_docs?limit=50'),
    () => app.read('/settings/disk-usage'),
    async (serial) => {
      await app.emit('bill/shop', { ...billOf(HELD + serial), id: serial });
      saved++;
    },
    async (serial) => {
      const { id } = await upload(app, `${serial}.txt`, `${serial} `.repeat(10_000));
      expect((await app.get(`/files/download/${id}`)).text).toBe(`${serial} `.repeat(10_000));
    },
  ];
  const { errors, detail } = await crowd(SECONDS, (serial) => calls[serial % calls.length](serial));
  report(
    `errors under ${CLIENTS} clients for ${SECONDS} s on ${engine}`,
    errors.length + idle.errors.length,
    { atMost: 0, unit: '' },
    detail,
  );
  expect(await app.read('/getBills?terms=[COUNT()]')).toEqual({ count: HELD + saved });
  expect(await garner.output('verify')).toContain('are whole');
});

test('the room that a bill takes in a locker', async () => {
  const locker = await startLocker();
  await fill(locker, HELD);
  await locker.app.read('/data/io.cozy.bills/_normal_docs?limit=1');
  await locker.stop();
  const { data } = locker.garner;
  const bytes = filesUnder(data).reduce(
    (sum, path) => sum + readFileSync(join(data, path)).length,
    0,
  );
  expect(bytes).toBeGreaterThan(HELD * JSON.stringify(billOf(0)).length);
  console.log(
    `       a bill takes ${(bytes / HELD / 1000).toFixed(1)} kB on SQLite, with its log, state and Cozy document`,
  );
});
