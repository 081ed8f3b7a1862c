import formbody from '@fastify/formbody';
import type { FastifyRequest } from 'fastify';
import * as z from 'zod';
import { matchesHash } from '../../access/secrets.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { App } from '../../http/context.ts';
import { PageRequest } from '../../http/page-request.ts';
import { setUpPassphrase } from '../../owner/passphrase.ts';
import { findClient } from '../../store/clients.ts';
import { ownerProfile } from '../../store/profile.ts';
import { isLiveToken, issueToken } from '../../store/tokens.ts';
import { sendNoContent, tags } from './access-and-replies.ts';
import {
  assertIsOnlyAHint,
  hashNewPassphrase,
  hintText,
  iterationCount,
  keyDerivation,
  newPassphrase,
  vaultKey,
} from './new-passphrase.ts';

const FORM = 'application/x-www-form-urlencoded';

const firstSchema = z.object({
  register_token: z.string().describe('The token of the set-up link'),
  passphrase: newPassphrase,
  iterations: iterationCount,
  hint: hintText.optional(),
  key: vaultKey,
  public_key: vaultKey,
  private_key: vaultKey,
});

async function register(request: FastifyRequest, body: z.infer<typeof firstSchema>): Promise<void> {
  const { register_token, hint, key, public_key, private_key } = body;
  const spent = new ApiError(400, 'register_token: it has been used, has expired or is not one');
  // Before the hashing, which a stranger could otherwise keep the server busy with.
  if (!(await isLiveToken(request.tenant, 'setup', register_token))) throw spent;
  const stored = await hashNewPassphrase(request, body.passphrase, body.iterations);
  await assertIsOnlyAHint(hint, stored);
  const vault = { key, publicKey: public_key, privateKey: private_key };
  if (!(await setUpPassphrase(request.tenant, register_token, { stored, hint, vault })))
    throw spent;
}

/** What an app uses before it has a token. */
export async function onboardingRoutes(app: App): Promise<void> {
  await app.register(formbody);
  const config = { access: 'anyone' } as const;

  app.get(
    '/public/prelogin',
    { config, schema: { tags, summary: 'How to derive the key that signs in' } },
    async (request) => {
      if (!request.instance.passphrase)
        throw new ApiError(412, 'This locker has no passphrase yet.');
      const { domain, iterations } = keyDerivation(request);
      return {
        Kdf: 0,
        KdfIterations: iterations,
        salt: `me@${domain}`,
        OIDC: false,
        FranceConnect: false,
        magic_link: false,
        locale: (await ownerProfile(request.tenant)).locale,
      };
    },
  );

  app.post(
    '/settings/passphrase',
    {
      config,
      schema: {
        tags,
        summary: 'Sets the passphrase with the set-up token, and signs in',
        consumes: ['application/json', FORM],
        body: firstSchema,
      },
    },
    async (request, reply) => {
      await register(request, request.body);
      await new PageRequest(request, reply).signIn();
      const isForm = request.headers['content-type']?.startsWith(FORM);
      return isForm ? reply.redirect('/settings/onboarded', 303) : sendNoContent(reply);
    },
  );

  app.post(
    '/settings/passphrase/flagship',
    {
      config,
      schema: {
        tags,
        summary: 'Sets the passphrase, and gives a code that opens the consent page',
        body: firstSchema.extend({ client_id: z.string(), client_secret: z.string() }),
        response: { 202: z.object({ session_code: z.string() }) },
      },
    },
    async (request, reply) => {
      const { tenant, body } = request;
      const client = await findClient(tenant, body.client_id);
      if (!client) throw new ApiError(400, 'the client must be registered');
      if (!matchesHash(body.client_secret, client.secret_hash))
        throw new ApiError(400, 'invalid client_secret');
      await register(request, body);
      // No app is certified here, so none gets tokens without the owner's consent.
      const session_code = await issueToken(tenant, 'entry', { scope: client.id });
      return reply.status(202).send({ session_code });
    },
  );
}
