import { faceOf } from '../../collections/packing.ts';
import type { Composed } from '../../collections/records.ts';
import type { PrimaryType } from '../../model/service-types.ts';
import { comparatorOf } from '../../query/order.ts';
import type { Query, Queryable } from '../../query/query.ts';
import { filterOf } from '../../query/run-query.ts';
import { filterFor, indexedFields, rangeColumn } from './indexes.ts';
import { recordsOfType, type Scan, scanRecords } from './scanning.ts';
import type { Tenant } from './schema.ts';

export interface Search {
  type: PrimaryType;
  query: Query;
  /** How many records the type has. */
  total: number;
  /** Only those with a greater id. */
  after?: string;
  /** What the asker may see of a record, where that is not all. It is all that the query meets. */
  view?(record: Composed): Queryable[];
}

interface Match {
  record: Queryable;
  place?: number | null;
}

async function* matches(
  tenant: Tenant,
  search: Search,
  scan: Partial<Scan>,
): AsyncGenerator<Match> {
  const { type, query, total, view, after = '' } = search;
  const passes = filterOf(query);
  const isWanted = (record: Queryable): boolean => record.id > after && passes(record);
  if (view) {
    // The indexes hold what all the sources said together, so they cannot answer for some.
    for await (const whole of recordsOfType(tenant, type))
      for (const record of view(whole)) if (isWanted(record)) yield { record };
    return;
  }
  const filter = filterFor(type, query);
  const column = rangeColumn(filter);
  for await (const row of scanRecords(tenant, {
    type,
    filter,
    total,
    order: column && { column },
    ...scan,
  })) {
    const record = faceOf(row);
    if (isWanted(record)) yield { record, place: row.place };
  }
}

export async function countRecords(tenant: Tenant, search: Search): Promise<number> {
  let count = 0;
  for await (const _ of matches(tenant, search, {})) count++;
  return count;
}

/** Gives what a plain scan would, from `query.offset` on, reading no more than it must. */
export async function* queryRecords(
  tenant: Tenant,
  search: Search,
  limit: number,
): AsyncGenerator<Queryable> {
  const { type, query, view, after } = search;
  const wanted = query.offset + limit;
  const [key] = query.sort;
  if (!key && !view) {
    let count = 0;
    for await (const { record } of matches(tenant, search, { order: undefined, after, wanted })) {
      if (++count > query.offset) yield record;
      if (count === wanted) return;
    }
    return;
  }

  const indexed = !view && key?.path.length === 1 && indexedFields(type).get(key.path[0] as string);
  const order = (indexed === 'date' || indexed === 'amount') && {
    column: indexed,
    descending: key?.descending,
  };
  const compare = comparatorOf(query.sort);
  let best: Queryable[] = [];
  let [count, lastPlace]: [number, Match['place']] = [0, undefined];
  for await (const { record, place } of matches(
    tenant,
    search,
    order ? { order, wanted: wanted + 1 } : {},
  )) {
    // Those that tie with the last one wanted may still come before it.
    if (order && count++ >= wanted && place !== lastPlace) break;
    lastPlace = place;
    if (best.push(record) > wanted * 2) best = best.sort(compare).slice(0, wanted);
  }
  yield* best.sort(compare).slice(query.offset, wanted);
}
