import { approvedClients, type Client } from '../store/clients.ts';
import type { Tenant } from '../store/schema.ts';
import { flagsOf } from './flags.ts';

/** As in Cozy, the limit is a feature flag, so it can be set for many instances at once. */
export const CLIENT_LIMIT_FLAG = 'cozy.oauthclients.max';

export interface ClientUsage {
  /** Those that count. */
  clients: (Client & { scope: string })[];
  limit?: number;
  isReached: boolean;
  isExceeded: boolean;
}

export async function clientUsage(tenant: Tenant, host: string): Promise<ClientUsage> {
  // The operator's tokens do not count. They alone have no address, which registering requires.
  const clients = (await approvedClients(tenant)).filter(
    ({ metadata }) => metadata.redirect_uris.length > 0,
  );
  const flag = (await flagsOf(tenant, host)).values[CLIENT_LIMIT_FLAG];
  const limit = typeof flag === 'number' && flag >= 0 ? Math.floor(flag) : undefined;
  const room = (limit ?? Infinity) - clients.length;
  return { clients, limit, isReached: room <= 0, isExceeded: room < 0 };
}

/** The limit that keeps a client out, if one does. One that is in may be approved again. */
export async function blockingClientLimit(
  tenant: Tenant,
  host: string,
  client: string,
): Promise<number | undefined> {
  const { clients, limit, isReached } = await clientUsage(tenant, host);
  return isReached && !clients.some(({ id }) => id === client) ? limit : undefined;
}
