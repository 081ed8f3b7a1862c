import type { Json, JsonObject } from '../model/json.ts';
import type { Path } from './condition.ts';
import { INDEX } from './paths.ts';

/** The record with only these fields in its body, in their places. Without `fields`, all of it. */
export function project<Item extends { body: JsonObject }>(
  record: Item,
  fields: readonly Path[] | undefined,
): Item {
  return fields ? { ...record, body: pickFields(record.body, fields) } : record;
}

function pickFields(object: JsonObject, paths: readonly Path[]): JsonObject {
  // Unlike assignment, `fromEntries` treats a field named `__proto__` as any other.
  return Object.fromEntries(
    Object.entries(object).flatMap(([name, value]) => {
      const picked = pick(value, below(paths, name));
      return picked === undefined ? [] : [[name, picked]];
    }),
  );
}

function below(paths: readonly Path[], name: string): Path[] {
  return paths.filter(([first]) => first === name).map((path) => path.slice(1));
}

function pick(value: Json | undefined, paths: readonly Path[]): Json | undefined {
  if (paths.some((path) => path.length === 0)) return value;
  if (paths.length === 0 || typeof value !== 'object' || value === null) return undefined;
  if (!Array.isArray(value)) return pickFields(value, paths);
  const ofEveryMember = paths.filter(([first = '']) => !INDEX.test(first));
  return value
    .map((member, index) => pick(member, [...ofEveryMember, ...below(paths, String(index))]))
    .filter((member) => member !== undefined);
}
