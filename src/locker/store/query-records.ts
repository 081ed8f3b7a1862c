import {
  bodyTextIn,
  unpackCollectionRecord,
  unpackQueryable,
} from '../../core/collections/packed-record.ts';
import type { CollectionRecord } from '../../core/collections/records.ts';
import type { PrimaryType } from '../../core/model/service-types.ts';
import { comparatorOf } from '../../core/query/order.ts';
import type { Query, Queryable } from '../../core/query/query.ts';
import { filterOf } from '../../core/query/run-query.ts';
import { filterFor, indexedFields, isExact, rangeColumn } from './indexes.ts';
import { type Scan, type Scanned, scanRecords } from './scan-records.ts';
import type { Tenant } from './schema.ts';

const TIES = 20;

export interface RecordSearch {
  type: PrimaryType;
  query: Query;
  /** How many records the type has. */
  total: number;
  /** Only those with a greater id. */
  after?: string;
  /** What the asker may see of a record, where that is not all. It is all that the query meets. */
  view?(record: CollectionRecord): Queryable[];
}

/** A record that a query matched. Its stored text is parsed only if someone needs more than that. */
export class Match {
  readonly id: string;
  readonly place: Scanned['place'] | undefined;
  #face: string | undefined;
  #record: Queryable | undefined;

  constructor(found: Scanned | Queryable) {
    this.id = found.id;
    if ('face' in found) [this.#face, this.place] = [found.face, found.place];
    else this.#record = found;
  }

  get record(): Queryable {
    this.#record ??= unpackQueryable({ face: this.#face as string });
    return this.#record;
  }

  get bodyText(): string {
    return this.#face ? bodyTextIn(this.#face) : JSON.stringify(this.record.body);
  }
}

/** A batch at a time. */
async function* matches(
  tenant: Tenant,
  search: RecordSearch,
  scan: Partial<Scan>,
): AsyncGenerator<Match[]> {
  const { type, query, total, view, after = '' } = search;
  const passes = !view && isExact(type, query) ? undefined : filterOf(query);
  const isWanted = (match: Match): boolean => match.id > after && (!passes || passes(match.record));
  // The indexes hold what all the sources said together, so they cannot answer for some.
  const filter = view ? undefined : filterFor(type, query);
  const column = rangeColumn(filter);
  const wanted = view
    ? { type, withMembers: true }
    : { type, filter, total, order: column && { column }, ...scan };
  for await (const rows of scanRecords(tenant, wanted)) {
    const found = view ? rows.map(unpackCollectionRecord).flatMap(view) : rows;
    yield found.map((one) => new Match(one)).filter(isWanted);
  }
}

export async function countRecords(tenant: Tenant, search: RecordSearch): Promise<number> {
  let count = 0;
  for await (const batch of matches(tenant, search, {})) count += batch.length;
  return count;
}

/** Gives what a plain scan would, from `query.offset` on, reading no more than it must. */
export function queryRecords(
  tenant: Tenant,
  search: RecordSearch,
  limit: number,
): AsyncGenerator<Match[]> {
  const isInOrder = search.query.sort.length === 0 && !search.view;
  return (isInOrder ? firstById : firstWhenSorted)(tenant, search, search.query.offset + limit);
}

async function* firstById(
  tenant: Tenant,
  search: RecordSearch,
  wanted: number,
): AsyncGenerator<Match[]> {
  let count = 0;
  for await (const batch of matches(tenant, search, {
    order: undefined,
    after: search.after,
    wanted,
  })) {
    yield batch.slice(Math.max(0, search.query.offset - count), wanted - count);
    count += batch.length;
    if (count >= wanted) return;
  }
}

async function* firstWhenSorted(
  tenant: Tenant,
  search: RecordSearch,
  wanted: number,
): AsyncGenerator<Match[]> {
  const { type, query, view } = search;
  const [key] = query.sort;
  const indexed = !view && key?.path.length === 1 && indexedFields(type).get(key.path[0] as string);
  const order = (indexed === 'date' || indexed === 'amount') && {
    column: indexed,
    descending: key?.descending,
  };
  const inOrder = comparatorOf(query.sort);
  let best: Match[] = [];
  let last: Match | undefined;
  // A few more than are wanted, since those that tie with the last one may still come before it.
  for await (const batch of matches(
    tenant,
    search,
    order ? { order, wanted: wanted + TIES } : {},
  )) {
    last ??= batch[wanted - best.length - 1];
    best = [...best, ...batch].sort((a, b) => inOrder(a.record, b.record)).slice(0, wanted);
    if (order && last && batch.length > 0 && batch.at(-1)?.place !== last.place) break;
  }
  yield best.slice(query.offset);
}
