import type { FastifyRequest } from 'fastify';
import { Grant } from '../access/grant.ts';
import { serviceTokenOfConnection } from '../access/service-tokens.ts';
import { ApiError } from '../errors/api-error.ts';
import type { Engine } from '../store/engine.ts';
import { instanceAt, noInstance, readInstance, tenantOf } from '../store/instances.ts';
import type { InstanceRow } from '../store/schema.ts';
import { authenticate } from './caller.ts';
import type { Access } from './context.ts';
import { findRequestSession } from './session.ts';
import { assertTermsSigned } from './terms-of-service.ts';

/** As a bearer, as the password of Basic, or in `bearer_token`: the three ways of Cozy's clients. */
export function readToken({ headers, query }: FastifyRequest): string | undefined {
  const [, scheme, value = ''] = /^(bearer|basic) +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
  if (scheme?.toLowerCase() === 'basic')
    return Buffer.from(value, 'base64')
      .toString()
      .replace(/^[^:]*:/, '');
  const { bearer_token } = query as Record<string, unknown>;
  return value || (typeof bearer_token === 'string' ? bearer_token : undefined);
}

/** Runs before a request's body is read. Nothing is cached, so a revocation holds at once. */
export async function guard(engine: Engine, request: FastifyRequest): Promise<void> {
  const { access, takesSession } = request.routeOptions.config;
  if (access === undefined || access === 'anywhere') return;

  const connectionToken = serviceTokenOfConnection(request.raw.socket);
  if (connectionToken) assertAllowedForServices(request);
  request.instance = assertOpen(
    await (connectionToken
      ? readInstance({ db: engine.db, id: connectionToken.instance })
      : instanceNamed(engine, request.headers.host)),
  );
  request.tenant = tenantOf(engine, request.instance);
  assertTermsSigned(request);
  if (access === 'anyone' || access === 'page') return;
  if (takesSession && !readToken(request) && (await findRequestSession(request))) {
    Object.assign(request, { grant: new Grant('*'), clientId: '' });
    return;
  }

  Object.assign(request, await authenticate(request, readToken(request)));
  if (request.serviceToken) assertAllowedForServices(request);
  const refusal = whyForbidden(access, request);
  if (refusal) throw new ApiError(403, refusal);
}

/** A service tries no passphrase, mails nobody, shares nothing and makes no token, whatever its manifest says. */
function assertAllowedForServices({
  method,
  routeOptions: { url = '', config },
}: FastifyRequest): void {
  const isChange = method !== 'GET' && /^\/(?:permissions|settings|jobs\/triggers)\b/.test(url);
  if (isChange || config.access === 'page' || /^\/(?:auth|sharings|sync|services)\b/.test(url))
    throw new ApiError(403, 'This route is not for services.');
}

async function instanceNamed({ db }: Engine, host = ''): Promise<InstanceRow | undefined> {
  const hostname = URL.canParse(`http://${host}`) && new URL(`http://${host}`).hostname;
  return hostname ? instanceAt(db, hostname.replace(/\.$/, '')) : undefined;
}

export function assertOpen(instance: InstanceRow | undefined): InstanceRow {
  if (!instance) throw noInstance();
  if (instance.moved_to) {
    const details = { code: 'moved', address: instance.moved_to } as const;
    throw new ApiError(410, `This locker has moved to ${instance.moved_to}.`, details);
  }
  if (instance.is_blocked) throw new ApiError(402, 'Whoever hosts this locker has suspended it.');
  return instance;
}

function whyForbidden(access: Access, { grant, link, params }: FastifyRequest): string | false {
  const scope = 'The token’s scope does not allow this.';
  if (typeof access === 'object' && 'verb' in access) {
    const { verb, doctype = (params as { doctype: string }).doctype, isPerDocument } = access;
    const rules = [verb].flat().flatMap((each) => grant.rulesForDoctype(each, doctype));
    return !rules.some(({ values }) => isPerDocument || !values) && scope;
  }
  if (link && access !== 'token or code') return 'A share code does not allow this.';
  if (access === 'everything') return !grant.isEverything && 'This needs the scope *.';
  return typeof access === 'object' && !grant.allowsAny(access) && scope;
}
