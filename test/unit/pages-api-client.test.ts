import { describe, expect, test } from 'vitest';
import { LOCALES } from '../../src/core/model/locales.ts';
import { noticeOf, problem } from '../../src/core/model/notices.ts';
import { pagesApiClient } from '../../src/extension/api/pages-api-client.ts';
import { openChannel } from '../../src/messaging/channel.ts';

/** Both ends of a port. As in a browser, messages and the news of its closing take a moment. */
function portPair() {
  let state = 'open';
  const end = () => ({ messages: [], disconnects: [] });
  const [page, worker] = [end(), end()];
  const portOf = (own, other) => ({
    postMessage(message) {
      if (state === 'refusing') throw new Error('Attempting to use a disconnected port object');
      setImmediate(() => {
        if (state === 'open') for (const listener of other.messages) listener(message);
      });
    },
    disconnect() {},
    onMessage: { addListener: (listener) => own.messages.push(listener) },
    onDisconnect: { addListener: (listener) => own.disconnects.push(listener) },
  });
  return {
    page: portOf(page, worker),
    worker: portOf(worker, page),
    /** Resolves when the page has heard of it. */
    async close(how = 'dropping') {
      state = how;
      await new Promise(setImmediate);
      for (const listener of page.disconnects) listener();
    },
  };
}

/** A service worker that carries out each call, and is stopped before it answers the first `stops`. */
function serviceWorker({ stops = 0, answer = () => 'done' } = {}) {
  const [calls, ports] = [[], []];
  const methods = [
    'rollBackBundle',
    'editRecords',
    'askLocker',
    'syncBundle',
    'watchRun',
    'accept',
  ];
  const service = pagesApiClient(() => {
    const pair = portPair();
    ports.push(pair);
    const carryOut = (name) => () => {
      if (calls.push(name) <= stops) void pair.close();
      return answer();
    };
    const api = Object.fromEntries(methods.map((name) => [name, carryOut(name)]));
    openChannel(pair.worker, { ...api, ping() {} });
    return pair.page;
  });
  return { service, calls, ports };
}

const failureOf = (call) => call.then(() => undefined, noticeOf);

describe('when the port closes before the answer', () => {
  test.each([
    ['rollBackBundle', ['shop']],
    ['editRecords', [['a', 'b'], { do: 'merge' }]],
    ['syncBundle', ['shop', { isNew: true }]],
    ['askLocker', [{ method: 'POST', path: '/permissions' }]],
    ['askLocker', [{ method: 'PATCH', path: '/files/1' }]],
    ['askLocker', [{ method: 'PUT', path: '/settings/passphrase' }]],
    ['askLocker', [{ method: 'DELETE', path: '/services/1/runs' }]],
  ])('%s %j is not sent again', async (name, args) => {
    const { service, calls } = serviceWorker({ stops: 1 });
    const failure = await failureOf(service[name](...args));
    expect(calls).toEqual([name]);
    expect(failure.code).toBe('outcome_unknown');
    expect(await service[name](...args)).toBe('done');
  });

  test('the person is told that it may have happened', async () => {
    const failure = await failureOf(serviceWorker({ stops: 1 }).service.rollBackBundle('shop'));
    expect(LOCALES.en.explain(failure)).toContain('may or may not have been done');
    expect(LOCALES.fr.explain(failure)).toContain('a pu aboutir ou non');
  });

  test.each([
    ['watchRun', ['run']],
    ['syncBundle', ['shop']],
    ['askLocker', [{ path: '/permissions' }]],
    ['askLocker', [{ method: 'GET', path: '/permissions' }]],
  ])('%s %j is sent again', async (name, args) => {
    const { service, calls } = serviceWorker({ stops: 2 });
    expect(await service[name](...args)).toBe('done');
    expect(calls).toEqual([name, name, name]);
  });

  test('an idempotent call gives up after three tries, and says why', async () => {
    const { service, calls } = serviceWorker({ stops: Number.POSITIVE_INFINITY });
    expect((await failureOf(service.watchRun('run'))).code).toBe('background_stopped');
    expect(calls).toHaveLength(3);
  });
});

describe('a call that is not idempotent is made once on a port that had closed', () => {
  test.each([
    ['and the page knew', (port) => port.close()],
    ['and the page had not heard yet', (port) => void port.close()],
    ['and that throws when it is written to', (port) => void port.close('refusing')],
  ])('%s', async (_, close) => {
    const { service, calls, ports } = serviceWorker();
    await service.watchRun('run');
    await close(ports[0]);
    expect(await service.rollBackBundle('shop')).toBe('done');
    expect(calls).toEqual(['watchRun', 'rollBackBundle']);
  });
});

test('a failure in the service worker is passed on, and not tried again', async () => {
  const answer = () => Promise.reject(problem('disk_full', {}));
  const { service, calls } = serviceWorker({ answer });
  expect((await failureOf(service.watchRun('run'))).code).toBe('disk_full');
  expect((await failureOf(service.rollBackBundle('shop'))).code).toBe('disk_full');
  expect(calls).toEqual(['watchRun', 'rollBackBundle']);
});

test('the person’s yes is posted at once, since the browser’s prompt may close the popup', () => {
  const posted = [];
  const port = { ...portPair().page, postMessage: (message) => posted.push(message) };
  const service = pagesApiClient(() => port);
  void service.accept(1);
  void service.allowRefusedHosts('run');
  expect(posted.map(({ argumentList }) => argumentList[0].value)).toEqual([
    'accept',
    'allowRefusedHosts',
  ]);
});
