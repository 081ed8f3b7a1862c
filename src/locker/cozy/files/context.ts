import type { FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import { FILES } from '../../../core/doctypes/names.ts';
import type { Verb } from '../../access/scope.ts';
import { hashSecret, randomSecret } from '../../access/secrets.ts';
import type { FileNode } from '../../cozy-documents/file-nodes.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { Access } from '../../http/context.ts';
import { countAttempt } from '../../store/rate-limits.ts';
import { readSetting, writeSetting } from '../../store/settings.ts';
import type { WriteTransaction } from '../../store/write-transaction.ts';
import { type CozyContext, perDocument, writeDocuments } from '../request/context.ts';
import type { FileScope } from '../request/file-scope.ts';
import { sendJsonApi } from '../request/json-api.ts';

/** What the routes of files need, whether they are an instance's own or a drive's. */
export interface FileRouteContext {
  cozy: CozyContext;
  /** `/files`, or a drive's pattern. */
  base: string;
  tag: string;
  scopeOf(request: FastifyRequest): Promise<FileScope>;
}

export const fileParams = z.looseObject({ id: z.string() });
export const tags = z.array(z.string().max(200)).max(200);
export const instant = z.iso.datetime({ offset: true });

export function onFiles(verb: Verb | Verb[]): Access {
  return perDocument(verb, FILES);
}

/** One write, with a scope that reads inside it. Answers with the node that it gives, or with 204. */
export async function changeFiles(
  { cozy, scopeOf }: FileRouteContext,
  reply: FastifyReply,
  work: (transaction: WriteTransaction, fileScope: FileScope) => Promise<FileNode | undefined>,
  status = 200,
): Promise<FastifyReply> {
  const fileScope = await scopeOf(reply.request);
  const data = await writeDocuments(cozy, fileScope.options.instance, async (transaction) => {
    const node = await work(transaction, fileScope.within(transaction));
    const after = fileScope.within(transaction);
    return node && after.describe(await after.locate(node));
  });
  return data ? sendJsonApi(reply, { data }, status) : reply.status(204).send();
}

export function assertRevision(
  { headers, query }: FastifyRequest,
  { rev }: FileNode,
  given?: string,
): void {
  const wanted =
    headers['if-match']?.replace(/^"|"$/g, '') || (query as { rev?: string }).rev || given;
  if (wanted && wanted !== rev)
    throw new ApiError(412, 'It has changed since that revision.', { parameter: 'If-Match' });
}

const SECRET_LIMIT = { name: 'tickets', most: 20_000, minutes: 10 };

/** Keeps a value for ten minutes, and gives the secret that it is found by. */
export async function storeUnderSecret(
  { tenant, link }: FastifyRequest,
  kind: string,
  value: unknown,
): Promise<string> {
  await countAttempt(
    tenant,
    link ? { ...SECRET_LIMIT, name: `tickets ${link.id}`, most: 1000 } : SECRET_LIMIT,
  );
  const secret = randomSecret(16);
  await writeSetting(tenant, `${kind} ${hashSecret(secret)}`, value, SECRET_LIMIT.minutes * 60_000);
  return secret;
}

export function readBySecret<Value>(
  { tenant }: FastifyRequest,
  kind: string,
  secret: string,
): Promise<Value | undefined> {
  return readSetting<Value>(tenant, `${kind} ${hashSecret(secret)}`);
}
