import { describe, expect, test, vi } from 'vitest';
import { readLine } from '../../src/core/model/log-lines.ts';
import { problem } from '../../src/core/model/notices.ts';
import { rawLinesBetween } from '../../src/extension/archive/log.ts';
import { askLocker } from '../../src/extension/sync/destinations/locker/locker-request.ts';
import { DESTINATIONS } from '../../src/extension/sync/destinations/registry.ts';
import { storeConnection } from '../../src/extension/sync/engine/connection-store.ts';
import { Receipts } from '../../src/extension/sync/engine/send-receipts.ts';
import { SyncEngine } from '../../src/extension/sync/engine/sync-engine.ts';
import { ignoreBody } from '../../src/extension/sync/http/http-client.ts';
import { link, memoryArchive, said } from '../support/memory-archive.ts';

const MINUTE = 60_000;

/** It needs no HTTP. `before` runs at the start of each pass, and may throw or wait. */
function folder(more = {}) {
  const destination = {
    got: [],
    passes: 0,
    before() {},
    types: ['link', 'contact'],
    failures: { locker_revoked: 'permanent', locker_full: 'full' },
    parseAddress: (typed) => typed,
    connect: async ({ password }) => ({ state: null, secret: { password } }),
    hasWork: async (pass) => (await pass.unsent()) !== undefined,
    async sync(pass) {
      destination.passes++;
      await destination.before(pass);
      const { after = 0, last = 0, policy } = (await pass.unsent()) ?? {};
      for await (const text of rawLinesBetween(pass.archive.db, after, last)) {
        const line = readLine(text);
        if (line.type.includes('/') && policy.allows(line))
          destination.got.push(line.body.url ?? line.body.fullname);
      }
      if (policy) await pass.save({ cursor: last });
    },
    ...more,
  };
  return destination;
}

const failWith = (code) => () => Promise.reject(problem(code, {}));

function setUp(destinations) {
  const [timers, working] = [new Set(), new Set()];
  const world = { now: 1_000_000_000, alarms: {}, requests: [], hasConsent: true };
  const environment = {
    clock: {
      now: () => world.now,
      sleep: (delay, signal) =>
        new Promise((task, reject) => {
          const timer = { task, at: world.now + delay };
          timers.add(timer);
          signal.addEventListener('abort', reject);
        }),
    },
    setAlarm: (id, time) => Object.assign(world.alarms, { [id]: time }),
    keepAlive(work) {
      const promise = work().finally(() => working.delete(promise));
      working.add(promise);
      return promise;
    },
    hasConsent: async () => world.hasConsent,
    async fetch(url, { method = 'GET' }) {
      world.requests.push(`${method} ${url}`);
      return world.reply?.() ?? Response.json({});
    },
  };
  const opened = memoryArchive({ afterCommit: () => world.engine.noteChange() });
  Object.assign(world, opened, {
    restart() {
      timers.clear();
      world.engine = new SyncEngine(opened.archive, destinations, environment);
    },
    connect: (id, address = id, types = ['link']) =>
      world.engine.connect(id, { address, password: `secret of ${id}` }, types, {}),
    troubleOf: async (id) => (await opened.db.connections.get(id)).trouble,
    /** Moves the clock, fires the timers that are then due, and waits for their passes. */
    async advance(milliseconds) {
      world.now += milliseconds;
      for (const timer of [...timers].filter(({ at }) => at <= world.now)) {
        timers.delete(timer);
        await timer.task();
      }
      await Promise.all(working);
    },
  });
  world.restart();
  return world;
}

