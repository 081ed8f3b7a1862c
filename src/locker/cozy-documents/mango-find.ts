import { ascending } from '../../core/model/arrays.ts';
import type { JsonObject } from '../../core/model/json.ts';
import { BEYOND, sortKey } from '../../core/query/collation.ts';
import { type Condition, join, type Range } from '../../core/query/condition.ts';
import { pathOf, type Sort } from '../../core/query/mango.ts';
import { compile } from '../../core/query/matcher.ts';
import type { Tenant } from '../store/schema.ts';
import { DESIGN, type Doc, toCouchJson } from './doc.ts';
import { type MangoIndex, truncateKey } from './indexes.ts';
import { docsById, docsByKey, type IndexPosition, readDocs } from './lookups.ts';

export interface MangoSearch {
  condition: Condition;
  sort: Sort;
  /** All of the doctype's, or the one that the client named. */
  indexes: MangoIndex[];
  isNamed: boolean;
  after?: IndexPosition;
  /** How many the caller may read. A sort without an index keeps no more. */
  most: number;
}

export interface MangoMatch {
  place: IndexPosition;
  doc: Doc;
}

export interface Plan {
  index: MangoIndex;
  keys: [string, string];
  /** How many of its fields narrow the search. */
  narrowing: number;
}

/** What all matches have in common in a field, as collation keys or as ids. */
function rangeOf(
  condition: Condition,
  field: string,
  is: 'ordered' | 'raw' = 'ordered',
): Range<string> {
  const path = JSON.stringify(pathOf(field));
  const parts = condition.kind === 'all' ? condition.conditions : [condition];
  const ranges = parts.flatMap((part) =>
    part.kind === 'value' && part.test.is === is && JSON.stringify(part.path) === path
      ? [part.test]
      : [],
  );
  return {
    lower: ranges.find(({ lower }) => lower)?.lower,
    upper: ranges.find(({ upper }) => upper)?.upper,
  };
}

/** Undefined if the index does not give the order that is asked for. */
function planWith(index: MangoIndex, { condition, sort }: MangoSearch): Plan | undefined {
  const isFixed = (field: string): boolean => {
    const { lower, upper } = rangeOf(condition, field);
    return lower !== undefined && lower.value === upper?.value;
  };
  const varying = (fields: string[]): string[] => fields.filter((field) => !isFixed(field));
  const order = varying(index.fields);
  if (!varying(sort.fields).every((field, at) => order[at] === field)) return undefined;

  const fixed = index.fields.slice(
    0,
    order[0] === undefined ? undefined : index.fields.indexOf(order[0]),
  );
  const start = fixed.map((field) => rangeOf(condition, field).lower?.value).join('');
  const { lower, upper } = order[0] === undefined ? {} : rangeOf(condition, order[0]);
  const keys: Plan['keys'] = [
    truncateKey(start + (lower?.value ?? '')),
    truncateKey(start + (upper?.value ?? '')) + BEYOND,
  ];
  return { index, keys, narrowing: 2 * fixed.length + Number(Boolean(lower ?? upper)) };
}

/** An index holds even the documents that lack its fields, so any can serve any selector. */
export function planFor(search: MangoSearch): Plan | undefined {
  const { indexes, isNamed, sort } = search;
  return indexes
    .filter(({ filter }) => isNamed || !filter)
    .flatMap((index) => planWith(index, search) ?? [])
    .filter(({ narrowing }) => isNamed || narrowing > 0 || sort.fields.length > 0)
    .sort((a, b) => b.narrowing - a.narrowing || a.index.fields.length - b.index.fields.length)[0];
}

/** In the order of the sort, else of the index, else of their ids. */
export async function* findDocs(
  tenant: Tenant,
  doctype: string,
  search: MangoSearch,
): AsyncGenerator<MangoMatch> {
  const { sort, after } = search;
  // As in CouchDB, a document that lacks a field has no place in an order by it.
  const sorted = sort.paths.map(
    (path): Condition => ({ kind: 'value', path, test: { is: 'there' } }),
  );
  const accepts = compile(join('all', [search.condition, ...sorted]));
  const matches = (doc: Doc): boolean =>
    !doc.id.startsWith(DESIGN) && accepts(toCouchJson(doc, doc));

  const plan = planFor(search);
  if (plan) {
    const range = { keys: plan.keys, after, isDescending: sort.isDescending };
    for await (const found of docsByKey(tenant, doctype, plan.index.id, range))
      if (matches(found.doc)) yield found;
  } else if (sort.fields.every((field) => field === '_id')) {
    const { lower, upper } = rangeOf(search.condition, '_id', 'raw');
    // The database orders bytes, which for other than ASCII is not quite the order of code units.
    const [lowest, highest] = [lower, upper].map((end) =>
      end && /^[ -~]*$/.test(end.value) ? end.value : undefined,
    );
    const { isDescending } = sort;
    const range = {
      lowest,
      highest,
      isDescending,
      ...(after && { [isDescending ? 'highest' : 'lowest']: after[1] }),
    };
    for await (const doc of docsById(tenant, doctype, range))
      if (doc.id !== after?.[1] && matches(doc)) yield { place: ['', doc.id], doc };
  } else {
    for (const place of await firstPositions(tenant, doctype, search, matches)) {
      const doc = (await readDocs(tenant, doctype, [place[1]])).get(place[1]);
      if (doc && !doc.deleted) yield { place, doc };
    }
  }
}

async function firstPositions(
  tenant: Tenant,
  doctype: string,
  { sort, after, most }: MangoSearch,
  matches: (doc: Doc) => boolean,
): Promise<IndexPosition[]> {
  const order = (a: IndexPosition, b: IndexPosition): number =>
    (ascending(a[0], b[0]) || ascending(a[1], b[1])) * (sort.isDescending ? -1 : 1);
  let places: IndexPosition[] = [];
  for await (const doc of docsById(tenant, doctype)) {
    if (!matches(doc)) continue;
    const place: IndexPosition = [
      truncateKey(sortKey(toCouchJson(doc, doc) as JsonObject, sort.paths)),
      doc.id,
    ];
    if (!after || order(after, place) < 0) places.push(place);
    if (places.length > 2 * most + 1000) places = places.sort(order).slice(0, most);
  }
  return places.sort(order).slice(0, most);
}
