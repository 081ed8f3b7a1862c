// From a contact to a member of a drive.

import * as z from 'zod';
import type { Json, JsonObject } from '../../../core/model/json.ts';
import { LOCALES } from '../../../core/model/locales.ts';
import { clip, squeeze } from '../../../core/model/text.ts';
import { someAt } from '../../../core/query/paths.ts';
import { contactName } from '../../../core/record-types/contact.ts';
import { hashSecret, matchesHash, randomSecret } from '../../access/secrets.ts';
import { docsById, readDoc } from '../../cozy-documents/lookups.ts';
import { recordBodyOf } from '../../cozy-documents/record-fields.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { LockerContext } from '../../http/context.ts';
import { mailAddress } from '../../mail/mailer.ts';
import { type Drive, type DriveMember, drivesNamed, storeDrive } from '../../store/drives.ts';
import { instanceOrigin } from '../../store/instance-origin.ts';
import { instanceAt, readInstance, whileLocked } from '../../store/instances.ts';
import { ownerProfile } from '../../store/profile.ts';
import { countAttempt } from '../../store/rate-limits.ts';
import type { Db, InstanceRow, Tenant } from '../../store/schema.ts';
import { hasJoined, isInvited } from './membership.ts';

const CONTACTS = 'io.cozy.contacts';
const MAX_MEMBERS = 200;
/** The server's mail must not become anyone's way to reach strangers in bulk. */
const INVITATIONS = { name: 'invitations', most: 200, minutes: 24 * 60 };

/** A contact or a group of the caller's, or an address. */
const recipients = z
  .object({
    data: z
      .array(
        z.object({
          type: z.string().optional(),
          id: z.string().optional(),
          email: mailAddress.optional(),
          instance: z.string().max(300).optional(),
          read_only: z.boolean().optional(),
        }),
      )
      .max(MAX_MEMBERS)
      .nullish(),
  })
  .optional();
export const relationshipsSchema = z
  .object({ recipients, read_only_recipients: recipients })
  .default({});

export type Invitee = Omit<DriveMember, 'status' | 'state'>;

export function instanceAtAddress(
  db: Db,
  address: string,
): Promise<InstanceRow | undefined> | undefined {
  const url = address.includes('://') ? address.trim() : `https://${address.trim()}`;
  return URL.canParse(url) ? instanceAt(db, new URL(url).hostname) : undefined;
}

export async function memberFor(db: Db, instance: InstanceRow): Promise<Invitee> {
  const { publicName } = await ownerProfile({ db, id: instance.id });
  return {
    ...(publicName && { name: publicName }),
    instance: await instanceOrigin(db, instance),
    instanceId: instance.id,
  };
}

function primaryValue(list: Json | undefined, field: string): string | undefined {
  const items = ([list ?? []].flat() as JsonObject[]).filter(
    (item) => typeof item?.[field] === 'string',
  );
  return (items.find(({ primary }) => primary) ?? items[0])?.[field] as string | undefined;
}

async function contactsFor(
  tenant: Tenant,
  type: string | undefined,
  id: string,
): Promise<JsonObject[]> {
  const doc = await readDoc(tenant, type === `${CONTACTS}.groups` ? type : CONTACTS, id);
  if (!doc || doc.deleted) throw new ApiError(404, 'There is no such contact or group.');
  if (doc.doctype === CONTACTS) return [doc.body];
  const isMember = someAt(['relationships', 'groups', 'data', '_id'], (group) => group === id);
  const members: JsonObject[] = [];
  for await (const { body } of docsById(tenant, CONTACTS))
    if (isMember(body) && !body.trashed) members.push(body);
  return members;
}

/** `tenant` is the inviter's, whose contacts they are. */
export async function resolveInvitees(
  tenant: Tenant,
  given: z.infer<typeof relationshipsSchema>,
): Promise<Invitee[]> {
  const named = [
    ...(given.recipients?.data ?? []),
    ...(given.read_only_recipients?.data ?? []).map((one) => ({ ...one, read_only: true })),
  ];
  const invitees: Invitee[] = [];
  for (const { type, id, read_only: isReadOnly, ...inline } of named) {
    const contacts: JsonObject[] = id
      ? await contactsFor(tenant, type, id)
      : [{ email: [{ address: inline.email }], cozy: [{ url: inline.instance }] }];
    for (const contact of contacts) {
      const email = mailAddress.safeParse(primaryValue(contact.email, 'address')?.trim()).data;
      const instance = await instanceAtAddress(tenant.db, primaryValue(contact.cozy, 'url') ?? '');
      if (!email && !instance)
        throw new ApiError(400, 'A recipient needs a mail address, or a locker on this server.');
      // Its owner's own name is shown only once they accept.
      const place = instance && {
        instance: await instanceOrigin(tenant.db, instance),
        instanceId: instance.id,
      };
      const name = contactName(recordBodyOf('contact', contact) ?? {});
      invitees.push({
        name: name && clip(name, 200),
        email,
        isReadOnly,
        ...place,
      });
      await countAttempt(tenant, INVITATIONS);
    }
  }
  return invitees;
}

