// CouchDB's manners, which the routes under `/data` keep.

import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import { TYPES_BY_DOCTYPE } from '../../../core/doctypes/mapping.ts';
import { COZY_ID, COZY_REV, DOCTYPE } from '../../../core/model/data-maps.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import type { Leaf } from '../../../core/model/revisions.ts';
import { ancestryOf, type Doc, toCouchJson } from '../../cozy-documents/doc.ts';
import { couchError } from '../../cozy-documents/document-fields.ts';
import { withFieldsInOrder } from '../../cozy-documents/indexes.ts';
import { hasDocs } from '../../cozy-documents/lookups.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { Tenant } from '../../store/schema.ts';
import { readSetting } from '../../store/settings.ts';

export const TAG = 'Cozy data';
export const doctypeParams = z.object({ doctype: z.string() });
export const docParams = doctypeParams.extend({ id: z.string() });
export const flag = z.union([z.boolean(), z.stringbool()]).default(false);

/** These have routes of their own. */
export const HIDDEN_DOCTYPES = /^io\.cozy\.(?:permissions|sharings|shared|oauth|sessions)(?:\.|$)/;
/** Accounts hold passwords, which never enter the log. */
const READ_ONLY =
  /^io\.cozy\.(?:files|files\.versions|jobs|triggers|apps|konnectors|notifications|accounts)$/;

export const conflict = (): ApiError => couchError(409, 'conflict', 'Document update conflict.');

/** CouchDB has one status for a request that is not in order. */
export function toCouchError(failure: ApiError): ApiError {
  return [412, 422].includes(failure.status) && !failure.details.error
    ? couchError(400, 'bad_request', failure.message)
    : failure;
}

export function couchBody({ status, message, details }: ApiError): object {
  return { ok: false, status: `${status}`, error: message, reason: message, ...details };
}

export function assertReadable(doctype: string | undefined): void {
  if (doctype === undefined) return;
  if (doctype.length > 100 || !DOCTYPE.test(doctype))
    throw new ApiError(403, 'That is not a doctype, such as io.cozy.bills.');
  if (HIDDEN_DOCTYPES.test(doctype))
    throw new ApiError(403, `${doctype} is not reached through /data.`);
}

export function assertWritable(doctype: string): void {
  if (READ_ONLY.test(doctype)) throw new ApiError(403, `${doctype} is not written through /data.`);
}

export async function hasDatabase(tenant: Tenant, doctype: string): Promise<boolean> {
  return (
    TYPES_BY_DOCTYPE.has(doctype) ||
    (await hasDocs(tenant, doctype)) ||
    (await readSetting(tenant, `database ${doctype}`)) !== undefined
  );
}

export async function assertDatabase(tenant: Tenant, doctype: string): Promise<void> {
  if (!(await hasDatabase(tenant, doctype))) throw couchError(404, 'not_found', 'wrong_doctype');
}

export function parseId(id: unknown): string {
  if (typeof id === 'string' && COZY_ID.test(id)) return id;
  throw couchError(
    400,
    'bad_id',
    'An id is a text of up to 256 characters that does not start with “_”.',
  );
}

export function parseRev(rev: unknown): string {
  if (typeof rev === 'string' && COZY_REV.test(rev)) return rev;
  throw couchError(400, 'bad_request', 'Invalid rev format');
}

export interface DocOptions {
  revs?: boolean;
  conflicts?: boolean;
}

export function couchDoc(
  doc: Doc,
  { revs, conflicts }: DocOptions = {},
  leaf: Leaf = doc,
): JsonObject {
  const losers = conflicts ? doc.conflicts?.filter(({ deleted }) => !deleted) : undefined;
  const ids = revs && ancestryOf(doc, leaf.rev).map((rev) => rev.slice(rev.indexOf('-') + 1));
  return {
    ...withFieldsInOrder(doc, toCouchJson(doc, leaf)),
    ...(ids && { _revisions: { start: Number.parseInt(leaf.rev, 10), ids } }),
    ...(losers?.length && { _conflicts: losers.map(({ rev }) => rev) }),
  };
}

/** Sends an object with one list of any length. `others` gives its other fields once the list has ended. */
export function sendList(
  reply: FastifyReply,
  name: string,
  items: AsyncIterable<unknown>,
  others: (count: number) => object | Promise<object> = () => ({}),
): FastifyReply {
  async function* pieces(): AsyncGenerator<string> {
    let [text, count] = [`{"${name}":[`, 0];
    for await (const item of items) {
      text += (count++ > 0 ? ',' : '') + JSON.stringify(item);
      if (text.length < 65_536) continue;
      yield text;
      text = '';
    }
    yield `${text}]${JSON.stringify(await others(count)).replace(/^\{(\})?/, (_, end) => end ?? ',')}`;
  }
  return reply.type('application/json').send(Readable.from(pieces(), { objectMode: false }));
}
