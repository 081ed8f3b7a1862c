import type { Transaction } from 'dexie';
import type { DatabaseMigration } from './open-and-migrate.ts';

/** The types that format 1 knew. A later one is not ticked until the person ticks it. */
const TICKABLE = {
  locker: ['bill', 'transaction', 'message', 'contact', 'file', 'link', 'photo', 'identity'],
  cozy: ['bill', 'contact', 'identity', 'file'],
};

interface Link {
  origin: string;
  kept: string[];
  isSyncing?: boolean;
  lastSync?: string;
  trouble?: unknown;
}

interface LockerLink extends Link {
  sent: number;
  received: number;
  seen: unknown[];
  skipped: Record<string, string>;
  refilledAt?: string;
}

/**
 * The settings `locker` and `cozy` become rows of `connections`, which say what may leave and not
 * what stays. Receipts name their destination. The sealed tokens stay as they are.
 */
export const TO_CONNECTIONS: DatabaseMigration = {
  to: 2,
  stores: {
    connections: 'id',
    syncReceipts: '[destination+id], [destination+state+type], [destination+remote]',
    receipts: null,
  },
  async up(transaction) {
    const settings = transaction.table('settings');
    const connections = transaction.table('connections');
    const locker: LockerLink | undefined = await settings.get('locker');
    if (locker) {
      const { sent, received, seen, skipped, refilledAt } = locker;
      const types = [...TICKABLE.locker, 'document'];
      const state = {
        received,
        seen,
        skipped,
        refilledAt,
        receivedTypes: types,
        lockerTypes: types,
      };
      await connections.put(connectionOf('locker', locker, sent, state));
    }
    const cozy: (Link & { queued: number }) | undefined = await settings.get('cozy');
    if (cozy) await connections.put(connectionOf('cozy', cozy, cozy.queued, null));
    await settings.bulkDelete(['locker', 'cozy']);

    const receipts: object[] = await transaction.table('receipts').toArray();
    await transaction
      .table('syncReceipts')
      .bulkPut(receipts.map((receipt) => ({ ...receipt, destination: 'cozy' })));
    await openUnfinishedSaves(transaction);
  },
};

function connectionOf(id: 'locker' | 'cozy', link: Link, cursor: number, state: unknown): object {
  const { origin: address, kept, isSyncing, lastSync, trouble } = link;
  const types = TICKABLE[id].filter((type) => !kept.includes(type));
  return { id, address, types, cursor, unclaimedFiles: {}, state, isSyncing, lastSync, trouble };
}

/** A run that did not end well may have saved an invoice and not its bill. */
async function openUnfinishedSaves(transaction: Transaction): Promise<void> {
  const accounts: { source: string; unfinished: boolean }[] = await transaction
    .table('accounts')
    .toArray();
  // An account that came from another replica is unfinished too, and has had no run here.
  const ranHere = new Set<string | undefined>();
  await transaction.table('runs').each(({ source }: { source?: string }) => ranHere.add(source));
  const saves = accounts
    .filter(({ source, unfinished }) => unfinished && ranHere.has(source))
    .map(({ source }) => [source, { after: 0, types: ['bill'] }]);
  if (saves.length > 0)
    await transaction.table('settings').put(Object.fromEntries(saves), 'openSaves');
}
