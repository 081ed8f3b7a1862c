import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkArchive, rebuildState, sha256Of } from '../../src/archive/integrity.ts';
import { historyOf } from '../../src/archive/reading.ts';
import { revisionOf } from '../../src/model/entry.ts';
import { canonicalJson } from '../../src/model/json.ts';
import { addRevision } from '../../src/model/revisions.ts';
import { link, memoryArchive } from '../support/memory-archive.ts';

const bodies = fc.dictionary(fc.string({ maxLength: 3 }), fc.jsonValue({ maxDepth: 2 }), {
  maxKeys: 3,
  noNullPrototype: true,
});
const changes = fc
  .tuple(fc.constantFrom('a', 'b', 'c'), fc.option(bodies))
  .map(([id, body]) => link(id, body));
const histories = fc.array(fc.array(changes, { maxLength: 6 }), { maxLength: 6 });
const numbered = (count, from = 0) =>
  Array.from({ length: count }, (_, index) => link(`${from + index}`, { url: 'x' }));

async function archiveOf(commits) {
  const opened = memoryArchive();
  await Promise.all(commits.map((batch) => opened.archive.commit({ changes: batch })));
  return opened;
}

describe('the log', () => {
  test('after any changes, verifies and rebuilds to the live state', async () => {
    await fc.assert(
      fc.asyncProperty(histories, async (commits) => {
        const { db } = await archiveOf(commits);
        const live = await db.records.toArray();
        const last = new Map(commits.flat().map(({ id, body }) => [id, body]));
        expect(
          live.filter(({ deleted }) => !deleted).map(({ id, body }) => [id, canonicalJson(body)]),
        ).toEqual(
          [...last]
            .filter(([, body]) => body)
            .sort(([a], [b]) => a.localeCompare(b))
            .map(([id, body]) => [id, canonicalJson(body)]),
        );
        expect((await checkArchive(db)).brokenAt).toBeUndefined();
        await rebuildState(db);
        expect(await db.records.toArray()).toEqual(live);
      }),
      { numRuns: 60 },
    );
  });

  test('gains nothing from a change made twice, in whatever order its keys come', async () => {
    await fc.assert(
      fc.asyncProperty(changes, async (change) => {
        const { db, archive } = await archiveOf([[link(change.id, { before: 1 }), change]]);
        const log = await db.segments.toArray();
        const body = change.body && Object.fromEntries(Object.entries(change.body).reverse());
        expect(await archive.commit({ changes: [{ ...change, body }] })).toEqual(['unchanged']);
        expect(await db.segments.toArray()).toEqual(log);
      }),
      { numRuns: 40 },
    );
  });

  test('keeps its format: revisions are fixed by content, and lines are plain JSON', async () => {
    const { db } = await archiveOf([
      [link('a', { url: 'x', n: 1 })],
      [link('a', null)],
      [link('a', { url: 'y' })],
    ]);
    const history = await historyOf(db, await db.records.get('a'));
    expect(history.map(({ action }) => action)).toEqual(['create', 'delete', 'update']);
    expect(history[0].rev).toBe(
      `1-${(await sha256Of(new Blob(['\ncreate\n{"n":1,"url":"x"}']))).slice(0, 32)}`,
    );
    expect(history.map(({ ref }) => ref)).toEqual([undefined, history[0].rev, history[1].rev]);
    expect(Object.keys(history[1])).toEqual([
      'seq',
      'id',
      'rev',
      'ref',
      'action',
      'type',
      'source',
      'timestamp',
      'chain',
      'body',
    ]);
  });

  test('fills segments of 100 entries, however small the commits', async () => {
    const { db, archive } = memoryArchive();
    for (let from = 0; from < 210; from += 7) await archive.commit({ changes: numbered(7, from) });
    expect((await db.segments.toArray()).map(({ first, last }) => [first, last])).toEqual([
      [1, 100],
      [101, 200],
      [201, 210],
    ]);
  });

  test('stores a commit whole or not at all, and its neighbours regardless', async () => {
    const { db, archive } = memoryArchive();
    const results = await Promise.allSettled([
      archive.commit({ changes: [link('first', {})] }),
      archive.commit({ changes: [link('good', {}), link('bad', { n: Number.NaN })] }),
      archive.commit({ changes: [link('last', {})] }),
    ]);
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect(await db.records.toCollection().primaryKeys()).toEqual(['first', 'last']);
    expect(await checkArchive(db)).toMatchObject({ entries: 2 });
  });
});

describe('the check', () => {
  test('finds any one altered character, and a rebuild then refuses', async () => {
    const { db } = await archiveOf([numbered(5)]);
    const [segment] = await db.segments.toArray();
    await fc.assert(
      fc.asyncProperty(fc.nat(segment.text.length - 2), async (place) => {
        const { text } = segment;
        await db.segments.put({
          ...segment,
          text: text.slice(0, place) + (text[place] === '1' ? '2' : '1') + text.slice(place + 1),
        });
        expect((await checkArchive(db)).brokenAt).toBe(text.slice(0, place).split('\n').length);
      }),
    );
    await expect(rebuildState(db)).rejects.toThrow('damaged');
    expect(await db.records.count()).toBe(5);
  });

  test.each([
    [100, 1],
    [200, 101],
    [250, 201],
  ])('finds the loss of the segment that ends at %d', async (last, brokenAt) => {
    const { db } = await archiveOf([numbered(250)]);
    await db.segments.delete(last);
    expect(await checkArchive(db)).toMatchObject({ brokenAt });
  });

  test('finds a file whose bytes changed, which are stored once', async () => {
    const { db, archive } = memoryArchive();
    const bytes = new Blob(['content']);
    const sha256 = await sha256Of(bytes);
    for (const id of ['a', 'b']) {
      await archive.commit({
        changes: [link(id, { name: 'f.txt', sha256 }, 'file/test')],
        blobs: [{ sha256, bytes }],
      });
    }
    expect(await checkArchive(db)).toEqual({ entries: 2, files: 1, damagedFiles: [] });
    await db.blobs.put({ sha256, bytes: new Blob(['rot']) });
    expect((await checkArchive(db)).damagedFiles).toEqual(['f.txt']);
  });
});

test('concurrent revisions give the same winner and losers in any order of delivery', () => {
  const trees = fc.array(fc.tuple(fc.nat(), fc.boolean()), { maxLength: 8 }).map((steps) => {
    const entries = [{ action: 'create', rev: revisionOf(undefined, 'create', '{}'), body: {} }];
    for (const [n, [parent, deletes]] of steps.entries()) {
      const [ref, action] = [entries[parent % entries.length].rev, deletes ? 'delete' : 'update'];
      entries.push({ ref, action, rev: revisionOf(ref, action, `${n}`), body: { n } });
    }
    return entries;
  });
  const settle = (entries) => ({ ...entries.reduce(addRevision, undefined), history: undefined });
  fc.assert(
    fc.property(
      trees.chain((entries) =>
        fc.tuple(fc.constant(entries), fc.shuffledSubarray(entries, { minLength: entries.length })),
      ),
      ([entries, shuffled]) => {
        const tree = settle([...shuffled, ...shuffled]);
        expect(tree).toEqual(settle(entries));
        const live = entries.filter(
          ({ rev, action }) => action !== 'delete' && !entries.some(({ ref }) => ref === rev),
        );
        expect(tree.rev).toBe(
          live
            .map(({ rev }) => rev)
            .sort()
            .at(-1) ?? tree.rev,
        );
        expect(tree.deleted).toBe(live.length === 0);
      },
    ),
  );
});
