import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import type { PageRequest } from '../http/page-request.ts';
import { PASSCODE_MINUTES, redeemPasscode } from '../owner/passcodes.ts';
import { Alert, Field, Form, sendCard } from './layout.tsx';
import type { Pages } from './page-router.ts';
import { redirectWithinLocker, signInForm, translateError } from './sign-in.tsx';

const optional = z.string().default('');

function codeForm(
  pageRequest: PageRequest,
  token: string,
  redirect: string,
  alert?: string,
): FastifyReply {
  const { say } = pageRequest;
  if (alert && pageRequest.wantsJson) return pageRequest.reply.send({ error: alert });
  const values = { 'two-factor-token': token, redirect };
  return sendCard(
    pageRequest,
    say('page_code_title'),
    <Form pageRequest={pageRequest} action="/auth/twofactor" values={values} class="fields">
      <p class="muted">{say('page_code_body', { minutes: PASSCODE_MINUTES })}</p>
      <Alert text={alert} />
      <Field
        name="two-factor-passcode"
        label={say('page_code')}
        inputMode="numeric"
        autocomplete="one-time-code"
        autofocus
      />
      <button type="submit" class="primary">
        {say('page_sign_in')}
      </button>
      <p class="muted">{say('page_code_lost')}</p>
    </Form>,
  );
}

/** The second step of signing in. Its fields have Cozy's names. */
export function twoFactorPages({ get, post }: Pages): void {
  get(
    '/auth/twofactor',
    'Asks for the code that was mailed',
    z.object({ two_factor_token: optional, redirect: optional }),
    async (pageRequest, { two_factor_token, redirect }) =>
      codeForm(pageRequest, two_factor_token, redirect),
  );

  post(
    '/auth/twofactor',
    'Signs the owner in with the code',
    z.object({ 'two-factor-token': optional, 'two-factor-passcode': optional, redirect: optional }),
    async (pageRequest, { 'two-factor-token': token, 'two-factor-passcode': code, redirect }) => {
      const { request, reply, say } = pageRequest;
      const outcome = await redeemPasscode(request.tenant, 'sign_in', token, code).catch(
        translateError(pageRequest, 'page_too_many_codes'),
      );
      if (outcome === 'right') {
        await pageRequest.signIn();
        return redirectWithinLocker(pageRequest, redirect);
      }
      reply.status(401);
      return outcome === 'wrong'
        ? codeForm(pageRequest, token, redirect, say('page_code_wrong'))
        : signInForm(pageRequest, redirect, say('page_code_lapsed'));
    },
  );
}
