// Links to the files in a drive. They are kept by the drive's owner, whoever makes them.

import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { FILES } from '../../../core/doctypes/names.ts';
import { isInTrash, readNode } from '../../documents/folders.ts';
import { Failure } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import {
  dropLink,
  findLink,
  hasLapsed,
  type Link,
  listLinks,
  rulesOf,
  storeLink,
} from '../../store/share-links.ts';
import { change, type Face, onWhole, route } from '../request/context.ts';
import type { Space } from '../request/file-scope.ts';
import { type Resource, sendJsonApi } from '../request/json-api.ts';
import { TAG } from './drives.ts';
import {
  assertStillTiny,
  isWithin,
  type LinkAttributes,
  linkQuery,
  linkResource,
  linkSchema,
  newLink,
  protectionOf,
  withRules,
} from './link-rules.ts';
import { DRIVE_ROUTES, type Seat, seatIn, spaceIn } from './membership.ts';

const params = z.object({ drive: z.string() });
const linkParams = params.extend({ id: z.string() });

type Rules = Pick<Link, 'permissions'>;

function isWritable(link: Rules): boolean {
  return rulesOf(link).some(({ verbs }) => verbs.some((verb) => verb !== 'GET'));
}

function targetOf(link: Rules): string {
  const [rule, ...others] = rulesOf(link);
  if (rule?.name !== FILES) throw new Failure(400, `A link in a drive is to ${FILES}.`);
  if (rule.selector) throw new Failure(400, 'A link in a drive has no selector.');
  if (rule.values?.length !== 1 || others.length > 0)
    throw new Failure(400, 'A link in a drive has one file or folder.');
  return rule.values[0] as string;
}

async function isInDrive(space: Space, id: string): Promise<boolean> {
  const node = await readNode(space.tenant, id);
  return node !== undefined && !isInTrash(node) && space.allows('GET', await space.locate(node));
}

async function assertMayGive(space: Space, { isReadOnly }: Seat, link: Rules): Promise<void> {
  if (isReadOnly && isWritable(link))
    throw new Failure(403, 'A read-only member cannot make a link writable.');
  if (!(await isWithin(space, link)))
    throw new Failure(403, 'A link cannot allow more than the token does.');
}

/** Here a body that is not in order is a bad request. */
function attributesOf({ body }: FastifyRequest): LinkAttributes {
  const { data, error } = linkSchema.safeParse(body);
  if (data) return data.data.attributes;
  throw new Failure(
    400,
    `${error.issues[0]?.path.join('.') || 'body'}: ${error.issues[0]?.message}`,
  );
}

