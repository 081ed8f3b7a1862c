import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, test, vi } from 'vitest';
import { nodeReader } from '../../src/engines/node/reader.ts';
import { scratchFolder } from '../support/folders.ts';

/** A real thread that speaks the channel's protocol, and does with a file what its name says. */
const WORKER = `
  import { parentPort, threadId } from 'node:worker_threads';
  parentPort.on('message', ({ id, type, argumentList }) => {
    if (type !== 'APPLY') return;
    const [{ name }] = argumentList[1].value;
    while (name === 'endless');
    if (name === 'fatal') process.exit(1);
    parentPort.postMessage({ id, type: 'RAW', value: { value: { threadId, notices: [] } } });
  });`;

function reader() {
  const script = join(scratchFolder(), 'worker.mjs');
  writeFileSync(script, WORKER);
  const { extract } = nodeReader(pathToFileURL(script));
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  return (name, options) => extract({ name, bytes: new Uint8Array(1) }, options);
}

afterEach(() => vi.useRealTimers());

test('a document that never ends holds up no other, and is ended at the limit', async () => {
  const read = reader();
  const endless = read('endless');
  expect((await read('plain')).notices).toEqual([]);
  await vi.advanceTimersByTimeAsync(60_000);
  expect((await endless).notices).toEqual([
    { part: { kind: 'file' }, notice: { code: 'reading_too_slow', params: { seconds: 60 } } },
  ]);
  expect((await read('plain')).notices).toEqual([]);
});

test('a worker that dies or is aborted costs only its own document', async () => {
  const read = reader();
  expect((await read('fatal')).notices).toMatchObject([{ notice: { code: 'reader_stopped' } }]);
  const stop = new AbortController();
  const aborted = read('endless', { signal: stop.signal });
  await read('plain');
  stop.abort(new Error('No more'));
  await expect(aborted).rejects.toThrow('No more');
  expect((await read('plain')).notices).toEqual([]);
});

test('a worker serves the next document, and ends when it is idle', async () => {
  const read = reader();
  const { threadId } = await read('plain');
  expect((await read('plain')).threadId).toBe(threadId);
  await vi.advanceTimersByTimeAsync(20_000);
  expect((await read('plain')).threadId).not.toBe(threadId);
});

test('a long import changes workers, which gives their memory back', async () => {
  const read = reader();
  const threads = new Set();
  for (let count = 0; count < 130; count++) threads.add((await read('plain')).threadId);
  expect(threads.size).toBe(2);
});
