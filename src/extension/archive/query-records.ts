import {
  type PackedRecord,
  toQueryable,
  unpackQueryable,
} from '../../core/collections/packed-record.ts';
import { DATED_TYPES } from '../../core/collections/stored-record.ts';
import type { PrimaryType } from '../../core/model/service-types.ts';
import { boundsOf } from '../../core/query/bounds.ts';
import type { Query, Queryable } from '../../core/query/query.ts';
import { runQuery } from '../../core/query/run-query.ts';
import type { Database } from './database.ts';
import { listKeyRange, recordByKey } from './lookups.ts';

/** Answers a query on one collection, reading only the dates that it can match. */
export async function queryRecords(
  db: Database,
  type: PrimaryType,
  query: Query,
): Promise<Queryable[]> {
  if (query.id !== undefined) {
    const record = await recordByKey(db, query.id);
    return runQuery(query, record?.type === type && !record.deleted ? [toQueryable(record)] : []);
  }
  const { lower, upper } = (DATED_TYPES.has(type) && boundsOf(query.condition, 'date')) || {};
  const text = (bound: unknown): string | undefined =>
    typeof bound === 'string' ? bound : undefined;
  const rows = await readRange(db, listKeyRange(type, text(lower), text(upper)));
  return runQuery(query, rows.map(unpackQueryable));
}

/** Straight from IndexedDB: in a short query, Dexie's layers are a good part of the time. */
async function readRange(db: Database, [lower, upper]: [string, string]): Promise<PackedRecord[]> {
  if (!db.isOpen()) await db.open();
  const store = db.backendDB().transaction('records').objectStore('records');
  const request = store.getAll(IDBKeyRange.bound(lower, upper));
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
