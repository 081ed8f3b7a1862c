// One document at a time.

import type { FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import { FILES } from '../../../core/doctypes/names.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import { jsonObject } from '../../../core/model/json-schema.ts';
import type { Leaf } from '../../../core/model/revisions.ts';
import type { Verb } from '../../access/scope.ts';
import { randomSecret } from '../../access/secrets.ts';
import { ancestryOf, DESIGN, type Doc, leavesOf, revisionAfter } from '../../cozy-documents/doc.ts';
import { couchError, parseDocumentFields } from '../../cozy-documents/document-fields.ts';
import { readDoc } from '../../cozy-documents/lookups.ts';
import { erasedAmong, writeRevisions } from '../../cozy-documents/write-revisions.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import {
  type CozyContext,
  perDocument,
  route,
  wholeDoctype,
  writeDocuments,
} from '../request/context.ts';
import { FileScope } from '../request/file-scope.ts';
import {
  assertDatabase,
  assertWritable,
  conflict,
  couchDoc,
  docParams,
  doctypeParams,
  flag,
  parseId,
  parseRev,
  TAG,
} from './couch.ts';

export const ERASED = 'Its owner has erased this document, so it cannot come back.';

const readQuery = z.object({
  rev: z.string().optional(),
  open_revs: z.string().optional(),
  latest: flag,
  revs: flag,
  conflicts: flag,
});
const revQuery = z.object({ rev: z.string().optional() });

export function assertMay(
  { grant }: FastifyRequest,
  verb: Verb,
  doctype: string,
  id: string,
  body: JsonObject = {},
): void {
  if (!grant.allowsDocument(verb, doctype, { id, body }))
    throw new ApiError(403, `The token’s scope does not allow ${verb} on this document.`);
}

/** Only leaves keep their fields. With `latest`, an older revision stands for the leaves that follow it. */
export function leavesAt(doc: Doc, rev: string, latest: boolean): Leaf[] {
  return leavesOf(doc).filter((leaf) =>
    (latest ? ancestryOf(doc, leaf.rev) : [leaf.rev]).includes(rev),
  );
}

/** The leaf that a write follows, if the revision that it names allows it. */
export function parentFor(doc: Doc | undefined, rev: string | undefined): string | undefined {
  if (rev === undefined && (!doc || doc.deleted)) return doc?.rev;
  if (!doc || !leavesOf(doc).some((leaf) => leaf.rev === rev)) throw conflict();
  return rev;
}

function notFoundError(doc: Doc | undefined): ApiError {
  return couchError(404, 'not_found', doc?.deleted ? 'deleted' : 'missing');
}

async function read(
  request: FastifyRequest,
  doctype: string,
  id: string,
  query: z.infer<typeof readQuery>,
): Promise<unknown> {
  const { tenant, grant } = request;
  const doc = await readDoc(tenant, doctype, parseId(id));
  const isWhole = grant.coversDoctype('GET', doctype);
  if (doctype === FILES && !isWhole) {
    const fileScope = FileScope.of(request);
    const { attributes } = fileScope.describe(await fileScope.find(id, 'GET'));
    return { ...attributes, _id: id, _rev: doc?.rev, _type: doctype };
  }
  assertMay(request, 'GET', doctype, id, doc?.body);
  if (!doc) await assertDatabase(tenant, doctype);
  // A rule that goes by a field says nothing of the revisions that lost.
  const readable = (leaf: Leaf): boolean =>
    grant.allowsDocument('GET', doctype, { id, body: leaf.body });

  if (query.open_revs) {
    const asked =
      query.open_revs === 'all'
        ? doc && leavesOf(doc).map(({ rev }) => rev)
        : parseRevs(query.open_revs);
    if (!asked) throw notFoundError(doc);
    return asked.flatMap((rev): object[] => {
      const leaves = doc ? leavesAt(doc, rev, query.latest).filter(readable) : [];
      return doc && leaves.length > 0
        ? leaves.map((leaf) => ({ ok: couchDoc(doc, query, leaf) }))
        : [{ missing: rev }];
    });
  }
  const leaf =
    doc &&
    (query.rev ? leavesAt(doc, query.rev, query.latest).find(readable) : !doc.deleted && doc);
  if (!leaf) throw notFoundError(doc);
  // A replica would refuse `_type`, so it is left out of what only replicas ask for.
  const isPlain = !query.revs && !query.rev && !id.startsWith(DESIGN);
  return { ...couchDoc(doc, query, leaf), ...(isPlain && { _type: doctype }) };
}

function parseRevs(json: string): string[] {
  try {
    return z.array(z.string()).max(1000).parse(JSON.parse(json));
  } catch {
    throw couchError(400, 'bad_request', 'open_revs: expected all or a list of revisions');
  }
}

