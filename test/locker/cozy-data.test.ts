import { once } from 'node:events';
import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { counterpartId } from '../../src/core/collections/records.ts';
import { commit } from '../../src/locker/records/commit.ts';
import { revokeClient } from '../../src/locker/store/clients.ts';
import { findToken } from '../../src/locker/store/tokens.ts';
import { attributes, create, upload } from '../support/cozy.ts';
import { WebSocket } from '../support/cozy-clients.ts';
import { bill, withEachLocker } from '../support/locker.ts';
import { replicaOf } from '../support/replica.ts';

const [NOTES, BILLS, CONTACTS] = ['org.example.notes', 'io.cozy.bills', 'io.cozy.contacts'];
const idsOf = (rows) => rows.map((row) => row.id ?? row._id ?? row.key);

withEachLocker((locker) => {
  test('a document is kept as it came, whether or not Garner has its type', async () => {
    const person = await locker.person();
    const cases = [
      [
        NOTES,
        { text: 'a\0b \ud800', nested: JSON.parse('{"__proto__":{"x":[null]}}'), nothing: null },
      ],
      [BILLS, { amount: 'a lot' }],
      [
        BILLS,
        {
          vendor: 'Volt',
          vendorRef: 7,
          date: '2026-01-02T12:00:00.000Z',
          amount: 1,
          items: 3,
          title: null,
        },
      ],
      [CONTACTS, { fullname: 'Ann', email: [{ address: 'ann@mail.test' }], phone: 'none' }],
      [CONTACTS, { fullname: 'Twin', email: [{ address: 'ann@mail.test' }] }],
    ];
    for (const [type, fields] of cases) {
      const { id, rev } = await create(person, type, fields);
      expect(await person.read(`/data/${type}/${id}`)).toEqual({
        ...fields,
        _id: id,
        _rev: rev,
        _type: type,
      });
    }
    expect(await person.read('/getBills')).toMatchObject([{ vendorRef: '7', date: '2026-01-02' }]);
    expect(await person.read('/getContacts')).toHaveLength(2);
    expect(await person.faults()).toEqual([]);
  });

  test('a write is an event and reaches sync, and a delete can be undone', async () => {
    const person = await locker.person();
    const { id, rev } = await create(person, CONTACTS, { fullname: 'Ann' });
    const { entries } = await person.read('/sync/changes');
    expect(entries.map(({ type }) => type)).toEqual(['document/cozy', 'contact/cozy']);
    await person.call('DELETE', `/data/${CONTACTS}/${id}`, undefined, { 'if-match': rev });
    expect(await person.read('/getContacts')).toEqual([]);
    expect(
      (await person.call('PUT', `/data/${CONTACTS}/${id}`, { fullname: 'Anne' })).body.rev,
    ).toMatch(/^3-/);
    expect(await person.read('/getContacts')).toMatchObject([{ fullname: 'Anne' }]);

    const other = await locker.person();
    await other.post('/sync/push', {
      format: 1,
      entries: (await person.read('/sync/changes')).entries,
    });
    expect(await other.read(`/data/${CONTACTS}/${id}?revs=true`)).toEqual(
      await person.read(`/data/${CONTACTS}/${id}?revs=true`),
    );
  });

  test('a payment names the document of its bill', async () => {
    const person = await locker.person();
    await person.call('PUT', `/data/${BILLS}/mine`, { ...bill('a'), currency: 'EUR' });
    await person.emit('transaction/bank', {
      id: 1,
      date: '2025-03-02',
      label: 'VOLT',
      amount: -10,
      currency: 'EUR',
    });
    const bills = async () =>
      (await person.read('/data/io.cozy.bank.operations/_normal_docs')).rows[0].bills;
    await expect.poll(bills).toEqual([`${BILLS}:mine`]);
  });

  test('erasing a record erases what Cozy’s clients wrote and read of it, for good', async () => {
    const person = await locker.person();
    const [member] = await person.emit('contact/phone', { id: 1, fullname: 'Secret one' });
    await person.post(`/data/${CONTACTS}/_index`, { index: { fields: ['fullname'] } });
    const [doc] = (await person.read(`/data/${CONTACTS}/_normal_docs`)).rows;
    await person.call('PUT', `/data/${CONTACTS}/${doc._id}`, { ...doc, fullname: 'Secret two' });
    const tenant = await person.tenant();
    await commit(locker.engine, tenant.id, async () => ({
      edits: new Map([[member, { erased: [] }]]),
    }));

    const rows = (table) =>
      tenant.db.selectFrom(table).selectAll().where('instance', '=', tenant.id).execute();
    expect(
      JSON.stringify(await Promise.all(['log', 'records', 'documents'].map(rows))),
    ).not.toContain('Secret');
    expect((await rows('document_keys')).filter(({ id }) => id === doc._id)).toEqual([]);
    expect((await person.read(`/data/${CONTACTS}/_changes`)).results.at(-1)).toMatchObject({
      id: doc._id,
      deleted: true,
    });
    expect(
      (await person.call('PUT', `/data/${CONTACTS}/${doc._id}`, { fullname: 'Back' })).status,
    ).toBe(403);
    expect(await person.faults()).toEqual([]);
  });

  test('a browser that erases a record erases what clients wrote of it too, with no locker to tell it', async () => {
    const person = await locker.person();
    const { id, rev } = await upload(person, 'Secret.txt');
    await person.post(`/files/${id}/versions`, attributes({ note: 'Secret' }));
    await person.call('PATCH', `/files/${id}/${rev}`, attributes({ tags: ['Secret'] }));
    await create(person, NOTES, { text: 'Kept' });
    const browser = await replicaOf(person);
    await browser.sync();
    const stored = async () =>
      JSON.stringify([await browser.db.segments.toArray(), await browser.db.records.toArray()]);
    expect(await stored()).toContain('Secret');
    await browser.curator.apply([counterpartId(id)], { do: 'erase' });
    expect((await stored()).match(/Secret|Kept/g)).not.toContain('Secret');

    expect((await browser.sync()).trouble).toBeUndefined();
    const { head_seq } = await person.row();
    expect((await browser.sync()).trouble).toBeUndefined();
    expect([(await person.row()).head_seq, await person.faults()]).toEqual([head_seq, []]);
    expect((await person.logText()).match(/Secret|Kept/g)).toEqual(['Kept', 'Kept']);
  });

  test('of many updates from one revision, one is taken', async () => {
    const person = await locker.person();
    const { id, rev } = await create(person, NOTES, {});
    const replies = await Promise.all(
      [1, 2, 3, 4, 5].map((n) =>
        person.call('PUT', `/data/${NOTES}/${id}`, { _id: id, _rev: rev, n }),
      ),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409]);
  });

  test('refusals have CouchDB’s statuses and words', async () => {
    const person = await locker.person();
    const { id, rev } = await create(person, NOTES, {});
    const [base, deep] = [`/data/${NOTES}`, JSON.parse(`${'{"a":'.repeat(40)}1${'}'.repeat(40)}`)];
    for (const [method, path, body, status, error] of [
      ['POST', base, { _id: 'mine' }, 400, 'defined_id'],
      ['POST', base, { _secret: 1 }, 400, 'doc_validation'],
      ['POST', base, deep, 400, 'doc_validation'],
      ['POST', base, { text: 'x'.repeat(4_000_000) }, 413, 'document_too_large'],
      ['POST', base, [], 400, 'bad_request'],
      ['GET', `${base}/absent`, undefined, 404, 'not_found'],
      ['GET', `${base}/_private`, undefined, 400, 'bad_id'],
      ['GET', '/data/org.example.unused/_all_docs', undefined, 404, 'not_found'],
      ['PUT', `${base}/${id}`, { _id: id }, 400, 'bad_request'],
      ['PUT', `${base}/${id}`, { _id: 'other', _rev: rev }, 400, 'bad_request'],
      ['PUT', `${base}/${id}`, {}, 409, 'conflict'],
      ['PUT', base, undefined, 412, 'file_exists'],
      ['DELETE', `${base}/${id}`, undefined, 400, 'bad_request'],
      ['DELETE', `${base}/${id}?rev=1-stale`, undefined, 409, 'conflict'],
      ['GET', `${base}/_changes?feed=longpoll`, undefined, 400, 'bad_request'],
      ['POST', `${base}/_find`, { selector: {}, use_index: 'absent' }, 400, 'no_index'],
      ['POST', `${base}/_find`, { selector: {}, bookmark: 'x' }, 400, 'invalid_bookmark'],
      [
        'POST',
        `${base}/_find`,
        { selector: {}, sort: [{ a: 'asc' }, { b: 'desc' }] },
        400,
        /same for all/,
      ],
      ['GET', '/data/Notes/_all_docs', undefined, 403, /not a doctype/],
      ['GET', '/data/io.cozy.oauth.clients/_all_docs', undefined, 403, /not reached/],
      ['POST', '/data/io.cozy.files', {}, 403, /not written/],
    ]) {
      const reply = await person.call(method, path, body);
      expect([reply.status, reply.body.error], `${method} ${path}`).toEqual([
        status,
        expect.stringMatching(error),
      ]);
    }
  });

  test('lists take ranges, keys, fields and pages', async () => {
    const person = await locker.person();
    const base = `/data/${NOTES}`;
    expect((await person.call('PUT', base)).status).toBe(201);
    const { body } = await person.post(`${base}/_bulk_docs`, {
      docs: [...'abcde', 'a'].map((_id) => ({ _id, n: 1, m: 2 })),
    });
    expect(body.at(-1)).toMatchObject({ id: 'a', error: 'conflict' });
    await person.call('DELETE', `${base}/e?rev=${body[4].rev}`);
    await person.post(`${base}/_index`, { index: { fields: ['n'] }, ddoc: 'by_n' });
    const all = async (query) => (await person.read(`${base}/_all_docs?${query}`)).rows;

    expect(idsOf(await all(''))).toEqual(['_design/by_n', ...'abcd']);
    expect(idsOf(await all('startkey="c"&endkey="a"&descending=true&inclusive_end=false'))).toEqual(
      [...'cb'],
    );
    expect(
      (await all('DesignDocs=false&skip=1&limit=1&include_docs=true&Fields=m'))[0].doc,
    ).toEqual({ m: 2 });
    expect(await all('keys=["e","z"]')).toMatchObject([
      { value: { deleted: true } },
      { error: 'not_found' },
    ]);
    const first = await person.read(`${base}/_normal_docs?limit=3`);
    const second = await person.read(`${base}/_normal_docs?skip=9&bookmark=${first.bookmark}`);
    expect([first.total_rows, idsOf(first.rows), idsOf(second.rows)]).toEqual([
      4,
      [...'abc'],
      ['d'],
    ]);
    expect(await person.read(`${base}/_changes?limit=2`)).toMatchObject({
      results: [{ id: 'a' }, { id: 'b' }],
      pending: 4,
    });
    expect(
      (
        await person.post(`${base}/_find`, {
          selector: { _id: { $gt: 'a' } },
          sort: [{ _id: 'desc' }],
          skip: 1,
          fields: ['_id'],
          limit: 5000,
        })
      ).body,
    ).toMatchObject({
      docs: [{ _id: 'c' }, { _id: 'b' }],
      limit: 100,
    });
    await person.call('DELETE', base);
    expect(await person.read(base)).toMatchObject({ doc_count: 0, doc_del_count: 6 });
  });

  test('a defined index is in the database, is what a query reads, and goes with its design document', async () => {
    const person = await locker.person();
    const [base, { db, id }] = [`/data/${NOTES}`, await person.tenant()];
    await person.post(`${base}/_bulk_docs`, {
      docs: Array.from({ length: 50 }, (_, n) => ({ _id: `${n}`, n })),
    });
    await person.post(`${base}/_index`, { index: { fields: ['n'] }, ddoc: 'by_n' });
    const keys = async () =>
      (
        await db.selectFrom('document_keys').selectAll().where('instance', '=', id).execute()
      ).filter((row) => /^\d+$/.test(row.id));
    expect(await keys()).toHaveLength(50);
    // No query could get past this document if it read it.
    await db
      .updateTable('documents')
      .set({ state: sql`'{'` })
      .where('instance', '=', id)
      .where('id', '=', '3')
      .execute();
    expect(
      idsOf(
        (await person.post(`${base}/_find`, { selector: { n: { $gte: 47, $lt: 49 } } })).body.docs,
      ),
    ).toEqual(['47', '48']);
    const { _rev } = await person.read(`${base}/_design/by_n`);
    await person.call('DELETE', `${base}/_design/by_n?rev=${_rev}`);
    expect(await keys()).toEqual([]);
  });

  test('a scope may go by ids or by a field', async () => {
    const person = await locker.person();
    const [mine, theirs] = [
      await create(person, NOTES, { shelf: 'a' }),
      await create(person, NOTES, { shelf: 'b' }),
    ];
    const app = await person.app(`${NOTES}:ALL:a:shelf`);
    const put = ({ id, rev }, shelf) =>
      app.call('PUT', `/data/${NOTES}/${id}`, { _id: id, _rev: rev, shelf });
    const replies = [
      await app.get(`/data/${NOTES}/${mine.id}`),
      await app.get(`/data/${NOTES}/${theirs.id}`),
      await app.get(`/data/${NOTES}/_all_docs`),
      await put(theirs, 'a'),
      await put(mine, 'b'),
      await put(mine, 'a'),
      await (await person.app(`${NOTES}:GET:${theirs.id}`)).get(`/data/${NOTES}/${theirs.id}`),
      await (await person.app('bill/shop')).get(`/data/${BILLS}/_all_docs`),
    ];
    expect(replies.map(({ status }) => status)).toEqual([200, 403, 403, 403, 403, 200, 200, 403]);
  });

  test('references come in pages, by cursor or by skipping', async () => {
    const person = await locker.person();
    const files = [];
    for (const name of 'abcde') files.push((await upload(person, name)).id);
    const path = `/data/${NOTES}/album/relationships/references`;
    await person.post(path, { data: files.map((id) => ({ type: 'io.cozy.files', id })) });
    const pages = async (address) => {
      const { data, links } = await person.read(address);
      return [idsOf(data), ...(links.next ? await pages(links.next) : [])];
    };
    const inTwos = [files.slice(0, 2), files.slice(2, 4), files.slice(4)];
    for (const query of ['', '&page[skip]=0', '&sort=datetime'])
      expect(await pages(`${path}?page[limit]=2${query}`)).toEqual(inTwos);
    expect((await person.read(`${path}?page[limit]=2&page[skip]=1`)).links.next).toBe(
      `${path}?page[limit]=2&page[skip]=3`,
    );
    const removed = await person.call('DELETE', `/files/${files[0]}/relationships/referenced_by`, {
      data: [{ type: NOTES, id: 'album' }],
    });
    expect([removed.body.meta.count, (await person.read(path)).meta.count]).toEqual([0, 4]);
  });

  test('a blocked instance answers 402, and a moved one 410', async () => {
    const person = await locker.person();
    const statuses = () =>
      Promise.all(
        [`/data/${BILLS}`, '/files/trash', '/sharings/drives', '/public'].map(
          async (path) => (await person.get(path)).status,
        ),
      );
    await person.set({ is_blocked: 1 });
    expect(await statuses()).toEqual([402, 402, 402, 402]);
    await person.set({ moved_to: 'https://elsewhere.test' });
    expect(await statuses()).toEqual([410, 410, 410, 410]);
    expect((await person.get('/files/trash')).body.errors[0].links).toEqual({
      related: (await person.row()).moved_to,
    });
  });

  test('realtime tells a token only what it may read, and nothing once it is revoked', async () => {
    const person = await locker.person();
    async function connect(...commands) {
      const socket = new WebSocket(`ws://127.0.0.1:${locker.port}/realtime/`, 'io.cozy.websocket', {
        headers: { host: person.host },
      });
      onTestFinished(() => socket.terminate());
      const [heard, closed] = [[], once(socket, 'close')];
      socket.on('message', (frame) => {
        const { event, payload } = JSON.parse(frame);
        heard.push(`${event} ${payload.status ?? payload.doc.text}`);
      });
      await once(socket, 'open');
      for (const [method, payload] of commands) socket.send(JSON.stringify({ method, payload }));
      return { heard, closed };
    }
    const stranger = await connect(['AUTH', 'wrong']);
    await stranger.closed;
    expect(stranger.heard).toEqual(['error 401 Unauthorized']);

    const app = await person.app(`${NOTES}:GET:a`);
    const { heard, closed } = await connect(
      ['AUTH', app.token],
      ['SUBSCRIBE', { type: NOTES, id: 'a' }],
      ['SUBSCRIBE', { type: NOTES, id: 'b' }],
      ['SUBSCRIBE', { type: NOTES }],
      ['SUBSCRIBE', {}],
      ['SHOUT', {}],
    );
    await expect
      .poll(() => heard)
      .toEqual(['error 403 Forbidden', 'error 404 Page Not Found', 'error 405 Method Not Allowed']);
    await person.call('PUT', `/data/${NOTES}/b`, { text: 'hidden' });
    const { body } = await person.call('PUT', `/data/${NOTES}/a`, { text: 'shown' });
    await revokeClient(
      await person.tenant(),
      (await findToken(await person.tenant(), 'access', app.token)).client,
    );
    await person.call('PUT', `/data/${NOTES}/a`, { ...body.data, text: 'too late' });
    await closed;
    expect(heard.slice(3)).toEqual(['CREATED shown', 'error 401 Unauthorized']);
  });
});
