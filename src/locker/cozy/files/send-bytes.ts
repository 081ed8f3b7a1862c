// Bytes on their way out.

import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { create as contentDisposition } from 'content-disposition';
import type { FastifyReply } from 'fastify';
import parseRange from 'range-parser';
import { type ZipEntry, zipStream } from '../../../core/formats/files/zip.ts';
import { safeFileName, unusedFileName } from '../../../core/model/file-names.ts';
import {
  descendantsOf,
  type FileContent,
  type FileNode,
  isInTrash,
} from '../../cozy-documents/file-nodes.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { Engine } from '../../store/engine.ts';
import { findStoredFile } from '../../store/files.ts';
import type { Tenant } from '../../store/schema.ts';
import { readVerifiedBytes } from '../../store/verified-bytes.ts';
import { noSuchFile } from '../request/file-scope.ts';
import { MIME } from './uploads.ts';

/** A page under this policy has no origin and runs no script. A browser's PDF viewer is apart already, and would not open under it. */
const SANDBOX =
  "sandbox; default-src 'none'; img-src data:; media-src 'self'; style-src 'unsafe-inline'";

function disposition(name: string, isAttachment: boolean): string {
  const wellFormed = name.toWellFormed().replace(/[\\/\p{Cc}]/gu, '_');
  return contentDisposition(wellFormed, {
    type: isAttachment ? 'attachment' : 'inline',
    fallback: wellFormed.replace(/[^ -~]/g, '_'),
  });
}

export interface Download extends Partial<FileContent> {
  name: string;
  isAttachment: boolean;
}

/** Whole, or the one range that is asked for. */
export async function sendFile(
  reply: FastifyReply,
  engine: Engine,
  tenant: Tenant,
  download: Download,
): Promise<FastifyReply> {
  const { sha256, mime = '', name, isAttachment } = download;
  const file = sha256 && (await findStoredFile(tenant, sha256));
  if (!file) throw noSuchFile();
  const { headers, method } = reply.request;
  const etag = `"${file.md5}"`;
  const type = MIME.test(mime) ? mime : 'application/octet-stream';
  reply.headers({ etag, 'accept-ranges': 'bytes', 'referrer-policy': 'no-referrer' });
  if (headers['if-none-match']?.includes(etag)) return reply.status(304).send();

  const wantsRange = /^bytes=/.test(headers.range ?? '') && (headers['if-range'] ?? etag) === etag;
  const ranges = wantsRange
    ? parseRange(file.size, headers.range as string, { combine: true })
    : -2;
  if (ranges === -1)
    throw new ApiError(
      416,
      'The range lies outside the file.',
      {},
      { 'content-range': `bytes */${file.size}` },
    );
  const range = ranges !== -2 && ranges.length === 1 ? ranges[0] : undefined;
  const chunks = method === 'HEAD' ? [] : await engine.bytes.read(file.handle, range);
  if (range)
    reply.status(206).header('content-range', `bytes ${range.start}-${range.end}/${file.size}`);
  if (type !== 'application/pdf') reply.header('content-security-policy', SANDBOX);
  return reply
    .headers({
      'content-type': type,
      'content-length': range ? range.end - range.start + 1 : file.size,
      'content-disposition': disposition(name, isAttachment),
    })
    .send(chunks instanceof Readable ? chunks : Readable.from(chunks, { objectMode: false }));
}

/** Files, and folders with all beneath them, under names that are safe on every system. */
export function sendZip(
  reply: FastifyReply,
  engine: Engine,
  tenant: Tenant,
  name: string,
  nodes: FileNode[],
): FastifyReply {
  const taken = new Set<string>();
  function entryOf({ body }: FileNode, path: string): ZipEntry {
    const safe = unusedFileName(
      `${name}${path}`
        .split('/')
        .filter(Boolean)
        .map((part) => safeFileName(part))
        .join('/'),
      taken,
    );
    taken.add(safe.toLowerCase());
    return {
      path: safe,
      content: readVerifiedBytes(engine, tenant, body.sha256 as string, body.name),
      isCompressed: true,
    };
  }
  async function* entries(): AsyncGenerator<ZipEntry> {
    for (const top of nodes) {
      const start =
        nodes.length === 1 && top.body.type === 'directory' && top.body.name === name
          ? ''
          : `/${top.body.name}`;
      if (top.body.type === 'file') yield entryOf(top, start);
      for await (const { node, path } of descendantsOf(tenant, top.id, start))
        if (node.body.type === 'file' && isInTrash(node) === isInTrash(top))
          yield entryOf(node, path);
    }
  }
  return reply
    .headers({
      'content-type': 'application/zip',
      'content-disposition': disposition(`${name}.zip`, true),
    })
    .send(Readable.fromWeb(zipStream(entries()) as ReadableStream));
}
