import { createHash, randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { planEdits } from '../../src/core/collections/plan-edits.ts';
import { counterpartId } from '../../src/core/collections/records.ts';
import { openZip } from '../../src/core/formats/files/zip.ts';
import { rebuildInstance } from '../../src/locker/admin/rebuild.ts';
import { commit } from '../../src/locker/records/commit.ts';
import { readerOf } from '../../src/locker/store/records.ts';
import { attributes, folder, namesIn, ROOT, upload } from '../support/cozy.ts';
import { withEachLocker } from '../support/locker.ts';

const md5 = (bytes) => createHash('md5').update(bytes).digest('base64');
const patch = (person, id, given, headers) =>
  person.call('PATCH', `/files/${id}`, attributes(given), headers);
const attributesOf = async (person, id) => (await person.read(`/files/${id}`)).data.attributes;
const namesInGarner = async (person) =>
  (await person.read('/getFiles')).map(({ name }) => name).sort();

withEachLocker((locker) => {
  /** As the person does in a browser. */
  const curate = async (person, id, operation) =>
    commit(locker.engine, (await person.row()).id, async (tenant) => ({
      edits: await planEdits(readerOf(tenant), [counterpartId(id)], operation),
    }));

  test('an upload is checked, and comes back whole or in ranges', async () => {
    const person = await locker.person();
    const bytes = randomBytes(600_000);
    const post = (query, headers) => person.post(`/files/?Type=file&${query}`, bytes, headers);
    for (const [query, headers, status, parameter] of [
      ['Name=a.bin', { 'content-md5': md5('other') }, 412, 'Content-MD5'],
      ['Name=a.bin', { 'content-md5': 'short' }, 422, 'Content-MD5'],
      ['Name=a.bin&Size=5', {}, 412, 'Content-Length'],
      ['Name=a%2Fb', {}, 422, 'Name'],
      ['Name=..', {}, 422, 'Name'],
      ['Name=a&MetadataID=unknown', {}, 422, 'MetadataID'],
    ])
      expect((await post(query, headers)).body.errors, query).toMatchObject([
        { status: `${status}`, source: { parameter } },
      ]);
    expect((await person.row()).used).toBe(0);

    const { status, headers, body } = await post('Name=%C3%A9t%C3%A9.png&Tags=a,b&Size=', {
      'content-md5': md5(bytes),
      date: 'Mon, 19 Sep 2016 12:38:04 GMT',
    });
    expect([status, headers.get('content-type')]).toEqual([201, 'application/vnd.api+json']);
    expect(body.data.attributes).toMatchObject({
      size: '600000',
      md5sum: md5(bytes),
      mime: 'image/png',
      class: 'image',
      tags: ['a', 'b'],
      created_at: '2016-09-19T12:38:04.000Z',
    });
    expect((await post('Name=e%CC%81t%C3%A9.png')).status).toBe(409);

    const get = (more) =>
      person.fetch(`${person.origin}/files/download/${body.data.id}?Dl=1`, {
        headers: { authorization: `Bearer ${person.token}`, ...more },
      });
    for (const [range, start, end] of [
      ['', 0, 600_000],
      ['bytes=262140-262150', 262_140, 262_151],
      ['bytes=-5', 599_995, 600_000],
      ['bytes=524288-', 524_288, 600_000],
    ]) {
      const reply = await get({ range });
      expect(
        [reply.status, Buffer.from(await reply.arrayBuffer()).equals(bytes.subarray(start, end))],
        range,
      ).toEqual([range ? 206 : 200, true]);
    }
    expect((await get({ range: 'bytes=600000-' })).status).toBe(416);
    expect(
      (await get({ range: 'bytes=0-1', 'if-range': '"stale"' })).headers.get('content-disposition'),
    ).toBe("attachment; filename=_t_.png; filename*=UTF-8''%C3%A9t%C3%A9.png");
    const head = await person.call('HEAD', `/files/download/${body.data.id}`);
    expect([head.headers.get('content-length'), head.headers.get('etag')]).toEqual([
      '600000',
      `"${md5(bytes)}"`,
    ]);
    expect(
      (await person.get(`/files/download/${(await upload(person, 'empty', '')).id}`)).text,
    ).toBe('');
  });

  test('moving a folder moves all beneath it, and a folder’s contents come in pages', async () => {
    const person = await locker.person();
    const deep = (await person.post('/files/?Type=directory&Path=/a/b/c&Recursive=true')).body.data;
    const [a, target] = [
      (await person.read('/files/metadata?Path=/a')).data,
      await folder(person, 'target'),
    ];
    for (const name of ['z', 'Y', 'é']) await upload(person, name, name, deep.id);
    await folder(person, 'zz', deep.id);
    for (const [id, change, headers, status] of [
      [a.id, { dir_id: deep.id }, {}, 412],
      [a.id, { name: 'target' }, {}, 409],
      [a.id, { name: 'x' }, { 'if-match': '1-stale' }, 412],
      [a.id, { dir_id: 'absent' }, {}, 404],
      [ROOT, { name: 'x' }, {}, 400],
      [a.id, { name: 'moved', dir_id: target.id }, { 'if-match': a.meta.rev }, 200],
    ])
      expect((await patch(person, id, change, headers)).status, JSON.stringify(change)).toBe(
        status,
      );
    expect((await person.get('/files/download?Path=/target/moved/b/c/z')).text).toBe('z');
    expect((await person.read(`/data/io.cozy.files/${deep.id}`)).path).toBe('/target/moved/b/c');
    expect([
      await namesIn(person, ROOT),
      (await person.read(`/files/${target.id}/size`)).data.attributes.size,
    ]).toEqual([['target'], '4']);

    const first = await person.read(`/files/${deep.id}?page[limit]=3`);
    const { contents } = first.data.relationships;
    const rest = (await person.read(contents.links.next)).data;
    expect([
      contents.meta.count,
      ...[...first.included, ...rest].map(({ attributes }) => attributes.name),
    ]).toEqual([4, 'zz', 'é', 'Y', 'z']);
  });

  test('the trash is Garner’s own, and emptying it erases', async () => {
    const person = await locker.person();
    const papers = await folder(person, 'Papers');
    const [inner, outer] = [
      await upload(person, 'a.txt', 'private words', papers.id),
      await upload(person, 'b.txt'),
    ];
    await person.call('DELETE', `/files/${papers.id}`);
    await person.call('DELETE', `/files/${outer.id}`);
    const namesake = await upload(person, 'b.txt', 'second');
    expect((await person.call('DELETE', `/files/${outer.id}`)).status).toBe(400);
    expect([await namesInGarner(person), (await attributesOf(person, inner.id)).path]).toEqual([
      ['b.txt'],
      '/.cozy_trash/Papers/a.txt',
    ]);
    expect((await person.post(`/files/${papers.id}?Type=directory&Name=x`)).status).toBe(404);

    expect((await person.post(`/files/trash/${outer.id}`)).body.data.attributes).toMatchObject({
      name: 'b (2).txt',
      trashed: false,
    });
    await curate(person, namesake.id, { do: 'delete' });
    expect((await person.read('/files/trash')).data.map(({ id }) => id)).toEqual([
      papers.id,
      namesake.id,
    ]);
    await curate(person, namesake.id, { do: 'restore' });
    expect([await namesIn(person, ROOT), await namesInGarner(person)]).toEqual([
      ['b (2).txt', 'b.txt'],
      ['b (2).txt', 'b.txt'],
    ]);

    expect((await person.call('DELETE', `/files/trash/${outer.id}`)).status).toBe(400);
    expect((await person.call('DELETE', '/files/trash')).status).toBe(204);
    expect([
      (await person.get(`/files/${inner.id}`)).status,
      (await person.get(`/blobs/${inner.sha256}`)).status,
    ]).toEqual([404, 404]);
    expect(await person.logText()).not.toContain('a.txt');
    expect([await namesIn(person, 'io.cozy.files.trash-dir'), await person.faults()]).toEqual([
      [],
      [],
    ]);
  });

  test('earlier bytes stay as versions', async () => {
    const person = await locker.person();
    const { id, rev } = await upload(person, 'a.txt', 'one');
    const put = (text, headers) => person.call('PUT', `/files/${id}`, Buffer.from(text), headers);
    await put('two', { 'if-match': rev });
    expect((await put('lost', { 'if-match': rev })).status).toBe(412);
    await put('three');
    const versions = async () => {
      const { included } = await person.read(`/files/${id}`);
      return Promise.all(
        included.map(async (version) => (await person.get(`/files/download/${version.id}`)).text),
      );
    };
    expect(await versions()).toEqual(['one', 'two']);
    await person.post(`/files/revert/${id}/${rev}`);
    expect([(await person.get(`/files/download/${id}`)).text, await versions()]).toEqual([
      'one',
      ['two', 'three'],
    ]);
    const [two] = (await person.read(`/files/${id}`)).included;
    expect((await patch(person, two.id, { tags: ['old'] })).body.data.attributes.tags).toEqual([
      'old',
    ]);
    await person.call('DELETE', `/files/${two.id}`);
    expect(await versions()).toEqual(['three']);
    await person.call('DELETE', '/files/versions');
    expect([
      await versions(),
      (await person.post(`/files/${id}/copy`)).body.data.attributes.name,
    ]).toEqual([[], 'a (copy).txt']);
  });

  test('a harvested file lies under its source, can be arranged, and keeps its content', async () => {
    const person = await locker.person();
    const { id } = await person.emitFile('file/shop', 'a.txt', 'first');
    expect(await attributesOf(person, id)).toMatchObject({
      path: '/Administrative/shop/shop/a.txt',
      md5sum: md5('first'),
      size: '5',
    });
    expect((await person.call('PUT', `/files/${id}`, Buffer.from('forged'))).status).toBe(403);
    const { dir_id } = await attributesOf(person, id);
    await patch(person, dir_id, { name: 'Mine', dir_id: ROOT });
    await patch(person, id, { name: 'b.txt', tags: ['tax'] });
    expect(await person.read('/getFiles')).toMatchObject([{ name: 'b.txt', tag: ['tax'] }]);

    await person.emitFile('file/shop', 'a.txt', 'rebuilt');
    await person.emitFile('file/shop', 'b.txt', 'namesake');
    await curate(person, id, { do: 'tag', tag: 'paid' });
    const state = () => person.read(`/files/${id}`);
    const before = await state();
    expect([before.data.attributes, before.included]).toMatchObject([
      { path: '/Mine/b.txt', size: '7', tags: ['tax', 'paid'] },
      [{ attributes: { size: '5' } }],
    ]);
    expect(await namesIn(person, dir_id)).toEqual(['b (2).txt', 'b.txt']);
    await rebuildInstance(locker.engine, await person.row());
    expect(await state()).toEqual(before);
  });

  test('a folder that was made for erased files goes with them', async () => {
    const person = await locker.person();
    const { id } = await person.emitFile('file/clinic', 'a.txt', 'a');
    expect(await namesIn(person, ROOT)).toEqual(['Administrative']);
    await curate(person, id, { do: 'erase' });
    expect(
      JSON.stringify(await person.read('/data/io.cozy.files/_changes?include_docs=true')),
    ).not.toMatch(/clinic|a\.txt/);
  });

  test('a ZIP holds folders whole, under names that are safe to unpack', async () => {
    const person = await locker.person();
    const year = await folder(person, '2026');
    await upload(person, '..\\a.txt', 'inner', (await folder(person, 'May', year.id)).id);
    await person.call('DELETE', `/files/${(await upload(person, 'gone', 'x', year.id)).id}`);
    for (const name of ['b.txt', 'B.txt']) await upload(person, name);
    const { body } = await person.post(
      '/files/archive',
      attributes({ name: 'Tax', ids: [year.id], files: ['/b.txt', '/B.txt'] }),
    );
    const zip = await openZip(
      await (await person.fetch(person.origin + body.links.related)).blob(),
    );
    const texts = await Promise.all(
      [...zip].map(async ([path, { stream }]) => [path, await new Response(stream()).text()]),
    );
    expect(texts).toEqual([
      ['Tax/2026/May/_a.txt', 'inner'],
      ['Tax/b.txt', 'b.txt'],
      ['Tax/B (2).txt', 'B.txt'],
    ]);
    expect((await (await locker.person()).as().get(body.links.related)).status).toBe(400);
  });

  test('a full locker refuses an upload, and still lets files be found and destroyed', async () => {
    const person = await locker.person(100_000);
    const { id } = await upload(person, 'a.bin', randomBytes(80_000));
    const again = () => person.post('/files/?Type=file&Name=b.bin', randomBytes(80_000));
    expect((await again()).status).toBe(413);
    await person.set({ quota: (await person.row()).used });
    expect(
      (await person.post('/data/io.cozy.files/_index', { index: { fields: ['name'] } })).status,
    ).toBe(200);
    await person.call('DELETE', `/files/${id}`);
    await person.call('DELETE', '/files/trash');
    await person.set({ quota: 100_000 });
    expect((await again()).status).toBe(201);
  });

  test('a scope that names a folder reaches all beneath it, and nothing else', async () => {
    const person = await locker.person();
    const [mine, secret] = [await folder(person, 'Mine'), await upload(person, 'secret')];
    const app = await person.app(`io.cozy.files:ALL:${mine.id}`);
    const file = await upload(app, 'a', 'a', (await folder(app, 'sub', mine.id)).id);
    const replies = [
      await app.get(`/files/download/${file.id}`),
      await app.get('/files/metadata?Path=/Mine/absent'),
      await app.get('/files/metadata?Path=/absent'),
      await app.get(`/files/${secret.id}`),
      await app.get(`/data/io.cozy.files/${secret.id}`),
      await app.post(`/files/${secret.id}/copy?DirID=${mine.id}`),
      await patch(app, file.id, { dir_id: ROOT }),
      await patch(app, secret.id, { dir_id: mine.id }),
      await app.post('/files/_find', { selector: {} }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([
      200, 404, 403, 403, 403, 403, 403, 403, 403,
    ]);
  });
});
