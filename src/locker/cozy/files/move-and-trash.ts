// Renaming, moving, copying, and the trash.

import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { FILES } from '../../../core/doctypes/names.ts';
import { splitFileName } from '../../../core/model/file-names.ts';
import { jsonObject } from '../../../core/model/json-schema.ts';
import {
  type FileNode,
  freeName,
  isInTrash,
  ROOT,
  readNode,
  TRASH,
} from '../../cozy-documents/file-nodes.ts';
import {
  addNode,
  assertNotSystemFolder,
  eraseSubtree,
  fieldsAfterMove,
  moveToTrash,
  restoreFromTrash,
  updateSubtree,
  withTimestamps,
} from '../../cozy-documents/file-tree.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import type { WriteTransaction } from '../../store/write-transaction.ts';
import { route, wholeDoctype } from '../request/context.ts';
import { type FileScope, type NodeWithAncestors, noSuchFile } from '../request/file-scope.ts';
import { pageQuery } from '../request/pagination.ts';
import {
  assertRevision,
  changeFiles,
  type FileRouteContext,
  fileParams,
  instant,
  onFiles,
  tags,
} from './context.ts';
import { sendContents } from './metadata.ts';

const patchSchema = z.object({
  data: z.object({
    meta: z.object({ rev: z.string().optional() }).optional(),
    attributes: z
      .object({
        name: z.string(),
        dir_id: z.string(),
        tags: tags.nullable(),
        executable: z.boolean(),
        encrypted: z.boolean(),
        updated_at: instant,
        metadata: jsonObject,
        cozyMetadata: z.object({ favorite: z.boolean().optional() }),
        move_to_trash: z.boolean(),
        permanent_delete: z.boolean(),
      })
      .partial(),
  }),
});

/** What a drive is stays the owner's to decide, by their own routes. */
function assertBelowRoot({ options }: FileScope, { id }: FileNode): void {
  if (options.driveId && id === options.root)
    throw new ApiError(
      403,
      'The root of a drive cannot be moved, renamed or removed from within it.',
    );
}

async function patch(
  request: FastifyRequest,
  transaction: WriteTransaction,
  fileScope: FileScope,
  found: NodeWithAncestors,
): Promise<FileNode> {
  const { meta, attributes } = (request.body as z.infer<typeof patchSchema>).data;
  const { node } = found;
  const {
    name = node.body.name,
    dir_id = node.body.dir_id,
    move_to_trash,
    permanent_delete,
    cozyMetadata,
    tags,
    ...plain
  } = attributes;
  const isMoved = name !== node.body.name || dir_id !== node.body.dir_id;
  assertRevision(request, node, meta?.rev);
  if (isMoved || move_to_trash || permanent_delete) assertBelowRoot(fileScope, node);
  if (move_to_trash) return moveToTrash(transaction, node);
  if (permanent_delete) {
    assertNotSystemFolder(fileScope.assertAllows('DELETE', found).node);
    await eraseSubtree(transaction, node);
    return node;
  }
  let fields = node.body;
  if (isMoved) {
    const folder =
      dir_id === node.body.dir_id
        ? await readNode(fileScope.tenant, dir_id ?? ROOT)
        : (await fileScope.find(dir_id as string, 'PATCH')).node;
    fields = await fieldsAfterMove(fileScope.tenant, node, folder as FileNode, name);
  }
  return updateSubtree(transaction, node, {
    ...fields,
    ...plain,
    tags: [...new Set(tags ?? fields.tags)],
    cozyMetadata: withTimestamps({ ...fields.cozyMetadata, ...cozyMetadata }),
  });
}

