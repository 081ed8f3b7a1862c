// What files and folders say of themselves.

import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import { FILES, VERSIONS } from '../../../core/doctypes/names.ts';
import { withFields } from '../../../core/query/mango.ts';
import type { Doc } from '../../cozy-documents/doc.ts';
import {
  childrenOf,
  descendantsOf,
  type FileNode,
  isInTrash,
  ROOT,
  TRASH,
} from '../../cozy-documents/file-nodes.ts';
import { CHILDREN, keysFrom } from '../../cozy-documents/indexes.ts';
import { countKeys, docsWithPrefix, readDocs } from '../../cozy-documents/lookups.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import { changesQuery, sendChanges } from '../data/changes.ts';
import { flag } from '../data/couch.ts';
import { pageLimit } from '../data/lists.ts';
import { findSchema, runQuery } from '../data/queries.ts';
import { route, wholeDoctype } from '../request/context.ts';
import type { FileScope, NodeWithAncestors } from '../request/file-scope.ts';
import { type Resource, sendJsonApi } from '../request/json-api.ts';
import { encodeBookmark, pageQuery, readPage } from '../request/pagination.ts';
import { type FileRouteContext, fileParams, onFiles } from './context.ts';

/** What Cozy gives as a count while more may follow. */
const UNCOUNTED = 2_147_483_646;

export function versionResource({ id, rev, body }: Doc): Resource {
  const { relationships, ...attributes } = body;
  return { type: VERSIONS, id, meta: { rev }, attributes, relationships: relationships as object };
}

export function assertFolder({ node }: NodeWithAncestors, { options }: FileScope): void {
  if (node.body.type !== 'directory')
    throw new ApiError(options.driveId ? 422 : 400, 'That is a file, and not a folder.');
}

async function listChildren(
  reply: FastifyReply,
  fileScope: FileScope,
  { node, above }: NodeWithAncestors,
): Promise<{ children: Resource[]; next?: string; count: number }> {
  const { items, next } = await readPage(
    reply.request,
    { usual: 30, most: 1000 },
    async function* (after) {
      for await (const child of childrenOf(fileScope.tenant, node.id, after))
        if (child.doc.id !== TRASH) yield child;
    },
  );
  const children: Resource[] = [];
  for (const { doc } of items)
    children.push(
      fileScope.describe(
        node.id === TRASH ? await fileScope.locate(doc) : { node: doc, above: [node, ...above] },
      ),
    );
  const count =
    (await countKeys(fileScope.tenant, CHILDREN.id, keysFrom(node.id))) - Number(node.id === ROOT);
  return { children, next, count };
}

async function sendNode(
  reply: FastifyReply,
  fileScope: FileScope,
  found: NodeWithAncestors,
): Promise<FastifyReply> {
  const data = fileScope.describe(found);
  const linkage = (all: Resource[]): object[] => all.map(({ type, id }) => ({ type, id }));
  if (found.node.body.type === 'file') {
    const versions = fileScope.options.isVisitor
      ? []
      : await docsWithPrefix(fileScope.tenant, VERSIONS, `${found.node.id}/`);
    const included = versions.sort((a, b) => a.born - b.born).map(versionResource);
    Object.assign(data.relationships, { old_versions: { data: linkage(included) } });
    return sendJsonApi(reply, { data, included });
  }
  const { children, next, count } = await listChildren(reply, fileScope, found);
  const self = `${fileScope.options.prefix}/${found.node.id}/relationships/contents`;
  const links = { self, next: next && self + next.slice(next.indexOf('?')) };
  Object.assign(data.relationships, {
    contents: { data: linkage(children), links, meta: { count } },
  });
  return sendJsonApi(reply, { data, included: children, links: { next } });
}

export async function sendContents(
  reply: FastifyReply,
  fileScope: FileScope,
  found: NodeWithAncestors,
): Promise<FastifyReply> {
  assertFolder(found, fileScope);
  const { children, next, count } = await listChildren(reply, fileScope, found);
  return sendJsonApi(reply, { data: children, links: { next }, meta: { count } });
}

