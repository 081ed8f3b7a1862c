import type { FastifyRequest } from 'fastify';
import { Grant } from '../access/grant.ts';
import { hashSecret, matchesHash } from '../access/secrets.ts';
import { findServiceToken, serviceClientId } from '../access/service-tokens.ts';
import { ApiError } from '../errors/api-error.ts';
import { markUsed } from '../store/clients.ts';
import { countAttempt, uncountAttempt } from '../store/rate-limits.ts';
import type { Tenant } from '../store/schema.ts';
import {
  findLink,
  isLinkExpired,
  passwordCookie,
  rulesOf,
  type ShareLink,
} from '../store/share-links.ts';
import { findToken, hasExpired } from '../store/tokens.ts';

/** "Last used" is no finer than this, so that reading does not mean writing. */
const LAST_USED_RESOLUTION = 10 * 60_000;
const TINY_CODE = /^\d{6}$/;
/** A tiny code lasts an hour at most, in which this leaves one chance in 30,000 of guessing it. */
const TINY_GUESSES = { name: 'tiny code', most: 15, minutes: 60 };

export type Caller = Pick<FastifyRequest, 'grant' | 'clientId' | 'link' | 'serviceToken'>;
type TokenRequest = Pick<FastifyRequest, 'tenant' | 'headers'>;

// Cozy's clients know these failures by their words.
function refuse(message: string, challenge = ''): never {
  throw new ApiError(401, message, {}, { 'www-authenticate': `Bearer${challenge}` });
}

const invalid = (): never => refuse('Invalid JWT token', ' error="invalid_token"');
const expired = (): never =>
  refuse('Expired token', ' error="invalid_token" error_description="The access token expired"');

/** Who holds a token or a share code. Nothing is cached, so a revocation holds at once. */
export async function authenticate(
  request: TokenRequest,
  secret: string | undefined,
): Promise<Caller> {
  const { tenant } = request;
  if (!secret) refuse('This needs a token: Authorization: Bearer <token>.');
  const serviceToken = findServiceToken(secret);
  if (serviceToken?.instance === tenant.id)
    return {
      grant: serviceToken.grant,
      clientId: serviceClientId(serviceToken.service),
      serviceToken,
    };
  const token = await findToken(tenant, 'access', secret);
  if (!token?.client) {
    const link = (await findLinkByCode(tenant, secret)) ?? invalid();
    if (isLinkExpired(link)) expired();
    if (!hasPassword(request, link)) invalid();
    return { grant: new Grant(rulesOf(link)), clientId: '', link };
  }
  if (hasExpired(token)) expired();
  if (Date.now() - Number(token.used_at) > LAST_USED_RESOLUTION)
    await markUsed(tenant, token.client);
  return { grant: new Grant(token.scope), clientId: token.client };
}

export async function findLinkByCode(tenant: Tenant, code: string): Promise<ShareLink | undefined> {
  const isTiny = TINY_CODE.test(code);
  if (isTiny) await countAttempt(tenant, TINY_GUESSES);
  const token = await findToken(tenant, 'share', code);
  if (isTiny && token) await uncountAttempt(tenant, TINY_GUESSES);
  return token && findLink(tenant, token.scope);
}

/** True also where the link has none. */
export function hasPassword({ headers }: Pick<TokenRequest, 'headers'>, link: ShareLink): boolean {
  const { name, value } = passwordCookie(link);
  const given = new RegExp(`(?:^|; *)${name}=(\\w+)`).exec(headers.cookie ?? '')?.[1];
  return !link.password || matchesHash(given ?? '', hashSecret(value));
}
