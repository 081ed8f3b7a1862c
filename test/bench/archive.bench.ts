import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { inFreshBrowser, RANGES, ROUNDS } from './fresh-browser.ts';
import { median, ratios, report, seconds } from './report.ts';

test('saving and querying 10,000 bills', async () => {
  const [raw, ours, pouch] = [[], [], []];
  for (let round = 0; round < ROUNDS; round++) {
    raw.push(await inFreshBrowser((page) => page.evaluate('bench.raw(10000)')));
    ours.push(
      await inFreshBrowser(async (page) => ({
        save: await page.evaluate('bench.garner(10000)'),
        ...(await page.evaluate(
          (ranges) =>
            bench.queries(ranges, ([from, to]) => library.query(`date:${from}+. AND date:${to}-.`)),
          RANGES,
        )),
      })),
    );
    pouch.push(
      await inFreshBrowser(async (page) => ({
        save: await page.evaluate('bench.pouch(10000)'),
        ...(await page.evaluate((ranges) => {
          const db = new PouchDB('bills');
          return bench.queries(
            ranges,
            async ([$gte, $lte]) =>
              (await db.find({ selector: { date: { $gte, $lte } }, limit: 1000 })).docs,
          );
        }, RANGES)),
      })),
    );
  }
  expect(ours[0].found).toBe(pouch[0].found);
  expect(ours[0].found).toBeGreaterThan(RANGES.length * 40);

  const [saves, pouchSaves] = [ours, pouch].map((rounds) => rounds.map(({ save }) => save));
  report(
    'saving 10,000 bills, as a multiple of raw puts',
    ratios(saves, raw),
    { atMost: 3 },
    `${seconds(saves)} against ${seconds(raw)}`,
  );
  report(
    'saving 10,000 bills, faster than PouchDB with an index by',
    ratios(pouchSaves, saves),
    { atLeast: 3 },
    `${seconds(saves)} against ${seconds(pouchSaves)}`,
  );
  const [queries, pouchQueries] = [ours, pouch].map((rounds) => rounds.map(({ took }) => took));
  report(
    'an indexed query, faster than pouchdb-find by',
    ratios(pouchQueries, queries),
    { atLeast: 10 },
    `${median(queries).toFixed(1)} ms against ${median(pouchQueries).toFixed(1)} ms`,
  );
});

/** From the start of navigation until a frame shows rows of bills. */
async function firstScreen(garner) {
  const times = [];
  for (let visit = 0; visit < 9; visit++) {
    const page = await garner.context.newPage();
    await page.addInitScript(() => {
      globalThis.shown = new Promise((resolve) => {
        const look = () =>
          document
            .querySelector('.record-table tbody tr:nth-child(8) a')
            ?.textContent.includes('Vendor')
            ? resolve(performance.now())
            : requestAnimationFrame(look);
        look();
      });
    });
    await page.goto(garner.browser.pageUrl('options.html#/bill'));
    times.push(await page.evaluate('shown'));
    await page.close();
    await sleep(500);
  }
  return median(times);
}

test('100,000 bills', async () => {
  const measure = (count) =>
    inFreshBrowser(async (page, garner) => {
      const save = await page.evaluate(`bench.garner(${count})`);
      if (count === 10_000) return { save };
      // The listeners catch up, and the browser's storage compacts.
      await sleep(count / 10);
      return { save, screen: await firstScreen(garner) };
    });
  const [small, medium, large] = [[], [], []];
  for (let round = 0; round < Math.min(ROUNDS, 3); round++) {
    small.push(await measure(1000));
    medium.push(await measure(10_000));
    large.push(await measure(100_000));
  }
  const of = (rounds, name) => rounds.map((round) => round[name]);
  report(
    'saving 100,000 bills, as a multiple of 10,000',
    ratios(of(large, 'save'), of(medium, 'save')),
    { atMost: 12 },
    `${seconds(of(large, 'save'))} against ${seconds(of(medium, 'save'))}`,
  );
  report(
    'the first screen at 100,000 bills, as a multiple of 1,000',
    ratios(of(large, 'screen'), of(small, 'screen')),
    { atMost: 1.5 },
    `${seconds(of(large, 'screen'))} against ${seconds(of(small, 'screen'))}`,
  );
});

test('exporting 1 GB', () =>
  inFreshBrowser(async (own, garner) => {
    await own.evaluate('bench.billsWithFiles(512, 2)');
    const page = await garner.options('#/bill');
    const session = await garner.context.newCDPSession(page);

    /** The peak of the script heap and the buffers that it holds, sampled every 50 ms. */
    async function measure(what, button) {
      let [peak, file] = [0, undefined];
      const saving = page.waitForEvent('download', { timeout: 600_000 }).then(async (download) => {
        file = await download.path();
      });
      await button.click();
      while (!file) {
        const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
        peak = Math.max(peak, usedSize + backingStorageSize);
        await Promise.race([sleep(50), saving]);
      }
      const { size } = statSync(file);
      expect(size).toBeGreaterThan(2 ** 30);
      report(
        `heap during ${what}`,
        peak / 1e6,
        { atMost: 200, unit: ' MB' },
        `a file of ${(size / 1e9).toFixed(2)} GB`,
      );
    }

    await page.getByRole('button', { name: 'Export' }).click();
    await measure('a ZIP export', page.getByRole('button', { name: 'Download' }));
    await page.goto(garner.browser.pageUrl('options.html#/storage'));
    await page.reload();
    await measure('a backup', page.getByRole('button', { name: 'Download a backup' }));
  }));
