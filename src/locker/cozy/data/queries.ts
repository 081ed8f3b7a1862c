// Mango's indexes and queries.

import * as z from 'zod';
import { shortDigest } from '../../../core/model/digest.ts';
import { canonicalJson, type JsonObject } from '../../../core/model/json.ts';
import { jsonObject } from '../../../core/model/json-schema.ts';
import { join } from '../../../core/query/condition.ts';
import { parseSelector, parseSort, withFields } from '../../../core/query/mango.ts';
import { compile } from '../../../core/query/matcher.ts';
import { DESIGN, revisionAfter } from '../../cozy-documents/doc.ts';
import { couchError } from '../../cozy-documents/document-fields.ts';
import {
  MAX_INDEX_FIELDS,
  MAX_INDEXES,
  mangoIndexes,
  viewFor,
} from '../../cozy-documents/indexes.ts';
import { docsWithPrefix, readDoc } from '../../cozy-documents/lookups.ts';
import {
  findDocs,
  type MangoMatch,
  type MangoSearch,
  planFor,
} from '../../cozy-documents/mango-find.ts';
import { writeRevisions } from '../../cozy-documents/write-revisions.ts';
import type { App } from '../../http/context.ts';
import type { Tenant } from '../../store/schema.ts';
import type { WriteTransaction } from '../../store/write-transaction.ts';
import { type CozyContext, route, wholeDoctype, writeDocuments } from '../request/context.ts';
import { count, decodeBookmark, encodeBookmark, slice } from '../request/pagination.ts';
import {
  assertDatabase,
  conflict,
  couchDoc,
  docParams,
  doctypeParams,
  flag,
  parseId,
  sendList,
  TAG,
} from './couch.ts';
import { pageLimit } from './lists.ts';

const MAX_FILTER = 10_000;

export const findSchema = z.object({
  selector: jsonObject,
  sort: z.array(z.unknown()).max(MAX_INDEX_FIELDS).nullish(),
  fields: z.array(z.string()).max(1000).nullish(),
  limit: count.nullish(),
  skip: count.nullish(),
  bookmark: z.string().nullish(),
  use_index: z.union([z.string(), z.array(z.string())]).nullish(),
  conflicts: flag,
});
type Query = z.infer<typeof findSchema>;

const indexSchema = z.object({
  index: z.object({
    fields: z.array(z.unknown()).min(1).max(MAX_INDEX_FIELDS),
    partial_filter_selector: jsonObject.nullish(),
  }),
  ddoc: z.string().nullish(),
  name: z.string().max(256).nullish(),
});

function designId(name: string): string {
  return name.startsWith(DESIGN) ? name : DESIGN + name;
}

async function searchFor(tenant: Tenant, doctype: string, query: Query): Promise<MangoSearch> {
  const [condition, sort] = [parseSelector(query.selector), parseSort(query.sort ?? [])];
  // Now, since a fault in a pattern can no longer be told once the reply has begun.
  compile(condition);
  await assertDatabase(tenant, doctype);
  const all = await mangoIndexes(tenant, doctype);
  const [design, name] = [query.use_index || []].flat();
  const named = all.find(
    (index) => index.design === designId(design ?? '') && index.name === (name ?? index.name),
  );
  // cozy-client defines an index only when it is told this.
  if (design && !named && all.length < MAX_INDEXES)
    throw couchError(400, 'no_index', `There is no index ${design}.`);
  return {
    condition: named?.filter ? join('all', [condition, parseSelector(named.filter)]) : condition,
    sort,
    indexes: named ? [named] : all,
    isNamed: Boolean(named),
    after: decodeBookmark(query.bookmark),
    most: (query.skip ?? 0) + pageLimit(query.limit),
  };
}

/** One page of what a query finds. */
export async function runQuery(
  tenant: Tenant,
  doctype: string,
  query: Query,
): Promise<AsyncIterable<MangoMatch>> {
  const search = await searchFor(tenant, doctype, query);
  return slice(findDocs(tenant, doctype, search), query.skip ?? 0, pageLimit(query.limit));
}

