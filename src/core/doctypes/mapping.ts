// Between a record's body and a Cozy document's fields: for the push to a Cozy, for konnectors
// and for the locker's Cozy routes. What only one type needs is in that type's declaration.

import { currencyOf } from '../model/currencies.ts';
import { difference, type JsonObject } from '../model/json.ts';
import {
  type ListedType,
  PRIMARY_TYPES,
  type PrimaryType,
  recordType,
} from '../record-types/registry.ts';
import { dayFromCozy, dayToCozy } from './days.ts';

export const TYPES_BY_DOCTYPE: ReadonlyMap<string, ListedType> = new Map(
  PRIMARY_TYPES.flatMap((type) => {
    const doctype = recordType(type).cozy?.doctype;
    return doctype ? [[doctype, type]] : [];
  }),
);

/** Cozy's programs also write these as numbers. */
const REFERENCES = ['vendorRef', 'vendorId'];

/** Fields that are already in Cozy's form stay as they are. */
export function toCozy(type: PrimaryType, body: JsonObject): JsonObject {
  const { date, cozy } = recordType(type);
  const fields = { ...body };
  if (date === 'day' && typeof body.date === 'string') fields.date = dayToCozy(body.date);
  return (cozy?.toCozy?.(fields) ?? fields) as JsonObject;
}

/** The result is not yet checked against the type's data map. */
export function fromCozy(type: PrimaryType, fields: JsonObject): JsonObject {
  const { date, hasAmount, cozy } = recordType(type);
  const body = { ...fields };
  if (date === 'day' && typeof fields.date === 'string') body.date = dayFromCozy(fields.date);
  if (hasAmount) {
    body.currency =
      typeof fields.currency === 'string' ? currencyOf(fields.currency, {}) : undefined;
    for (const name of REFERENCES)
      if (typeof fields[name] === 'number') body[name] = `${fields[name]}`;
  }
  return (cozy?.fromCozy?.(body) ?? body) as JsonObject;
}

/**
 * The fields in which two bodies would differ as Cozy's documents. So -10 does not differ from a
 * refund of 10, and a change to its amount also names `isRefund`.
 */
export function differingFields(type: PrimaryType, one: JsonObject, other: JsonObject): string[] {
  const [a, b] = [toCozy(type, one), toCozy(type, other)];
  const names = Object.entries(difference(a, b))
    // A null says no more than a missing field.
    .filter(([name, value]) => value !== null || (Object.hasOwn(a, name) && a[name] !== null))
    .map(([name]) => name);
  const coupled: string[] = recordType(type).cozy?.coupledFields ?? [];
  return coupled.some((name) => names.includes(name))
    ? [...new Set([...names, ...coupled])]
    : names;
}
