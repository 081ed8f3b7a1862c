// Shared drives and their members: `/sharings`.

import type { FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import { FILES } from '../../../core/doctypes/names.ts';
import { VERBS } from '../../access/scope.ts';
import { randomSecret } from '../../access/secrets.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import {
  type Drive,
  type DriveMember,
  drivesOf,
  dropDrive,
  storeDrive,
} from '../../store/drives.ts';
import { ownerProfile } from '../../store/profile.ts';
import type { Tenant } from '../../store/schema.ts';
import { dropLinks, listLinks, storeLink } from '../../store/share-links.ts';
import { type CozyContext, route, wholeDoctype, writeDocuments } from '../request/context.ts';
import { FileScope } from '../request/file-scope.ts';
import { sendJsonApi } from '../request/json-api.ts';
import { creationSchema, requestedRoot, rootFor } from './drive-root.ts';
import {
  acceptInvitation,
  changeDrive,
  invite,
  mailInvitations,
  memberFor,
  relationshipsSchema,
  resolveInvitees,
} from './invitations.ts';
import {
  assertNoCode,
  DRIVE_ROUTES,
  driveResource,
  hasJoined,
  isInvited,
  type Membership,
  openOwnerInstance,
  requireMembership,
} from './membership.ts';

export const TAG = 'Cozy drives';
const params = z.object({ drive: z.string() });
const memberParams = params.extend({ index: z.string() });

/** What a member could no longer make goes with what they could do. */
async function restrictMemberLinks(
  tenant: Tenant,
  drive: Drive,
  { instanceId, status }: DriveMember,
): Promise<void> {
  const theirs = (await listLinks(tenant)).filter(
    (link) => link.drive?.id === drive.id && link.drive.creator === instanceId,
  );
  if (status === 'revoked')
    return dropLinks(tenant, (link) => theirs.some(({ id }) => id === link.id));
  for (const link of theirs) {
    for (const rule of Object.values(link.permissions)) rule.verbs = ['GET'];
    await storeLink(tenant, { ...link, revision: link.revision + 1 });
  }
}

