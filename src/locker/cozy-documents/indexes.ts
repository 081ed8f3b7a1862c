// What each index holds of a document. A Mango index is defined by a design document.

import * as z from 'zod';
import { FILES } from '../../core/doctypes/names.ts';
import { shortDigest } from '../../core/model/digest.ts';
import { canonicalJson, isPlainObject, type JsonObject } from '../../core/model/json.ts';
import { BEYOND, collationKey, sortKey } from '../../core/query/collation.ts';
import { parseSelector, parseSort, pathOf } from '../../core/query/mango.ts';
import { compile } from '../../core/query/matcher.ts';
import type { Tenant } from '../store/schema.ts';
import { DESIGN, type Doc, toCouchJson } from './doc.ts';
import { docsWithPrefix } from './lookups.ts';

/** PostgreSQL's indexes take about 2,700 bytes a row. Keys that agree this far go by their ids. */
const MAX_KEY = 1400;
/** Each costs every write, and a token that may only read can define one. */
export const MAX_INDEXES = 64;
export const MAX_INDEX_FIELDS = 16;

export interface Index {
  id: string;
  keysOf(doc: Doc): string[];
}

export interface MangoIndex extends Index {
  design: string;
  name: string;
  fields: string[];
  /** It holds only the documents that match this. */
  filter?: JsonObject;
}

export function truncateKey(key: string): string {
  return key.slice(0, MAX_KEY);
}

/** The range of the keys that begin with these values. */
export function keysFrom(...values: string[]): [string, string] {
  const start = truncateKey(values.map(collationKey).join(''));
  return [start, start + BEYOND];
}

/** A folder's folders, then its files, each by name. */
export const CHILDREN: Index = {
  id: 'children',
  keysOf: ({ body }) => [sortKey(body, [['dir_id'], ['type'], ['name']])],
};

/** The files that a document refers to, oldest first. */
export const REFERENCES: Index = {
  id: 'references',
  keysOf: ({ body, born }) =>
    ([body.referenced_by ?? []].flat() as JsonObject[]).map((by) =>
      [by?.type, by?.id, born].map(collationKey).join(''),
    ),
};

const viewSchema = z.object({
  map: z.object({ partial_filter_selector: z.looseObject({}).optional() }),
  options: z.object({ def: z.object({ fields: z.array(z.unknown()).max(MAX_INDEX_FIELDS) }) }),
});

/** The view that CouchDB would store for an index. */
export function viewFor(fields: string[], filter: JsonObject | undefined): JsonObject {
  const map = {
    fields: Object.fromEntries(fields.map((field) => [field, 'asc'])),
    partial_filter_selector: filter ?? {},
  };
  return { map, reduce: '_count', options: { def: { fields, partial_filter_selector: filter } } };
}

/** Views that are not Mango's, or not in order, are kept but index nothing. */
function indexesIn({ doctype, id: design, body, deleted }: Doc): MangoIndex[] {
  if (deleted || body.language !== 'query' || !isPlainObject(body.views)) return [];
  return Object.entries(body.views).flatMap(([name, view]) => {
    try {
      const { map, options } = viewSchema.parse(view);
      const { fields } = parseSort(options.def.fields);
      const given = (map.partial_filter_selector ?? {}) as JsonObject;
      const [paths, holds] = [fields.map(pathOf), compile(parseSelector(given))];
      const keysOf = (doc: Doc): string[] => {
        const whole = toCouchJson(doc, doc);
        return !doc.id.startsWith(DESIGN) && holds(whole) ? [sortKey(whole, paths)] : [];
      };
      const id = shortDigest(canonicalJson([doctype, fields, given]));
      const filter = Object.keys(given).length > 0 ? given : undefined;
      return [{ id, design, name, fields, filter, keysOf }];
    } catch {
      return [];
    }
  });
}

export async function mangoIndexes(tenant: Tenant, doctype: string): Promise<MangoIndex[]> {
  return (await docsWithPrefix(tenant, doctype, DESIGN)).flatMap(indexesIn).slice(0, MAX_INDEXES);
}

/** Each once, however many design documents define it. */
export async function allIndexes(tenant: Tenant, doctype: string): Promise<Index[]> {
  const defined = new Map((await mangoIndexes(tenant, doctype)).map((index) => [index.id, index]));
  return [...(doctype === FILES ? [CHILDREN, REFERENCES] : []), ...defined.values()];
}

/** The log sorts an object's keys, and cozy-client reads an index's order from those of `map.fields`. */
export function withFieldsInOrder(doc: Doc, whole: JsonObject): JsonObject {
  if (!doc.id.startsWith(DESIGN) || whole._rev !== doc.rev) return whole;
  const copy = structuredClone(whole);
  for (const { name, fields } of indexesIn(doc)) {
    const { map } = (copy.views as Record<string, { map: JsonObject }>)[name] as {
      map: JsonObject;
    };
    const ordered = Object.fromEntries(fields.map((field) => [field, 'asc']));
    map.fields = { ...ordered, ...(map.fields as JsonObject) };
  }
  return copy;
}
