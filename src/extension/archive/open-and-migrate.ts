import { Dexie, type DexieOptions, type Transaction } from 'dexie';
import { FIRST_FORMAT, latestFormat, type Migration } from '../../core/model/migrations.ts';
import type { Problem } from '../../core/model/notices.ts';
import { reserveDiskSpace } from './disk-space.ts';

/** Dexie's version 1 is IndexedDB's version 10. */
const NATIVE_STEP = 10;

/**
 * `up` reaches the stores through `transaction.table(name)`. Whatever else it awaits, such as
 * WebCrypto, it wraps in `Dexie.waitFor`.
 */
export interface DatabaseMigration extends Migration<Transaction> {
  /** Stores that are new or have other indexes. One that is null is dropped after `up`. */
  stores?: Record<string, string | null>;
}

export interface DatabaseSchema {
  name: string;
  /** Dexie's schema of the first format. It has a store `settings`, in which the format is kept. */
  firstStores: Record<string, string>;
  migrations: readonly DatabaseMigration[];
  newerFormatError(version: number): Problem;
}

/**
 * Opens on first use. A new database is made in the latest format, and runs no step. A database
 * from a newer Garner is refused and left as it is.
 *
 * An older one is migrated by whoever opens it first, be that the service worker, a page or the
 * search worker. All steps share IndexedDB's upgrade transaction, which runs alone, makes everyone
 * else wait, and is undone whole if it is cut short. So it cannot meet the service worker's writes,
 * and a page never waits for a service worker that is asleep or has failed.
 */
export function openAndMigrate(schema: DatabaseSchema, options: DexieOptions = {}): Dexie {
  const { name, firstStores, migrations, newerFormatError } = schema;
  const format = latestFormat(migrations);
  const factory = (options.indexedDB ?? Dexie.dependencies.indexedDB) as IDBFactory;
  // Dexie opens a newer database without a word, and then upgrades it with the stores and indexes
  // that it misses there.
  const guarded = {
    databases: () => factory.databases(),
    deleteDatabase: (which: string) => factory.deleteDatabase(which),
    open(which: string, native?: number): IDBOpenDBRequest {
      const version = Math.floor((native ?? 0) / NATIVE_STEP);
      if (version > format) throw newerFormatError(version);
      return factory.open(which, native);
    },
  };
  const db = new Dexie(name, { cache: 'disabled', ...options, indexedDB: guarded });
  db.version(FIRST_FORMAT).stores(firstStores);
  for (const migration of migrations) {
    db.version(migration.to)
      .stores(migration.stores ?? {})
      .upgrade((transaction) => runMigration(migration, transaction));
  }
  db.on('populate', (transaction) => transaction.table('settings').put(format, 'format'));
  db.on(
    'ready',
    async (opening) => {
      const version = Number(await opening.table('settings').get('format'));
      if (version > format) throw newerFormatError(version);
    },
    true,
  );
  return db;
}

/**
 * IndexedDB commits a transaction as soon as it has no request left. A step that awaited anything
 * else would be stored half done under the new version, so a request is kept open until it ends.
 */
async function runMigration(migration: DatabaseMigration, transaction: Transaction): Promise<void> {
  const settings = transaction.idbtrans.objectStore('settings');
  let isRunning = true;
  const keepAlive = (): void => {
    if (isRunning) settings.get('format').onsuccess = keepAlive;
  };
  keepAlive();
  try {
    await Dexie.waitFor(reserveDiskSpace('bookkeeping'));
    await migration.up(transaction);
    await transaction.table('settings').put(migration.to, 'format');
  } finally {
    isRunning = false;
  }
}
