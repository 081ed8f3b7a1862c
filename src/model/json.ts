export type Json = null | boolean | number | string | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json | undefined };

export const MAX_NESTING = 32;

/**
 * JSON with sorted keys and no white space, so that equal values hash alike everywhere.
 * Throws on whatever JSON would silently turn into something else.
 */
export function canonicalJson(value: unknown, depth = 0): string {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') {
    return JSON.stringify(value);
  }
  if (typeof value === 'number') {
    if (!Number.isFinite(value)) throw new TypeError(`${value} is not a JSON number`);
    return JSON.stringify(value);
  }
  if (depth >= MAX_NESTING) throw new RangeError(`nested more than ${MAX_NESTING} levels deep`);
  if (Array.isArray(value)) {
    return `[${Array.from(value, (item) => canonicalJson(item, depth + 1)).join(',')}]`;
  }
  if (!isPlainObject(value)) {
    throw new TypeError(`${Object.prototype.toString.call(value).slice(8, -1)} is not JSON`);
  }
  let members = '';
  for (const key of Object.keys(value).sort()) {
    if (value[key] === undefined) continue;
    members += `${members && ','}${JSON.stringify(key)}:${canonicalJson(value[key], depth + 1)}`;
  }
  return `{${members}}`;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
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
