// Replicas of different releases. Here the first release knew neither mail nor transactions.

import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { isErasure, memberIdsOf, roleOf } from '../../src/core/collections/entry-roles.ts';
import { readLine, splitLines } from '../../src/core/model/log-lines.ts';
import { primaryOf } from '../../src/core/model/service-types.ts';
import { FIRST_RELEASE_TYPES } from '../../src/core/protocol/first-release-types.ts';
import { lockerDestination } from '../../src/extension/sync/destinations/locker/locker-destination.ts';
import { openLocker } from '../support/locker.ts';
import { arbitraryLife, link, live, said } from '../support/memory-archive.ts';
import { replicaOf } from '../support/replica.ts';

vi.mock('../../src/core/protocol/first-release-types.ts', async (original) => ({
  FIRST_RELEASE_TYPES: (await original()).FIRST_RELEASE_TYPES.filter(
    (type) => type !== 'message' && type !== 'transaction',
  ),
}));

const FIRST = FIRST_RELEASE_TYPES.filter((type) => type !== 'document');
const RELEASES = [FIRST, [...FIRST, 'message'], [...FIRST, 'message', 'transaction']];
const BATCH = 5;
const LATEST = RELEASES.length - 1;

let locker;

beforeAll(async () => {
  locker = await openLocker();
});

afterAll(() => locker?.remove());

const isUnknownTo = (release) => (entry) => !RELEASES[release].includes(primaryOf(entry.type));
const nameOf = ({ id, rev }) => `${id} ${rev}`;
const entriesOf = async (replica) =>
  splitLines(await replica.logText())
    .map(readLine)
    .filter((line) => roleOf(line) !== 'collection');
const count = async (person, type) => (await person.read(`/get${type}?terms=[COUNT()]`)).count;

/** Today's locker as one of `release`, which refuses a batch with a type that it does not know. */
async function lockerAt(release) {
  const server = { ...(await locker.person()), release, refusals: 0 };
  const { fetch } = server;
  server.fetch = async (address, init) => {
    if (address.includes('/sync/push')) {
      const { entries } = await new Response(init.body).json();
      if (entries.some(isUnknownTo(server.release))) {
        server.refusals++;
        return Response.json({ error: 'expected a service type' }, { status: 422 });
      }
    }
    if (!address.includes('/sync/changes')) return fetch(address, init);
    const isSilent = server.release === 0;
    const reply = await fetch(isSilent ? address.replace(/&types=.*/, '') : address, init);
    const { types, ...body } = await reply.json();
    // Small batches, so that a pass can be cut short between two. An erasure stays with its header.
    const end = body.entries.findIndex((entry, index) => index >= BATCH - 1 && entry.body);
    if (end >= 0 && end < body.entries.length - 1)
      Object.assign(body, {
        entries: body.entries.slice(0, end + 1),
        after: body.entries[end].seq,
      });
    const taken = types.filter(
      (type) => type === 'document' || !isUnknownTo(server.release)({ type }),
    );
    return Response.json(isSilent ? body : { ...body, types: taken });
  };
  return server;
}

/** Notes what crosses the wire in `sent` and `received`. One of the first release names no types. */
async function browserAt(release, server) {
  const wire = { release, sent: [], received: [], unknown: [] };
  async function fetch(address, init) {
    if (address.includes('/sync/push'))
      wire.sent.push(...(await new Response(init.body).json()).entries);
    const silent = address.replace(/&types=.*/, '');
    const reply = await server.fetch(wire.release === 0 ? silent : address, init);
    if (address.includes('/sync/changes')) {
      const { entries } = await reply.clone().json();
      wire.unknown.push(...entries.filter(isUnknownTo(wire.release)));
      wire.received.push(...entries);
    }
    return reply;
  }
  const browser = await replicaOf({ ...server, fetch }, { knows: RELEASES[release] });
  return Object.assign(browser, {
    wire,
    upgrade(to) {
      wire.release = to;
      browser.restart(lockerDestination(RELEASES[to]));
    },
    async saveMail(name) {
      const original = await browser.saveFile(`${name}.eml`, name);
      await browser.readWaiting();
      const body = { subject: name, to: [], date: null, text: '', original };
      await browser.save(said(name, 'message/shop', body));
    },
  });
}

