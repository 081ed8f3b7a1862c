import { createHash, pbkdf2Sync } from 'node:crypto';
import { expect, test } from 'vitest';
import { TENANT_TABLES } from '../../src/locker/store/table-layouts.ts';
import { bill, withEachLocker } from '../support/locker.ts';
import { ownerOf, PASSPHRASE } from '../support/owner.ts';
import { signedInOwner } from '../support/settings.ts';

const BACK = 'https://app.test/back?own=1';
const VERIFIER = 'v'.repeat(43);
const METADATA = {
  redirect_uris: [BACK],
  client_name: 'Budget <b>',
  software_id: 'budget',
  logo_uri: '',
};

/** An app as Cozy's clients behave, down to the header that they send by mistake. */
async function registered(person, more) {
  const anyone = person.as();
  const reply = await anyone.post(
    '/auth/register',
    { ...METADATA, ...more },
    { authorization: 'null' },
  );
  const { client_id, client_secret } = reply.body;
  const question = (changes) =>
    `/auth/authorize?${new URLSearchParams({
      client_id,
      redirect_uri: BACK,
      state: 'a b&c',
      response_type: 'code',
      scope: 'io.cozy.bills:GET contact/work:POST,PUT',
      code_challenge: createHash('sha256').update(VERIFIER).digest('base64url'),
      code_challenge_method: 'S256',
      ...changes,
    })}`;
  const trade = (form) =>
    anyone.post('/auth/access_token', new URLSearchParams({ client_id, client_secret, ...form }), {
      authorization: 'null',
    });
  const codeFrom = async (owner, changes) =>
    new URL(await owner.approve(question(changes))).searchParams.get('code');
  const redeem = (code, more) =>
    trade({ grant_type: 'authorization_code', code, code_verifier: VERIFIER, ...more });
  return { ...reply.body, reply, question, trade, codeFrom, redeem };
}

