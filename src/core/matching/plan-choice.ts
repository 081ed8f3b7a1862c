import { billReference, choiceOf, linkedBillIds } from '../collections/payment-links.ts';
import type { RecordReader } from '../collections/record-reader.ts';
import {
  type CollectionRecord,
  counterpartId,
  type Edits,
  editsOf,
  isPresent,
} from '../collections/records.ts';
import { paysKey } from '../collections/stored-record.ts';
import { problem } from '../model/notices.ts';
import type { IfTaken, Pairing } from './model/match.ts';

/**
 * The edits that say that some payments did, or did not, pay some bills. The links around them stay
 * as they are, and count as chosen from now on, since the sums that they rested on have changed.
 */
export async function planChoice(
  reader: RecordReader,
  pairing: Pairing,
  paid: boolean,
  ifTaken?: IfTaken,
): Promise<Map<string, Edits>> {
  const bills = await recordsOf(reader, pairing.bills, 'bill');
  const payments = await recordsOf(reader, pairing.payments, 'transaction');
  const isNamed = (id: string): boolean => bills.some((bill) => bill.id === id);
  const holders = payments.flatMap(linkedBillIds);
  const others = (await reader.recordsByKeys(holders.filter((id) => !isNamed(id)))).filter(
    ({ deleted }) => !deleted,
  );
  if (paid && others.length > 0 && !ifTaken) throw problem('payment_taken', {});

  const movesLinks = paid || holders.some(isNamed);
  const around = movesLinks
    ? await linkedAround(reader, [...bills, ...others])
    : new Map<CollectionRecord, CollectionRecord[]>(bills.map((bill) => [bill, []]));
  const named = payments.flatMap(({ members }) => members.map(({ id }) => id));
  const at = new Date().toISOString();
  const edits = new Map<string, Edits>();
  for (const [bill, linked] of around) {
    const before = choiceOf(bill);
    // The first release left a payment in the list of a bill that had lost it to another.
    const kept = before?.isShared || !movesLinks ? (before?.ids ?? []) : [];
    const ids = new Set([...kept, ...linked.map(({ id }) => counterpartId(id))]);
    const refused = new Set(before?.refused);
    const loses = isNamed(bill.id)
      ? !paid
      : paid && ifTaken === 'move' && holders.includes(bill.id);
    for (const id of loses ? named : []) {
      ids.delete(id);
      refused.add(id);
    }
    if (paid && isNamed(bill.id)) {
      for (const id of named) refused.delete(id);
      for (const { id } of payments) ids.add(counterpartId(id));
    }
    const choice = {
      ids: [...ids].sort(),
      refused: [...refused].sort(),
      at,
      isOpen: !before?.isClosed,
    };
    for (const member of bill.members.filter(isPresent))
      edits.set(member.id, { ...editsOf(member), payments: choice });
  }
  return edits;
}

async function recordsOf(
  reader: RecordReader,
  ids: string[],
  type: CollectionRecord['type'],
): Promise<CollectionRecord[]> {
  const found = await Promise.all(ids.map((id) => reader.record(id)));
  const records = found
    .filter((record) => record !== undefined)
    .filter((record) => record.type === type);
  if (ids.length === 0 || records.length < ids.length) throw problem('no_such_record', {});
  return records;
}

/** Some bills with their payments, and likewise the other bills that those paid. */
async function linkedAround(
  reader: RecordReader,
  bills: CollectionRecord[],
): Promise<Map<CollectionRecord, CollectionRecord[]>> {
  const around = new Map<CollectionRecord, CollectionRecord[]>();
  const waiting = new Map(bills.map((bill) => [bill.id, bill]));
  for (const bill of waiting.values()) {
    const payments = await reader.recordsByKeys([paysKey(billReference(bill.id))]);
    around.set(bill, payments);
    const further = payments.flatMap(linkedBillIds).filter((id) => !waiting.has(id));
    for (const other of await reader.recordsByKeys(further)) waiting.set(other.id, other);
  }
  return around;
}
