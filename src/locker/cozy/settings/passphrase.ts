import * as z from 'zod';
import { ApiError } from '../../errors/api-error.ts';
import type { App, LockerContext } from '../../http/context.ts';
import { PageRequest } from '../../http/page-request.ts';
import { findRequestSession } from '../../http/session.ts';
import { redeemPasscode, sendPasscode } from '../../owner/passcodes.ts';
import { assertPassphrase, changePassphrase, passphraseOf } from '../../owner/passphrase.ts';
import { whileLocked } from '../../store/instances.ts';
import { changeVault } from '../../store/password-vault.ts';
import { readHint, readProfile, writeHint } from '../../store/profile.ts';
import { countAttempt } from '../../store/rate-limits.ts';
import { needs, sendNoContent, sendSettings, tags } from './access-and-replies.ts';
import {
  assertIsOnlyAHint,
  hashNewPassphrase,
  hintText,
  iterationCount,
  keyDerivation,
  newPassphrase,
  vaultKey,
} from './new-passphrase.ts';

/** That a hint is refused tells that it is the passphrase, so setting one is a guess too. */
const HINT_CHANGES = { name: 'hint', most: 10, minutes: 60 };

const changeSchema = z.object({
  current_passphrase: z.string().optional(),
  new_passphrase: newPassphrase.optional(),
  iterations: iterationCount,
  two_factor_token: z.string().optional(),
  two_factor_passcode: z.string().optional(),
  force: z.boolean().optional().describe('Always refused'),
  key: vaultKey,
  publicKey: vaultKey,
  privateKey: vaultKey,
});

export function passphraseRoutes(app: App, context: LockerContext): void {
  app.get(
    '/settings/passphrase',
    { config: needs('GET'), schema: { tags, summary: 'How the passphrase’s key is derived' } },
    async (request, reply) => {
      const { domain, iterations } = keyDerivation(request);
      return sendSettings(reply, 'passphrase', { salt: `me@${domain}`, kdf: 0, iterations });
    },
  );

  app.put(
    '/settings/passphrase',
    {
      config: needs('PUT'),
      schema: {
        tags,
        summary: 'Changes the passphrase, in two steps under two-factor',
        body: changeSchema,
        response: { 200: z.object({ two_factor_token: z.string() }) },
      },
    },
    async (request, reply) => {
      const { tenant, body } = request;
      const { two_factor_token: token, two_factor_passcode: code = '' } = body;
      if (body.force)
        throw new ApiError(
          400,
          'force: the passphrase is how one signs in here, so it cannot be forced',
        );
      if (!token && (await readProfile(tenant)).isTwoFactor) {
        await assertPassphrase(request, body.current_passphrase);
        return { two_factor_token: await sendPasscode(context, request, 'passphrase') };
      }

      if (!body.new_passphrase) throw new ApiError(422, 'new_passphrase: it is missing');
      if (!token) await assertPassphrase(request, body.current_passphrase);
      else if ((await redeemPasscode(tenant, 'passphrase', token, code)) !== 'right')
        throw new ApiError(403, 'That is not the code, or it has expired.');
      const wasSignedIn = await findRequestSession(request);
      await changePassphrase(request, {
        stored: await hashNewPassphrase(request, body.new_passphrase, body.iterations),
        vault: { key: body.key, publicKey: body.publicKey, privateKey: body.privateKey },
      });
      if (wasSignedIn) await new PageRequest(request, reply).signIn();
      return sendNoContent(reply);
    },
  );

  app.post(
    '/settings/passphrase/check',
    {
      config: needs('PUT'),
      schema: {
        tags,
        summary: 'Whether this is the passphrase',
        body: z.object({ passphrase: z.string() }),
      },
    },
    async (request, reply) => {
      await assertPassphrase(request, request.body.passphrase);
      return sendNoContent(reply);
    },
  );

  app.get(
    '/settings/hint',
    { config: needs('GET'), schema: { tags, summary: 'Whether there is a hint' } },
    async ({ tenant }, reply) => {
      if (!(await readHint(tenant))) throw new ApiError(404, 'There is no hint.');
      return sendNoContent(reply);
    },
  );

  app.put(
    '/settings/hint',
    {
      config: needs('PUT'),
      schema: {
        tags,
        summary: 'Sets the hint, or removes it if it is empty',
        body: z.object({ hint: hintText }),
      },
    },
    async ({ tenant, instance, body }, reply) => {
      if (body.hint) await countAttempt(tenant, HINT_CHANGES);
      await assertIsOnlyAHint(body.hint, passphraseOf(instance));
      await writeHint(tenant, body.hint);
      return sendNoContent(reply);
    },
  );

  app.post(
    '/settings/vault',
    { config: needs('POST'), schema: { tags, summary: 'Marks the vault as initialised' } },
    async ({ tenant }, reply) => {
      await whileLocked(tenant, (locked) => changeVault(locked, { isInitialised: true }));
      return sendNoContent(reply);
    },
  );
}
