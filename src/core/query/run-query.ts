import type { ServiceType } from '../model/service-types.ts';
import { compile, compileTest } from './matcher.ts';
import { comparatorOf } from './order.ts';
import { project } from './projection.ts';
import type { Query, Queryable } from './query.ts';

/** The plain scan that every store's answer must equal. */
export function runQuery(query: Query, records: Iterable<Queryable>): Queryable[] {
  const { sort, offset, limit = Number.POSITIVE_INFINITY, fields } = query;
  const matches = filterOf(query);
  const found: Queryable[] = [];
  for (const record of records) if (matches(record)) found.push(record);
  return found
    .sort(comparatorOf(sort))
    .slice(offset, offset + limit)
    .map((record) => project(record, fields));
}

/** The answer to `COUNT(…)`, which `limit` and `offset` do not change. */
export function countMatches(query: Query, records: Iterable<Queryable>): number {
  const matches = filterOf(query);
  let count = 0;
  for (const record of records) if (matches(record)) count += 1;
  return count;
}

/** Applies `id`, `subtypes`, `time` and `terms`. */
export function filterOf(query: Query): (record: Queryable) => boolean {
  const { id, subtypes, time, condition } = query;
  const isWanted = subtypes && subtypeTest(subtypes);
  const isInTime = time && compileTest(time);
  const matches = compile(condition);
  return (record) =>
    (id === undefined || record.id === id) &&
    (!isWanted || isWanted(record.type) || record.sources.some(isWanted)) &&
    (!isInTime || isInTime(record.timestamp)) &&
    matches(record.body);
}

export function subtypeTest(subtypes: readonly string[]): (type: ServiceType) => boolean {
  const wanted = new Set(subtypes);
  return (type) => {
    const slash = type.indexOf('/');
    if (slash < 0) return false;
    const name = type.toLowerCase();
    return wanted.has(name) || wanted.has(name.slice(slash + 1));
  };
}
