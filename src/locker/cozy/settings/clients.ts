import * as z from 'zod';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import { clientUsage } from '../../owner/client-limit.ts';
import { approvedClients, type Client, markMoment, revokeClient } from '../../store/clients.ts';
import { type Resource, sendJsonApi } from '../request/json-api.ts';
import { pageOfResources, pageQuery } from '../request/pagination.ts';
import {
  CLIENTS,
  done,
  instantOf,
  needs,
  needsDocument,
  sendSettings,
  tags,
} from './access-and-replies.ts';

function clientResource(client: Client & { scope: string }, caller: string): Resource {
  const { id, metadata, scope } = client;
  return {
    type: CLIENTS,
    id,
    attributes: {
      ...metadata,
      // Whoever has it can send notifications to that device.
      notification_device_token: undefined,
      scope,
      is_current: id === caller,
      created_at: instantOf(client.created_at),
      last_used_at: instantOf(client.used_at),
      last_refreshed_at: instantOf(client.refreshed_at),
      synchronized_at: instantOf(client.synchronized_at),
    },
    links: { self: `/settings/clients/${id}` },
  };
}

export function clientRoutes(app: App): void {
  app.get(
    '/settings/clients',
    {
      config: needs('GET', CLIENTS),
      schema: { tags, summary: 'The approved browsers, apps and tokens', querystring: pageQuery },
    },
    async (request, reply) => {
      const { tenant, clientId } = request;
      const all = (await approvedClients(tenant)).map((client) => clientResource(client, clientId));
      return sendJsonApi(reply, await pageOfResources(request, all));
    },
  );

  app.delete(
    '/settings/clients/:id',
    {
      config: needs('DELETE', CLIENTS),
      schema: { tags, summary: 'Revokes a client', params: z.object({ id: z.string() }) },
    },
    async ({ tenant, params }, reply) => {
      if (!(await revokeClient(tenant, params.id))) throw new ApiError(404, 'Client not found');
      return done(reply);
    },
  );

  app.get(
    '/settings/clients-usage',
    {
      ...needsDocument('GET', 'clients-usage'),
      schema: { tags, summary: 'How many clients there are, and may be' },
    },
    async ({ tenant, instance }, reply) => {
      const { clients, limit, isReached, isExceeded } = await clientUsage(tenant, instance.host);
      return sendSettings(reply, 'clients-usage', {
        limit,
        count: clients.length,
        limitReached: isReached,
        limitExceeded: isExceeded,
      });
    },
  );

  app.post(
    '/settings/synchronized',
    { config: { access: 'token' }, schema: { tags, summary: 'Notes that the caller has synced' } },
    async ({ tenant, clientId }, reply) => {
      await markMoment(tenant, clientId, 'synchronized_at');
      return done(reply);
    },
  );
}
