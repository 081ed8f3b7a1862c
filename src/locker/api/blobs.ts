import { Readable } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { SHA256 } from '../../core/model/ids.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App, LockerContext } from '../http/context.ts';
import { findStoredFile, membersUsingFile, storeFile } from '../store/files.ts';
import { readerOf } from '../store/records.ts';
import { authorise } from './authorisation.ts';

// Takes and serves the bytes of files, such as a bill's PDF, by their SHA-256.

/** Bytes are for whoever may read a file record that has them now, or all files with their history. */
async function mayRead({ grant, tenant }: FastifyRequest, sha256: string): Promise<boolean> {
  if (grant.covers(['GET'], 'file')) return true;
  for (const member of await membersUsingFile(tenant, sha256)) {
    const record = await readerOf(tenant).recordOfMember(member);
    if (record && grant.visibleRecords(record).some(({ body }) => body.sha256 === sha256))
      return true;
  }
  return false;
}

export function blobRoutes(app: App, { engine }: LockerContext): void {
  const tags = ['Files'];
  const params = z.object({
    sha256: z.string().regex(SHA256, 'expected a SHA-256 in lower-case hex'),
  });

  app.put(
    '/blobs/:sha256',
    {
      config: { access: ['POST'] },
      schema: {
        tags,
        summary: 'Stores the body as a file’s bytes, for a file record to name',
        params,
        response: { 201: params.extend({ size: z.int() }) },
      },
    },
    async ({ grant, instance, params: { sha256 }, raw, headers }, reply) => {
      authorise(grant, ['POST'], 'file');
      // The connection has to outlive a refusal, to carry it.
      const chunks = raw.iterator({ destroyOnReturn: false });
      const { size } = await storeFile(engine, instance, {
        sha256,
        chunks,
        size: Number(headers['content-length']) || undefined,
      });
      return reply.status(201).send({ sha256, size });
    },
  );

  app.get(
    '/blobs/:sha256',
    {
      config: { access: ['GET'] },
      schema: { tags, summary: 'The bytes that a file record names', params },
    },
    async (request, reply) => {
      const { sha256 } = request.params;
      authorise(request.grant, ['GET'], 'file');
      const missing = new ApiError(404, 'No file that this token may read has those bytes.', {
        code: 'files_missing',
      });
      const file =
        (await mayRead(request, sha256)) && (await findStoredFile(request.tenant, sha256));
      if (!file) throw missing;
      const chunks = await engine.bytes.read(file.handle).catch((error: NodeJS.ErrnoException) => {
        throw error.code === 'ENOENT' ? missing : error;
      });
      // Whatever the bytes are, no browser runs them on the locker's origin.
      reply.type('application/octet-stream').headers({
        'content-disposition': 'attachment',
        'content-security-policy': "sandbox; default-src 'none'",
        etag: `"${sha256}"`,
      });
      return reply.send(
        chunks instanceof Readable ? chunks : Readable.from(chunks, { objectMode: false }),
      );
    },
  );
}
