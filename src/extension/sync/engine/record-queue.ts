// For a destination that takes collection records one by one, and not the log. Its queue is its
// receipts.

import { counterpartId } from '../../../core/collections/records.ts';
import type { Connection, Pending, Receipt } from '../../../core/model/connections.ts';
import { readLine, typeOfLine } from '../../../core/model/log-lines.ts';
import { isPrimaryType, type ListedType } from '../../../core/model/service-types.ts';
import { inTransaction, type Stores, writeTo } from '../../archive/database.ts';
import { rawLinesBetween } from '../../archive/log.ts';
import { recordByKey } from '../../archive/lookups.ts';
import type { LeftOut, SyncPass } from './destination.ts';
import { receiptsIn } from './send-receipts.ts';

const MOST_NAMED = 20;
const UNSETTLED = ['waiting', 'unlinked', 'failed', 'refused'] as const;

/** Brings the queue up to date with the log and with what is ticked. It needs no network. */
export async function updateQueue(pass: SyncPass, types: readonly ListedType[]): Promise<void> {
  await enqueueChanges(pass, types);
  await dropBarred(pass);
}

async function enqueueChanges(pass: SyncPass, types: readonly ListedType[]): Promise<void> {
  const unsent = await pass.unsent();
  if (!unsent) return;
  const [{ db }, destination] = [pass.archive, pass.connection.id];
  const changed = new Map<string, { type: ListedType; isWanted: boolean }>();
  for await (const text of rawLinesBetween(db, unsent.after, unsent.last)) {
    const type = typeOfLine(text);
    if (!isPrimaryType(type) || !types.includes(type)) continue;
    const line = readLine(text);
    const isWanted = line.action !== 'delete' && !line.erased && unsent.policy.allows(line);
    changed.set(line.id, { type, isWanted });
  }
  await inTransaction(db, 'rw', ['syncReceipts'], async ({ syncReceipts }) => {
    const stored = await syncReceipts.bulkGet([...changed.keys()].map((id) => [destination, id]));
    const receipts = [...changed].flatMap(([id, { type, isWanted }], index): Receipt[] => {
      const before = stored[index];
      if (isWanted) return [{ ...before, destination, id, type, state: 'waiting' }];
      return before ? [dropped(before)] : [];
    });
    await syncReceipts.bulkPut(receipts);
  });
  await pass.save({ cursor: unsent.last });
}

/** A type may have been unticked since, or a record of an unticked type have named a file. */
async function dropBarred(pass: SyncPass): Promise<void> {
  const [{ db }, { id: destination, types }] = [pass.archive, pass.connection];
  const byState = UNSETTLED.map((state) => receiptsIn(db, destination, state).toArray());
  const queued = (await Promise.all(byState)).flat();
  const policy = queued.some(({ type }) => type === 'file') ? await pass.policy() : undefined;
  const barred = queued.filter(({ id, type }) =>
    // Files never merge, so a record's id gives its member's.
    type === 'file' ? !policy?.allowsFile(counterpartId(id)) : !types.includes(type),
  );
  if (barred.length > 0)
    await writeTo(db, 'syncReceipts', (receipts) => receipts.bulkPut(barred.map(dropped)));
}

/** Its record may have been erased, so nothing that it said is kept, not even digests. */
function dropped(receipt: Receipt): Receipt {
  return { ...receipt, state: 'settled', prints: undefined, refusal: undefined };
}

export async function countQueued(db: Stores, { id, types }: Connection): Promise<Pending> {
  const pending: Pending = { counts: {}, total: 0 };
  for (const type of types) {
    const count = await receiptsIn(db, id, 'waiting', type).count();
    if (count > 0) pending.counts[type] = count;
    pending.total += count;
  }
  return pending;
}

export async function refusedRecords(db: Stores, connection: Connection): Promise<LeftOut> {
  const receipts = [
    ...(await receiptsIn(db, connection.id, 'refused').toArray()),
    ...(await receiptsIn(db, connection.id, 'failed').toArray()),
  ];
  const first: LeftOut['first'] = [];
  for (const { id, refusal } of receipts.slice(0, MOST_NAMED)) {
    const record = await recordByKey(db, id);
    if (record && refusal) first.push({ record, reason: refusal });
  }
  return { count: receipts.length, first };
}
