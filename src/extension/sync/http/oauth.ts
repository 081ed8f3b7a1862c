import * as z from 'zod';
import { problem } from '../../../core/model/notices.ts';
import { ANSWER_PATH, SYNC_FORMAT } from '../../../core/protocol/sync-protocol.ts';
import { asJson, HttpError, ignoreBody, type SendRequest } from './http-client.ts';

/** All that a browser needs to be let in. It is stored sealed. */
export type Credentials = {
  clientId: string;
  clientSecret: string;
  registrationToken: string;
  accessToken: string;
  refreshToken: string;
};

export interface Pairing {
  origin: string;
  /** How the locker's pages name this browser. */
  name: string;
  /** Shows the person a page. Resolves to the address under `end` that it leads to, if it does. */
  ask(address: string, end: string): Promise<string | undefined>;
}

const registration = z.object({
  client_id: z.string(),
  client_secret: z.string(),
  registration_access_token: z.string(),
});
const access = z.object({ access_token: z.string() });

function base64Url(bytes: Uint8Array): string {
  const text = btoa(String.fromCharCode(...bytes));
  return text.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

function randomText(): string {
  return base64Url(crypto.getRandomValues(new Uint8Array(32)));
}

/** Registers with a locker, has the person approve it there, and takes the tokens. */
export async function pair(send: SendRequest, pairing: Pairing): Promise<Credentials> {
  const status = z.object({ garner: z.object({ sync: z.array(z.int()) }) });
  const { garner } = await send({ path: '/status' }, asJson(status));
  if (!garner.sync.includes(SYNC_FORMAT)) throw problem('locker_incompatible', {});
  return authorise(send, pairing, '*', pairing.origin + ANSWER_PATH);
}

/** OAuth with PKCE in Cozy's wire form, which is also the locker's. */
export async function authorise(
  send: SendRequest,
  { origin, name, ask }: Pairing,
  scope: string,
  redirect_uri: string,
): Promise<Credentials> {
  const body = JSON.stringify({
    redirect_uris: [redirect_uri],
    client_name: name,
    client_kind: 'browser',
    software_id: 'garner-extension',
  });
  const { client_id, client_secret, registration_access_token } = await send(
    { method: 'POST', path: '/auth/register', body },
    asJson(registration),
  );

  const [state, code_verifier] = [randomText(), randomText()];
  const challenge = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(code_verifier));
  const question = new URLSearchParams({
    client_id,
    redirect_uri,
    state,
    response_type: 'code',
    scope,
    code_challenge: base64Url(new Uint8Array(challenge)),
    code_challenge_method: 'S256',
  });
  const reached = await ask(`${origin}/auth/authorize?${question}`, redirect_uri);
  const answer = reached ? new URL(reached).searchParams : undefined;
  const code = answer?.get('state') === state && answer.get('code');
  if (!code) throw problem('locker_not_approved', {});

  const grant = { grant_type: 'authorization_code', code, code_verifier, client_id, client_secret };
  const tokens = await send(
    { method: 'POST', path: '/auth/access_token', body: new URLSearchParams(grant) },
    asJson(access.extend({ refresh_token: z.string() })),
  );
  return {
    clientId: client_id,
    clientSecret: client_secret,
    registrationToken: registration_access_token,
    accessToken: tokens.access_token,
    refreshToken: tokens.refresh_token,
  };
}

/** Sends with the access token, and gets a new one when the locker refuses it. */
export function signedIn(
  send: SendRequest,
  credentials: Credentials,
  store: (refreshed: Credentials) => Promise<void>,
): SendRequest {
  let token = credentials.accessToken;
  let refreshing: Promise<void> | undefined;

  async function refresh(): Promise<void> {
    const body = new URLSearchParams({
      grant_type: 'refresh_token',
      refresh_token: credentials.refreshToken,
      client_id: credentials.clientId,
      client_secret: credentials.clientSecret,
    });
    try {
      const request = { method: 'POST', path: '/auth/access_token', body } as const;
      token = (await send(request, asJson(access))).access_token;
    } catch (error) {
      throw error instanceof HttpError && error.status === 400
        ? problem('locker_revoked', {})
        : error;
    }
    await store({ ...credentials, accessToken: token });
  }

  return async (request, read) => {
    try {
      return await send({ ...request, token }, read);
    } catch (error) {
      if (!(error instanceof HttpError && error.isAboutToken)) throw error;
    }
    refreshing ??= refresh().finally(() => {
      refreshing = undefined;
    });
    await refreshing;
    return send({ ...request, token }, read);
  };
}

/** Has the locker forget this browser. */
export function unpair(
  send: SendRequest,
  { clientId, registrationToken }: Credentials,
): Promise<void> {
  const path = `/auth/register/${encodeURIComponent(clientId)}`;
  return send({ method: 'DELETE', path, token: registrationToken }, ignoreBody);
}
