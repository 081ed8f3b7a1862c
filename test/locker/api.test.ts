import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import { expect, test } from 'vitest';
import { sha256Of } from '../../src/core/model/digest.ts';
import { sweepFiles } from '../../src/locker/store/files.ts';
import { bill, withEachLocker } from '../support/locker.ts';

const NOT_PERMITTED = 'garner-not-permitted';
const names = (records) => records.map(({ fullname, vendorRef }) => fullname ?? vendorRef).sort();
const mail = (id, from, more) => ({
  id,
  from,
  subject: `${id}`,
  to: ['me@mail.example'],
  date: null,
  text: '',
  tag: ['work'],
  ...more,
});

withEachLocker((locker) => {
  test('an event stores a record, collections follow, and doing it twice changes nothing', async () => {
    const person = await locker.person();
    const send = async (action, obj) =>
      (await person.post('/core/crm/event', { type: 'contact', action, obj })).body;
    const ann = { id: 7, fullname: 'Ann', note: 'old', company: 'Volt', odd: { kept: [1] } };
    const { id, outcome } = await send('create', ann);
    expect([outcome, (await send('create', ann)).outcome]).toEqual(['create', 'unchanged']);
    expect(await send('update', { id: 7, note: 'new', company: null })).toEqual({
      id,
      outcome: 'update',
    });

    const [contact] = await person.read('/getContacts');
    expect(contact).toEqual({
      id: expect.stringMatching(/^\w{32}$/),
      fullname: 'Ann',
      note: 'new',
      odd: { kept: [1] },
    });
    for (const path of [
      '/getContact',
      '/query/getcontacts',
      `/getContact?id=${contact.id}`,
      `/getContact?id=${id}`,
      `/via?id=${id}`,
      `/query/via?id=${id}`,
    ])
      expect(await person.read(path), path).toEqual([contact]);

    expect((await send('delete', { id: '7' })).outcome).toBe('delete');
    expect(await person.read('/getContacts')).toEqual([]);
    const entries = await person.read('/Me/crm/getAll');
    expect(entries.map(({ action, ref }) => [action, ref])).toEqual([
      ['create', undefined],
      ['update', entries[0].rev],
      ['delete', entries[1].rev],
    ]);
    expect(entries[0]).toMatchObject({
      id,
      type: 'contact/crm',
      source: 'service://crm/crm',
      body: ann,
    });
  });

  test('a connector’s routes give its types, entries, one record, what is since, and what is current', async () => {
    const person = await locker.person();
    const [first, second] = await person.emit('bill/shop', [bill('a'), bill('b'), bill('c')]);
    await person.emit('contact/shop', { id: 'seller' });
    await person.emit('bill/other', bill('x'));
    await person.emit('bill/shop', { id: 'a', amount: 11 }, 'update');
    await person.emit('bill/shop', { id: 'c' }, 'delete');
    const [{ id }] = await person.read(`/via?id=${first}`);
    await person.post('/editBill', { id, fields: { title: 'mine' } });
    const keys = async (path) =>
      (await person.pages(`/Me/shop/${path}`))
        .flat()
        .map(({ action, body }) => `${action} ${body.id}`);

    expect(await person.read('/Me/shop/getTypes')).toEqual(['bill/shop', 'contact/shop']);
    expect(await keys('getAll?limit=2&offset=1')).toEqual([
      'create b',
      'create c',
      'create seller',
      'update a',
      'delete undefined',
    ]);
    expect(await keys('getCurrent?limit=1')).toEqual(['create b', 'create seller', 'update a']);
    expect(await keys('getCurrent?type=contact')).toEqual(['create seller']);
    expect(await keys(`getSince?id=${second}&type=bill`)).toEqual([
      'create c',
      'update a',
      'delete undefined',
    ]);
    expect([
      await keys('getSince?timestamp=0'),
      await keys('getSince?timestamp=2999-01-01'),
    ]).toEqual([await keys('getAll'), []]);
    for (const name of [first, 'a']) {
      const entries = await person.read(`/Me/shop/getID?id=${name}`);
      expect(entries.map(({ type, via }) => [type, via])).toEqual([
        ['bill/shop', undefined],
        ['bill/shop', undefined],
        ['bill/edits', [first]],
      ]);
    }
    expect((await person.get(`/Me/other/getID?id=${first}`)).status).toBe(404);
  });

  test('list and fields say what there is to ask', async () => {
    const person = await locker.person();
    for (const type of ['contact/google', 'contact/phone']) await person.emit(type, { id: 1 });
    await person.emit('link/google', { id: 1, url: 'x' });
    expect(await person.read('/list?type=contact')).toEqual(['google', 'phone']);
    expect(await person.read('/query/list?subtype=Google')).toEqual(['contact', 'link']);
    expect(await person.read('/list')).toEqual(
      expect.arrayContaining(['bill', 'contact', 'contact/phone']),
    );
    for (const query of ['type=bill', 'type=bill/amazon', 'bill/amazon'])
      expect(await person.read(`/fields?${query}`)).toEqual([
        'id',
        'date',
        'amount',
        'vendor',
        'vendorRef',
      ]);
  });

  test('Locker’s own examples work, however the address is encoded', async () => {
    const person = await locker.person();
    await person.emit('message/IMAP', [
      mail(1, 'a@x.example'),
      mail(2, 'b@x.example'),
      mail(3, 'c@x.example'),
      mail(4, 'a@x.example', { tag: [] }),
    ]);
    await person.emit('message/mbox', mail(5, 'a@x.example'));
    const terms = "[to:'me@mail.example', (from:'a@x.example' OR from:'b@x.example'), tag:'work']";
    const found = await person.read(`/getMessages?subtypes=[IMAP]&terms=${terms}`);
    expect(found.map(({ subject }) => subject).sort()).toEqual(['1', '2']);

    const card = (fullname, age) => ({
      id: fullname,
      fullname,
      age,
      bio: 'I write Node.js, 100%',
      address: [{ state: 'CA' }],
    });
    await person.emit('contact/app', [
      card('Ann Lee', 21),
      card('Bo Lee', 20),
      card('Ann+Lee', 40),
    ]);
    const asked = "[age:21+., address.state:'CA', bio:'node.js', bio:'100%', fullname:'Ann Lee']";
    for (const query of [
      `terms=${asked}`,
      `terms=${encodeURI(asked)}`,
      `terms=${encodeURIComponent(asked)}`,
      new URLSearchParams({ terms: asked }),
    ])
      expect(names(await person.read(`/getContacts?${query}&limit=30`)), `${query}`).toEqual([
        'Ann Lee',
      ]);
    expect(await person.read('/getContacts?terms=[COUNT(age:21+.)]&limit=1')).toEqual({ count: 2 });
    expect(await person.read('/getContacts?sort=[-age]&fields=[age]&limit=1')).toEqual([
      { id: expect.any(String), age: 40 },
    ]);
    expect(await person.read('/getContacts?time=[2999-01-01]')).toEqual([]);
    expect(await person.read('/getIdentities')).toEqual([]);
  });

  test('pages follow one another by Link, and none skips when records come meanwhile', async () => {
    const person = await locker.person();
    const bills = (from, count) =>
      Array.from({ length: count }, (_, number) => bill(from + number));
    for (const from of [0, 1000]) await person.emit('bill/shop', bills(from, 600));
    expect(await person.read('/getBills')).toHaveLength(100);
    expect((await person.pages('/getBills?limit=5000')).map((page) => page.length)).toEqual([
      1000, 200,
    ]);

    const first = await person
      .as()
      .get(`/getBills?limit=700&terms=[amount:9+]&bearer_token=${person.token}`);
    expect(first.headers.get('link')).not.toContain(person.token);
    await person.emit('bill/shop', bills(5000, 300));
    const rest = (await person.pages(/<(.*)>/.exec(first.headers.get('link'))[1])).flat();
    const earlier = [...first.body, ...rest].filter(({ vendorRef }) => vendorRef < 5000);
    expect([earlier.length, new Set(names(earlier)).size]).toEqual([1200, 1200]);
  });

  test('a page of long records ends early', async () => {
    const person = await locker.person();
    await person.emit(
      'message/big',
      Array.from({ length: 20 }, (_, id) => mail(id, 'a', { text: 'x'.repeat(1_000_000) })),
    );
    expect((await person.pages('/getMessages')).map((page) => page.length)).toEqual([17, 3]);
  });

  test('edits and deletes append entries, and leave what the source said', async () => {
    const person = await locker.person();
    await person.emit('bill/shop', bill('a', { title: 'theirs' }));
    const [{ id }] = await person.read('/getBills');
    const before = await person.logText();
    const edit = (fields) => person.post('/editBill', { id, fields });
    const { body } = await edit({ amount: 12, title: null });
    expect(body).toEqual({ id, rev: expect.stringMatching(/^2-/) });
    expect((await edit({ amount: 12, title: null })).body).toEqual(body);
    expect(await edit({ date: 'March' })).toMatchObject({
      status: 422,
      body: { error: expect.stringContaining('date') },
    });
    expect((await edit({ deep: JSON.parse('['.repeat(31) + ']'.repeat(31)) })).status).toBe(422);
    await person.emit('bill/shop', { id: 'a', status: 'paid' }, 'update');
    expect(await person.read('/getBills')).toEqual([
      { ...bill('a'), id, amount: 12, status: 'paid' },
    ]);

    expect((await (await person.app('bill:GET,POST,PUT')).post('/deleteBill', { id })).status).toBe(
      403,
    );
    expect(
      (await (await person.app('bill/shop')).post('/editBill', { id, fields: {} })).status,
    ).toBe(403);
    expect((await person.post('/deleteContact', { id })).status).toBe(404);
    for (const _ of [1, 2])
      expect((await person.post('/query/deleteBills', { id })).status).toBe(200);
    expect([
      await person.read('/getBills'),
      await person.read(`/getBills?id=${id}`),
      (await edit({})).status,
    ]).toEqual([[], [], 404]);
    expect((await person.logText()).startsWith(before)).toBe(true);
  });

  test('a merged record shows an app only the sources that it may read', async () => {
    const person = await locker.person();
    const email = (...addresses) => addresses.map((address) => ({ address }));
    const open = { id: 1, fullname: 'Ann', email: email('ann@x.example') };
    const [member] = await person.emit('contact/work', open);
    const app = await person.app('contact/work:GET');
    const alone = await app.get('/getContacts');
    expect(alone.headers.get(NOT_PERMITTED)).toBeNull();

    // Several, so that one of them leads the merged record and gives it its id.
    const hidden = Array.from({ length: 30 }, (_, id) => ({
      id,
      fullname: 'Hidden',
      note: 'hidden',
      email: email('ann@x.example', 'hidden@x.example'),
    }));
    const [secret] = await person.emit('contact/private', [
      ...hidden,
      { id: 'own', fullname: 'Hidden too' },
    ]);
    const [whole] = await person.read("/getContacts?terms=[email.address:'ann@x.example']");
    expect(whole.id).not.toBe(alone.body[0].id);
    await person.post('/editContact', { id: whole.id, fields: { company: 'hidden edit' } });

    const merged = await app.get('/getContacts');
    expect(merged.body).toEqual(alone.body);
    expect(merged.headers.get(NOT_PERMITTED)).toBe('contact/private');
    for (const path of [
      `/getContacts?id=${alone.body[0].id}`,
      `/via?id=${member}`,
      '/getContacts?subtypes=[work,private]',
      '/getContacts?sort=[note]',
    ])
      expect(await app.read(path), path).toEqual(alone.body);
    for (const query of [
      "terms=[note:'hidden']",
      "terms=[fullname:'Hidden']",
      "terms=[company:'hidden edit']",
      `id=${whole.id}`,
      `id=${secret}`,
    ])
      expect(await app.read(`/getContacts?${query}`), query).toEqual([]);
    expect(await app.read('/getContacts?terms=[COUNT()]')).toEqual({ count: 1 });
    expect(await app.read('/list?type=contact')).toEqual(['work']);
    expect((await app.get(`/Me/work/getID?id=${member}`)).text).not.toMatch(/hidden/i);
    for (const path of [
      '/getContacts?subtypes=[private]',
      '/getBills',
      '/Me/private/getAll',
      `/via?id=${secret}`,
      '/fields?type=bill',
    ])
      expect((await app.get(path)).status, path).toBe(403);
  });

  test('a scope names doctypes, families, sources, ids and field values', async () => {
    const person = await locker.person();
    await person.emit('bill/shop', [bill('a'), bill('b', { vendor: 'Aqua' })]);
    await person.emit('contact/shop', { id: 1 });
    await person.emit('transaction/bank', { id: 1, date: '2020-01-01', label: 'x', amount: 1 });
    const [{ id }] = await person.read('/getBills?terms=[vendor:Aqua]');
    for (const [scope, seen] of [
      ['io.cozy.bills:GET contact', ['a', 'b']],
      ['bill/*:get', ['a', 'b']],
      ['*:GET', ['a', 'b']],
      [`io.cozy.bills:GET:${id}`, ['b']],
      ['bill:GET:Volt,Sol:vendor', ['a']],
      ['bill/other', []],
    ]) {
      expect(names(await (await person.app(scope)).read('/getBills')), scope).toEqual(seen);
    }
    const family = await person.app('io.cozy.bank.*');
    expect([
      (await family.get('/getTransactions')).status,
      (await family.get('/getBills')).status,
    ]).toEqual([200, 403]);
    const partly = await (await person.app('bill:GET')).get('/Me/shop/getAll');
    expect([partly.body.length, partly.headers.get(NOT_PERMITTED)]).toEqual([2, 'contact/shop']);
    expect((await (await person.app(`bill:GET:${id}`)).get('/Me/shop/getAll')).status).toBe(403);

    const writer = await person.app('bill/mine:POST');
    const status = async (type, action) =>
      (await writer.post('/core/mine/event', { type, action, obj: bill('c') })).status;
    expect([
      await status('bill', 'create'),
      await status('bill/shop', 'create'),
      await status('bill', 'delete'),
    ]).toEqual([200, 403, 403]);
    for (const scope of ['bills', 'io.cozy.*', 'bill:READ', 'bill:GET:', ' '])
      await expect(person.app(scope), scope).rejects.toMatchObject({ status: 400 });
  });

  test('bytes are checked by hash, and are for those who may read their record', async () => {
    const person = await locker.person();
    const { sha256 } = await person.emitFile('file/scanner', 'page.html', '<script>1</script>');
    await person.emitFile('file/other', 'other', 'other');
    const reply = await (await person.app('file/scanner:GET')).get(`/blobs/${sha256}`);
    expect([
      reply.text,
      reply.headers.get('content-type'),
      reply.headers.get('content-disposition'),
    ]).toEqual(['<script>1</script>', 'application/octet-stream', 'attachment']);
    expect((await (await person.app('file/other')).get(`/blobs/${sha256}`)).status).toBe(404);
    expect((await (await person.app('bill')).get(`/blobs/${sha256}`)).status).toBe(403);
    expect((await (await locker.person()).get(`/blobs/${sha256}`)).status).toBe(404);

    expect((await person.call('PUT', `/blobs/${sha256}`, 'other bytes')).status).toBe(412);
    expect((await person.get(`/blobs/${sha256}`)).text).toBe('<script>1</script>');
    const file = (more) =>
      person.post('/core/scanner/event', {
        type: 'file',
        action: 'create',
        obj: { id: 2, name: 'n', mime: '', size: 1, ...more },
      });
    expect(await file({ sha256: '0'.repeat(64) })).toMatchObject({
      status: 412,
      body: { files: ['0'.repeat(64)] },
    });
    expect(await file({ sha256 })).toMatchObject({
      status: 422,
      body: { error: expect.stringContaining('18 bytes') },
    });
  });

  test('a quota bounds entries and bytes, and bytes that no record names are swept', async () => {
    const person = await locker.person(1_000_000);
    const put = async (content) =>
      (await person.call('PUT', `/blobs/${await sha256Of(new Blob([content]))}`, content)).status;
    await person.emitFile('file/app', 'kept', 'k'.repeat(300_000));
    const { used } = await person.row();
    expect([
      await put('a'.repeat(600_000)),
      await put('a'.repeat(600_000)),
      await put('b'.repeat(100_000)),
    ]).toEqual([201, 201, 413]);
    const long = { type: 'contact', action: 'create', obj: { id: 1, note: 'x'.repeat(100_000) } };
    expect(await person.post('/core/app/event', long)).toMatchObject({
      status: 413,
      body: { code: 'quota_full' },
    });

    const { db, id } = await person.tenant();
    await sweepFiles(locker.engine);
    expect((await person.row()).used).toBe(used + 600_000);
    await db.updateTable('files').set({ stored_at: 0 }).where('instance', '=', id).execute();
    await sweepFiles(locker.engine);
    expect([(await person.row()).used, await person.faults()]).toEqual([used, []]);
  });

  test('a refused upload gets its answer, even from a sender that goes on sending and asks to close', async () => {
    const person = await locker.person(1000);
    for (const [token, status] of [
      [person.token, 413],
      ['wrong', 401],
    ]) {
      const socket = connect(locker.port, '127.0.0.1').pause();
      const body = Buffer.alloc(30 * 2 ** 20);
      socket.write(
        `PUT /blobs/${'0'.repeat(64)} HTTP/1.1\r\nHost: ${person.host}\r\nConnection: close\r\nAuthorization: Bearer ${token}\r\nContent-Length: ${body.length}\r\n\r\n`,
      );
      expect(await text(socket.end(body))).toContain(`HTTP/1.1 ${status}`);
      await finished(socket);
    }
  });

  test('payments are linked to their bills', async () => {
    const person = await locker.person();
    await person.emit('transaction/bank', {
      id: 1,
      date: '2025-03-04',
      label: 'CB VOLT',
      amount: -10,
    });
    await person.emit('bill/shop', bill('a'));
    const [{ id }] = await person.read('/getBills');
    await expect
      .poll(async () => (await person.read('/getTransactions'))[0].bills)
      .toEqual([`io.cozy.bills:${id}`]);
  });

  test('text stays text, in both engines', async () => {
    const person = await locker.person();
    const odd = [
      "'; drop table log; --",
      'nul \0 here',
      'half \ud83d',
      '\\u0000 %_ 😀',
      '"type":"x"',
    ];
    await person.emit(
      'bill/shop',
      odd.map((vendor) => bill(vendor, { vendor })),
    );
    await person.post(
      '/core/shop/event',
      '{"type":"link","action":"create","obj":{"id":1,"url":"u","__proto__":{"x":1}}}',
    );
    expect((await person.read('/getBills')).map(({ vendor }) => vendor).sort()).toEqual(
      odd.toSorted(),
    );
    expect(
      await person.read(`/getBills?terms=${encodeURIComponent(`[vendor:"${odd[1]}"]`)}`),
    ).toHaveLength(1);
    expect((await person.get('/getLinks')).text).toContain('"__proto__":{"x":1}');
    expect(await person.faults()).toEqual([]);
  });

  test('each kind of mistake has its status, names its cause, and stores nothing', async () => {
    const person = await locker.person();
    const event = (obj, more) => ({ type: 'bill', action: 'create', obj, ...more });
    const nested = JSON.parse(`${'['.repeat(40)}${']'.repeat(40)}`);
    for (const [path, body, status, cause] of [
      ['/getBills?terms=[amount:]', undefined, 400, /terms.*9/],
      ['/getBills?limit=many', undefined, 412, /limit/],
      ['/getBills?limit=1&limit=2', undefined, 412, /limit/],
      ['/getBills?sort=[date]&offset=100001', undefined, 412, /offset/],
      ['/list?type=bill&subtype=shop', undefined, 412, /not both/],
      ['/getCats', undefined, 404, /Cats/],
      ['/Me/nobody/getAll', undefined, 404, /nobody/],
      ['/via?id=1', undefined, 404, /no record/],
      ['/nowhere', undefined, 404, /openapi/],
      ['/core/app/event', '{"type":', 400, /JSON/],
      ['/core/app/event', Buffer.from('"\xe9"', 'latin1'), 400, /UTF-8/],
      ['/core/app/event', event(bill('a'), { action: 'make' }), 422, /action/],
      ['/core/app/event', event(bill('a'), { type: 'cat' }), 422, /type/],
      ['/core/app/event', event(bill('a'), { type: 'bill/edits' }), 422, /edits/],
      ['/core/app/event', event({ vendor: 'V' }), 422, /obj\.id/],
      ['/core/app/event', event(bill('a', { date: '2025-02-30' })), 422, /date/],
      ['/core/app/event', event(bill('a', { vendor: 'x'.repeat(2001) })), 422, /vendor.*2000/],
      ['/core/app/event', event(bill('a', { nested })), 422, /32 levels/],
      [
        '/core/app/event',
        [event(bill('a')), event(bill('b', { amount: '1' }))],
        422,
        /Event 2.*amount/,
      ],
      ['/core/app/event', [event(bill('a')), event({})], 422, /Event 2: obj\.id/],
      ['/core/app/event', event({ id: 'z', amount: 1 }, { action: 'update' }), 404, /key “z”/],
      ['/core/App!/event', event(bill('a')), 404, /slug/],
    ]) {
      const reply = await person.call(body ? 'POST' : 'GET', path, body);
      expect([reply.status, reply.body.error], path).toEqual([
        status,
        expect.stringMatching(cause),
      ]);
    }
    expect(await person.logText()).toBe('');
  });

  test('a body reads the same with a byte order mark, or called a form', async () => {
    const person = await locker.person();
    const saved = JSON.stringify(
      { type: 'bill', action: 'create', obj: bill('é') },
      null,
      2,
    ).replaceAll('\n', '\r\n');
    const outcomes = [];
    for (const [body, type] of [
      [saved, 'application/json'],
      [`\ufeff${saved}`, 'text/plain'],
      [saved, 'application/x-www-form-urlencoded'],
    ])
      outcomes.push(
        (await person.post('/core/app/event', body, { 'content-type': type })).body.outcome,
      );
    expect(outcomes).toEqual(['create', 'unchanged', 'unchanged']);
  });

  test('data maps give the version, the required fields and the longest values', async () => {
    const anyone = (await locker.person()).as();
    const map = await anyone.read('/datamaps/bill');
    expect(map).toMatchObject({
      version: 1,
      doctype: 'io.cozy.bills',
      required: ['vendor', 'date', 'amount'],
      fields: {
        vendor: { type: 'string', required: true, maxLength: 2000 },
        title: { required: false },
      },
    });
    expect(await anyone.read('/datamaps')).toContainEqual(map);
  });
});
