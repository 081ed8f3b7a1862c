import { matchesServiceType, type ServiceType } from '../../core/model/service-types.ts';
import { readInstance, summaryOf } from '../store/instances.ts';
import { logRows } from '../store/log.ts';
import { readerOf } from '../store/records.ts';
import type { Db, WebhookRow } from '../store/schema.ts';
import { advanceWebhook, findAllowedOrigin } from '../store/webhooks.ts';
import { POST_TIME_LIMIT, postEvent } from './post-event.ts';

/** A process that dies holds up a webhook for this long. */
const LEASE = POST_TIME_LIMIT + 5000;
const BACK_OFF = { first: 1000, longest: 60 * 60_000 };

/** Whoever is at a webhook's other end. */
export interface Recipient {
  name: string;
  /** An installed service, which is not told of what it wrote itself. */
  service?: string;
  /** Rejects unless the event was taken. `id` is the same each time that one is sent. */
  post(id: string, body: string, signal: AbortSignal): Promise<void>;
}

export function webRecipient(db: Db, { instance, url, secret }: WebhookRow): Recipient {
  return {
    name: `A webhook at ${new URL(url).host}`,
    async post(id, body, signal) {
      const allowance = await findAllowedOrigin({ db, id: instance }, url);
      if (!allowance) throw new Error('its address is not allowed');
      await postEvent({
        url,
        secret,
        id,
        body,
        mayBePrivate: allowance.may_be_private === 1,
        signal,
      });
    },
  };
}

/**
 * Tells one webhook of what has been logged since its cursor, one event at a time. The cursor
 * moves only after a 2xx, so each is heard in order and at least once, from whichever process.
 */
export async function deliver(
  db: Db,
  due: WebhookRow,
  recipient: Recipient,
  signal: AbortSignal,
): Promise<void> {
  let webhook = await advanceWebhook(db, due, { next_at: Date.now() + LEASE });
  if (!webhook) return;
  const after = webhook.cursor;
  const tenant = { db, id: webhook.instance };
  const reader = readerOf(tenant);
  try {
    const instance = await readInstance(tenant);
    const types = Object.entries(summaryOf(instance).lastOfType).flatMap(([type, last = 0]) =>
      last > after && matchesServiceType(due.type, type as ServiceType)
        ? [type as ServiceType]
        : [],
    );
    for await (const { seq, service } of logRows(tenant, {
      after,
      last: instance.head_seq,
      types,
    })) {
      if (service === recipient.service) continue;
      // Read now, and not with its batch: it may have been erased since.
      const line = await reader.lineAt(seq);
      if (line.erased) continue;
      const event = await reader.event(line);
      const body = JSON.stringify({
        type: line.type,
        ...event,
        via: service ?? line.type,
        obj: event.data,
      });
      await recipient.post(`${seq}-${line.chain.slice(0, 16)}`, body, signal);
      webhook = await advanceWebhook(db, webhook, {
        cursor: seq,
        failures: 0,
        next_at: Date.now() + LEASE,
      });
      if (!webhook) return;
    }
    await advanceWebhook(db, webhook, { cursor: instance.head_seq, next_at: 0 });
  } catch (error) {
    if (!webhook) throw error;
    if (signal.aborted) return void (await advanceWebhook(db, webhook, { next_at: 0 }));
    const pause = Math.min(BACK_OFF.first * 2 ** webhook.failures, BACK_OFF.longest);
    await advanceWebhook(db, webhook, {
      failures: webhook.failures + 1,
      next_at: Date.now() + pause,
    });
    throw new Error(`${recipient.name} failed: ${(error as Error).message}`);
  }
}
