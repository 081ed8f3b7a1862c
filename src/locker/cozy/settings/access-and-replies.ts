// What the routes under /settings have in common: who may use them, and the shape of a reply.

import type { FastifyContextConfig, FastifyReply, FastifyRequest } from 'fastify';
import type { Verb } from '../../access/scope.ts';
import { ApiError } from '../../errors/api-error.ts';
import { type Resource, sendJsonApi } from '../request/json-api.ts';

export const SETTINGS = 'io.cozy.settings';
export const SESSIONS = 'io.cozy.sessions';
export const CLIENTS = 'io.cozy.oauth.clients';

export const tags = ['Settings'];

/** For any app, or the owner's session. */
export const ANY_APP: FastifyContextConfig = { access: 'token', takesSession: true };

/** For an app that has a verb on a whole doctype, or the owner's session. */
export function needs(verb: Verb, doctype = SETTINGS): FastifyContextConfig {
  return { access: { verb, doctype }, takesSession: true };
}

/** As `needs`, and also for an app that has only that one document, as Cozy's apps often do. */
export function needsDocument(
  verb: Verb,
  name: string,
): { config: FastifyContextConfig; onRequest(request: FastifyRequest): Promise<void> } {
  return {
    config: { access: { verb, doctype: SETTINGS, isPerDocument: true }, takesSession: true },
    async onRequest({ grant }) {
      if (!grant.allowsDocument(verb, SETTINGS, { id: `${SETTINGS}.${name}`, body: {} }))
        throw new ApiError(403, 'The token’s scope does not allow this.');
    },
  };
}

export function settingsResource(name: string, attributes: object): Resource {
  const links = { self: `/settings/${name}` };
  return { type: SETTINGS, id: `${SETTINGS}.${name}`, attributes, meta: {}, links };
}

export function sendSettings(reply: FastifyReply, name: string, attributes: object): FastifyReply {
  return sendJsonApi(reply, { data: settingsResource(name, attributes) });
}

export function sendNoContent(reply: FastifyReply): FastifyReply {
  return reply.status(204).send();
}

export function toIsoTime(time: number | null): string | undefined {
  return time === null ? undefined : new Date(time).toISOString();
}
