import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { lockerCommands } from '../support/command.ts';
import { scratchFolder } from '../support/folders.ts';
import { startListener } from '../support/listener.ts';
import { bill, newDatabase, onEachEngine } from '../support/locker.ts';
import { link } from '../support/memory-archive.ts';
import { replicaOf } from '../support/replica.ts';
import { whyNoPostgres } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';
import { smallDisk, whyNoSmallDisk } from '../support/small-disk.ts';

const KILLS = 20;

onEachEngine((makeDatabase) => {
  test('killed at 20 random moments during writes, the locker has every write that it acknowledged', async () => {
    const garner = lockerCommands(scratchFolder(), await makeDatabase());
    const token = await garner.token();
    const acknowledged = { bills: [], files: [], links: [] };
    let [serial, cutShort, port] = [0, 0, 0];

    for (const [round, delay] of fc.sample(fc.noBias(fc.nat(300)), KILLS).entries()) {
      const locker = await garner.serve(port);
      port = locker.port;
      const app = locker.as(token);
      const browser = await replicaOf({ origin: locker.url, token, fetch });
      // It only pushes.
      browser.network = (send, name) =>
        name.startsWith('GET') ? Promise.reject(new TypeError()) : send();
      const writers = {
        async bills() {
          const ids = Array.from({ length: 20 }, () => `${++serial}`);
          await app.emit(
            'bill/shop',
            ids.map((id) => bill(id)),
          );
          return ids;
        },
        async files() {
          const name = `${++serial}`;
          await app.emitFile('file/shop', name, `${name} `.repeat(40_000));
          return [name];
        },
        async links() {
          const { cursor } = await browser.sync();
          const name = `${++serial}`;
          await browser.save(link(name, {}));
          if (!((await browser.sync()).cursor > cursor)) throw new TypeError('Not sent');
          return [name];
        },
      };
      let isKilled = false;
      // The delay runs from each kind's first answer in turn, however slow that kind is.
      const { promise: isWriting, resolve } = Promise.withResolvers();
      const writing = Object.entries(writers).map(async ([kind, write], turn, { length }) => {
        try {
          for (;;) {
            acknowledged[kind].push(...(await write()));
            if (round % length === turn) resolve();
          }
        } catch (error) {
          if (!isKilled || !(error instanceof TypeError)) throw error;
          cutShort++;
        }
      });
      await Promise.race([isWriting.then(() => sleep(delay)), ...writing]);
      isKilled = true;
      await Promise.all([locker.stop('SIGKILL'), ...writing]);
    }

    expect(await garner.output('verify')).toMatch(/entries and \d+ files are whole/);
    const app = (await garner.serve()).as(token);
    const held = async (type) => (await app.pages(`/get${type}?limit=1000`)).flat();
    const [bills, files, links] = [await held('Bills'), await held('Files'), await held('Links')];
    expect(bills.map(({ vendorRef }) => vendorRef)).toEqual(
      expect.arrayContaining(acknowledged.bills),
    );
    expect(links.map(({ url }) => url)).toEqual(expect.arrayContaining(acknowledged.links));
    expect(files.map(({ name }) => name)).toEqual(expect.arrayContaining(acknowledged.files));
    for (const { name, sha256 } of files)
      expect((await app.get(`/blobs/${sha256}`)).text === `${name} `.repeat(40_000)).toBe(true);
    expect(bills.length % 20, 'a request is stored whole or not at all').toBe(0);
    expect([cutShort, ...Object.values(acknowledged).map(({ length }) => length > 0)]).toEqual([
      KILLS * 3,
      true,
      true,
      true,
    ]);
  });
});

describeNeeding(whyNoPostgres(), 'two processes on one PostgreSQL', () => {
  test('under concurrent writers, the feed and a webhook lose and skip nothing', async () => {
    const database = await newDatabase();
    const [one, two] = [1, 2].map(() => lockerCommands(scratchFolder(), database));
    const lockers = await Promise.all([one.serve(), two.serve()]);
    const [token, listener] = [await one.token(), await startListener()];
    const apps = lockers.map((locker) => locker.as(token));
    await two.output('webhook', 'allow', listener.origin);
    await apps[0].read(`/core/app/listen?type=bill/shop&url=${listener.origin}`);

    const written = [];
    const writers = Array.from({ length: 8 }, async (_, writer) => {
      for (let turn = 0; turn < 30; turn++) {
        // Some commits take far longer than others, so that they would overtake one another.
        const ids = Array.from(
          { length: turn % 10 === writer ? 40 : 1 },
          (_id, part) => `${writer}-${turn}-${part}`,
        );
        await apps[(writer + turn) % 2].emit(
          'bill/shop',
          ids.map((id) => bill(id)),
        );
        written.push(...ids);
      }
    });
    let isDone = false;
    const done = Promise.all(writers).finally(() => {
      isDone = true;
    });
    const [fed, reads] = [[], []];
    for (let [after, isLast] = [0, false]; !isLast; ) {
      isLast = isDone;
      const { entries, head, ...feed } = await apps[reads.length % 2].read(
        `/sync/changes?after=${after}`,
      );
      fed.push(...entries.map(({ body }) => body.id));
      reads.push(entries.length);
      [after, isLast] = [feed.after, isLast && feed.after === head.seq];
    }
    await done;
    expect(reads.filter(Boolean).length).toBeGreaterThan(10);
    expect(fed.toSorted()).toEqual(written.toSorted());
    const heard = () => [...new Set(listener.heard.map(({ data }) => data.id))];
    await expect.poll(() => heard().length, { timeout: 120_000 }).toBe(fed.length);
    expect(heard()).toEqual(fed);

    const { sha256 } = await apps[0].emitFile('file/shop', 'shared', 'bytes');
    await lockers[0].stop();
    expect((await apps[1].get(`/blobs/${sha256}`)).text).toBe('bytes');
    await apps[1].emit('bill/shop', bill('last'));
    await expect.poll(() => heard().at(-1)).toBe('last');
    await one.output('app', 'revoke', token);
    expect((await apps[1].get('/getBills')).status).toBe(401);
    expect(await lockerCommands(two.data).output('verify')).toContain('are whole');
  });
});

describeNeeding(
  whyNoSmallDisk(),
  'a full disk',
  () => {
    test('a write is refused with its cause, and taken once there is room', async () => {
      const disk = smallDisk(100);
      const garner = lockerCommands(disk.folder);
      const app = (await garner.serve()).as(await garner.token());
      await app.emit('bill/shop', bill('before'));
      disk.fill(0);
      const refused = await app.post('/core/shop/event', {
        type: 'bill/shop',
        action: 'create',
        obj: bill('during'),
      });
      expect([refused.status, JSON.stringify(refused.body)]).toEqual([
        507,
        expect.stringContaining('disk is full'),
      ]);
      expect(await app.read('/getBills')).toHaveLength(1);
      disk.grow();
      await app.emit('bill/shop', bill('during'));
      expect(await app.read('/getBills')).toHaveLength(2);
      await garner.output('verify');
    });
  },
  { requiredInCi: false },
);
