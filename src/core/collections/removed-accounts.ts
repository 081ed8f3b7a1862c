// An account that was removed with its data leaves one erased record behind. It travels like any
// erasure, and so tells every replica to forget the account's name.

import { recordId } from '../model/ids.ts';
import type { RecordReader } from './record-reader.ts';
import { isErased } from './records.ts';

export function removalMarkerId(source: string): string {
  return recordId(source, 'identity', 'account removed');
}

export async function isAccountRemoved(reader: RecordReader, source: string): Promise<boolean> {
  const mark = await reader.member(removalMarkerId(source));
  return mark !== undefined && isErased(mark);
}

export async function withoutRemovedAccounts<Account extends { source: string }>(
  reader: RecordReader,
  accounts: Account[],
): Promise<Account[]> {
  const removed = await Promise.all(accounts.map(({ source }) => isAccountRemoved(reader, source)));
  return accounts.filter((_, index) => !removed[index]);
}
