import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import {
  isPassphrase,
  PASSPHRASE_LENGTH,
  type StoredPassphrase,
  storedPassphrase,
} from '../access/passphrase.ts';
import { Failure } from '../failure.ts';
import { countAttempt, type Limit, uncountAttempt } from '../store/attempts.ts';
import { updateInstance, whileLocked } from '../store/instances.ts';
import { dropTokens, isLiveToken, spendToken } from '../store/tokens.ts';
import { Alert, Field, Form, sendCard } from './frame.tsx';
import type { Pages } from './pages.ts';
import type { Visit } from './visit.ts';

const optional = z.string().default('');

function setUpForm(visit: Visit, token: string, alert?: string): FastifyReply {
  const { say } = visit;
  const secret = {
    type: 'password',
    autocomplete: 'new-password',
    minLength: PASSPHRASE_LENGTH.least,
  } as const;
  return sendCard(
    visit,
    say('page_setup_title'),
    <Form visit={visit} action="/auth/setup" values={{ token }} class="fields">
      <p class="muted">{say('page_setup_body')}</p>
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

function signInForm(visit: Visit, redirect: string, alert?: string): FastifyReply {
  const { say, request } = visit;
  if (alert && visit.wantsJson) return visit.reply.send({ error: alert });
  if (!request.instance.passphrase)
    return sendCard(visit, say('page_unset_title'), <p class="muted">{say('page_unset_body')}</p>);
  return sendCard(
    visit,
    say('page_sign_in_title'),
    <Form visit={visit} action="/auth/login" values={{ redirect }} class="fields">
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
      <p class="muted">{say('page_forgotten')}</p>
    </Form>,
  );
}

/** Only ever to one of the locker's own pages. */
function goOn(visit: Visit, wanted: string): FastifyReply {
  const url = URL.canParse(wanted, visit.origin) ? new URL(wanted, visit.origin) : undefined;
  const isOwn = url?.origin === visit.origin && !url.pathname.startsWith('//');
  const redirect = isOwn ? url.pathname + url.search : '/';
  return visit.wantsJson
    ? visit.reply.send({ redirect: visit.origin + redirect })
    : visit.reply.redirect(redirect, 303);
}

/** For each address, and less strictly for all, so that one guesser does not lock the owner out. */
async function isRightGuess({ request, say }: Visit, given: string): Promise<boolean> {
  const { tenant, instance, ip } = request;
  const limits: Limit[] = [
    { name: `sign-in ${ip}`, most: 10, minutes: 15 },
    { name: 'sign-in', most: 100, minutes: 15 },
  ];
  try {
    for (const limit of limits) await countAttempt(tenant, limit);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const count = Math.ceil(Number(error.headers['retry-after']) / 60);
    throw new Failure(429, say('page_too_many', { count }), {}, error.headers);
  }
  const stored = instance.passphrase && (JSON.parse(instance.passphrase) as StoredPassphrase);
  if (!stored || !(await isPassphrase(given, stored))) return false;
  for (const limit of limits) await uncountAttempt(tenant, limit);
  return true;
}

export function signInPages({ get, post }: Pages): void {
  const spent = ({ say }: Visit): Failure => new Failure(403, say('page_setup_spent'));

  get(
    '/auth/setup',
    'Choosing the passphrase, by a one-time link',
    z.object({ token: optional }),
    async (visit, { token }) => {
      if (!(await isLiveToken(visit.request.tenant, 'setup', token))) throw spent(visit);
      return setUpForm(visit, token);
    },
  );

  const chosen = z.object({ token: optional, passphrase: optional, again: z.string().optional() });
  post(
    '/auth/setup',
    'Sets the passphrase',
    chosen,
    async (visit, { token, passphrase, again = passphrase }) => {
      const { say, request, reply } = visit;
      const { least, most } = PASSPHRASE_LENGTH;
      if (!(await isLiveToken(request.tenant, 'setup', token))) throw spent(visit);
      const isOfLength = passphrase.length >= least && passphrase.length <= most;
      if (!isOfLength || again !== passphrase) {
        reply.status(422);
        return setUpForm(
          visit,
          token,
          say(isOfLength ? 'page_setup_differ' : 'page_setup_length', { least, most }),
        );
      }
      const stored = JSON.stringify(await storedPassphrase(passphrase, request.instance.host));
      await whileLocked(request.tenant, async (tenant) => {
        if (!(await spendToken(tenant, 'setup', token))) throw spent(visit);
        await updateInstance(tenant, { passphrase: stored });
        await dropTokens(tenant, ['setup', 'session']);
      });
      await visit.signIn();
      return goOn(visit, '/');
    },
  );

  get(
    '/auth/login',
    'The sign-in page',
    z.object({ redirect: optional }),
    async (visit, { redirect }) =>
      (await visit.isSignedIn()) ? goOn(visit, redirect) : signInForm(visit, redirect),
  );

  const given = z.object({ passphrase: optional, redirect: optional });
  post('/auth/login', 'Signs the owner in', given, async (visit, { passphrase, redirect }) => {
    if (!(await isRightGuess(visit, passphrase))) {
      visit.reply.status(401);
      return signInForm(visit, redirect, visit.say('page_wrong_passphrase'));
    }
    await visit.signIn();
    return goOn(visit, redirect);
  });

  post('/auth/logout', 'Signs the owner out', z.object({}), async (visit) => {
    await visit.signOut();
    return goOn(visit, '/auth/login');
  });
}

/** Sends whoever is not signed in to do so, and then on to `back`. */
export function askToSignIn({ reply }: Visit, back: string): FastifyReply {
  return reply.redirect(`/auth/login?${new URLSearchParams({ redirect: back })}`, 303);
}
