import { randomBytes } from 'node:crypto';
import { shortDigest } from '../../core/model/digest.ts';
import { randomSecret } from '../access/secrets.ts';
import { serviceClientId } from '../access/service-tokens.ts';
import { ApiError } from '../errors/api-error.ts';
import { whileLocked } from './instances.ts';
import type { Db, Tables, Tenant, WebhookRow } from './schema.ts';

const MAX_WEBHOOKS = 100;
const LISTENER = 'service:';

export type Subscription = Pick<WebhookRow, 'client' | 'service' | 'type' | 'url'>;
export type AllowedOrigin = Tables['webhook_origins'];

export function listWebhooks({ db, id }: Tenant): Promise<WebhookRow[]> {
  return db.selectFrom('webhooks').selectAll().where('instance', '=', id).orderBy('url').execute();
}

/** It hears what is logged from now on. Asking again gives the one that is there. */
export function addWebhook(tenant: Tenant, subscription: Subscription): Promise<WebhookRow> {
  return whileLocked(tenant, (locked, { head_seq }) => subscribe(locked, subscription, head_seq));
}

async function subscribe(
  tenant: Tenant,
  subscription: Subscription,
  cursor: number,
): Promise<WebhookRow> {
  const { client, service, type, url } = subscription;
  const id = shortDigest(JSON.stringify([client, service, type, url]));
  const all = await listWebhooks(tenant);
  const held = all.find((webhook) => webhook.id === id);
  if (held) return held;
  if (all.length >= MAX_WEBHOOKS)
    throw new ApiError(409, `A locker has ${MAX_WEBHOOKS} webhooks at most.`);
  const secret = `whsec_${randomBytes(32).toString('base64')}`;
  const row = {
    instance: tenant.id,
    id,
    ...subscription,
    secret,
    cursor,
    failures: 0,
    next_at: 0,
    lease: '',
  };
  await tenant.db.insertInto('webhooks').values(row).execute();
  return row;
}

/** Where a webhook is an installed service's listener, the path that its events go to. */
export function listenerPath({ url }: Pick<WebhookRow, 'url'>): string | undefined {
  return url.startsWith(LISTENER) ? url.slice(LISTENER.length) : undefined;
}

/** Inside the instance's lock. A new one hears what is logged after `cursor`. */
export async function addListener(
  tenant: Tenant,
  service: string,
  type: string,
  path: string,
  cursor: number,
): Promise<void> {
  await subscribe(
    tenant,
    { client: serviceClientId(service), service, type, url: LISTENER + path },
    cursor,
  );
}

export function dropListeners(
  tenant: Tenant,
  service: string,
  matches: (type: string, path: string) => boolean = () => true,
): Promise<number> {
  return removeWebhooks(
    tenant,
    (row) => row.client === serviceClientId(service) && matches(row.type, `${listenerPath(row)}`),
  );
}

/** Those that have failed are tried again now. */
export async function retryListenersNow({ db, id }: Tenant, service: string): Promise<void> {
  await db
    .updateTable('webhooks')
    .set({ failures: 0, next_at: 0 })
    .where('instance', '=', id)
    .where('client', '=', serviceClientId(service))
    .where('failures', '>', 0)
    .execute();
}

export async function removeWebhooks(
  tenant: Tenant,
  matches: (webhook: WebhookRow) => boolean,
): Promise<number> {
  const ids = (await listWebhooks(tenant)).filter(matches).map(({ id }) => id);
  if (ids.length > 0)
    await tenant.db
      .deleteFrom('webhooks')
      .where('instance', '=', tenant.id)
      .where('id', 'in', ids)
      .execute();
  return ids.length;
}

/** Those of every instance that are behind their log, and that no process is seeing to. */
export function dueWebhooks(db: Db): Promise<WebhookRow[]> {
  return db
    .selectFrom('webhooks')
    .innerJoin('instances', 'instances.id', 'webhooks.instance')
    .selectAll('webhooks')
    .whereRef('cursor', '<', 'head_seq')
    .where('next_at', '<=', Date.now())
    .where('is_blocked', '=', 0)
    .where('moved_to', 'is', null)
    .orderBy('next_at')
    .execute();
}

/** Changes a webhook only if nobody has since `seen` was read. Undefined if somebody has. */
export function advanceWebhook(
  db: Db,
  seen: WebhookRow,
  change: Partial<Pick<WebhookRow, 'cursor' | 'failures' | 'next_at'>>,
): Promise<WebhookRow | undefined> {
  return db
    .updateTable('webhooks')
    .set({ ...change, lease: randomSecret(8) })
    .where('instance', '=', seen.instance)
    .where('id', '=', seen.id)
    .where('lease', '=', seen.lease)
    .returningAll()
    .executeTakeFirst();
}

export function allowedOrigins({ db, id }: Tenant): Promise<AllowedOrigin[]> {
  return db
    .selectFrom('webhook_origins')
    .selectAll()
    .where('instance', '=', id)
    .orderBy('origin')
    .execute();
}

export async function findAllowedOrigin(
  tenant: Tenant,
  url: string,
): Promise<AllowedOrigin | undefined> {
  return (await allowedOrigins(tenant)).find(({ origin }) => origin === new URL(url).origin);
}

/** Only whoever runs the server may open its own network to webhooks. */
export async function allowOrigin(
  { db, id }: Tenant,
  origin: string,
  mayBePrivate: boolean,
): Promise<void> {
  await db
    .insertInto('webhook_origins')
    .values({ instance: id, origin, may_be_private: Number(mayBePrivate) })
    .onConflict((conflict) =>
      mayBePrivate
        ? conflict.columns(['instance', 'origin']).doUpdateSet({ may_be_private: 1 })
        : conflict.doNothing(),
    )
    .execute();
}

/** Its webhooks go with it. False if it was not allowed. */
export async function forbidOrigin(tenant: Tenant, origin: string): Promise<boolean> {
  const { numDeletedRows } = await tenant.db
    .deleteFrom('webhook_origins')
    .where('instance', '=', tenant.id)
    .where('origin', '=', origin)
    .executeTakeFirst();
  await removeWebhooks(tenant, ({ url }) => new URL(url).origin === origin);
  return numDeletedRows > 0;
}
