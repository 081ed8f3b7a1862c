import type { StoredRecord } from '../../../../core/collections/rows.ts';
import { COZY_TYPES, type CozyType } from '../../../../core/model/cozy-link.ts';
import type { Notice } from '../../../../core/model/notices.ts';
import type { Stores } from '../../../archive/database.ts';
import { recordByKey } from '../../../archive/lookups.ts';
import { receiptsIn } from './receipts.ts';

const MOST_NAMED = 20;

export interface Backlog {
  waiting: { type: CozyType; count: number }[];
  total: number;
  /** The first few. */
  refused: { record: StoredRecord; type: CozyType; refusal: Notice }[];
  refusedCount: number;
}

/** What has yet to reach the Cozy, for the page. */
export async function readBacklog(db: Stores): Promise<Backlog> {
  const counts = await Promise.all(
    COZY_TYPES.map(async (type) => ({
      type,
      count: await receiptsIn(db, 'waiting', type).count(),
    })),
  );
  const receipts = [
    ...(await receiptsIn(db, 'refused').toArray()),
    ...(await receiptsIn(db, 'failed').toArray()),
  ];
  const refused: Backlog['refused'] = [];
  for (const { id, type, refusal } of receipts.slice(0, MOST_NAMED)) {
    const record = await recordByKey(db, id);
    if (record && refusal) refused.push({ record, type, refusal });
  }
  return {
    waiting: counts.filter(({ count }) => count > 0),
    total: counts.reduce((sum, { count }) => sum + count, 0),
    refused,
    refusedCount: receipts.length,
  };
}