export function driveLinkRoutes(app: App, face: Face): void {
  const url = `${DRIVE_ROUTES}/:drive/permissions`;
  const seatOf = ({ params, tenant }: FastifyRequest, { db } = tenant): Promise<Seat> =>
    seatIn(db, (params as { drive: string }).drive, tenant.id);
  const resourceOf = ({ parts }: Space, link: Link): Promise<Resource> =>
    linkResource(parts.tenant, parts.instance, link);

  /** Under the owner's lock, so that of two links for one target only one is made. */
  async function asMember<Result>(
    request: FastifyRequest,
    work: (space: Space, seat: Seat) => Promise<Result>,
  ): Promise<Result> {
    const space = await spaceIn(face.engine, await seatOf(request), request.grant);
    return change(face, space.parts.instance, async (session) =>
      work(space.within(session), await seatOf(request, session.tenant)),
    );
  }

  async function ownLink(
    request: FastifyRequest,
    space: Space,
    { drive, index }: Seat,
    id: string,
  ): Promise<Link> {
    const link = await findLink(space.tenant, id);
    if (!link) throw new Failure(404, 'There is no such link.');
    if (link.drive?.id !== drive.id)
      throw new Failure(403, 'That link was not made in this drive.');
    if (index > 0 && link.drive.creator !== request.tenant.id)
      throw new Failure(403, 'Only the drive’s owner and the link’s maker can do this.');
    return link;
  }

  const querystring = z.object({ ids: z.unknown().optional() });
  app.get(
    url,
    route(TAG, 'The links to some of a drive’s files', onWhole('GET', FILES), {
      params,
      querystring,
    }),
    async (request, reply) => {
      const seat = await seatOf(request);
      const space = await spaceIn(face.engine, seat, request.grant);
      const ids =
        typeof request.query.ids === 'string'
          ? request.query.ids.split(',').map((id) => id.trim())
          : [''];
      for (const id of ids)
        if (!(await isInDrive(space, id)))
          throw new Failure(
            422,
            'ids: expected the ids of the drive’s files or folders, between commas.',
            { parameter: 'ids' },
          );
      const data: Resource[] = [];
      for (const link of await listLinks(space.tenant)) {
        const isAsked = link.drive?.id === seat.drive.id && ids.includes(targetOf(link));
        if (isAsked && !(seat.isReadOnly && isWritable(link)) && (await isWithin(space, link)))
          data.push(await resourceOf(space, link));
      }
      return sendJsonApi(reply, { data });
    },
  );

  app.post(
    url,
    route(TAG, 'Makes the one link to a file or folder of a drive', onWhole('GET', FILES), {
      params,
      querystring: linkQuery,
    }),
    async (request, reply) => {
      const refusal = new Failure(403, 'A read-only member cannot make a link.');
      if ((await seatOf(request)).isReadOnly) throw refusal;
      const attributes = attributesOf(request);
      const [permissions, protection] = [
        withRules({}, attributes.permissions),
        await protectionOf(attributes),
      ];
      const target = targetOf({ permissions });
      const data = await asMember(request, async (space, seat) => {
        const { id, root } = seat.drive;
        if (seat.isReadOnly) throw refusal;
        if (!(await isInDrive(space, target)))
          throw new Failure(400, 'There is no such file or folder in the drive.');
        await assertMayGive(space, seat, { permissions });
        const held = (await listLinks(space.tenant)).find(
          (link) => link.drive?.id === id && targetOf(link) === target,
        );
        if (held && !hasLapsed(held)) throw new Failure(409, 'There is a link to that already.');
        if (held) await dropLink(space.tenant, held);
        const link = await newLink(space.tenant, request.query, {
          permissions,
          ...protection,
          client: request.clientId,
          drive: { id, root, creator: request.tenant.id },
        });
        await storeLink(space.tenant, link);
        return resourceOf(space, link);
      });
      return sendJsonApi(reply, { data });
    },
  );

  app.patch(
    `${url}/:id`,
    route(TAG, 'Changes such a link’s verbs, password or expiry', onWhole('GET', FILES), {
      params: linkParams,
    }),
    async (request, reply) => {
      await seatOf(request);
      const attributes = attributesOf(request);
      if (attributes.codes)
        throw new Failure(400, 'The codes of a link in a drive cannot be changed.');
      const protection = await protectionOf(attributes);
      const data = await asMember(request, async (space, seat) => {
        const held = await ownLink(request, space, seat, request.params.id);
        const permissions = attributes.permissions
          ? withRules({}, attributes.permissions)
          : held.permissions;
        const link = { ...held, ...protection, permissions, revision: held.revision + 1 };
        if (targetOf(link) !== targetOf(held))
          throw new Failure(400, 'A link in a drive keeps its target.');
        await assertMayGive(space, seat, link);
        assertStillTiny(held, link);
        await storeLink(space.tenant, link);
        return resourceOf(space, link);
      });
      return sendJsonApi(reply, { data });
    },
  );

  app.delete(
    `${url}/:id`,
    route(TAG, 'Revokes such a link', onWhole('GET', FILES), { params: linkParams }),
    async (request, reply) => {
      await asMember(request, async (space, seat) => {
        if (seat.isReadOnly) throw new Failure(403, 'A read-only member cannot revoke a link.');
        const link = await ownLink(request, space, seat, request.params.id);
        await assertMayGive(space, seat, link);
        await dropLink(space.tenant, link);
      });
      return reply.status(204).send();
    },
  );
}
