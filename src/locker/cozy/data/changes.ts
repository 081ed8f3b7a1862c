import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import type { JsonObject } from '../../../core/model/json.ts';
import { type Doc, leavesOf } from '../../cozy-documents/doc.ts';
import { changedDocs, countDocs } from '../../cozy-documents/lookups.ts';
import type { Tenant } from '../../store/schema.ts';
import { count } from '../request/pagination.ts';
import { flag, sendList } from './couch.ts';

export const changesQuery = z.object({
  since: z
    .string()
    .regex(/^(?:now|\d{1,15}(?:-\w*)?)?$/, 'expected a seq from this feed')
    .default('0'),
  limit: count.optional(),
  include_docs: flag,
  descending: flag,
  style: z.enum(['main_only', 'all_docs']).default('main_only'),
  feed: z.literal('normal').optional(),
});

/** Opaque text, as CouchDB's is. */
export function seqText(seq: number): string {
  return `${seq}-garner`;
}

/** What a reader is shown of a document: its fields, only that it has gone, or nothing. */
export type ChangeFilter = (doc: Doc) => Promise<JsonObject | 'gone' | undefined>;

export async function sendChanges(
  reply: FastifyReply,
  tenant: Tenant,
  doctype: string,
  { since, limit, include_docs, descending, style }: z.infer<typeof changesQuery>,
  show: ChangeFilter,
): Promise<FastifyReply> {
  let last =
    since === 'now' ? (await countDocs(tenant, doctype)).lastSeq : Number.parseInt(since, 10) || 0;
  let isCut = false;
  async function* results(): AsyncGenerator<object> {
    let sent = 0;
    for await (const doc of changedDocs(tenant, doctype, last, descending)) {
      isCut = limit !== undefined && sent >= Math.max(limit, 1);
      if (isCut) return;
      last = doc.seq;
      const shown = await show(doc);
      if (!shown) continue;
      sent++;
      const changes = (style === 'all_docs' ? leavesOf(doc) : [doc]).map(({ rev }) => ({ rev }));
      const deleted = doc.deleted || shown === 'gone' || undefined;
      const whole = shown === 'gone' ? { _id: doc.id, _rev: doc.rev, _deleted: true } : shown;
      yield {
        id: doc.id,
        seq: seqText(doc.seq),
        changes,
        deleted,
        doc: include_docs ? whole : undefined,
      };
    }
  }
  return sendList(reply, 'results', results(), async () => {
    const { live, deleted } =
      isCut && !descending ? await countDocs(tenant, doctype, last) : { live: 0, deleted: 0 };
    return { last_seq: seqText(last), pending: live + deleted };
  });
}
