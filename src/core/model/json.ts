export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json | undefined };

export const MAX_NESTING = 32;

/**
 * JSON with sorted keys and no white space, so that equal values hash alike everywhere.
 * Throws on whatever JSON would silently turn into something else.
 */
export function canonicalJson(value: unknown): string {
  // What comes from a log is in order already, and the engine's own printer is faster.
  if (isInOrder(value, 0)) return JSON.stringify(value);
  const text = sortedJson(value as Json);
  // Reading a character makes one string of the many pieces, which each later use would walk.
  text.charCodeAt(0);
  return text;
}

/** Looks at all of a value, and throws if any of it is not JSON. */
function isInOrder(value: unknown, depth: number): boolean {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return true;
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) throw new TypeError(`${value} is not a JSON number`);
    return true;
  }
  if (depth >= MAX_NESTING) throw new RangeError(`nested more than ${MAX_NESTING} levels deep`);
  let isSorted = true;
  if (Array.isArray(value)) {
    for (const item of value) isSorted = isInOrder(item, depth + 1) && isSorted;
    return isSorted;
  }
  if (!isPlainObject(value)) {
    throw new TypeError(`${Object.prototype.toString.call(value).slice(8, -1)} is not JSON`);
  }
  let previous = '';
  for (const key in value) {
    const member = value[key];
    isSorted =
      (member === undefined || isInOrder(member, depth + 1)) && isSorted && previous <= key;
    previous = key;
  }
  return isSorted;
}

function sortedJson(value: Json): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(sortedJson).join(',')}]`;
  let members = '';
  for (const key of Object.keys(value).sort()) {
    const member = value[key];
    if (member !== undefined)
      members += `${members && ','}${JSON.stringify(key)}:${sortedJson(member)}`;
  }
  return `{${members}}`;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A missing value is the same as null. */
export function isSameJson(a: Json | undefined, b: Json | undefined): boolean {
  return canonicalJson(a ?? null) === canonicalJson(b ?? null);
}

/** The top-level fields that changed, with their new values. A removed field is null. */
export function difference(before: JsonObject, after: JsonObject): JsonObject {
  const old = new Map(Object.entries(before));
  const now = new Map(Object.entries(after));
  const text = (value: Json | undefined): string =>
    value === undefined ? '' : canonicalJson(value);
  return Object.fromEntries(
    [...new Set([...now.keys(), ...old.keys()])]
      .filter((key) => text(old.get(key)) !== text(now.get(key)))
      .map((key) => [key, now.get(key) ?? null]),
  );
}

/** With the top-level fields of `patch` in place of its own. A null removes one. */
export function applyPatch(before: JsonObject, patch: JsonObject): JsonObject {
  const given = Object.entries(patch).filter(([, value]) => value !== undefined);
  const fields = new Map([...Object.entries(before), ...given]);
  return Object.fromEntries([...fields].filter(([, value]) => value !== null));
}
