import { DAY_MS } from '../core/model/dates.ts';
import type { RunContext } from './launcher.ts';

export const FORCE_FULL_SYNC = 'clisk.force-full-sync';

const MAX_DAYS_BETWEEN_FULL_SYNCS = 30;

export interface SyncDepth {
  forceFullSync: boolean;
  /** Whole days since the last run that ended `ok`, or 0 if there was none. */
  distanceInDays: number;
}

/**
 * CliSK's rule, but the 30 days count from the last full sync: otherwise a person who syncs
 * every week would never have one.
 */
export function shouldFullSync(
  { flags, trigger }: Pick<RunContext, 'flags' | 'trigger'>,
  now: number = Date.now(),
): SyncDepth {
  const { last_execution: last, last_full_sync: lastFull, status } = trigger.current_state;
  const daysSince = (time: string): number => Math.floor((now - Date.parse(time)) / DAY_MS);
  // A date in the future means that the clock was wrong, then or now.
  const isRecent = (time: string | undefined): boolean =>
    time !== undefined && daysSince(time) >= 0 && daysSince(time) < MAX_DAYS_BETWEEN_FULL_SYNCS;
  return {
    forceFullSync:
      flags[FORCE_FULL_SYNC] === true ||
      status === 'errored' ||
      !isRecent(last) ||
      !isRecent(lastFull),
    distanceInDays: last ? Math.max(0, daysSince(last)) : 0,
  };
}
