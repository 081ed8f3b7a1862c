import type { Composed } from '../collections/records.ts';
import type { PrimaryType } from '../model/service-types.ts';
import { boundsOf } from '../query/bounds.ts';
import type { Query, Queryable } from '../query/query.ts';
import { runQuery } from '../query/run-query.ts';
import type { Database } from './database.ts';
import { listBetween, recordByKey } from './reading.ts';
import { DATED_TYPES } from './rows.ts';

export function queryable({ id, type, timestamp, body, members }: Composed): Queryable {
  return { id, type, timestamp, body, sources: members.map((member) => member.type) };
}

/** Answers a query on one collection, reading only the dates that it can match. */
export async function queryRecords(
  db: Database,
  type: PrimaryType,
  query: Query,
): Promise<Queryable[]> {
  return runQuery(query, (await candidates(db, type, query)).map(queryable));
}

async function candidates(db: Database, type: PrimaryType, query: Query): Promise<Composed[]> {
  if (query.id !== undefined) {
    const record = await recordByKey(db, query.id);
    return record?.id === query.id && record.type === type && !record.deleted ? [record] : [];
  }
  const { lower, upper } = (DATED_TYPES.has(type) && boundsOf(query.condition, 'date')) || {};
  const text = (bound: unknown): string | undefined =>
    typeof bound === 'string' ? bound : undefined;
  return listBetween(db, type, text(lower), text(upper)).toArray();
}
