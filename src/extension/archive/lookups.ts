import type { Collection } from 'dexie';
import type { PackedRecord } from '../../core/collections/packed-record.ts';
import { billReference } from '../../core/collections/payment-links.ts';
import { RecordReader } from '../../core/collections/record-reader.ts';
import { type CollectionRecord, isPresent, type Member } from '../../core/collections/records.ts';
import {
  DATED_TYPES,
  emptyTallies,
  type ListName,
  paysKey,
  type StoredRecord,
  type Tallies,
} from '../../core/collections/stored-record.ts';
import { referencedFileId } from '../../core/model/ids.ts';
import type { LogLine } from '../../core/model/log-lines.ts';
import type { RevisionTree } from '../../core/model/revisions.ts';
import { type Database, inTransaction, readSetting, type Stores } from './database.ts';
import { lineAt } from './log.ts';

const RECORDS_AT_ONCE = 1000;

export async function readTallies(db: Stores): Promise<Tallies> {
  return (await readSetting(db, 'tallies')) ?? emptyTallies();
}

/** The keys around a list's records whose order lies between two bounds, both included. */
export function listKeyRange(list: ListName, lower = '', upper = '\uffff'): [string, string] {
  return [`${list} ${lower}`, `${list} ${upper}\n`];
}

export function listBetween(
  db: Stores,
  ...range: Parameters<typeof listKeyRange>
): Collection<StoredRecord, string, PackedRecord> {
  return db.records.where('place').between(...listKeyRange(...range));
}

/** The start of a list: newest first, or by name where its records have no date. */
export function firstOfList(db: Stores, list: ListName, limit: number): Promise<StoredRecord[]> {
  const all = listBetween(db, list);
  return (DATED_TYPES.has(list) ? all.reverse() : all).limit(limit).toArray();
}

/** Every stored record, a batch at a time. */
export async function* allRecords(db: Stores): AsyncGenerator<StoredRecord[]> {
  for (let after = ''; ; ) {
    const batch = await db.records.where('place').above(after).limit(RECORDS_AT_ONCE).toArray();
    if (batch.length === 0) return;
    yield batch;
    after = batch.at(-1)?.place ?? '';
  }
}

/** One list's records, read a batch at a time. */
export async function* recordsOfList(db: Stores, list: ListName): AsyncGenerator<StoredRecord> {
  for (let [after, end] = listKeyRange(list); ; ) {
    const batch = await db.records
      .where('place')
      .between(after, end, false)
      .limit(RECORDS_AT_ONCE)
      .toArray();
    yield* batch;
    if (batch.length < RECORDS_AT_ONCE) return;
    after = batch.at(-1)?.place ?? end;
  }
}

/** `key` is a record's id, or another key that only one record has. */
export function recordByKey(db: Stores, key: string): Promise<StoredRecord | undefined> {
  return db.records.get({ keys: key });
}

export function recordsByIds(db: Database, ids: string[]): Promise<(StoredRecord | undefined)[]> {
  return inTransaction(db, 'r', ['records'], (stores) =>
    Promise.all(ids.map((id) => recordByKey(stores, id))),
  );
}

export function readerOf(db: Stores): RecordReader<StoredRecord> {
  return new RecordReader({
    recordByKey: (key) => recordByKey(db, key),
    recordsByKeys: async (keys) => {
      const found = await db.records.where('keys').anyOf(keys).toArray();
      return [...new Map(found.map((record) => [record.id, record])).values()];
    },
    lineAt: (seq) => lineAt(db, seq),
  });
}

export function recordOfMember(db: Stores, id: string): Promise<StoredRecord | undefined> {
  return readerOf(db).recordOfMember(id);
}

export function memberById(db: Stores, id: string): Promise<Member | undefined> {
  return readerOf(db).member(id);
}

export function recordById(db: Stores, id: string): Promise<StoredRecord | undefined> {
  return readerOf(db).record(id);
}

/** What one source has said. It reads the whole archive. */
export async function readSourceMembers(db: Stores, source: string): Promise<Member[]> {
  const found: Member[] = [];
  for await (const batch of allRecords(db)) {
    const members = batch.flatMap((record) => record.members);
    found.push(...members.filter((member) => member.source === source && isPresent(member)));
  }
  return found.sort((a, b) => (a.type + a.id < b.type + b.id ? -1 : 1));
}

export function readHistory(db: Stores, tree: RevisionTree): Promise<LogLine[]> {
  return readerOf(db).history(tree);
}

/** The file that a reference such as a bill's `invoice` names, even if it is in the trash. */
export async function referencedFile(
  db: Stores,
  reference: unknown,
): Promise<StoredRecord | undefined> {
  const id = referencedFileId(reference);
  return id === undefined ? undefined : recordOfMember(db, id);
}

export async function readFileBytes(
  db: Stores,
  { members }: CollectionRecord,
): Promise<Blob | undefined> {
  return (await db.blobs.get(`${members[0]?.body.sha256}`))?.bytes;
}

/** The transactions that paid a bill. */
export function findPayments(db: Stores, billId: string): Promise<StoredRecord[]> {
  return db.records
    .where('keys')
    .equals(paysKey(billReference(billId)))
    .toArray();
}
