// The queue of records for a Cozy. What keeps duplicates out is on the Cozy, so losing a receipt
// costs only requests.

import type { Collection } from 'dexie';
import {
  type CozyLink,
  type CozyType,
  isCozyType,
  type Receipt,
} from '../../../../core/model/cozy-link.ts';
import { readLine, typeOfLine } from '../../../../core/model/log-lines.ts';
import type { PrimaryType } from '../../../../core/model/service-types.ts';
import {
  type Database,
  inTransaction,
  readHead,
  type Stores,
  writeSetting,
} from '../../../archive/database.ts';
import { rawLinesBetween } from '../../../archive/log.ts';
import { recordById } from '../../../archive/lookups.ts';
import { KeptRecords } from '../../engine/type-filter.ts';

/** Mail and photos have no doctype, so their files stay with them. */
export function keptFromCozy(kept: PrimaryType[]): KeptRecords {
  return new KeptRecords([...kept, 'message', 'photo']);
}

export function receiptsIn(
  db: Stores,
  state: Receipt['state'],
  type?: CozyType,
): Collection<Receipt, string> {
  return db.receipts
    .where('[state+type]')
    .between([state, type ?? ''], [state, type ?? '\uffff'], true, true);
}

/** Marks as waiting each record that has changed since the last call. It needs no network. */
export async function enqueue(db: Database, link: CozyLink, kept: KeptRecords): Promise<void> {
  const last = (await readHead(db)).seq;
  if (link.queued >= last) return;
  const changed = new Map<string, { type: CozyType; isWanted: boolean }>();
  let hasLearnt = false;
  for await (const text of rawLinesBetween(db, link.queued, last)) {
    const type = typeOfLine(text);
    if (!isCozyType(type)) continue;
    if (type === 'file' && !hasLearnt) {
      await kept.learn(db, last);
      hasLearnt = true;
    }
    const line = readLine(text);
    changed.set(line.id, {
      type,
      isWanted: line.action !== 'delete' && !line.erased && !kept.has(line),
    });
  }
  await inTransaction(db, 'rw', ['settings', 'receipts'], async (stores) => {
    const held = await stores.receipts.bulkGet([...changed.keys()]);
    const receipts = [...changed].flatMap(([id, { type, isWanted }], index): Receipt[] => {
      const before = held[index];
      if (isWanted) return [{ ...before, id, type, state: 'waiting' }];
      // It may have been erased, so nothing that it said is kept, not even digests.
      return before ? [{ ...before, state: 'settled', prints: undefined, refusal: undefined }] : [];
    });
    await stores.receipts.bulkPut(receipts);
    await writeSetting(stores, 'cozy', { ...link, queued: last });
  });
}

export function noteReceipt(
  db: Database,
  id: string,
  type: CozyType,
  change: Partial<Receipt>,
): Promise<void> {
  return inTransaction(db, 'rw', ['receipts'], async ({ receipts }) => {
    await receipts.put({ id, type, state: 'settled', ...(await receipts.get(id)), ...change });
  });
}

export async function requeue(db: Database, states: Receipt['state'][]): Promise<void> {
  await inTransaction(db, 'rw', ['receipts'], async (stores) => {
    const held = await Promise.all(states.map((state) => receiptsIn(stores, state).toArray()));
    await stores.receipts.bulkPut(held.flat().map((receipt) => ({ ...receipt, state: 'waiting' })));
  });
}

/** A document that another made stands for one record only. */
export async function isClaimed(
  db: Stores,
  remote: string,
  { id, type }: Pick<Receipt, 'id' | 'type'>,
): Promise<boolean> {
  const claims = await db.receipts.where('remote').equals(remote).toArray();
  // The record that claimed it may since have been merged into this one.
  for (const claim of claims.filter((other) => other.type === type))
    if ((await recordById(db, claim.id))?.id !== id) return true;
  return false;
}
