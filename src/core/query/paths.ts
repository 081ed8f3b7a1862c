import type { Json, JsonObject } from '../model/json.ts';
import type { Path } from './condition.ts';

export type ValuePredicate = (value: Json | undefined) => boolean;

export const INDEX = /^(?:0|[1-9]\d*)$/;

/**
 * A function that offers `accepts` each value at a path until one passes. A list stands for its
 * members, on the way and at the end. Only own fields are followed, never a prototype's.
 */
export function someAt(path: Path, accepts: ValuePredicate): ValuePredicate {
  const leaf: ValuePredicate = (value) =>
    Array.isArray(value) ? value.some(leaf) : accepts(value);
  return path.reduceRight((next, name) => stepInto(name, next), leaf);
}

/** The one value at a path. A list is entered only by an index. */
export function valueAt(start: Json | undefined, path: Path): Json | undefined {
  let value = start;
  for (const name of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, name))
      return undefined;
    if (Array.isArray(value) && !INDEX.test(name)) return undefined;
    value = (value as JsonObject)[name];
  }
  return value;
}

function stepInto(name: string, next: ValuePredicate): ValuePredicate {
  const index = INDEX.test(name) ? Number(name) : undefined;
  const step: ValuePredicate = (value) => {
    if (typeof value !== 'object' || value === null) return false;
    if (!Array.isArray(value)) return Object.hasOwn(value, name) && next(value[name]);
    return index === undefined ? value.some(step) : index < value.length && next(value[index]);
  };
  return step;
}
