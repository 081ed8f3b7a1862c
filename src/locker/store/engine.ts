import type { ByteStore } from './byte-store.ts';
import type { Db, Tables } from './schema.ts';
import type { ColumnTypes } from './table-layouts.ts';

/** All that differs between SQLite and PostgreSQL. */
export interface SqlEngine {
  db: Db;
  columnTypes: ColumnTypes;
  /** Within a transaction, keeps other processes from changing the tables or the instances. */
  lockSchema(db: Db): Promise<void>;
  /** Many rows with the same columns, faster than a query builder does it. */
  insert<Name extends keyof Tables>(db: Db, table: Name, rows: Tables[Name][]): Promise<void>;
  /** After an erasure, drops the engine's own copies of what was there, as far as it can. */
  purgeOldPages(): Promise<void>;
  /** What the engine finds wrong with its own files. */
  checkIntegrity(db: Db): Promise<string[]>;
}

/** An open locker's storage: its database, and the store of its files' bytes. */
export interface Engine extends SqlEngine {
  bytes: ByteStore;
}
