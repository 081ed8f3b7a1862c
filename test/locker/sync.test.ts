import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { expect, test, vi } from 'vitest';
import { isAccountRemoved } from '../../src/core/collections/removed-accounts.ts';
import { revisionOf } from '../../src/core/model/entry.ts';
import { english } from '../../src/core/model/locales.ts';
import { lockerOrigin } from '../../src/core/protocol/server-address.ts';
import { addAccounts, eraseAccount } from '../../src/extension/archive/accounts.ts';
import { checkArchive } from '../../src/extension/archive/integrity.ts';
import { readerOf, readHistory } from '../../src/extension/archive/lookups.ts';
import { backUp } from '../../src/locker/admin/backup.ts';
import { removeInstance } from '../../src/locker/admin/instances.ts';
import { restore } from '../../src/locker/admin/restore.ts';
import { approvedClients, revokeClient } from '../../src/locker/store/clients.ts';
import { findStoredFile } from '../../src/locker/store/files.ts';
import { withEachLocker } from '../support/locker.ts';
import { idOf, link, said } from '../support/memory-archive.ts';
import { replicaOf, unpairedReplica } from '../support/replica.ts';
import { signedInOwner } from '../support/settings.ts';

const links = (count) => Array.from({ length: count }, (_, number) => link(`link ${number}`, {}));
const pending = async (replica) => (await replica.status()).pending;
const sentence = ({ trouble }) => english.explain(trouble.notice);
const count = async (person, type) => (await person.read(`/get${type}?terms=[COUNT()]`)).count;
const transfers = ({ requests }) =>
  requests.filter((name) => name.includes('/blobs/')).map((name) => name.slice(0, 3));
const nextMillisecond = (start = Date.now()) =>
  vi.waitUntil(() => Date.now() > start, { interval: 1 });

async function paired(person, owner) {
  const replica = unpairedReplica(person);
  await replica.pair(person.host, 'Laptop', owner.approve);
  return replica;
}

async function saveBill(replica, name, content) {
  const invoice = await replica.saveFile(`${name}.pdf`, content);
  await replica.save(
    said(name, 'bill/shop', { vendor: name, date: '2025-01-01', amount: 1, invoice }),
  );
}

test.each([
  ['locker.example', 'https://locker.example'],
  [' https://Locker.Example:8443/some/page?x#y ', 'https://locker.example:8443'],
  ['localhost:8042', 'http://localhost:8042'],
  ['http://127.0.0.1:8042/auth/setup?token=1', 'http://127.0.0.1:8042'],
  ['http://[::1]:8042', 'http://[::1]:8042'],
  ['http://ann.localhost', 'http://ann.localhost'],
  ['https://localhost', 'https://localhost'],
])('the address %s means %s', (typed, origin) => expect(lockerOrigin(typed)).toBe(origin));

test.each([
  ['http://locker.example', 'locker_needs_https'],
  ['http://localhost.example', 'locker_needs_https'],
  ['http://127.0.0.1.example', 'locker_needs_https'],
  ['ftp://locker.example', 'locker_bad_address'],
  ['me:secret@locker.example', 'locker_bad_address'],
  ['my locker', 'locker_bad_address'],
  ['', 'locker_bad_address'],
])('the address %j is refused', (typed, code) => expect(() => lockerOrigin(typed)).toThrow(code));