withEachLocker((locker) => {
  test('the set-up link works once, and a new one replaces a forgotten passphrase', async () => {
    const person = await locker.person();
    const [owner, link] = [ownerOf(person), await person.setUpLink()];
    expect((await owner.visit('/')).text).toContain('no passphrase yet');
    const page = await owner.visit(link);
    expect((await page.submit({ passphrase: 'short', again: 'short' })).text).toContain(
      'between 10 and',
    );
    expect((await page.submit({ passphrase: PASSPHRASE, again: 'other' })).text).toContain(
      'not the same',
    );
    expect((await owner.setUp(link)).text).toContain('Browsers and apps');
    expect((await ownerOf(person).visit(link)).status).toBe(403);
    expect(
      (
        await ownerOf(await locker.person()).visit(
          new URL(await person.setUpLink()).href.replace(person.origin, ''),
        )
      ).status,
    ).toBe(403);

    await ownerOf(person).setUp(await person.setUpLink());
    expect((await owner.visit('/')).url.pathname).toBe('/auth/login');
  });

  test('sign-in takes the passphrase as typed or as a Cozy client derives it, and leads only to the locker', async () => {
    const person = await locker.person();
    await ownerOf(person).setUp(await person.setUpLink());
    const master = pbkdf2Sync(PASSPHRASE, `me@${person.host}`, 650_000, 32, 'sha256');
    const derived = pbkdf2Sync(master, PASSPHRASE, 1, 32, 'sha256').toString('base64');
    for (const [passphrase, redirect] of [
      [PASSPHRASE.normalize('NFD'), 'https://evil.test/'],
      [derived, '/.//evil.test/'],
    ]) {
      const owner = ownerOf(person);
      const home = await (await owner.visit(`/auth/login?redirect=${redirect}`)).submit({
        passphrase,
      });
      expect([home.url.href, home.status]).toEqual([`${person.origin}/`, 200]);
      const session = owner.cookies.get('cozysessid');
      await home.submit({}, { form: '[action$=logout]' });
      owner.cookies.set('cozysessid', session);
      expect((await owner.visit('/')).url.pathname).toBe('/auth/login');
    }
    const { headers } = await ownerOf(person).visit('/auth/login', {
      headers: { origin: 'https://evil.test' },
    });
    expect(headers.get('set-cookie')).toMatch(/HttpOnly; Secure; SameSite=Lax/);
    expect(headers.get('content-security-policy')).toContain("frame-ancestors 'none'");
    expect(headers.get('access-control-allow-origin')).toBeNull();
  });

  test('guesses are limited even when made at once, and one guesser does not lock the owner out', async () => {
    const person = await locker.person();
    await signedInOwner(person);
    const page = await ownerOf(person).visit('/auth/login');
    const from = (address, passphrase) =>
      page.submit({ passphrase }, { headers: { 'x-forwarded-for': address } });
    const guesses = await Promise.all(
      Array.from({ length: 14 }, (_, number) => from('192.0.2.1', `guess ${number}`)),
    );
    expect(guesses.map(({ status }) => status).sort()).toEqual([
      ...Array(10).fill(401),
      ...Array(4).fill(429),
    ]);
    const refused = await from('192.0.2.1', PASSPHRASE);
    expect([refused.status, refused.text]).toEqual([429, expect.stringContaining('15 minutes')]);
    expect(Number(refused.headers.get('retry-after'))).toBeGreaterThan(800);
    expect((await from('192.0.2.2', PASSPHRASE)).text).toContain('Browsers and apps');
  });

  test('an app registers, is approved in plain words, refreshes, and is revoked at once', async () => {
    const person = await locker.person();
    await person.emit('bill/shop', bill('a'));
    await signedInOwner(person);
    const app = await registered(person);
    expect(app.reply).toMatchObject({
      status: 201,
      body: { ...METADATA, client_secret_expires_at: 0, response_types: ['code'] },
    });

    const owner = ownerOf(person);
    const consent = await (await owner.visit(app.question())).submit({ passphrase: PASSPHRASE });
    expect(consent.document.querySelector('h1').textContent).toBe(
      'Let “Budget <b>” into your locker?',
    );
    expect(consent.text).toMatch(
      /Bills Can read\. Contacts from work Can add and change\. Access goes to app\.test/,
    );
    const { status, location } = await consent.submit();
    const { code, ...rest } = Object.fromEntries(location.searchParams);
    expect([status, rest]).toEqual([302, { own: '1', access_code: code, state: 'a b&c' }]);

    const { body: tokens } = await app.redeem(code);
    expect(tokens).toMatchObject({
      token_type: 'bearer',
      scope: 'io.cozy.bills:GET contact/work:POST,PUT',
    });
    const refresh = () =>
      app.trade({ grant_type: 'refresh_token', refresh_token: tokens.refresh_token });
    const { access_token, ...refreshed } = (await refresh()).body;
    expect(refreshed).toEqual({ token_type: 'bearer', scope: tokens.scope });
    const basic = { authorization: `Basic ${btoa(`anyone:${access_token}`)}` };
    expect(
      [
        await person.as(tokens.access_token).read('/getBills'),
        (await person.as().get('/getBills', basic)).body,
      ].flat(),
    ).toHaveLength(2);
    for (const other of [
      tokens.refresh_token,
      app.client_secret,
      app.registration_access_token,
      owner.cookies.get('cozysessid'),
    ])
      expect((await person.as(other).get('/getBills')).status).toBe(401);

    const { db, id } = await person.tenant();
    const stored = JSON.stringify([
      await person.row(),
      await Promise.all(
        TENANT_TABLES.map((table) =>
          db.selectFrom(table).selectAll().where('instance', '=', id).execute(),
        ),
      ),
    ]);
    const secrets = [
      PASSPHRASE,
      code,
      access_token,
      tokens.refresh_token,
      app.client_secret,
      app.registration_access_token,
      ...owner.cookies.values(),
    ];
    await person.as().get(`/getBills?bearer_token=${access_token}`);
    expect(secrets.filter((secret) => (stored + locker.log).includes(secret))).toEqual([]);
    expect(locker.log.join('\n')).toContain('POST /auth/access_token 200');

    const home = await owner.visit('/');
    await home.submit({ client_id: app.client_id }, { form: '[action$=revoke]' });
    const refused = await person.as(access_token).get('/getBills');
    expect([refused.status, refused.headers.get('www-authenticate')]).toEqual([
      401,
      'Bearer error="invalid_token"',
    ]);
    expect(await refresh()).toMatchObject({
      status: 400,
      body: { error: 'the client must be registered' },
    });
  });

  test('a code needs its own client, its verifier, and to be fresh', async () => {
    const person = await locker.person();
    const owner = await signedInOwner(person);
    const [app, other] = [await registered(person), await registered(person)];
    const error = async (reply) => `${(await reply).status} ${(await reply).body.error}`;
    const fresh = (changes) => app.codeFrom(owner, changes);
    expect(await error(app.redeem(await fresh(), { code_verifier: 'wrong' }))).toBe(
      '400 invalid code_verifier',
    );
    expect(await error(app.redeem(await fresh(), { code_verifier: '' }))).toBe(
      '400 invalid code_verifier',
    );
    expect(await error(app.redeem(await fresh(), { client_secret: other.client_secret }))).toBe(
      '400 invalid client_secret',
    );
    expect(await error(other.redeem(await fresh()))).toBe('400 invalid code');
    expect(await error(app.trade({ grant_type: 'password' }))).toBe('400 invalid grant type');
    expect(await error(app.redeem(''))).toBe('400 the code parameter is mandatory');
    const plain = { code_challenge: '', code_challenge_method: '' };
    expect(await error(app.redeem(await fresh(plain)))).toBe('400 invalid code_verifier');
    expect((await app.redeem(await fresh(plain), { code_verifier: '' })).status).toBe(200);

    const code = await fresh();
    const replies = await Promise.all([app.redeem(code), app.redeem(code), app.redeem(code)]);
    const [{ body: tokens }, ...more] = replies.filter(({ status }) => status === 200);
    expect(more).toEqual([]);
    expect(
      await error(
        other.trade({ grant_type: 'refresh_token', refresh_token: tokens.refresh_token }),
      ),
    ).toBe('400 invalid refresh token');

    const old = await fresh();
    await locker.engine.db
      .updateTable('tokens')
      .set({ expires_at: Date.now() })
      .where('client', '=', app.client_id)
      .execute();
    expect(await error(app.redeem(old))).toBe('400 invalid code');
    expect(await error(person.as(tokens.access_token).get('/getBills'))).toBe('401 Expired token');
  });

  test('a bad question gets a page and no redirect, and a refusal goes back as one', async () => {
    const person = await locker.person();
    const [owner, app] = [await signedInOwner(person), await registered(person)];
    for (const [change, cause] of [
      [{ client_id: '\0' }, 'must be registered'],
      [{ redirect_uri: 'https://app.test/back' }, 'redirect_uri'],
      [{ state: '' }, 'state'],
      [{ response_type: 'token' }, 'response_type'],
      [{ scope: 'bills' }, 'neither a doctype'],
      [{ code_challenge_method: 'plain' }, 'code_challenge_method'],
    ]) {
      expect(await owner.visit(app.question(change))).toMatchObject({
        status: 400,
        location: null,
        text: expect.stringContaining(cause),
      });
    }
    const { location } = await (await owner.visit(app.question())).submit({ refused: '1' });
    expect(Object.fromEntries(location.searchParams)).toEqual({
      own: '1',
      error: 'access_denied',
      state: 'a b&c',
    });
    expect((await owner.visit('/')).text).not.toContain('Budget');
  });

  test('consent needs the owner’s session and the locker’s own form', async () => {
    const person = await locker.person();
    const [owner, app] = [await signedInOwner(person), await registered(person)];
    const consent = await owner.visit(app.question());
    const stranger = ownerOf(person);
    const csrf_token = (await stranger.visit('/auth/login')).document.querySelector(
      '[name=csrf_token]',
    ).value;
    owner.cookies.set('_csrf', stranger.cookies.get('_csrf'));
    for (const args of [
      [{ csrf_token: '' }],
      [{ csrf_token }],
      [{}, { headers: { origin: 'https://evil.test' } }],
    ])
      expect((await consent.submit(...args)).status).toBe(403);
    const body = new URLSearchParams(`${app.question().split('?')[1]}&csrf_token=${csrf_token}`);
    expect((await stranger.visit('/auth/authorize', { method: 'POST', body })).url.pathname).toBe(
      '/auth/login',
    );
    const json = await consent.submit(
      {},
      { headers: { origin: person.origin, accept: 'application/json' } },
    );
    expect(JSON.parse(json.html).deeplink).toMatch(
      /^https:\/\/app\.test\/back\?own=1&access_code=.*#$/,
    );
  });

  test('an app cannot be approved until the locker has the service types that it requires', async () => {
    const person = await locker.person();
    const [owner, app] = [
      await signedInOwner(person),
      await registered(person, { requires: ['contact', 'bill/shop'] }),
    ];
    const page = await owner.visit(app.question());
    expect(page.text).toContain('does not hold yet: Bills from shop.');
    expect((await page.submit()).location.searchParams.get('error')).toBe('access_denied');
    await person.emit('bill/shop', bill('a'));
    expect((await app.redeem(await app.codeFrom(owner))).status).toBe(200);
  });

  test('a registration is checked, and read, changed and deleted with its own token', async () => {
    const person = await locker.person();
    for (const [change, error] of [
      [{ redirect_uris: [] }, 'invalid_redirect_uri'],
      ...['back', `${BACK}#x`, 'javascript:1', `${person.origin}/`].map((uri) => [
        { redirect_uris: [uri] },
        'invalid_redirect_uri',
      ]),
      [{ client_name: ' ' }, 'invalid_client_metadata'],
      [{ requires: ['cats'] }, 'invalid_client_metadata'],
    ]) {
      expect((await registered(person, change)).reply).toMatchObject({
        status: 400,
        body: { error },
      });
    }
    const app = await registered(person, { redirect_uris: ['budget://back'] });
    const [path, own] = [
      `/auth/register/${app.client_id}`,
      person.as(app.registration_access_token),
    ];
    for (const method of ['GET', 'PUT', 'DELETE'])
      for (const other of [person, person.as()])
        expect(
          (await other.call(method, path, method === 'PUT' ? METADATA : undefined)).status,
        ).toBe(401);
    expect((await own.read(path)).client_secret).toBe(app.client_secret);
    expect((await own.call('PUT', path, { ...METADATA, client_name: 'New' })).body).toMatchObject({
      client_name: 'New',
      client_secret: app.client_secret,
    });
    await own.call('PUT', path, { ...METADATA, client_secret: app.client_secret });
    expect((await app.trade({ grant_type: 'refresh_token' })).body.error).toBe(
      'invalid client_secret',
    );
    expect([
      (await own.call('DELETE', path)).status,
      (await own.call('DELETE', path)).status,
    ]).toEqual([204, 204]);
    expect(await own.get(path)).toMatchObject({ status: 404, body: { error: 'Client not found' } });
  });

  test('registrations are limited', async () => {
    const person = await locker.person();
    const replies = await Promise.all(Array.from({ length: 101 }, () => registered(person)));
    expect(
      replies.filter(({ reply }) => reply.status !== 201).map(({ reply }) => reply.status),
    ).toEqual([429]);
  });
});
