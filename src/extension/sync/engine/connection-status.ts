import type { Connection, Pending } from '../../../core/model/connections.ts';
import type { Stores } from '../../archive/database.ts';
import type { Destination, LeftOut } from './destination.ts';

/**
 * `waiting` records go at the next pass. `held` ones do not: they wait for a run to end well, or for
 * the destination to take their type. `stuck` needs the person, and `retrying` does not.
 */
export type SyncState = 'syncing' | 'stuck' | 'retrying' | 'held' | 'waiting' | 'synced';

export interface ConnectionStatus {
  state: SyncState;
  pending: Pending;
  leftOut: LeftOut;
  /** How many files wait to learn whose they are. */
  unclaimedFiles: number;
}

export async function readStatus(
  db: Stores,
  destination: Destination,
  connection: Connection,
): Promise<ConnectionStatus> {
  const pending = withUnclaimedFiles(await destination.pending(db, connection), connection);
  const leftOut = await destination.leftOut(db, connection);
  const unclaimedFiles = Object.keys(connection.unclaimedFiles).length;
  const { isSyncing, trouble, lastSync } = connection;

  function state(): SyncState {
    if (isSyncing) return 'syncing';
    if (trouble) return isTransient(destination, connection) ? 'retrying' : 'stuck';
    if (leftOut.count > 0) return 'stuck';
    if (unclaimedFiles > 0 || pending.unsupported?.length) return 'held';
    return pending.total === 0 && lastSync ? 'synced' : 'waiting';
  }
  return { state: state(), pending, leftOut, unclaimedFiles };
}

/** A destination counts from its cursor, which has passed over these. */
function withUnclaimedFiles(pending: Pending, { unclaimedFiles, cursor }: Connection): Pending {
  const count = Object.values(unclaimedFiles).filter((seq) => seq <= cursor).length;
  if (count === 0) return pending;
  const counts = { ...pending.counts, file: (pending.counts.file ?? 0) + count };
  return { ...pending, counts, total: pending.total + count };
}

/** Whether something is held up that will not pass by itself. It counts nothing, so it is cheap. */
export async function needsAttention(
  db: Stores,
  destination: Destination,
  connection: Connection,
): Promise<boolean> {
  if (connection.trouble && !isTransient(destination, connection)) return true;
  return (await destination.leftOut(db, connection)).count > 0;
}

function isTransient({ failures }: Destination, { trouble }: Connection): boolean {
  return trouble !== undefined && failures?.[trouble.notice.code] === 'transient';
}
