// `/Me/<id>/…`, passed on to an installed service.

import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import type { FastifyReply, FastifyRequest } from 'fastify';
import * as z from 'zod';
import { VERBS, type Verb } from '../access/scope.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App, LockerContext } from '../http/context.ts';
import { rawParameters, serviceParams } from '../http/parameters.ts';
import type { ServiceRuntime } from '../jobs/service-runtime.ts';
import { RunError } from '../policy/service-limits.ts';
import { storedTypes } from '../policy/service-manifest.ts';
import { RestartDelayed } from '../services/service-process.ts';
import { LeasedElsewhere } from '../services/supervisor.ts';
import { leaseHolderAddress } from '../store/leases.ts';
import { requireService, type Service } from '../store/services.ts';
import { forbidden } from './authorisation.ts';

/** A request waits this many milliseconds for a service that has crashed. */
const RESTART_WAIT = 10_000;
const FORWARDED_HEADER = 'garner-passed-on';
/** The caller's token and cookies stay here, and the service sets none. */
const TO_SERVICE =
  /^(?:accept(?:-language)?|content-(?:type|length|encoding)|transfer-encoding|range|if-[\w-]+|x-(?!forwarded-)[\w-]+)$/;
const FROM_SERVICE =
  /^(?:content-(?:type|length|encoding|disposition|language|range)|accept-ranges|etag|last-modified|retry-after)$/;
/** Its pages share the locker's origin, and a browser is a way round its sandbox. */
const CONTENT_SECURITY_POLICY =
  "sandbox allow-same-origin; default-src 'none'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

function pickHeaders(names: RegExp, headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => names.test(name)));
}

/** A service can tell its caller all that it reads, and store what its caller asks it to. */
function assertMayCall(
  { grant, serviceToken }: FastifyRequest,
  verb: Verb,
  { id, manifest }: Service,
): void {
  if (grant.isEverything || serviceToken?.service === id) return;
  const needs = [
    ...storedTypes({ ...manifest, slug: id }, id).flatMap((type) => [
      ['GET', type] as const,
      [verb, type] as const,
    ]),
    ...manifest.requires.map((type) => ['GET', type] as const),
  ];
  if (needs.length === 0) throw new ApiError(403, 'This needs the scope *.');
  const lacking = needs.find(([needed, type]) => !grant.covers([needed], type));
  if (lacking) throw forbidden([lacking[0]], `all of ${lacking[1]}`);
}

function pathWithin({ url }: FastifyRequest): string {
  const query = rawParameters(url)
    .filter(([name]) => name !== 'bearer_token')
    .map(([, part]) => part);
  const path = url.replace(/\?.*/s, '').replace(/^\/[^/]+\/[^/]+\/?/, '/');
  return query.length > 0 ? `${path}?${query.join('&')}` : path;
}

/** To the locker that runs it, which checks the caller again. */
function forwardToLeaseHolder(
  { raw, url, method, headers, serviceToken, instance }: FastifyRequest,
  holder: string,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  // A service's token is known only to the locker that made it.
  if (headers[FORWARDED_HEADER] || serviceToken) throw new LeasedElsewhere();
  const { hostname, port } = new URL(leaseHolderAddress(holder));
  const options = {
    host: hostname.replace(/^\[|\]$/g, ''),
    port,
    path: url,
    method,
    signal,
    agent: false,
  };
  return new Promise((resolve, reject) => {
    const onward = httpRequest(
      { ...options, headers: { host: instance.host, ...headers, [FORWARDED_HEADER]: '1' } },
      resolve,
    );
    raw.pipe(onward.on('error', () => reject(new LeasedElsewhere())));
  });
}

async function callService(
  runtime: ServiceRuntime,
  request: FastifyRequest,
  service: Service,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  if (runtime.supervisor.isLeasedElsewhere(service))
    return forwardToLeaseHolder(request, `${service.holder}`, signal);
  const serviceProcess = runtime.processFor(service);
  const session = await serviceProcess
    .ensureStarted(service, RESTART_WAIT)
    .catch(async (error: unknown) => {
      const { holder } = await requireService(request.tenant, service.id);
      if (error instanceof LeasedElsewhere && holder) return holder;
      throw error;
    });
  if (typeof session === 'string') return forwardToLeaseHolder(request, session, signal);
  const { method, headers, raw } = request;
  return serviceProcess.request(session, {
    method,
    path: pathWithin(request),
    headers: pickHeaders(TO_SERVICE, headers),
    body: raw,
    signal,
  });
}

function toProxyError(error: unknown, { id }: Service): unknown {
  const { message, code } = error as RunError;
  const later = (wait: number): ApiError['headers'] => ({
    'retry-after': `${Math.ceil(wait / 1000)}`,
  });
  if (error instanceof ApiError) return error;
  if (error instanceof LeasedElsewhere)
    return new ApiError(
      503,
      `Another locker runs ${id}, and cannot be reached.`,
      {},
      later(RESTART_WAIT),
    );
  if (error instanceof RestartDelayed)
    return new ApiError(503, `${id}: ${message}`, {}, later(error.remaining));
  if (!(error instanceof RunError)) return new ApiError(502, `${id} did not answer: ${message}`);
  const status = { NOT_SET_UP: 409, NO_SANDBOX: 503, TIME_LIMIT: 504, NOT_READY: 504 }[code] ?? 502;
  return new ApiError(status, `${id}: ${message}`, { reason: code });
}

/** A redirect stays within the service, since an address can carry what it has read to any host. */
function locationWithin(prefix: string, location = ''): string | undefined {
  if (!/^\/(?![/\\])/.test(location)) return undefined;
  const { pathname, search } = new URL(
    location.startsWith(`${prefix}/`) ? location : prefix + location,
    'http://locker',
  );
  return pathname.startsWith(`${prefix}/`) ? pathname + search : undefined;
}

function sendServiceResponse(
  reply: FastifyReply,
  { id }: Service,
  answer: IncomingMessage,
): FastifyReply {
  const { statusCode = 0, headers } = answer;
  const location = locationWithin(`/Me/${id}`, headers.location);
  if (location) reply.header('location', location);
  reply.headers({
    ...pickHeaders(FROM_SERVICE, headers),
    'content-security-policy': CONTENT_SECURITY_POLICY,
    'referrer-policy': 'no-referrer',
  });
  return reply.status(statusCode >= 200 && statusCode < 600 ? statusCode : 502).send(answer);
}

/** These leave the body unread. `getAll` and its like stay the locker's own. */
export function serviceProxyRoutes(app: App, { runtime }: LockerContext): void {
  for (const method of VERBS)
    for (const url of ['/Me/:service', '/Me/:service/*'])
      app.route({
        method,
        url,
        config: { access: [method], takesSession: method === 'GET' },
        schema: {
          tags: ['Services'],
          summary: 'Asks an installed service, which is started for it',
          params: z.looseObject(serviceParams.shape),
        },
        async handler(request, reply) {
          const service = await requireService(request.tenant, request.params.service);
          if (service.manifest.kind !== 'service')
            throw new ApiError(404, 'A konnector answers no requests.');
          assertMayCall(request, method, service);
          const gone = new AbortController();
          reply.raw.once('close', () => gone.abort());
          const answer = await callService(runtime, request, service, gone.signal).catch(
            (error: unknown) => Promise.reject(toProxyError(error, service)),
          );
          return sendServiceResponse(reply, service, answer);
        },
      });
}
