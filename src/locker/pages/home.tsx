import type { FastifyReply } from 'fastify';
import type { VNode } from 'preact';
import * as z from 'zod';
import { formatByteSize } from '../../core/model/sizes.ts';
import { ApiError } from '../errors/api-error.ts';
import type { PageRequest } from '../http/page-request.ts';
import { TERMS_PATH } from '../http/terms-of-service.ts';
import { mayBePublic } from '../policy/public-addresses.ts';
import { approvedClients, type Client, revokeClient } from '../store/clients.ts';
import { drivesOf } from '../store/drives.ts';
import { summaryOf } from '../store/instances.ts';
import { readProfile } from '../store/profile.ts';
import type { WebhookRow } from '../store/schema.ts';
import { hasOverdueTerms, unsignedTerms } from '../store/terms-of-service.ts';
import {
  type AllowedOrigin,
  allowedOrigins,
  allowOrigin,
  forbidOrigin,
  listWebhooks,
} from '../store/webhooks.ts';
import { webhookUrl } from '../webhooks/post-event.ts';
import { JoinedDrives } from './drives.tsx';
import { Alert, Field, Form, sendPage } from './layout.tsx';
import type { Pages } from './page-router.ts';
import { permissionsOf } from './scope-words.ts';
import { askToSignIn } from './sign-in.tsx';

const MAX_ORIGINS = 100;

function Overview({ pageRequest, email }: { pageRequest: PageRequest; email?: string }): VNode {
  const { say, locale, request } = pageRequest;
  const { used, quota } = request.instance;
  const { trash: _, ...lists } = summaryOf(request.instance).tallies.lists;
  const count = Object.values(lists).reduce((sum, more) => sum + more, 0);
  const sizes = { size: formatByteSize(used, locale), quota: formatByteSize(quota ?? 0, locale) };
  return (
    <section>
      <h1>{say('home_title')}</h1>
      <p>{`${say('record_count', { count })} · ${say(quota === null ? 'storage_used' : 'home_used_of', sizes)}`}</p>
      {quota !== null && <meter aria-label={say('nav_storage')} value={used} max={quota} />}
      <p class="muted">
        {say('home_pair')} <code>{pageRequest.origin}</code>
      </p>
      {email && <p class="muted">{say('home_email', { email })}</p>}
      {unsignedTerms(request.instance) && <a href={TERMS_PATH}>{say('home_terms')}</a>}
    </section>
  );
}

interface AppsProps {
  pageRequest: PageRequest;
  clients: (Client & { scope: string })[];
  /** Where Revoke posts to, and what it sends along. */
  action?: string;
  values?: Record<string, string>;
}

export function Apps({ pageRequest, clients, action = '/auth/revoke', values }: AppsProps): VNode {
  const { say, locale } = pageRequest;
  // Two browsers can have one name. The page does not know the reader's time zone.
  const moment = new Intl.DateTimeFormat(locale, { dateStyle: 'medium', timeStyle: 'long' });
  const day = new Intl.DateTimeFormat(locale, { dateStyle: 'medium' });
  return (
    <section>
      <h2>{say('home_apps')}</h2>
      {clients.length === 0 && <p class="muted">{say('home_no_apps')}</p>}
      {clients.length > 0 && (
        <ul class="rows">
          {clients.map(({ id, metadata, scope, created_at, used_at }) => (
            <li key={id}>
              <div>
                <strong>{metadata.client_name}</strong>
                {scope
                  .split(' ')
                  .filter(Boolean)
                  .flatMap((rule) => permissionsOf(pageRequest, rule))
                  .map(({ what, how }) => (
                    <p key={what + how} class="muted">{`${what} · ${how}`}</p>
                  ))}
                <p class="muted">
                  {say('home_last_used', {
                    since: moment.format(created_at),
                    date: day.format(Number(used_at)),
                  })}
                </p>
              </div>
              <Form pageRequest={pageRequest} action={action} values={{ ...values, client_id: id }}>
                <button
                  type="submit"
                  class="danger"
                  aria-label={`${say('home_revoke')} ${metadata.client_name}`}
                >
                  {say('home_revoke')}
                </button>
              </Form>
            </li>
          ))}
        </ul>
      )}
    </section>
  );
}

interface WebhookProps {
  pageRequest: PageRequest;
  origins: AllowedOrigin[];
  webhooks: WebhookRow[];
  alert?: string;
}

