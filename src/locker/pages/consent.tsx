import type { FastifyReply } from 'fastify';
import * as z from 'zod';
import { isCollectionType } from '../../core/model/service-types.ts';
import { ANSWER_PATH } from '../../core/protocol/sync-protocol.ts';
import { Icon } from '../../theme/icon.tsx';
import { parseScope } from '../access/scope.ts';
import { ApiError } from '../errors/api-error.ts';
import type { PageRequest } from '../http/page-request.ts';
import { blockingClientLimit } from '../owner/client-limit.ts';
import { type Client, findClient, markUsed } from '../store/clients.ts';
import { storedServiceTypes, whileLocked } from '../store/instances.ts';
import { issueToken, redeemToken } from '../store/tokens.ts';
import { Alert, Form, sendCard } from './layout.tsx';
import type { Pages } from './page-router.ts';
import { permissionsOf, typeWords } from './scope-words.ts';
import { askToSignIn } from './sign-in.tsx';

const authorizationSchema = z.object({
  client_id: z.string(),
  redirect_uri: z.string(),
  state: z.string().min(1).max(2000),
  response_type: z.literal('code'),
  scope: z.string().trim(),
  code_challenge: z
    .string()
    .regex(/^(?:[\w-]{43})?$/, 'expected a SHA-256 in base64url')
    .default(''),
  code_challenge_method: z.enum(['S256', '']).default(''),
});
type AuthorizationRequest = z.infer<typeof authorizationSchema>;

/** A question that is not in order gets a page, and never a redirect. */
async function requestingClient(
  { request }: PageRequest,
  authorization: AuthorizationRequest,
): Promise<Client> {
  const client = await findClient(request.tenant, authorization.client_id);
  if (!client) throw new ApiError(400, 'client_id: the client must be registered');
  if (!client.metadata.redirect_uris.includes(authorization.redirect_uri))
    throw new ApiError(400, 'redirect_uri: not one that the client registered');
  if (authorization.code_challenge && !authorization.code_challenge_method)
    throw new ApiError(400, 'code_challenge_method: expected S256');
  parseScope(authorization.scope);
  return client;
}

/** Every collection is always there. A source's type is once that source has saved something. */
function missingTypes({ request }: PageRequest, { metadata }: Client): string[] {
  const held: string[] = storedServiceTypes(request.instance);
  return (metadata.requires ?? []).filter(
    (type) => !isCollectionType(type) && !held.includes(type),
  );
}

/** Why the client cannot be approved, if it cannot. */
async function whyNotApprovable(
  pageRequest: PageRequest,
  client: Client,
): Promise<string | undefined> {
  const { say, request } = pageRequest;
  const missing = missingTypes(pageRequest, client).map(
    (type) => typeWords(pageRequest, type).what,
  );
  if (missing.length > 0) return say('approve_lacking', { types: missing.join(', ') });
  const limit = await blockingClientLimit(request.tenant, request.instance.host, client.id);
  return limit === undefined ? undefined : say('approve_limit', { limit });
}

/** False if the limit keeps it out. Under the lock, so that two cannot take the last place. */
function approveClient({ request }: PageRequest, client: Client): Promise<boolean> {
  return whileLocked(request.tenant, async (locked, { host }) => {
    if ((await blockingClientLimit(locked, host, client.id)) !== undefined) return false;
    await markUsed(locked, client.id);
    return true;
  });
}

async function consentForm(
  pageRequest: PageRequest,
  client: Client,
  authorization: AuthorizationRequest,
): Promise<FastifyReply> {
  const { say } = pageRequest;
  const { protocol, host } = new URL(authorization.redirect_uri);
  const obstacle = await whyNotApprovable(pageRequest, client);
  const returnsTo =
    host === pageRequest.request.headers.host
      ? say('approve_to_extension')
      : say('approve_to_address', {
          address: /^https?:$/.test(protocol) ? host : `${protocol}//${host}`,
        });
  return sendCard(
    pageRequest,
    say('approve_title', { name: client.metadata.client_name }),
    <Form pageRequest={pageRequest} action="/auth/authorize" values={authorization} class="fields">
      <ul class="rows">
        {permissionsOf(pageRequest, authorization.scope).map(({ icon, what, how }) => (
          <li key={what + how}>
            <Icon name={icon} />
            <div>
              <strong>{what}</strong>
              <p class="muted">{how}</p>
            </div>
          </li>
        ))}
      </ul>
      {obstacle ? (
        <Alert text={obstacle} />
      ) : (
        <p class="muted">{`${returnsTo} ${say('approve_caution')}`}</p>
      )}
      <div class="actions even">
        <button type="submit" name="refused" value="1">
          {say('approve_refuse')}
        </button>
        {!obstacle && (
          <button type="submit" class="primary">
            {say('approve_allow')}
          </button>
        )}
      </div>
    </Form>,
  );
}

function redirectToClient(
  pageRequest: PageRequest,
  { redirect_uri, state }: AuthorizationRequest,
  values: Record<string, string>,
): FastifyReply {
  const url = new URL(redirect_uri);
  for (const [name, value] of Object.entries({ ...values, state }))
    url.searchParams.set(name, value);
  // An empty fragment keeps the browser from carrying this page's own along.
  const deeplink = `${url}#`;
  return pageRequest.wantsJson
    ? pageRequest.reply.send({ deeplink })
    : pageRequest.reply.redirect(deeplink, 302);
}

export function consentPages({ get, post }: Pages): void {
  get(
    '/auth/authorize',
    'Asks the owner to approve an app',
    authorizationSchema.extend({ session_code: z.string().optional() }),
    async (pageRequest, { session_code, ...authorization }) => {
      const client = await requestingClient(pageRequest, authorization);
      if (session_code) {
        const entry = await redeemToken(pageRequest.request.tenant, 'entry', session_code);
        if (entry?.scope === client.id) await pageRequest.signIn();
        return pageRequest.reply.redirect(
          `/auth/authorize?${new URLSearchParams(authorization)}`,
          303,
        );
      }
      return (await pageRequest.isSignedIn())
        ? consentForm(pageRequest, client, authorization)
        : askToSignIn(pageRequest, pageRequest.request.url);
    },
  );

  get(ANSWER_PATH, 'Where an extension reads the answer', z.object({}), async (pageRequest) =>
    sendCard(
      pageRequest,
      pageRequest.say('approve_done_title'),
      <p class="muted">{pageRequest.say('approve_done_body')}</p>,
    ),
  );

  const decided = authorizationSchema.extend({ refused: z.string().optional() });
  post(
    '/auth/authorize',
    'The owner’s answer',
    decided,
    async (pageRequest, { refused, ...authorization }) => {
      const { tenant } = pageRequest.request;
      const client = await requestingClient(pageRequest, authorization);
      if (!(await pageRequest.isSignedIn()))
        return askToSignIn(pageRequest, `/auth/authorize?${new URLSearchParams(authorization)}`);
      if (refused || missingTypes(pageRequest, client).length > 0)
        return redirectToClient(pageRequest, authorization, { error: 'access_denied' });
      if (!(await approveClient(pageRequest, client))) {
        pageRequest.reply.status(403);
        return consentForm(pageRequest, client, authorization);
      }
      const { scope, code_challenge } = authorization;
      const code = await issueToken(tenant, 'code', {
        client: client.id,
        scope,
        challenge: code_challenge || null,
      });
      // cozy-client reads only `access_code`.
      return redirectToClient(pageRequest, authorization, { access_code: code, code });
    },
  );
}
