import { parseHTML } from 'linkedom';
import { describe, expect, test, vi } from 'vitest';
import { assertValidBody } from '../../src/core/model/data-maps.ts';
import { problem } from '../../src/core/model/notices.ts';
import { shouldFullSync } from '../../src/kit/full-sync.ts';
import { pagesOf } from '../../src/kit/lists.ts';
import { allowsUrl } from '../../src/kit/manifest.ts';
import { savedPage } from '../../src/kit/testing.ts';
import { waitUntil } from '../../src/kit/wait-until.ts';
import { openChannel } from '../../src/messaging/channel.ts';

describe('shouldFullSync', () => {
  const now = Date.parse('2025-06-30T12:00:00Z');
  const daysAgo = (days) => new Date(now - days * 86_400_000).toISOString();
  const recent = { last_execution: daysAgo(3), last_full_sync: daysAgo(29), status: 'done' };

  test.each([
    ['a recent whole run', recent, {}, false, 3],
    ['a first run', { status: 'done' }, {}, true, 0],
    ['the flag', recent, { 'clisk.force-full-sync': true }, true, 3],
    ['a run that fell short', { ...recent, status: 'errored' }, {}, true, 3],
    ['30 days without a full one', { ...recent, last_full_sync: daysAgo(30) }, {}, true, 3],
    ['a clock set back', { ...recent, last_execution: daysAgo(-2) }, {}, true, 0],
  ])('after %s', (_, state, flags, forceFullSync, distanceInDays) => {
    expect(shouldFullSync({ flags, trigger: { current_state: state } }, now)).toEqual({
      forceFullSync,
      distanceInDays,
    });
  });
});

describe('paging', () => {
  async function walk(pages) {
    const [rows, problems] = [[], []];
    const launcher = { report: ({ code }) => problems.push(code), log() {}, progress() {} };
    const read = async (url) =>
      pages[url] ?? Promise.reject(problem('http_status', { status: 500 }));
    for await (const page of pagesOf(launcher, {
      name: 'List',
      first: '0',
      read,
      key: (row) => row,
    }))
      rows.push(...page);
    return [rows.join(''), problems];
  }

  test.each([
    [
      'a row that slid onto the next page counts once',
      [{ items: ['a', 'b'], next: '1', total: 3 }, { items: ['b', 'c'] }],
      'abc',
      [],
    ],
    [
      'a page that fails keeps the earlier ones',
      [{ items: ['a'], next: '1' }],
      'a',
      ['page_missing'],
    ],
    [
      'a promised page that claims to be empty is missing',
      [
        { items: ['a'], next: '1' },
        { items: [], empty: true },
      ],
      'a',
      ['page_missing'],
    ],
    ['a loop of next links ends', [{ items: ['a'], next: '0' }], 'a', ['page_missing']],
    [
      'a site that ignores the page number is caught',
      [
        { items: ['a'], next: '1', total: 2 },
        { items: ['a'], next: '2' },
      ],
      'a',
      ['shortfall'],
    ],
  ])('%s', async (_, pages, rows, problems) => {
    expect(await walk(pages)).toEqual([rows, problems]);
  });

  test('an empty first page fails unless the site says that it is empty', async () => {
    await expect(walk([{ items: [] }])).rejects.toThrow('unreadable');
    expect(await walk([{ items: [], empty: true }])).toEqual(['', []]);
  });
});

test('a script inside an element is no part of its text, nor of a bad row’s name', () => {
  const page = savedPage(
    `<ul><li>Tea <b>4<style>b {}</style></b><script>token = "SECRET"</script></li>
    <li><script>token = "SECRET"</script></li></ul>`,
    'https://shop.test/',
  );
  expect([page.text('li'), page.text('script')]).toEqual(['Tea 4', 'token = "SECRET"']);
  const { skipped } = page.rows('li', (row) => page.need('time', row));
  expect(skipped.map(({ params }) => params.item)).toEqual(['Tea 4', '#2']);
});

test('a wait wakes on a change to the page, with no timer of its own', async () => {
  const { document, MutationObserver } = parseHTML('<html><body></body></html>');
  vi.stubGlobal('MutationObserver', MutationObserver);
  const neverWakes = vi.fn(() => new Promise(() => {}));
  const waiting = waitUntil(document, () => document.querySelector('p')?.tagName, neverWakes, {});
  await expect.poll(() => neverWakes).toHaveBeenCalled();
  document.body.append(document.createElement('p'));
  expect(await waiting).toBe('P');
});

test.each([
  ['https://shop.test/a', true],
  ['https://shop.test:8443/', false],
  ['http://shop.test/', false],
  ['https://cdn.test/', true],
  ['https://a.b.cdn.test/', true],
  ['https://notcdn.test/', false],
  ['https://cdn.test.evil.test/', false],
  ['https://user@shop.test/', false],
  ['blob:https://shop.test/1', false],
])('a manifest allows %s: %s', (url, allowed) => {
  expect(allowsUrl({ hosts: ['$site', '*.cdn.test'] }, 'https://shop.test/', url)).toBe(allowed);
});

test.each([
  [{ url: 7 }, /url/],
  [{ url: 'x', when: new Date() }, /Date is not JSON/],
  [{ url: 'x', deep: JSON.parse(`${'['.repeat(40)}${']'.repeat(40)}`) }, /32 levels/],
  [{ url: 'x', big: 'x'.repeat(4_000_000) }, /longer than/],
])('a bad record is refused with its cause (%#)', (body, cause) => {
  expect(() => assertValidBody('link', body)).toThrow(cause);
});

describe('a channel', () => {
  function portPair() {
    const ends = [0, 1].map(() => ({ messages: [], closings: [] }));
    return ends.map((end, index) => ({
      postMessage: (message) =>
        ends[1 - index].messages.map((hear) => hear(structuredClone(message))),
      disconnect: () => ends[1 - index].closings.map((hear) => hear()),
      onMessage: { addListener: (hear) => end.messages.push(hear) },
      onDisconnect: { addListener: (hear) => end.closings.push(hear) },
    }));
  }

  test('carries results and problems, and rejects what is pending when it closes', async () => {
    const [near, far] = portPair();
    const server = openChannel(far, {
      add: (a, b) => a + b,
      fail: () => Promise.reject(problem('disk_full', {})),
      hang: () => new Promise(() => {}),
    });
    const { remote } = openChannel(near);
    expect(await remote.add(1, 2)).toBe(3);
    await expect(remote.fail()).rejects.toMatchObject({ notice: { code: 'disk_full' } });
    await expect(remote.constructor()).rejects.toThrow('no method');
    const pending = remote.hang();
    server.close();
    await expect(pending).rejects.toThrow('closed');
  });

  test('does not let the other side set properties', () => {
    const [near, far] = portPair();
    openChannel(far, {});
    near.postMessage({
      id: '1',
      type: 'SET',
      path: ['__proto__', 'planted'],
      value: { type: 'RAW', value: 1 },
    });
    expect((() => {}).planted).toBeUndefined();
  });
});
