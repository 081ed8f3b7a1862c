import { IDBFactory } from 'fake-indexeddb';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { watchQuery } from '../../src/core/client/watch-query.ts';
import { noticeOf } from '../../src/core/model/notices.ts';
import { openDatabase } from '../../src/extension/archive/database.ts';
import { dexieArchiveClient } from '../../src/extension/client/dexie-archive-client.ts';
import { describeArchiveClient } from '../support/archive-client-contract.ts';
import { memoryArchive } from '../support/memory-archive.ts';
import { memoryClient } from '../support/memory-client.ts';

describeArchiveClient('the extension’s IndexedDB', memoryClient);

test('every read of an archive from a newer Garner says so', async () => {
  const indexedDB = new IDBFactory();
  const { db } = memoryArchive({ indexedDB });
  await db.settings.put(999, 'format');
  db.close();
  const client = dexieArchiveClient({ db: openDatabase({ indexedDB, IDBKeyRange }) });
  for (const read of [client.counts, client.accounts])
    expect((await read().catch(noticeOf)).code).toBe('newer_archive');
});

describe('a watched query', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  /** Each read takes 10 ms, and gives the number of changes made before it began. */
  function watched(answer = (changes) => changes) {
    const [listeners, results] = [new Set(), []];
    let changes = 0;
    const subscribe = (listener) => {
      listeners.add(listener);
      return () => listeners.delete(listener);
    };
    const read = async () => {
      const seen = changes;
      await new Promise((resolve) => setTimeout(resolve, 10));
      return answer(seen);
    };
    const stop = watchQuery({ subscribe }, read, (result) => results.push(result));
    const change = () => {
      changes++;
      for (const listener of listeners) listener();
    };
    return { results, change, stop, listeners };
  }

  test('reads a few times in a burst of changes, and ends on the last', async () => {
    const { results, change } = watched();
    for (let count = 0; count < 500; count++) {
      change();
      await vi.advanceTimersByTimeAsync(2);
    }
    await vi.runAllTimersAsync();
    expect(results.at(-1)).toEqual({ value: 500 });
    expect(results.length).toBeGreaterThan(5);
    expect(results.length).toBeLessThan(13);
  });

  test('reads at once after a quiet time, and recovers from a failure', async () => {
    const { results, change } = watched((changes) => changes || Promise.reject('locked'));
    await vi.runAllTimersAsync();
    change();
    await vi.advanceTimersByTimeAsync(10);
    expect(results).toEqual([{ error: 'locked' }, { value: 1 }]);
  });

  test('gives nothing once it is stopped, not even the read under way', async () => {
    const { results, stop, listeners } = watched();
    stop();
    await vi.runAllTimersAsync();
    expect([results, listeners.size]).toEqual([[], 0]);
  });
});
