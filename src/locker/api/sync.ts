import * as z from 'zod';
import { EMPTY_HEAD, type Head } from '../../model/chain.ts';
import { nextBatch } from '../../sync/outgoing.ts';
import {
  batchJson,
  changesSchema,
  pushedSchema,
  pushSchema,
  readEntries,
  SYNC_FORMAT,
} from '../../sync/wire.ts';
import { Failure } from '../failure.ts';
import type { App, Services } from '../http/context.ts';
import { addAccounts, listAccounts } from '../store/accounts.ts';
import { commit } from '../store/committing.ts';
import { headOf } from '../store/instances.ts';
import { hasHead, hasSourceEntries, logTexts } from '../store/log.ts';
import { readerOf } from '../store/records.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { integer } from './parameters.ts';

async function assertNotRestored(
  tenant: Tenant,
  instance: InstanceRow,
  seen: Head,
  after: number,
): Promise<void> {
  if (after <= instance.head_seq && (await hasHead(tenant, headOf(instance), seen))) return;
  const message =
    'The locker’s log is not the one that this replica has seen. Start again from 0 on both sides.';
  throw new Failure(409, message, { code: 'diverged' });
}

export function syncRoutes(app: App, { engine, wake }: Services): void {
  const config = { access: 'everything' } as const;
  const tags = ['Sync'];

  const seen = z
    .string()
    .regex(/^\d{1,15}-[0-9a-f]{0,64}$/)
    .transform((text) => ({ seq: Number.parseInt(text, 10), chain: text.split('-')[1] as string }))
    .describe('The latest head that the locker has shown this replica, as `seq-chain`');
  const querystring = z.object({
    after: integer.default(0).describe('How far this replica has read the locker’s log'),
    seen: seen.default(EMPTY_HEAD),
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
      const log = logTexts(tenant, { after: query.after, last: head.seq });
      const { lines, entries, cutAt = head.seq } = await nextBatch(log, readerOf(tenant));
      const sources = new Set(entries.map(({ source }) => source));
      const accounts = (lines.length > 0 ? await listAccounts(tenant) : []).filter(({ source }) =>
        sources.has(source),
      );
      return reply
        .type('application/json')
        .send(batchJson({ head, after: cutAt, accounts }, lines) as never);
    },
  );

  app.post(
    '/sync/push',
    {
      config,
      schema: {
        tags,
        summary: 'Stores a batch, whole or not at all',
        querystring,
        body: pushSchema,
        response: { 200: pushedSchema },
      },
      // Before its shape is checked, which another format need not share.
      async preValidation({ body }) {
        if (typeof body?.format === 'number' && body.format !== SYNC_FORMAT)
          throw new Failure(422, `This locker speaks sync format ${SYNC_FORMAT}.`, {
            code: 'other_format',
          });
      },
    },
    async ({ tenant, query, body }) => {
      const received = readEntries(body.entries);
      let isBehind = false;
      const { head, taken } = await commit(engine, tenant.id, async (locked, instance) => {
        await assertNotRestored(locked, instance, query.seen, query.after);
        isBehind = await hasSourceEntries(locked, query.after);
        const sources = new Set(received.map(({ source }) => source));
        await addAccounts(
          locked,
          body.accounts.filter(({ source }) => sources.has(source)),
        );
        return { received };
      });
      wake();
      return { head, after: isBehind ? query.after : head.seq, stored: taken.size };
    },
  );
}
