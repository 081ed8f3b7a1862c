// Links to the files in a drive. They are kept by the drive's owner, whoever makes them.

import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { FILES } from '../../../core/doctypes/names.ts';
import { isInTrash, readNode } from '../../cozy-documents/file-nodes.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import {
  dropLink,
  findLink,
  isLinkExpired,
  listLinks,
  rulesOf,
  type ShareLink,
  storeLink,
} from '../../store/share-links.ts';
import { type CozyContext, route, wholeDoctype, writeDocuments } from '../request/context.ts';
import type { FileScope } from '../request/file-scope.ts';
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
  parsePasswordAndExpiry,
  withRules,
} from './link-rules.ts';
import { DRIVE_ROUTES, driveScope, type Membership, requireMembership } from './membership.ts';

const params = z.object({ drive: z.string() });
const linkParams = params.extend({ id: z.string() });

type Rules = Pick<ShareLink, 'permissions'>;

function isWritable(link: Rules): boolean {
  return rulesOf(link).some(({ verbs }) => verbs.some((verb) => verb !== 'GET'));
}

function targetOf(link: Rules): string {
  const [rule, ...others] = rulesOf(link);
  if (rule?.name !== FILES) throw new ApiError(400, `A link in a drive is to ${FILES}.`);
  if (rule.selector) throw new ApiError(400, 'A link in a drive has no selector.');
  if (rule.values?.length !== 1 || others.length > 0)
    throw new ApiError(400, 'A link in a drive has one file or folder.');
  return rule.values[0] as string;
}

async function isInDrive(fileScope: FileScope, id: string): Promise<boolean> {
  const node = await readNode(fileScope.tenant, id);
  return (
    node !== undefined && !isInTrash(node) && fileScope.allows('GET', await fileScope.locate(node))
  );
}

async function assertMayGive(
  fileScope: FileScope,
  { isReadOnly }: Membership,
  link: Rules,
): Promise<void> {
  if (isReadOnly && isWritable(link))
    throw new ApiError(403, 'A read-only member cannot make a link writable.');
  if (!(await isWithin(fileScope, link)))
    throw new ApiError(403, 'A link cannot allow more than the token does.');
}

/** Here a body that is not in order is a bad request. */
function parseAttributes({ body }: FastifyRequest): LinkAttributes {
  const { data, error } = linkSchema.safeParse(body);
  if (data) return data.data.attributes;
  throw new ApiError(
    400,
    `${error.issues[0]?.path.join('.') || 'body'}: ${error.issues[0]?.message}`,
  );
}