test('an older locker gets the rest, the status says what waits, and that goes once it is updated', async () => {
  const server = await lockerAt(0);
  const a = await browserAt(LATEST, server);
  await a.save(link('before', {}));
  for (const name of ['kept', 'erased']) await a.saveMail(name);
  await a.curate(['kept'], { do: 'tag', tag: 'mine' });
  await a.curate(['erased'], { do: 'erase' });
  await a.save(link('after', {}));
  expect((await a.sync()).trouble).toBeUndefined();
  expect([await count(server, 'Links'), await count(server, 'Files')]).toEqual([2, 1]);
  expect(await a.status()).toMatchObject({
    state: 'held',
    pending: { counts: { message: 3 }, unsupported: ['message'] },
  });

  server.release = 1;
  a.wire.sent.length = 0;
  await a.sync('due');
  expect(await server.read('/getMessages')).toMatchObject([{ subject: 'kept', tag: ['mine'] }]);
  expect(a.wire.sent.filter(({ type }) => type === 'message/edits')).toHaveLength(2);
  expect(JSON.stringify(a.wire.sent)).not.toContain('before');
  expect([(await a.status()).state, server.refusals]).toEqual(['synced', 0]);
});

test('an updated browser reads only its new types again, and sends none until it is ticked', async () => {
  const server = await lockerAt(LATEST);
  const [a, b] = [await browserAt(LATEST, server), await browserAt(0, server)];
  await a.save(link('before', {}));
  await a.saveMail('theirs');
  for (const browser of [a, b]) expect((await browser.sync()).trouble).toBeUndefined();
  expect([await b.bodies('message'), (await b.bodies('link')).length]).toEqual([[], 1]);

  await a.save(link('after', {}));
  await a.sync();
  b.upgrade(1);
  await b.saveMail('private');
  b.wire.received.length = 0;
  await b.sync('due');
  expect(b.wire.received.map(({ body }) => body.subject ?? body.url)).toEqual(['theirs', 'after']);
  expect([b.wire.sent, (await b.status()).state]).toEqual([[], 'synced']);
  await b.untick([]);
  await b.sync('due');
  expect([await count(server, 'Messages'), await count(server, 'Files')]).toEqual([2, 2]);
});

test('a browser that is cut short while it goes back, and updated again, misses nothing', async () => {
  const server = await lockerAt(LATEST);
  const [a, b] = [await browserAt(LATEST, server), await browserAt(0, server)];
  await a.save(said('paid', 'transaction/bank', { label: 'A', date: '2025-01-01', amount: -1 }));
  for (let number = 0; number < 2 * BATCH; number++) await a.saveMail(`mail ${number}`);
  for (const browser of [a, b]) await browser.sync();
  await a.save(link('later', {}));
  await a.sync();

  b.upgrade(1);
  b.requests.length = 0;
  b.network = (send) => (b.requests.length > 1 ? Promise.reject(new TypeError()) : send());
  expect((await b.sync()).trouble).toBeDefined();
  expect(await b.bodies('message')).toHaveLength(BATCH);
  b.upgrade(2);
  b.network = (send) => send();
  await b.sync();
  expect((await entriesOf(b)).map(nameOf).sort()).toEqual((await entriesOf(a)).map(nameOf).sort());
});

test('a locker that has gone back to an older release stops nothing', async () => {
  const server = await lockerAt(1);
  const a = await browserAt(1, server);
  await a.sync();
  server.release = 0;
  await a.saveMail('mail');
  await a.saveMail('erased');
  await a.curate(['erased'], { do: 'erase' });
  await a.save(link('one', {}));
  expect((await a.sync()).trouble).toBeUndefined();
  expect([await count(server, 'Links'), (await a.status()).state]).toEqual([1, 'held']);
});