async function writeDesign(
  transaction: WriteTransaction,
  doctype: string,
  id: string,
  fields: JsonObject,
): Promise<string> {
  const { tenant } = transaction;
  const counts = [
    (await mangoIndexes(tenant, doctype)).length,
    (await docsWithPrefix(tenant, doctype, DESIGN)).length,
  ];
  if (Math.max(...counts) >= MAX_INDEXES)
    throw couchError(400, 'too_many_indexes', `A doctype has ${MAX_INDEXES} indexes at most.`);
  const revision = revisionAfter(
    { doctype, id },
    (await readDoc(tenant, doctype, id))?.rev,
    fields,
  );
  // Reading must go on in a full locker, and clients define an index in order to read.
  await writeRevisions(transaction, [revision], { makesRoom: true });
  return revision.revs[0] as string;
}

export function queryRoutes(app: App, cozy: CozyContext): void {
  const params = doctypeParams;

  app.post(
    '/data/:doctype/_index',
    route(TAG, 'Defines an index', wholeDoctype('GET'), { params, body: indexSchema }),
    ({ instance, params: { doctype }, body }) => {
      const { fields } = parseSort(body.index.fields);
      const filter = body.index.partial_filter_selector ?? undefined;
      if (filter) compile(parseSelector(filter));
      const definition = canonicalJson([fields, filter ?? {}]);
      if (definition.length > MAX_FILTER)
        throw couchError(
          400,
          'bad_request',
          `An index is defined in ${MAX_FILTER} characters at most.`,
        );
      const name = body.name || shortDigest(definition);
      const id = parseId(designId(body.ddoc || shortDigest(definition)));
      return writeDocuments(cozy, instance, async (transaction) => {
        const views = ((await readDoc(transaction.tenant, doctype, id))?.body.views ??
          {}) as JsonObject;
        const view = viewFor(fields, filter);
        const held = (await mangoIndexes(transaction.tenant, doctype)).find(
          (index) => index.design === id && index.name === name,
        );
        if (held && canonicalJson([held.fields, held.filter ?? {}]) === definition)
          return { result: 'exists', id, name };
        // Whoever may only read must not change what another's queries find.
        if (Object.hasOwn(views, name))
          throw couchError(409, 'error_saving_ddoc', 'Another index has that name.');
        await writeDesign(transaction, doctype, id, {
          language: 'query',
          views: { ...views, [name]: view },
        });
        return { result: 'created', id, name };
      });
    },
  );

  app.post(
    '/data/:doctype/_design/:id/copy',
    route(TAG, 'Copies a design document to the id in `Destination`', wholeDoctype('GET'), {
      params: docParams,
    }),
    async ({ instance, params: { doctype, id }, headers }, reply) => {
      if (!headers.destination)
        throw couchError(400, 'bad_request', 'The Destination header is missing.');
      const copy = parseId(designId(`${headers.destination}`));
      const rev = await writeDocuments(cozy, instance, async (transaction) => {
        const [source, target] = [
          await readDoc(transaction.tenant, doctype, DESIGN + id),
          await readDoc(transaction.tenant, doctype, copy),
        ];
        if (!source || source.deleted) throw couchError(404, 'not_found', 'missing');
        if (target && !target.deleted) throw conflict();
        return writeDesign(transaction, doctype, copy, source.body);
      });
      return reply.status(201).send({ ok: true, id: copy, rev });
    },
  );

  app.post(
    '/data/:doctype/_find',
    route(TAG, 'Finds documents by a Mango selector', wholeDoctype('GET'), {
      params,
      body: findSchema,
    }),
    async ({ tenant, params: { doctype }, body }, reply) => {
      const [found, limit] = [await runQuery(tenant, doctype, body), pageLimit(body.limit)];
      let bookmark = body.bookmark ?? '';
      async function* docs(): AsyncGenerator<object> {
        for await (const { place, doc } of found) {
          bookmark = encodeBookmark(place);
          yield body.fields?.length
            ? withFields(couchDoc(doc, body), body.fields)
            : couchDoc(doc, body);
        }
      }
      return sendList(reply, 'docs', docs(), (sent) => ({ limit, next: sent >= limit, bookmark }));
    },
  );

  app.post(
    '/data/:doctype/_explain',
    route(TAG, 'Says which index a query would use', wholeDoctype('GET'), {
      params,
      body: findSchema,
    }),
    async ({ tenant, params: { doctype }, body }) => {
      const {
        design = null,
        name = '_all_docs',
        fields = ['_id'],
      } = planFor(await searchFor(tenant, doctype, body))?.index ?? {};
      return {
        dbname: doctype,
        index: { ddoc: design, name, def: { fields } },
        selector: body.selector,
      };
    },
  );
}
