import { createHash, randomBytes } from 'node:crypto';
import { DAY_MS } from '../../core/model/dates.ts';
import { ApiError } from '../errors/api-error.ts';
import type { Engine } from './engine.ts';
import { assertWithinQuota, updateInstance, whileLocked } from './instances.ts';
import type { FileRow, InstanceRow, Tenant } from './schema.ts';

const MAX_FILE_BYTES = 5 * 2 ** 30;
/** Bytes that no record has named after this long were left by a sender that gave up. */
const UNCLAIMED_FOR = DAY_MS;

export function findStoredFile({ db, id }: Tenant, sha256: string): Promise<FileRow | undefined> {
  return db
    .selectFrom('files')
    .selectAll()
    .where('instance', '=', id)
    .where('sha256', '=', sha256)
    .where('state', '=', 'held')
    .executeTakeFirst();
}

export async function storedSizes(tenant: Tenant, hashes: string[]): Promise<Map<string, number>> {
  const sizes = new Map<string, number>();
  for (const sha256 of new Set(hashes)) {
    const file = await findStoredFile(tenant, sha256);
    if (file) sizes.set(sha256, file.size);
  }
  return sizes;
}

/** The members that name these bytes, in any of their revisions. */
export async function membersUsingFile({ db, id }: Tenant, sha256: string): Promise<string[]> {
  const uses = await db
    .selectFrom('file_uses')
    .select('member')
    .where('instance', '=', id)
    .where('sha256', '=', sha256)
    .execute();
  return uses.map(({ member }) => member);
}

export interface Upload {
  chunks: AsyncIterable<Uint8Array>;
  /** Each where the sender says so beforehand. */
  sha256?: string;
  md5?: string;
  size?: number;
}

/**
 * Streams bytes into the store, and holds them only if they have that hash and fit the quota.
 * Bytes that are held already are replaced, which repairs them if they were damaged.
 */
export async function storeFile(
  engine: Engine,
  instance: InstanceRow,
  upload: Upload,
): Promise<Pick<FileRow, 'sha256' | 'md5' | 'size'>> {
  const { db, bytes } = engine;
  const { sha256: promised = '', chunks } = upload;
  const tenant = { db, id: instance.id };
  const isRepair = (await findStoredFile(tenant, promised)) !== undefined;
  const assertFits = (size: number): void => {
    if (size > MAX_FILE_BYTES)
      throw new ApiError(413, `A file may have ${MAX_FILE_BYTES} bytes at most.`);
    assertWithinQuota(instance, isRepair ? size : instance.used + size);
  };
  assertFits(upload.size ?? 0);

  const [hash, md5Hash] = [createHash('sha256'), createHash('md5')];
  let size = 0;
  async function* counted(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      size += chunk.length;
      assertFits(size);
      hash.update(chunk);
      md5Hash.update(chunk);
      yield chunk;
    }
  }

  // The row comes first, so that a sweep finds the bytes whenever the process dies.
  const handle = `${promised || randomBytes(16).toString('hex')}-${randomBytes(6).toString('hex')}`;
  const row = {
    instance: instance.id,
    handle,
    sha256: promised,
    md5: '',
    size,
    stored_at: Date.now(),
  };
  await db
    .insertInto('files')
    .values({ ...row, state: 'arriving' })
    .execute();
  try {
    await bytes.write(handle, counted());
    const [sha256, md5] = [hash.digest('hex'), md5Hash.digest('base64')];
    if (promised && promised !== sha256)
      throw new ApiError(412, `The SHA-256 of these bytes is ${sha256}.`);
    if (upload.md5 && upload.md5 !== md5)
      throw new ApiError(412, `The MD5 of these bytes is ${md5}.`, { parameter: 'Content-MD5' });
    if (upload.size !== undefined && upload.size !== size)
      throw new ApiError(412, `There are ${size} bytes.`, { parameter: 'Content-Length' });
    Object.assign(row, { sha256, md5, size });
    await whileLocked(tenant, async (locked, current) => {
      const used = current.used - (await markGone(locked, sha256)) + size;
      if (used > current.used) assertWithinQuota(current, used);
      const arrived = await locked.db
        .updateTable('files')
        .set({ state: 'held', sha256, md5, size, stored_at: Date.now() })
        .where('handle', '=', handle)
        .where('state', '=', 'arriving')
        .executeTakeFirst();
      if (!arrived.numUpdatedRows) throw new ApiError(408, 'The upload took more than a day.');
      await updateInstance(locked, { used });
    });
  } catch (error) {
    await db
      .updateTable('files')
      .set({ state: 'gone' })
      .where('handle', '=', handle)
      .where('state', '=', 'arriving')
      .execute();
    await removeGoneFiles(engine);
    throw error;
  }
  if (isRepair || !promised) await removeGoneFiles(engine);
  return row;
}

/** Inside the instance's lock. Gives the size of what was held. */
async function markGone(tenant: Tenant, sha256: string): Promise<number> {
  const file = await findStoredFile(tenant, sha256);
  if (!file) return 0;
  await tenant.db
    .updateTable('files')
    .set({ state: 'gone' })
    .where('handle', '=', file.handle)
    .execute();
  return file.size;
}

/** Inside the instance's lock. Gives how many bytes are freed now that a member is erased. */
export async function releaseFile(tenant: Tenant, sha256: string, member: string): Promise<number> {
  await tenant.db
    .deleteFrom('file_uses')
    .where('instance', '=', tenant.id)
    .where('sha256', '=', sha256)
    .where('member', '=', member)
    .execute();
  return (await membersUsingFile(tenant, sha256)).length > 0 ? 0 : markGone(tenant, sha256);
}

/** A row outlives its bytes, so a removal that a crash cut short is finished by the next. */
export async function removeGoneFiles({ db, bytes }: Engine): Promise<void> {
  const gone = await db.selectFrom('files').select('handle').where('state', '=', 'gone').execute();
  for (const { handle } of gone) {
    await bytes.remove(handle);
    await db.deleteFrom('files').where('handle', '=', handle).execute();
  }
}

/** Removes what uploads have left behind. */
export async function sweepFiles(engine: Engine): Promise<void> {
  const { db } = engine;
  const before = Date.now() - UNCLAIMED_FOR;
  await db
    .updateTable('files')
    .set({ state: 'gone' })
    .where('state', '=', 'arriving')
    .where('stored_at', '<', before)
    .execute();
  const unclaimed = await db
    .selectFrom('files')
    .leftJoin('file_uses', (join) =>
      join
        .onRef('file_uses.instance', '=', 'files.instance')
        .onRef('file_uses.sha256', '=', 'files.sha256'),
    )
    .select(['files.instance', 'files.sha256'])
    .where('state', '=', 'held')
    .where('stored_at', '<', before)
    .where('member', 'is', null)
    .execute();
  for (const { instance: id, sha256 } of unclaimed) {
    await whileLocked({ db, id }, async (tenant, { used }) => {
      if ((await membersUsingFile(tenant, sha256)).length === 0)
        await updateInstance(tenant, { used: used - (await markGone(tenant, sha256)) });
    });
  }
  await removeGoneFiles(engine);
}
