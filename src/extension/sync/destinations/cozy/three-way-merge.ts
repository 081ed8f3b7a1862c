// A three-way merge whose base is only digests, so that it can be kept on the Cozy.

import type { FieldHash, FieldHashes } from '../../../../core/model/connections.ts';
import { digest } from '../../../../core/model/digest.ts';
import {
  canonicalJson,
  isPlainObject,
  type Json,
  type JsonObject,
} from '../../../../core/model/json.ts';

type Value = Json | undefined;

const digestOf = (value: Json): string => digest(canonicalJson(value)).slice(0, 12);

export function objectOf(value: Value): JsonObject {
  return isPlainObject(value) ? (value as JsonObject) : {};
}

/** A field's name may be a site's, such as `constructor`. */
export function fieldOf<Item>(fields: Record<string, Item>, name: string): Item | undefined {
  return Object.hasOwn(fields, name) ? fields[name] : undefined;
}

export function isSame(a: unknown, b: unknown): boolean {
  return canonicalJson(a ?? null) === canonicalJson(b ?? null);
}

export function hashOf(value: Value): FieldHash | undefined {
  if (value === undefined) return undefined;
  if (Array.isArray(value)) return value.map(digestOf);
  return isPlainObject(value) ? fieldHashesOf(objectOf(value)) : digestOf(value);
}

export function fieldHashesOf(fields: JsonObject): FieldHashes {
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, value]) => {
      const hash = hashOf(value);
      return hash === undefined ? [] : [[name, hash]];
    }),
  );
}

/** Garner's value where the Cozy still has what Garner wrote, and the Cozy's wherever it differs. */
export function merge(ours: Value, theirs: Value, written: FieldHash | undefined): Value {
  if (isSame(hashOf(theirs), written)) return ours;
  if (isSame(hashOf(ours), written)) return theirs;
  if (Array.isArray(theirs) && (ours === undefined || Array.isArray(ours))) {
    const before = Array.isArray(written) ? written : [];
    const [wanted, held] = [(ours ?? []).map(digestOf), theirs.map(digestOf)];
    return [
      ...theirs.filter(
        (item) => wanted.includes(digestOf(item)) || !before.includes(digestOf(item)),
      ),
      ...(ours ?? []).filter((item) => ![...before, ...held].includes(digestOf(item))),
    ];
  }
  if (isPlainObject(theirs) && (ours === undefined || isPlainObject(ours))) {
    const before = typeof written === 'object' && !Array.isArray(written) ? written : {};
    const [wanted, held] = [objectOf(ours), objectOf(theirs)];
    return Object.fromEntries(
      [...new Set([...Object.keys(held), ...Object.keys(wanted)])].map((name) => [
        name,
        merge(fieldOf(wanted, name), fieldOf(held, name), fieldOf(before, name)),
      ]),
    );
  }
  // An app's form saves a field that was never filled in as empty text.
  return written === undefined && theirs === '' ? ours : theirs;
}
