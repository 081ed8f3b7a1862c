import { setMaxListeners } from 'node:events';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { requestWindow } from '../../content-scripts/request-window.ts';
import { problem } from '../../src/core/model/notices.ts';
import { abortable } from '../../src/extension/platform/timeouts.ts';
import {
  pageRequestLimits,
  RequestScheduler,
  retryDelay,
} from '../../src/extension/runner/requests/request-scheduler.ts';

const SHOP = 'https://shop.test';
const CDN = 'https://cdn.test';
const OK = { kind: 'ok', value: 'content' };
const LATENCY = 10;

const status = (code, retryAfter = null) => ({ kind: 'status', status: code, retryAfter });
const redirect = (url, code = 302) => ({ kind: 'redirect', target: { url, status: code } });
const inOrder =
  (...results) =>
  () =>
    results.length > 1 ? results.shift() : results[0];
const times = (count, make) => Promise.all(Array.from({ length: count }, (_, n) => make(n)));

/** Time passes only in `settle`, which jumps to the next timer whenever all else has come to rest. */
function virtualClock() {
  let now = 0;
  const timers = [];
  return {
    now: () => now,
    sleep(milliseconds, signal) {
      const due = new Promise((wake) => timers.push({ at: now + milliseconds, wake }));
      return signal ? abortable(due, signal) : due;
    },
    async settle(work) {
      let isSettled = false;
      const outcome = work
        .catch((error) => error.notice?.code ?? Promise.reject(error))
        .finally(() => {
          isSettled = true;
        });
      for (await new Promise(setImmediate); !isSettled; await new Promise(setImmediate)) {
        const timer = timers.sort((a, b) => a.at - b.at).shift();
        if (!timer) throw new Error('Nothing is left to wait for');
        now = timer.at;
        timer.wake();
      }
      return outcome;
    },
  };
}

/** A network that gives `answer(hop)` after a fixed latency, and any number of runs on it. */
function network(answer) {
  const clock = virtualClock();
  const hosts = new Map();
  const net = { clock, sent: [], open: 0, mostAtOnce: 0, startRun };

  async function exchange(hop) {
    net.sent.push({ ...hop, at: clock.now() });
    net.mostAtOnce = Math.max(net.mostAtOnce, ++net.open);
    await clock.sleep(LATENCY);
    net.open--;
    return answer(hop);
  }

  function startRun({ concurrency, isAllInPage = false, isPageBlocked = false } = {}) {
    const stopper = new AbortController();
    setMaxListeners(0, stopper.signal);
    const steps = [];
    const environment = {
      manifest: { hosts: ['$site', 'cdn.test'], concurrency },
      home: `${SHOP}/`,
      signal: stopper.signal,
      reporter: { step: ({ params }) => steps.push(params.seconds) },
    };
    const transport = {
      isAllInPage: () => isAllInPage,
      sendFromPage: async (_, hop) =>
        !isPageBlocked && hop.url.startsWith(SHOP) ? exchange(hop) : undefined,
      sendFromBackground: (_, hop) => exchange(hop),
    };
    const scheduler = new RequestScheduler(environment, transport, hosts, clock);
    const send = (request) => scheduler.send({ url: `${SHOP}/a`, as: 'file', ...request });
    return {
      scheduler,
      steps,
      send,
      download: () => scheduler.schedule('shop.test', () => exchange({})),
      result: (request) => clock.settle(send(request)),
      cancel: () => stopper.abort(problem('cancelled', {})),
    };
  }
  return net;
}

/** The waits between each response and the next request. */
const waitsIn = ({ sent }) => sent.slice(1).map(({ at }, n) => at - sent[n].at - LATENCY);

