import * as z from 'zod';
import type { JsonObject } from '../../../core/model/json.ts';
import { problem } from '../../../core/model/notices.ts';
import { asJson, HttpError, ignoreBody, type SendRequest } from './http-client.ts';

/** All that a browser needs to be let in. It is stored sealed. */
export type OAuthCredentials = {
  clientId: string;
  clientSecret: string;
  registrationToken: string;
  accessToken: string;
  refreshToken: string;
};

export interface OAuthClient {
  send: SendRequest;
  /** How the server's pages name this browser. */
  clientName: string;
  /** Shows the person a page. Resolves to the address under `end` that it leads to, if it does. */
  openApprovalTab(address: string, end: string): Promise<string | undefined>;
}

export interface AuthorisationRequest {
  origin: string;
  scope: string;
  redirectUri: string;
}

/** Where the credentials are kept between requests. */
export interface OAuthSession {
  send: SendRequest;
  loadSecret(): Promise<JsonObject>;
  saveSecret(credentials: OAuthCredentials): Promise<void>;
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

/** Registers, has the person approve it, and takes the tokens: OAuth with PKCE in Cozy's wire form, which is also the locker's. */
export async function authorise(
  { send, clientName, openApprovalTab }: OAuthClient,
  { origin, scope, redirectUri: redirect_uri }: AuthorisationRequest,
): Promise<OAuthCredentials> {
  const body = JSON.stringify({
    redirect_uris: [redirect_uri],
    client_name: clientName,
    client_kind: 'browser',
    software_id: 'garner-extension',
  });
  const { client_id, client_secret, registration_access_token } = await send(
    { method: 'POST', path: '/auth/register', body },
    asJson(registration),
  );

  const [state, code_verifier] = [randomText(), randomText()];
  const challenge = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(code_verifier));
  const query = new URLSearchParams({
    client_id,
    redirect_uri,
    state,
    response_type: 'code',
    scope,
    code_challenge: base64Url(new Uint8Array(challenge)),
    code_challenge_method: 'S256',
  });
  const reached = await openApprovalTab(`${origin}/auth/authorize?${query}`, redirect_uri);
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

/** Sends with the access token, and gets a new one when the server refuses it. */
export async function withAccessToken(session: OAuthSession): Promise<SendRequest> {
  const { send } = session;
  const credentials = (await session.loadSecret()) as OAuthCredentials;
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
    await session.saveSecret({ ...credentials, accessToken: token });
  }

  return async (request, read) => {
    try {
      return await send({ ...request, token }, read);
    } catch (error) {
      if (!(error instanceof HttpError && error.isTokenError)) throw error;
    }
    refreshing ??= refresh().finally(() => {
      refreshing = undefined;
    });
    await refreshing;
    return send({ ...request, token }, read);
  };
}

/** Has the server forget this browser. */
export function unregister(
  send: SendRequest,
  { clientId, registrationToken }: OAuthCredentials,
): Promise<void> {
  const path = `/auth/register/${encodeURIComponent(clientId)}`;
  return send({ method: 'DELETE', path, token: registrationToken }, ignoreBody);
}
