import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { bytesOf, CozyClient, Q, realtimeOf } from '../support/cozy-clients.ts';
import { bill, fetchAt, withEachLocker } from '../support/locker.ts';
import { ownerOf } from '../support/owner.ts';

const [BOOKS, FILES] = ['org.example.books', 'io.cozy.files'];
const valuesOf = ({ data }, name) => data.map((doc) => doc[name]);

withEachLocker((locker) => {
  let person;
  let client;

  beforeAll(async () => {
    person = await locker.personAt('localhost');
    vi.stubGlobal('fetch', person.fetch);
    client = new CozyClient({ uri: locker.url, token: person.token });
  });

  test('saves, reads and destroys', async () => {
    expect((await client.query(Q(BOOKS))).data).toEqual([]);
    const { data: book } = await client.save({ _type: BOOKS, title: 'Emma' });
    const { data: changed } = await client.save({ ...book, title: 'Persuasion' });
    expect((await client.query(Q(BOOKS).getById(book._id))).data).toMatchObject({
      title: 'Persuasion',
      _rev: changed._rev,
    });
    await expect(client.save({ ...book, title: 'Stale' })).rejects.toMatchObject({ status: 409 });
    const { newLastSeq } = await client.collection(BOOKS).fetchChanges({ since: '0' });
    await client.destroy(changed);
    const changes = await client
      .collection(BOOKS)
      .fetchChanges({ since: newLastSeq, doc_ids: [book._id] }, { includeDeleted: true });
    expect(changes.documents).toMatchObject([{ _id: book._id, _deleted: true }]);
  });

  test('pages through many, and defines the indexes that its queries need', async () => {
    const type = 'org.example.years';
    const docs = Array.from({ length: 230 }, (_, at) => ({
      _id: `${at}`,
      year: 2230 - at,
      isKept: at % 2 === 0,
    }));
    expect(await client.collection(type).updateAll(docs)).toHaveLength(230);
    expect(await client.queryAll(Q(type))).toHaveLength(230);
    expect(valuesOf(await client.query(Q(type).getByIds(['7', '3'])), 'year')).toEqual([
      2223, 2227,
    ]);

    const later = Q(type)
      .where({ year: { $gt: 2010 } })
      .indexFields(['year'])
      .sortBy([{ year: 'asc' }]);
    const years = (await client.queryAll(later)).map(({ year }) => year);
    expect(years).toEqual(Array.from({ length: 220 }, (_, at) => 2011 + at));
    const kept = Q(type)
      .where({ year: { $gt: null } })
      .partialIndex({ isKept: true })
      .indexFields(['year'])
      .sortBy([{ year: 'desc' }])
      .select(['year', 'isKept'])
      .limitBy(2);
    expect(valuesOf(await client.query(kept), 'year')).toEqual([2230, 2228]);
    expect((await client.collection(type).fetchAllMangoIndexes()).map(({ _id }) => _id)).toEqual([
      '_design/by_year',
      '_design/by_year_filter_(isKept_true)',
    ]);
    expect((await client.query(Q(type).limitBy(null))).data).toHaveLength(230);
  });

  test('finds a harvested bill with its file, and changes it', async () => {
    const { id } = await person.emitFile('file/shop', 'a.txt', 'the invoice');
    await person.emit('bill/shop', bill('a', { invoice: `${FILES}:${id}` }));
    const {
      data: [found],
    } = await client.query(Q('io.cozy.bills').where({ vendor: 'Volt' }).indexFields(['vendor']));
    const response = await client
      .collection(FILES)
      .fetchFileContentById(found.invoice.split(':')[1]);
    expect(await response.text()).toBe('the invoice');
    const { data: saved } = await client.save({ ...found, title: 'March' });
    await client.save({ ...saved, amount: 11 });
    expect(await person.read('/getBills')).toMatchObject([
      { id: found._id, title: 'March', amount: 11 },
    ]);
  });

  test('keeps files', async () => {
    const files = client.collection(FILES);
    const dirId = await files.ensureDirectoryExists('/Papers/2026');
    const { data: file } = await client.save({
      _type: FILES,
      type: 'file',
      dirId,
      name: 'a.txt',
      data: bytesOf('one'),
      metadata: { pages: 1 },
    });
    const { newLastSeq } = await files.fetchChanges({ since: '0' });
    await files.updateFile(bytesOf('two'), {
      fileId: file._id,
      name: 'a.txt',
      metadata: { pages: 2 },
    });
    await files.updateMetadataAttribute(file._id, { pages: 3 });
    expect((await client.query(Q(FILES).getById(file._id))).data).toMatchObject({
      name: 'a.txt',
      size: '3',
      metadata: { pages: 3 },
    });
    expect(
      (await person.read(`/files/${file._id}`)).included.map(
        ({ attributes }) => attributes.metadata.pages,
      ),
    ).toEqual([1, 2]);
    expect(
      (await files.fetchChanges({ since: newLastSeq }, { includeFilePath: true })).results,
    ).toMatchObject([{ doc: { path: '/Papers/2026/a.txt' } }]);
    expect(
      valuesOf(
        await client.query(Q(FILES).where({ dir_id: dirId }).indexFields(['dir_id'])),
        'path',
      ),
    ).toEqual(['/Papers/2026/a.txt']);
    expect(valuesOf(await client.query(Q(FILES)), 'name')).toContain('Papers');
    expect(await (await fetch(await files.getDownloadLinkById(file._id, 'b.txt'))).text()).toBe(
      'two',
    );

    await client.destroy((await client.query(Q(FILES).getById(file._id))).data);
    expect((await files.restore(file._id)).data.attributes.trashed).toBe(false);
    await files.deleteFilePermanently(file._id);
    expect((await person.get(`/files/${file._id}`)).status).toBe(404);
  });

  test('shares by link and as a drive', async () => {
    const [permissions, sharings] = ['permissions', 'sharings'].map((name) =>
      client.collection(`io.cozy.${name}`),
    );
    const { data: folder } = await client
      .collection(FILES)
      .createDirectory({ name: 'Taxes', dirId: '' });
    const { data: link } = await permissions.createSharingLink(folder, { ttl: '1D' });
    await permissions.add(link, { books: { type: BOOKS, verbs: ['GET'] } });
    expect(valuesOf(await permissions.findLinksByDoctype(FILES), 'id')).toEqual([link.id]);
    const visitor = new CozyClient({ uri: locker.url, token: link.attributes.shortcodes.code });
    const { data: own } = await visitor.collection('io.cozy.permissions').fetchOwnPermissions();
    expect([Object.keys(own.attributes.permissions), own.attributes.codes]).toEqual([
      ['files', 'books'],
      undefined,
    ]);
    await permissions.revokeSharingLink(folder);
    expect((await person.as(link.attributes.codes.code).get('/permissions/self')).status).toBe(401);

    const [bob, eve] = [await locker.person(), await locker.person()];
    const contactOf = async ({ origin }) =>
      (await client.save({ _type: 'io.cozy.contacts', cozy: [{ url: origin }] })).data;
    const { data: drive } = await sharings.create({
      document: folder,
      description: 'Taxes',
      sharedDrive: true,
      recipients: [await contactOf(bob)],
    });
    await sharings.addRecipients({ document: drive, readOnlyRecipients: [await contactOf(eve)] });
    await bob.post(`/sharings/${drive.id}/answer`);
    const bobs = new CozyClient({ uri: bob.origin, token: bob.token });
    expect(
      valuesOf(await bobs.collection('io.cozy.sharings').fetchSharedDrives(), 'description'),
    ).toEqual(['Taxes']);
    await bobs
      .collection(FILES, { driveId: drive.id })
      .createFile(bytesOf('2026'), { name: 'return.txt', dirId: folder._id });
    expect((await person.get('/files/download?Path=/Taxes/return.txt')).text).toBe('2026');
    await sharings.revokeRecipient(drive, 1);
    const {
      data: [{ members }],
    } = await sharings.fetchSharedDrives();
    expect(members.map(({ status, read_only }) => [status, read_only])).toEqual([
      ['owner', undefined],
      ['revoked', undefined],
      ['pending', true],
    ]);
  });

  test('hears changes through cozy-realtime, whichever route made them', async () => {
    const realtime = realtimeOf(client);
    onTestFinished(() => realtime.unsubscribeAll());
    const heard = [];
    for (const event of ['created', 'updated', 'deleted'])
      realtime.subscribe(event, 'io.cozy.contacts', (doc) =>
        heard.push(`${event} ${doc.fullname}`),
      );
    // A subscription is not acknowledged, so something has to be heard before it is known to hold.
    let isListening = false;
    realtime.subscribe('created', BOOKS, () => {
      isListening = true;
    });
    await expect.poll(async () => (await client.save({ _type: BOOKS })) && isListening).toBe(true);

    const { data: ann } = await client.save({ _type: 'io.cozy.contacts', fullname: 'Ann' });
    await client.destroy((await client.save({ ...ann, fullname: 'Anne' })).data);
    await person.emit('contact/phone', { id: 1, fullname: 'Bob' });
    await expect
      .poll(() => heard)
      .toEqual(['created Ann', 'updated Anne', 'deleted undefined', 'created Bob']);
  });

  test('gets a token by OAuth with PKCE, refreshes it, and reads the instance’s settings', async () => {
    const owner = ownerOf({ origin: locker.url, fetch: fetchAt(locker.port) });
    await owner.setUp(await person.setUpLink());
    const app = new CozyClient({
      uri: locker.url,
      scope: ['io.cozy.settings:GET'],
      oauth: { clientName: 'App', softwareID: 'app', redirectURI: 'https://app.test/done' },
    });
    const codeVerifier = 'v'.repeat(43);
    const codeChallenge = Buffer.from(
      await crypto.subtle.digest('SHA-256', bytesOf(codeVerifier)),
    ).toString('base64url');
    await app.getStackClient().register();
    const { token } = await app.authorize({
      openURLCallback: owner.approve,
      pkceCodes: { codeVerifier, codeChallenge },
    });
    await app.login({ uri: locker.url, token });
    await locker.engine.db
      .updateTable('tokens')
      .set({ expires_at: 1 })
      .where('scope', '=', 'io.cozy.settings:GET')
      .where('kind', '=', 'access')
      .execute();
    const { data } = await app.query(Q('io.cozy.settings').getById('io.cozy.settings.instance'));
    expect(data.password_defined).toBe(true);
    expect(app.getStackClient().token.accessToken).not.toBe(token.accessToken);
  });
});
