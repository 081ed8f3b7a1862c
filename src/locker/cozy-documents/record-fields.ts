// Between a Cozy document's fields and the body of the record that stands for it in Garner.

import { differingFields, fromCozy, toCozy } from '../../core/doctypes/mapping.ts';
import { DATA_MAPS } from '../../core/model/data-maps.ts';
import { isSameJson, type JsonObject } from '../../core/model/json.ts';
import type { ListedType } from '../../core/model/service-types.ts';

/** Without what belongs to one side alone. */
export function sharedFields(fields: JsonObject): JsonObject {
  const isShared = (name: string): boolean => !/^(?:_|id$|cozyMetadata$)/.test(name);
  return Object.fromEntries(Object.entries(fields).filter(([name]) => isShared(name)));
}

/** A document as a body, without the fields that break the data map. Undefined if one of those is required. */
export function recordBodyOf(type: ListedType, fields: JsonObject): JsonObject | undefined {
  const { schema } = DATA_MAPS[type];
  const given = Object.entries(fromCozy(type, sharedFields(fields))).filter(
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
export function changedFields(
  type: ListedType,
  fields: JsonObject,
  before: JsonObject,
  after: JsonObject,
): JsonObject {
  const outdated = differingFields(type, recordBodyOf(type, fields) ?? fields, after);
  const wanted = new Map(Object.entries(toCozy(type, after)));
  return Object.fromEntries(
    differingFields(type, before, after)
      .filter((name) => outdated.includes(name))
      .map((name) => [name, wanted.get(name)]),
  );
}

/** How a record's line is written into its document. */
export interface DocumentForm {
  fieldsOf(type: ListedType, body: JsonObject): JsonObject;
  changedFields: typeof changedFields;
}

export const COZY_FORM: DocumentForm = { fieldsOf: toCozy, changedFields };

/**
 * A locker of format 1 copied a body as it was, with its bare day and its sign. Clients hold those
 * revisions, so the lines of that time are still read this way, and this must never change.
 */
export const LEGACY_FORM: DocumentForm = {
  fieldsOf: (_, body) => body,
  changedFields(type, fields, before, after) {
    const own = recordBodyOf(type, fields) ?? fields;
    return Object.fromEntries(
      Object.keys({ ...before, ...after })
        .filter(
          (name) => !isSameJson(before[name], after[name]) && !isSameJson(own[name], after[name]),
        )
        .map((name) => [name, after[name]]),
    );
  },
};
