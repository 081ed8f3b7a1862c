import type { FastifyRequest } from 'fastify';
import { ApiError } from '../errors/api-error.ts';
import { hasOverdueTerms } from '../store/terms-of-service.ts';
import { requestOrigin } from './session.ts';

export const TERMS_PATH = '/auth/terms';

/** What it takes to sign in or refresh a token, to learn of the terms, and to sign them. */
const NEEDED_TO_SIGN = new Set([
  ...['/auth/setup', '/auth/login', '/auth/twofactor', TERMS_PATH].flatMap((path) => [
    `GET ${path}`,
    `POST ${path}`,
  ]),
  'GET /',
  'GET /public/prelogin',
  'POST /auth/hint',
  'POST /auth/logout',
  'POST /auth/access_token',
  'POST /settings/passphrase',
  'GET /settings/instance',
  'PUT /settings/instance/sign_tos',
]);

export function assertTermsSigned(request: FastifyRequest): void {
  const { instance, method, routeOptions } = request;
  if (!hasOverdueTerms(instance) || NEEDED_TO_SIGN.has(`${method} ${routeOptions.url}`)) return;
  const address = requestOrigin(request) + TERMS_PATH;
  const message = `This locker is closed until its owner accepts the terms of service at ${address}.`;
  throw new ApiError(402, message, { code: 'terms_unsigned', address });
}
