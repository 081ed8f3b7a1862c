import type { Connection, Pending } from '../../../../core/model/connections.ts';
import { readLineHeader } from '../../../../core/model/log-lines.ts';
import {
  isCollectionType,
  type PrimaryType,
  primaryOf,
} from '../../../../core/model/service-types.ts';
import type { LockerState } from '../../../../core/protocol/locker-state.ts';
import { syncTypeOf } from '../../../../core/protocol/sync-types.ts';
import { readHead, type Stores } from '../../../archive/database.ts';
import { loggedTypes, rawLinesBetween } from '../../../archive/log.ts';

/** Counting stops here, so that a long first sync does not keep the page reading. */
const MOST_COUNTED = 10_000;

/** The changes that have yet to reach the locker, by type. */
export async function countPending(
  db: Stores,
  { types, cursor, state }: Connection<LockerState>,
): Promise<Pending> {
  const allowed: PrimaryType[] = [...types, 'document'];
  const logged = await loggedTypes(db);
  // The cursor has passed over these.
  const waiting = logged.filter((type) => !state.lockerTypes.includes(syncTypeOf(type)));
  const unsupported = allowed.filter((type) => waiting.some((it) => primaryOf(it) === type));
  const pending: Pending = { counts: {}, total: 0 };
  const [after, last] = [unsupported.length > 0 ? 0 : cursor, (await readHead(db)).seq];
  for await (const text of rawLinesBetween(db, after, last)) {
    const { seq, type, erased } = readLineHeader(text);
    const primary = primaryOf(type);
    if (isCollectionType(type) || !allowed.includes(primary) || erased) continue;
    if (seq <= cursor && !waiting.includes(type)) continue;
    pending.counts[primary] = (pending.counts[primary] ?? 0) + 1;
    if (++pending.total === MOST_COUNTED) return { ...pending, hasMore: true, unsupported };
  }
  const waitingTypes = unsupported.filter((type) => pending.counts[type]);
  return waitingTypes.length > 0 ? { ...pending, unsupported: waitingTypes } : pending;
}
