// A service's token. It is stored nowhere, and ends with the process that it was made for.

import type { Duplex } from 'node:stream';
import type { Grant } from './grant.ts';
import { hashOf, randomSecret } from './secrets.ts';

export interface Pass {
  instance: number;
  service: string;
  slug: string;
  /** The one account whose secrets it may read. */
  account?: string;
  grant: Grant;
  /** How many records, files and documents it has added. */
  created: number;
}

const passes = new Map<string, Pass>();
const connections = new WeakMap<Duplex, Pass>();

export function issuePass(pass: Pass): { token: string; revoke(): void } {
  const token = randomSecret();
  passes.set(hashOf(token), pass);
  return { token, revoke: () => void passes.delete(hashOf(token)) };
}

export function passOf(token: string): Pass | undefined {
  return passes.size > 0 ? passes.get(hashOf(token)) : undefined;
}

/** Marks a connection as coming from a service, whatever its requests say. */
export function tieConnection(connection: Duplex, pass: Pass): void {
  connections.set(connection, pass);
}

export function passOfConnection(connection: Duplex): Pass | undefined {
  return connections.get(connection);
}

/** What stands for a service where an app's id would. */
export function clientOf(service: string): string {
  return `service:${service}`;
}
