import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { BACKUP_PATHS, backupStart, jsonEntry } from '../../core/formats/backup/layout.ts';
import { type ZipEntry, zipStream } from '../../core/formats/files/zip.ts';
import { explainSystemError } from '../errors/api-error.ts';
import { listAccounts } from '../store/accounts.ts';
import type { Engine } from '../store/engine.ts';
import { headOf } from '../store/instances.ts';
import { wholeLog } from '../store/log.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { readVerifiedBytes } from '../store/verified-bytes.ts';
import { backUpAccess } from './access-backup.ts';
import { checkLog } from './verify.ts';

/**
 * Writes an instance as the ZIP that a browser writes, with who may reach it. Only a whole
 * backup gets the name, so a failure leaves an earlier one as it was.
 */
export async function backUp(
  engine: Engine,
  tenant: Tenant,
  instance: InstanceRow,
  path: string,
): Promise<{ entries: number; files: number }> {
  const { check, fault } = await checkLog(tenant, instance);
  if (fault) throw new Error(`No backup was made: ${fault}.`);

  async function* entries(): AsyncGenerator<ZipEntry> {
    yield* backupStart(headOf(instance), wholeLog(tenant, instance), await listAccounts(tenant));
    yield jsonEntry(BACKUP_PATHS.locker, await backUpAccess(tenant, instance));
    for (const [sha256, name] of check.files)
      yield {
        path: BACKUP_PATHS.file(sha256),
        content: readVerifiedBytes(engine, tenant, sha256, name),
        isCompressed: true,
      };
  }
  const unfinished = `${path}.${process.pid}.part`;
  try {
    await pipeline(
      zipStream(entries()),
      createWriteStream(unfinished, { mode: 0o600, flush: true }),
    );
    await rename(unfinished, path);
  } catch (error) {
    throw explainSystemError(`write ${path}`, error);
  } finally {
    await rm(unfinished, { force: true });
  }
  return { entries: check.head.seq, files: check.files.size };
}
