import { open } from 'node:fs/promises';
import { BACKUP_PATHS } from '../../core/formats/backup/layout.ts';
import { jsonOf, type OpenBackup, openBackup } from '../../core/formats/backup/open-backup.ts';
import { randomSecret } from '../access/secrets.ts';
import { explainSystemError } from '../errors/api-error.ts';
import { addAccounts } from '../store/accounts.ts';
import type { Engine } from '../store/engine.ts';
import { storeFile } from '../store/files.ts';
import {
  addInstance,
  dropInstance,
  FIRST_HOST,
  instanceAt,
  readInstance,
  tenantOf,
  updateInstance,
  whileLocked,
} from '../store/instances.ts';
import { LogWriter } from '../store/log-writer.ts';
import type { Db, InstanceRow } from '../store/schema.ts';
import { writeSetting } from '../store/settings.ts';
import {
  type AccessBackup,
  readAccessBackup,
  restoreAccess,
  settingsToKeep,
} from './access-backup.ts';
import { parseHostName, removeInstance } from './instances.ts';

/**
 * Makes an instance from a locker's or a browser's backup. It is built under a name of its own
 * and takes its place only when whole, and never that of an instance which holds anything.
 */
export async function restore(engine: Engine, path: string, host?: string): Promise<InstanceRow> {
  const file = await open(path).catch((error: unknown) =>
    Promise.reject(explainSystemError(`read ${path}`, error)),
  );
  try {
    const backup = await openBackup({
      size: (await file.stat()).size,
      async read(position, length) {
        const { buffer, bytesRead } = await file.read(new Uint8Array(length), 0, length, position);
        return buffer.subarray(0, bytesRead);
      },
    });
    const access = backup.has(BACKUP_PATHS.locker)
      ? await backup.read(BACKUP_PATHS.locker, async (part) => readAccessBackup(await jsonOf(part)))
      : undefined;
    const targetHost = parseHostName(
      host ?? (access && !access.is_first ? access.host : FIRST_HOST),
    );
    await assertEmptyInstanceAt(engine.db, targetHost);

    const staging = await addInstance(engine.db, {
      host: `restoring-${randomSecret(4)}.invalid`,
      is_blocked: 1,
    });
    try {
      await importBackup(engine, staging, backup);
      return await activateInstance(engine, staging, targetHost, access);
    } catch (error) {
      await removeInstance(engine, staging);
      throw error;
    }
  } finally {
    await file.close();
  }
}

async function assertEmptyInstanceAt(db: Db, host: string): Promise<InstanceRow | undefined> {
  const instance = await instanceAt(db, host);
  if (!instance?.head_seq) return instance;
  throw new Error(
    `${instance.host} already holds records, and was left as it is. Restore into a new --data folder, or under another name with --instance.`,
  );
}

async function importBackup(
  engine: Engine,
  instance: InstanceRow,
  backup: OpenBackup,
): Promise<void> {
  const tenant = tenantOf(engine, instance);
  for (const sha256 of backup.owners.keys())
    await backup.read(BACKUP_PATHS.file(sha256), (part) =>
      storeFile(engine, instance, { sha256, size: part.size, chunks: part.stream() }),
    );
  for await (const texts of backup.commits())
    await whileLocked(tenant, (locked, current) =>
      new LogWriter(engine, locked, current).adopt(texts),
    );
  await addAccounts(tenant, backup.accounts);
}

function activateInstance(
  engine: Engine,
  { id }: InstanceRow,
  targetHost: string,
  access?: AccessBackup,
): Promise<InstanceRow> {
  return engine.db.transaction().execute(async (db) => {
    await engine.lockSchema(db);
    // Its lock first, so that nothing is stored in it between the look and the removal.
    await db
      .updateTable('instances')
      .set({ is_blocked: 1 })
      .where('id', '=', (await instanceAt(db, targetHost))?.id ?? 0)
      .execute();
    const replaced = await assertEmptyInstanceAt(db, targetHost);
    const kept = replaced && (await settingsToKeep({ db, id: replaced.id }, access));
    if (replaced) await dropInstance({ db, id: replaced.id });

    const { head_seq } = await readInstance({ db, id });
    const is_first = replaced?.is_first ?? 0;
    const keepsName =
      is_first &&
      access?.is_first &&
      replaced?.host === FIRST_HOST &&
      !(await instanceAt(db, access.host));
    await updateInstance(
      { db, id },
      {
        host: keepsName ? parseHostName(access.host) : (replaced?.host ?? targetHost),
        is_first,
        is_blocked: 0,
        quota: replaced?.quota ?? access?.quota ?? null,
        passphrase: access?.passphrase ?? replaced?.passphrase ?? null,
        terms: replaced?.terms ?? access?.terms ?? null,
        legacy_form_up_to: Math.min(access?.legacy_form_up_to ?? 0, head_seq) || null,
      },
    );
    if (access) await restoreAccess(engine, { db, id }, access);
    for (const [name, value] of kept ?? []) await writeSetting({ db, id }, name, value);
    return readInstance({ db, id });
  });
}
