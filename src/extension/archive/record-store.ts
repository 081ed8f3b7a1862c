import { pack } from '../../core/collections/packed-record.ts';
import type { RecordStore } from '../../core/collections/record-loader.ts';
import { type Stores, writeSetting } from './database.ts';
import type { KnownKeys } from './known-keys.ts';
import { readTallies } from './lookups.ts';

export interface OpenRecordStore extends RecordStore {
  /** Resolves when all that was put is written, and rejects if any of it was not. */
  close(): Promise<void>;
}

/** Current state in IndexedDB. Use it inside one transaction. */
export async function openRecordStore(db: Stores, known?: KnownKeys): Promise<OpenRecordStore> {
  const tallies = await readTallies(db);
  const writes: Promise<unknown>[] = [];
  function track(write: Promise<unknown>): void {
    // Its failure is reported by `close`.
    write.catch(() => {});
    writes.push(write);
  }

  return {
    tallies,
    mayExist: (key) => known?.mayExist(key) ?? true,
    async find(keys) {
      const found = keys.map((key) => db.records.where('keys').equals(key).toArray());
      return (await Promise.all(found)).flat();
    },
    put(rows, before) {
      const vacated: string[] = [];
      for (const { id, place, keys } of rows) {
        const earlier = before.get(id)?.place ?? place;
        if (earlier !== place) vacated.push(earlier);
        for (const key of keys) known?.add(key);
      }
      if (vacated.length > 0) track(db.records.bulkDelete(vacated));
      track(db.records.bulkPut(rows.map(pack)));
    },
    async close() {
      if (writes.length > 0) await Promise.all([...writes, writeSetting(db, 'tallies', tallies)]);
    },
  };
}
