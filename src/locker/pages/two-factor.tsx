import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import type { Visit } from '../http/page-request.ts';
import { PASSCODE_MINUTES, spendPasscode } from '../owner/passcodes.ts';
import { Alert, Field, Form, sendCard } from './layout.tsx';
import type { Pages } from './pages.ts';
import { goOn, inOwnWords, signInForm } from './sign-in.tsx';

const optional = z.string().default('');

function codeForm(visit: Visit, token: string, redirect: string, alert?: string): FastifyReply {
  const { say } = visit;
  if (alert && visit.wantsJson) return visit.reply.send({ error: alert });
  const values = { 'two-factor-token': token, redirect };
  return sendCard(
    visit,
    say('page_code_title'),
    <Form visit={visit} action="/auth/twofactor" values={values} class="fields">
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
    async (visit, { two_factor_token, redirect }) => codeForm(visit, two_factor_token, redirect),
  );

  post(
    '/auth/twofactor',
    'Signs the owner in with the code',
    z.object({ 'two-factor-token': optional, 'two-factor-passcode': optional, redirect: optional }),
    async (visit, { 'two-factor-token': token, 'two-factor-passcode': code, redirect }) => {
      const { request, reply, say } = visit;
      const outcome = await spendPasscode(request.tenant, 'sign_in', token, code).catch(
        inOwnWords(visit, 'page_too_many_codes'),
      );
      if (outcome === 'right') {
        await visit.signIn();
        return goOn(visit, redirect);
      }
      reply.status(401);
      return outcome === 'wrong'
        ? codeForm(visit, token, redirect, say('page_code_wrong'))
        : signInForm(visit, redirect, say('page_code_lapsed'));
    },
  );
}
