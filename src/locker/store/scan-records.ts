import { setImmediate as yieldTurn } from 'node:timers/promises';
import { type SelectQueryBuilder, sql } from 'kysely';
import { unpackCollectionRecord } from '../../core/collections/packed-record.ts';
import type { CollectionRecord } from '../../core/collections/records.ts';
import { ascending, groupAdjacent } from '../../core/model/arrays.ts';
import type { PrimaryType } from '../../core/model/service-types.ts';
import { type Column, type Filter, sqlOf } from './indexes.ts';
import type { RecordRow, Tables, Tenant } from './schema.ts';

const MAX_ROWS = 1000;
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

export type Scanned = Pick<RecordRow, 'id' | 'face' | 'rest'> & { place?: number | null };

type Rows<Row = object> = SelectQueryBuilder<Tables, 'records', Row>;

/** The live records of a type that may pass a filter, in order, a batch at a time. */
export async function* scanRecords(tenant: Tenant, scan: Scan): AsyncGenerator<Scanned[]> {
  const { type, filter, order, after = '', wanted = MAX_ROWS, total = 0 } = scan;
  const all = tenant.db
    .selectFrom('records')
    .where('instance', '=', tenant.id)
    .where('list', '=', type);
  const byIndex = filter && all.where(sqlOf(filter, () => true));

  // Most queries match less than a page, and one statement gets that.
  const most = Math.min(wanted, MAX_ROWS);
  const first =
    byIndex &&
    !order &&
    (await select(byIndex, scan)
      .limit(most + 1)
      .execute());
  if (first && first.length <= most) {
    yield* withLongTexts(
      tenant,
      first.filter(({ id }) => id > after).sort((a, b) => ascending(a.id, b.id)),
    );
    return;
  }

  // Sorting this many costs as much as a walk in order that finds `wanted` of them.
  const few = Math.ceil(Math.sqrt(total * wanted));
  const isWalked = (column: Column): boolean =>
    order ? column === order.column : column === 'label1';
  const suitsWalk = filter && 'column' in filter && isWalked(filter.column);
  const isFew =
    byIndex !== undefined &&
    !suitsWalk &&
    !(await byIndex.select(sql.lit(1).as('one')).limit(1).offset(few).executeTakeFirst());
  const rows = filter ? all.where(sqlOf(filter, (column) => isFew || isWalked(column))) : all;

  if (order) yield* walk(tenant, rows.where(order.column, 'is not', null), scan, isFew);
  const rest = order ? rows.where(order.column, 'is', null) : rows;
  yield* walk(tenant, rest, { ...scan, order: undefined }, isFew);
}

function select(rows: Rows, { order, withMembers }: Scan): Rows<Scanned> {
  const length = withMembers ? 'octet_length(face) + octet_length(rest)' : 'octet_length(face)';
  const short = (name: string): string =>
    `case when ${length} > ${LONG_TEXT} then '' else ${name} end as ${name}`;
  const columns = [
    'id',
    short('face'),
    withMembers && short('rest'),
    order && `${order.column} as place`,
  ];
  return rows.select(sql.raw(columns.filter(Boolean).join(', ')) as never) as Rows<Scanned>;
}

async function* walk(
  tenant: Tenant,
  rows: Rows,
  scan: Scan,
  isFew: boolean,
): AsyncGenerator<Scanned[]> {
  const { order, wanted = MAX_ROWS } = scan;
  // An expression in place of a column keeps the engine from walking that column's index.
  const id = isFew ? sql`id || ''` : sql`id`;
  const column = order && sql.ref(order.column);
  const keys = column ? [isFew ? sql`${column} + 0` : column, id] : [id];
  const [direction, beyond] = order?.descending
    ? (['desc', sql`<`] as const)
    : (['asc', sql`>`] as const);
  let ordered = select(rows, scan);
  for (const key of keys) ordered = ordered.orderBy(key, direction);

  let last: unknown[] | undefined = scan.after === undefined ? undefined : [scan.after];
  for (let limit = Math.min(wanted, MAX_ROWS); ; limit = MAX_ROWS) {
    const next = last
      ? ordered.where(sql<boolean>`(${sql.join(keys)}) ${beyond} (${sql.join(last)})`)
      : ordered;
    const batch = await next.limit(limit).execute();
    yield* withLongTexts(tenant, batch);
    const end = batch.at(-1);
    if (!end || batch.length < limit) return;
    last = order ? [end.place, end.id] : [end.id];
    await yieldTurn();
  }
}

/** Each long record is fetched by itself, and is a batch of its own. */
async function* withLongTexts(tenant: Tenant, rows: Scanned[]): AsyncGenerator<Scanned[]> {
  for (const run of groupAdjacent(rows, (row) => (row.face ? undefined : row))) {
    const [first] = run;
    const long = !first.face && (await longRow(tenant, first.id));
    if (long !== undefined) yield long ? [{ ...first, ...long }] : run;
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
export async function* recordsOfType(
  tenant: Tenant,
  type: PrimaryType,
): AsyncGenerator<CollectionRecord> {
  for await (const rows of scanRecords(tenant, { type, withMembers: true }))
    yield* rows.map(unpackCollectionRecord);
}
