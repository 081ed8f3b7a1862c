import * as z from 'zod';
import type { LogHead } from '../../core/model/log-lines.ts';
import { isCollectionType } from '../../core/model/service-types.ts';
import { nextBatch } from '../../core/protocol/next-batch.ts';
import {
  batchJson,
  changesSchema,
  pushedSchema,
  pushSchema,
  readEntries,
  SYNC_FORMAT,
  typesParameter,
} from '../../core/protocol/sync-protocol.ts';
import { READINGS } from '../../core/protocol/sync-types.ts';
import { RECORD_TYPES } from '../../core/record-types/registry.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App, LockerContext } from '../http/context.ts';
import { integer } from '../http/parameters.ts';
import { commit } from '../records/commit.ts';
import { addAccounts, listAccounts } from '../store/accounts.ts';
import { headOf, summaryOf } from '../store/instances.ts';
import { hasHead, readLogLines } from '../store/log.ts';
import { readerOf } from '../store/records.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';

export const SYNC_TYPES: string[] = [...RECORD_TYPES.map(({ name }) => name), READINGS];

async function assertNotRestored(
  tenant: Tenant,
  instance: InstanceRow,
  seen: LogHead[],
  after = 0,
): Promise<void> {
  const held = await Promise.all(seen.map((head) => hasHead(tenant, headOf(instance), head)));
  if (after <= instance.head_seq && held.every(Boolean)) return;
  const message =
    'The locker’s log is not the one that this replica has seen. Start again from 0 on both sides.';
  throw new ApiError(409, message, { code: 'diverged' });
}

export function syncRoutes(app: App, { engine, wake }: LockerContext): void {
  const config = { access: 'everything' } as const;
  const tags = ['Sync'];

  const since = z.object({
    seen: z
      .string()
      .regex(
        /^(?:\d{1,15}-[0-9a-f]{0,64}(?:,|$)){1,8}$/,
        'expected heads as seq-chain, between commas',
      )
      .transform((text) =>
        text.split(',').map((head) => ({
          seq: Number.parseInt(head, 10) || 0,
          chain: head.split('-')[1] ?? '',
        })),
      )
      .default([])
      .describe('The latest heads that the locker has shown this replica, each as `seq-chain`'),
  });
  const querystring = since.extend({
    after: integer.default(0).describe('How far this replica has read the locker’s log'),
    types: typesParameter,
  });
  app.get(
    '/sync/changes',
    {
      config,
      schema: {
        tags,
        summary: 'The next batch of what sources and the person said',
        querystring,
        response: { 200: changesSchema },
      },
    },
    async ({ tenant, instance, query }, reply) => {
      await assertNotRestored(tenant, instance, query.seen, query.after);
      const head = headOf(instance);
      const log = readLogLines(tenant, { after: query.after, last: head.seq });
      const {
        lines,
        entries,
        cutAt = head.seq,
      } = await nextBatch(log, readerOf(tenant), { types: query.types });
      const sources = new Set(entries.map(({ source }) => source));
      const accounts = (lines.length > 0 ? await listAccounts(tenant) : []).filter(({ source }) =>
        sources.has(source),
      );
      return reply
        .type('application/json')
        .send(batchJson({ head, after: cutAt, accounts, types: SYNC_TYPES }, lines) as never);
    },
  );

  app.post(
    '/sync/push',
    {
      config,
      schema: {
        tags,
        summary: 'Stores a batch, whole or not at all',
        querystring: since,
        body: pushSchema,
        response: { 200: pushedSchema },
      },
      // Before its shape is checked, which another format need not share.
      async preValidation({ body }) {
        if (typeof body?.format === 'number' && body.format !== SYNC_FORMAT)
          throw new ApiError(422, `This locker speaks sync format ${SYNC_FORMAT}.`, {
            code: 'other_format',
          });
      },
    },
    async ({ tenant, query, body }) => {
      const received = readEntries(body.entries);
      let before = 0;
      const { head, taken } = await commit(engine, tenant.id, async (locked, instance) => {
        await assertNotRestored(locked, instance, query.seen);
        const lasts = Object.entries(summaryOf(instance).lastOfType);
        before = Math.max(
          0,
          ...lasts.map(([type, last = 0]) => (isCollectionType(type) ? 0 : last)),
        );
        const sources = new Set(received.map(({ source }) => source));
        await addAccounts(
          locked,
          body.accounts.filter(({ source }) => sources.has(source)),
        );
        return { received };
      });
      wake();
      return { head, before, stored: taken.size };
    },
  );
}
