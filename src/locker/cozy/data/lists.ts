// A doctype as a whole.

import type { FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import { TYPES_BY_DOCTYPE } from '../../../core/doctypes/mapping.ts';
import { slicesOf } from '../../../core/model/arrays.ts';
import { withFields } from '../../../core/query/mango.ts';
import {
  DESIGN,
  type Doc,
  leavesOf,
  type Revision,
  revisionAfter,
} from '../../cozy-documents/doc.ts';
import { couchError } from '../../cozy-documents/document-fields.ts';
import {
  countDocs,
  docsById,
  type IdRange,
  listDoctypes,
  readDocs,
} from '../../cozy-documents/lookups.ts';
import { writeRevisions } from '../../cozy-documents/write-revisions.ts';
import type { App } from '../../http/context.ts';
import type { Tenant } from '../../store/schema.ts';
import { dropSetting, writeSetting } from '../../store/settings.ts';
import { type CozyContext, route, wholeDoctype, writeDocuments } from '../request/context.ts';
import { count, decodeBookmark, encodeBookmark, slice } from '../request/pagination.ts';
import { seqText } from './changes.ts';
import {
  assertDatabase,
  assertWritable,
  couchDoc,
  doctypeParams,
  flag,
  HIDDEN_DOCTYPES,
  hasDatabase,
  sendList,
  TAG,
} from './couch.ts';

const PAGE = { usual: 100, most: 1000 };
const AT_ONCE = 200;

/** As in Cozy, a limit past the most is not cut down to it but ignored. */
export function pageLimit(limit: number | null | undefined): number {
  return limit === undefined || limit === null || limit > PAGE.most ? PAGE.usual : limit;
}

const key = z
  .string()
  .regex(/^[^\0\p{Cs}]*$/u)
  .optional();
const allOptions = z.object({
  include_docs: flag,
  conflicts: flag,
  descending: flag,
  inclusive_end: z.union([z.boolean(), z.stringbool()]).default(true),
  limit: count.optional(),
  skip: count.default(0),
  keys: z.array(z.string()).optional(),
  key,
  startkey: key,
  endkey: key,
  start_key: key,
  end_key: key,
  Fields: z.string().optional(),
  DesignDocs: z.stringbool().default(true),
});
type AllOptions = z.infer<typeof allOptions>;

/** From the address, where keys are JSON, and from the body. */
function parseOptions({ query, body }: FastifyRequest): AllOptions {
  const parsed = Object.entries(query as object).map(([name, value]) => {
    try {
      return [name, /keys?$/.test(name) ? JSON.parse(value) : value];
    } catch {
      throw couchError(400, 'bad_request', `${name}: expected JSON`);
    }
  });
  const { data, error } = allOptions.safeParse({
    ...Object.fromEntries(parsed),
    ...(body as object),
  });
  if (data) return data;
  throw couchError(
    400,
    'bad_request',
    `${error.issues[0]?.path.join('.')}: ${error.issues[0]?.message}`,
  );
}

async function* allDocsRows(
  tenant: Tenant,
  doctype: string,
  options: AllOptions,
  within: IdRange,
): AsyncGenerator<object> {
  const { keys, descending, include_docs, Fields } = options;
  const rowOf = (doc: Doc): object => {
    const { id, rev, deleted } = doc;
    const whole = include_docs && !deleted ? couchDoc(doc, options) : null;
    const shown = whole && Fields ? withFields(whole, Fields.split(',')) : whole;
    return {
      id,
      key: id,
      value: { rev, ...(deleted && { deleted }) },
      ...(include_docs && { doc: shown }),
    };
  };
  if (keys) {
    for (const some of slicesOf(descending ? keys.toReversed() : keys, AT_ONCE)) {
      const docs = await readDocs(tenant, doctype, some);
      for (const key of some)
        yield docs.has(key) ? rowOf(docs.get(key) as Doc) : { key, error: 'not_found' };
    }
    return;
  }
  const start = options.key ?? options.startkey ?? options.start_key;
  const end = options.key ?? options.endkey ?? options.end_key;
  const [lowest = within.lowest, highest = within.highest] = descending
    ? [end, start]
    : [start, end];
  for await (const doc of docsById(tenant, doctype, {
    lowest,
    highest,
    isDescending: descending,
  })) {
    const isWanted = doc.id.startsWith(DESIGN) ? options.DesignDocs : !within.lowest;
    if (isWanted && (options.inclusive_end || doc.id !== end)) yield rowOf(doc);
  }
}

export function listRoutes(app: App, cozy: CozyContext): void {
  const params = doctypeParams;

  async function sendAll(
    request: FastifyRequest,
    reply: FastifyReply,
    within: IdRange = {},
  ): Promise<FastifyReply> {
    const [{ tenant }, { doctype }] = [request, request.params as { doctype: string }];
    const options = parseOptions(request);
    await assertDatabase(tenant, doctype);
    const { live, designs } = await countDocs(tenant, doctype);
    const rows = slice(allDocsRows(tenant, doctype, options, within), options.skip, options.limit);
    return sendList(reply, 'rows', rows, () => ({
      total_rows: within.lowest ? designs : live,
      offset: options.skip,
    }));
  }

  app.get('/data', route(TAG, 'Says that this is where the databases are', 'token'), async () => ({
    message: 'Each doctype is a database under /data/<doctype>.',
  }));
  app.get(
    '/data/_all_doctypes',
    route(TAG, 'The doctypes that hold documents', wholeDoctype('GET', 'io.cozy.doctypes')),
    async ({ tenant }) =>
      [...new Set([...TYPES_BY_DOCTYPE.keys(), ...(await listDoctypes(tenant))])]
        .filter((name) => !HIDDEN_DOCTYPES.test(name))
        .sort(),
  );

  app.get(
    '/data/:doctype',
    route(TAG, 'A doctype’s counts', wholeDoctype('GET'), { params }),
    async ({ tenant, params: { doctype } }) => {
      await assertDatabase(tenant, doctype);
      const { live, deleted, lastSeq } = await countDocs(tenant, doctype);
      return {
        db_name: doctype,
        doc_count: live,
        doc_del_count: deleted,
        update_seq: seqText(lastSeq),
        instance_start_time: '0',
      };
    },
  );
  app.put(
    '/data/:doctype',
    route(TAG, 'Creates a doctype’s database', wholeDoctype('POST'), { params }),
    async ({ tenant, params: { doctype } }, reply) => {
      if (await hasDatabase(tenant, doctype))
        throw couchError(412, 'file_exists', 'The database exists.');
      await writeSetting(tenant, `database ${doctype}`, true);
      return reply.status(201).send({ ok: true });
    },
  );
  app.delete(
    '/data/:doctype',
    route(TAG, 'Deletes every document of a doctype', wholeDoctype('DELETE'), { params }),
    async ({ instance, params: { doctype } }) => {
      assertWritable(doctype);
      await writeDocuments(cozy, instance, async (transaction) => {
        await assertDatabase(transaction.tenant, doctype);
        const deletions: Revision[] = [];
        for await (const doc of docsById(transaction.tenant, doctype))
          for (const { rev, deleted } of leavesOf(doc))
            if (!deleted) deletions.push(revisionAfter(doc, rev, undefined));
        for (const some of slicesOf(deletions, AT_ONCE)) await writeRevisions(transaction, some);
        await dropSetting(transaction.tenant, `database ${doctype}`);
      });
      return { ok: true, deleted: true };
    },
  );

  for (const method of ['GET', 'POST'] as const)
    app.route({
      method,
      url: '/data/:doctype/_all_docs',
      ...route(TAG, 'All documents, or some by their ids', wholeDoctype('GET'), { params }),
      handler: (request, reply) => sendAll(request, reply),
    });
  app.get(
    '/data/:doctype/_design_docs',
    route(TAG, 'The design documents', wholeDoctype('GET'), { params }),
    (request, reply) => sendAll(request, reply, { lowest: DESIGN, highest: '_design0' }),
  );

  const querystring = z.object({
    limit: count.optional(),
    skip: count.default(0),
    bookmark: z.string().optional(),
  });
  app.get(
    '/data/:doctype/_normal_docs',
    route(TAG, 'A page of documents, without the design documents', wholeDoctype('GET'), {
      params,
      querystring,
    }),
    async ({ tenant, params: { doctype }, query: { limit, skip, bookmark } }, reply) => {
      await assertDatabase(tenant, doctype);
      const { live, designs } = await countDocs(tenant, doctype);
      const after = decodeBookmark(bookmark)?.[1];
      let last = after;
      async function* normal(): AsyncGenerator<object> {
        for await (const doc of docsById(tenant, doctype, { lowest: after })) {
          if (doc.id === after || doc.id.startsWith(DESIGN)) continue;
          last = doc.id;
          yield couchDoc(doc);
        }
      }
      return sendList(reply, 'rows', slice(normal(), after ? 0 : skip, pageLimit(limit)), () => ({
        total_rows: live - designs,
        bookmark: last ? encodeBookmark(['', last]) : '',
      }));
    },
  );
}
