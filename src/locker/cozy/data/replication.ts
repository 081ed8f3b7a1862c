// CouchDB's replication protocol, and writes in bulk.

import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { slicesOf } from '../../../core/model/arrays.ts';
import { depthOf } from '../../../core/model/entry.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import { jsonObject } from '../../../core/model/json-schema.ts';
import { parseSelector } from '../../../core/query/mango.ts';
import { compile } from '../../../core/query/matcher.ts';
import { hashSecret, randomSecret } from '../../access/secrets.ts';
import {
  DESIGN,
  type Doc,
  hasRevision,
  type Revision,
  revisionAfter,
  withRevision,
} from '../../cozy-documents/doc.ts';
import { couchError, parseDocumentFields } from '../../cozy-documents/document-fields.ts';
import { readDocs } from '../../cozy-documents/lookups.ts';
import { erasedAmong, writeRevisions } from '../../cozy-documents/write-revisions.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import { countAttempt } from '../../store/rate-limits.ts';
import { readSetting, writeSetting } from '../../store/settings.ts';
import type { WriteTransaction } from '../../store/write-transaction.ts';
import { type CozyContext, route, wholeDoctype, writeDocuments } from '../request/context.ts';
import { changesQuery, sendChanges } from './changes.ts';
import {
  assertDatabase,
  assertWritable,
  couchDoc,
  docParams,
  doctypeParams,
  flag,
  parseId,
  parseRev,
  sendList,
  TAG,
} from './couch.ts';
import { assertMay, ERASED, leavesAt, parentFor } from './documents.ts';

const MAX_BULK = 10_000;
/** CouchDB's own limit on a revision's ancestors. */
const MAX_ANCESTRY = 1000;
/** A replica that comes back later than this compares all its documents again. */
const CHECKPOINT = { lifetime: 366 * 86_400_000, bytes: 16_384 };
const NEW_CHECKPOINTS = { name: 'checkpoints', most: 1000, minutes: 24 * 60 };

const ancestry = z.object({ start: z.int().positive(), ids: z.array(z.string()).min(1) });
const filterSchema = z
  .object({ doc_ids: z.array(z.string()).optional(), selector: jsonObject.optional() })
  .nullish();

/** A revision that another replica made, with its own name and ancestors. */
function parseReplicatedRevision(doctype: string, id: string, given: JsonObject): Revision {
  const rev = parseRev(given._rev);
  const { start = depthOf(rev), ids = [rev.slice(rev.indexOf('-') + 1)] } =
    ancestry.safeParse(given._revisions).data ?? {};
  const revs = ids.slice(0, MAX_ANCESTRY).map((hash, back) => parseRev(`${start - back}-${hash}`));
  if (revs[0] !== rev) throw couchError(400, 'bad_request', '_revisions does not end in _rev.');
  return {
    doctype,
    id,
    revs,
    fields: parseDocumentFields(given),
    ...(given._deleted === true && { deleted: true }),
  };
}

/** One result for each document. A refusal costs only its own. */
async function writeBulk(
  request: FastifyRequest,
  transaction: WriteTransaction,
  doctype: string,
  given: JsonObject[],
  isNew: boolean,
): Promise<JsonObject[]> {
  const ids = given.map(({ _id }) => _id ?? randomSecret(16));
  const docs = await readDocs(
    transaction.tenant,
    doctype,
    ids.filter((id) => typeof id === 'string'),
  );
  const erased = await erasedAmong(transaction.tenant, [...docs.values()]);
  const revisions: Revision[] = [];

  function take(id: string, sent: JsonObject): string {
    const doc = docs.get(id);
    const parent = (): string | undefined =>
      parentFor(doc, sent._rev === undefined ? undefined : parseRev(sent._rev));
    const revision = isNew
      ? revisionAfter(
          { doctype, id },
          parent(),
          sent._deleted === true ? undefined : parseDocumentFields(sent),
        )
      : parseReplicatedRevision(doctype, id, sent);
    const rev = revision.revs[0] as string;
    if (hasRevision(doc, rev)) return rev;
    if (doc && !doc.deleted) assertMay(request, revision.deleted ? 'DELETE' : 'PUT', doctype, id);
    if (erased.has(id)) throw couchError(403, 'forbidden', ERASED);
    revisions.push(revision);
    docs.set(id, withRevision(doc, revision));
    return rev;
  }

  const results = given.map((sent, index): JsonObject => {
    const id = ids[index];
    try {
      return { ok: true, id, rev: take(parseId(id), sent) };
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      // PouchDB skips a document that is "forbidden", and gives up at any other refusal.
      const name = isNew && error.status !== 403 ? `${error.details.error}` : 'forbidden';
      return { id, rev: sent._rev, error: name, reason: error.message };
    }
  });
  if (revisions.length > 0) await writeRevisions(transaction, revisions);
  return results;
}

