import { hash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { digestWith } from '../../core/model/digest.ts';
import { explainSystemError } from '../errors/api-error.ts';
import type { Engine } from './engine.ts';
import { addInstance, FIRST_HOST } from './instances.ts';
import { type Db, LOCKER_FORMAT } from './schema.ts';
import { openSqlite, SQLITE_FILE } from './sqlite.ts';
import { createTables } from './table-layouts.ts';

const DATABASE_FILE = 'database-url';

digestWith((text) => hash('sha256', text));

export interface Location {
  /** The data folder. */
  data: string;
  /** A PostgreSQL URL, in place of the folder's own database. */
  database?: string;
}

/** With `create`, an empty folder or database becomes a locker. One from a newer Garner is refused. */
export async function openStore(
  location: Location,
  { create = true, onCreate = (): void => {} } = {},
): Promise<Engine> {
  const { data, database = rememberedDatabase(data) } = location;
  const missing = new Error(`There is no locker in ${database ? 'that database' : data}.`);
  if (database && !/^postgres(?:ql)?:\/\//.test(database))
    throw new Error('The database must be a URL that starts with postgres://.');
  if (!create && !database && !existsSync(join(data, SQLITE_FILE))) throw missing;

  const engine = await connect(data, database);
  try {
    await engine.db.transaction().execute(async (db) => {
      await engine.lockLayout(db);
      await db.schema
        .createTable('meta')
        .ifNotExists()
        .addColumn('name', 'text', (column) => column.primaryKey())
        .addColumn('value', 'text', (column) => column.notNull())
        .execute();
      const format = await readMeta(db, 'format');
      if (Number(format) > LOCKER_FORMAT) {
        throw new Error(
          `This locker is in format ${format}, from a newer Garner, and was left as it is. Update Garner.`,
        );
      }
      if (format) return;
      if (!create) throw missing;
      await createTables(db, engine.columnTypes);
      await addInstance(db, { host: FIRST_HOST, is_first: 1 });
      await writeMeta(db, 'format', `${LOCKER_FORMAT}`);
      onCreate();
    });
    return engine;
  } catch (error) {
    await engine.db.destroy();
    throw error;
  }
}

async function connect(data: string, database: string | undefined): Promise<Engine> {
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

type MetaName = 'format' | 'port' | `shared ${string}`;

export async function readMeta(db: Db, name: MetaName): Promise<string | undefined> {
  const row = await db
    .selectFrom('meta')
    .select('value')
    .where('name', '=', name)
    .executeTakeFirst();
  return row?.value;
}

export async function writeMeta(db: Db, name: MetaName, value: string): Promise<void> {
  await db
    .insertInto('meta')
    .values({ name, value })
    .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
    .execute();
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
