import { DAY_MS } from '../../core/model/dates.ts';
import { ID } from '../../core/model/ids.ts';
import type { ServiceType } from '../../core/model/service-types.ts';
import { deriveClientSecret, hashSecret, randomSecret } from '../access/secrets.ts';
import type { ClientRow, Db, Tenant } from './schema.ts';
import { dropLinks } from './share-links.ts';

/** What a client says of itself. Nobody has checked it. */
export interface ClientMetadata {
  client_name: string;
  software_id: string;
  redirect_uris: string[];
  /** Service types that it cannot work without. */
  requires?: ServiceType[];
}

export interface Client extends Omit<ClientRow, 'metadata'> {
  metadata: ClientMetadata;
}

function clientOf(row: ClientRow): Client {
  return { ...row, metadata: JSON.parse(row.metadata) as ClientMetadata };
}

function freshSecret(registrationToken: string): Pick<ClientRow, 'secret_salt' | 'secret_hash'> {
  const secret_salt = randomSecret(16);
  return {
    secret_salt,
    secret_hash: hashSecret(deriveClientSecret(registrationToken, secret_salt)),
  };
}

export async function addClient(
  { db, id }: Tenant,
  metadata: ClientMetadata,
): Promise<{ client: Client; registrationToken: string }> {
  const registrationToken = randomSecret();
  const row: ClientRow = {
    instance: id,
    id: randomSecret(16),
    metadata: JSON.stringify(metadata),
    registration_hash: hashSecret(registrationToken),
    ...freshSecret(registrationToken),
    created_at: Date.now(),
    used_at: null,
    refreshed_at: null,
    synchronized_at: null,
  };
  await db.insertInto('clients').values(row).execute();
  return { client: clientOf(row), registrationToken };
}

export async function findClient({ db, id }: Tenant, client: string): Promise<Client | undefined> {
  if (!ID.test(client)) return undefined;
  const row = await db
    .selectFrom('clients')
    .selectAll()
    .where('instance', '=', id)
    .where('id', '=', client)
    .executeTakeFirst();
  return row && clientOf(row);
}

/** With the registration token, it also gets a new secret. */
export async function changeClient(
  tenant: Tenant,
  client: Client,
  metadata: ClientMetadata,
  registrationToken?: string,
): Promise<Client> {
  const secret = registrationToken === undefined ? {} : freshSecret(registrationToken);
  await update(tenant, client.id, { metadata: JSON.stringify(metadata), ...secret });
  return { ...client, metadata, ...secret };
}

/** The first time, this is the owner's approval. */
export function markUsed(tenant: Tenant, client: string): Promise<void> {
  return update(tenant, client, { used_at: Date.now() });
}

export function stampClient(
  tenant: Tenant,
  client: string,
  moment: 'refreshed_at' | 'synchronized_at',
): Promise<void> {
  return update(tenant, client, { [moment]: Date.now() });
}

async function update(
  { db, id }: Tenant,
  client: string,
  change: Partial<ClientRow>,
): Promise<void> {
  await db
    .updateTable('clients')
    .set(change)
    .where('instance', '=', id)
    .where('id', '=', client)
    .execute();
}

/** Its tokens, webhooks and links go with it. False if there was no such client. */
export async function revokeClient({ db, id }: Tenant, client: string): Promise<boolean> {
  if (!ID.test(client)) return false;
  return db.transaction().execute(async (transaction) => {
    for (const table of ['tokens', 'webhooks'] as const)
      await transaction
        .deleteFrom(table)
        .where('instance', '=', id)
        .where('client', '=', client)
        .execute();
    await dropLinks({ db: transaction, id }, (link) => link.client === client);
    const { numDeletedRows } = await transaction
      .deleteFrom('clients')
      .where('instance', '=', id)
      .where('id', '=', client)
      .executeTakeFirst();
    return numDeletedRows > 0;
  });
}

/** Each with all that its tokens allow, the most recently used first. */
export async function approvedClients({ db, id }: Tenant): Promise<(Client & { scope: string })[]> {
  const rows = await db
    .selectFrom('clients')
    .selectAll()
    .where('instance', '=', id)
    .where('used_at', 'is not', null)
    .orderBy('used_at', 'desc')
    .execute();
  const grants = await db
    .selectFrom('tokens')
    .select(['client', 'scope'])
    .distinct()
    .where('instance', '=', id)
    .execute();
  return rows.map((row) => {
    const rules = grants
      .filter(({ client }) => client === row.id)
      .flatMap(({ scope }) => scope.split(/\s+/));
    return { ...clientOf(row), scope: [...new Set(rules)].filter(Boolean).join(' ') };
  });
}

/** Anyone may register, so those that nobody approves do not stay. */
export async function sweepClients(db: Db): Promise<void> {
  await db
    .deleteFrom('clients')
    .where('used_at', 'is', null)
    .where('created_at', '<', Date.now() - DAY_MS)
    .execute();
}
