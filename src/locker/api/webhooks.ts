import * as z from 'zod';
import type { Grant } from '../access/grant.ts';
import { isTypePattern } from '../access/scope.ts';
import { Failure } from '../failure.ts';
import type { App } from '../http/context.ts';
import { addWebhook, allowanceFor, removeWebhooks } from '../store/webhooks.ts';
import { webhookUrl } from '../work/webhook-post.ts';
import { forbidden } from './authorising.ts';
import { serviceParams } from './parameters.ts';

const querystring = z.object({
  type: z
    .string()
    .toLowerCase()
    .refine(isTypePattern, 'expected a service type such as bill, bill/amazon, bill/* or *'),
  url: z.string().optional().describe('Where events are posted'),
  cb: z.string().optional().describe('Locker’s own name for `url`'),
});

/** A listener hears of every record of its type, so the token must be able to read them all. */
function urlOf(grant: Grant, { type, url, cb }: z.infer<typeof querystring>): URL {
  if (!grant.covers(['GET'], type)) throw forbidden(['GET'], `all of ${type}`);
  return webhookUrl(url ?? cb ?? '', 412);
}

export function webhookRoutes(app: App): void {
  const config = { access: ['GET'] } as const;
  const shared = { tags: ['Events'], params: serviceParams, querystring };
  const listening = z.object({
    type: z.string(),
    url: z.string(),
    secret: z.string().describe('Signs each event, as Standard Webhooks has it'),
  });

  app.get(
    '/core/:service/listen',
    {
      config,
      schema: {
        ...shared,
        summary: 'Has a type’s events posted to an address from now on',
        response: { 200: listening },
      },
    },
    async ({ grant, tenant, clientId, params: { service }, query }) => {
      const { type } = query;
      const { href: url, origin } = urlOf(grant, query);
      if (!(await allowanceFor(tenant, url))) {
        throw new Failure(
          403,
          `The owner has not allowed webhooks to ${origin}. They can on the locker’s page, or with: garner webhook allow ${origin}`,
        );
      }
      const { secret } = await addWebhook(tenant, { client: clientId, service, type, url });
      return { type, url, secret };
    },
  );

  app.get(
    '/core/:service/deafen',
    {
      config,
      schema: {
        ...shared,
        summary: 'Ends a webhook: the token’s own, or with the scope * anyone’s',
        response: { 200: z.object({ removed: z.int() }) },
      },
    },
    async ({ grant, tenant, clientId, params, query }) => {
      const { href } = urlOf(grant, query);
      const removed = await removeWebhooks(
        tenant,
        ({ client, service, type, url }) =>
          (client === clientId || grant.isEverything) &&
          service === params.service &&
          type === query.type &&
          url === href,
      );
      return { removed };
    },
  );
}
