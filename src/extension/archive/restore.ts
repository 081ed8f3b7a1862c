import { isErased } from '../../core/collections/records.ts';
import { BACKUP_PATHS } from '../../core/formats/backup/layout.ts';
import { openBackup } from '../../core/formats/backup/open-backup.ts';
import type { ZippedFile } from '../../core/formats/files/zip.ts';
import { MAX_FILE_MEGABYTES } from '../../core/model/data-maps.ts';
import { sha256Of } from '../../core/model/digest.ts';
import { problem } from '../../core/model/notices.ts';
import type { PortableAccount } from '../../core/model/runs.ts';
import type { Database } from './database.ts';
import { memberById, readTallies } from './lookups.ts';

const BATCH_BYTES = 32 * 2 ** 20;

/** Whatever writes the archive. Each step can be repeated, so a restore that was cut short can too. */
export interface RestoreTarget {
  restoreFiles(files: Blob[]): Promise<void>;
  restoreLines(lines: string[]): Promise<void>;
  finishRestore(accounts: PortableAccount[]): Promise<void>;
}

/** A backup that has been read through and found whole. */
export interface CheckedBackup {
  createdAt: string;
  entries: number;
  files: number;
  /** `db` is only read, to leave out the files that were erased there. */
  restore(db: Database, target: RestoreTarget): Promise<void>;
}

/** Checks every line and file of a backup, before anything of it is saved. */
export async function checkBackup(file: Blob): Promise<CheckedBackup> {
  const { createdAt, head, accounts, owners, read, commits } = await openBackup(file);
  for (const sha256 of owners.keys()) {
    await read(BACKUP_PATHS.file(sha256), async (part) => {
      if ((await sha256Of(await readBlob(part))) !== sha256) throw new Error('Wrong bytes');
    });
  }

  return {
    createdAt,
    entries: head.seq,
    files: owners.size,
    async restore(db, target) {
      // Files first, so that no record ever names bytes that are not there.
      let batch: Blob[] = [];
      for (const sha256 of await wantedFiles(db, owners)) {
        batch.push(await read(BACKUP_PATHS.file(sha256), readBlob));
        if (batch.length < 200 && batch.reduce((sum, { size }) => sum + size, 0) < BATCH_BYTES)
          continue;
        await target.restoreFiles(batch);
        batch = [];
      }
      await target.restoreFiles(batch);
      for await (const lines of commits()) await target.restoreLines(lines);
      await target.finishRestore(accounts);
    },
  };
}

async function wantedFiles(db: Database, owners: Map<string, string[]>): Promise<string[]> {
  if ((await readTallies(db)).erased === 0) return [...owners.keys()];
  const wanted: string[] = [];
  for (const [sha256, ids] of owners) {
    const members = await Promise.all(ids.map((member) => memberById(db, member)));
    if (!members.every((member) => member && isErased(member))) wanted.push(sha256);
  }
  return wanted;
}

async function readBlob(part: ZippedFile): Promise<Blob> {
  if (part.size > MAX_FILE_MEGABYTES * 2 ** 20)
    throw problem('too_large', { megabytes: MAX_FILE_MEGABYTES });
  return new Response(part.stream()).blob();
}
