import { ascending } from '../../core/model/arrays.ts';
import { ID } from '../../core/model/ids.ts';
import type { Db, DriveRow, Tenant } from './schema.ts';

export interface DriveMember {
  status: 'owner' | 'mail-not-sent' | 'pending' | 'ready' | 'revoked';
  name?: string;
  email?: string;
  /** The address of its instance, and that instance, once they are known. */
  instance?: string;
  instanceId?: number;
  isReadOnly?: boolean;
  /** The hash of the secret in its invitation. */
  state?: string;
}

/** A file or a folder of one instance that other instances on this server reach. */
export interface Drive {
  id: string;
  owner: number;
  revision: number;
  root: string;
  rootType: 'directory' | 'file';
  description: string;
  appSlug?: string;
  createdAt: string;
  updatedAt: string;
  /** The owner comes first. Members keep their places, since routes name them by those. */
  members: DriveMember[];
}

function driveOf({ instance, drive }: DriveRow): Drive {
  const read = JSON.parse(drive) as Drive;
  const [owner, ...others] = read.members;
  // A restored instance has a new id.
  return {
    ...read,
    owner: instance,
    members: [{ ...(owner as DriveMember), instanceId: instance }, ...others],
  };
}

/** More than one only where a backup was restored beside its original. */
export async function drivesNamed(db: Db, id: string): Promise<Drive[]> {
  if (!ID.test(id)) return [];
  return (await db.selectFrom('drives').selectAll().where('id', '=', id).execute()).map(driveOf);
}

/** An instance's own and those that it was invited to, oldest first. */
export async function drivesOf({ db, id }: Tenant): Promise<Drive[]> {
  const invited = db.selectFrom('memberships').select('drive').where('instance', '=', id);
  const rows = await db
    .selectFrom('drives')
    .selectAll()
    .where(({ or, eb }) => or([eb('instance', '=', id), eb('id', 'in', invited)]))
    .execute();
  return rows.map(driveOf).sort((a, b) => ascending(a.createdAt + a.id, b.createdAt + b.id));
}

/** Inside the owner's lock. */
export async function storeDrive(tenant: Tenant, changed: Drive): Promise<Drive> {
  const drive = { ...changed, revision: changed.revision + 1, updatedAt: new Date().toISOString() };
  const { db } = tenant;
  await dropDrive(tenant, drive);
  await db
    .insertInto('drives')
    .values({ instance: tenant.id, id: drive.id, drive: JSON.stringify(drive) })
    .execute();
  for (const { instanceId, status } of drive.members.slice(1))
    if (instanceId && status !== 'revoked')
      await db
        .insertInto('memberships')
        .values({ instance: instanceId, drive: drive.id })
        .onConflict((conflict) => conflict.doNothing())
        .execute();
  return drive;
}

export async function dropDrive({ db, id }: Tenant, drive: Drive): Promise<void> {
  await db.deleteFrom('drives').where('instance', '=', id).where('id', '=', drive.id).execute();
  const members = drive.members.flatMap(({ instanceId }) => instanceId ?? []);
  await db
    .deleteFrom('memberships')
    .where('instance', 'in', members)
    .where('drive', '=', drive.id)
    .execute();
}
