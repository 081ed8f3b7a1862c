import { isErasure, memberIdsOf } from '../collections/roles.ts';
import { eraseBody, readLine, splitLines } from '../model/chain.ts';
import { primaryOf } from '../model/service-types.ts';
import type { Stores } from './database.ts';

const SEGMENTS_AT_ONCE = 100;

/**
 * The one exception to append-only. Takes out of the log every body that said anything of these
 * members, and deletes the bytes that no other file has. Use it inside a transaction.
 */
export async function scrub(db: Stores, erased: ReadonlySet<string>): Promise<void> {
  const [freed, stillUsed] = [new Set<string>(), new Set<string>()];

  function scrubLine(text: string): string {
    const line = readLine(text);
    const isAboutThem = memberIdsOf(line).some((id) => erased.has(id));
    const { sha256 } = line.body;
    if (primaryOf(line.type) === 'file' && typeof sha256 === 'string') {
      (isAboutThem ? freed : stillUsed).add(sha256);
    }
    return isAboutThem && !isErasure(line) && line.action !== 'delete' ? eraseBody(text) : text;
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
}