export function driveRoutes(app: App, cozy: CozyContext): void {
  const { db } = cozy.engine;
  const [reading, writing] = [wholeDoctype('GET', FILES), wholeDoctype('POST', FILES)];
  app.addHook('onRequest', async (request) => assertNoCode(request));
  const send = (reply: FastifyReply, drive: Drive, status = 200): FastifyReply =>
    sendJsonApi(reply, { data: driveResource(drive, reply.request.tenant.id) }, status);

  /** The membership is looked up again under the lock, so that a member who was just removed changes nothing. */
  async function asMember<Result>(
    request: FastifyRequest,
    work: (membership: Membership, tenant: Tenant) => Promise<Result>,
  ): Promise<Result> {
    const { drive } = await requireMembership(
      db,
      (request.params as { drive: string }).drive,
      request.tenant.id,
    );
    await openOwnerInstance(cozy.engine, drive);
    return changeDrive(db, drive, async (_, tenant) =>
      work(await requireMembership(tenant.db, drive.id, request.tenant.id), tenant),
    );
  }

  for (const url of ['/sharings', DRIVE_ROUTES])
    app.post(
      url,
      route(TAG, 'Makes a drive, and invites its members', writing, { body: creationSchema }),
      async (request, reply) => {
        const { instance, tenant, body } = request;
        const { attributes, relationships } = body.data;
        const named = requestedRoot(attributes, url !== DRIVE_ROUTES);
        const invitees = await resolveInvitees(tenant, relationships);
        assertMayGive(request, invitees);
        const owner: DriveMember = {
          ...(await memberFor(db, instance)),
          email: (await ownerProfile(tenant)).email,
          status: 'owner',
        };
        const [drive, secrets] = await writeDocuments(cozy, instance, async (transaction) => {
          const {
            id: root,
            body: { type: rootType, name },
          } = await rootFor(transaction, FileScope.of(request).within(transaction), named);
          const now = new Date().toISOString();
          const description = attributes.description || name;
          const made: Drive = {
            id: randomSecret(16),
            owner: instance.id,
            revision: 0,
            root,
            rootType,
            description,
            appSlug: attributes.app_slug ?? undefined,
            createdAt: now,
            updatedAt: now,
            members: [owner],
          };
          const invited = invite(made, invitees, true);
          return [await storeDrive(transaction.tenant, made), invited] as const;
        });
        return send(reply, await mailInvitations(cozy, instance, drive, secrets), 201);
      },
    );

  for (const [url, summary, isListed] of [
    [DRIVE_ROUTES, 'The drives that this instance owns or has joined', hasJoined],
    [`/sharings/doctype/${FILES}`, 'The same', hasJoined],
    ['/sharings/invitations', 'The drives that this instance may join', isInvited],
  ] as const)
    app.get(url, route(TAG, summary, reading), async ({ tenant }, reply) => {
      const own = (await drivesOf(tenant)).filter(({ members }) =>
        members.some((member) => member.instanceId === tenant.id && isListed(member)),
      );
      return sendJsonApi(reply, {
        data: own.map((drive) => driveResource(drive, tenant.id)),
        meta: { count: own.length },
      });
    });

  app.get(
    '/sharings/:drive',
    route(TAG, 'A drive', reading, { params }),
    async ({ params, tenant }, reply) =>
      send(reply, (await requireMembership(db, params.drive, tenant.id)).drive),
  );

  const answer = z.object({ state: z.string().default('') }).nullish();
  app.post(
    '/sharings/:drive/answer',
    route(TAG, 'Accepts an invitation', writing, { params, body: answer }),
    async ({ params, body, instance }, reply) =>
      send(reply, await acceptInvitation(db, params.drive, body?.state ?? '', instance)),
  );

  const body = z.object({ data: z.object({ relationships: relationshipsSchema }) });
  for (const isDelegated of [false, true])
    app.post(
      `/sharings/:drive/recipients${isDelegated ? '/delegated' : ''}`,
      route(
        TAG,
        isDelegated ? 'The same, answering with each invitation’s secret' : 'Invites more members',
        writing,
        { params, body },
      ),
      async (request, reply) => {
        await requireMembership(db, request.params.drive, request.tenant.id);
        const invitees = await resolveInvitees(request.tenant, request.body.data.relationships);
        assertMayGive(request, invitees);
        const [drive, secrets] = await asMember(
          request,
          async ({ drive, index, isReadOnly }, tenant) => {
            if (isReadOnly && invitees.some((invitee) => !invitee.isReadOnly))
              throw new ApiError(403, 'A read-only member can invite only read-only members.');
            const invited = invite(drive, invitees, index === 0);
            return [await storeDrive(tenant, drive), invited] as const;
          },
        );
        const mailed = await mailInvitations(cozy, request.instance, drive, secrets);
        if (!isDelegated) return send(reply, mailed);
        return Object.fromEntries(
          [...secrets].map(([at, state]) => [
            drive.members[at]?.email ?? drive.members[at]?.instance,
            state,
          ]),
        );
      },
    );

  function assertOwner({ index }: Membership): void {
    if (index > 0) throw new ApiError(403, 'Only the drive’s owner can do this.');
  }

  async function changeMember(
    request: FastifyRequest,
    reply: FastifyReply,
    change: Partial<DriveMember>,
  ): Promise<FastifyReply> {
    const { index } = request.params as { index: string };
    await asMember(request, async (membership, tenant) => {
      const isLeaving = index === 'self' && change.status === 'revoked';
      if (!isLeaving) assertOwner(membership);
      const at = isLeaving ? membership.index : Number(index);
      const member = at > 0 ? membership.drive.members[at] : undefined;
      if (!member)
        throw new ApiError(422, 'index: expected the place of a member other than the owner.', {
          parameter: 'index',
        });
      Object.assign(member, change);
      if (change.isReadOnly !== false) await restrictMemberLinks(tenant, membership.drive, member);
      await storeDrive(tenant, membership.drive);
    });
    return reply.status(204).send();
  }

  const removing = wholeDoctype('DELETE', FILES);
  const member = '/sharings/:drive/recipients/:index';
  app.delete(
    member,
    route(TAG, 'Removes a member, or with `self` leaves', removing, { params: memberParams }),
    (request, reply) => changeMember(request, reply, { status: 'revoked', state: undefined }),
  );
  app.post(
    `${member}/readonly`,
    route(TAG, 'Makes a member read-only', writing, { params: memberParams }),
    (request, reply) => changeMember(request, reply, { isReadOnly: true }),
  );
  app.delete(
    `${member}/readonly`,
    route(TAG, 'Lets a member write', removing, { params: memberParams }),
    (request, reply) => {
      assertMayGive(request, [{}]);
      return changeMember(request, reply, { isReadOnly: false });
    },
  );
  app.delete(
    '/sharings/:drive/recipients',
    route(TAG, 'Ends a drive. Its files stay with the owner.', removing, { params }),
    async (request, reply) => {
      await asMember(request, async (membership, tenant) => {
        assertOwner(membership);
        await dropLinks(tenant, (link) => link.drive?.id === membership.drive.id);
        await dropDrive(tenant, membership.drive);
      });
      return reply.status(204).send();
    },
  );
}

/** A token cannot give a member more than it has itself. */
function assertMayGive(
  { grant }: FastifyRequest,
  invitees: Pick<DriveMember, 'isReadOnly'>[],
): void {
  const verbs = invitees.every(({ isReadOnly }) => isReadOnly) ? (['GET'] as const) : VERBS;
  if (!verbs.every((verb) => grant.coversDoctype(verb, FILES)))
    throw new ApiError(403, 'The token’s scope does not allow all that these members could do.');
}
