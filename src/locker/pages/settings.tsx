// The routes under /settings that a person's browser goes to.

import * as z from 'zod';
import { CLIENTS, SETTINGS } from '../cozy/settings/access-and-replies.ts';
import { Failure } from '../errors/api-error.ts';
import { callerOf } from '../http/caller.ts';
import { tokenOf } from '../http/guard.ts';
import type { Visit } from '../http/page-request.ts';
import { clientUsage } from '../owner/client-limit.ts';
import { CONFIRM_PATH, confirmAddress } from '../owner/email-address.ts';
import { type Client, revokeClient } from '../store/clients.ts';
import { readContext } from '../store/operator-settings.ts';
import { Apps } from './home.tsx';
import { sendCard, sendPage } from './layout.tsx';
import type { Pages } from './pages.ts';
import { askToSignIn } from './sign-in.tsx';

const LIMIT_PATH = '/settings/clients/limit-exceeded';
const REFRESH_SECONDS = 20;

/** False where there is neither a token nor a session. */
async function mayRead(visit: Visit, doctype: string): Promise<boolean> {
  const token = tokenOf(visit.request);
  if (!token) return visit.isSignedIn();
  const { grant, link } = await callerOf(visit.request, token);
  if (link || !grant.coversDoctype('GET', doctype))
    throw new Failure(403, 'The token’s scope does not allow this.');
  return true;
}

/** The locker hosts no apps, so a slug leads to its own page. The operator can give an address. */
async function landing({ request }: Visit, name: string): Promise<string> {
  const wanted = `${(await readContext(request.tenant))[name]}`;
  return /^https?:\/\//.test(wanted) && URL.canParse(wanted) ? new URL(wanted).href : '/';
}

/** Only the locker and the apps that the owner has approved, so that no link borrows its name. */
function trusted({ origin }: Visit, clients: Client[], wanted: string): string | undefined {
  if (!wanted || !URL.canParse(wanted, origin)) return undefined;
  const url = new URL(wanted, origin);
  const known = [origin, ...clients.flatMap(({ metadata }) => metadata.redirect_uris)];
  const isKnown = known.some((address) => new URL(address).origin === url.origin);
  return isKnown && /^https?:$/.test(url.protocol) ? url.href : undefined;
}

export function settingsPages({ get, post }: Pages): void {
  const optional = z.string().default('');

  get(
    CONFIRM_PATH,
    'Confirms a new address, by the link that was mailed to it',
    z.object({ token: optional }),
    async ({ request, reply, say }, { token }) => {
      if (!(await confirmAddress(request.tenant, token)))
        throw new Failure(400, say('page_address_spent'));
      return reply.redirect('/', 307);
    },
  );

  const onward = z.object({ redirect: optional });
  get(
    LIMIT_PATH,
    'Asks to revoke clients that are over the limit',
    onward,
    async (visit, query) => {
      const { request, reply, say } = visit;
      if (!(await mayRead(visit, CLIENTS))) return askToSignIn(visit, request.url);
      const { clients, limit, isExceeded } = await clientUsage(
        request.tenant,
        request.instance.host,
      );
      if (!isExceeded) {
        const next = trusted(visit, clients, query.redirect);
        return reply.redirect(next ?? (await landing(visit, 'default_redirection')), 302);
      }
      reply.header('refresh', REFRESH_SECONDS);
      const content = (
        <>
          <section>
            <h1>{say('page_limit_title')}</h1>
            <p>{say('page_limit_body', { count: clients.length, limit: limit ?? 0 })}</p>
          </section>
          <Apps visit={visit} clients={clients} action={LIMIT_PATH} values={query} />
        </>
      );
      return sendPage(visit, say('page_limit_title'), content, true);
    },
  );

  post(
    LIMIT_PATH,
    'Revokes a client, and looks at the limit again',
    onward.extend({ client_id: z.string() }),
    async (visit, { client_id, redirect }) => {
      const back = `${LIMIT_PATH}?${new URLSearchParams({ redirect })}`;
      if (!(await visit.isSignedIn())) return askToSignIn(visit, back);
      await revokeClient(visit.request.tenant, client_id);
      return visit.reply.redirect(back, 303);
    },
  );

  get('/settings/onboarded', 'Leads on after the set-up', z.object({}), async (visit) =>
    (await mayRead(visit, SETTINGS))
      ? visit.reply.redirect(await landing(visit, 'onboarded_redirection'), 303)
      : askToSignIn(visit, visit.request.url),
  );

  get('/settings/install_flagship_app', 'What to install', z.object({}), async (visit) =>
    sendCard(
      visit,
      visit.say('page_install_title'),
      <>
        <p>{visit.say('page_install_body')}</p>
        <p class="muted">
          {visit.say('home_pair')} <code>{visit.origin}</code>
        </p>
        <a href="/settings/onboarded">{visit.say('page_install_continue')}</a>
      </>,
    ),
  );
}
