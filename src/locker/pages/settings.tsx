// The routes under /settings that a person's browser goes to.

import * as z from 'zod';
import { CLIENTS, SETTINGS } from '../cozy/settings/access-and-replies.ts';
import { ApiError } from '../errors/api-error.ts';
import { authenticate } from '../http/caller.ts';
import { readToken } from '../http/guard.ts';
import type { PageRequest } from '../http/page-request.ts';
import { clientUsage } from '../owner/client-limit.ts';
import { CONFIRM_PATH, confirmAddress } from '../owner/email-address.ts';
import { type Client, revokeClient } from '../store/clients.ts';
import { readContext } from '../store/operator-settings.ts';
import { Apps } from './home.tsx';
import { sendCard, sendPage } from './layout.tsx';
import type { Pages } from './page-router.ts';
import { askToSignIn } from './sign-in.tsx';

const LIMIT_PATH = '/settings/clients/limit-exceeded';
const REFRESH_SECONDS = 20;

/** False where there is neither a token nor a session. */
async function mayRead(pageRequest: PageRequest, doctype: string): Promise<boolean> {
  const token = readToken(pageRequest.request);
  if (!token) return pageRequest.isSignedIn();
  const { grant, link } = await authenticate(pageRequest.request, token);
  if (link || !grant.coversDoctype('GET', doctype))
    throw new ApiError(403, 'The token’s scope does not allow this.');
  return true;
}

/** The locker hosts no apps, so a slug leads to its own page. The operator can give an address. */
async function landingUrl({ request }: PageRequest, name: string): Promise<string> {
  const wanted = `${(await readContext(request.tenant))[name]}`;
  return /^https?:\/\//.test(wanted) && URL.canParse(wanted) ? new URL(wanted).href : '/';
}

/** Only the locker and the apps that the owner has approved, so that no link borrows its name. */
function trustedRedirect(
  { origin }: PageRequest,
  clients: Client[],
  wanted: string,
): string | undefined {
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
        throw new ApiError(400, say('page_address_spent'));
      return reply.redirect('/', 307);
    },
  );

  const onward = z.object({ redirect: optional });
  get(
    LIMIT_PATH,
    'Asks to revoke clients that are over the limit',
    onward,
    async (pageRequest, query) => {
      const { request, reply, say } = pageRequest;
      if (!(await mayRead(pageRequest, CLIENTS))) return askToSignIn(pageRequest, request.url);
      const { clients, limit, isExceeded } = await clientUsage(
        request.tenant,
        request.instance.host,
      );
      if (!isExceeded) {
        const next = trustedRedirect(pageRequest, clients, query.redirect);
        return reply.redirect(next ?? (await landingUrl(pageRequest, 'default_redirection')), 302);
      }
      reply.header('refresh', REFRESH_SECONDS);
      const content = (
        <>
          <section>
            <h1>{say('page_limit_title')}</h1>
            <p>{say('page_limit_body', { count: clients.length, limit: limit ?? 0 })}</p>
          </section>
          <Apps pageRequest={pageRequest} clients={clients} action={LIMIT_PATH} values={query} />
        </>
      );
      return sendPage(pageRequest, say('page_limit_title'), content, true);
    },
  );

  post(
    LIMIT_PATH,
    'Revokes a client, and looks at the limit again',
    onward.extend({ client_id: z.string() }),
    async (pageRequest, { client_id, redirect }) => {
      const back = `${LIMIT_PATH}?${new URLSearchParams({ redirect })}`;
      if (!(await pageRequest.isSignedIn())) return askToSignIn(pageRequest, back);
      await revokeClient(pageRequest.request.tenant, client_id);
      return pageRequest.reply.redirect(back, 303);
    },
  );

  get('/settings/onboarded', 'Leads on after the set-up', z.object({}), async (pageRequest) =>
    (await mayRead(pageRequest, SETTINGS))
      ? pageRequest.reply.redirect(await landingUrl(pageRequest, 'onboarded_redirection'), 303)
      : askToSignIn(pageRequest, pageRequest.request.url),
  );

  get('/settings/install_flagship_app', 'What to install', z.object({}), async (pageRequest) =>
    sendCard(
      pageRequest,
      pageRequest.say('page_install_title'),
      <>
        <p>{pageRequest.say('page_install_body')}</p>
        <p class="muted">
          {pageRequest.say('home_pair')} <code>{pageRequest.origin}</code>
        </p>
        <a href="/settings/onboarded">{pageRequest.say('page_install_continue')}</a>
      </>,
    ),
  );
}
