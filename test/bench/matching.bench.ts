import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { billReference } from '../../src/core/collections/payment-links.ts';
import { booksOf, linksOf, matcherOf, recordOf } from '../support/matching.ts';
import { push, startLocker } from './lockers.ts';
import { median, ratios, report, seconds } from './report.ts';

/** `GARNER_BENCH_SIZE` makes a trial run smaller. */
const LARGE = Number(process.env.GARNER_BENCH_SIZE ?? 100_000);
const SMALL = LARGE / 10;
const named = (count) => count.toLocaleString('en');

/** In milliseconds of this process's CPU, the collector's included, so that other work does not count. */
function timed(work) {
  const start = process.cpuUsage();
  const result = work();
  const { user, system } = process.cpuUsage(start);
  return [(user + system) / 1000, result];
}

/** Matches all but the last bill, and then that one. */
function match(count) {
  const records = [...booksOf(count)].flatMap(({ bill, payment }, at) => [
    recordOf('transaction', `p${at}`, payment),
    recordOf('bill', `b${at}`, bill),
  ]);
  const last = records.pop();
  const [whole, [matcher, links]] = timed(() => {
    const made = matcherOf(records);
    return [made, linksOf(made)];
  });
  expect(Object.entries(links).filter(([id, bill]) => bill === id.replace('p', 'b'))).toHaveLength(
    count - 1,
  );
  for (const { id, body } of records)
    if (links[id])
      matcher.put(recordOf('transaction', id, { ...body, bills: [billReference(links[id])] }));
  linksOf(matcher);
  const [one, moved] = timed(() => {
    matcher.put(last);
    return linksOf(matcher);
  });
  expect(Object.values(moved)).toEqual([last.id]);
  return { whole, one };
}

test('matching payments', () => {
  match(SMALL);
  const rounds = [1, 2, 3].map(() => [match(SMALL), match(LARGE)]);
  const [small, large] = [0, 1].map((side) => rounds.map((round) => round[side].whole));
  report(
    `matching ${named(LARGE)} payments, as a multiple of ${named(SMALL)}`,
    ratios(large, small),
    { atMost: 12 },
    `${seconds(large)} against ${seconds(small)}`,
  );
  const one = rounds.map(([, { one }]) => one);
  report(
    'one new bill, as a share of matching them all',
    100 * ratios(one, large),
    { atMost: 5, unit: '%' },
    `${median(one).toFixed(0)} ms`,
  );
});

test('one new bill on a locker', async () => {
  const locker = await startLocker();
  const books = [...booksOf(LARGE)];
  const paid = books.slice(-SMALL);
  const late = books.splice(-3);
  await push(
    locker,
    'bill',
    books.map(({ bill }) => bill),
  );
  await push(
    locker,
    'transaction',
    paid.map(({ payment }) => payment),
  );

  const cpu = () =>
    10 *
    readFileSync(`/proc/${locker.pid}/stat`, 'utf8')
      .split(' ')
      .slice(13, 15)
      .reduce((sum, ticks) => sum + Number(ticks), 0);

  /** Asks until a payment has its bill. Gives the locker's CPU meanwhile, and its slowest answer. */
  async function untilLinked({ payment }) {
    const [before, waits] = [cpu(), []];
    for (let isLinked = false; !isLinked; await sleep(100)) {
      const start = performance.now();
      const found = await locker.app.read(`/getTransactions?terms=[date:${payment.date}]`);
      waits.push(performance.now() - start);
      isLinked = found.some(({ label, bills }) => label === payment.label && bills);
    }
    return { cpu: cpu() - before, wait: Math.max(...waits) };
  }

  const first = await untilLinked(paid.at(-4));
  // The rest of the first pass, and the one that reads its links back.
  for (let before = 0; cpu() - before > 150; await sleep(3000)) before = cpu();
  const passes = [];
  for (const [at, book] of late.entries()) {
    await push(locker, 'bill', [book.bill], LARGE + at);
    passes.push(await untilLinked(book));
  }
  const peak = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${locker.pid}/status`, 'utf8'))[1] / 1000;
  report(
    `a locker’s CPU for one new bill among ${named(LARGE)}, with ${named(SMALL)} payments`,
    median(passes.map(({ cpu }) => cpu)) / 1000,
    { atMost: 0.8, unit: ' s' },
    `slowest call ${Math.max(...passes.map(({ wait }) => wait)).toFixed(0)} ms, and ${first.wait.toFixed(0)} ms in the first pass; peak memory ${peak.toFixed(0)} MB`,
  );
});
