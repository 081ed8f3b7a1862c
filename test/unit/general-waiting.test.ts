import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { QUIET, watch } from '../../src/connectors/general/waiting.ts';

beforeEach(() => vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(() => vi.useRealTimers());

/** Watches a page that `pageAt` draws for each moment, and gives the moments of the looks. */
async function looksAt(pageAt) {
  const [start, looks] = [Date.now(), []];
  const pilot = { sleep: async (time) => vi.setSystemTime(Date.now() + time) };
  async function look() {
    looks.push(Date.now() - start);
    return { digest: '', isBusy: false, ...pageAt(looks.at(-1)) };
  }
  await watch(pilot, look, ({ digest }) => digest === 'rows');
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
