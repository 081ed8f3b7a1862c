// A service's token. It is stored nowhere, and ends with the process that it was made for.

import type { Duplex } from 'node:stream';
import type { Grant } from './grant.ts';
import { hashSecret, randomSecret } from './secrets.ts';

export interface ServiceToken {
  instance: number;
  service: string;
  slug: string;
  /** The one account whose secrets it may read. */
  account?: string;
  grant: Grant;
  /** How many records, files and documents it has added. */
  created: number;
}

const tokens = new Map<string, ServiceToken>();
const connections = new WeakMap<Duplex, ServiceToken>();

export function issueServiceToken(serviceToken: ServiceToken): { token: string; revoke(): void } {
  const token = randomSecret();
  tokens.set(hashSecret(token), serviceToken);
  return { token, revoke: () => void tokens.delete(hashSecret(token)) };
}

export function findServiceToken(token: string): ServiceToken | undefined {
  return tokens.size > 0 ? tokens.get(hashSecret(token)) : undefined;
}

/** Marks a connection as coming from a service, whatever its requests say. */
export function bindConnection(connection: Duplex, serviceToken: ServiceToken): void {
  connections.set(connection, serviceToken);
}

export function serviceTokenOfConnection(connection: Duplex): ServiceToken | undefined {
  return connections.get(connection);
}

/** What stands for a service where an app's id would. */
export function serviceClientId(service: string): string {
  return `service:${service}`;
}
