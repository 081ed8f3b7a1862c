import * as z from 'zod';
import { FILES, VERSIONS } from '../../../core/doctypes/names.ts';
import { slicesOf } from '../../../core/model/arrays.ts';
import { jsonObject } from '../../../core/model/json-schema.ts';
import { type Doc, revisionAfter } from '../../cozy-documents/doc.ts';
import {
  type FileContent,
  fileClass,
  type NodeFields,
  versionOf,
} from '../../cozy-documents/file-nodes.ts';
import { withTimestamps, writeNodes } from '../../cozy-documents/file-tree.ts';
import { docsWithPrefix, readDoc } from '../../cozy-documents/lookups.ts';
import { writeRevisions } from '../../cozy-documents/write-revisions.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import { route, wholeDoctype, writeDocuments } from '../request/context.ts';
import { type FileScope, noSuchFile } from '../request/file-scope.ts';
import { sendJsonApi } from '../request/json-api.ts';
import { changeFiles, type FileRouteContext, fileParams, onFiles, tags } from './context.ts';
import { versionResource } from './metadata.ts';
import { changeableFile } from './uploads.ts';

export const versionParams = fileParams.extend({ version: z.string() });

export type Version = Doc<FileContent & Pick<NodeFields, 'tags' | 'metadata' | 'updated_at'>>;

/** Whoever has a link gets the file as it is, and not as it was. */
export async function findVersion(
  { tenant, options }: FileScope,
  file: string,
  version: string,
): Promise<Version> {
  const doc = options.isVisitor ? undefined : await readDoc(tenant, VERSIONS, `${file}/${version}`);
  if (!doc || doc.deleted) throw new ApiError(404, 'There is no such version.');
  return doc as Version;
}

export function versionRoutes(app: App, files: FileRouteContext): void {
  const { cozy, base, tag, scopeOf } = files;
  const params = versionParams;

  app.post(
    `${base}/revert/:id/:version`,
    route(tag, 'Gives a file the content of one of its versions', onFiles('PUT'), { params }),
    (request, reply) =>
      changeFiles(files, reply, async (transaction, fileScope) => {
        const node = await changeableFile(request, fileScope, request.params.id);
        const version = await findVersion(fileScope, node.id, request.params.version);
        const { size, md5sum, sha256, mime, tags, metadata, updated_at } = version.body;
        await writeRevisions(transaction, [revisionAfter(version, version.rev, undefined)]);
        return (
          await writeNodes(transaction, [
            [
              node,
              {
                ...node.body,
                size,
                md5sum,
                sha256,
                mime,
                class: fileClass(mime),
                tags,
                metadata,
                updated_at,
              },
            ],
          ])
        )[0];
      }),
  );

  const querystring = z.object({ Tags: z.string().optional() });
  const metadataBody = z.object({ data: z.object({ attributes: jsonObject }) });
  app.post(
    `${base}/:id/versions`,
    route(tag, 'Gives a file new metadata, and keeps the old as a version', onFiles('PUT'), {
      params: fileParams,
      querystring,
      body: metadataBody,
    }),
    (request, reply) =>
      changeFiles(files, reply, async (transaction, fileScope) => {
        const { node } = await fileScope.find(request.params.id, 'PUT');
        if (node.body.type !== 'file') throw noSuchFile();
        await writeRevisions(transaction, [
          revisionAfter(
            { doctype: VERSIONS, id: `${node.id}/${node.rev}` },
            undefined,
            versionOf(node),
          ),
        ]);
        const tags = request.query.Tags?.split(',').filter(Boolean) ?? node.body.tags;
        const fields = {
          metadata: request.body.data.attributes,
          tags,
          cozyMetadata: withTimestamps(node.body.cozyMetadata),
        };
        return (await writeNodes(transaction, [[node, { ...node.body, ...fields }]]))[0];
      }),
  );

  const body = z.object({ data: z.object({ attributes: z.object({ tags }) }) });
  app.patch(
    `${base}/:id/:version`,
    route(tag, 'Tags a version', onFiles('PATCH'), { params, body }),
    async (request, reply) => {
      const outer = await scopeOf(request);
      const data = await writeDocuments(cozy, outer.options.instance, async (transaction) => {
        const fileScope = outer.within(transaction);
        const version = await findVersion(
          fileScope,
          (await fileScope.find(request.params.id, 'PATCH')).node.id,
          request.params.version,
        );
        const written = await writeRevisions(transaction, [
          revisionAfter(version, version.rev, { ...version.body, ...request.body.data.attributes }),
        ]);
        return versionResource(written.get(version.id) as Doc);
      });
      return sendJsonApi(reply, { data });
    },
  );

  app.delete(
    `${base}/:id/:version`,
    route(tag, 'Takes a version off its file’s list', onFiles('DELETE'), { params }),
    (request, reply) =>
      changeFiles(files, reply, async (transaction, fileScope) => {
        const version = await findVersion(
          fileScope,
          (await fileScope.find(request.params.id, 'DELETE')).node.id,
          request.params.version,
        );
        return void (await writeRevisions(transaction, [
          revisionAfter(version, version.rev, undefined),
        ]));
      }),
  );
}

export function allVersionsRoute(app: App, files: FileRouteContext): void {
  app.delete(
    '/files/versions',
    route(files.tag, 'Takes every version off its file’s list', wholeDoctype('DELETE', FILES)),
    (_, reply) =>
      changeFiles(files, reply, async (transaction, { options }) => {
        if (options.isVisitor) throw new ApiError(403, 'A share code does not allow this.');
        for (const some of slicesOf(await docsWithPrefix(transaction.tenant, VERSIONS, ''), 200))
          await writeRevisions(
            transaction,
            some.map((version) => revisionAfter(version, version.rev, undefined)),
          );
        return undefined;
      }),
  );
}
