import { Dexie, type ObservabilitySet } from 'dexie';
import type { ArchiveClient, EarlierFile, HistoryKind } from '../../core/client/archive-client.ts';
import type { CollectionRecord } from '../../core/collections/records.ts';
import type { DocumentReader } from '../../core/extractor/document-reader.ts';
import type { Match } from '../../core/matching/model/match.ts';
import type { RevisionTree } from '../../core/model/revisions.ts';
import { portableAccount } from '../../core/model/runs.ts';
import type { PagesApi } from '../api/pages-api.ts';
import type { Database, Stores } from '../archive/database.ts';
import {
  findPayments,
  firstOfList,
  memberById,
  readerOf,
  readFileBytes,
  readHistory,
  readTallies,
  recordById,
  recordByKey,
  recordOfMember,
  recordsByIds,
} from '../archive/lookups.ts';
import { rethrowExplained } from '../archive/storage-errors.ts';
import { type DocumentWriter, documentClient } from './document-client.ts';

/** The tables that a client's answers come from. Counts and the log change only with these. */
const WATCHED_TABLES: (keyof Stores)[] = ['records', 'segments', 'blobs', 'accounts'];

export interface DexieClientOptions {
  db: Database;
  search: ArchiveClient['search'];
  /** The service worker, since a page never writes. */
  writer: Pick<PagesApi, 'editRecords' | 'setPayment' | 'answerSuggestion' | 'suggestions'> &
    DocumentWriter;
  reader: DocumentReader;
}

/** The archive as the extension's own pages reach it: they read IndexedDB directly. */
export function dexieArchiveClient({
  db,
  search,
  writer,
  reader,
}: DexieClientOptions): ArchiveClient {
  const opened = db.open();
  const read = <Value>(query: () => Promise<Value>): Promise<Value> =>
    Promise.resolve(opened).then(query).catch(rethrowExplained);

  /** The service worker holds the matcher, and is not woken where there is nothing to match. */
  const suggestions = async (...id: [id?: string]): Promise<Match[]> => {
    const { lists } = await read(() => readTallies(db));
    return lists.bill && lists.transaction ? writer.suggestions(...id) : [];
  };

  return {
    ...documentClient({ records: readerOf(db), read, writer, reader }),
    counts: () => read(() => readTallies(db)),
    accounts: () => read(async () => (await db.accounts.toArray()).map(portableAccount)),
    list: (list, limit) => read(() => firstOfList(db, list, limit)),
    search,
    get: (id) => read(() => recordById(db, id)),
    getMany: (ids) =>
      read(async () => (await recordsByIds(db, ids)).filter((record) => record !== undefined)),
    payments: (billId) => read(() => findPayments(db, billId)),
    history: (of, id) =>
      read(async () => {
        const tree = await revisionTreeOf(db, of, id);
        return tree ? readHistory(db, tree) : [];
      }),
    file: (id) =>
      read(async () => {
        const record = await recordOfMember(db, id);
        if (!record) return undefined;
        const [bytes, earlier] = await Promise.all([
          readFileBytes(db, record),
          earlierFiles(db, record),
        ]);
        return { record, bytes, earlier };
      }),
    edit: (ids, operation) => writer.editRecords(ids, operation),
    setPayment: (...args) => writer.setPayment(...args),
    suggestions,
    waitingSuggestions: () => suggestions(),
    answerSuggestion: ({ bills, payments }, isRight) =>
      writer.answerSuggestion({ bills, payments }, isRight),
    subscribe: (onChange) => subscribe(db, onChange),
  };
}

async function earlierFiles(
  db: Stores,
  { members: [file] }: CollectionRecord,
): Promise<EarlierFile[]> {
  if (!file || file.history.length < 2) return [];
  const found = new Map<unknown, EarlierFile>();
  for (const { timestamp, body } of await readHistory(db, file)) {
    const { name, sha256 } = body ?? {};
    if (typeof sha256 !== 'string' || sha256 === file.body.sha256 || found.has(sha256)) continue;
    const stored = await db.blobs.get(sha256);
    if (stored) found.set(sha256, { timestamp, name: `${name}`, bytes: stored.bytes });
  }
  return [...found.values()].reverse();
}

async function revisionTreeOf(
  db: Database,
  kind: HistoryKind,
  id: string,
): Promise<RevisionTree | undefined> {
  if (kind === 'record') return recordByKey(db, id);
  const member = await memberById(db, id);
  return kind === 'member' ? member : member?.edits;
}

/** Dexie announces each commit to every page and worker, naming parts as `idb://database/table/index`. */
function subscribe(db: Database, onChange: () => void): () => void {
  const watched = WATCHED_TABLES.map((table) => `idb://${db.name}/${table}/`);
  const onCommit = (parts: ObservabilitySet): void => {
    const isWatched = (part: string): boolean => watched.some((table) => part.startsWith(table));
    if (Object.keys(parts).some(isWatched)) onChange();
  };
  Dexie.on('storagemutated', onCommit);
  return () => Dexie.on.storagemutated.unsubscribe(onCommit);
}
