// Who a caller is in a drive.

import type { FastifyRequest } from 'fastify';
import type { Grant } from '../../access/grant.ts';
import { isInTrash, readNode } from '../../cozy-documents/file-nodes.ts';
import { catchUp } from '../../cozy-documents/projection.ts';
import { ApiError } from '../../errors/api-error.ts';
import { assertOpen } from '../../http/guard.ts';
import { type Drive, type DriveMember, drivesNamed } from '../../store/drives.ts';
import type { Engine } from '../../store/engine.ts';
import { readInstance } from '../../store/instances.ts';
import type { Db, InstanceRow } from '../../store/schema.ts';
import { FileScope } from '../request/file-scope.ts';
import type { Resource } from '../request/json-api.ts';

const SHARINGS = 'io.cozy.sharings';
export const DRIVE_ROUTES = '/sharings/drives';

export interface Membership {
  drive: Drive;
  /** The caller's place among its members. The owner's is 0. */
  index: number;
  isReadOnly: boolean;
}

export function hasJoined({ status }: DriveMember): boolean {
  return status === 'owner' || status === 'ready';
}

export function isInvited({ status }: DriveMember): boolean {
  return status === 'pending' || status === 'mail-not-sent';
}

export async function requireMembership(db: Db, id: string, caller: number): Promise<Membership> {
  const drives = (await drivesNamed(db, id)).sort(
    (a, b) => Number(b.owner === caller) - Number(a.owner === caller),
  );
  if (drives.length === 0) throw new ApiError(404, 'There is no such drive.');
  for (const drive of drives) {
    const index = drive.members.findIndex(
      (member) => member.instanceId === caller && hasJoined(member),
    );
    if (index >= 0) return { drive, index, isReadOnly: drive.members[index]?.isReadOnly ?? false };
  }
  throw new ApiError(403, 'This instance is not a member of that drive.');
}

/** A link reaches its target by the owner's own routes, and never a drive. */
export function assertNoCode({ link }: Pick<FastifyRequest, 'link'>): void {
  if (link) throw new ApiError(403, 'A share code does not allow this.');
}

export async function openOwnerInstance(engine: Engine, { owner }: Drive): Promise<InstanceRow> {
  const instance = assertOpen(await readInstance({ db: engine.db, id: owner }));
  await catchUp(engine, instance);
  return instance;
}

/** The owner's files, as far as both the drive and the caller's own token allow. */
export async function driveScope(
  engine: Engine,
  { drive, index, isReadOnly }: Membership,
  grant: Grant,
): Promise<FileScope> {
  const [instance, tenant] = [
    await openOwnerInstance(engine, drive),
    { db: engine.db, id: drive.owner },
  ];
  const root = await readNode(tenant, drive.root);
  if (!root || isInTrash(root))
    throw new ApiError(404, 'Its owner has removed what this drive held.');
  const prefix = `${DRIVE_ROUTES}/${drive.id}`;
  return new FileScope({
    instance,
    tenant,
    grant,
    prefix,
    root: drive.root,
    driveId: drive.id,
    isReadOnly,
    isGuest: index > 0,
  });
}

export function driveResource(drive: Drive, caller: number): Resource {
  const { id, revision, root, description } = drive;
  const members = drive.members.map(({ status, name, email, instance, isReadOnly }) => ({
    status,
    name,
    public_name: name,
    email,
    instance,
    read_only: isReadOnly || undefined,
  }));
  const attributes = {
    drive: true,
    drive_root_type: drive.rootType,
    owner: drive.owner === caller,
    active: true,
    description,
    app_slug: drive.appSlug,
    created_at: drive.createdAt,
    updated_at: drive.updatedAt,
    members,
    rules: [
      {
        title: description,
        doctype: 'io.cozy.files',
        values: [root],
        add: 'none',
        update: 'none',
        remove: 'none',
      },
    ],
  };
  return {
    type: SHARINGS,
    id,
    meta: { rev: `${revision}-${id}` },
    attributes,
    links: { self: `/sharings/${id}` },
  };
}
