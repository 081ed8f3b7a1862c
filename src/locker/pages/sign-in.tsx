import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import { PASSPHRASE_LENGTH } from '../../core/model/locker-requests.ts';
import { hashPassphrase } from '../access/passphrase.ts';
import { ApiError } from '../errors/api-error.ts';
import type { LockerContext } from '../http/context.ts';
import type { PageRequest } from '../http/page-request.ts';
import { emailOwner } from '../owner/owner-emails.ts';
import { sendPasscode } from '../owner/passcodes.ts';
import { checkPassphraseAttempt, setUpPassphrase } from '../owner/passphrase.ts';
import { readHint, readProfile } from '../store/profile.ts';
import { isLiveToken } from '../store/tokens.ts';
import { Alert, Field, Form, sendCard } from './layout.tsx';
import type { Pages } from './page-router.ts';

const optional = z.string().default('');

async function setUpForm(
  pageRequest: PageRequest,
  token: string,
  alert?: string,
): Promise<FastifyReply> {
  const { say } = pageRequest;
  const { isTwoFactor } = await readProfile(pageRequest.request.tenant);
  const secret = {
    type: 'password',
    autocomplete: 'new-password',
    minLength: PASSPHRASE_LENGTH.least,
  } as const;
  return sendCard(
    pageRequest,
    say('page_setup_title'),
    <Form pageRequest={pageRequest} action="/auth/setup" values={{ token }} class="fields">
      <p class="muted">{say('page_setup_body')}</p>
      {isTwoFactor && <p class="muted">{say('page_setup_two_factor')}</p>}
      <Alert text={alert} />
      <Field
        name="passphrase"
        label={say('page_passphrase')}
        hint={say('page_setup_hint', { least: PASSPHRASE_LENGTH.least })}
        autofocus
        {...secret}
      />
      <Field name="again" label={say('page_setup_again')} {...secret} />
      <button type="submit" class="primary">
        {say('page_setup_save')}
      </button>
    </Form>,
  );
}

export function signInForm(
  pageRequest: PageRequest,
  redirect: string,
  alert?: string,
): FastifyReply {
  const { say, request } = pageRequest;
  if (alert && pageRequest.wantsJson) return pageRequest.reply.send({ error: alert });
  if (!request.instance.passphrase)
    return sendCard(
      pageRequest,
      say('page_unset_title'),
      <p class="muted">{say('page_unset_body')}</p>,
    );
  return sendCard(
    pageRequest,
    say('page_sign_in_title'),
    <>
      <Form pageRequest={pageRequest} action="/auth/login" values={{ redirect }} class="fields">
        <Alert text={alert} />
        <Field
          name="passphrase"
          label={say('page_passphrase')}
          type="password"
          autocomplete="current-password"
          autofocus
        />
        <button type="submit" class="primary">
          {say('page_sign_in')}
        </button>
      </Form>
      <Form pageRequest={pageRequest} action="/auth/hint" values={{ redirect }} class="fields">
        <button type="submit">{say('page_hint_ask')}</button>
        <p class="muted">{say('page_forgotten')}</p>
      </Form>
    </>,
  );
}

/** Only ever to one of the locker's own pages. */
export function redirectWithinLocker(pageRequest: PageRequest, wanted: string): FastifyReply {
  const url = URL.canParse(wanted, pageRequest.origin)
    ? new URL(wanted, pageRequest.origin)
    : undefined;
  const isOwn = url?.origin === pageRequest.origin && !url.pathname.startsWith('//');
  const redirect = isOwn ? url.pathname + url.search : '/';
  return pageRequest.wantsJson
    ? pageRequest.reply.send({ redirect: pageRequest.origin + redirect })
    : pageRequest.reply.redirect(redirect, 303);
}

/** Puts a limit that was reached, or a mail that failed, in the visitor's language. */
export function translateError(
  { say }: PageRequest,
  tooMany: 'page_too_many' | 'page_too_many_codes' | 'page_too_many_mails',
): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof ApiError)) throw error;
    if (error.status === 502) throw new ApiError(502, say('page_mail_failed'));
    if (error.status !== 429) throw error;
    const count = Math.ceil(Number(error.headers['retry-after']) / 60);
    throw new ApiError(429, say(tooMany, { count }), {}, error.headers);
  };
}

