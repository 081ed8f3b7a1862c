// Sharing by link: `/permissions`.

import type { FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import { DATA_MAPS } from '../../../core/model/data-maps.ts';
import { isPrimaryType } from '../../../core/model/service-types.ts';
import { VERBS } from '../../access/scope.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import {
  dropLink,
  findLink,
  listLinks,
  type ShareLink,
  storeLink,
} from '../../store/share-links.ts';
import { type CozyContext, route, wholeDoctype, writeDocuments } from '../request/context.ts';
import { FileScope } from '../request/file-scope.ts';
import { sendJsonApi } from '../request/json-api.ts';
import { pageQuery, readPage } from '../request/pagination.ts';
import {
  assertStillTiny,
  generateCodes,
  isWithin,
  linkQuery,
  linkResource,
  linkSchema,
  newLink,
  PERMISSIONS,
  parsePasswordAndExpiry,
  withRules,
} from './link-rules.ts';

const TAG = 'Cozy links';
const params = z.object({ id: z.string() });

async function assertWithin(
  fileScope: FileScope,
  link: Pick<ShareLink, 'permissions'>,
): Promise<void> {
  if (!(await isWithin(fileScope, link)))
    throw new ApiError(403, 'A link cannot allow more than the token does.');
}

/** Its maker's, and anyone's who could have made it. */
async function ownLink(
  request: FastifyRequest,
  fileScope: FileScope,
  id: string,
): Promise<ShareLink> {
  const link = await findLink(fileScope.tenant, id);
  if (!link) throw new ApiError(404, 'There is no such link.');
  if (link.client !== request.clientId) await assertWithin(fileScope, link);
  return link;
}

async function sendLink(reply: FastifyReply, link: ShareLink): Promise<FastifyReply> {
  const { tenant, instance, link: used } = reply.request;
  return sendJsonApi(reply, {
    data: await linkResource(tenant, instance, link, { hasCodes: !used }),
  });
}

export function linkRoutes(app: App, cozy: CozyContext): void {
  app.post(
    '/permissions',
    route(TAG, 'Makes a link to some of what the token may reach', 'token', {
      querystring: linkQuery,
      body: linkSchema,
    }),
    async (request, reply) => {
      const { attributes } = request.body.data;
      const permissions = withRules({}, attributes.permissions);
      const protection = await parsePasswordAndExpiry(attributes);
      const link = await writeDocuments(cozy, request.instance, async (transaction) => {
        await assertWithin(FileScope.of(request).within(transaction), { permissions });
        const made = await newLink(transaction.tenant, request.query, {
          permissions,
          client: request.clientId,
          ...protection,
        });
        await storeLink(transaction.tenant, made);
        return made;
      });
      return sendLink(reply, link);
    },
  );

  app.get(
    '/permissions/self',
    route(TAG, 'What the token or the code allows', 'token or code'),
    async ({ link, grant, clientId }, reply) => {
      if (link) return sendLink(reply, link);
      const rules = grant.rules.map(({ name, verbs, values, selector }, index) => [
        `rule${index}`,
        {
          type: (isPrimaryType(name) && DATA_MAPS[name].doctype) || name,
          verbs: verbs.length < VERBS.length ? verbs : undefined,
          values,
          selector,
        },
      ]);
      const attributes = {
        type: 'oauth',
        source_id: clientId,
        permissions: Object.fromEntries(rules),
      };
      return sendJsonApi(reply, { data: { type: PERMISSIONS, id: clientId, attributes } });
    },
  );

  app.get('/permissions/:id', route(TAG, 'A link', 'token', { params }), async (request, reply) =>
    sendLink(reply, await ownLink(request, FileScope.of(request), request.params.id)),
  );

  app.patch(
    '/permissions/:id',
    route(TAG, 'Changes a link’s rules, codes, password or expiry', 'token', {
      params,
      body: linkSchema,
    }),
    async (request, reply) => {
      const { attributes } = request.body.data;
      const protection = await parsePasswordAndExpiry(attributes);
      const link = await writeDocuments(cozy, request.instance, async (transaction) => {
        const fileScope = FileScope.of(request).within(transaction);
        const existing = await ownLink(request, fileScope, request.params.id);
        if (existing.drive && (attributes.permissions || attributes.codes))
          throw new ApiError(400, 'This link was made in a drive. Change it there.');
        const changed = {
          ...existing,
          ...protection,
          permissions: withRules(existing.permissions, attributes.permissions),
          revision: existing.revision + 1,
        };
        await assertWithin(fileScope, changed);
        if (attributes.codes) {
          // Codes are only ever the locker's own. A name that comes with another gets a new one.
          const kept = Object.keys(attributes.codes).filter(
            (name) => existing.codes[name] === attributes.codes?.[name],
          );
          const fresh = await generateCodes(
            transaction.tenant,
            Object.keys(attributes.codes).filter((name) => !kept.includes(name)),
          );
          for (const kind of ['codes', 'shortcodes'] as const)
            changed[kind] = {
              ...fresh[kind],
              ...Object.fromEntries(kept.map((name) => [name, existing[kind][name] as string])),
            };
        }
        assertStillTiny(existing, changed);
        await storeLink(transaction.tenant, changed);
        return changed;
      });
      return sendLink(reply, link);
    },
  );

  app.delete(
    '/permissions/:id',
    route(TAG, 'Revokes a link', 'token', { params }),
    async (request, reply) => {
      await writeDocuments(cozy, request.instance, async (transaction) =>
        dropLink(
          transaction.tenant,
          await ownLink(request, FileScope.of(request).within(transaction), request.params.id),
        ),
      );
      return reply.status(204).send();
    },
  );

  app.get(
    '/permissions/doctype/:doctype/shared-by-link',
    route(TAG, 'A page of the links to a doctype', wholeDoctype('GET'), {
      params: z.object({ doctype: z.string() }),
      querystring: pageQuery,
    }),
    async (request, reply) => {
      const { tenant, instance, params, link: used } = request;
      if (used) throw new ApiError(403, 'A share code does not allow this.');
      const { items, next } = await readPage(
        request,
        { usual: 30, most: 100 },
        async function* (after) {
          for (const link of await listLinks(tenant)) {
            const isOnDoctype = Object.values(link.permissions).some(
              ({ type }) => type === params.doctype,
            );
            if (isOnDoctype && (!after || link.createdAt + link.id > after.join('')))
              yield { link, place: [link.createdAt, link.id] as [string, string] };
          }
        },
      );
      // A code is as good as its link, so a token sees only those that give it nothing new.
      const data = [];
      for (const { link } of items)
        data.push(
          await linkResource(tenant, instance, link, {
            hasCodes: await isWithin(FileScope.of(request), link),
          }),
        );
      return sendJsonApi(reply, { data, links: { next } });
    },
  );
}
