import { fileHashOf } from '../../../../core/collections/entry-roles.ts';
import { isErased } from '../../../../core/collections/records.ts';
import { sha256Of } from '../../../../core/model/digest.ts';
import type { ReceivedEntry } from '../../../../core/model/log-lines.ts';
import { problem } from '../../../../core/model/notices.ts';
import {
  BATCH,
  changesSchema,
  readEntries,
  SYNC_FORMAT,
  seenText,
} from '../../../../core/protocol/sync-protocol.ts';
import { addAccounts } from '../../../archive/accounts.ts';
import type { Archive } from '../../../archive/archive.ts';
import type { Database } from '../../../archive/database.ts';
import { memberById } from '../../../archive/lookups.ts';
import { asJson, hasErrorCode, type SendRequest } from '../../http/http-client.ts';
import type { SyncCheckpoint } from './sync-checkpoint.ts';

/** Takes the locker's next batch into the archive. */
export async function pull(
  archive: Archive,
  send: SendRequest,
  checkpoint: SyncCheckpoint,
): Promise<{ entries: ReceivedEntry[]; hasMore: boolean; lockerTypes: string[] }> {
  const { db } = archive;
  const { received, seen } = checkpoint.state;
  const path = `/sync/changes?after=${received}&seen=${seenText(seen)}&types=${checkpoint.wantedTypes}`;
  const { format, head, after, ...changes } = await send(
    { path, size: BATCH.length },
    asJson(changesSchema),
  );
  if (format !== SYNC_FORMAT) throw problem('locker_incompatible', {});
  const entries = readEntries(changes.entries);
  checkpoint.noteHead(head, seen);
  await addAccounts(db, changes.accounts);

  const missing = await newFiles(db, entries);
  const blobs = new Map<string, Blob>();
  try {
    await checkpoint.moveFiles(entries, [...missing.keys()], async (sha256) => {
      const bytes =
        (await db.blobs.get(sha256))?.bytes ?? (await download(send, sha256, missing.get(sha256)));
      if (bytes) blobs.set(sha256, bytes);
      missing.delete(sha256);
      return bytes !== undefined;
    });
  } finally {
    // After a break, all up to the first file that has not come is kept, and is not fetched again.
    const end = entries.findIndex((entry) => missing.has(fileHashOf(entry) ?? ''));
    const complete = entries
      .slice(0, end < 0 ? undefined : end)
      .filter((entry) => !checkpoint.skips(entry));
    if (complete.length > 0)
      await archive.commit({
        received: complete,
        blobs: Array.from(blobs, ([sha256, bytes]) => ({ sha256, bytes })),
      });
  }
  await checkpoint.noteReceived(after, entries);
  const reached = checkpoint.state.received;
  return { entries, hasMore: reached > received && reached < head.seq, lockerTypes: changes.types };
}

/** The size of each file whose entry is new here, by SHA-256. */
async function newFiles(db: Database, entries: ReceivedEntry[]): Promise<Map<string, number>> {
  const sizes = new Map<string, number>();
  for (const entry of entries) {
    const sha256 = fileHashOf(entry);
    const member = sha256 ? await memberById(db, entry.id) : undefined;
    const isKnown =
      member && (isErased(member) || member.history.some(({ rev }) => rev === entry.rev));
    if (sha256 && !isKnown) sizes.set(sha256, Number(entry.body.size));
  }
  return sizes;
}

/** Undefined if the locker's copy is damaged or gone. */
async function download(
  send: SendRequest,
  sha256: string,
  size?: number,
): Promise<Blob | undefined> {
  try {
    const bytes = await send({ path: `/blobs/${sha256}`, size }, (reply) => reply.blob());
    return (await sha256Of(bytes)) === sha256 ? bytes : undefined;
  } catch (error) {
    if (hasErrorCode(error, 'files_missing')) return undefined;
    throw error;
  }
}
