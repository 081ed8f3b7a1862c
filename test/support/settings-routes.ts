import { addClient, markUsed } from '../../src/locker/store/clients.ts';
import { writeHint } from '../../src/locker/store/profile.ts';
import { openSession, resumeSession } from '../../src/locker/store/sessions.ts';
import { issueToken } from '../../src/locker/store/tokens.ts';
import { PASSPHRASE } from './owner.ts';
import { CALLBACK, givePassphrase, ROUNDS, registerApp } from './settings.ts';

const on = (verb, doctype = 'io.cozy.settings') => ({ doctype, verb });
const [SESSIONS, CLIENTS] = ['io.cozy.sessions', 'io.cozy.oauth.clients'];

const withPassphrase = (body) => async (person) => {
  await givePassphrase(person);
  return { body };
};
const emailToken = async (person) =>
  issueToken(await person.tenant(), 'email', { scope: 'new@mail.test' });
const firstPassphrase = async (person) => ({
  register_token: await issueToken(await person.tenant(), 'setup'),
  passphrase: PASSPHRASE,
  iterations: ROUNDS,
});

/** A route, who may use it, the status of a request that passes, and what that request needs. */
const ROUTES = [
  ['GET /public/prelogin', 'public', 200, withPassphrase()],
  ['GET /settings/install_flagship_app', 'public', 200],
  ['GET /auth/twofactor', 'public', 200],
  ['POST /auth/twofactor', 'other secret'],
  ['POST /auth/hint', 'public'],
  ['GET /auth/terms', 'other secret'],
  ['POST /auth/terms', 'other secret'],
  ['POST /settings/clients/limit-exceeded', 'other secret'],
  [
    'GET /settings/email/confirm',
    'other secret',
    307,
    async (person) => ({ query: `?token=${await emailToken(person)}` }),
  ],
  [
    'POST /settings/passphrase',
    'other secret',
    204,
    async (person) => ({ body: await firstPassphrase(person) }),
  ],
  [
    'POST /settings/passphrase/flagship',
    'other secret',
    202,
    async (person) => {
      const { client_id, client_secret } = await registerApp(person);
      return { body: { ...(await firstPassphrase(person)), client_id, client_secret } };
    },
  ],

  ['GET /settings/capabilities', 'any token', 200],
  ['GET /settings/external-ties', 'any token', 200],
  ['GET /settings/context', 'any token', 200],
  ['GET /settings/flags', 'any token', 200],
  ['PUT /settings/instance/sign_tos', 'any token', 204],
  ['POST /settings/synchronized', 'any token', 204],

  ['GET /settings/disk-usage', on('GET'), 200],
  ['GET /settings/clients-usage', on('GET'), 200],
  ['GET /settings/instance', on('GET'), 200],
  [
    'PUT /settings/instance',
    on('PUT'),
    200,
    () => ({ body: { data: { attributes: { public_name: 'Ann' } } } }),
  ],
  ['PUT /settings/instance/auth_mode', on('PUT'), 204, () => ({ body: { auth_mode: 'basic' } })],
  ['POST /settings/instance/deletion', on('POST'), 204],
  ['DELETE /settings/instance/moved_from', on('PUT'), 204],
  ['GET /settings/passphrase', on('GET'), 200],
  [
    'PUT /settings/passphrase',
    on('PUT'),
    204,
    withPassphrase({
      current_passphrase: PASSPHRASE,
      new_passphrase: PASSPHRASE,
      iterations: ROUNDS,
    }),
  ],
  ['POST /settings/passphrase/check', on('PUT'), 204, withPassphrase({ passphrase: PASSPHRASE })],
  [
    'GET /settings/hint',
    on('GET'),
    204,
    async (person) => writeHint(await person.tenant(), 'A year'),
  ],
  ['PUT /settings/hint', on('PUT'), 204, () => ({ body: { hint: '' } })],
  ['POST /settings/vault', on('POST'), 204],
  [
    'POST /settings/email',
    on('POST'),
    204,
    withPassphrase({ passphrase: PASSPHRASE, email: 'new@mail.test' }),
  ],
  [
    'POST /settings/email/resend',
    on('POST'),
    204,
    async (person) => void (await emailToken(person)),
  ],
  ['DELETE /settings/email', on('DELETE'), 204],
  ['GET /settings/sessions', on('GET', SESSIONS), 200],
  // A token is let in, and has no session to be told of.
  ['GET /settings/sessions/current', on('GET', SESSIONS), 404],
  [
    'DELETE /settings/sessions/:id',
    on('DELETE', SESSIONS),
    204,
    async (person) => {
      const tenant = await person.tenant();
      return { id: (await resumeSession(tenant, await openSession(tenant))).id };
    },
  ],
  ['GET /settings/clients', on('GET', CLIENTS), 200],
  [
    'DELETE /settings/clients/:id',
    on('DELETE', CLIENTS),
    204,
    async (person) => {
      const tenant = await person.tenant();
      const metadata = { client_name: 'Old', software_id: 'old', redirect_uris: [CALLBACK] };
      const { client } = await addClient(tenant, metadata);
      await markUsed(tenant, client.id);
      return { id: client.id };
    },
  ],
  ['GET /settings/clients/limit-exceeded', { ...on('GET', CLIENTS), isPage: true }, 302],
  ['GET /settings/onboarded', { ...on('GET'), isPage: true }, 303],
];

/**
 * By route, as `METHOD pattern`:
 * - `access`: `public`, `other secret`, `any token`, or `{doctype, verb}`. With `isPage`, a request
 *   with no token is sent to sign in (303) in place of a 401.
 * - `request(person)` readies the instance, and gives `[method, path, body]`.
 * - `status`: what that request gets with the scope `*`. Forms of the owner's pages have none.
 */
export const SETTINGS_ROUTES = Object.fromEntries(
  ROUTES.map(([route, access, status, prepare]) => {
    const [method, pattern] = route.split(' ');
    async function request(person) {
      const { id, query = '', body } = (await prepare?.(person)) ?? {};
      return [method, pattern.replace(':id', id) + query, body];
    }
    return [route, { access, status, request }];
  }),
);
