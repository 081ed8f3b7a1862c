import type { Db, Tables } from './schema.ts';
import type { ColumnTypes } from './table-layouts.ts';

/** Where file bytes are kept. */
export interface ByteStore {
  /** Resolves once the bytes would survive a power cut. */
  write(handle: string, chunks: AsyncIterable<Uint8Array>): Promise<void>;
  /** Rejects if there are no such bytes. `end` is the last one wanted. */
  read(handle: string, range?: { start: number; end: number }): Promise<AsyncIterable<Uint8Array>>;
  remove(handle: string): Promise<void>;
  /** Where to look for them, for a person. */
  placeOf(handle: string): string;
}

/** All that differs between SQLite and PostgreSQL. */
export interface Engine {
  db: Db;
  bytes: ByteStore;
  columnTypes: ColumnTypes;
  /** Within a transaction, keeps other processes from changing the tables or the instances. */
  lockLayout(db: Db): Promise<void>;
  /** Many rows with the same columns, faster than a query builder does it. */
  insert<Name extends keyof Tables>(db: Db, table: Name, rows: Tables[Name][]): Promise<void>;
  /** After an erasure, drops the engine's own copies of what was there, as far as it can. */
  forgetOldPages(): Promise<void>;
  /** What the engine finds wrong with its own files. */
  selfCheck(db: Db): Promise<string[]>;
}
