import { Dexie, type DexieOptions } from 'dexie';
import type { Problem } from '../../core/model/notices.ts';

/** Dexie's version 1 is IndexedDB's version 10. */
const NATIVE_STEP = 10;

export interface Layout {
  name: string;
  format: number;
  /** Dexie's schema. It has a store `settings`, in which the format is kept. */
  stores: Record<string, string>;
  refusal(version: number): Problem;
}

/** Opens on first use. A database from a newer Garner is refused and left as it is. */
export function openVersioned(layout: Layout, options: DexieOptions = {}): Dexie {
  const { name, format, stores, refusal } = layout;
  const factory = (options.indexedDB ?? Dexie.dependencies.indexedDB) as IDBFactory;
  // Dexie opens a newer database without a word, and then upgrades it with the stores and indexes
  // that it misses there.
  const guarded = {
    databases: () => factory.databases(),
    deleteDatabase: (which: string) => factory.deleteDatabase(which),
    open(which: string, native?: number): IDBOpenDBRequest {
      const version = Math.floor((native ?? 0) / NATIVE_STEP);
      if (version > format) throw refusal(version);
      return factory.open(which, native);
    },
  };
  const db = new Dexie(name, { cache: 'disabled', ...options, indexedDB: guarded });
  db.version(format).stores(stores);
  db.on('populate', (transaction) => transaction.table('settings').put(format, 'format'));
  db.on(
    'ready',
    async (opening) => {
      const version = Number(await opening.table('settings').get('format'));
      if (version > format) throw refusal(version);
    },
    true,
  );
  return db;
}
