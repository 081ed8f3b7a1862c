import type { Dexie, DexieOptions, Table } from 'dexie';
import { type PackedRecord, unpack } from '../../core/collections/packed-record.ts';
import type { StoredRecord, Tallies } from '../../core/collections/stored-record.ts';
import type { ReadMark } from '../../core/extractor/records/archive-reader.ts';
import type { Connection, Receipt } from '../../core/model/connections.ts';
import { EMPTY_HEAD, type LogHead } from '../../core/model/log-lines.ts';
import { problem } from '../../core/model/notices.ts';
import type { EarlierRecipe, Recipe, SiteRecipe } from '../../core/model/recipes.ts';
import type { Account, Counts, Run } from '../../core/model/runs.ts';
import type { PrimaryType } from '../../core/model/service-types.ts';
import { reserveDiskSpace } from './disk-space.ts';
import { ARCHIVE_MIGRATIONS } from './migrations.ts';
import { type DatabaseSchema, openAndMigrate } from './open-and-migrate.ts';

/** Consecutive lines of the log, from position `first` to `last`. */
export interface Segment {
  first: number;
  last: number;
  text: string;
}

/** Says what a connector has already read. Losing one costs a request, never a record. */
export interface Mark {
  source: string;
  /** Digests, so that a mark says nothing of a record that is later erased. */
  key: string;
  fingerprint: string;
  filesMissing: boolean;
}

/** A file that this browser has read, or that waits to be read, by its member id. */
export interface DocumentRead extends Partial<ReadMark> {
  id: string;
  /** While it waits: a position in the log that is not after its entry. */
  waitingFrom?: number;
  /** It was read before, and a layout has been learned since. */
  isRepeat?: true;
  tries?: number;
}

/** What a connector remembers of an account. */
export interface StoredNote {
  source: string;
  name: string;
  json: string;
  /** The id of the record that it tells of. */
  about?: string;
}

export interface AgreedSite {
  connector: string;
  site: string;
  /** Further hosts that the person lets this site's files come from. */
  hosts?: string[];
  recipe?: SiteRecipe;
  earlier?: EarlierRecipe[];
  /** A recipe from a file, which the person has not yet seen at work. */
  imported?: Recipe;
}

export interface SealedSecret {
  source: string;
  iv: Uint8Array<ArrayBuffer>;
  ciphertext: ArrayBuffer;
}

/** A run or a restore that has begun to save, and has not ended well. */
export interface UnfinishedSave {
  /** The end of the log when it began. */
  after: number;
  /** The types that it may save. */
  types: PrimaryType[];
  /** The id of the run that opened it. */
  run?: string;
}

interface Settings {
  format: number;
  head: LogHead;
  /** The last position of each service type, so that a listener can skip what is not for it. */
  lastOfType: Record<string, number>;
  tallies: Tallies;
  secretKey: CryptoKey;
  /** By source. */
  openSaves: Record<string, UnfinishedSave>;
  browserName: string;
  /** What has arrived since the person last looked, counted up to a position in the log. */
  unseen: { upTo: number; counts: Counts };
  /** The accounts, or else the sites, whose last sync has not ended well, until the person has looked. */
  unseenFailures: string[];
}

export interface Stores {
  settings: Table<unknown, keyof Settings>;
  segments: Table<Segment, number>;
  /** Written packed, and unpacked as they are read. */
  records: Table<StoredRecord, string, PackedRecord>;
  blobs: Table<{ sha256: string; bytes: Blob }, string>;
  marks: Table<Mark, [string, string]>;
  documentReads: Table<DocumentRead, string>;
  notes: Table<StoredNote, [string, string]>;
  cursors: Table<{ listener: string; seq: number }, string>;
  /** The sites whose first-click question the person has accepted. */
  sites: Table<AgreedSite, [string, string]>;
  accounts: Table<Account, string>;
  runs: Table<Run, string>;
  secrets: Table<SealedSecret, string>;
  connections: Table<Connection, string>;
  syncReceipts: Table<Receipt, [string, string]>;
}

export type Database = Dexie & Stores;

/**
 * Runs `work` on stores that are bound to one transaction. Dexie's own way of telling which
 * transaction a call belongs to loses track across nested async functions, and a write that
 * slipped out would no longer be all or nothing.
 */
export async function inTransaction<Result>(
  db: Database,
  mode: 'r' | 'rw',
  names: (keyof Stores)[],
  work: (stores: Stores) => Promise<Result>,
): Promise<Result> {
  if (mode === 'rw') await reserveDiskSpace('bookkeeping');
  return db.transaction(mode, names, (transaction) => {
    const stores = Object.fromEntries(names.map((name) => [name, transaction.table(name)]));
    return work(stores as unknown as Stores);
  });
}

/** One write to one store, if the disk has room for it. */
export function writeTo<Name extends keyof Stores>(
  db: Database,
  name: Name,
  write: (store: Stores[Name]) => Promise<unknown>,
): Promise<unknown> {
  return inTransaction(db, 'rw', [name], (stores) => write(stores[name]));
}

export const ARCHIVE_SCHEMA: DatabaseSchema = {
  name: 'garner',
  // These never change. A new store or index is a step in migrations.ts.
  firstStores: {
    settings: '',
    segments: 'last',
    records: 'place, *keys',
    blobs: 'sha256',
    marks: '[source+key]',
    notes: '[source+name], source, about',
    cursors: 'listener',
    sites: '[connector+site]',
    accounts: 'source, [connector+site]',
    runs: 'id, [site+startedAt], status',
    secrets: 'source',
    receipts: 'id, [state+type], remote',
  },
  migrations: ARCHIVE_MIGRATIONS,
  newerFormatError: (version) => problem('newer_archive', { version }),
};

export function openDatabase(options: DexieOptions = {}): Database {
  const db = openAndMigrate(ARCHIVE_SCHEMA, {
    chromeTransactionDurability: 'strict',
    ...options,
  }) as Database;
  db.records.hook('reading', (row?: unknown) => row && unpack(row as PackedRecord));
  return db;
}

export function readSetting<Name extends keyof Settings>(
  db: Stores,
  name: Name,
): Promise<Settings[Name] | undefined> {
  return db.settings.get(name) as Promise<Settings[Name] | undefined>;
}

export async function readHead(db: Stores): Promise<LogHead> {
  return (await readSetting(db, 'head')) ?? EMPTY_HEAD;
}

export async function writeSetting<Name extends keyof Settings>(
  db: Stores,
  name: Name,
  value: Settings[Name],
): Promise<void> {
  await db.settings.put(value, name);
}