function Webhooks({ pageRequest, origins, webhooks, alert }: WebhookProps): VNode {
  const { say } = pageRequest;
  return (
    <section>
      <h2>{say('home_webhooks')}</h2>
      <p class="muted">{say('home_webhooks_body')}</p>
      {origins.length > 0 && (
        <ul class="rows">
          {origins.map(({ origin }) => {
            const own = webhooks.filter(({ url }) => new URL(url).origin === origin);
            return (
              <li key={origin}>
                <div>
                  <strong>{origin}</strong>{' '}
                  {own.some(({ failures }) => failures > 0) && (
                    <span class="pill failed">{say('home_webhook_failing')}</span>
                  )}
                  <p class="muted">{say('home_webhook_count', { count: own.length })}</p>
                </div>
                <Form pageRequest={pageRequest} action="/auth/webhooks/forbid" values={{ origin }}>
                  <button type="submit" aria-label={`${say('home_webhook_remove')} ${origin}`}>
                    {say('home_webhook_remove')}
                  </button>
                </Form>
              </li>
            );
          })}
        </ul>
      )}
      <Alert text={alert} />
      <Form pageRequest={pageRequest} action="/auth/webhooks/allow" class="inline">
        <Field
          name="origin"
          type="url"
          label={say('home_webhook_address')}
          placeholder="https://app.example"
        />
        <button type="submit">{say('approve_allow')}</button>
      </Form>
    </section>
  );
}

async function homePage(pageRequest: PageRequest, alert?: string): Promise<FastifyReply> {
  const { tenant } = pageRequest.request;
  const [clients, origins, webhooks, { email }] = await Promise.all([
    approvedClients(tenant),
    allowedOrigins(tenant),
    listWebhooks(tenant),
    readProfile(tenant),
  ]);
  const content = (
    <>
      <Overview pageRequest={pageRequest} email={email} />
      <JoinedDrives pageRequest={pageRequest} drives={await drivesOf(tenant)} />
      <Apps pageRequest={pageRequest} clients={clients} />
      <Webhooks pageRequest={pageRequest} origins={origins} webhooks={webhooks} alert={alert} />
      <Form pageRequest={pageRequest} action="/auth/logout">
        <button type="submit">{pageRequest.say('home_sign_out')}</button>
      </Form>
    </>
  );
  return sendPage(pageRequest, pageRequest.say('home_title'), content, true);
}

/** The owner's own page: what the locker holds, and who may reach it. */
export function homePages({ get, post }: Pages): void {
  get('/', 'The owner’s page', z.object({}), async (pageRequest) => {
    if (!(await pageRequest.isSignedIn())) return pageRequest.reply.redirect('/auth/login', 303);
    return hasOverdueTerms(pageRequest.request.instance)
      ? pageRequest.reply.redirect(TERMS_PATH, 303)
      : homePage(pageRequest);
  });

  function action<Values>(
    path: string,
    summary: string,
    schema: z.ZodType<Values>,
    act: (pageRequest: PageRequest, values: Values) => Promise<unknown>,
  ): void {
    post(path, summary, schema, async (pageRequest, values) => {
      if (!(await pageRequest.isSignedIn())) return askToSignIn(pageRequest, '/');
      try {
        await act(pageRequest, values);
      } catch (error) {
        if (!(error instanceof ApiError)) throw error;
        pageRequest.reply.status(error.status);
        return homePage(pageRequest, error.message);
      }
      return pageRequest.reply.redirect('/', 303);
    });
  }

  action(
    '/auth/revoke',
    'Revokes an app',
    z.object({ client_id: z.string() }),
    ({ request }, { client_id }) => revokeClient(request.tenant, client_id),
  );

  const address = z.object({ origin: z.string() });
  action(
    '/auth/webhooks/allow',
    'Allows webhooks to an origin',
    address,
    async ({ request, say }, { origin }) => {
      const url = webhookUrl(origin.trim(), 422);
      if (url.protocol !== 'https:' || !mayBePublic(url))
        throw new ApiError(422, say('home_webhook_private', { origin: url.origin }));
      if ((await allowedOrigins(request.tenant)).length >= MAX_ORIGINS)
        throw new ApiError(409, say('home_webhook_most', { most: MAX_ORIGINS }));
      await allowOrigin(request.tenant, url.origin, false);
    },
  );
  action(
    '/auth/webhooks/forbid',
    'Ends webhooks to an origin',
    address,
    ({ request }, { origin }) => forbidOrigin(request.tenant, webhookUrl(origin, 422).origin),
  );
}