export function moveAndCopyRoutes(app: App, files: FileRouteContext): void {
  const { base, tag } = files;
  const params = fileParams;

  app.patch(
    `${base}/:id`,
    route(tag, 'Renames, moves, tags, trashes or destroys', onFiles('PATCH'), {
      params,
      body: patchSchema,
    }),
    (request, reply) =>
      changeFiles(files, reply, async (transaction, fileScope) =>
        patch(request, transaction, fileScope, await fileScope.find(request.params.id, 'PATCH')),
      ),
  );
  app.patch(
    `${base}/metadata`,
    route(tag, 'The same, by its path', onFiles('PATCH'), {
      querystring: z.looseObject({ Path: z.string() }),
      body: patchSchema,
    }),
    (request, reply) =>
      changeFiles(files, reply, async (transaction, fileScope) =>
        patch(
          request,
          transaction,
          fileScope,
          await fileScope.findByPath(request.query.Path, 'PATCH'),
        ),
      ),
  );

  const querystring = z.object({ Name: z.string().optional(), DirID: z.string().optional() });
  app.post(
    `${base}/:id/copy`,
    route(tag, 'Copies a file', onFiles('POST'), { params, querystring }),
    (request, reply) =>
      changeFiles(
        files,
        reply,
        async (transaction, fileScope) => {
          const { body } = (await fileScope.forFileContents.find(request.params.id, 'GET')).node;
          if (body.type !== 'file' || body.trashed) throw noSuchFile();
          const { node: folder } = await fileScope.find(
            request.query.DirID || (body.dir_id as string),
            'POST',
          );
          const { stem, extension } = splitFileName(body.name);
          const name =
            request.query.Name ||
            (await freeName(
              fileScope.tenant,
              folder.id,
              `${stem} (copy)${extension && `.${extension}`}`,
            ));
          return addNode(transaction, folder, {
            ...body,
            name,
            referenced_by: undefined,
            created_at: undefined,
            updated_at: undefined,
            cozyMetadata: withTimestamps(),
          });
        },
        201,
      ),
  );

  // As in Cozy, the trash needs PATCH, and only destroying needs DELETE.
  app.delete(
    `${base}/:id`,
    route(tag, 'Moves to the trash', onFiles('PATCH'), { params }),
    (request, reply) =>
      changeFiles(files, reply, async (transaction, fileScope) => {
        const { node } = await fileScope.find(request.params.id, 'PATCH');
        assertRevision(request, node);
        assertBelowRoot(fileScope, node);
        return moveToTrash(transaction, node);
      }),
  );
  app.post(
    `${base}/trash/:id`,
    route(tag, 'Restores from the trash', onFiles('PATCH'), { params }),
    (request, reply) =>
      changeFiles(files, reply, async (transaction, fileScope) =>
        restoreFromTrash(
          transaction,
          (await fileScope.find(request.params.id, 'PATCH')).node,
          fileScope.options.root ?? ROOT,
        ),
      ),
  );
  app.delete(
    `${base}/trash/:id`,
    route(tag, 'Erases what is in the trash from every replica', onFiles('DELETE'), { params }),
    (request, reply) =>
      changeFiles(files, reply, async (transaction, fileScope) => {
        const { node } = await fileScope.find(request.params.id, 'DELETE');
        assertRevision(request, node);
        if (!isInTrash(node)) throw new ApiError(400, 'It is not in the trash.');
        return void (await eraseSubtree(transaction, node));
      }),
  );
}

export function trashRoutes(app: App, files: FileRouteContext): void {
  const { tag, scopeOf } = files;
  app.get(
    '/files/trash',
    route(tag, 'A page of the trash', wholeDoctype('GET', FILES), { querystring: pageQuery }),
    async (request, reply) => {
      const fileScope = await scopeOf(request);
      return sendContents(reply, fileScope, await fileScope.find(TRASH, 'GET'));
    },
  );
  app.delete(
    '/files/trash',
    route(tag, 'Erases all that is in the trash from every replica', wholeDoctype('DELETE', FILES)),
    (_, reply) =>
      changeFiles(
        files,
        reply,
        async (transaction, fileScope) =>
          void (await eraseSubtree(transaction, (await fileScope.find(TRASH, 'DELETE')).node)),
      ),
  );
}
