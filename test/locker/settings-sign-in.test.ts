import { expect, onTestFinished, test, vi } from 'vitest';
import { readVault } from '../../src/locker/store/password-vault.ts';
import { withUsualLockers } from '../support/locker.ts';
import { ownerOf, PASSPHRASE } from '../support/owner.ts';
import { derivedKey, garner, ROUNDS, registerApp, settled, signedIn } from '../support/settings.ts';

const NEW = 'une autre, plus longue';
const HOME = 'Browsers and apps';

const tokenOf = (link) => new URL(link).searchParams.get('token');
const otherThan = (code) => `${(Number(code) + 1) % 1e6}`.padStart(6, '0');
const check = async (person, passphrase) =>
  (await person.post('/settings/passphrase/check', { passphrase })).status;
const isSignedIn = async (browser) => (await browser.visit('/')).url.pathname === '/';

function minutesLater(minutes) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + minutes * 60_000 });
  onTestFinished(() => vi.useRealTimers());
}

withUsualLockers((locker) => {
  test('an app registers a derived key once, and the passphrase then works as typed', async () => {
    const person = await locker.person();
    const anyone = person.as();
    expect((await anyone.get('/public/prelogin')).status).toBe(412);
    const body = {
      register_token: tokenOf(await person.setUpLink()),
      passphrase: derivedKey(PASSPHRASE, `me@${person.host}`),
      iterations: ROUNDS,
      hint: 'A year',
      key: '0.sealed',
      public_key: 'public',
    };
    const register = (more) => anyone.post('/settings/passphrase', { ...body, ...more });
    expect((await register({ register_token: person.token })).status).toBe(400);
    for (const wrong of [
      { iterations: 1 },
      { iterations: 1e9 },
      { passphrase: 'short' },
      { hint: PASSPHRASE },
    ])
      expect((await register(wrong)).status).toBe(422);
    const { status, headers } = await register();
    expect([status, (await register()).status]).toEqual([204, 400]);

    const cookie = headers.get('set-cookie').split(';')[0];
    expect(
      (await anyone.get('/settings/instance', { cookie })).body.data.attributes.password_defined,
    ).toBe(true);
    expect(await check(person, PASSPHRASE)).toBe(204);
    expect(await anyone.read('/public/prelogin')).toMatchObject({ Kdf: 0, KdfIterations: ROUNDS });
    expect((await person.read('/settings/passphrase')).data.attributes).toEqual({
      salt: `me@${person.host}`,
      kdf: 0,
      iterations: ROUNDS,
    });
    expect((await person.get('/settings/hint')).status).toBe(204);
    expect(await readVault(await person.tenant())).toEqual({
      key: '0.sealed',
      publicKey: 'public',
    });
  });

  test('a form registers too, and leads to where the context says', async () => {
    const person = await locker.person();
    const owner = ownerOf(person);
    const form = {
      register_token: tokenOf(await person.setUpLink()),
      passphrase: NEW,
      iterations: ROUNDS,
    };
    const page = await owner.visit('/settings/passphrase', {
      method: 'POST',
      body: new URLSearchParams(form),
    });
    expect(page.text).toContain(HOME);
    await garner(
      locker,
      'instance',
      'context',
      'school',
      '{"onboarded_redirection": "https://school.test/hello"}',
    );
    await garner(locker, 'instance', 'set', person.host, '--context', 'school');
    expect((await owner.visit('/settings/onboarded')).location.href).toBe(
      'https://school.test/hello',
    );
    expect((await owner.visit('/settings/install_flagship_app')).text).toContain(person.origin);
  });

  test('a flagship app gets a code that opens its own consent page once', async () => {
    const person = await locker.person();
    const [app, other] = [await registerApp(person), await registerApp(person)];
    const register = async (client_secret = app.client_secret) =>
      person.as().post('/settings/passphrase/flagship', {
        register_token: tokenOf(await person.setUpLink()),
        passphrase: NEW,
        iterations: ROUNDS,
        client_id: app.client_id,
        client_secret,
      });
    const endOf = async ({ question }, { body }) =>
      (await ownerOf(person).visit(`${question}&session_code=${body.session_code}`)).url.pathname;
    expect((await register('wrong')).body.error).toBe('invalid client_secret');
    expect(await endOf(other, await register())).toBe('/auth/login');
    const reply = await register();
    expect([await endOf(app, reply), await endOf(app, reply)]).toEqual([
      '/auth/authorize',
      '/auth/login',
    ]);
    expect(await check(person, NEW)).toBe(204);
  });

  test('a change of passphrase needs the current one, and signs out everyone else', async () => {
    const person = await settled(locker);
    const [here, there] = [await signedIn(person), await signedIn(person)];
    const { salt } = await person.settings('passphrase');
    const change = {
      new_passphrase: derivedKey(NEW, salt, 20_000),
      iterations: 20_000,
      key: '0.new',
    };
    for (const [more, status] of [
      [{}, 403],
      [{ current_passphrase: 'wrong' }, 403],
      [{ force: true }, 400],
      [{ two_factor_token: 'made up', two_factor_passcode: '123456' }, 403],
    ])
      expect((await person.put('/settings/passphrase', { ...change, ...more })).status).toBe(
        status,
      );
    expect(await isSignedIn(there)).toBe(true);

    const old = here.cookie;
    const body = JSON.stringify({ ...change, current_passphrase: derivedKey(PASSPHRASE, salt) });
    expect((await here.visit('/settings/passphrase', { method: 'PUT', body })).status).toBe(204);
    expect([await isSignedIn(here), await isSignedIn(there)]).toEqual([true, false]);
    expect((await person.as().get('/settings/instance', { cookie: old })).status).toBe(401);
    expect([await check(person, PASSPHRASE), await check(person, NEW)]).toEqual([403, 204]);
    expect((await readVault(await person.tenant())).key).toBe('0.new');

    const typed = await person.put('/settings/passphrase', {
      current_passphrase: NEW,
      new_passphrase: PASSPHRASE,
    });
    expect([typed.status, typed.headers.get('set-cookie')]).toEqual([204, null]);
    expect((await person.settings('passphrase')).iterations).toBe(650_000);
  });

  test('every route that takes the passphrase shares the sign-in’s limit on guesses', async () => {
    const person = await settled(locker);
    await person.turnOnTwoFactor();
    const tries = (passphrase) => [
      person.post('/settings/passphrase/check', { passphrase }),
      person.put('/settings/passphrase', { current_passphrase: passphrase }),
      person.post('/settings/email', { passphrase, email: 'eve@mail.test' }),
      person.put('/settings/instance/auth_mode', { auth_mode: 'basic', passphrase }),
      person.signIn(passphrase),
    ];
    const statuses = async (passphrase) =>
      (await Promise.all(tries(passphrase))).map(({ status }) => status);
    for (const guess of ['one', 'two'])
      expect(await statuses(guess)).toEqual([403, 403, 403, 403, 401]);
    expect(await statuses(PASSPHRASE)).toEqual(Array(5).fill(429));
  });

  test('the hint is mailed from the sign-in page, and is shown nowhere', async () => {
    const person = await settled(locker);
    const ask = async () =>
      (await ownerOf(person).visit('/auth/login')).submit({}, { form: '[action$=hint]' });
    const without = await ask();
    expect([(await person.get('/settings/hint')).status, person.mails()]).toEqual([404, []]);
    expect((await person.put('/settings/hint', { hint: PASSPHRASE })).status).toBe(422);
    await person.put('/settings/hint', { hint: 'The {host} garden' });
    expect(await person.get('/settings/hint')).toMatchObject({ status: 204, text: '' });
    expect((await ask()).text).toBe(without.text);
    expect(person.mails()).toMatchObject([{ text: expect.stringContaining('The {host} garden') }]);
    expect([(await ask()).status, (await ask()).status, person.mails().length]).toEqual([
      200, 429, 2,
    ]);
    await person.put('/settings/hint', { hint: '' });
    expect((await person.get('/settings/hint')).status).toBe(404);
  });

  test('an address changes only by the link that is mailed to it', async () => {
    const person = await settled(locker);
    const propose = (email, headers) =>
      person.post('/settings/email', { passphrase: PASSPHRASE, email }, headers);
    const linksTo = (name) =>
      locker.smtp.to(`${name}@${person.host}`).map(({ text }) => /http\S+/.exec(text)[0]);
    const open = async (link) => (await person.as().get(link)).status;
    expect((await person.post('/settings/email/resend')).status).toBe(400);
    expect((await propose('a@mail.test, b@mail.test')).status).toBe(422);

    await propose(`cancelled@${person.host}`);
    await person.call('DELETE', '/settings/email');
    expect(await open(linksTo('cancelled')[0])).toBe(400);
    await propose(`replaced@${person.host}`);
    await propose(`new@${person.host}`, {
      host: `${person.host}:666`,
      'x-forwarded-host': 'evil.test',
    });
    locker.smtp.refused.add(`gone@${person.host}`);
    expect((await propose(`gone@${person.host}`)).status).toBe(502);
    expect((await person.post('/settings/email/resend')).status).toBe(204);
    expect(await open(linksTo('replaced')[0])).toBe(400);
    expect(await person.settings('instance')).toMatchObject({
      email: person.email,
      pending_email: `new@${person.host}`,
    });

    const [first, second] = linksTo('new');
    expect(new URL(first).origin).toBe(person.origin);
    expect([await open(second), await open(second), await open(first)]).toEqual([307, 400, 400]);
    const { email, pending_email } = await person.settings('instance');
    expect([email, pending_email]).toEqual([`new@${person.host}`, undefined]);
    expect((await person.signIn()).text).toContain(email);
  });

  test('two-factor goes on with a mailed code, and off with the passphrase', async () => {
    const person = await settled(locker);
    const set = async (auth_mode, more, who = person) => [
      (await who.call('PUT', '/settings/instance/auth_mode', { auth_mode, ...more })).status,
      (await who.read('/settings/instance')).data.attributes.auth_mode,
    ];
    const enter = (code) => set('two_factor_mail', { two_factor_activation_code: code });
    expect(await set('two_factor_mail', {}, await locker.person())).toEqual([409, 'basic']);
    expect(await set('two_factor_mail')).toEqual([204, 'basic']);
    const code = person.lastCode();
    expect(await enter(otherThan(code))).toEqual([422, 'basic']);
    const asSignIn = {
      'two-factor-token': `activation ${person.email}`,
      'two-factor-passcode': code,
    };
    expect((await (await ownerOf(person).visit('/auth/twofactor')).submit(asSignIn)).status).toBe(
      401,
    );
    expect(await enter(code)).toEqual([204, 'two_factor_mail']);
    expect(await set('basic')).toEqual([403, 'two_factor_mail']);
    expect(await set('basic', { passphrase: PASSPHRASE })).toEqual([204, 'basic']);
    expect(await enter(code)).toEqual([422, 'basic']);
    expect((await person.signIn()).text).toContain(HOME);
  });

  test('under two-factor, signing in takes a code that works once and not for long', async () => {
    const person = await settled(locker);
    await person.turnOnTwoFactor();
    await person.put('/settings/instance', { data: { attributes: { locale: 'fr' } } });
    const [browser, { question }] = [ownerOf(person), await registerApp(person)];
    const page = await (await browser.visit(question)).submit({ passphrase: PASSPHRASE });
    expect([page.url.pathname, await isSignedIn(browser)]).toEqual(['/auth/twofactor', false]);
    expect(person.mails().at(-1).subject).toBe(`Votre code pour vous connecter à ${person.host}`);
    expect(
      (await browser.visit(page.url, { headers: { 'accept-language': 'fr' } })).text,
    ).toContain('Saisissez le code');

    const code = person.lastCode();
    const again = await page.submit({ 'two-factor-passcode': otherThan(code) });
    expect([again.status, await isSignedIn(browser)]).toEqual([401, false]);
    expect((await again.submit({ 'two-factor-passcode': ` ${code}` })).url.pathname).toBe(
      '/auth/authorize',
    );
    const replay = await (await ownerOf(person).visit(page.url)).submit({
      'two-factor-passcode': code,
    });
    expect(replay.text).toContain('no longer works');

    const late = await person.signIn();
    minutesLater(16);
    expect((await late.submit({ 'two-factor-passcode': person.lastCode() })).text).toContain(
      'no longer works',
    );
  });

  test('codes cannot be guessed, and only someone with the passphrase uses up the tries', async () => {
    const person = await settled(locker);
    await person.turnOnTwoFactor();
    const guess = async (page, count, more) => {
      const values = { 'two-factor-passcode': otherThan(person.lastCode()), ...more };
      const replies = await Promise.all(Array.from({ length: count }, () => page.submit(values)));
      return replies.map(({ status }) => status).sort();
    };
    const page = await person.signIn();
    expect(await guess(page, 7, { 'two-factor-token': 'made up' })).toEqual(Array(7).fill(401));
    expect(await guess(page, 7)).toEqual([...Array(5).fill(401), 429, 429]);
    const withRightCode = async () =>
      (await person.signIn()).submit({ 'two-factor-passcode': person.lastCode() });
    expect((await withRightCode()).text).toContain('too many wrong codes');
    for (let round = 0; round < 3; round++) {
      minutesLater(16);
      expect(await guess(await person.signIn(), 5)).toEqual(Array(5).fill(401));
    }
    minutesLater(16);
    expect((await withRightCode()).status).toBe(429);
  });

  test('under two-factor, the passphrase changes in two steps', async () => {
    const person = await settled(locker);
    await person.turnOnTwoFactor();
    const change = (more) =>
      person.put('/settings/passphrase', { new_passphrase: NEW, iterations: ROUNDS, ...more });
    const two_factor_token = (await person.signIn()).url.searchParams.get('two_factor_token');
    expect(
      (await change({ two_factor_token, two_factor_passcode: person.lastCode() })).status,
    ).toBe(403);

    const { body } = await change({ current_passphrase: PASSPHRASE });
    const code = person.lastCode();
    expect((await change({ ...body, two_factor_passcode: otherThan(code) })).status).toBe(403);
    expect(await check(person, NEW)).toBe(403);
    expect((await change({ ...body, two_factor_passcode: code })).status).toBe(204);
    expect((await change({ ...body, two_factor_passcode: code })).status).toBe(403);
    expect((await person.signIn(NEW)).url.pathname).toBe('/auth/twofactor');
  });

  test('a mailbox that is gone keeps everyone out, until “garner passphrase”', async () => {
    const person = await settled(locker);
    await person.turnOnTwoFactor();
    await person.put('/settings/hint', { hint: 'For the old one' });
    await person.post('/settings/email', { passphrase: PASSPHRASE, email: 'eve@mail.test' });
    locker.smtp.refused.add(person.email);
    const browser = ownerOf(person);
    expect([(await person.signIn(PASSPHRASE, browser)).status, await isSignedIn(browser)]).toEqual([
      502,
      false,
    ]);
    const link = await garner(locker, 'passphrase', '--instance', person.host);
    expect((await browser.visit(link)).text).toContain('turns off the codes');
    expect((await browser.setUp(link)).text).toContain(HOME);
    const { auth_mode, pending_email } = await person.settings('instance');
    expect([auth_mode, pending_email]).toEqual(['basic', undefined]);
    expect((await person.get('/settings/hint')).status).toBe(404);
  });

  test('sessions are listed with when they were last seen, can be revoked, and lapse', async () => {
    const person = await settled(locker);
    const [laptop, phone] = [await signedIn(person, 'Laptop'), ownerOf(person)];
    await (await phone.visit('/auth/login')).submit(
      { passphrase: PASSPHRASE },
      { headers: { 'user-agent': 'Phone' } },
    );
    minutesLater(5);
    const { cookie } = laptop;
    const { data } = (await person.as().get('/settings/sessions', { cookie })).body;
    const of = (name) => data.find(({ attributes }) => attributes.user_agent === name);
    expect(of('Laptop').attributes).toMatchObject({
      is_current: true,
      long_run: true,
      last_seen: new Date().toISOString(),
    });
    expect(of('Phone').attributes).toMatchObject({
      is_current: false,
      last_seen: of('Phone').attributes.created_at,
    });
    expect((await person.as().get('/settings/sessions/current', { cookie })).body.data).toEqual(
      of('Laptop'),
    );

    const path = `/settings/sessions/${of('Phone').id}`;
    expect((await (await locker.person()).call('DELETE', path)).status).toBe(404);
    await person.call('DELETE', path);
    expect([await isSignedIn(laptop), await isSignedIn(phone)]).toEqual([true, false]);
    minutesLater(30 * 24 * 60);
    expect([await isSignedIn(laptop), (await person.read('/settings/sessions')).data]).toEqual([
      false,
      [],
    ]);
  });
});