describe('pace', () => {
  test.each([
    ['4 requests at once', {}, 4],
    ['as many as its manifest says', { concurrency: 2 }, 2],
    ['twice as many to a page that counts them itself', { isAllInPage: true }, 8],
    ['4 where the page’s policy blocks them', { isAllInPage: true, isPageBlocked: true }, 4],
  ])('a run sends %s', async (_, options, most) => {
    const net = network(() => OK);
    await net.clock.settle(times(20, net.startRun(options).send));
    expect([net.sent.length, net.mostAtOnce]).toEqual([20, most]);
  });

  test('two runs share a host’s 4 slots', async () => {
    const net = network(() => OK);
    const runs = [net.startRun(), net.startRun()];
    await net.clock.settle(times(20, (n) => runs[n % 2].send({ url: `${CDN}/${n}` })));
    expect(net.mostAtOnce).toBe(4);
  });

  test.each([
    [false, 3],
    [true, 1],
  ])('a konnector with its own downloads (%s) gets %i at once', async (hasOwn, most) => {
    const net = network(() => OK);
    const run = net.startRun();
    run.scheduler.paceForKonnector(hasOwn);
    await net.clock.settle(times(10, run.download));
    expect(net.mostAtOnce).toBe(most);
  });

  test('the page’s window sends 4, and holds back the rest after a 429', async () => {
    const inWindow = requestWindow(pageRequestLimits({}));
    const results = await times(6, () => inWindow(async () => status(429)));
    expect(results.map(({ kind }) => kind).join()).toBe(
      'status,status,status,status,not-sent,not-sent',
    );
  });
});

describe('retries', () => {
  test.each([
    ['a 500', status(500), [500, 1000]],
    ['a 503 without Retry-After', status(503), [500, 1000]],
    ['a network failure', { kind: 'unreachable' }, [500, 1000]],
    ['a 404', status(404), []],
    ['a sign-in form', { kind: 'challenge' }, []],
  ])('%s is the result after its waits', async (_, result, waits) => {
    const net = network(() => result);
    expect(await net.startRun().result()).toEqual(result);
    expect(waitsIn(net)).toEqual(waits);
  });

  test('a POST that fails is not repeated', async () => {
    const net = network(() => status(500));
    await net.startRun().result({ method: 'POST' });
    expect(net.sent).toHaveLength(1);
  });

  test('a 429 is tried 5 times, and a later run waits out the last pause and goes on', async () => {
    const net = network(() => (net.sent.length > 5 ? OK : status(429)));
    const run = net.startRun();
    expect(await run.result()).toBe('rate_limited');
    expect(run.steps).toEqual([1, 1, 2, 4]);
    expect(await net.startRun().result()).toEqual(OK);
    expect(waitsIn(net)).toEqual([500, 1000, 2000, 4000, 8000]);
  });

  test.each([
    [429, '2', 2000],
    [503, '120', 120_000],
    [429, new Date(60_000).toUTCString(), 60_000 - LATENCY],
  ])('a %i with Retry-After: %s is waited out', async (code, header, wait) => {
    const net = network(inOrder(status(code, header), OK));
    expect(await net.startRun().result()).toEqual(OK);
    expect(waitsIn(net)).toEqual([wait]);
  });

  test('a longer pause than 2 minutes ends this run and the next at once', async () => {
    const net = network(() => status(429, '121'));
    expect(await net.startRun().result()).toBe('rate_limited');
    expect(await net.startRun().result()).toBe('rate_limited');
    expect([net.sent.length, net.clock.now()]).toEqual([1, LATENCY]);
  });

  test.each([false, true])(
    'a pause holds back what is queued (window: %s)',
    async (isAllInPage) => {
      const net = network(inOrder(status(429, '7'), OK));
      const run = net.startRun({ concurrency: 1, isAllInPage });
      await net.clock.settle(times(5, run.send));
      expect(net.sent.filter(({ at }) => at > 0 && at < 7000 + LATENCY)).toEqual([]);
      expect(net.sent).toHaveLength(6);
    },
  );

  test('a hop that the page held back costs no try, and its form is not posted again', async () => {
    const held = Array(6).fill({ kind: 'not-sent' });
    const net = network(inOrder(redirect(`${SHOP}/b`), ...held, OK));
    expect(await net.startRun().result({ method: 'POST' })).toEqual(OK);
    expect(net.sent.filter(({ method }) => method === 'POST')).toHaveLength(1);
  });

  test('Retry-After is read as seconds or as a date', () => {
    const now = Date.parse('2025-01-01T00:00:00Z');
    const headers = [
      '7',
      'Wed, 01 Jan 2025 00:01:00 GMT',
      'Tue, 31 Dec 2024 00:00:00 GMT',
      'soon',
      null,
    ];
    expect(headers.map((header) => retryDelay(header, now))).toEqual([
      7000,
      60_000,
      0,
      undefined,
      undefined,
    ]);
  });
});

