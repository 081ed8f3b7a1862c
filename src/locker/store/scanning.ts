import { setImmediate as yieldTurn } from 'node:timers/promises';
import { type SelectQueryBuilder, sql } from 'kysely';
import { composedOf } from '../../collections/packing.ts';
import type { Composed } from '../../collections/records.ts';
import type { PrimaryType } from '../../model/service-types.ts';
import { type Column, type Filter, sqlOf } from './indexes.ts';
import type { RecordRow, Tables, Tenant } from './schema.ts';

const MOST_ROWS = 1000;
/** Longer texts are fetched one at a time, so that a batch has a bounded size. */
const LONG_TEXT = 16_384;

export interface Scan {
  type: PrimaryType;
  filter?: Filter;
  /** Then by id. Rows that have no value there come last. */
  order?: { column: Column; descending?: boolean };
  /** Starts after this id. Only without `order`. */
  after?: string;
  /** About how many rows will be wanted. */
  wanted?: number;
  /** How many records the type has. */
  total?: number;
  withMembers?: boolean;
}

export type Scanned = Pick<RecordRow, 'id' | 'face' | 'rest'> & { place: number | null };

type Rows = SelectQueryBuilder<Tables, 'records', object>;

/** The live records of a type that may pass a filter, in order, a batch at a time. */
export async function* scanRecords(tenant: Tenant, scan: Scan): AsyncGenerator<Scanned> {
  const { type, filter, order } = scan;
  const all = tenant.db
    .selectFrom('records')
    .where('instance', '=', tenant.id)
    .where('list', '=', type);
  const isFew = filter !== undefined && (await areFew(all.where(sqlOf(filter, () => true)), scan));
  // Few matches are found by their index and sorted. Many are met soon enough by a walk in order.
  const mayUse = (column: Column): boolean =>
    isFew || (order ? column === order.column : column.startsWith('label'));
  const rows = filter ? all.where(sqlOf(filter, mayUse)) : all;

  if (order) yield* walk(tenant, rows.where(order.column, 'is not', null), scan, isFew);
  const rest = order ? rows.where(order.column, 'is', null) : rows;
  yield* walk(tenant, rest, { ...scan, order: undefined }, isFew);
}

async function areFew(matching: Rows, { wanted = MOST_ROWS, total = 0 }: Scan): Promise<boolean> {
  // Sorting this many costs as much as the walk that would find `wanted` of them.
  const few = Math.ceil(Math.sqrt(total * wanted));
  const beyond = await matching
    .select(sql.lit(1).as('one'))
    .limit(1)
    .offset(few)
    .executeTakeFirst();
  return beyond === undefined;
}

async function* walk(
  tenant: Tenant,
  rows: Rows,
  scan: Scan,
  isFew: boolean,
): AsyncGenerator<Scanned> {
  const { order, withMembers, wanted = MOST_ROWS } = scan;
  // An expression in place of a column keeps the engine from walking that column's index.
  const id = isFew ? sql`id || ''` : sql`id`;
  const column = order && sql.ref(order.column);
  const keys = column ? [isFew ? sql`${column} + 0` : column, id] : [id];
  const [direction, beyond] = order?.descending
    ? (['desc', sql`<`] as const)
    : (['asc', sql`>`] as const);
  const length = withMembers
    ? sql`octet_length(face) + octet_length(rest)`
    : sql`octet_length(face)`;
  const short = (name: string): ReturnType<typeof sql<string>> =>
    sql<string>`case when ${length} > ${sql.lit(LONG_TEXT)} then '' else ${sql.ref(name)} end`;

  let ordered = rows.select([
    'id',
    sql<number | null>`${column ?? sql.lit(null)}`.as('place'),
    short('face').as('face'),
    (withMembers ? short('rest') : sql.lit('')).as('rest'),
  ]);
  for (const key of keys) ordered = ordered.orderBy(key, direction);

  let last: unknown[] | undefined = scan.after === undefined ? undefined : [scan.after];
  for (let limit = Math.min(wanted, MOST_ROWS); ; limit = MOST_ROWS) {
    const next = last
      ? ordered.where(sql<boolean>`(${sql.join(keys)}) ${beyond} (${sql.join(last)})`)
      : ordered;
    const batch: Scanned[] = await next.limit(limit).execute();
    for (const row of batch) {
      const whole = row.face ? row : await longRow(tenant, row.id);
      if (whole) yield { ...row, ...whole };
    }
    const end = batch.at(-1);
    if (!end || batch.length < limit) return;
    last = order ? [end.place, end.id] : [end.id];
    await yieldTurn();
  }
}

function longRow(
  { db, id }: Tenant,
  record: string,
): Promise<Pick<RecordRow, 'face' | 'rest'> | undefined> {
  return db
    .selectFrom('records')
    .select(['face', 'rest'])
    .where('instance', '=', id)
    .where('id', '=', record)
    .where('list', 'is not', null)
    .executeTakeFirst();
}

/** Every live record of a type with its members, by id. */
export async function* recordsOfType(tenant: Tenant, type: PrimaryType): AsyncGenerator<Composed> {
  for await (const row of scanRecords(tenant, { type, withMembers: true })) yield composedOf(row);
}
