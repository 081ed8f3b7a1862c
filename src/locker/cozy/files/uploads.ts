// New files and folders, and new bytes for a file.

import type { FastifyReply, FastifyRequest } from 'fastify';
import mime from 'mime';
import * as z from 'zod';
import { bareMime, beginsAsPdf, PDF, SNIFF_BYTES } from '../../../core/formats/files/file-kind.ts';
import { COZY_SOURCE } from '../../../core/model/ids.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import { jsonObject } from '../../../core/model/json-schema.ts';
import { parseDocumentFields } from '../../cozy-documents/document-fields.ts';
import {
  type FileContent,
  type FileNode,
  fileClass,
  isInTrash,
  type NodeFields,
  ROOT,
} from '../../cozy-documents/file-nodes.ts';
import {
  addNode,
  assertNameAvailable,
  withTimestamps,
  writeNodes,
} from '../../cozy-documents/file-tree.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import { storeFile } from '../../store/files.ts';
import { readerOf } from '../../store/records.ts';
import { route } from '../request/context.ts';
import { type FileScope, noSuchFile } from '../request/file-scope.ts';
import { sendJsonApi } from '../request/json-api.ts';
import {
  assertRevision,
  changeFiles,
  type FileRouteContext,
  fileParams,
  instant,
  onFiles,
  readBySecret,
  storeUnderSecret,
  tags,
} from './context.ts';
import { assertFolder } from './metadata.ts';

export const MIME = /^[\w.+-]{1,100}\/[\w.+-]{1,100}$/;
const UNKNOWN = 'application/octet-stream';

const parameters = z.object({
  Type: z.enum(['file', 'directory']).optional(),
  Name: z.string().default(''),
  Path: z.string().optional(),
  Recursive: z.stringbool().default(false),
  Tags: z
    .string()
    .transform((text) =>
      text
        .split(',')
        .map((tag) => tag.trim())
        .filter(Boolean),
    )
    .pipe(tags)
    .optional(),
  Size: z
    .string()
    .regex(/^\d{1,15}$/)
    .optional(),
  Executable: z.stringbool().optional(),
  Encrypted: z.stringbool().optional(),
  CreatedAt: instant.optional(),
  UpdatedAt: instant.optional(),
  MetadataID: z.string().optional(),
  Metadata: z.string().optional(),
  SourceAccount: z.string().max(2000).optional(),
  SourceAccountIdentifier: z.string().max(2000).optional(),
});
type Parameters = z.infer<typeof parameters>;

function invalid(parameter: string, message: string): ApiError {
  return new ApiError(422, `${parameter}: ${message}`, { parameter });
}

/** Cozy's clients send an empty parameter for one that they lack. */
function parseParameters({ query }: FastifyRequest): Parameters {
  const given = Object.entries(query as object).filter(([, value]) => value !== '');
  const { data, error } = parameters.safeParse(Object.fromEntries(given));
  if (data) return data;
  throw invalid(`${error.issues[0]?.path[0] as string}`, `${error.issues[0]?.message}`);
}

async function readMetadata(
  request: FastifyRequest,
  { MetadataID, Metadata }: Parameters,
): Promise<JsonObject | undefined> {
  if (MetadataID) {
    const existing = await readBySecret<JsonObject>(request, 'metadata', MetadataID);
    if (!existing) throw invalid('MetadataID', 'it is unknown, or more than ten minutes old');
    return existing;
  }
  try {
    return Metadata === undefined ? undefined : jsonObject.parse(JSON.parse(Metadata));
  } catch {
    throw invalid('Metadata', 'expected a JSON object');
  }
}

/** All that a request says of a file or a folder, apart from its name and its bytes. */
async function parseNodeFields(
  request: FastifyRequest,
  given: Parameters,
  existing?: FileNode,
): Promise<Partial<NodeFields>> {
  const { date } = request.headers;
  const dated = date ? new Date(date).toJSON() : undefined;
  if (dated === null) throw invalid('Date', 'expected a date');
  const sources = {
    sourceAccount: given.SourceAccount,
    sourceAccountIdentifier: given.SourceAccountIdentifier,
    // The library finds its files by the first, and the second is what lets a konnector change them.
    ...(!existing && {
      createdByApp: request.serviceToken?.slug,
      createdByService: request.serviceToken?.service,
    }),
  };
  const defined = (fields: object): JsonObject =>
    Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  const metadata = await readMetadata(request, given);
  const fields = defined({
    created_at: existing ? undefined : (given.CreatedAt ?? dated),
    updated_at: given.UpdatedAt ?? dated ?? (existing && new Date().toISOString()),
    tags: given.Tags,
    executable: given.Executable,
    encrypted: given.Encrypted,
    cozyMetadata: withTimestamps({ ...existing?.body.cozyMetadata, ...defined(sources) }),
  });
  return parseDocumentFields({ ...fields, metadata });
}

/** A konnector's library uploads whatever the site answered, and would keep an error page as the bill for good. */
async function* onlyPdf(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let start = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (start.length < SNIFF_BYTES) start = Buffer.concat([start, chunk]);
    yield chunk;
  }
  if (!beginsAsPdf(start)) throw invalid('Content-Type', 'these bytes are not a PDF');
}

