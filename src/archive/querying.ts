import type { PrimaryType } from '../model/service-types.ts';
import { boundsOf } from '../query/bounds.ts';
import type { Query, Queryable } from '../query/query.ts';
import { runQuery } from '../query/run-query.ts';
import type { Database } from './database.ts';
import { faceOf, type PackedRecord, queryable } from './packing.ts';
import { listBetween, recordByKey } from './reading.ts';
import { DATED_TYPES } from './rows.ts';

/** Answers a query on one collection, reading only the dates that it can match. */
export async function queryRecords(
  db: Database,
  type: PrimaryType,
  query: Query,
): Promise<Queryable[]> {
  if (query.id !== undefined) {
    const record = await recordByKey(db, query.id);
    return runQuery(query, record?.type === type && !record.deleted ? [queryable(record)] : []);
  }
  const { lower, upper } = (DATED_TYPES.has(type) && boundsOf(query.condition, 'date')) || {};
  const text = (bound: unknown): string | undefined =>
    typeof bound === 'string' ? bound : undefined;
  const rows: unknown[] = await listBetween(db, type, text(lower), text(upper)).raw().toArray();
  return runQuery(query, (rows as PackedRecord[]).map(faceOf));
}
