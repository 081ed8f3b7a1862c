import type { Connection } from '../../../core/model/connections.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import type { Archive } from '../../archive/archive.ts';
import { type Database, readHead } from '../../archive/database.ts';
import type { SendRequest } from '../http/http-client.ts';
import { loadSecret, saveSecret, updateConnection } from './connection-store.ts';
import type { Session, SyncPass } from './destination.ts';
import type { SyncReason } from './sync-queue.ts';
import type { TypeFilter } from './type-filter.ts';

export function openSession(db: Database, connection: Connection, send: SendRequest): Session {
  return {
    connection,
    send,
    loadSecret: () => loadSecret(db, connection.id),
    saveSecret: (secret: JsonObject) => saveSecret(db, connection.id, secret),
  };
}

export interface PassOptions {
  archive: Archive;
  reason: SyncReason;
  signal: AbortSignal;
  filter: TypeFilter;
}

export function openPass(session: Session, { filter, ...options }: PassOptions): SyncPass {
  const { db } = options.archive;
  const connection = { ...session.connection };

  async function save(change: Partial<Connection>): Promise<void> {
    await updateConnection(db, connection.id, change);
    Object.assign(connection, change);
  }

  /** Keeps the list of unclaimed files, and goes back for any that has come off it and may leave. */
  async function trackUnclaimedFiles(): Promise<void> {
    const before = Object.entries(connection.unclaimedFiles);
    const decided = before.filter(([id]) => !filter.unclaimedFiles.has(id));
    if (decided.length === 0 && before.length === filter.unclaimedFiles.size) return;
    const cursor = decided
      .filter(([id]) => filter.allowsFile(id))
      .reduce((lowest, [, seq]) => Math.min(lowest, seq - 1), connection.cursor);
    await save({ cursor, unclaimedFiles: Object.fromEntries(filter.unclaimedFiles) });
  }

  return {
    ...session,
    ...options,
    connection,
    save,
    async filter() {
      await filter.update(db);
      // Only `unsent` takes a file off the list, since that may move the cursor.
      if ([...filter.unclaimedFiles.keys()].some((id) => !(id in connection.unclaimedFiles))) {
        const added = Object.fromEntries(filter.unclaimedFiles);
        await save({ unclaimedFiles: { ...added, ...connection.unclaimedFiles } });
      }
      return filter;
    },
    async unsent() {
      const isAtEnd = connection.cursor >= (await readHead(db)).seq;
      if (isAtEnd && Object.keys(connection.unclaimedFiles).length === 0) return undefined;
      await filter.update(db);
      await trackUnclaimedFiles();
      const [after, last] = [connection.cursor, filter.last];
      return after < last ? { after, last, filter } : undefined;
    },
  };
}