describe('timing', () => {
  test('a run of commits goes in one pass, a second after its first', async () => {
    const a = folder();
    const { connect, save, advance } = setUp({ a });
    await connect('a');
    await save(link('one', {}));
    await advance(999);
    await save(link('two', {}));
    expect(a.passes).toBe(0);
    await advance(1);
    expect([a.passes, a.got]).toEqual([1, ['one', 'two']]);
    await advance(60 * MINUTE);
    expect(a.passes).toBe(1);
  });

  test('the pause after a failure doubles up to 15 minutes, and a success ends it', async () => {
    const a = folder({ before: failWith('locker_blocked') });
    const world = setUp({ a });
    await world.connect('a');
    await world.engine.sync('a', 'due');
    for (let failures = 1; failures <= 11; failures++) {
      const { retryAt } = await world.troubleOf('a');
      const [pause, longest] = [retryAt - world.now, Math.min(1000 * 2 ** failures, 15 * MINUTE)];
      expect(pause).toBeGreaterThanOrEqual(longest * 0.75);
      expect(pause).toBeLessThanOrEqual(longest);
      expect(world.alarms.a).toBe(retryAt);
      await world.save(link(`link ${failures}`, {}));
      await world.advance(pause - 1);
      await world.engine.syncAll('due');
      expect(a.passes).toBe(failures);
      await world.advance(1);
      expect(a.passes).toBe(failures + 1);
    }
    a.before = () => {};
    expect(await world.engine.sync('a', 'request')).toMatchObject({
      trouble: undefined,
      lastSync: new Date(world.now).toISOString(),
    });
    expect(a.got).toHaveLength(11);
  });

  test.each([
    ['600', 10 * MINUTE],
    ['86400', 60 * MINUTE],
  ])('a Retry-After of %s seconds is kept, up to an hour', async (seconds, pause) => {
    const world = setUp({ a: folder({ before: ({ send }) => send({ path: '/' }, ignoreBody) }) });
    world.reply = () => new Response('', { status: 429, headers: { 'retry-after': seconds } });
    await world.connect('a', 'https://a.test/dav');
    expect((await world.engine.sync('a', 'due')).trouble.retryAt).toBe(world.now + pause);
  });

  test('a pause outlives the service worker, but not a clock that is put back', async () => {
    const a = folder({ before: failWith('locker_blocked') });
    const world = setUp({ a });
    await world.connect('a');
    await world.engine.sync('a', 'due');
    world.restart();
    await world.engine.syncAll('due');
    expect(a.passes).toBe(1);
    await world.advance(2000);
    expect(a.passes).toBe(2);
    world.now -= 24 * 60 * MINUTE;
    await world.engine.syncAll('due');
    expect(a.passes).toBe(3);
  });

  test.each([
    ['locker_revoked', 1, 1],
    ['locker_blocked', 1, 2],
    ['locker_full', 2, 3],
  ])('after %s a change makes %i passes in all, and an hour %i', async (code, soon, later) => {
    const a = folder({ before: failWith(code) });
    const world = setUp({ a });
    await world.connect('a');
    await world.engine.sync('a', 'due');
    await world.save(link('one', {}));
    await world.advance(1000);
    expect(a.passes).toBe(soon);
    await world.advance(60 * MINUTE);
    expect(a.passes).toBe(later);
    await world.engine.sync('a', 'request');
    expect(a.passes).toBe(later + 1);
  });

  test('a pass that died with the service worker is run again at once', async () => {
    const a = folder({ before: failWith('locker_blocked') });
    const world = setUp({ a });
    await world.connect('a');
    await world.engine.sync('a', 'due');
    await world.db.connections.update('a', { isSyncing: true });
    await world.engine.sync('a', 'due');
    expect(a.passes).toBe(2);
  });
});

