import type { Connection } from '../../../core/model/connections.ts';
import type { JsonObject } from '../../../core/model/json.ts';
import type { Archive } from '../../archive/archive.ts';
import { type Database, readHead } from '../../archive/database.ts';
import type { SendRequest } from '../http/http-client.ts';
import { loadSecret, saveSecret, updateConnection } from './connection-store.ts';
import type { Session, SyncPass } from './destination.ts';
import type { SendPolicy } from './send-policy.ts';
import type { SyncReason } from './sync-queue.ts';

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
  policy: SendPolicy;
}

export function openPass(session: Session, { policy, ...options }: PassOptions): SyncPass {
  const { db } = options.archive;
  const connection = { ...session.connection };

  async function save(change: Partial<Connection>): Promise<void> {
    await updateConnection(db, connection.id, change);
    Object.assign(connection, change);
  }

  /** Keeps the list of unclaimed files, and goes back for any that has come off it and may leave. */
  async function trackUnclaimedFiles(): Promise<void> {
    const before = Object.entries(connection.unclaimedFiles);
    const decided = before.filter(([id]) => !policy.unclaimedFiles.has(id));
    if (decided.length === 0 && before.length === policy.unclaimedFiles.size) return;
    const cursor = decided
      .filter(([id]) => policy.allowsFile(id))
      .reduce((lowest, [, seq]) => Math.min(lowest, seq - 1), connection.cursor);
    await save({ cursor, unclaimedFiles: Object.fromEntries(policy.unclaimedFiles) });
  }

  return {
    ...session,
    ...options,
    connection,
    save,
    async policy() {
      await policy.update(db);
      // Only `unsent` takes a file off the list, since that may move the cursor.
      if ([...policy.unclaimedFiles.keys()].some((id) => !(id in connection.unclaimedFiles))) {
        const added = Object.fromEntries(policy.unclaimedFiles);
        await save({ unclaimedFiles: { ...added, ...connection.unclaimedFiles } });
      }
      return policy;
    },
    async unsent() {
      const isAtEnd = connection.cursor >= (await readHead(db)).seq;
      if (isAtEnd && Object.keys(connection.unclaimedFiles).length === 0) return undefined;
      await policy.update(db);
      await trackUnclaimedFiles();
      const [after, last] = [connection.cursor, policy.last];
      return after < last ? { after, last, policy } : undefined;
    },
  };
}
