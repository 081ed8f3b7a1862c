import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { isServiceType } from '../../core/model/service-types.ts';
import { ANSWER_PATH } from '../../core/protocol/sync-protocol.ts';
import { deriveClientSecret, matchesHash } from '../access/secrets.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App } from '../http/context.ts';
import { readToken } from '../http/guard.ts';
import {
  addClient,
  type Client,
  type ClientMetadata,
  changeClient,
  findClient,
  revokeClient,
} from '../store/clients.ts';
import { countAttempt } from '../store/rate-limits.ts';

/** An address under one of these would run or open something in place of going to the app. */
const UNSAFE_SCHEMES = /^(?:javascript|data|vbscript|file|blob|about):$/;

const text = z.string().max(2000);
const metadataSchema = z.object({
  redirect_uris: z.array(text).min(1).max(10),
  client_name: z.string().trim().min(1).max(100),
  software_id: text.min(1),
  software_version: text.optional(),
  client_kind: text.optional(),
  client_os: text.optional(),
  client_uri: text.optional(),
  logo_uri: text.optional(),
  policy_uri: text.optional(),
  notification_platform: text.optional(),
  notification_device_token: text.optional(),
  requires: z
    .array(z.string().refine(isServiceType, 'expected a service type such as bill or bill/amazon'))
    .max(50)
    .optional()
    .describe('Service types without which the app cannot be approved'),
});
const registration = metadataSchema.extend({
  client_id: z.string(),
  client_secret: z.string(),
  registration_access_token: z.string().optional(),
});

function readMetadata({ body, validationError, headers }: FastifyRequest): ClientMetadata {
  const refuse = (error: string, error_description: string): ApiError =>
    new ApiError(400, error, { error_description });
  if (validationError) {
    const { instancePath = '', message = '' } = validationError.validation[0] ?? {};
    const error = instancePath.startsWith('/redirect_uris')
      ? 'invalid_redirect_uri'
      : 'invalid_client_metadata';
    throw refuse(error, `${instancePath.slice(1) || 'body'}: ${message}`);
  }
  const metadata = metadataSchema.parse(body);
  for (const uri of metadata.redirect_uris) {
    const url = URL.canParse(uri) && new URL(uri);
    if (
      !url ||
      UNSAFE_SCHEMES.test(url.protocol) ||
      uri.includes('#') ||
      (url.host === headers.host && url.pathname !== ANSWER_PATH)
    )
      throw refuse(
        'invalid_redirect_uri',
        `${uri} must be a whole address, with no fragment, on another host than the locker.`,
      );
  }
  return metadata;
}

function registrationReply(
  { id, metadata, secret_salt }: Client,
  token: string,
): z.infer<typeof registration> {
  const fixed = {
    client_secret_expires_at: 0,
    grant_types: ['authorization_code', 'refresh_token'],
    response_types: ['code'],
  };
  return {
    ...metadata,
    ...fixed,
    client_id: id,
    client_secret: deriveClientSecret(token, secret_salt),
  };
}

/** The client that a request names, with the registration token that proves it to be that one. */
async function ownClient(
  request: FastifyRequest,
): Promise<{ client: Client; token: string } | undefined> {
  const token = readToken(request);
  const client = await findClient(request.tenant, (request.params as { id: string }).id);
  if (!token || (client && !matchesHash(token, client.registration_hash)))
    throw new ApiError(401, 'This needs the client’s registration token.');
  return client && { client, token };
}

async function existingClient(request: FastifyRequest): Promise<{ client: Client; token: string }> {
  const own = await ownClient(request);
  if (!own) throw new ApiError(404, 'Client not found');
  return own;
}

/** Dynamic registration, in Cozy's form. */
export function registrationRoutes(app: App): void {
  const config = { access: 'anyone' } as const;
  const tags = ['OAuth'];
  const params = z.object({ id: z.string() });

  app.post(
    '/auth/register',
    {
      config,
      attachValidation: true,
      schema: {
        tags,
        summary: 'Registers an app',
        body: metadataSchema,
        response: { 201: registration },
      },
    },
    async (request, reply) => {
      const metadata = readMetadata(request);
      await countAttempt(request.tenant, {
        name: `register ${request.ip}`,
        most: 100,
        minutes: 60,
      });
      await countAttempt(request.tenant, { name: 'register', most: 500, minutes: 60 });
      const { client, registrationToken } = await addClient(request.tenant, metadata);
      return reply.status(201).send({
        ...registrationReply(client, registrationToken),
        registration_access_token: registrationToken,
      });
    },
  );

  app.get(
    '/auth/register/:id',
    {
      config,
      schema: {
        tags,
        summary: 'An app’s registration, for its registration token',
        params,
        response: { 200: registration },
      },
    },
    async (request) => {
      const { client, token } = await existingClient(request);
      return registrationReply(client, token);
    },
  );

  const body = metadataSchema.extend({
    client_secret: z.string().optional().describe('Give it to get a new one'),
  });
  app.put(
    '/auth/register/:id',
    {
      config,
      attachValidation: true,
      schema: {
        tags,
        summary: 'Changes a registration',
        params,
        body,
        response: { 200: registration },
      },
    },
    async (request) => {
      const { client, token } = await existingClient(request);
      const metadata = readMetadata(request);
      const rotates = matchesHash(request.body.client_secret ?? '', client.secret_hash);
      return registrationReply(
        await changeClient(request.tenant, client, metadata, rotates ? token : undefined),
        token,
      );
    },
  );

  app.delete(
    '/auth/register/:id',
    {
      config,
      schema: { tags, summary: 'Revokes an app, with all its tokens and webhooks', params },
    },
    async (request, reply) => {
      const own = await ownClient(request);
      if (own) await revokeClient(request.tenant, own.client.id);
      return reply.status(204).send();
    },
  );
}
