import cors from '@fastify/cors';
import fastify, { type FastifyRequest } from 'fastify';
import { validatorCompiler, type ZodTypeProvider } from 'fastify-type-provider-zod';
import { MAX_BATCH_BYTES } from '../core/protocol/sync-protocol.ts';
import { NOT_PERMITTED } from './api/authorisation.ts';
import { blobRoutes } from './api/blobs.ts';
import { discoveryRoutes } from './api/discovery.ts';
import { eventRoutes } from './api/events.ts';
import { registrationRoutes } from './api/oauth-registration.ts';
import { oauthRoutes } from './api/oauth-token.ts';
import { collectionRoutes } from './api/records.ts';
import { serverInfoRoutes } from './api/server-info.ts';
import { serviceProxyRoutes } from './api/service-proxy.ts';
import { serviceRoutes } from './api/services.ts';
import { sourceEntryRoutes } from './api/source-entries.ts';
import { syncRoutes } from './api/sync.ts';
import { webhookRoutes } from './api/webhooks.ts';
import { cozyRoutes } from './cozy/routes.ts';
import { ApiError } from './errors/api-error.ts';
import { readBodiesAsJson, streamBodies } from './http/bodies.ts';
import type { App, LockerContext } from './http/context.ts';
import { replyToErrors, toApiError } from './http/error-replies.ts';
import { guard } from './http/guard.ts';
import { describeRoutes } from './http/openapi.ts';
import { readParametersAsLocker } from './http/parameters.ts';
import { pageRoutes } from './pages/routes.tsx';

const SMALL_BODY = 64 * 1024;
/** Room for a document's id or a file's name, percent-encoded. */
const MAX_PATH_PART = 4096;
/** A connection on which nothing moves for this many milliseconds is closed. */
const IDLE_LIMIT = 300_000;

export type Log = (line: string) => void;

/** The route's pattern and never its address, which may hold a token or a person's words. */
function logLabel(request: FastifyRequest): string {
  return `${request.instance?.host ?? '-'} ${request.method} ${request.routeOptions.url ?? '-'}`;
}

export async function createApp(context: LockerContext, log: Log): Promise<App> {
  const app = fastify({
    bodyLimit: SMALL_BODY,
    connectionTimeout: IDLE_LIMIT,
    // A GET may have an effect here, as Locker's `listen` has.
    exposeHeadRoutes: false,
    trustProxy: 'loopback',
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: MAX_PATH_PART },
  }).withTypeProvider<ZodTypeProvider>();
  app.setValidatorCompiler(validatorCompiler);
  // Response schemas are for the OpenAPI document. Records were checked on their way in.
  app.setSerializerCompiler(() => JSON.stringify);

  // Pages are known by a cookie, so no other site may read them. All else takes a token.
  await app.register(cors, {
    delegator: async (request: FastifyRequest) => ({
      origin: request.routeOptions.config.access !== 'page',
      credentials: true,
      methods: 'GET,HEAD,POST,PUT,PATCH,DELETE',
      exposedHeaders: [
        'Link',
        NOT_PERMITTED,
        'Retry-After',
        'WWW-Authenticate',
        'Content-Range',
        'ETag',
      ],
      maxAge: 43_200,
    }),
  });
  await describeRoutes(app);

  app.addHook('onRoute', ({ config, method, url }) => {
    if (!config?.access) throw new Error(`${method} ${url} does not say who may use it`);
  });
  app.addHook('onRequest', (request, reply) => {
    reply.headers({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' });
    return guard(context.engine, request);
  });
  app.addHook('onResponse', async (request, reply) => {
    log(`${logLabel(request)} ${reply.statusCode} ${reply.elapsedTime.toFixed(0)} ms`);
  });
  app.addHook('onError', async (request, _, error) => {
    if (toApiError(error).status >= 500) log(`${logLabel(request)} ${error.stack}`);
  });
  replyToErrors(app, ({ message, details }) => ({ error: message, ...details }));
  app.setNotFoundHandler(() => {
    throw new ApiError(404, 'There is no such route. /openapi.json lists them.');
  });

  const group = (
    ...parts: ((scope: App, context: LockerContext) => unknown)[]
  ): PromiseLike<unknown> =>
    app.register(async (scope: App) => {
      for (const part of parts) await part(scope, context);
    });
  await group(readBodiesAsJson, serverInfoRoutes, registrationRoutes);
  await group(oauthRoutes);
  await group(pageRoutes);
  await group(streamBodies, blobRoutes, serviceProxyRoutes);
  await group(readBodiesAsJson, serviceRoutes);
  await group(
    (scope) =>
      scope.addHook(
        'onRoute',
        (route) => void Object.assign(route, { bodyLimit: MAX_BATCH_BYTES }),
      ),
    readBodiesAsJson,
    readParametersAsLocker,
    syncRoutes,
    sourceEntryRoutes,
    collectionRoutes,
    discoveryRoutes,
    eventRoutes,
    webhookRoutes,
  );
  await group(cozyRoutes);
  await app.ready();
  return app;
}