export function replicationRoutes(app: App, cozy: CozyContext): void {
  const params = doctypeParams;

  const querystring = changesQuery.extend({
    filter: z.enum(['_doc_ids', '_selector', '_design']).optional(),
    conflicts: flag,
  });
  for (const method of ['GET', 'POST'] as const)
    app.route({
      method,
      url: '/data/:doctype/_changes',
      ...route(TAG, 'What has changed since a place in the feed', wholeDoctype('GET'), {
        params,
        querystring,
      }),
      async handler({ tenant, params: { doctype }, query, body }, reply) {
        const { doc_ids, selector } = filterSchema.safeParse(body).data ?? {};
        if (query.filter === '_doc_ids' && !doc_ids)
          throw couchError(400, 'bad_request', 'Post doc_ids as a list.');
        const [ids, matches] = [
          new Set(doc_ids),
          compile(parseSelector(query.filter === '_selector' ? selector : {})),
        ];
        await assertDatabase(tenant, doctype);
        return sendChanges(reply, tenant, doctype, query, async (doc) => {
          const whole = couchDoc(doc, query);
          const wanted = {
            _doc_ids: ids.has(doc.id),
            _design: doc.id.startsWith(DESIGN),
            _selector: matches(whole),
          };
          return !query.filter || wanted[query.filter] ? whole : undefined;
        });
      },
    });

  const bulk = z.object({
    docs: z.array(jsonObject).max(MAX_BULK),
    new_edits: z.boolean().default(true),
  });
  app.post(
    '/data/:doctype/_bulk_docs',
    route(TAG, 'Writes many documents, or another replica’s revisions', wholeDoctype('POST'), {
      params,
      body: bulk,
    }),
    async (request, reply) => {
      const [{ doctype }, { docs, new_edits }] = [request.params, request.body];
      assertWritable(doctype);
      const results = await writeDocuments(cozy, request.instance, (transaction) =>
        writeBulk(request, transaction, doctype, docs, new_edits),
      );
      if (request.serviceToken)
        request.serviceToken.created += results.filter(({ rev }) =>
          `${rev}`.startsWith('1-'),
        ).length;
      return reply.status(201).send(new_edits ? results : results.filter(({ error }) => error));
    },
  );

  app.post(
    '/data/:doctype/_revs_diff',
    route(TAG, 'Which of some revisions are not held', wholeDoctype('GET'), {
      params,
      body: jsonObject,
    }),
    async ({ tenant, params: { doctype }, body }) => {
      const lacking: [string, object][] = [];
      for (const some of slicesOf(Object.keys(body), 100)) {
        const docs = await readDocs(tenant, doctype, some);
        for (const id of some) {
          const known = new Set<unknown>(docs.get(id)?.history.map(({ rev }) => rev));
          const missing = [body[id]]
            .flat()
            .filter((rev) => typeof rev === 'string' && !known.has(rev));
          if (missing.length > 0) lacking.push([id, { missing }]);
        }
      }
      return Object.fromEntries(lacking);
    },
  );

  const wanted = z.object({
    docs: z.array(z.object({ id: z.string(), rev: z.string().optional() })).max(MAX_BULK),
  });
  app.post(
    '/data/:doctype/_bulk_get',
    route(TAG, 'Reads many revisions', wholeDoctype('GET'), {
      params,
      querystring: z.object({ revs: flag, latest: flag }),
      body: wanted,
    }),
    ({ tenant, params: { doctype }, query, body }, reply) => {
      const answer = (doc: Doc | undefined, id: string, rev?: string): object[] => {
        const leaves = doc ? leavesAt(doc, rev ?? doc.rev, query.latest) : [];
        if (!doc || leaves.length === 0)
          return [{ error: { id, rev, error: 'not_found', reason: 'missing' } }];
        return leaves.map((leaf) => ({ ok: couchDoc(doc, query, leaf) }));
      };
      async function* results(): AsyncGenerator<object> {
        for (const some of slicesOf(body.docs, 100)) {
          const docs = await readDocs(
            tenant,
            doctype,
            some.map(({ id }) => id),
          );
          for (const { id, rev } of some) yield { id, docs: answer(docs.get(id), id, rev) };
        }
      }
      return sendList(reply, 'results', results());
    },
  );

  app.post(
    '/data/:doctype/_ensure_full_commit',
    route(TAG, 'Does nothing: every write is on disk before its reply', wholeDoctype('GET'), {
      params,
    }),
    (_, reply) => reply.status(201).send({ ok: true, instance_start_time: '0' }),
  );

  const checkpointKey = ({ doctype, id }: z.infer<typeof docParams>): string =>
    `checkpoint ${doctype} ${hashSecret(id)}`;
  app.get(
    '/data/:doctype/_local/:id',
    route(TAG, 'Reads a replica’s checkpoint', wholeDoctype('GET'), { params: docParams }),
    async ({ tenant, params }) => {
      const checkpoint = await readSetting<JsonObject>(tenant, checkpointKey(params));
      if (!checkpoint) throw couchError(404, 'not_found', 'missing');
      return checkpoint;
    },
  );
  app.put(
    '/data/:doctype/_local/:id',
    {
      ...route(TAG, 'Writes a replica’s checkpoint', wholeDoctype('GET'), {
        params: docParams,
        body: jsonObject,
      }),
      bodyLimit: CHECKPOINT.bytes,
    },
    async ({ tenant, params, body }, reply) => {
      const checkpoint = await readSetting<{ _rev: string }>(tenant, checkpointKey(params));
      if (!checkpoint) await countAttempt(tenant, NEW_CHECKPOINTS);
      const [id, rev] = [`_local/${params.id}`, `0-${Number(checkpoint?._rev.slice(2) ?? 0) + 1}`];
      await writeSetting(
        tenant,
        checkpointKey(params),
        { _id: id, _rev: rev, ...parseDocumentFields(body) },
        CHECKPOINT.lifetime,
      );
      return reply.status(201).send({ ok: true, id, rev });
    },
  );
}
