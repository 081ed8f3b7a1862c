import { spawn } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { PRIMARY_TYPES } from '../../src/core/model/service-types.ts';
import { scratchFolder } from '../support/folders.ts';
import { connect } from '../support/proxied-locker.ts';
import { billOf } from './bills.js';
import { inFreshBrowser, RANGES, ROUNDS, SCRIPTS } from './fresh-browser.ts';
import { ask, dateTerms, ENGINES, fill, startLocker } from './lockers.ts';
import { median, ratios, report, seconds } from './report.ts';

// Both sides push from the service worker, and the driver is not to copy every body that they send.
process.env.PLAYWRIGHT_DISABLE_SERVICE_WORKER_NETWORK = '1';

async function startPouch(mode) {
  const child = spawn(process.execPath, [join(import.meta.dirname, 'pouch-server.js'), mode], {
    cwd: scratchFolder(),
  });
  onTestFinished(() => child.kill());
  const url = `http://127.0.0.1:${Number((await once(child.stdout, 'data'))[0])}/bills`;
  const post = (path, body) =>
    ask(
      url + path,
      { method: 'POST', headers: { 'content-type': 'application/json' } },
      JSON.stringify(body),
    );
  return {
    url,
    post,
    name: mode === 'lean' ? 'express-pouchdb at its leanest' : 'express-pouchdb',
  };
}

/** Milliseconds a question, and how many records came in all. */
async function timePass(questions, answerTo) {
  const start = performance.now();
  let found = 0;
  for (const question of questions) found += (await answerTo(question)).length;
  return { took: (performance.now() - start) / questions.length, found };
}

/** Passes over both sides in turn. The first half only warm them up. */
async function compare(one, other) {
  const times = [[], []];
  for (let pass = 0; pass < 31; pass++) {
    const passes = [await one(), await other()];
    expect(passes[0].found).toBeGreaterThanOrEqual(RANGES.length);
    expect(Math.abs(passes[0].found / passes[1].found - 1)).toBeLessThan(0.1);
    if (pass >= 16) for (const side of [0, 1]) times[side].push(passes[side].took);
  }
  return [ratios(...times), times.map((side) => `${median(side).toFixed(2)} ms`).join(' against ')];
}

test('pushing 10,000 bills to a locker', async () => {
  const [ours, theirs] = [[], [[], []]];
  // The servers stay up, as servers do, and are emptied after each round.
  const [locker, ...pouches] = [
    await startLocker(),
    await startPouch('default'),
    await startPouch('lean'),
  ];
  for (let round = 0; round <= ROUNDS; round++) {
    ours.push(
      await inFreshBrowser(async (page, garner) => {
        await page.evaluate('bench.garner(10000)');
        // Paired with every type kept back, so that the push starts when the clock does.
        await connect(garner, locker.garner, locker.url, PRIMARY_TYPES);
        await page.evaluate('bench.settle()');
        return page.evaluate(async (types) => {
          const start = performance.now();
          await Promise.all([
            garner.call('setDestinationTypes', ['locker', types]),
            garner.call('syncDestinations', ['due']),
          ]);
          return performance.now() - start;
        }, PRIMARY_TYPES);
      }),
    );
    const app = locker.as(await locker.garner.token());
    expect(await app.read('/getBills?terms=[COUNT()]')).toEqual({ count: 10_000 });
    await locker.garner.output('instance', 'remove', 'localhost', '--yes');

    for (const [index, { url }] of pouches.entries()) {
      const push = async (_, { browser, context }) => {
        await browser.grant(['http://127.0.0.1/*']);
        const [worker] = context.serviceWorkers();
        for (const script of SCRIPTS) await worker.evaluate(`${script}\n;0`);
        return worker.evaluate((target) => bench.pouchPush(10_000, target), url);
      };
      theirs[index].push(await inFreshBrowser(push));
      await ask(url, { method: 'DELETE' });
    }
  }
  // The first round only warms them up.
  for (const times of [ours, ...theirs]) times.shift();
  for (const [index, times] of theirs.entries()) {
    report(
      `pushing 10,000 bills, faster than PouchDB to ${pouches[index].name} by`,
      ratios(times, ours),
      { atLeast: 5 },
      `${seconds(ours)} against ${seconds(times)}; rounds: ${times.map((time, round) => (time / ours[round]).toFixed(1)).join(', ')}`,
    );
  }
});

