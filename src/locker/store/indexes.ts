import { type Expression, type RawBuilder, type SqlBool, sql } from 'kysely';
import type { CollectionRecord } from '../../core/collections/records.ts';
import { DAY_MS } from '../../core/model/dates.ts';
import type { PrimaryType } from '../../core/model/service-types.ts';
import { fold } from '../../core/model/text.ts';
import type { Condition, DateRange, End, Test } from '../../core/query/condition.ts';
import { dayOf, isIsoDate, timestampOf } from '../../core/query/iso-dates.ts';
import type { Query } from '../../core/query/query.ts';
import { recordType } from '../../core/record-types/registry.ts';
import { indexHash } from './index-hash.ts';
import type { IndexColumns } from './schema.ts';

export type Column = keyof IndexColumns;

/** The column that holds each indexed field of a type. */
export function indexedFields(type: PrimaryType): Map<string, Column> {
  const {
    date,
    hasAmount,
    indexes: [first, second],
  } = recordType(type);
  const fields = new Map<string, Column>();
  if (date) fields.set('date', 'date');
  if (hasAmount) fields.set('amount', 'amount');
  fields.set(first, 'label1');
  return second ? fields.set(second, 'label2') : fields;
}

/** Equal for texts that a query takes as equal. */
function labelOf(text: unknown): number | null {
  return typeof text === 'string' ? indexHash(fold(text)) : null;
}

export function indexColumns({ type, timestamp, body }: CollectionRecord): IndexColumns {
  const { date, amount } = body;
  const declared = recordType(type);
  const [first, second] = declared.indexes;
  const isDated = declared.date && typeof date === 'string' && isIsoDate(date);
  return {
    changed: Date.parse(timestamp),
    date: isDated ? timestampOf(date) : null,
    amount: declared.hasAmount && typeof amount === 'number' ? amount : null,
    label1: labelOf(body[first]),
    label2: second ? labelOf(body[second]) : null,
  };
}

/** What the indexes can tell of a query. It may let in more rows: the matcher has the last word. */
export type Filter =
  | { kind: 'all' | 'any'; filters: Filter[] }
  | { kind: 'label'; column: Column; value: number }
  | { kind: 'range'; column: Column; lower: number; upper: number };

const NOTHING: Filter = { kind: 'any', filters: [] };
const FAR = Number.MAX_SAFE_INTEGER;

export function filterFor(type: PrimaryType, { condition, time }: Query): Filter | undefined {
  const fields = indexedFields(type);

  function of(part: Condition): Filter | undefined {
    if (part.kind === 'all' || part.kind === 'any')
      return joined(part.kind, part.conditions.map(of));
    const column =
      part.kind === 'field' && part.path.length === 1 && fields.get(part.path[0] as string);
    return column
      ? ofTest(column, part.test, recordType(type).date === 'day' ? 0 : DAY_MS)
      : undefined;
  }
  return joined('all', [of(condition), time && ofDates('changed', time, DAY_MS)]);
}

/** Whether every row that the filter lets in is a match, so that none has to be read to know. */
export function isExact(type: PrimaryType, { condition, time, subtypes, id }: Query): boolean {
  const isDay = (end: End<string> | undefined): boolean =>
    !end || (end.inclusive && end.value.length === 10);
  function isOfDays(part: Condition): boolean {
    if (part.kind === 'all') return part.conditions.every(isOfDays);
    if (part.kind !== 'field' || part.test.is !== 'dates' || `${part.path}` !== 'date')
      return false;
    return recordType(type).date === 'day' && isDay(part.test.lower) && isDay(part.test.upper);
  }
  return !time && !subtypes && id === undefined && isOfDays(condition);
}

function joined(kind: 'all' | 'any', parts: (Filter | undefined)[]): Filter | undefined {
  if (kind === 'any' ? parts.includes(undefined) : !parts.some(Boolean)) return undefined;
  const filters = parts.flatMap((part) => (part?.kind === kind ? part.filters : (part ?? [])));
  return filters.length === 1 ? filters[0] : { kind, filters };
}

function ofTest(column: Column, test: Test, margin: number): Filter | undefined {
  if (test.is === 'present') return undefined;
  if (column === 'date') return test.is === 'dates' ? ofDates(column, test, margin) : undefined;
  if (column !== 'amount') {
    if (test.is === 'text') return { kind: 'label', column, value: labelOf(test.text) as number };
    return test.is === 'exactly' || test.is === 'numbers' ? NOTHING : undefined;
  }
  const { MAX_VALUE } = Number;
  const range = (lower = -MAX_VALUE, upper = MAX_VALUE): Filter => ({
    kind: 'range',
    column,
    lower,
    upper,
  });
  if (test.is === 'numbers') return range(test.lower?.value, test.upper?.value);
  return test.is === 'exactly' && typeof test.value === 'number'
    ? range(test.value, test.value)
    : NOTHING;
}

/** `margin` is for instants, whose day as written can lie either side of their day in UTC. */
function ofDates(column: Column, { lower, upper }: DateRange, margin: number): Filter {
  const lastDay = (period: string): number => {
    const days = { 4: 365, 7: 30 }[period.length] ?? 0;
    return timestampOf(dayOf(period)) + days * DAY_MS;
  };
  return {
    kind: 'range',
    column,
    lower: lower ? timestampOf(dayOf(lower.value)) - margin : -FAR,
    upper: upper ? lastDay(upper.value) + 2 * margin : FAR,
  };
}

/** A column that every match has within one range, so that walking its index finds them all. */
export function rangeColumn(filter: Filter | undefined): Column | undefined {
  const parts = filter?.kind === 'all' ? filter.filters : [filter];
  if (parts.some((part) => part?.kind === 'label')) return undefined;
  return parts.find((part) => part?.kind === 'range')?.column;
}

/** `mayUse` says which indexes the engine may take. Adding zero keeps it from any other. */
export function sqlOf(filter: Filter, mayUse: (column: Column) => boolean): Expression<SqlBool> {
  const ref = (column: Column): RawBuilder<unknown> =>
    mayUse(column) ? sql.ref(column) : sql`(${sql.ref(column)} + 0)`;
  if (filter.kind === 'label') return sql`${ref(filter.column)} = ${filter.value}`;
  if (filter.kind === 'range')
    return sql`${ref(filter.column)} between ${filter.lower} and ${filter.upper}`;
  if (filter.filters.length === 0) return sql`false`;
  const parts = filter.filters.map((part) => sqlOf(part, mayUse));
  return sql`(${sql.join(parts, filter.kind === 'all' ? sql` and ` : sql` or `)})`;
}
