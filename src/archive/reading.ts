import { type Collection, Dexie } from 'dexie';
import type { LogLine } from '../model/chain.ts';
import { referencedFileId } from '../model/ids.ts';
import { PRIMARY_TYPES, type PrimaryType } from '../model/service-types.ts';
import type { Database, StoredRecord } from './database.ts';
import { lineAt } from './log.ts';

const LISTED_BY_NAME: ReadonlySet<PrimaryType> = new Set(['contact', 'file', 'identity']);

function listOf(db: Database, type: PrimaryType): Collection<StoredRecord, string> {
  return db.records.where('[list+order]').between([type, Dexie.minKey], [type, Dexie.maxKey]);
}

/** One page of a type's records: newest first, or by name where they have no date. */
export function listRecords(
  db: Database,
  type: PrimaryType,
  offset: number,
  limit: number,
): Promise<StoredRecord[]> {
  const list = LISTED_BY_NAME.has(type) ? listOf(db, type) : listOf(db, type).reverse();
  return list.offset(offset).limit(limit).toArray();
}

/** How many records of each type there are, in the whole archive or in one account. */
export async function countRecords(
  db: Database,
  source?: string,
): Promise<Record<PrimaryType, number>> {
  const counts = PRIMARY_TYPES.map(async (type) => {
    const list = source ? db.records.where({ source, list: type }) : listOf(db, type);
    return [type, await list.count()];
  });
  return Object.fromEntries(await Promise.all(counts));
}

/** An account's current records, of one type or of all. */
export function recordsOf(
  db: Database,
  source: string,
  type?: PrimaryType,
): Promise<StoredRecord[]> {
  const range = db.records.where('[source+list]');
  return range
    .between([source, type ?? Dexie.minKey], [source, type ?? Dexie.maxKey], true, true)
    .toArray();
}

/** Every entry of a record, oldest first. */
export function historyOf(db: Database, record: StoredRecord): Promise<LogLine[]> {
  return Promise.all(record.history.map(({ seq }) => lineAt(db, seq)));
}

/** The file record that a reference such as a bill's `invoice` names. */
export async function referencedFile(
  db: Database,
  reference: unknown,
): Promise<StoredRecord | undefined> {
  const id = referencedFileId(reference);
  return id === undefined ? undefined : db.records.get(id);
}

export async function bytesOf(db: Database, file: StoredRecord): Promise<Blob | undefined> {
  return (await db.blobs.get(`${file.body.sha256}`))?.bytes;
}
