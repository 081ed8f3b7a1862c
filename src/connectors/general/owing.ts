// A bill's amount, where the list shows only what is left to pay.

import type { Note, Notes } from '../../kit/index.ts';

const END = ';';
const SIGNS = [...'0123456789.-e+', END];

/** The most that was ever seen owing, since a payment lowers it. Null if that is nothing. */
export async function mostOwed(
  notes: Notes,
  key: string,
  owing: number | null,
): Promise<number | null> {
  // A note can only be compared, so a number that must be read back is kept sign by sign.
  const nameOf = (place: number): string => `${key} owed ${place}`;
  let text = '';
  for (;;) {
    const sign = await notes.which(nameOf(text.length), SIGNS);
    if (sign === undefined || sign === END) break;
    text += sign;
  }
  const most = Number(text) || null;
  if (!owing || Math.abs(owing) <= Math.abs(most ?? 0)) return most;
  await notes.keep([...`${owing}${END}`].map((sign, place): Note => [nameOf(place), sign]));
  return owing;
}
