import { skimLine } from '../../../../core/model/log-lines.ts';
import {
  isCollectionType,
  type PrimaryType,
  primaryOf,
} from '../../../../core/model/service-types.ts';
import { readHead, readSetting, type Stores } from '../../../archive/database.ts';
import { rawLinesBetween } from '../../../archive/log.ts';

/** Counting stops here, so that a long first sync does not keep the page reading. */
export const MOST_COUNTED = 10_000;

export interface Waiting {
  counts: Partial<Record<PrimaryType, number>>;
  total: number;
}

/** The changes that have yet to reach the locker, by type. */
export async function countWaiting(db: Stores): Promise<Waiting> {
  const link = await readSetting(db, 'locker');
  const { sent = Number.POSITIVE_INFINITY, kept = [] } = link ?? {};
  const waiting: Waiting = { counts: {}, total: 0 };
  for await (const text of rawLinesBetween(db, sent, (await readHead(db)).seq)) {
    const { type, erased } = skimLine(text);
    const primary = primaryOf(type);
    if (isCollectionType(type) || kept.includes(primary) || erased) continue;
    waiting.counts[primary] = (waiting.counts[primary] ?? 0) + 1;
    if (++waiting.total === MOST_COUNTED) break;
  }
  return waiting;
}
