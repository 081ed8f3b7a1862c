import type { FastifyRequest } from 'fastify';
import { Grant } from '../access/grant.ts';
import { Failure } from '../failure.ts';
import { markUsed } from '../store/clients.ts';
import type { Engine } from '../store/engine.ts';
import { instanceAt, noInstance, tenantOf } from '../store/instances.ts';
import { findToken, hasExpired } from '../store/tokens.ts';

/** "Last used" is no finer than this, so that reading does not mean writing. */
const USE_NOTED_EVERY = 10 * 60_000;

/** As a bearer, as the password of Basic, or in `bearer_token`: the three ways of Cozy's clients. */
export function tokenOf({ headers, query }: FastifyRequest): string | undefined {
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
  const { access } = request.routeOptions.config;
  if (access === undefined || access === 'anywhere') return;

  const address = `http://${request.headers.host}`;
  const hostname = URL.canParse(address) && new URL(address).hostname.replace(/\.$/, '');
  const instance = hostname && (await instanceAt(engine.db, hostname));
  if (!instance) throw noInstance();
  if (instance.moved_to) {
    const details = { code: 'moved', address: instance.moved_to } as const;
    throw new Failure(410, `This locker has moved to ${instance.moved_to}.`, details);
  }
  if (instance.is_blocked) throw new Failure(402, 'Whoever hosts this locker has suspended it.');
  request.instance = instance;
  request.tenant = tenantOf(engine, instance);
  if (access === 'anyone' || access === 'page') return;

  await authenticate(request);
  if (access === 'everything' ? !request.grant.isEverything : !request.grant.touches(access))
    throw new Failure(
      403,
      access === 'everything'
        ? 'This needs the scope *.'
        : 'The token’s scope does not allow this.',
    );
}

/** Cozy's clients know these two failures by their words. */
async function authenticate(request: FastifyRequest): Promise<void> {
  const refuse = (message: string, challenge: string): Failure =>
    new Failure(401, message, {}, { 'www-authenticate': `Bearer${challenge}` });
  const secret = tokenOf(request);
  if (!secret) throw refuse('This needs a token: Authorization: Bearer <token>.', '');
  const token = await findToken(request.tenant, 'access', secret);
  if (!token?.client) throw refuse('Invalid JWT token', ' error="invalid_token"');
  if (hasExpired(token))
    throw refuse(
      'Expired token',
      ' error="invalid_token" error_description="The access token expired"',
    );
  if (Date.now() - Number(token.used_at) > USE_NOTED_EVERY)
    await markUsed(request.tenant, token.client);
  request.grant = new Grant(token.scope);
  request.clientId = token.client;
}
