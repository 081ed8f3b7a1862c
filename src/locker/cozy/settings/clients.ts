import * as z from 'zod';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import { clientUsage } from '../../owner/client-limit.ts';
import { approvedClients, type Client, revokeClient, stampClient } from '../../store/clients.ts';
import { type Resource, sendJsonApi } from '../request/json-api.ts';
import { pageOfResources, pageQuery } from '../request/pagination.ts';
import {
  CLIENTS,
  needs,
  needsDocument,
  sendNoContent,
  sendSettings,
  tags,
  toIsoTime,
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
      created_at: toIsoTime(client.created_at),
      last_used_at: toIsoTime(client.used_at),
      last_refreshed_at: toIsoTime(client.refreshed_at),
      synchronized_at: toIsoTime(client.synchronized_at),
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
      return sendNoContent(reply);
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
      await stampClient(tenant, clientId, 'synchronized_at');
      return sendNoContent(reply);
    },
  );
}