export function driveLinkRoutes(app: App, cozy: CozyContext): void {
  const url = `${DRIVE_ROUTES}/:drive/permissions`;
  const callerMembership = (
    { params, tenant }: FastifyRequest,
    { db } = tenant,
  ): Promise<Membership> => requireMembership(db, (params as { drive: string }).drive, tenant.id);
  const resourceOf = ({ options }: FileScope, link: ShareLink): Promise<Resource> =>
    linkResource(options.tenant, options.instance, link);

  /** Under the owner's lock, so that of two links for one target only one is made. */
  async function asMember<Result>(
    request: FastifyRequest,
    work: (fileScope: FileScope, membership: Membership) => Promise<Result>,
  ): Promise<Result> {
    const fileScope = await driveScope(cozy.engine, await callerMembership(request), request.grant);
    return writeDocuments(cozy, fileScope.options.instance, async (transaction) =>
      work(fileScope.within(transaction), await callerMembership(request, transaction.tenant)),
    );
  }

  async function ownLink(
    request: FastifyRequest,
    fileScope: FileScope,
    { drive, index }: Membership,
    id: string,
  ): Promise<ShareLink> {
    const link = await findLink(fileScope.tenant, id);
    if (!link) throw new ApiError(404, 'There is no such link.');
    if (link.drive?.id !== drive.id)
      throw new ApiError(403, 'That link was not made in this drive.');
    if (index > 0 && link.drive.creator !== request.tenant.id)
      throw new ApiError(403, 'Only the drive’s owner and the link’s maker can do this.');
    return link;
  }

  const querystring = z.object({ ids: z.unknown().optional() });
  app.get(
    url,
    route(TAG, 'The links to some of a drive’s files', wholeDoctype('GET', FILES), {
      params,
      querystring,
    }),
    async (request, reply) => {
      const membership = await callerMembership(request);
      const fileScope = await driveScope(cozy.engine, membership, request.grant);
      const ids =
        typeof request.query.ids === 'string'
          ? request.query.ids.split(',').map((id) => id.trim())
          : [''];
      for (const id of ids)
        if (!(await isInDrive(fileScope, id)))
          throw new ApiError(
            422,
            'ids: expected the ids of the drive’s files or folders, between commas.',
            { parameter: 'ids' },
          );
      const data: Resource[] = [];
      for (const link of await listLinks(fileScope.tenant)) {
        const isAsked = link.drive?.id === membership.drive.id && ids.includes(targetOf(link));
        if (
          isAsked &&
          !(membership.isReadOnly && isWritable(link)) &&
          (await isWithin(fileScope, link))
        )
          data.push(await resourceOf(fileScope, link));
      }
      return sendJsonApi(reply, { data });
    },
  );

  app.post(
    url,
    route(TAG, 'Makes the one link to a file or folder of a drive', wholeDoctype('GET', FILES), {
      params,
      querystring: linkQuery,
    }),
    async (request, reply) => {
      const refusal = new ApiError(403, 'A read-only member cannot make a link.');
      if ((await callerMembership(request)).isReadOnly) throw refusal;
      const attributes = parseAttributes(request);
      const [permissions, protection] = [
        withRules({}, attributes.permissions),
        await parsePasswordAndExpiry(attributes),
      ];
      const target = targetOf({ permissions });
      const data = await asMember(request, async (fileScope, membership) => {
        const { id, root } = membership.drive;
        if (membership.isReadOnly) throw refusal;
        if (!(await isInDrive(fileScope, target)))
          throw new ApiError(400, 'There is no such file or folder in the drive.');
        await assertMayGive(fileScope, membership, { permissions });
        const existing = (await listLinks(fileScope.tenant)).find(
          (link) => link.drive?.id === id && targetOf(link) === target,
        );
        if (existing && !isLinkExpired(existing))
          throw new ApiError(409, 'There is a link to that already.');
        if (existing) await dropLink(fileScope.tenant, existing);
        const link = await newLink(fileScope.tenant, request.query, {
          permissions,
          ...protection,
          client: request.clientId,
          drive: { id, root, creator: request.tenant.id },
        });
        await storeLink(fileScope.tenant, link);
        return resourceOf(fileScope, link);
      });
      return sendJsonApi(reply, { data });
    },
  );

  app.patch(
    `${url}/:id`,
    route(TAG, 'Changes such a link’s verbs, password or expiry', wholeDoctype('GET', FILES), {
      params: linkParams,
    }),
    async (request, reply) => {
      await callerMembership(request);
      const attributes = parseAttributes(request);
      if (attributes.codes)
        throw new ApiError(400, 'The codes of a link in a drive cannot be changed.');
      const protection = await parsePasswordAndExpiry(attributes);
      const data = await asMember(request, async (fileScope, membership) => {
        const existing = await ownLink(request, fileScope, membership, request.params.id);
        const permissions = attributes.permissions
          ? withRules({}, attributes.permissions)
          : existing.permissions;
        const link = { ...existing, ...protection, permissions, revision: existing.revision + 1 };
        if (targetOf(link) !== targetOf(existing))
          throw new ApiError(400, 'A link in a drive keeps its target.');
        await assertMayGive(fileScope, membership, link);
        assertStillTiny(existing, link);
        await storeLink(fileScope.tenant, link);
        return resourceOf(fileScope, link);
      });
      return sendJsonApi(reply, { data });
    },
  );

  app.delete(
    `${url}/:id`,
    route(TAG, 'Revokes such a link', wholeDoctype('GET', FILES), { params: linkParams }),
    async (request, reply) => {
      await asMember(request, async (fileScope, membership) => {
        if (membership.isReadOnly)
          throw new ApiError(403, 'A read-only member cannot revoke a link.');
        const link = await ownLink(request, fileScope, membership, request.params.id);
        await assertMayGive(fileScope, membership, link);
        await dropLink(fileScope.tenant, link);
      });
      return reply.status(204).send();
    },
  );
}
