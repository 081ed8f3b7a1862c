import { hash } from 'node:crypto';
import formbody from '@fastify/formbody';
import * as z from 'zod';
import { matchesHash } from '../access/secrets.ts';
import { ApiError } from '../errors/api-error.ts';
import type { App } from '../http/context.ts';
import { findClient, stampClient } from '../store/clients.ts';
import type { Tenant, TokenRow } from '../store/schema.ts';
import { findToken, issueToken, redeemToken } from '../store/tokens.ts';

const formSchema = z
  .object({
    grant_type: z.string().describe('authorization_code or refresh_token'),
    client_id: z.string(),
    client_secret: z.string(),
    code: z.string(),
    code_verifier: z.string(),
    refresh_token: z.string(),
  })
  .partial();
type Form = z.infer<typeof formSchema>;

const tokens = z.object({
  token_type: z.literal('bearer'),
  access_token: z.string(),
  refresh_token: z.string().optional(),
  scope: z.string(),
});

// Cozy's clients know these refusals by their words.
function refuse(message: string): never {
  throw new ApiError(400, message);
}

function requiredField(form: Form, name: keyof Form): string {
  return form[name] || refuse(`the ${name} parameter is mandatory`);
}

async function redeemCode(tenant: Tenant, form: Form): Promise<TokenRow> {
  const code = await redeemToken(tenant, 'code', requiredField(form, 'code'));
  if (!code || code.client !== form.client_id) refuse('invalid code');
  // A verifier for a code without a challenge means that someone took the challenge out.
  const challenge = form.code_verifier ? hash('sha256', form.code_verifier, 'base64url') : null;
  return challenge === code.challenge ? code : refuse('invalid code_verifier');
}

async function findRefreshToken(tenant: Tenant, form: Form): Promise<TokenRow> {
  const token = await findToken(tenant, 'refresh', requiredField(form, 'refresh_token'));
  return token && token.client === form.client_id ? token : refuse('invalid refresh token');
}

export async function oauthRoutes(app: App): Promise<void> {
  await app.register(formbody);
  app.post(
    '/auth/access_token',
    {
      config: { access: 'anyone' },
      attachValidation: true,
      schema: {
        tags: ['OAuth'],
        summary: 'Trades a code or a refresh token for an access token',
        consumes: ['application/x-www-form-urlencoded'],
        body: formSchema,
        response: { 200: tokens },
      },
    },
    async ({ tenant, body, validationError }) => {
      const form = validationError ? refuse('send a form that gives each parameter once') : body;
      const grantType = requiredField(form, 'grant_type');
      const [id, secret] = [requiredField(form, 'client_id'), requiredField(form, 'client_secret')];
      const client = (await findClient(tenant, id)) ?? refuse('the client must be registered');
      if (!matchesHash(secret, client.secret_hash)) refuse('invalid client_secret');
      const isFirst = grantType === 'authorization_code';
      if (!isFirst && grantType !== 'refresh_token') refuse('invalid grant type');

      const { scope } = await (isFirst ? redeemCode : findRefreshToken)(tenant, form);
      if (!isFirst) await stampClient(tenant, id, 'refreshed_at');
      const issue = (kind: TokenRow['kind']): Promise<string> =>
        issueToken(tenant, kind, { client: id, scope });
      return {
        token_type: 'bearer' as const,
        access_token: await issue('access'),
        ...(isFirst && { refresh_token: await issue('refresh') }),
        scope,
      };
    },
  );
}
