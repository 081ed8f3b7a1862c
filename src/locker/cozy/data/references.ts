// The files that a document refers to. Each file keeps the references to it, in `referenced_by`.

import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { FILES } from '../../../core/doctypes/names.ts';
import { ascending } from '../../../core/model/arrays.ts';
import { COZY_ID, DOCTYPE } from '../../../core/model/data-maps.ts';
import { collationKey } from '../../../core/query/collation.ts';
import type { FileNode, Reference } from '../../cozy-documents/file-nodes.ts';
import { filesReferredTo } from '../../cozy-documents/file-references.ts';
import { writeNodes } from '../../cozy-documents/file-tree.ts';
import { keysFrom, REFERENCES } from '../../cozy-documents/indexes.ts';
import { countKeys, type IndexPosition, readDoc } from '../../cozy-documents/lookups.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import type { WriteTransaction } from '../../store/write-transaction.ts';
import { type CozyContext, perDocument, route, writeDocuments } from '../request/context.ts';
import { FileScope } from '../request/file-scope.ts';
import { type Resource, sendJsonApi } from '../request/json-api.ts';
import { pageQuery, readPage } from '../request/pagination.ts';
import { assertReadable, docParams, TAG } from './couch.ts';
import { assertMay } from './documents.ts';

const MAX_REFERENCES = 1000;
const reference = z.object({
  // Konnectors refer to `io.cozy.accounts.sourceAccountIdentifier`, which no database could be named.
  type: z.string().max(100).regex(new RegExp(DOCTYPE, 'i')),
  id: z.string().regex(COZY_ID),
});
const body = z.object({
  data: z.union([z.array(reference).max(MAX_REFERENCES), reference.transform((one) => [one])]),
});

/** By when each was taken, as its metadata says, or else when it was made. */
async function sortByTime(
  files: AsyncIterable<{ doc: FileNode }>,
  after: IndexPosition | undefined,
): Promise<{ place: IndexPosition; doc: FileNode }[]> {
  const all: { place: IndexPosition; doc: FileNode }[] = [];
  for await (const { doc } of files)
    all.push({
      doc,
      place: [
        collationKey(doc.body.metadata?.datetime ?? doc.body.created_at),
        `${doc.born}`.padStart(16, '0'),
      ],
    });
  const text = (place: IndexPosition): string => place.join(' ');
  return all
    .filter(({ place }) => !after || text(place) > text(after))
    .sort((a, b) => ascending(text(a.place), text(b.place)));
}

async function changeReferences(
  request: FastifyRequest,
  transaction: WriteTransaction,
  files: string[],
  references: Reference[],
): Promise<FileNode[]> {
  const fileScope = FileScope.of(request).within(transaction);
  const isAmong = (list: Reference[], one: Reference): boolean =>
    list.some(({ type, id }) => type === one.type && id === one.id);
  const changes: Parameters<typeof writeNodes>[1] = [];
  for (const id of new Set(files)) {
    // A reference can be what a scope goes by, so adding one needs permission to change the file.
    const { node } = await fileScope.find(id, 'PATCH');
    const others = (node.body.referenced_by ?? []).filter((held) => !isAmong(references, held));
    const added = references.filter((one, at) => !isAmong(references.slice(0, at), one));
    const referenced_by = request.method === 'POST' ? [...others, ...added] : others;
    if (referenced_by.length > MAX_REFERENCES)
      throw new ApiError(422, `A file has ${MAX_REFERENCES} references at most.`);
    const isSame = referenced_by.length === (node.body.referenced_by?.length ?? 0);
    changes.push([node, isSame ? node.body : { ...node.body, referenced_by }]);
  }
  return writeNodes(transaction, changes);
}

export function referenceRoutes(app: App, cozy: CozyContext): void {
  const url = '/data/:doctype/:id/relationships/references';
  async function assertOnDocument(
    request: FastifyRequest,
    verb: 'GET' | 'PUT',
    { doctype, id }: z.infer<typeof docParams>,
  ): Promise<void> {
    assertReadable(doctype.toLowerCase());
    // As in Cozy, permission on the files will do too. Each file that is changed is checked then.
    const { grant, link } = request;
    if (
      !link &&
      (verb === 'GET'
        ? grant.coversDoctype(verb, FILES)
        : grant.rulesForDoctype('PATCH', FILES).length > 0)
    )
      return;
    assertMay(request, verb, doctype, id, (await readDoc(request.tenant, doctype, id))?.body);
  }

  const querystring = pageQuery.extend({
    include: z.string().optional(),
    sort: z.enum(['datetime', 'id']).optional(),
  });
  app.get(
    url,
    route(TAG, 'The files that a document refers to', 'token or code', {
      params: docParams,
      querystring,
    }),
    async (request, reply) => {
      const { tenant, params, query } = request;
      await assertOnDocument(request, 'GET', params);
      const from = { type: params.doctype, id: params.id };
      const { items, next } = await readPage(
        request,
        { usual: 100, most: 1000 },
        async function* (after) {
          yield* query.sort === 'datetime'
            ? await sortByTime(filesReferredTo(tenant, from), after)
            : filesReferredTo(tenant, from, after);
        },
      );
      const [fileScope, included] = [FileScope.of(request), [] as Resource[]];
      for (const { doc } of query.include === 'files' ? items : []) {
        const found = await fileScope.locate(doc);
        if (fileScope.allows('GET', found)) included.push(fileScope.describe(found));
      }
      return sendJsonApi(reply, {
        data: items.map(({ doc }) => ({ type: FILES, id: doc.id })),
        included: query.include === 'files' ? included : undefined,
        links: { next },
        meta: { count: await countKeys(tenant, REFERENCES.id, keysFrom(from.type, from.id)) },
      });
    },
  );

  for (const method of ['POST', 'DELETE'] as const) {
    const doing = method === 'POST' ? 'Adds' : 'Removes';
    app.route({
      method,
      url,
      ...route(TAG, `${doing} references to files`, 'token or code', { params: docParams, body }),
      async handler(request, reply) {
        const { params, instance } = request;
        await assertOnDocument(request, 'PUT', params);
        const from = reference.safeParse({ type: params.doctype, id: params.id }).data;
        if (!from) throw new ApiError(404, 'That is not a document’s id.');
        await writeDocuments(cozy, instance, (transaction) =>
          changeReferences(
            request,
            transaction,
            request.body.data.map(({ id }) => id),
            [from],
          ),
        );
        return reply.status(204).send();
      },
    });
    app.route({
      method,
      url: '/files/:id/relationships/referenced_by',
      ...route('Cozy files', `${doing} references to a file`, perDocument('PATCH', FILES), {
        params: z.object({ id: z.string() }),
        body,
      }),
      async handler(request, reply) {
        const [file] = await writeDocuments(cozy, request.instance, (transaction) =>
          changeReferences(request, transaction, [request.params.id], request.body.data),
        );
        const data = file?.body.referenced_by ?? [];
        return sendJsonApi(reply, { data, meta: { rev: file?.rev, count: data.length } });
      },
    });
  }
}
