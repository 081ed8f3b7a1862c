// Between a Cozy document's fields and the body of the record that stands for it in Garner.

import { currencyOf } from '../../core/model/currencies.ts';
import { DATA_MAPS } from '../../core/model/data-maps.ts';
import { DAY_MS } from '../../core/model/dates.ts';
import { canonicalJson, type Json, type JsonObject } from '../../core/model/json.ts';
import { type ListedType, PRIMARY_TYPES } from '../../core/model/service-types.ts';

export const TYPES_BY_DOCTYPE: ReadonlyMap<string, ListedType> = new Map(
  PRIMARY_TYPES.flatMap((type) =>
    DATA_MAPS[type].doctype ? [[DATA_MAPS[type].doctype, type]] : [],
  ),
);

/** Without what belongs to one side alone. */
export function sharedFields(fields: JsonObject): JsonObject {
  const isShared = (name: string): boolean => !/^(?:_|id$|cozyMetadata$)/.test(name);
  return Object.fromEntries(Object.entries(fields).filter(([name]) => isShared(name)));
}

export function isSame(a: Json | undefined, b: Json | undefined): boolean {
  return canonicalJson(a ?? null) === canonicalJson(b ?? null);
}

/** Cozy's programs write a day as an instant. The last three hours of a day in UTC are Europe's midnights. */
function dayOf(date: Json | undefined): Json | undefined {
  if (typeof date !== 'string' || !/^\d{4}-\d\d-\d\d[T ]/.test(date)) return date;
  const next = /T2[1-3]:00:00(?:\.0+)?Z$/.test(date) && new Date(Date.parse(date) + DAY_MS);
  return (next ? (next.toJSON() ?? '') : date).slice(0, 10);
}

function asGarnerWrites(type: ListedType, fields: JsonObject): JsonObject {
  if (type === 'file') {
    const { name, restore_name, mime, size, sha256, metadata, tags = fields.tag } = fields;
    const tag = Array.isArray(tags) && tags.length > 0 ? tags : undefined;
    return { name: restore_name ?? name, mime, size: Number(size), sha256, metadata, tag };
  }
  if (type !== 'bill' && type !== 'transaction') return fields;
  const { date, currency, vendorRef, vendorId } = fields;
  const textOf = (value: Json | undefined): Json | undefined =>
    typeof value === 'number' ? `${value}` : value;
  return {
    ...fields,
    date: dayOf(date),
    currency: typeof currency === 'string' ? currencyOf(currency, {}) : undefined,
    vendorRef: textOf(vendorRef),
    vendorId: textOf(vendorId),
    // Garner links payments by itself.
    ...(type === 'transaction' && { bills: undefined }),
  };
}

/** Without the fields that break the type's data map. Undefined if one of those is required. */
export function fitted(type: ListedType, fields: JsonObject): JsonObject | undefined {
  const { schema } = DATA_MAPS[type];
  const given = Object.entries(asGarnerWrites(type, sharedFields(fields))).filter(
    ([name, value]) => value !== undefined && (value !== null || name === 'amount'),
  );
  const faulty = schema
    .safeParse(Object.fromEntries(given))
    .error?.issues.map(({ path }) => path[0]);
  const body = Object.fromEntries(given.filter(([name]) => !faulty?.includes(name)));
  const isValid = !faulty || schema.safeParse(body).success;
  return isValid && Object.keys(body).length > 0 ? body : undefined;
}

/** The fields in which a record has changed, and now differs from what its document says. */
export function changesFor(
  type: ListedType,
  fields: JsonObject,
  before: JsonObject,
  after: JsonObject,
): JsonObject {
  const own = fitted(type, fields) ?? fields;
  const names = [...new Set([...Object.keys(before), ...Object.keys(after)])];
  return Object.fromEntries(
    names
      .filter((name) => !isSame(before[name], after[name]) && !isSame(own[name], after[name]))
      .map((name) => [name, after[name]]),
  );
}
