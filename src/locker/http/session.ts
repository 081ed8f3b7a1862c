import { fastifyCookie } from '@fastify/cookie';
import type { FastifyRequest } from 'fastify';
import { isLoopbackHost } from '../../core/model/hosts.ts';
import type { SessionRow } from '../store/schema.ts';
import { resumeSession } from '../store/sessions.ts';

export const SESSION_COOKIE = 'cozysessid';

/** As the browser sees it. Any host but loopback is reached through TLS, which ends at a proxy. */
export function requestOrigin({ headers, protocol }: FastifyRequest): string {
  const { host, hostname } = new URL(`http://${headers.host}`);
  return `${isLoopbackHost(hostname) && protocol === 'http' ? 'http' : 'https'}://${host}`;
}

/**
 * The session of a request to the API. A browser also sends the cookie for a sibling subdomain or
 * another port, and the API lets any origin read its replies, so it counts only from the locker's
 * own. A browser names the origin of every request that writes or that another origin can read.
 */
export async function findRequestSession(request: FastifyRequest): Promise<SessionRow | undefined> {
  const { origin, cookie = '', 'sec-fetch-site': site = 'none' } = request.headers;
  const isFromHere =
    (origin === undefined || origin === requestOrigin(request)) &&
    (site === 'none' || site === 'same-origin');
  const secret = fastifyCookie.parse(cookie)[SESSION_COOKIE];
  return isFromHere && secret ? resumeSession(request.tenant, secret) : undefined;
}
