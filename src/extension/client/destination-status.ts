import type { Connection } from '../../core/model/connections.ts';
import type { ListedType } from '../../core/model/service-types.ts';
import type { Database } from '../archive/database.ts';
import { DESTINATIONS, type DestinationId } from '../sync/destinations/registry.ts';
import {
  type ConnectionStatus,
  needsAttention,
  readStatus,
} from '../sync/engine/connection-status.ts';

export type { ConnectionStatus, DestinationId };

export const DESTINATION_IDS = Object.keys(DESTINATIONS) as DestinationId[];

/** What a form needs to know of its destination. */
export interface DestinationOffer {
  types: readonly ListedType[];
  replaces?: readonly string[];
  parseAddress(typed: string): string;
}

export function offerOf(id: DestinationId): DestinationOffer {
  return DESTINATIONS[id];
}

/** How syncing to each destination stands, as the pages show it. */
export interface DestinationStatus {
  connections(): Promise<Connection[]>;
  /** Undefined if it is not connected. */
  addressOf(id: DestinationId): Promise<string | undefined>;
  statusOf(id: DestinationId): Promise<ConnectionStatus | undefined>;
  needsAttention(): Promise<boolean>;
}

export function destinationStatus(db: Database): DestinationStatus {
  return {
    connections: () => db.connections.toArray(),
    addressOf: async (id) => (await db.connections.get(id))?.address,
    async statusOf(id) {
      const connection = await db.connections.get(id);
      return connection && readStatus(db, DESTINATIONS[id], connection);
    },
    async needsAttention() {
      for (const id of DESTINATION_IDS) {
        const connection = await db.connections.get(id);
        if (connection && (await needsAttention(db, DESTINATIONS[id], connection))) return true;
      }
      return false;
    },
  };
}
