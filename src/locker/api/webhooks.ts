import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { isTypePattern } from '../access/scope.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App, LockerContext } from '../http/context.ts';
import { serviceParams } from '../http/parameters.ts';
import { serviceGrant } from '../policy/service-manifest.ts';
import { EVENT_PATH } from '../services/read-manifest.ts';
import { whileLocked } from '../store/instances.ts';
import { findService, type Service } from '../store/services.ts';
import {
  addListener,
  addWebhook,
  dropListeners,
  findAllowedOrigin,
  removeWebhooks,
} from '../store/webhooks.ts';
import { webhookUrl } from '../webhooks/post-event.ts';
import { callingService, forbidden } from './authorisation.ts';

const querystring = z.object({
  type: z
    .string()
    .toLowerCase()
    .refine(isTypePattern, 'expected a service type such as bill, bill/amazon, bill/* or *'),
  url: z.string().optional().describe('Where events are posted. For an installed service, a path.'),
  cb: z.string().optional().describe('Locker’s own name for `url`'),
});

type Request = FastifyRequest<{
  Params: z.infer<typeof serviceParams>;
  Querystring: z.infer<typeof querystring>;
}>;

/** A listener hears of every record of its type, so the token must be able to read them all. */
function requestedAddress({ grant, query: { type, url, cb } }: Request): string {
  if (!grant.covers(['GET'], type)) throw forbidden(['GET'], `all of ${type}`);
  return url ?? cb ?? '';
}

/** Where the listener is an installed service, which is given as a path and not as a whole address. */
async function serviceListener(
  request: Request,
): Promise<{ service: Service; path: string } | undefined> {
  const { tenant, serviceToken, grant, params, query } = request;
  // A service may also give its own address, as it sees it.
  const path = serviceToken
    ? requestedAddress(request).replace(/^http:\/\/(?:127\.0\.0\.1|localhost):\d+/, '')
    : requestedAddress(request);
  const service =
    (serviceToken || EVENT_PATH.test(path)) &&
    (await findService(tenant, callingService(request, params.service)));
  if (!service) return undefined;
  if (!EVENT_PATH.test(path) || service.manifest.kind !== 'service')
    throw new ApiError(403, 'A service’s events go to a path of its own, such as /events.');
  if (!serviceToken && !grant.isEverything)
    throw new ApiError(403, 'To listen for a service needs the scope *.');
  if (!serviceGrant(service.manifest, service.id).covers(['GET'], query.type))
    throw new ApiError(403, `${query.type} is not among what ${service.id} requires.`);
  return { service, path };
}

export function webhookRoutes(app: App, { wake }: LockerContext): void {
  const config = { access: ['GET'] } as const;
  const shared = { tags: ['Events'], params: serviceParams, querystring };
  const listening = z.object({
    type: z.string(),
    url: z.string(),
    secret: z
      .string()
      .optional()
      .describe('Signs each event, as Standard Webhooks has it. A service’s are not signed.'),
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
    async (request) => {
      const {
        tenant,
        clientId,
        params: { service },
        query: { type },
      } = request;
      const own = await serviceListener(request);
      if (own) {
        // From its installation on, so that it misses nothing by not having run yet.
        await whileLocked(tenant, (locked) =>
          addListener(locked, own.service.id, type, own.path, own.service.since),
        );
        wake();
        return { type, url: own.path };
      }
      const { href: url, origin } = webhookUrl(requestedAddress(request), 412);
      if (!(await findAllowedOrigin(tenant, url))) {
        throw new ApiError(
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
    async (request) => {
      const { grant, tenant, clientId, params, query } = request;
      const own = await serviceListener(request);
      if (own)
        return {
          removed: await dropListeners(
            tenant,
            own.service.id,
            (type, path) => type === query.type && path === own.path,
          ),
        };
      const { href } = webhookUrl(requestedAddress(request), 412);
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
