import { type CozyLink, isCozyStuck } from '../../core/model/cozy-link.ts';
import { isStuck, type LockerLink } from '../../core/model/locker-link.ts';
import { type Database, readSetting } from '../archive/database.ts';
import { type Backlog, readBacklog } from '../sync/destinations/cozy/backlog.ts';
import { receiptsIn } from '../sync/destinations/cozy/receipts.ts';
import { countWaiting, type Waiting } from '../sync/destinations/locker/pending-count.ts';

/** How syncing to the locker or a Cozy stands, as the pages show it. */
export interface DestinationStatus {
  locker(): Promise<LockerLink | undefined>;
  cozy(): Promise<CozyLink | undefined>;
  pendingCount(): Promise<Waiting>;
  cozyBacklog(): Promise<Backlog>;
  isStuck(): Promise<boolean>;
}

export function destinationStatus(db: Database): DestinationStatus {
  return {
    locker: () => readSetting(db, 'locker'),
    cozy: () => readSetting(db, 'cozy'),
    pendingCount: () => countWaiting(db),
    cozyBacklog: () => readBacklog(db),
    isStuck: async () =>
      isStuck(await readSetting(db, 'locker')) ||
      isCozyStuck(await readSetting(db, 'cozy')) ||
      (await receiptsIn(db, 'refused').count()) > 0,
  };
}
