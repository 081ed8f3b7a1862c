import { closeSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import {
  CompiledQuery,
  type DatabaseConnection,
  type Driver,
  Kysely,
  SqliteDialect,
  type SqliteDialectConfig,
  SqliteDriver,
  sql,
  type TransactionSettings,
} from 'kysely';
import type { SqlEngine } from './engine.ts';
import type { Tables } from './schema.ts';

export const SQLITE_FILE = 'locker.sqlite';

const STATEMENTS_KEPT = 200;
/** How long to wait for another process's write, in milliseconds. */
const BUSY_TIMEOUT = 30_000;

class LockingDriver extends SqliteDriver {
  readonly #file: Sqlite.Database;

  constructor(config: SqliteDialectConfig, file: Sqlite.Database) {
    super(config);
    this.#file = file;
  }

  /** SQLite rolls back by itself on a full disk. Asking again would fail, and hide the cause. */
  override async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    if (this.#file.inTransaction) await super.rollbackTransaction(connection);
  }

  /** A write takes the lock at its start. One that began by reading could not wait for it. */
  override async beginTransaction(
    connection: DatabaseConnection,
    { accessMode }: TransactionSettings = {},
  ): Promise<void> {
    const begin = accessMode === 'read only' ? 'begin' : 'begin immediate';
    await connection.executeQuery(CompiledQuery.raw(begin));
  }
}

export function openSqlite(folder: string): SqlEngine {
  const path = join(folder, SQLITE_FILE);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  // SQLite gives its other files the mode of this one.
  try {
    closeSync(openSync(path, 'wx', 0o600));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
  const file = new Sqlite(path, { timeout: BUSY_TIMEOUT });
  for (const setting of [
    'page_size = 16384',
    'journal_mode = WAL',
    'synchronous = FULL',
    'fullfsync = ON',
    'secure_delete = ON',
    'cache_size = -32000',
    'wal_autocheckpoint = 4000',
  ]) {
    file.pragma(setting);
  }

  const statements = new Map<string, Sqlite.Statement>();
  function prepare(text: string): Sqlite.Statement {
    const statement = statements.get(text) ?? file.prepare(text);
    if (statements.size >= STATEMENTS_KEPT) statements.clear();
    statements.set(text, statement);
    return statement;
  }

  const config = { database: { prepare, close: () => void file.close() } };
  const dialect = Object.assign(new SqliteDialect(config), {
    createDriver: (): Driver => new LockingDriver(config, file),
  });
  const db = new Kysely<Tables>({ dialect });

  return {
    db,
    columnTypes: {
      int: 'integer',
      real: 'real',
      text: 'text',
      bytes: 'blob',
      allKey: 'without rowid',
    },
    lockSchema: async () => {},
    // There is one connection, so these land in the transaction that is open on it.
    async insert(_, table, rows) {
      const columns = Object.keys(rows[0] ?? {});
      if (columns.length === 0) return;
      const statement = prepare(
        `insert into ${table} ("${columns.join('","')}") values (${columns.map(() => '?')})`,
      );
      for (const row of rows) statement.run(...Object.values(row));
    },
    async purgeOldPages() {
      // A backup may be reading them. The next sweep tries again, and requests need not wait.
      await db.connection().execute(async () => {
        file.pragma('busy_timeout = 200');
        try {
          file.pragma('wal_checkpoint(truncate)');
        } finally {
          file.pragma(`busy_timeout = ${BUSY_TIMEOUT}`);
        }
      });
    },
    async checkIntegrity(snapshot) {
      const { rows } = await sql<{ integrity_check: string }>`pragma integrity_check`.execute(
        snapshot,
      );
      return rows.map((row) => row.integrity_check).filter((line) => line !== 'ok');
    },
  };
}
