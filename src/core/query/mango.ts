// CouchDB's query language, Mango.

import { canonicalJson, isPlainObject, type Json, type JsonObject } from '../model/json.ts';
import { problem } from '../model/notices.ts';
import { collationKey } from './collation.ts';
import { type Condition, join, type Path, type ValueTest } from './condition.ts';
import { valueAt } from './paths.ts';

const MAX_SELECTOR = 200_000;
const MAX_PATTERN = 1000;
const TYPES = ['null', 'boolean', 'number', 'string', 'array', 'object'];
const WITHIN = {
  $elemMatch: 'some item',
  $allMatch: 'every item',
  $keyMapMatch: 'some key',
} as const;

function throwInvalid(text: string): never {
  throw problem('bad_selector', { text });
}

/** A dot parts two names, unless a backslash comes before it. */
export function pathOf(field: string): Path {
  return field.split(/(?<!\\)\./).map((name) => name.replace(/\\([.$])/g, '$1'));
}

export function parseSelector(selector: unknown): Condition {
  if (!isPlainObject(selector)) throwInvalid('selector: expected an object');
  let length: number;
  try {
    length = canonicalJson(selector).length;
  } catch (error) {
    throwInvalid((error as Error).message);
  }
  if (length > MAX_SELECTOR) throwInvalid(`longer than ${MAX_SELECTOR} characters`);
  return parse(selector as JsonObject, [], false);
}

/** As CouchDB does, it moves each negation inwards, so a negated test still needs its field. */
function parse(selector: Json, path: Path, isNegated: boolean): Condition {
  const parts = isPlainObject(selector) ? Object.entries(selector) : [];
  if (parts.length === 0 && (path.length > 0 || !isPlainObject(selector)))
    return operator('$eq', selector, path, isNegated);
  return join(
    isNegated ? 'any' : 'all',
    parts.map(([name, given = null]) =>
      name.startsWith('$')
        ? operator(name, given, path, isNegated)
        : parse(given, [...path, ...pathOf(name)], isNegated),
    ),
  );
}

function operator(name: string, given: Json, path: Path, isNegated: boolean): Condition {
  const value = (test: ValueTest, at: Path = path): Condition => ({
    kind: 'value',
    path: at,
    test,
  });
  switch (name) {
    case '$and':
    case '$or':
    case '$nor': {
      const list = listIn(name, given);
      const negates = isNegated !== (name === '$nor');
      const parts = list.map((part) => parse(objectIn(name, part), path, negates));
      return join((name === '$and') !== negates ? 'all' : 'any', parts);
    }
    case '$not':
      return parse(objectIn(name, given), path, !isNegated);
    case '$ne':
      return operator('$eq', given, path, !isNegated);
    case '$exists':
      if (typeof given !== 'boolean') throwInvalid('$exists: expected true or false');
      return value({ is: given === isNegated ? 'absent' : 'there' });
    default: {
      const test = testOf(name, given, `${path}` === '_id' && typeof given === 'string');
      return value(isNegated ? { is: 'failing', condition: value(test, []) } : test);
    }
  }
}

function testOf(name: string, given: Json, isOfId: boolean): ValueTest {
  const order = isOfId ? 'raw' : 'ordered';
  const end = {
    value: isOfId ? `${given}` : collationKey(given),
    inclusive: name.endsWith('e') || name === '$eq',
  };
  const expect = (isRight: boolean, what: string): unknown =>
    isRight || throwInvalid(`${name}: expected ${what}`);
  switch (name) {
    case '$eq':
      return { is: order, lower: end, upper: end };
    case '$gt':
    case '$gte':
      return { is: order, lower: end };
    case '$lt':
    case '$lte':
      return { is: order, upper: end };
    case '$in':
    case '$nin':
    case '$all': {
      const is = ({ $in: 'among', $nin: 'not among', $all: 'holding all' } as const)[name];
      return { is, keys: listIn(name, given).map(collationKey) };
    }
    case '$type':
      expect(TYPES.includes(given as string), TYPES.join(', '));
      return { is: 'of type', type: given as string };
    case '$size':
      expect(Number.isInteger(given) && (given as number) >= 0, 'a whole number');
      return { is: 'of size', size: given as number };
    case '$mod': {
      const [divisor, remainder, ...more] = listIn(name, given) as number[];
      const isPair = [divisor, remainder].every(Number.isInteger) && more.length === 0;
      expect(isPair && divisor !== 0, 'a divisor and a remainder');
      return { is: 'congruent', divisor: divisor as number, remainder: remainder as number };
    }
    case '$regex':
      expect(
        typeof given === 'string' && given.length <= MAX_PATTERN,
        `a text of up to ${MAX_PATTERN} characters`,
      );
      return { is: 'matching', pattern: given as string };
    case '$beginsWith':
      expect(typeof given === 'string', 'a text');
      return { is: 'beginning', text: given as string };
    case '$elemMatch':
    case '$allMatch':
    case '$keyMapMatch':
      return { is: WITHIN[name], condition: parse(objectIn(name, given), [], false) };
    default:
      return throwInvalid(`there is no operator ${name}`);
  }
}

function listIn(name: string, given: Json): Json[] {
  return Array.isArray(given) ? given : throwInvalid(`${name}: expected a list`);
}

function objectIn(name: string, given: Json): JsonObject {
  return isPlainObject(given) ? given : throwInvalid(`${name}: expected a selector`);
}

export interface Sort {
  fields: string[];
  paths: Path[];
  isDescending: boolean;
}

/** A list of field names, or of `{field: "asc" | "desc"}`, all in one direction. */
export function parseSort(sort: unknown): Sort {
  const keys = listIn('sort', sort as Json).flatMap((key): [string, unknown][] => {
    if (typeof key === 'string') return [[key, 'asc']];
    return isPlainObject(key) ? Object.entries(key) : throwInvalid('sort: expected field names');
  });
  const directions = [...new Set(keys.map(([, direction]) => direction))];
  if (directions.length > 1 || directions.some((way) => way !== 'asc' && way !== 'desc'))
    throwInvalid('sort: expected asc or desc, the same for all fields');
  const fields = keys.map(([field]) => field);
  return { fields, paths: fields.map(pathOf), isDescending: directions[0] === 'desc' };
}

/** Only the named fields of a document, nested as they were. */
export function withFields(document: JsonObject, fields: string[]): JsonObject {
  const picked: JsonObject = Object.create(null);
  // A field within one that is wanted whole would otherwise be written into the document itself.
  for (const path of fields.map(pathOf).sort((a, b) => b.length - a.length)) {
    const value = valueAt(document, path);
    if (value === undefined) continue;
    let holder = picked;
    for (const name of path.slice(0, -1)) {
      holder[name] ??= Object.create(null);
      holder = holder[name] as JsonObject;
    }
    holder[path.at(-1) as string] = value;
  }
  return picked;
}