async function receiveBytes(
  { cozy }: FileRouteContext,
  fileScope: FileScope,
  request: FastifyRequest,
  given: Parameters,
  name: string,
): Promise<FileContent> {
  const { headers, raw } = request;
  const md5 = `${headers['content-md5'] ?? ''}` || undefined;
  if (md5 && !/^[\w+/]{22}==$/.test(md5))
    throw invalid('Content-MD5', 'expected an MD5 in base 64');
  const promised = given.Size ?? headers['content-length'];
  const declared = bareMime(headers['content-type'] ?? '');
  const type =
    MIME.test(declared) && declared !== UNKNOWN ? declared : (mime.getType(name) ?? UNKNOWN);
  // The connection has to outlive a refusal, to carry it.
  const arriving = raw.iterator({ destroyOnReturn: false });
  const chunks = request.serviceToken && type === PDF.mime ? onlyPdf(arriving) : arriving;
  const stored = await storeFile(cozy.engine, fileScope.options.instance, {
    chunks,
    md5,
    size: promised ? Number(promised) : undefined,
  });
  return {
    size: `${stored.size}`,
    md5sum: stored.md5,
    sha256: stored.sha256,
    mime: type,
    class: fileClass(type),
  };
}

/** A file whose bytes may change. What a site or an import gave stays as it came. */
export async function changeableFile(
  request: FastifyRequest,
  fileScope: FileScope,
  id: string,
): Promise<FileNode> {
  const { node } = await fileScope.find(id, 'PUT');
  if (node.body.type !== 'file') throw noSuchFile();
  if (isInTrash(node)) throw new ApiError(400, 'Restore it from the trash first.');
  assertRevision(request, node);
  if ((await readerOf(fileScope.tenant).member(id))?.source !== COZY_SOURCE)
    throw new ApiError(
      403,
      'This file came from a site or an import, so its content stays as it is. Upload a copy.',
    );
  return node;
}

function createFolder(
  files: FileRouteContext,
  reply: FastifyReply,
  id: string,
  given: Parameters,
  fields: Partial<NodeFields>,
): Promise<FastifyReply> {
  return changeFiles(
    files,
    reply,
    async (transaction, fileScope) => {
      const { found, rest } = given.Path
        ? await fileScope.walk(given.Path)
        : { found: await fileScope.find(id, 'POST'), rest: [given.Name] };
      fileScope.assertAllows('POST', found);
      if (fileScope.options.driveId) assertFolder(found, fileScope);
      if (rest.length === 0) throw new ApiError(409, 'There is already something at that path.');
      if (rest.length > 1 && !given.Recursive) throw new ApiError(404, 'There is no such folder.');
      let folder = found.node;
      for (const name of rest)
        folder = await addNode(transaction, folder, { ...fields, type: 'directory', name });
      return folder;
    },
    201,
  );
}

/** These leave the body unread. Each looks before it takes the bytes, and again before it writes. */
export function uploadRoutes(app: App, files: FileRouteContext): void {
  const { base, tag, scopeOf } = files;

  for (const url of [base, `${base}/:id`])
    app.post(
      url,
      route(tag, 'Creates a folder, or a file from the body', onFiles('POST')),
      async (request, reply) => {
        const [fileScope, given] = [await scopeOf(request), parseParameters(request)];
        const id = (request.params as { id?: string }).id || (fileScope.options.root ?? ROOT);
        if (!given.Type) throw invalid('Type', 'expected file or directory');
        const fields = await parseNodeFields(request, given);
        if (given.Type === 'directory') return createFolder(files, reply, id, given, fields);

        const folder = await fileScope.find(id, 'POST');
        if (fileScope.options.driveId) assertFolder(folder, fileScope);
        await assertNameAvailable(fileScope.tenant, folder.node, given.Name);
        const content = await receiveBytes(files, fileScope, request, given, given.Name);
        const file = { ...fields, ...content, type: 'file', name: given.Name } as const;
        return changeFiles(
          files,
          reply,
          async (transaction, now) => {
            const added = await addNode(transaction, (await now.find(id, 'POST')).node, file);
            if (request.serviceToken) request.serviceToken.created++;
            return added;
          },
          201,
        );
      },
    );

  app.put(
    `${base}/:id`,
    route(tag, 'Replaces a file’s bytes, and keeps the old as a version', onFiles('PUT'), {
      params: fileParams,
    }),
    async (request, reply) => {
      const [fileScope, given, { id }] = [
        await scopeOf(request),
        parseParameters(request),
        request.params,
      ];
      const existing = await changeableFile(request, fileScope, id);
      const fields = await parseNodeFields(request, given, existing);
      const content = await receiveBytes(files, fileScope, request, given, existing.body.name);
      return changeFiles(files, reply, async (transaction, now) => {
        const node = await changeableFile(request, now, id);
        return (
          await writeNodes(transaction, [[node, { ...node.body, ...fields, ...content }]])
        )[0];
      });
    },
  );
}

export function uploadMetadataRoute(app: App, { base, tag, scopeOf }: FileRouteContext): void {
  const body = z.object({ data: z.object({ attributes: jsonObject }) });
  app.post(
    `${base}/upload/metadata`,
    route(tag, 'Keeps metadata for an upload that follows', onFiles(['POST', 'PUT']), { body }),
    async (request, reply) => {
      if ((await scopeOf(request)).options.isReadOnly)
        throw new ApiError(403, 'This drive is read-only.');
      const { attributes } = request.body.data;
      parseDocumentFields({ attributes });
      const id = await storeUnderSecret(request, 'metadata', attributes);
      return sendJsonApi(reply, { data: { type: 'io.cozy.files.metadata', id, attributes } }, 201);
    },
  );
}
