import { Dexie } from 'dexie';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sha256Of } from '../../src/core/model/digest.ts';
import { revisionOf } from '../../src/core/model/entry.ts';
import { eraseBody } from '../../src/core/model/log-lines.ts';
import { addRevision } from '../../src/core/model/revisions.ts';
import { checkArchive } from '../../src/extension/archive/integrity.ts';
import { memberById, readHistory } from '../../src/extension/archive/lookups.ts';
import { explainStorageError } from '../../src/extension/archive/storage-errors.ts';
import { arbitraryLife, idOf, link, live, memoryArchive } from '../support/memory-archive.ts';
import { runsFor } from '../support/skipping.ts';

const bodies = fc.dictionary(fc.string({ maxLength: 3 }), fc.jsonValue({ maxDepth: 2 }), {
  maxKeys: 3,
  noNullPrototype: true,
});
const numbered = (count, from = 0) =>
  Array.from({ length: count }, (_, index) => link(`${from + index}`, {}));

describe('the log', () => {
  test('after any life, verifies, and rebuilds to the live state', async () => {
    await fc.assert(
      fc.asyncProperty(arbitraryLife, async (steps) => {
        const { db, archive, state } = await live(steps);
        const before = await state();
        expect((await checkArchive(db)).brokenAt).toBeUndefined();
        await archive.rebuild();
        expect(await state()).toEqual(before);
      }),
      { numRuns: runsFor(150) },
    );
  });

  test('rebuilds a log that is longer than one batch', async () => {
    const { archive, save, state } = memoryArchive();
    for (let from = 0; from < 1200; from += 400)
      await save(...numbered(400, from), link('0', { from }));
    const before = await state();
    await archive.rebuild();
    expect(await state()).toEqual(before);
  });

  test('gains nothing from a change made twice, in whatever order its keys come', async () => {
    await fc.assert(
      fc.asyncProperty(bodies, async (body) => {
        const { save, logText } = memoryArchive();
        await save(link('a', { before: 1 }), link('a', { ...body, url: 'a' }));
        const log = await logText();
        expect(
          await save(
            link('a', { ...Object.fromEntries(Object.entries(body).reverse()), url: 'a' }),
          ),
        ).toEqual(['unchanged']);
        expect(await logText()).toBe(log);
      }),
      { numRuns: runsFor(40) },
    );
  });

  test('keeps its format: revisions are fixed by content, and lines are plain JSON', async () => {
    const { db } = await live([[link('a', { n: 1 })], [link('a', null)], [link('a', {})]]);
    const history = await readHistory(db, await memberById(db, idOf('a')));
    expect(history.map(({ action }) => action)).toEqual(['create', 'delete', 'update']);
    expect(history[0].rev).toBe(
      `1-${(await sha256Of(new Blob(['\ncreate\n{"n":1,"url":"a"}']))).slice(0, 32)}`,
    );
    expect(history.map(({ ref }) => ref)).toEqual([undefined, history[0].rev, history[1].rev]);
    expect(Object.keys(history[1]).join()).toBe(
      'seq,id,rev,ref,action,type,source,timestamp,chain,body',
    );
  });

  test('fills segments of 100 entries, however small the commits', async () => {
    const { db, save } = memoryArchive();
    for (let from = 0; from < 105; from += 7) await save(...numbered(7, from));
    expect((await db.segments.toArray()).map(({ first, last }) => `${first}-${last}`)).toEqual([
      '1-100',
      '101-200',
      '201-210',
    ]);
  });

  test('stores a commit whole or not at all, and its neighbours regardless', async () => {
    const { db, save, bodies } = memoryArchive();
    const results = await Promise.allSettled([
      save(link('first', {})),
      save(link('good', {}), link('bad', { n: Number.NaN })),
      save(link('last', {})),
    ]);
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect((await bodies('link')).map(({ url }) => url).sort()).toEqual(['first', 'last']);
    expect(await checkArchive(db)).toMatchObject({ entries: 4 });
  });
});

describe('the check', () => {
  test('finds any one altered character, and a rebuild then refuses', async () => {
    const { db, archive } = await live([numbered(3)]);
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
    await expect(archive.rebuild()).rejects.toThrow('log_damaged');
    expect(await db.records.count()).toBe(3);
  });

  test.each([
    [100, 1],
    [200, 101],
    [250, 201],
  ])('finds the loss of the segment that ends at %d', async (last, brokenAt) => {
    const { db } = await live([numbered(125)]);
    await db.segments.delete(last);
    expect(await checkArchive(db)).toMatchObject({ brokenAt });
  });

  test('finds a body that is gone though nobody erased it', async () => {
    const { db } = await live([numbered(3)]);
    const [segment] = await db.segments.toArray();
    const lines = segment.text.split('\n');
    await db.segments.put({ ...segment, text: lines.with(1, eraseBody(lines[1])).join('\n') });
    expect(await checkArchive(db)).toMatchObject({ brokenAt: 2 });
  });

  test('finds a file whose bytes changed, which are stored once', async () => {
    const { db, saveFile } = memoryArchive();
    for (const name of ['a.txt', 'b.txt']) await saveFile(name, 'content');
    expect(await checkArchive(db)).toEqual({ entries: 4, files: 1, damagedFiles: [] });
    await db.blobs.toCollection().modify({ bytes: new Blob(['rot']) });
    expect((await checkArchive(db)).damagedFiles).toEqual(['b.txt']);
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

test.each([
  [new Dexie.AbortError('aborted', new DOMException('', 'QuotaExceededError')), 'disk_full'],
  [new Dexie.UnknownError('Failed to write blobs (IOError)'), 'disk_full'],
  [new Dexie.OpenFailedError(new DOMException('Internal error', 'UnknownError')), 'storage_failed'],
  [new TypeError('A fault of Garner’s own'), undefined],
])('%s is explained as %s', (error, code) => {
  expect(explainStorageError(error).notice?.code).toBe(code);
});