/** The secret of each new invitation, by the member's place. Someone who is in already stays as they are. */
export function invite(
  drive: Drive,
  invitees: Invitee[],
  mayPromote: boolean,
): Map<number, string> {
  const secrets = new Map<number, string>();
  for (const invitee of invitees) {
    const found = drive.members.findIndex(({ email, instanceId }) =>
      invitee.instanceId && instanceId
        ? instanceId === invitee.instanceId
        : email && email.toLowerCase() === invitee.email?.toLowerCase(),
    );
    const existing = drive.members[found];
    // Another's invitation is the owner's alone to renew, or a member could take it over.
    if (existing && (hasJoined(existing) || (isInvited(existing) && !mayPromote))) continue;
    const [index, secret] = [existing ? found : drive.members.length, randomSecret(16)];
    drive.members[index] = { ...invitee, status: 'pending', state: hashSecret(secret) };
    secrets.set(index, secret);
  }
  if (drive.members.length > MAX_MEMBERS)
    throw new ApiError(400, `A drive has ${MAX_MEMBERS} members at most.`);
  return secrets;
}

/** Changes a drive under its owner's lock. */
export function changeDrive<Result>(
  db: Db,
  { id, owner }: Pick<Drive, 'id' | 'owner'>,
  work: (drive: Drive, tenant: Tenant) => Promise<Result>,
): Promise<Result> {
  return whileLocked({ db, id: owner }, async (tenant) => {
    const drive = (await drivesNamed(tenant.db, id)).find((each) => each.owner === owner);
    if (!drive) throw new ApiError(404, 'There is no such drive.');
    return work(drive, tenant);
  });
}

/** A mail that cannot be sent shows in its member's status, and does not undo the invitation. */
export async function mailInvitations(
  { engine: { db }, mail }: LockerContext,
  inviter: InstanceRow,
  drive: Drive,
  secrets: Map<number, string>,
): Promise<Drive> {
  const { publicName = inviter.host, locale } = await ownerProfile({ db, id: inviter.id });
  const words = { name: squeeze(publicName), drive: squeeze(drive.description) };
  const { say } = LOCALES[locale];
  const origin = await instanceOrigin(db, await readInstance({ db, id: drive.owner }));
  const failed: number[] = [];
  for (const [index, state] of secrets) {
    const to = drive.members[index]?.email;
    const text = `${say('invite_text', words)}\n\n${origin}/sharings/${drive.id}/discovery?state=${state}\n`;
    if (to)
      await mail({ to, subject: say('invite_subject', words), text }).catch(() =>
        failed.push(index),
      );
  }
  if (failed.length === 0) return drive;
  return changeDrive(db, drive, (now, tenant) => {
    for (const member of failed.map((index) => now.members[index]))
      if (member?.status === 'pending') member.status = 'mail-not-sent';
    return storeDrive(tenant, now);
  });
}

/** By the secret from its mail, or with none by the instance that it names. */
function invitationIn(
  { members }: Drive,
  state: string,
  instance?: number,
): DriveMember | undefined {
  return members.find(
    (member) =>
      isInvited(member) &&
      (state
        ? matchesHash(state, member.state ?? '')
        : instance !== undefined && member.instanceId === instance),
  );
}

export async function findInvitation(
  db: Db,
  id: string,
  state: string,
  instance?: number,
): Promise<{ drive: Drive; member: DriveMember } | undefined> {
  for (const drive of await drivesNamed(db, id)) {
    const member = invitationIn(drive, state, instance);
    if (member) return { drive, member };
  }
  return undefined;
}

export async function acceptInvitation(
  db: Db,
  id: string,
  state: string,
  instance: InstanceRow,
): Promise<Drive> {
  const spent = new ApiError(
    403,
    'There is no such invitation. It may have been used or withdrawn.',
  );
  const found = await findInvitation(db, id, state, instance.id);
  if (!found) throw spent;
  const known = await memberFor(db, instance);
  return changeDrive(db, found.drive, async (drive, tenant) => {
    const member = invitationIn(drive, state, instance.id);
    if (!member) throw spent;
    if (drive.members.some((other) => other.instanceId === instance.id && hasJoined(other)))
      throw new ApiError(409, 'This instance is a member already.');
    Object.assign(member, known, { status: 'ready', state: undefined });
    return storeDrive(tenant, drive);
  });
}
