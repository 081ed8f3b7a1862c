import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { BACKUP_PATHS, backupStart, jsonEntry } from '../../formats/backup/layout.ts';
import { type ZipEntry, zipStream } from '../../formats/zip.ts';
import { cannot } from '../failure.ts';
import { listAccounts } from '../store/accounts.ts';
import type { Engine } from '../store/engine.ts';
import { heldFile } from '../store/files.ts';
import { headOf } from '../store/instances.ts';
import { wholeLog } from '../store/log.ts';
import type { InstanceRow, Tenant } from '../store/schema.ts';
import { backUpAccess } from './access-backup.ts';
import { checkLog } from './verifying.ts';

/** A file's bytes. It fails, by the end, if they are not the ones that were stored. */
export async function* checkedBytes(
  { bytes }: Engine,
  tenant: Tenant,
  sha256: string,
  name: string,
): AsyncGenerator<Uint8Array> {
  const file = await heldFile(tenant, sha256);
  const chunks = file && (await bytes.read(file.handle).catch(() => undefined));
  const hash = createHash('sha256');
  for await (const chunk of chunks ?? []) {
    hash.update(chunk);
    yield chunk;
  }
  if (!chunks || hash.digest('hex') !== sha256)
    throw new Error(`The file “${name}” is damaged, or was erased just now. Run “garner verify”.`);
}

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
        content: checkedBytes(engine, tenant, sha256, name),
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
    throw cannot(`write ${path}`, error);
  } finally {
    await rm(unfinished, { force: true });
  }
  return { entries: check.head.seq, files: check.files.size };
}
