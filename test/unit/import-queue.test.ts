import { expect, test, vi } from 'vitest';
import { problem } from '../../src/core/model/notices.ts';
import { ImportQueue } from '../../ui/options/import/import-queue.ts';

const named = (...names) => names.map((name) => new File([name], name, { lastModified: 1 }));

/** A file's name says how it reads: `slow` never ends, `bad` fails and `locked x` opens with x. */
function start(...names) {
  const [reads, saves, signals] = [[], [], []];
  const disk = { isFull: false };
  const queue = new ImportQueue({
    async read({ name }, { password }, { signal }) {
      reads.push(name);
      signals.push(signal);
      if (name.startsWith('slow')) await new Promise((_, reject) => (signal.onabort = reject));
      if (name.startsWith('bad')) throw problem('file_kind_unknown', {});
      const [kind, key] = name.split(' ');
      if (kind === 'zip') return { kind: 'container', entries: named(...key.split(',')) };
      return { kind: 'records', total: 1, isLocked: kind === 'locked' && password !== key };
    },
    async save({ file }) {
      if (disk.isFull) throw new Error('full');
      saves.push(file.name);
      return { createdByKind: {}, updated: 0, reviewIds: [] };
    },
  });
  queue.add(named(...names));
  const reaches = (...stages) =>
    expect.poll(() => queue.items.map(({ stage }) => stage), { interval: 1 }).toEqual(stages);
  return { queue, reads, saves, signals, disk, reaches };
}

test('a bad file, a slow one and slow pictures hold up no other', async () => {
  const { queue, saves, reaches } = start('slow.png', 'b.png', 'slow', 'bad', 'a', 'b');
  queue.save(queue.items);
  await reaches('reading', 'waiting', 'reading', 'failed', 'saved', 'saved');
  expect(saves).toEqual(['a', 'b']);
});

test('a password that opens one file is tried on the other locked ones, now and later', async () => {
  const { queue, reads, reaches } = start('locked x 1', 'locked x 2', 'locked y');
  await reaches('asking', 'asking', 'asking');
  queue.answer(queue.items[0], { password: 'wrong' });
  await reaches('asking', 'asking', 'asking');
  expect(reads).toHaveLength(4);

  queue.answer(queue.items[0], { password: 'x' });
  await reaches('ready', 'ready', 'asking');
  // Nobody typed a password for it, so none is said to be wrong.
  expect(queue.items[2].options).toEqual({});
  queue.add(named('locked x 3'));
  queue.keepLocked([queue.items[2]]);
  await reaches('ready', 'ready', 'ready', 'ready');
});

test('a second drop keeps what is not saved yet, and lists no file twice', async () => {
  const { queue, reads, reaches } = start('a', 'b', 'bad');
  queue.save([queue.items[0]]);
  await reaches('saved', 'ready', 'failed');
  queue.add(named('b', 'c'));
  await reaches('ready', 'ready');
  expect(reads).toEqual(['a', 'b', 'bad', 'c']);
});

test('listing a file does not ask for its size, which would block the page', () => {
  const size = vi.fn();
  start().queue.add([Object.defineProperty(new File([], 'a'), 'size', { get: size })]);
  expect(size).not.toHaveBeenCalled();
});

test('a save that failed can be tried again, without another reading', async () => {
  const { queue, reads, disk, reaches } = start('a');
  disk.isFull = true;
  queue.save(queue.items);
  await expect.poll(() => queue.items[0].error).toBeDefined();
  disk.isFull = false;
  queue.save(queue.items);
  await reaches('saved');
  expect([reads, queue.items[0].error]).toEqual([['a'], undefined]);
});

test('stopping ends the readings under way, and starts and saves no other', async () => {
  const { queue, reads, saves, signals, reaches } = start('slow 1', 'slow 2', 'a');
  queue.save(queue.items);
  queue.stop();
  expect(queue.stoppedCount).toBe(3);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true]);
  queue.add(named('b'));
  await reaches('ready');
  expect([reads, saves]).toEqual([['slow 1', 'slow 2', 'b'], []]);
});

test('a ZIP gives way to its files, which are saved if it was wanted, and listed once', async () => {
  const { queue, saves, reaches } = start('zip bad,slow,a', 'b');
  queue.save([queue.items[0]]);
  await reaches('failed', 'reading', 'saved', 'ready');
  expect(saves).toEqual(['a']);
  queue.add(named('zip b,c'));
  await reaches('reading', 'ready', 'ready');
});
