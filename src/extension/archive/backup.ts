import { BACKUP_PATHS, backupStart } from '../../core/formats/backup/layout.ts';
import { type ZipEntry, zipStream } from '../../core/formats/files/zip.ts';
import { problem } from '../../core/model/notices.ts';
import { type Database, readHead } from './database.ts';
import { rawLinesBetween } from './log.ts';
import { readTallies } from './lookups.ts';

/** The whole archive with all its history, as a ZIP. Passwords and run logs are not in it. */
export function backupStream(db: Database): ReadableStream<Uint8Array> {
  return zipStream(backupEntries(db));
}

async function* backupEntries(db: Database): AsyncGenerator<ZipEntry> {
  const { erased } = await readTallies(db);
  const head = await readHead(db);
  yield* backupStart(head, rawLinesBetween(db, 0, head.seq), await db.accounts.toArray());
  for (const sha256 of await db.blobs.toCollection().primaryKeys()) {
    const stored = await db.blobs.get(sha256);
    if (stored) yield { path: BACKUP_PATHS.file(sha256), content: stored.bytes };
  }
  // Appending does not disturb a backup, but an erasure changes what it has already read.
  if ((await readTallies(db)).erased !== erased) throw problem('erased_meanwhile', {});
}
