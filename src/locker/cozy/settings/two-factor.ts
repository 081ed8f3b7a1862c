import * as z from 'zod';
import { ApiError } from '../../errors/api-error.ts';
import type { App, LockerContext } from '../../http/context.ts';
import { redeemPasscode, sendPasscode } from '../../owner/passcodes.ts';
import { assertPassphrase, ifPassphraseUnchanged } from '../../owner/passphrase.ts';
import { changeProfile, readProfile } from '../../store/profile.ts';
import { needs, sendNoContent, tags } from './access-and-replies.ts';

const modeSchema = z.object({
  auth_mode: z.enum(['basic', 'two_factor_mail']),
  two_factor_activation_code: z.string().optional().describe('Without it, one is mailed'),
  passphrase: z.string().optional().describe('Needed to go back to basic'),
});

export function twoFactorRoutes(app: App, context: LockerContext): void {
  app.put(
    '/settings/instance/auth_mode',
    {
      config: needs('PUT'),
      schema: { tags, summary: 'Turns two-factor by mail on or off', body: modeSchema },
    },
    async (request, reply) => {
      const { tenant, body } = request;
      const { email, isTwoFactor: wasOn = false } = await readProfile(tenant);
      const isTwoFactor = body.auth_mode === 'two_factor_mail';
      if (isTwoFactor === wasOn) return sendNoContent(reply);

      // Cozy's clients send no token back here. The address stands in, as it is what is proved.
      const [token, code] = [`activation ${email}`, body.two_factor_activation_code];
      if (!isTwoFactor) await assertPassphrase(request, body.passphrase);
      else if (!code) {
        await sendPasscode(context, request, 'activation', token);
        return sendNoContent(reply);
      } else if ((await redeemPasscode(tenant, 'activation', token, code)) !== 'right')
        throw new ApiError(422, 'That is not the code, or it has expired.');
      await ifPassphraseUnchanged(request, (locked) => changeProfile(locked, { isTwoFactor }));
      return sendNoContent(reply);
    },
  );
}
