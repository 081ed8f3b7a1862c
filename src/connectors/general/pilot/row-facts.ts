// What a row says of its bill, in the forms by which it is matched with others.

import { shortDigest } from '../../../kit/index.ts';
import { DAY } from '../shared/date-order.ts';
import type { BillRow, BillValues, DocumentSource } from '../shared/page-api.ts';
import type { KeyedRow } from './bill-keys.ts';
import type { KeyMatch, RowFacts } from './row-matcher.ts';
import type { SeenBill } from './seen-bills.ts';
export interface DatedRow extends KeyedRow {
  row: BillRow;
  date: string;
}

/** A site may list a bill this many days after its date. */
const LATE_LISTING = 60;

export function factsOf(
  values: BillValues & { source?: DocumentSource },
  day: string,
  listHasNumbers: boolean,
): RowFacts {
  const { reference, isRefund, isDebit, isMain, amount, isAmountDue, source } = values;
  // A number that only a card shows is gone once the bill has moved into the list.
  const isLasting = isMain || listHasNumbers;
  // The printed sign decides, so that a key does not depend on a ledger being known for one.
  const number =
    reference && isLasting ? `${reference}${isRefund || isDebit ? ' refund' : ''}` : undefined;
  return { day, number, amount, isAmountDue, address: source?.url };
}

export function seenAs({ date, amount, number, address, contract, row }: DatedRow): SeenBill {
  // Nothing left to pay says nothing of the total.
  const known = row.isAmountDue && !amount ? null : amount;
  const { isRefund, paper } = row;
  return { date, amount: known, number, address, contract, isRefund, isPaper: paper !== undefined };
}

export function dayAndAmount({ day, amount }: RowFacts): string {
  return `${day} ${amount}`;
}

/** A digest, since a card that repeats an erased bill must still be known for a repeat. */
export function numberedNote(facts: RowFacts): string {
  return `numbered ${shortDigest(dayAndAmount(facts))}`;
}

/**
 * Bills that are held must read as they did. If most now have another day or amount, or none is
 * known although they are older than the last sync, the page has changed in a way that its labels
 * do not show.
 */
export function contradicts(page: DatedRow[], matches: KeyMatch[], lastSync?: string): boolean {
  const changed = matches.filter(({ comparison }) => comparison === 'other').length;
  const same = matches.filter(({ comparison }) => comparison === 'same').length;
  if (changed > 1 && changed > same) return true;
  if (!lastSync) return false;
  const cutOff = new Date(Date.parse(lastSync) - LATE_LISTING * DAY).toISOString();
  const old = page.filter(({ date }) => date < cutOff).length;
  return changed + same === 0 && old > 1;
}
