import type { FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import { FILES } from '../../../core/doctypes/names.ts';
import type { Verb } from '../../access/scope.ts';
import { hashOf, randomSecret } from '../../access/secrets.ts';
import type { Node } from '../../documents/folders.ts';
import { Failure } from '../../errors/api-error.ts';
import type { Access } from '../../http/context.ts';
import { countAttempt } from '../../store/rate-limits.ts';
import { readSetting, writeSetting } from '../../store/settings.ts';
import type { Session } from '../../store/write-transaction.ts';
import { change, type Face, onSome } from '../request/context.ts';
import type { Space } from '../request/file-scope.ts';
import { sendJsonApi } from '../request/json-api.ts';

/** What the routes of files need, whether they are an instance's own or a drive's. */
export interface Files {
  face: Face;
  /** `/files`, or a drive's pattern. */
  base: string;
  tag: string;
  spaceOf(request: FastifyRequest): Promise<Space>;
}

export const fileParams = z.looseObject({ id: z.string() });
export const tags = z.array(z.string().max(200)).max(200);
export const instant = z.iso.datetime({ offset: true });

export function onFiles(verb: Verb | Verb[]): Access {
  return onSome(verb, FILES);
}

/** One write, with a space that reads inside it. Answers with the node that it gives, or with 204. */
export async function changeFiles(
  { face, spaceOf }: Files,
  reply: FastifyReply,
  work: (session: Session, space: Space) => Promise<Node | undefined>,
  status = 200,
): Promise<FastifyReply> {
  const space = await spaceOf(reply.request);
  const data = await change(face, space.parts.instance, async (session) => {
    const node = await work(session, space.within(session));
    const after = space.within(session);
    return node && after.describe(await after.locate(node));
  });
  return data ? sendJsonApi(reply, { data }, status) : reply.status(204).send();
}

export function assertRevision(
  { headers, query }: FastifyRequest,
  { rev }: Node,
  given?: string,
): void {
  const wanted =
    headers['if-match']?.replace(/^"|"$/g, '') || (query as { rev?: string }).rev || given;
  if (wanted && wanted !== rev)
    throw new Failure(412, 'It has changed since that revision.', { parameter: 'If-Match' });
}

const TICKETS = { name: 'tickets', most: 20_000, minutes: 10 };

/** Keeps a value for ten minutes, and gives the secret that it is found by. */
export async function issueTicket(
  { tenant, link }: FastifyRequest,
  kind: string,
  value: unknown,
): Promise<string> {
  await countAttempt(
    tenant,
    link ? { ...TICKETS, name: `tickets ${link.id}`, most: 1000 } : TICKETS,
  );
  const secret = randomSecret(16);
  await writeSetting(tenant, `${kind} ${hashOf(secret)}`, value, TICKETS.minutes * 60_000);
  return secret;
}

export function readTicket<Value>(
  { tenant }: FastifyRequest,
  kind: string,
  secret: string,
): Promise<Value | undefined> {
  return readSetting<Value>(tenant, `${kind} ${hashOf(secret)}`);
}
