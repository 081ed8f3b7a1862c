// The arrays of records in a page's JSON, each flattened into a table.

import { isPlainObject } from '../../../../kit/index.ts';
import { memoize } from '../text/memoize.ts';

export type Scalar = string | number | boolean | null;
/** Values by their paths, such as `total.amount`. */
export type Item = Map<string, Scalar>;

export interface JsonList {
  /** Where the JSON came from. */
  url: string;
  /** The same for each page of one list. */
  series: string;
  items: Item[];
  /** What stands beside the array, such as its count. */
  envelope: Item;
}

/** Whatever lies deeper, or comes later, is not looked at. */
const MAX_DEPTH = 16;
const MAX_LISTS = 200;
const MAX_ITEM_DEPTH = 3;
const MAX_FIELDS = 200;

interface Place {
  value: unknown;
  path: string;
  depth: number;
  /** The objects that hold it, up to the nearest array, the innermost first. */
  holders: object[];
}

/** The outer lists come first, so that the limit falls on those within items. */
export function findJsonLists(text: string, url: string): JsonList[] {
  const lists: JsonList[] = [];
  const places: Place[] = [
    { value: parse(text), path: new URL(url).pathname, depth: 0, holders: [] },
  ];
  for (const { value, path, depth, holders } of places) {
    if (lists.length >= MAX_LISTS) break;
    if (!isNested(value) || depth > MAX_DEPTH) continue;
    const isArray = Array.isArray(value);
    if (isArray && value.every(isNested))
      lists.push({ url, series: path, items: value.map(flatten), envelope: envelopeOf(holders) });
    const outer = isArray ? [] : [value, ...holders.slice(0, 1)];
    for (const [key, inner] of Object.entries(value))
      if (isNested(inner))
        places.push({ value: inner, path: `${path} ${key}`, depth: depth + 1, holders: outer });
  }
  return lists;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isNested(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** The fields two levels up count only if no other list stands there, whose they might be. */
function envelopeOf([parent, grandparent]: object[]): Item {
  const isOnlyList = grandparent && listsIn(grandparent) === 1;
  return new Map([
    ...(isOnlyList ? fieldsOf(grandparent) : []),
    ...(parent ? fieldsOf(parent) : []),
  ]);
}

const fieldsOf = memoize(flatten);
const listsIn = memoize(
  (holder: object): number => Object.values(holder).filter(holdsRecords).length,
);

function holdsRecords(value: unknown): boolean {
  const isRecords = (inner: unknown): boolean => Array.isArray(inner) && isPlainObject(inner[0]);
  return isRecords(value) || (isPlainObject(value) && Object.values(value).some(isRecords));
}

/** An object that has records of its own is left out, and so are arrays. */
function flatten(record: object): Item {
  const item: Item = new Map();
  function add(holder: object, prefix: string, depth: number): void {
    for (const [key, value] of Object.entries(holder)) {
      if (item.size >= MAX_FIELDS) return;
      if (!isNested(value)) item.set(prefix + key, value);
      // GraphQL wraps each record, with its own lines, in a `node`.
      else if (isPlainObject(value) && depth < MAX_ITEM_DEPTH && isPartOf(key, value))
        add(value, `${prefix}${key}.`, depth + 1);
    }
  }
  add(record, '', 1);
  return item;
}

function isPartOf(key: string, value: object): boolean {
  return /^(?:node|attributes|meta|pagination)$/.test(key) || !holdsRecords(value);
}

/** The paths that any of some items has. Items with keys all of their own are cut off. */
export function pathsOf(items: Item[]): string[] {
  const paths = new Set<string>();
  for (const item of items)
    for (const path of item.keys()) if (paths.size < MAX_FIELDS) paths.add(path);
  return [...paths];
}

/** A path as programmers mean it, whatever its case and separators: `totalamount`. */
export function nameOf(path: string): string {
  return path
    .replace(/^(?:node|attributes)\./, '')
    .toLowerCase()
    .replace(/[^a-z\d]/g, '');
}
