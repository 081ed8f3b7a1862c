import { Readable } from 'node:stream';
import { beforeAll, expect, test } from 'vitest';
import { bytesOf, loadCozyClientJs } from '../support/cozy-clients.ts';
import { fetchAt, withEachLocker } from '../support/locker.ts';
import { ownerOf } from '../support/owner.ts';

const { Client, MemoryStorage } = loadCozyClientJs();
const BOOKS = 'org.example.books';
const failure = (promise) =>
  promise.then(
    () => undefined,
    ({ status }) => status,
  );

withEachLocker((locker) => {
  let cozy;
  let person;

  beforeAll(async () => {
    person = await locker.personAt('localhost');
    cozy = new Client({ cozyURL: locker.url, token: person.token });
  });

  test('creates, finds, updates and deletes', async () => {
    const { data } = cozy;
    expect(await data.findAll(BOOKS)).toEqual([]);
    const book = await data.create(BOOKS, { title: 'Moby Dick', isbn: '42' });
    expect(book).toMatchObject({ title: 'Moby Dick', _rev: expect.stringMatching(/^1-/) });
    expect(await data.find(BOOKS, book._id)).toEqual(book);
    const named = await data.create(BOOKS, { _id: 'shelf/é 1', title: 'Emma' });
    expect((await data.find(BOOKS, 'shelf/é 1')).title).toBe('Emma');
    expect(await failure(data.create(BOOKS, { _id: named._id }))).toBe(409);

    expect(await data.findMany(BOOKS, [book._id, 'absent'])).toEqual({
      [book._id]: { doc: { ...book, _type: undefined } },
      absent: { error: 'not_found' },
    });
    expect((await data.findAll(BOOKS)).map(({ title }) => title).sort()).toEqual([
      'Emma',
      'Moby Dick',
    ]);

    const updated = await data.update(BOOKS, book, { title: 'Moby Dick!' });
    expect([updated._rev[0], updated.isbn]).toEqual(['2', undefined]);
    expect(await failure(data.update(BOOKS, book, { title: 'Stale' }))).toBe(409);
    const merged = await data.updateAttributes(BOOKS, book._id, { year: 1851 });
    expect(merged).toMatchObject({
      title: 'Moby Dick!',
      year: 1851,
      _rev: expect.stringMatching(/^3-/),
    });

    const { last_seq, results } = await data.changesFeed(BOOKS, { since: 0 });
    expect(results.map(({ id }) => id)).toEqual([named._id, book._id]);
    expect(await failure(data.delete(BOOKS, updated))).toBe(409);
    await data.delete(BOOKS, merged);
    expect(await failure(data.find(BOOKS, book._id))).toBe(404);
    expect(await failure(data.update(BOOKS, { ...merged, _id: 'absent' }, {}))).toBe(404);
    expect((await data.changesFeed(BOOKS, { since: last_seq })).results).toMatchObject([
      { id: book._id, deleted: true },
    ]);
  });

  test('queries in the order of an index', async () => {
    const [{ data }, type] = [cozy, 'org.example.ratings'];
    for (const [year, rating] of [
      [1851, 3],
      [1851, 1],
      [1900, 0],
      [1851, 4],
      [1851, 2],
    ])
      await data.create(type, { year, rating });
    const index = await data.defineIndex(type, ['year', 'rating']);
    expect(await data.defineIndex(type, ['year', 'rating'])).toEqual(index);
    const ratings = async (more) =>
      (await data.query(index, { selector: { year: 1851 }, ...more })).map(({ rating }) => rating);
    expect(await ratings({ limit: 3, skip: 1 })).toEqual([2, 3, 4]);
    expect(await ratings({ descending: true })).toEqual([4, 3, 2, 1]);
    expect(
      await data.query(index, { selector: { year: 1851 }, limit: 2, wholeResponse: true }),
    ).toMatchObject({ next: true, limit: 2 });
    expect(await data.findAll(type)).toHaveLength(5);
  });

  test('keeps files, refers to them and shares them', async () => {
    const { files, data } = cozy;
    const top = await files.createDirectory({ name: 'Photos' });
    const deep = await files.createDirectoryByPath('/Photos/2026/June');
    expect(deep.attributes.path).toBe('/Photos/2026/June');
    const first = await files.create(Readable.from([Buffer.from('stre'), Buffer.from('amed')]), {
      name: 'b.txt',
      dirID: deep._id,
      contentType: 'text/plain',
      metadata: { datetime: '2026-06-02' },
      sourceAccountIdentifier: 'ann',
    });
    const second = await files.create(bytesOf('second'), {
      name: 'a.txt',
      dirID: top._id,
      metadata: { datetime: '2026-06-01' },
    });
    expect(first.attributes).toMatchObject({
      size: '8',
      class: 'text',
      metadata: { datetime: '2026-06-02' },
      cozyMetadata: { sourceAccountIdentifier: 'ann' },
    });

    await files.updateById(first._id, 'new text', {
      contentType: 'text/plain',
      metadata: { datetime: '2026-06-02' },
    });
    await files.updateAttributesById(first._id, { name: 'c.txt', tags: ['sun'] });
    expect(await (await files.downloadByPath('/Photos/2026/June/c.txt')).text()).toBe('new text');
    expect((await files.statByPath('/Photos/2026/June/c.txt')).attributes.tags).toEqual(['sun']);
    expect(
      (await files.statById(top._id, false))
        .relations('contents')
        .map(({ attributes }) => attributes.name),
    ).toEqual(['2026', 'a.txt']);
    const byName = await data.defineIndex('io.cozy.files', ['name']);
    expect(
      (await files.query(byName, { selector: { name: 'c.txt' }, wholeResponse: true })).data.map(
        ({ id }) => id,
      ),
    ).toEqual([first._id]);

    const album = await data.create('io.cozy.photos.albums', { name: 'June' });
    await data.addReferencedFiles(album, [second._id, first._id]);
    expect(await data.listReferencedFiles(album)).toEqual([first._id, second._id]);
    const { included } = await data.fetchReferencedFiles(album, { limit: 10, skip: 0 });
    expect(included.map(({ attributes }) => attributes.name)).toEqual(['a.txt', 'c.txt']);
    const { sharecode } = await files.getCollectionShareLink(album._id, 'io.cozy.photos.albums');
    const visitor = person.as(sharecode.replace('sharecode=', ''));
    await data.removeReferencedFiles(album, [first._id]);
    expect([
      (await visitor.get(`/files/download/${second._id}`)).text,
      (await visitor.get(`/files/download/${first._id}`)).status,
    ]).toEqual(['second', 403]);

    expect((await person.as().get(await files.getDownloadLinkById(second._id))).text).toBe(
      'second',
    );
    await files.trashById(second._id);
    expect((await files.listTrash()).map(({ _id }) => _id)).toEqual([second._id]);
    await files.restoreById(second._id);
    await files.trashById(deep._id);
    await files.clearTrash();
    expect(await failure(files.statById(first._id, false))).toBe(404);
    expect(await person.faults()).toEqual([]);
  });

  test('gets a token by OAuth, and a new one when that has expired', async () => {
    const owner = ownerOf({ origin: locker.url, fetch: fetchAt(locker.port) });
    await owner.setUp(await person.setUpLink());
    const client = new Client({
      cozyURL: locker.url,
      oauth: {
        storage: new MemoryStorage(),
        clientParams: {
          redirectURI: 'https://app.test/done',
          softwareID: 'books',
          clientName: 'Books',
          scopes: [`${BOOKS}:GET`],
        },
        onRegistered: (_, url) => owner.approve(url),
      },
    });
    expect(await client.data.findAll(BOOKS)).toHaveLength(1);
    const {
      client: { clientID },
    } = await client.authorize();
    await locker.engine.db
      .updateTable('tokens')
      .set({ expires_at: 1 })
      .where('client', '=', clientID)
      .where('kind', '=', 'access')
      .execute();
    expect(await client.data.findAll(BOOKS)).toHaveLength(1);
    expect(await failure(client.data.create(BOOKS, {}))).toBe(403);
  });
});