test('replicas that are updated in any order lose nothing, double nothing and leak nothing', async () => {
  const who = fc.nat(1);
  const mail = fc.constantFrom('one', 'two', 'three');
  const fate = fc.constantFrom('arrives', 'arrives', 'is lost', 'loses its reply');
  const step = fc.oneof(
    { weight: 2, arbitrary: fc.record({ who, life: arbitraryLife.map((all) => all.slice(0, 3)) }) },
    {
      weight: 3,
      arbitrary: fc.record({ who, mail, act: fc.constantFrom('keep', 'tag', 'erase') }),
    },
    { weight: 6, arbitrary: fc.record({ who, fates: fc.array(fate, { maxLength: 4 }) }) },
    { weight: 2, arbitrary: fc.record({ who, unticked: fc.subarray(['message', 'transaction']) }) },
    { weight: 2, arbitrary: fc.record({ upgrade: fc.constantFrom(0, 1, 'locker') }) },
  );
  const releases = fc.tuple(fc.nat(LATEST), fc.nat(LATEST), fc.nat(LATEST));
  const story = fc.array(step, { minLength: 10, maxLength: 25, size: 'max' });
  const met = new Set();

  const property = fc.asyncProperty(releases, story, async ([first, ...others], steps) => {
    const server = await lockerAt(first);
    const browsers = await Promise.all(others.map((release) => browserAt(release, server)));

    async function sync(browser, fates = []) {
      browser.network = async (send) => {
        const next = fates.shift() ?? 'arrives';
        if (next === 'arrives') return send();
        if (next === 'loses its reply') await (await send()).text();
        throw new TypeError('Failed to fetch');
      };
      const { trouble, types } = await browser.sync();
      expect(trouble?.notice.code ?? 'locker_unreachable').toBe('locker_unreachable');
      expect(browser.wire.unknown).toEqual([]);

      const isUnticked = ({ type }) => !types.includes(primaryOf(type));
      const saysSomething = (entry) =>
        entry.body !== null && entry.action !== 'delete' && !isErasure(entry);
      const sent = browser.wire.sent.splice(0);
      expect(sent.filter(isUnticked).filter(saysSomething)).toEqual([]);
      const own = await entriesOf(browser);
      const barred = own.filter(isUnticked).map(({ body }) => body.original?.split(':')[1]);
      // One that came in this very pass was not known when the file left.
      if (browser.wire.received.splice(0).length === 0)
        expect(sent.filter(({ id, body }) => body && barred.includes(id))).toEqual([]);

      const { state } = await browser.status();
      met.add(state);
      if (state !== 'synced') return;
      const held = new Set((await entriesOf(server)).map(nameOf));
      const erased = own.filter(isErasure).flatMap(memberIdsOf);
      const isDue = (entry) =>
        !isUnticked(entry) && ![...erased, ...barred].includes(memberIdsOf(entry)[0]);
      expect(own.filter((entry) => isDue(entry) && !held.has(nameOf(entry)))).toEqual([]);
    }

    for (const { who, life, mail, act, fates, unticked, upgrade } of steps) {
      const browser = browsers[who ?? upgrade];
      if (upgrade === 'locker') server.release = Math.min(server.release + 1, LATEST);
      else if (upgrade !== undefined) browser.upgrade(Math.min(browser.wire.release + 1, LATEST));
      else if (unticked) await browser.untick(unticked);
      else if (fates) await sync(browser, [...fates]);
      else if (life) {
        const isKnown = (change) => !isUnknownTo(browser.wire.release)(change);
        await live(
          life.map((one) => (Array.isArray(one) ? one.filter(isKnown) : one)),
          browser,
        );
      } else if (browser.wire.release > 0) {
        if (!(await browser.recordOf(mail))) await browser.saveMail(mail);
        if (act !== 'keep') await live([{ names: [mail], do: act }], browser);
      }
    }

    const everSaid = (await Promise.all(browsers.map(entriesOf))).flat();
    server.release = LATEST;
    for (const browser of browsers) {
      browser.upgrade(LATEST);
      await browser.untick([]);
    }
    for (const browser of [...browsers, ...browsers]) await sync(browser);

    const erased = everSaid.filter(isErasure).flatMap(memberIdsOf);
    const remaining = (entries) =>
      entries.filter((entry) => !erased.includes(memberIdsOf(entry)[0])).map(nameOf);
    for (const replica of [server, ...browsers]) {
      const entries = await entriesOf(replica);
      expect(remaining(entries).sort()).toEqual([...new Set(remaining(everSaid))].sort());
      expect(new Set(entries.filter(isErasure).flatMap(memberIdsOf))).toEqual(new Set(erased));
    }
    expect(await browsers[0].files()).toEqual(await browsers[1].files());
    expect([await server.faults(), server.refusals]).toEqual([[], 0]);
    for (const browser of browsers) {
      browser.requests.length = 0;
      await sync(browser);
      expect(browser.requests).toEqual(['GET /sync/changes']);
    }
  });
  await fc.assert(property, { numRuns: Number(process.env.GARNER_RUNS ?? 15) });
  expect([...met]).toEqual(expect.arrayContaining(['held', 'synced', 'retrying']));
});
