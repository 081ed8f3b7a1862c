// A bill's amount, where the list shows only what is left to pay.

import { type Notes, shortDigest } from '../../../kit/index.ts';

/** The most that was ever seen owing, since a payment lowers it. Null if that is nothing. */
export async function highestAmountDue(
  notes: Notes,
  key: string,
  due: number | null,
): Promise<number | null> {
  const name = `owed ${shortDigest(key)}`;
  const most = Number(await notes.get(name)) || null;
  if (!due || Math.abs(due) <= Math.abs(most ?? 0)) return most;
  await notes.set(name, due, { about: { type: 'bill', key } });
  return due;
}