export function metadataRoutes(app: App, { base, tag, scopeOf }: FileRouteContext): void {
  const [params, access] = [fileParams, onFiles('GET')];

  app.get(
    `${base}/:id`,
    {
      ...route(tag, 'A file with its versions, or a folder with a page of its contents', access, {
        params,
        querystring: pageQuery,
      }),
      exposeHeadRoute: true,
    },
    async (request, reply) => {
      const fileScope = await scopeOf(request);
      return sendNode(reply, fileScope, await fileScope.find(request.params.id, 'GET'));
    },
  );
  app.get(
    `${base}/metadata`,
    route(tag, 'The same, by its path', access, {
      querystring: pageQuery.extend({ Path: z.string() }),
    }),
    async (request, reply) => {
      const fileScope = await scopeOf(request);
      return sendNode(reply, fileScope, await fileScope.findByPath(request.query.Path, 'GET'));
    },
  );
  app.get(
    `${base}/:id/relationships/contents`,
    route(tag, 'A page of a folder’s contents', access, { params, querystring: pageQuery }),
    async (request, reply) => {
      const fileScope = await scopeOf(request);
      return sendContents(reply, fileScope, await fileScope.find(request.params.id, 'GET'));
    },
  );
  app.get(
    `${base}/:id/size`,
    route(tag, 'The size of all the files beneath a folder', access, { params }),
    async (request, reply) => {
      const fileScope = await scopeOf(request);
      const found = await fileScope.find(request.params.id, 'GET');
      assertFolder(found, fileScope);
      let size = 0;
      for await (const { node } of descendantsOf(fileScope.tenant, found.node.id))
        if (isInTrash(node) === isInTrash(found.node)) size += Number(node.body.size ?? 0);
      return sendJsonApi(reply, {
        data: { type: 'io.cozy.files.sizes', id: found.node.id, attributes: { size: `${size}` } },
      });
    },
  );

  const querystring = changesQuery.extend({
    fields: z.string().optional(),
    include_file_path: flag,
    skip_deleted: flag,
    skip_trashed: flag,
  });
  app.get(
    `${base}/_changes`,
    route(tag, 'What has changed since a place in the feed', wholeDoctype('GET', FILES), {
      querystring,
    }),
    async (request, reply) => {
      const [fileScope, { query }] = [await scopeOf(request), request];
      return sendChanges(reply, fileScope.tenant, FILES, query, async (doc) => {
        if (doc.id.startsWith('_')) return undefined;
        const found = doc.deleted ? undefined : await fileScope.locate(doc as FileNode);
        // What has left a drive has gone, for its members. A first reading need not hear of it.
        if (!found || !fileScope.allows('GET', found))
          return query.skip_deleted || (fileScope.options.root && /^0?$/.test(query.since))
            ? undefined
            : 'gone';
        if (query.skip_trashed && isInTrash(found.node)) return undefined;
        const whole = { _id: doc.id, _rev: doc.rev, ...fileScope.attributesOf(found) };
        return query.fields
          ? withFields(whole, ['_id', '_rev', ...query.fields.split(',')])
          : whole;
      });
    },
  );
}

/** Over all of an instance's files, and so not in a drive. */
export function searchRoutes(app: App, { tag, scopeOf }: FileRouteContext): void {
  const access = wholeDoctype('GET', FILES);
  async function describeAll(
    fileScope: FileScope,
    docs: Doc[],
    fields?: string[] | null,
  ): Promise<Resource[]> {
    const resources: Resource[] = [];
    for (const doc of docs) {
      const found = await fileScope.locate(doc as FileNode);
      if (!fileScope.allows('GET', found)) continue;
      const resource = fileScope.describe(found);
      resources.push(
        fields?.length
          ? { ...resource, attributes: withFields(resource.attributes, [...fields, 'type']) }
          : resource,
      );
    }
    return resources;
  }

  app.post(
    '/files/_find',
    route(tag, 'Finds files and folders by a Mango selector', access, {
      querystring: pageQuery,
      body: findSchema,
    }),
    async (request, reply) => {
      const { body, query, tenant } = request;
      const [limit, skip] = [
        pageLimit(query['page[limit]'] ?? body.limit),
        query['page[skip]'] ?? body.skip,
      ];
      const docs: Doc[] = [];
      let cursor = '';
      for await (const { doc, place } of await runQuery(tenant, FILES, {
        ...body,
        limit,
        skip,
        bookmark: query['page[cursor]'] ?? body.bookmark,
      })) {
        docs.push(doc);
        cursor = encodeBookmark(place);
      }
      const hasMore = limit > 0 && docs.length >= limit;
      const onward =
        query['page[skip]'] === undefined
          ? `page[cursor]=${cursor}`
          : `page[skip]=${Number(skip) + limit}`;
      return sendJsonApi(reply, {
        data: await describeAll(await scopeOf(request), docs, body.fields),
        links: {
          next: hasMore
            ? `/files/_find?${onward}${query['page[limit]'] ? `&page[limit]=${limit}` : ''}`
            : undefined,
        },
        meta: { count: hasMore ? UNCOUNTED : (skip ?? 0) + docs.length },
      });
    },
  );

  const body = z.object({ keys: z.array(z.string()).max(1000) });
  app.post(
    '/files/_all_docs',
    route(tag, 'Files and folders by their ids', onFiles('GET'), { body }),
    async (request, reply) => {
      const { keys } = request.body;
      const held = await readDocs(request.tenant, FILES, keys);
      const docs = keys.flatMap((id) => held.get(id) ?? []).filter(({ body }) => body.type);
      const data = await describeAll(await scopeOf(request), docs);
      return sendJsonApi(reply, { data, meta: { count: data.length } });
    },
  );
}
