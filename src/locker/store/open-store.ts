import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setDigestFunction } from '../../core/model/digest.ts';
import { latestFormat, migrationsFrom } from '../../core/model/migrations.ts';
import { explainSystemError } from '../errors/api-error.ts';
import type { ByteStore } from './byte-store.ts';
import { databaseByteStore } from './database-byte-store.ts';
import type { Engine, SqlEngine } from './engine.ts';
import { folderByteStore } from './folder-byte-store.ts';
import { addInstance, FIRST_HOST, lockAllInstances } from './instances.ts';
import { createMetaTable, readFormat, writeMeta } from './meta.ts';
import { LOCKER_MIGRATIONS, type LockerMigration } from './migrations.ts';
import type { Db } from './schema.ts';
import { openSqlite, SQLITE_FILE } from './sqlite.ts';
import { createTables } from './table-layouts.ts';

const DATABASE_FILE = 'database-url';

setDigestFunction((text) => hash('sha256', text));

export interface Location {
  /** The data folder. */
  data: string;
  /** A PostgreSQL URL, in place of the folder's own database. */
  database?: string;
}

export interface OpenOptions {
  /** Whether an empty folder or database becomes a locker. */
  create?: boolean;
  migrations?: readonly LockerMigration[];
  byteStore?: (db: Db, location: Location) => ByteStore;
  /** These let a command tell the operator. */
  onCreate?: () => void;
  onMigrate?: (from: number, to: number) => void;
}

export function describeMigration(from: number, to: number): string {
  return `The locker was migrated from format ${from} to ${to}. An older Garner cannot open it now.`;
}

/** Files are in the data folder beside SQLite, and in the database with PostgreSQL. */
function defaultByteStore(db: Db, { data, database }: Location): ByteStore {
  return database ? databaseByteStore(db) : folderByteStore(join(data, 'files'));
}

/** A locker from an older Garner is migrated. One from a newer Garner is refused. */
export async function openStore(location: Location, options: OpenOptions = {}): Promise<Engine> {
  const { create = true, migrations = LOCKER_MIGRATIONS, byteStore = defaultByteStore } = options;
  const { data, database = rememberedDatabase(data) } = location;
  const missing = new Error(`There is no locker in ${database ? 'that database' : data}.`);
  if (database && !/^postgres(?:ql)?:\/\//.test(database))
    throw new Error('The database must be a URL that starts with postgres://.');
  if (!create && !database && !existsSync(join(data, SQLITE_FILE))) throw missing;

  const latest = latestFormat(migrations);
  const engine = await connect(data, database);
  try {
    const found = await withSchemaLock(engine, latest, async (db) => {
      await createMetaTable(db);
      const format = await readFormat(db);
      if (format === undefined && !create) throw missing;
      if (format === undefined) await createLocker(db, engine, latest);
      else await migrate(db, engine, format, migrations);
      return format;
    });
    if (found === undefined) options.onCreate?.();
    else if (found < latest) options.onMigrate?.(found, latest);
    return { ...engine, bytes: byteStore(engine.db, { data, database }) };
  } catch (error) {
    await engine.db.destroy();
    throw error;
  }
}

/** One transaction. Of several processes that start at once, the others wait here for the first. */
async function withSchemaLock<Result>(
  engine: SqlEngine,
  latest: number,
  work: (db: Db) => Promise<Result>,
): Promise<Result> {
  for (;;) {
    try {
      return await engine.db.transaction().execute(async (db) => {
        await engine.lockSchema(db);
        return work(db);
      });
    } catch (error) {
      // SQLite gives up waiting after a while, and another process's migration may take longer.
      const isBusy = (error as NodeJS.ErrnoException).code === 'SQLITE_BUSY';
      if (!isBusy || ((await readFormat(engine.db)) ?? latest) >= latest) throw error;
    }
  }
}

async function createLocker(db: Db, { columnTypes }: SqlEngine, format: number): Promise<void> {
  await createTables(db, columnTypes);
  await addInstance(db, { host: FIRST_HOST, is_first: 1 });
  await writeMeta(db, 'format', `${format}`);
}

/** All steps share the caller's transaction, so the locker gets all of them or stays as it was. */
async function migrate(
  db: Db,
  { columnTypes }: SqlEngine,
  format: number,
  migrations: readonly LockerMigration[],
): Promise<void> {
  if (format > latestFormat(migrations)) {
    throw new Error(
      `This locker is in format ${format}, from a newer Garner, and was left as it is. Update Garner.`,
    );
  }
  const steps = migrationsFrom(format, migrations);
  if (steps.length > 0) await lockAllInstances(db);
  for (const { to, up } of steps) {
    try {
      await up({ db, columnTypes });
    } catch (cause) {
      throw new Error(
        `The locker could not be migrated to format ${to}, and was left as it is: ${(cause as Error).message}`,
        { cause },
      );
    }
    await writeMeta(db, 'format', `${to}`);
  }
}

async function connect(data: string, database: string | undefined): Promise<SqlEngine> {
  try {
    // Its driver is slow to load, and most lockers do without it.
    const engine = database
      ? (await import('./postgres.ts')).openPostgres(database)
      : openSqlite(data);
    await engine.db.connection().execute(async () => {});
    return engine;
  } catch (error) {
    throw explainSystemError(
      database ? 'use the PostgreSQL database' : `keep a locker in ${data}`,
      error,
    );
  }
}

/** So that a later command which names only the folder finds the same locker. */
export function rememberDatabase({ data, database }: Location): void {
  if (!database || existsSync(join(data, SQLITE_FILE))) return;
  mkdirSync(data, { recursive: true, mode: 0o700 });
  writeFileSync(join(data, DATABASE_FILE), `${database}\n`, { mode: 0o600 });
}

function rememberedDatabase(data: string): string | undefined {
  const path = join(data, DATABASE_FILE);
  return existsSync(path) ? readFileSync(path, 'utf8').trim() : undefined;
}

/** Reads the database as it was at one moment, whatever is written meanwhile. */
export function inSnapshot<Result>(
  { db }: Engine,
  read: (db: Db) => Promise<Result>,
): Promise<Result> {
  return db
    .transaction()
    .setAccessMode('read only')
    .setIsolationLevel('repeatable read')
    .execute(read);
}
