import type { Change, WriteOutcome } from '../../core/collections/apply-writes.ts';
import { roleOf } from '../../core/collections/entry-roles.ts';
import { MANUAL_SLUG } from '../../core/collections/readings.ts';
import type { FoundReadings } from '../../core/collections/write-readings.ts';
import { validBodyText } from '../../core/model/data-maps.ts';
import { sha256Of } from '../../core/model/digest.ts';
import { IMPORT_SOURCE, recordId } from '../../core/model/ids.ts';
import { type LogLine, readLine } from '../../core/model/log-lines.ts';
import { problem } from '../../core/model/notices.ts';
import type { PortableAccount } from '../../core/model/runs.ts';
import { PRIMARY_TYPES, primaryOf } from '../../core/model/service-types.ts';
import type { ImportedRecord } from '../api/pages-api.ts';
import { addAccounts } from '../archive/accounts.ts';
import type { Archive } from '../archive/archive.ts';
import { inTransaction } from '../archive/database.ts';
import { ANY_SOURCE, beginSave, finishSave } from '../archive/unfinished-saves.ts';

/** Saves records that a page has read from a file, and what it has read in their documents. */
export async function importRecords(
  archive: Archive,
  records: ImportedRecord[],
  readings: FoundReadings[] = [],
): Promise<WriteOutcome[]> {
  for (const { type, body } of readings.flatMap((found) => found.records))
    validBodyText(primaryOf(type), body);
  const changes = records.map(({ type, key, body, isManual }): Change => {
    const text = validBodyText(type, body);
    const id = recordId(IMPORT_SOURCE, type, key);
    const change: Change = {
      id,
      type: `${type}/${isManual ? MANUAL_SLUG : 'import'}`,
      source: IMPORT_SOURCE,
      body,
      text,
    };
    if (type !== 'transaction' || body.currency !== null) return change;
    // A statement that names no currency must not undo one that the person gave it before.
    const { currency: _, ...rest } = body;
    return { ...change, body: rest, partial: true };
  });
  const files = records.filter(({ type }) => type === 'file');
  const blobs = await Promise.all(
    files.map(async ({ body, bytes }) => {
      const sha256 = bytes && (await sha256Of(bytes));
      if (!bytes || sha256 !== body.sha256) throw problem('invalid_record', { reason: 'sha256' });
      return { sha256: `${sha256}`, bytes };
    }),
  );
  return archive.commit({ changes, blobs, readings });
}

/**
 * Takes in checked lines of a backup's log. An archive that is empty, or is an earlier state of
 * the same one, takes them as they are. Any other takes what its sources and its owner said,
 * and composes its own collections.
 */
export async function restoreLines(archive: Archive, texts: string[]): Promise<void> {
  const lines: LogLine[] = texts.map(readLine);
  await inTransaction(archive.db, 'rw', ['settings'], (stores) =>
    beginSave(stores, ANY_SOURCE, PRIMARY_TYPES),
  );
  if (await archive.adopt(lines)) return;
  await archive.commit({ received: lines.filter((line) => roleOf(line) !== 'collection') });
}

export async function finishRestore({ db }: Archive, accounts: PortableAccount[]): Promise<void> {
  await addAccounts(db, accounts);
  await inTransaction(db, 'rw', ['settings'], (stores) => finishSave(stores, ANY_SOURCE));
}

export async function restoreFiles(archive: Archive, files: Blob[]): Promise<void> {
  const blobs = files.map(async (bytes) => ({ sha256: await sha256Of(bytes), bytes }));
  await archive.commit({ blobs: await Promise.all(blobs) });
}