interface Write {
  doctype: string;
  id: string;
  rev?: string;
  /** None deletes it. */
  fields?: JsonObject;
  verb: Verb;
}

function write(
  cozy: CozyContext,
  request: FastifyRequest,
  { doctype, id, rev, fields, verb }: Write,
): Promise<Doc> {
  return writeDocuments(cozy, request.instance, async (transaction) => {
    const doc = await readDoc(transaction.tenant, doctype, id);
    if (rev) assertMay(request, verb, doctype, id, doc?.body);
    if (fields) assertMay(request, verb, doctype, id, fields);
    if (rev && (!doc || doc.deleted)) throw notFoundError(doc);
    const revision = revisionAfter({ doctype, id }, parentFor(doc, rev), fields);
    if (doc && (await erasedAmong(transaction.tenant, [doc])).size > 0)
      throw couchError(403, 'forbidden', ERASED);
    const after = (await writeRevisions(transaction, [revision])).get(id) as Doc;
    if (request.serviceToken && !rev && !id.startsWith(DESIGN)) request.serviceToken.created++;
    const leaf = leavesAt(after, revision.revs[0] as string, true)[0] as Leaf;
    return { ...after, ...leaf };
  });
}

function writeReply(doc: Doc): object {
  const { id, rev, doctype: type } = doc;
  return { ok: true, id, rev, type, data: { ...couchDoc(doc), _type: type } };
}

export function documentRoutes(app: App, cozy: CozyContext): void {
  async function put(
    request: FastifyRequest,
    doctype: string,
    id: string,
    body: JsonObject,
  ): Promise<object> {
    assertWritable(doctype);
    const { _id, _rev, _deleted } = body;
    if ((_id === undefined) !== (_rev === undefined) && !id.startsWith(DESIGN))
      throw couchError(
        400,
        'bad_request',
        'Give both _id and _rev to update a document, or neither to create it.',
      );
    if (_id !== undefined && _id !== id)
      throw couchError(400, 'bad_request', 'The document’s _id is not the one in the address.');
    const rev = _rev === undefined ? undefined : parseRev(_rev);
    const fields = _deleted === true && rev ? undefined : parseDocumentFields(body);
    const verb = fields ? (rev ? 'PUT' : 'POST') : 'DELETE';
    return writeReply(await write(cozy, request, { doctype, id: parseId(id), rev, fields, verb }));
  }

  async function remove(
    request: FastifyRequest,
    doctype: string,
    id: string,
    given?: string,
  ): Promise<object> {
    const header = request.headers['if-match']?.replace(/^"|"$/g, '');
    if (!(given || header) || (given && header && given !== header))
      throw couchError(400, 'bad_request', 'Name one revision, in rev or in If-Match.');
    const { rev } = await write(cozy, request, {
      doctype,
      id: parseId(id),
      rev: parseRev(given || header),
      verb: 'DELETE',
    });
    return { ok: true, id, rev, type: doctype, deleted: true };
  }

  app.post(
    '/data/:doctype',
    route(TAG, 'Creates a document', perDocument('POST'), {
      params: doctypeParams,
      body: jsonObject,
    }),
    async (request, reply: FastifyReply) => {
      const { doctype } = request.params;
      assertWritable(doctype);
      if (request.body._id)
        throw couchError(400, 'defined_id', 'Use PUT to create a document with an id of your own.');
      const fields = parseDocumentFields(request.body);
      const doc = await write(cozy, request, {
        doctype,
        id: randomSecret(16),
        fields,
        verb: 'POST',
      });
      return reply.status(201).send(writeReply(doc));
    },
  );

  for (const prefix of ['', DESIGN]) {
    const [path, what] = [
      `/data/:doctype/${prefix}:id`,
      prefix ? 'a design document' : 'a document',
    ];
    const on = prefix ? wholeDoctype : perDocument;
    app.get(
      path,
      route(TAG, `Reads ${what}`, on('GET'), { params: docParams, querystring: readQuery }),
      (request) => read(request, request.params.doctype, prefix + request.params.id, request.query),
    );
    app.put(
      path,
      route(
        TAG,
        `Creates or updates ${what}`,
        prefix ? wholeDoctype('PUT') : perDocument(['PUT', 'POST']),
        {
          params: docParams,
          body: jsonObject,
        },
      ),
      (request) => put(request, request.params.doctype, prefix + request.params.id, request.body),
    );
    app.delete(
      path,
      route(TAG, `Deletes ${what}`, on('DELETE'), { params: docParams, querystring: revQuery }),
      async (request) => {
        const { doctype, id } = request.params;
        if (!prefix) assertWritable(doctype);
        return remove(request, doctype, prefix + id, request.query.rev);
      },
    );
  }
}