describe('several destinations', () => {
  test('each has its own ticks and secret, and one that hangs or fails holds up no other', async () => {
    const hang = Promise.withResolvers();
    const [a, b] = [folder({ before: () => hang.promise }), folder()];
    const c = folder({ before: failWith('locker_blocked') });
    const { connect, save, engine, db, troubleOf } = setUp({ a, b, c });
    await connect('a');
    await connect('b', 'b', ['contact', 'bill']);
    await connect('c');
    await save(link('one', {}), said('ann', 'contact/shop', { fullname: 'Ann' }));
    const all = engine.syncAll('due');
    await vi.waitFor(async () =>
      expect([b.got, await troubleOf('c')]).toMatchObject([['Ann'], {}]),
    );
    hang.resolve();
    await all;
    expect([a.got, await troubleOf('a'), await troubleOf('b')]).toEqual([
      ['one'],
      undefined,
      undefined,
    ]);
    expect((await db.connections.get('b')).types).toEqual(['contact']);
    expect(await (await engine.session('b')).loadSecret()).toEqual({ password: 'secret of b' });
    expect(JSON.stringify(await db.connections.toArray())).not.toContain('secret');
  });

  test('connecting one disconnects only those that it replaces, with their secrets and receipts', async () => {
    const { connect, db } = setUp({ a: folder(), b: folder(), c: folder({ replaces: ['a'] }) });
    for (const id of ['a', 'b']) {
      await connect(id);
      await new Receipts(db, id).update('record', 'link', {});
    }
    await connect('c');
    expect(await db.connections.toCollection().primaryKeys()).toEqual(['b', 'c']);
    expect(await db.secrets.count()).toBe(2);
    await connect('b');
    expect(await db.syncReceipts.toArray()).toMatchObject([{ destination: 'b' }]);
    await connect('b', 'elsewhere');
    expect(await db.syncReceipts.count()).toBe(0);
  });

  test('unticking stops the pass that is under way, and is no failure', async () => {
    const started = Promise.withResolvers();
    const a = folder({
      before: ({ signal }) =>
        new Promise((_, reject) => {
          signal.addEventListener('abort', reject);
          started.resolve();
        }),
    });
    const { connect, save, engine } = setUp({ a });
    await connect('a');
    await save(link('one', {}));
    engine.startAll('due');
    await started.promise;
    await engine.setTypes('a', []);
    a.before = () => {};
    expect([(await engine.sync('a', 'due')).trouble, a.got]).toEqual([undefined, []]);
    await engine.setTypes('a', ['link']);
    await engine.sync('a', 'due');
    expect(a.got).toEqual(['one']);
  });
});

describe('consent', () => {
  async function connected(id) {
    const world = setUp(DESTINATIONS);
    const state = { received: 0, seen: [], skipped: {}, receivedTypes: [], lockerTypes: ['link'] };
    const connection = { id, address: 'https://a.test', types: ['link'], cursor: 0, state };
    await storeConnection(world.db, { ...connection, unclaimedFiles: {} }, { accessToken: 't' });
    return world;
  }

  test.each(['locker', 'cozy'])('without it, a %s gets no request of any kind', async (id) => {
    const world = await connected(id);
    world.hasConsent = false;
    expect((await world.engine.sync(id, 'request')).trouble.notice.code).toBe(
      'sending_not_allowed',
    );
    await expect(world.connect(id, 'b.test')).rejects.toThrow('sending_not_allowed');
    await world.engine.disconnect(id);
    expect([world.requests, await world.db.connections.count()]).toEqual([[], 0]);
  });

  test('a service’s password reaches the locker only with it', async () => {
    const world = await connected('locker');
    const session = await world.engine.session('locker');
    const request = { method: 'POST', path: '/accounts', body: { password: 'hunter2' } };
    await askLocker(session, request);
    world.hasConsent = false;
    await expect(askLocker(session, request)).rejects.toThrow('sending_not_allowed');
    expect(world.requests).toEqual(['POST https://a.test/accounts']);
  });

  test('a destination reaches no host but its own', async () => {
    const world = setUp({ a: folder(), b: folder() });
    await world.connect('a', 'https://a.test');
    await world.connect('b', 'Documents');
    const send = async (id, path) => (await world.engine.session(id)).send({ path }, ignoreBody);
    await expect(send('a', '.other.test/')).rejects.toThrow('Not a path');
    await expect(send('b', '/')).rejects.toThrow('no_permission');
    expect(world.requests).toEqual([]);
  });
});