export function signInPages({ get, post }: Pages, context: LockerContext): void {
  const spent = ({ say }: PageRequest): ApiError => new ApiError(403, say('page_setup_spent'));

  get(
    '/auth/setup',
    'Choosing the passphrase, by a one-time link',
    z.object({ token: optional }),
    async (pageRequest, { token }) => {
      if (!(await isLiveToken(pageRequest.request.tenant, 'setup', token)))
        throw spent(pageRequest);
      return setUpForm(pageRequest, token);
    },
  );

  const chosen = z.object({ token: optional, passphrase: optional, again: z.string().optional() });
  post(
    '/auth/setup',
    'Sets the passphrase',
    chosen,
    async (pageRequest, { token, passphrase, again = passphrase }) => {
      const { say, request, reply } = pageRequest;
      const { least, most } = PASSPHRASE_LENGTH;
      if (!(await isLiveToken(request.tenant, 'setup', token))) throw spent(pageRequest);
      const isOfLength = passphrase.length >= least && passphrase.length <= most;
      if (!isOfLength || again !== passphrase) {
        reply.status(422);
        return setUpForm(
          pageRequest,
          token,
          say(isOfLength ? 'page_setup_differ' : 'page_setup_length', { least, most }),
        );
      }
      const stored = await hashPassphrase(passphrase, request.instance.host);
      if (!(await setUpPassphrase(request.tenant, token, { stored }, pageRequest.locale)))
        throw spent(pageRequest);
      await pageRequest.signIn();
      return redirectWithinLocker(pageRequest, '/');
    },
  );

  get(
    '/auth/login',
    'The sign-in page',
    z.object({ redirect: optional }),
    async (pageRequest, { redirect }) =>
      (await pageRequest.isSignedIn())
        ? redirectWithinLocker(pageRequest, redirect)
        : signInForm(pageRequest, redirect),
  );

  const given = z.object({ passphrase: optional, redirect: optional });
  post(
    '/auth/login',
    'Signs the owner in',
    given,
    async (pageRequest, { passphrase, redirect }) => {
      const { request } = pageRequest;
      if (
        !(await checkPassphraseAttempt(request, passphrase).catch(
          translateError(pageRequest, 'page_too_many'),
        ))
      ) {
        pageRequest.reply.status(401);
        return signInForm(pageRequest, redirect, pageRequest.say('page_wrong_passphrase'));
      }
      if ((await readProfile(request.tenant)).isTwoFactor) {
        const two_factor_token = await sendPasscode(context, request, 'sign_in').catch(
          translateError(pageRequest, 'page_too_many_mails'),
        );
        return redirectWithinLocker(
          pageRequest,
          `/auth/twofactor?${new URLSearchParams({ two_factor_token, redirect })}`,
        );
      }
      await pageRequest.signIn();
      return redirectWithinLocker(pageRequest, redirect);
    },
  );

  const back = z.object({ redirect: optional });
  post('/auth/hint', 'Mails the hint to the owner', back, async (pageRequest, { redirect }) => {
    const { request, say } = pageRequest;
    const [{ email }, hint] = [await readProfile(request.tenant), await readHint(request.tenant)];
    if (email && hint)
      await emailOwner(context, request, 'hint', { hint }).catch(
        translateError(pageRequest, 'page_too_many_mails'),
      );
    return sendCard(
      pageRequest,
      say('page_hint_title'),
      <>
        <p class="muted">{say('page_hint_body')}</p>
        <a href={`/auth/login?${new URLSearchParams({ redirect })}`}>{say('page_hint_back')}</a>
      </>,
    );
  });

  post('/auth/logout', 'Signs the owner out', z.object({}), async (pageRequest) => {
    await pageRequest.signOut();
    return redirectWithinLocker(pageRequest, '/auth/login');
  });
}

/** Sends whoever is not signed in to do so, and then on to `back`. */
export function askToSignIn({ reply }: PageRequest, back: string): FastifyReply {
  return reply.redirect(`/auth/login?${new URLSearchParams({ redirect: back })}`, 303);
}
