import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { rebuildInstance } from '../../src/locker/admin/rebuild.ts';
import { create, folder } from '../support/cozy.ts';
import { localPouch, remotePouch } from '../support/cozy-clients.ts';
import { bill, withEachLocker } from '../support/locker.ts';
import { runsFor } from '../support/skipping.ts';

/** Every document with its winner, its fields and its conflicts. */
async function stateOf(db) {
  const { rows } = await db.allDocs({ include_docs: true, conflicts: true });
  return rows.map(({ doc }) => ({ ...doc, _conflicts: doc._conflicts?.sort() }));
}

withEachLocker((locker) => {
  let person;
  const remote = (doctype) => remotePouch(locker.url, person.token, doctype);

  beforeAll(async () => {
    person = await locker.personAt('localhost');
  });

  test('PouchDB pulls and pushes an unknown doctype, with conflicts and design documents', async () => {
    const [type, local] = ['org.example.notes', localPouch()];
    const server = remote(type);
    await local.bulkDocs(Array.from({ length: 120 }, (_, at) => ({ _id: `note/${at}`, at })));
    await local.createIndex({ index: { fields: ['at'] } });
    expect((await local.replicate.to(server)).docs_written).toBe(121);
    expect((await local.replicate.to(server)).docs_written).toBe(0);

    const note = await local.get('note/1');
    await local.put({ ...note, at: 'here' });
    await server.put({ ...note, at: 'there' });
    await server.remove(await server.get('note/2'));
    await local.sync(server);
    const state = await stateOf(local);
    expect(await stateOf(server)).toEqual(state);
    expect(state.filter(({ _conflicts }) => _conflicts)).toMatchObject([{ _id: 'note/1' }]);

    const winner = await server.get('note/1');
    await server.remove(winner);
    expect((await server.get('note/1')).at).toBe(winner.at === 'here' ? 'there' : 'here');
    const few = localPouch();
    await few.replicate.from(server, { selector: { at: { $gte: 118, $type: 'number' } } });
    expect((await stateOf(few)).map(({ _id }) => _id)).toEqual(['note/118', 'note/119']);
  });

  test('a harvested bill is edited in a replica, by its source and by its owner, with no conflict', async () => {
    const [local, server] = [localPouch(), remote('io.cozy.bills')];
    await person.emit('bill/shop', bill('a'));
    const [{ id }] = await person.read('/getBills');
    await local.sync(server);
    await local.put({ ...(await local.get(id)), title: 'From a replica' });
    await local.put({
      _id: 'own',
      vendor: 'Café',
      date: '2026-02-28T23:00:00.000Z',
      amount: 3,
      currency: '€',
    });
    await local.sync(server);
    expect(await person.read('/getBills?sort={"date":1}')).toMatchObject([
      { title: 'From a replica' },
      { vendor: 'Café', date: '2026-03-01', currency: 'EUR' },
    ]);

    await person.emit('bill/shop', { id: 'a', amount: 12 }, 'update');
    const own = (await person.read('/getBills')).find(({ vendor }) => vendor === 'Café');
    await person.post('/editBill', { id: own.id, fields: { amount: 4 } });
    await local.sync(server);
    const state = await stateOf(local);
    expect(state).toMatchObject([
      { _id: id, title: 'From a replica', amount: 12, _conflicts: undefined },
      {
        _id: 'own',
        amount: 4,
        date: '2026-02-28T23:00:00.000Z',
        currency: '€',
        _conflicts: undefined,
      },
    ]);

    await rebuildInstance(locker.engine, await person.row());
    expect(await stateOf(server)).toEqual(state);
    await local.remove(await local.get(id));
    await local.replicate.to(server);
    expect(await person.read('/getBills')).toHaveLength(1);
  });

  test('files replicate one way, as they read from /files', async () => {
    const { id } = await folder(person, 'Papers');
    const local = localPouch();
    await local.replicate.from(remote('io.cozy.files'));
    const { _id, _rev, ...fields } = await local.get(id);
    expect((await person.read(`/files/${id}`)).data.attributes).toEqual(fields);
    await local.put({ _id, _rev, ...fields, name: 'Forged' });
    await expect(local.replicate.to(remote('io.cozy.files'))).rejects.toMatchObject({
      status: 403,
    });
  });

  test('two replicas, an app and the owner converge, and Garner’s records follow the winners', async () => {
    const step = fc.record({
      who: fc.nat(2),
      does: fc.constantFrom('write', 'write', 'remove', 'push', 'pull', 'edit'),
      id: fc.constantFrom('a', 'b'),
    });
    let stories = 0;
    const story = fc.asyncProperty(
      fc.array(step, { minLength: 8, maxLength: 20 }),
      async (steps) => {
        const [server, company] = [remote('io.cozy.contacts'), `Story ${stories++}`];
        const dbs = [localPouch(), localPouch(), server];
        const selector = { _id: { $gt: company, $lt: `${company}~` } };
        const inGarner = async () =>
          (await person.read('/getContacts?limit=1000')).filter(
            (contact) => contact.company === company,
          );
        for (const [at, { who, does, id }] of steps.entries()) {
          const [db, _id] = [dbs[who], `${company}/${id}`];
          const held = await db.get(_id).catch(() => undefined);
          if (does === 'write')
            await db.bulkDocs([{ _id, _rev: held?._rev, company, fullname: `${id} ${at}` }]);
          if (does === 'remove' && held) await db.remove(held);
          if (does === 'push' && db !== server) await db.replicate.to(server);
          if (does === 'pull' && db !== server) await db.replicate.from(server, { selector });
          const [record] = does === 'edit' ? await inGarner() : [];
          const edit = record && { id: record.id, fields: { note: `${at}` } };
          if (edit) expect((await person.post('/editContact', edit)).status).toBe(200);
        }
        for (const db of dbs.slice(0, 2)) await db.replicate.to(server);
        for (const db of dbs.slice(0, 2)) await db.replicate.from(server, { selector });
        const states = await Promise.all(
          dbs.map(async (db) => (await stateOf(db)).filter((doc) => doc.company === company)),
        );
        expect([states[0], states[1]]).toEqual([states[2], states[2]]);
        const said = (all) => all.map(({ fullname, note }) => `${fullname} ${note}`).sort();
        expect(said(await inGarner())).toEqual(said(states[2]));
      },
    );
    await fc.assert(story, { numRuns: runsFor(12) });
    const before = await stateOf(remote('io.cozy.contacts'));
    await rebuildInstance(locker.engine, await person.row());
    expect(await stateOf(remote('io.cozy.contacts'))).toEqual(before);
    expect(await person.faults()).toEqual([]);
  });

  test('a token that may only read can pull, and one that may only add changes nothing that is there', async () => {
    const type = 'org.example.kept';
    const { id } = await create(person, type, { text: 'first' });
    const local = localPouch();
    await local.replicate.from(
      remotePouch(locker.url, (await person.app(`${type}:GET`)).token, type),
    );
    await local.put({ ...(await local.get(id)), text: 'second' });
    await local.put({ _id: 'new' });
    const pushed = await local.replicate.to(
      remotePouch(locker.url, (await person.app(`${type}:GET,POST`)).token, type),
    );
    expect([pushed.docs_written, pushed.doc_write_failures]).toEqual([1, 1]);
    expect((await person.read(`/data/${type}/${id}`)).text).toBe('first');
  });
});