test.each([
  ['queued', OK, LATENCY / 2],
  ['waiting to be tried again', status(500), 100],
  ['paused', status(429, '60'), 100],
])('cancelling rejects what is %s at once, and sends nothing more', async (_, result, when) => {
  const net = network(() => result);
  const run = net.startRun();
  const outcomes = times(9, () => run.send().catch(({ notice }) => notice.code));
  void net.clock.sleep(when).then(run.cancel);
  expect(await net.clock.settle(outcomes)).toEqual(Array(9).fill('cancelled'));
  expect(net.clock.now()).toBe(when);
  await net.clock.settle(net.clock.sleep(600_000));
  expect(net.sent.filter(({ at }) => at >= when)).toEqual([]);
});

describe('redirects', () => {
  test('no chain reaches an address that is not allowed', () => {
    const allowed = [`${SHOP}/b`, `${CDN}/b`];
    const refused = [
      'https://elsewhere.test/',
      'http://cdn.test/',
      'https://cdn.test:8443/',
      'https://user@cdn.test/',
      'https://cdn.test.elsewhere.test/',
      'data:text/plain,a',
    ];
    const chains = fc.array(fc.constantFrom(...allowed, ...allowed, ...allowed, ...refused));
    return fc.assert(
      fc.asyncProperty(chains, fc.boolean(), async (chain, isAllInPage) => {
        const net = network(inOrder(...chain.map((url) => redirect(url)), OK));
        const result = await net.startRun({ isAllInPage }).result({ mayFollow: () => true });
        const end = chain.findIndex((url) => refused.includes(url));
        expect(result).toEqual(end < 0 ? OK : { kind: 'left-site', to: chain[end] });
        expect(net.sent.slice(1).map(({ url }) => url)).toEqual(
          end < 0 ? chain : chain.slice(0, end),
        );
      }),
    );
  });

  test('a first address that is not allowed is not asked for', async () => {
    const net = network(() => OK);
    expect(await net.startRun().result({ url: 'https://elsewhere.test/' })).toBe('host_refused');
    expect(net.sent).toEqual([]);
  });

  test('a connector’s own check can refuse an allowed address', async () => {
    const net = network(() => redirect(`${SHOP}/pay`));
    expect(await net.startRun().result({ mayFollow: () => false })).toBe('unsafe_link');
    expect(net.sent).toHaveLength(1);
  });

  test.each([
    ['a loop', redirect(`${SHOP}/a`), 20],
    ['a target that the browser did not tell', { kind: 'redirect' }, 1],
  ])('%s is given up', async (_, result, requests) => {
    const net = network(() => result);
    expect(await net.startRun().result()).toEqual({ kind: 'left-site' });
    expect(net.sent).toHaveLength(requests);
  });

  const [token, type] = [{ Authorization: 'Bearer a' }, { 'Content-Type': 'text/plain' }];
  const post = { method: 'POST', headers: { ...token, ...type }, body: 'id=7' };

  test.each([
    [302, SHOP, { headers: token }],
    [303, CDN, {}],
    [307, SHOP, post],
    [308, CDN, { ...post, headers: type }],
  ])('a %i to %s takes along only what it should', async (code, origin, carried) => {
    const net = network(inOrder(redirect(`${origin}/b`, code), OK));
    await net.startRun().result(post);
    expect(net.sent[1]).toEqual({ ...carried, url: `${origin}/b`, at: LATENCY });
  });
});
