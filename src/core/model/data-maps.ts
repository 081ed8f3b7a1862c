import * as z from 'zod';
import type { FieldSchemas } from '../record-types/record-type.ts';
import { type DoctypeOf, RECORD_TYPES, type SchemaOf } from '../record-types/registry.ts';
import { ID, SHA256 } from './ids.ts';
import { canonicalJson, type JsonObject } from './json.ts';
import { MAX_LINE, MAX_RECORD, MAX_TEXT, MAX_URL } from './limits.ts';
import { problem } from './notices.ts';
import type { PrimaryType } from './service-types.ts';

// Extension pages may not compile code at run time.
z.config({ jitless: !import.meta.env.SSR });

export { COZY_ID, COZY_REV, DOCTYPE } from '../record-types/cozy-document.ts';
export type { Body } from '../record-types/registry.ts';
export * from './limits.ts';

const FIELD_SCHEMAS: FieldSchemas = {
  // Only what is named here is bundled.
  z: {
    array: z.array,
    boolean: z.boolean,
    enum: z.enum,
    int: z.int,
    literal: z.literal,
    looseObject: z.looseObject,
    number: z.number,
    object: z.object,
    string: z.string,
  },
  line: z.string().max(MAX_LINE),
  text: z.string().max(MAX_TEXT),
  url: z.string().min(1).max(MAX_URL),
  day: z.iso.date(),
  instant: z.iso.datetime({ offset: true }),
  currency: z.string().regex(/^[A-Z]{3}$/, 'expected an ISO 4217 code such as EUR'),
  file: z.string().regex(/^io\.cozy\.files:\S+$/, 'expected io.cozy.files:<id>'),
  recordId: z.string().regex(ID),
  sha256: z.string().regex(SHA256),
};

interface DataMap<Type extends PrimaryType> {
  version: number;
  doctype: DoctypeOf<Type>;
  schema: SchemaOf<Type>;
}

/** Each record type's schema, built from its declaration. */
export const DATA_MAPS = Object.fromEntries(
  RECORD_TYPES.map(({ name, version, cozy, schema }) => [
    name,
    { version, doctype: cozy?.doctype ?? null, schema: schema(FIELD_SCHEMAS) },
  ]),
) as { [Type in PrimaryType]: DataMap<Type> };

export function assertValidBody(type: PrimaryType, body: unknown): asserts body is JsonObject {
  validBodyText(type, body);
}

/**
 * Checks a body against its data map and the limits of size and nesting, and gives its canonical
 * JSON. Unknown fields pass.
 */
export function validBodyText(type: PrimaryType, body: unknown): string {
  const json = canonicalBody(body);
  const issue = DATA_MAPS[type].schema.safeParse(body).error?.issues[0];
  if (issue) {
    throw problem('invalid_record', { reason: `${issue.path.join('.')}: ${issue.message}` });
  }
  return json;
}

/** A body's canonical JSON, if it is within the limits of size and nesting. */
export function canonicalBody(body: unknown): string {
  let json: string;
  try {
    json = canonicalJson(body);
  } catch (error) {
    throw problem('invalid_record', { reason: (error as Error).message });
  }
  if (json.length > MAX_RECORD) {
    throw problem('invalid_record', { reason: `longer than ${MAX_RECORD} characters` });
  }
  return json;
}