withEachLocker((locker) => {
  test('entries go in batches, do not come back, and are not sent again after a break', async () => {
    const person = await locker.person();
    const [a, b] = [await replicaOf(person), await replicaOf(person)];
    await a.save(...links(3000));
    expect(await pending(a)).toEqual({ total: 3000, counts: { link: 3000 } });
    const sizes = [];
    const inTurn = pLimit(1);
    a.network = (send, name, { body }) =>
      inTurn(async () => {
        if (sizes.length === 2 && a.wakes.length === 0) throw new TypeError('Failed to fetch');
        const reply = await send();
        const { entries } = await (body ? new Response(body) : reply.clone()).json();
        sizes.push(`${name.split(' ')[0]} ${entries.length}`);
        return reply;
      });
    expect(sentence(await a.sync())).toContain('cannot be reached');
    expect((await pending(a)).total).toBe(2250);
    await a.sync();
    expect(sizes).toEqual(
      [250, 500, 250, 500, 1000, 500].map((size) => `POST ${size}`).concat('GET 0'),
    );

    await b.sync();
    expect(await b.bodies('link')).toHaveLength(3000);
    expect(b.requests).toEqual(Array(2).fill('GET /sync/changes'));
    expect((await pending(b)).total).toBe(0);
  });

  test('a batch that overtakes another loses nothing, even if the locker is restored between them', async () => {
    const person = await locker.person();
    const [a, backup] = [await replicaOf(person), join(locker.data, 'between.zip')];
    await backUp(locker.engine, await person.tenant(), await person.row(), backup);
    await a.save(...links(300));
    const overtaken = Promise.withResolvers();
    const ways = [
      async (send) => {
        await overtaken.promise;
        return send();
      },
      async (send) => {
        const reply = new Response(await (await send()).text());
        await removeInstance(locker.engine, await person.row());
        await restore(locker.engine, backup);
        overtaken.resolve();
        return reply;
      },
    ];
    a.network = (send) => ways.shift()?.(send) ?? send();
    expect(await a.sync()).toMatchObject({ trouble: undefined, refilledAt: expect.any(String) });
    expect(await count(person, 'Links')).toBe(300);
  });

  test('files that arrived before a break are not fetched again', async () => {
    const person = await locker.person();
    for (const name of ['1', '2', '3']) await person.emitFile('file/app', name, name);
    const a = await replicaOf(person);
    a.network = (send, name) =>
      name.includes('blobs') && transfers(a).length === 3
        ? Promise.reject(new TypeError())
        : send();
    expect((await a.sync()).trouble).toBeDefined();
    await a.sync();
    expect([await a.files(), transfers(a).length]).toEqual([['1', '2', '3'], 4]);
  });

  test('a second replica has the same history, though it got it all at once', async () => {
    const person = await locker.person();
    const [a, b] = [await replicaOf(person), await replicaOf(person)];
    const card = (name, source, fullname) =>
      said(name, `contact/${source}`, { fullname, email: [{ address: 'a@x.example' }] });
    for (const step of [
      () => a.save(card('one', 'mail', 'Ann')),
      () => a.save(card('one', 'mail', 'Ann Lee')),
      () => a.save(card('two', 'phone', 'A. Lee')),
      () => a.curate(['one'], { do: 'tag', tag: 'friend' }),
      () => a.curate(['one'], { do: 'delete' }),
      () => a.curate(['one'], { do: 'restore' }),
    ]) {
      await step();
      await nextMillisecond();
    }
    await a.sync();
    await b.sync();
    expect((await readHistory(b.db, await b.recordOf('one'))).length).toBeGreaterThan(3);
    expect(await b.logText()).toBe(await a.logText());
    expect(await person.logText()).toBe(await a.logText());
  });

  test('bytes cross once in each direction, whatever is resent or shares them', async () => {
    const person = await locker.person();
    const [a, b, c] = [await replicaOf(person), await replicaOf(person), await replicaOf(person)];
    for (const name of ['one', 'copy']) await a.saveFile(name, 'the same');
    await a.saveFile('empty', '');
    let isLost = false;
    a.network = async (send, name) => {
      const reply = await send();
      if (isLost || name !== 'POST /sync/push' || !reply.ok) return reply;
      isLost = true;
      throw new TypeError('Failed to fetch');
    };
    expect((await a.sync()).trouble).toBeDefined();
    await c.saveFile('own', 'the same');
    for (const replica of [a, b, c, a, b]) await replica.sync();
    expect([a, b, c].map(transfers)).toEqual([['PUT', 'PUT'], ['GET', 'GET'], ['GET']]);
    for (const replica of [a, b, c]) {
      expect(await replica.files()).toEqual(['', 'the same']);
      expect(await replica.bodies('file')).toHaveLength(4);
    }
  });

  test('a damaged file holds back only its own record, on either side', async () => {
    const person = await locker.person();
    const [a, b] = [await replicaOf(person), await replicaOf(person)];
    for (const name of ['rots here', 'rots there', 'sound']) await a.saveFile(name, name);
    await a.curate(['rots here'], { do: 'edit', fields: { name: 'renamed' } });
    const hashOf = async (name) => (await a.recordOf(name)).body.sha256;
    await a.db.blobs.update(await hashOf('rots here'), { bytes: new Blob(['rot']) });
    expect(await a.sync()).toMatchObject({
      trouble: undefined,
      skipped: { [idOf('rots here')]: 'rots here' },
    });

    const { handle } = await findStoredFile(await person.tenant(), await hashOf('rots there'));
    await locker.engine.bytes.remove(handle);
    await locker.engine.bytes.write(handle, [Buffer.from('rots thEre')]);
    expect(Object.values((await b.sync()).skipped)).toEqual(['rots there']);
    expect(await b.files()).toEqual(['sound']);

    await a.saveFile('rots here', 'rots here');
    await person.call('PUT', `/blobs/${await hashOf('rots there')}`, 'rots there');
    for (const replica of [a, b]) expect((await replica.sync()).skipped).toEqual({});
    expect((await b.bodies('file')).map(({ name }) => name)).toEqual([
      'renamed',
      'rots there',
      'sound',
    ]);
  });

  test.each([
    ['no network', () => Promise.reject(new TypeError('Failed to fetch')), 'cannot be reached'],
    [
      'no answer',
      (signal) => new Promise((_, reject) => signal.addEventListener('abort', reject)),
      'did not answer in time',
    ],
    ['a 503', () => new Response('<h1>Bad gateway</h1>', { status: 503 }), 'status 503'],
    ['a portal', () => new Response('<h1>Hotel Wi-Fi</h1>'), 'not as a Garner locker does'],
    ['a redirect', () => Response.redirect('https://other.test/'), 'not as a Garner locker does'],
  ])('after %s it backs off, and then carries on', async (_, fail, message) => {
    const person = await locker.person();
    const a = await replicaOf(person, { timeLimit: 50 });
    await a.save(link('one', {}));
    a.network = async (_send, _name, { signal }) => fail(signal);
    vi.useFakeTimers({ toFake: ['Date'] });
    try {
      for (const longest of [2000, 4000, 8000]) {
        const state = await a.sync('due');
        expect(sentence(state)).toContain(message);
        expect(state.trouble.retryAt - Date.now()).toBeGreaterThanOrEqual(longest * 0.75);
        expect(state.trouble.retryAt - Date.now()).toBeLessThanOrEqual(longest);
        expect(a.wakes.at(-1)).toBe(state.trouble.retryAt);
        a.requests.length = 0;
        for (const reason of ['change', 'due']) await a.sync(reason);
        expect(a.requests).toEqual([]);
        vi.setSystemTime(state.trouble.retryAt);
      }
      a.network = (send) => send();
      a.environment.timeLimit = undefined;
      expect((await a.sync('due')).trouble).toBeUndefined();
      expect(await count(person, 'Links')).toBe(1);
    } finally {
      vi.useRealTimers();
    }
  });

  test('a 429 is left alone for as long as it asks', async () => {
    const a = await replicaOf(await locker.person());
    a.network = async () => new Response('', { status: 429, headers: { 'retry-after': '600' } });
    const before = Date.now();
    expect((await a.sync()).trouble.retryAt).toBeGreaterThanOrEqual(before + 600_000);
  });

  test('an expired token is refreshed once, and revocation has its own message', async () => {
    const person = await locker.person();
    const owner = await signedInOwner(person);
    const a = await paired(person, owner);
    const { id } = (await approvedClients(await person.tenant())).find(
      ({ metadata }) => metadata.client_name === 'Laptop',
    );
    await locker.engine.db
      .updateTable('tokens')
      .set({ expires_at: Date.now() })
      .where('client', '=', id)
      .where('kind', '=', 'access')
      .execute();
    await a.save(link('one', {}));
    a.requests.length = 0;
    for (const _ of [1, 2]) expect((await a.sync()).trouble).toBeUndefined();
    expect(a.requests.filter((name) => name.includes('auth'))).toEqual(['POST /auth/access_token']);
    expect(
      JSON.stringify([
        await a.db.settings.toArray(),
        await a.db.connections.toArray(),
        await a.logText(),
      ]),
    ).not.toMatch(/Token|Secret/);

    await revokeClient(await person.tenant(), id);
    await a.save(link('two', {}));
    const before = await a.logText();
    const state = await a.sync();
    expect(sentence(state)).toContain('withdrawn this browser’s access');
    expect(state.trouble.retryAt).toBeUndefined();
    expect(await a.logText()).toBe(before);

    await a.pair(person.host, 'Again', owner.approve);
    await a.sync();
    expect(await count(person, 'Links')).toBe(2);
    await a.disconnect();
    expect(
      (await approvedClients(await person.tenant())).map(({ metadata }) => metadata.client_name),
    ).toEqual(['Test']);
    expect([await a.sync(), await a.db.secrets.count(), await a.logText()]).toEqual([
      undefined,
      0,
      before,
    ]);
  });

  test('a refusal, or an answer to another question, pairs nothing', async () => {
    const person = await locker.person();
    const owner = await signedInOwner(person);
    for (const ask of [
      async (address) =>
        (await (await owner.visit(address)).submit({ refused: '1' })).location.href,
      async (address) => (await owner.approve(address)).replace('state=', 'state=x'),
      async () => undefined,
    ]) {
      const a = unpairedReplica(person);
      await expect(a.pair(person.host, 'L', ask)).rejects.toThrow('locker_not_approved');
      expect(await a.sync()).toBeUndefined();
    }
  });

  test('a moved, a blocked and a removed locker each have their own message', async () => {
    const person = await locker.person();
    const a = await replicaOf(person);
    await person.set({ moved_to: 'https://new.test' });
    expect(sentence(await a.sync())).toContain('has moved to https://new.test');
    await person.set({ moved_to: null, is_blocked: 1 });
    expect(sentence(await a.sync())).toContain('suspended');
    await removeInstance(locker.engine, await person.row());
    expect(sentence(await a.sync())).toBe(`There is no locker at ${person.host}.`);
  });

  test('a full locker says so, still gives what it has, and is freed by an erasure', async () => {
    const person = await locker.person(150_000);
    const [a, b] = [await replicaOf(person), await replicaOf(person)];
    await saveBill(a, 'old', 'x'.repeat(100_000));
    await a.sync();
    await saveBill(b, 'new', 'y'.repeat(100_000));
    expect(sentence(await b.sync())).toContain('The locker is full');
    expect(await b.bodies('bill')).toHaveLength(2);
    expect(transfers(b)).toEqual(['GET']);

    await b.curate(['old'], { do: 'erase' });
    expect((await b.sync('change')).trouble).toBeUndefined();
    expect((await person.read('/getBills')).map(({ vendor }) => vendor)).toEqual(['new']);
    const { used } = await person.row();
    expect(used).toBe(100_000 + Buffer.byteLength(await person.logText()));
  });

  test('a locker restored from an older backup is noticed and refilled, even once it has grown again', async () => {
    const person = await locker.person();
    const [a, b] = [await replicaOf(person), await replicaOf(person)];
    await saveBill(a, 'secret', 'secret bytes');
    await a.sync();
    const backup = join(locker.data, 'older.zip');
    await backUp(locker.engine, await person.tenant(), await person.row(), backup);
    await saveBill(a, 'later', 'later bytes');
    await a.curate(['secret'], { do: 'erase' });
    await a.sync();

    await removeInstance(locker.engine, await person.row());
    await restore(locker.engine, backup);
    await b.save(...links(20));
    expect((await b.sync()).refilledAt).toBeUndefined();
    expect((await a.sync()).refilledAt).toBeDefined();
    await b.sync();
    expect([await b.files(), (await a.bodies('link')).length]).toEqual([['later bytes'], 20]);
    expect((await person.logText()) + (await b.logText())).not.toContain('secret');
  });

  test('an erasure reaches every replica, and keeps out a copy that one had not sent', async () => {
    const person = await locker.person();
    const [a, b, offline, late] = await Promise.all([1, 2, 3, 4].map(() => replicaOf(person)));
    for (const replica of [a, offline]) await saveBill(replica, 'hush-hush', 'hush-hush bytes');
    await a.save(said('twin', 'bill/mail', { vendor: 'other', date: '2025-01-01', amount: 1 }));
    await a.curate(['hush-hush', 'twin'], { do: 'merge' });
    await a.sync();
    await a.curate(['twin'], { do: 'split', member: idOf('twin') });
    await offline.curate(['hush-hush'], { do: 'edit', fields: { title: 'hush-hush too' } });
    for (const replica of [a, b]) await replica.sync();
    await b.curate(['hush-hush'], { do: 'erase' });
    for (const replica of [b, offline, a, late]) await replica.sync();

    for (const replica of [a, b, offline, late]) {
      expect(
        JSON.stringify([await replica.logText(), await replica.state(), await replica.files()]),
      ).not.toContain('hush');
      expect(await replica.bodies('bill')).toHaveLength(1);
      expect((await checkArchive(replica.db)).brokenAt).toBeUndefined();
    }
    expect(transfers(offline)).toEqual([]);
    expect(await person.logText()).not.toContain('hush');
    expect(await person.faults()).toEqual([]);
    const chunks = await locker.engine.db.selectFrom('chunks').select('bytes').execute();
    const onDisk = readdirSync(locker.data, { recursive: true, withFileTypes: true })
      .filter((found) => found.isFile() && !found.name.endsWith('-shm'))
      .map(({ parentPath, name }) => readFileSync(join(parentPath, name)));
    expect(
      [...onDisk, ...chunks.map(({ bytes }) => bytes)].filter((bytes) => bytes.includes('hush')),
    ).toEqual([]);
  });

  test('a kept type stays in the browser with its files, until it is let go', async () => {
    const person = await locker.person();
    const a = await replicaOf(person, { kept: ['message'] });
    const original = await a.saveFile('private.eml', 'private mail');
    await a.save(
      said('mail', 'message/shop', { subject: 'private', to: [], date: null, text: '', original }),
    );
    await a.curate(['private.eml'], { do: 'edit', fields: { name: 'private too' } });
    await saveBill(a, 'bill', 'invoice');
    let sent = '';
    a.network = async (send, _, { body }) => {
      sent += await new Response(body).text();
      return send();
    };
    await a.sync();
    expect(sent).toContain('invoice');
    expect(sent).not.toMatch(/private|message/);
    expect((await pending(a)).total).toBe(0);

    await a.untick([]);
    await a.sync();
    expect([await count(person, 'Messages'), await count(person, 'Files')]).toEqual([1, 2]);
    await a.untick(['message', 'file']);
    await a.curate(['mail'], { do: 'erase' });
    await a.sync();
    expect(await person.logText()).not.toContain('private');
  });

  test.each([[[]], [['identity']]])(
    'an account removed with its data leaves every replica, with %j kept',
    async (kept) => {
      const person = await locker.person();
      const [a, b] = [await replicaOf(person, { kept }), await replicaOf(person)];
      const mine = said('mine', 'bill/shop', {
        vendor: 'Same shop',
        vendorRef: 'A1',
        date: '2025-01-01',
        amount: 1,
        title: 'secret',
      });
      const account = {
        source: mine.source,
        connector: 'shop',
        site: 'shop.test',
        identifier: 'me@mail.test',
        home: 'https://shop.test/',
      };
      const { title: _, ...body } = mine.body;
      await addAccounts(a.db, [account]);
      await a.save(mine, { ...said('copy', 'bill/import', body), source: 'import://files' });
      for (const replica of [a, b]) await replica.sync();
      const names = async () =>
        (await person.read('/sync/changes?after=0')).accounts.map(({ identifier }) => identifier);
      expect(await names()).toEqual(['me@mail.test']);

      await eraseAccount(a.archive, account);
      // The other browser has not heard yet, and offers the account's name again.
      await b.save(link('late', {}));
      for (const replica of [a, b, a]) await replica.sync();
      expect(await names()).toEqual([]);
      expect(await isAccountRemoved(readerOf(b.db), account.source)).toBe(true);
      for (const replica of [person, a, b]) expect(await replica.logText()).not.toContain('secret');
      expect([await count(person, 'Bills'), await count(person, 'Identities')]).toEqual([1, 0]);
    },
  );

  test('one bad entry refuses its batch, and is named', async () => {
    const person = await locker.person();
    const a = await replicaOf(person);
    await a.save(link('one', {}), link('two', {}));
    await a.curate(['two'], { do: 'tag', tag: 't' });
    const [one, two, composed, , edit] = (await a.logText())
      .trim()
      .split('\n')
      .map((text) => JSON.parse(text));
    const push = (entries, more) =>
      person.post('/sync/push', {
        format: 1,
        entries,
        ...more,
      });
    const contact = {
      ...one,
      type: 'contact/test',
      body: {},
      rev: revisionOf(undefined, 'create', '{}'),
    };
    const editOf = (fields) => ({
      ...edit,
      body: { fields },
      rev: revisionOf(undefined, 'create', JSON.stringify({ fields })),
    });
    for (const [entry, reason] of [
      [{ ...two, body: { url: 'other' } }, 'Change 2.*not the digest of the body'],
      [{ ...two, body: { url: 7 } }, 'Change 2.*url'],
      [{ ...two, body: null }, 'Change 2.*without its erasure'],
      [{ ...two, type: 'link/a","b' }, 'Change 2.*type'],
      [{ ...two, rev: `9${two.rev}` }, 'Change 2.*does not follow'],
      [composed, 'Change 2.*composes its own'],
      ['text', 'Change 2.*an object'],
      [edit, 'came before the record'],
      [editOf({ url: null }), 'Change 2.*url'],
      [editOf({ tag: 'text' }), 'Change 2.*tag'],
      [contact, 'another type or source'],
    ]) {
      expect(await push([one, entry])).toMatchObject({
        status: 422,
        body: { error: expect.stringMatching(reason) },
      });
    }
    expect((await push([one], { format: 2 })).body.code).toBe('other_format');
    expect((await push(Array(5001).fill(one))).status).toBe(422);
    expect(await person.logText()).toBe('');
  });

  test('a browser takes nothing from a locker whose entry was altered', async () => {
    const person = await locker.person();
    await person.emit('link/app', { id: 1, url: 'true' });
    const a = await replicaOf(person);
    a.network = async (send) =>
      new Response((await (await send()).text()).replace('"true"', '"false"'));
    expect(sentence(await a.sync())).toContain('not the digest of the body');
    expect(await a.logText()).toBe('');
  });
});
