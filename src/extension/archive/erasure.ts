import { fileHashOf, isBodyErasedWith } from '../../core/collections/entry-roles.ts';
import { eraseBody, readLine, splitLines } from '../../core/model/log-lines.ts';
import { dropNotesAbout } from './connector-notes.ts';
import type { Stores } from './database.ts';

const SEGMENTS_AT_ONCE = 100;

/**
 * The one exception to append-only. Takes out of the log every body that said anything of these
 * members, and deletes the notes about them and the bytes that no other file has. Use it inside a
 * transaction.
 */
export async function eraseFromLog(db: Stores, erased: ReadonlySet<string>): Promise<void> {
  const [freed, stillUsed] = [new Set<string>(), new Set<string>()];

  function scrubLine(text: string): string {
    const line = readLine(text);
    const [isBlanked, sha256] = [isBodyErasedWith(line, erased), fileHashOf(line)];
    if (sha256) (isBlanked ? freed : stillUsed).add(sha256);
    return isBlanked ? eraseBody(text) : text;
  }

  for (let after = 0; ; ) {
    const segments = await db.segments.where('last').above(after).limit(SEGMENTS_AT_ONCE).toArray();
    if (segments.length === 0) break;
    for (const segment of segments) {
      const text = `${splitLines(segment.text).map(scrubLine).join('\n')}\n`;
      if (text !== segment.text) await db.segments.put({ ...segment, text });
      after = segment.last;
    }
  }
  await db.blobs.bulkDelete([...freed].filter((sha256) => !stillUsed.has(sha256)));
  await dropNotesAbout(db, erased);
}
