import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { QUIET, waitForPage } from '../../src/connectors/general/pilot/wait-for-page.ts';

beforeEach(() => vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(() => vi.useRealTimers());

/** Watches a page that `pageAt` draws for each moment, and gives the moments of the looks. */
async function looksAt(pageAt, delayOf = () => 0) {
  const [start, looks] = [Date.now(), []];
  const pilot = { sleep: async (time) => vi.setSystemTime(Date.now() + time) };
  async function look() {
    looks.push(Date.now() - start);
    await pilot.sleep(delayOf(looks.length));
    return { digest: '', isBusy: false, ...pageAt(looks.at(-1)) };
  }
  await waitForPage(pilot, look, ({ digest }) => digest === 'rows');
  return looks;
}

test('a page that stays still gets its whole time, and few looks', async () => {
  const looks = await looksAt(() => ({}));
  expect(looks.at(-1)).toBeGreaterThanOrEqual(QUIET);
  expect(looks.at(-1)).toBeLessThan(QUIET + 100);
  expect(looks.length).toBeLessThan(20);
});

test('a request that ends just before the time is up is given time to be drawn', async () => {
  for (let end = QUIET - 150; end < QUIET; end += 10) {
    const looks = await looksAt((time) => ({
      isBusy: time >= end - 90 && time < end,
      digest: time >= end + 190 ? 'rows' : '',
    }));
    expect(looks.at(-1)).toBeGreaterThanOrEqual(end + 190 + 200);
  }
});

test('rows that are drawn a second after a slow answer are not taken for the end of the list', async () => {
  const looks = await looksAt((time) => ({
    isBusy: time < 4000,
    digest: time >= 5000 ? 'rows' : '',
  }));
  expect(looks.at(-1)).toBeGreaterThanOrEqual(5000);
});

test('a look that is slow to come back does not count as time in which nothing happened', async () => {
  const looks = await looksAt(
    (time) => ({ digest: time >= 500 ? 'rows' : '' }),
    (count) => (count === 2 ? 3000 : 0),
  );
  expect(looks.at(-1)).toBeGreaterThanOrEqual(3000);
});