test.each(['default', 'lean'])(
  'an indexed query of a locker, and of a %s express-pouchdb',
  async (mode) => {
    const [locker, pouch] = [await startLocker(), await startPouch(mode)];
    await fill(locker, 10_000);
    await ask(pouch.url, { method: 'PUT' });
    for (let start = 0; start < 10_000; start += 1000)
      await pouch.post('/_bulk_docs', {
        docs: Array.from({ length: 1000 }, (_, index) => billOf(start + index)),
      });
    await pouch.post('/_index', { index: { fields: ['date'] } });
    async function find([$gte, $lte]) {
      const { docs, warning } = await pouch.post('/_find', {
        selector: { date: { $gte, $lte } },
        limit: 100,
      });
      if (warning) throw new Error(warning);
      return docs;
    }
    const [ratio, detail] = await compare(
      () => timePass(RANGES, find),
      () => timePass(RANGES.map(dateTerms), locker.ask),
    );
    report(
      `an indexed query over HTTP, faster than _find on ${pouch.name} by`,
      ratio,
      { atLeast: 10 },
      detail,
    );
  },
);

test.each(ENGINES)('a locker of 1,000,000 bills on %s', async (engine) => {
  const [large, small] = [await startLocker(engine), await startLocker(engine)];
  const start = performance.now();
  await fill(large, 1_000_000);
  console.log(`       storing them took ${seconds([performance.now() - start])}`);
  await fill(small, 10_000);
  // PostgreSQL gathers its statistics within a minute.
  await sleep(engine === 'SQLite' ? 2000 : 75_000);
  for (const [what, queries] of Object.entries({
    'a range of dates': RANGES.map(dateTerms),
    'one reference': RANGES.map(
      (_, number) => `terms=[vendorRef:${billOf(number * 200).vendorRef}]`,
    ),
    'a vendor’s first 50': RANGES.map(
      (_, number) => `terms=[vendor:'${billOf(number).vendor}']&limit=50`,
    ),
    'the newest 50': RANGES.map(() => 'sort=[-date]&limit=50'),
  })) {
    const [ratio, detail] = await compare(
      () => timePass(queries, large.ask),
      () => timePass(queries, small.ask),
    );
    report(
      `${what} on ${engine} at 1,000,000 bills, as a multiple of 10,000`,
      ratio,
      { atMost: 2 },
      detail,
    );
  }
});

test.each(ENGINES)('a 1 GB file through a locker on %s', async (engine) => {
  const { url, headers, pid, app } = await startLocker(engine);
  const megabyte = randomBytes(2 ** 20);
  const chunks = Array(1024).fill(megabyte);
  const sha256 = chunks
    .reduce((hash, chunk) => hash.update(chunk), createHash('sha256'))
    .digest('hex');
  const upload = request(`${url}/blobs/${sha256}`, { method: 'PUT', headers });
  const [[stored]] = await Promise.all([once(upload, 'response'), pipeline(chunks, upload)]);
  expect(stored.resume().statusCode).toBe(201);
  await app.emit('file/shop', { id: 1, name: 'big', mime: '', size: 2 ** 30, sha256 });

  const [download] = await once(request(`${url}/blobs/${sha256}`, { headers }).end(), 'response');
  const hash = createHash('sha256');
  for await (const chunk of download) hash.update(chunk);
  expect(hash.digest('hex')).toBe(sha256);
  const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] * 1024;
  report(
    `the locker’s peak memory on ${engine}`,
    peak / 1e6,
    { atMost: 200, unit: ' MB' },
    '1.07 GB up, then down',
  );
});
