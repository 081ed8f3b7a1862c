import { expect, test } from 'vitest';
import { VERBS } from '../../src/locker/access/scope.ts';
import { storeLink } from '../../src/locker/store/share-links.ts';
import { withUsualLockers } from '../support/locker.ts';
import { garner, registerApp, settled, signedIn } from '../support/settings.ts';
import { SETTINGS_ROUTES } from '../support/settings-routes.ts';

const routes = Object.entries(SETTINGS_ROUTES);
const byToken = routes.filter(([, { access }]) => access === 'any token' || access.verb);
const bySession = byToken.filter(
  ([route, { access }]) => !access.isPage && !/synchronized/.test(route),
);

withUsualLockers((locker) => {
  test('each route takes the least scope that it names, and no other, nor a share code', async () => {
    const described = Object.entries(locker.app.swagger().paths).flatMap(([path, methods]) =>
      Object.keys(methods).map(
        (method) => `${method.toUpperCase()} ${path.replace('{id}', ':id')}`,
      ),
    );
    expect(
      described.filter((route) => route.includes('/settings/') && !SETTINGS_ROUTES[route]),
    ).toEqual([]);

    const person = await settled(locker);
    const types = ['io.cozy.settings', 'io.cozy.sessions', 'io.cozy.oauth.clients'];
    await storeLink(await person.tenant(), {
      id: 'a'.repeat(32),
      permissions: Object.fromEntries(types.map((type) => [type, { type }])),
      codes: { guest: 'share-code' },
      shortcodes: {},
    });
    const unrelated = await person.app('io.cozy.notes');
    for (const [route, { access, status, request }] of byToken) {
      const asked = await request(person);
      const statusFor = async (client) => (await client.call(...asked)).status;
      const nobody = await person.as().call(...asked);
      expect(access.isPage ? nobody.headers.get('location') : `${nobody.status}`, route).toMatch(
        /^401$|^\/auth\/login/,
      );
      expect(await statusFor(person.as('share-code')), route).toBe(403);
      const { doctype, verb } = access;
      if (verb) {
        const allElse = types.map((type) =>
          type === doctype ? `${type}:${VERBS.filter((other) => other !== verb)}` : type,
        );
        expect(await statusFor(await person.app(allElse.join(' '))), route).toBe(403);
        expect(await statusFor(await person.app(`${doctype}:${verb}:other`)), route).toBe(403);
      }
      expect(
        await statusFor(verb ? await person.app(`${doctype}:${verb}`) : unrelated),
        route,
      ).toBe(status);
    }
    for (const [route, { status, request }] of routes.filter((entry) => !byToken.includes(entry)))
      if (status)
        expect((await person.as().call(...(await request(person)))).status, route).toBe(status);

    const narrow = await person.app('io.cozy.settings:GET:io.cozy.settings.disk-usage');
    expect((await narrow.get('/settings/disk-usage')).status).toBe(200);
    expect((await narrow.get('/settings/instance')).status).toBe(403);
  });

  test('the cookie works from the locker’s own origin, and from no other', async () => {
    const person = await settled(locker);
    const elsewhere = [
      { origin: 'https://evil.test' },
      { origin: `https://sibling.${person.host}` },
      { origin: `${person.origin}:8443` },
      { origin: `http://${person.host}` },
      { origin: 'null' },
      { 'sec-fetch-site': 'same-site' },
    ];
    for (const [route, { status, request }] of bySession) {
      const [method, path, body] = await request(person);
      const { cookie } = await signedIn(person);
      const statusFrom = async (headers) =>
        (await person.as().call(method, path, body, { cookie, ...headers })).status;
      for (const headers of elsewhere)
        expect(await statusFrom(headers), `${route} ${Object.values(headers)}`).toBe(401);
      expect(
        await statusFrom({ origin: person.origin, 'sec-fetch-site': 'same-origin' }),
        route,
      ).toBe(route.endsWith('current') ? 200 : status);
    }

    const { cookie } = await signedIn(person);
    const foreign = { cookie, origin: 'https://evil.test' };
    expect((await person.get('/settings/sessions/current', foreign)).status).toBe(404);
    expect((await (await person.app('bill')).get('/settings/instance', { cookie })).status).toBe(
      403,
    );
    expect((await person.as().get('/getBills', { cookie })).status).toBe(401);
    expect((await (await locker.person()).as().get('/settings/instance', { cookie })).status).toBe(
      401,
    );
    for (const path of ['/settings/clients/limit-exceeded', '/settings/onboarded'])
      expect(
        (await person.as().get(path, foreign)).headers.get('access-control-allow-origin'),
      ).toBeNull();
  });

  test('a blocked instance answers 402, and a moved one 410', async () => {
    const person = await locker.person();
    await garner(locker, 'instance', 'set', person.host, '--blocked', 'yes');
    for (const [method, path] of [
      ['GET', '/settings/instance'],
      ['PUT', '/settings/instance/sign_tos'],
    ])
      expect((await person.call(method, path)).body.errors).toMatchObject([{ status: '402' }]);
    await garner(locker, 'instance', 'set', person.host, '--moved-to', 'new.test');
    expect(await person.get('/settings/flags')).toMatchObject({
      status: 410,
      body: { address: 'https://new.test' },
    });
  });

  test('terms that are overdue close all but the way to sign them', async () => {
    const person = await settled(locker);
    const app = await registerApp(person);
    const { refresh_token } = await app.approveBy(await signedIn(person));
    const ask = (version, day) =>
      garner(
        locker,
        'instance',
        'terms',
        person.host,
        version,
        '--url',
        'https://host.test/terms',
        '--deadline',
        day,
      );
    const statuses = async () => [
      (await person.get('/getBills')).status,
      (await person.get('/settings/flags')).status,
    ];
    await expect(ask('1', '2020-02-30')).rejects.toThrow('--deadline');
    await ask('1', '2999-01-01');
    expect(await statuses()).toEqual([200, 200]);
    expect((await person.signIn()).text).toContain('new terms of service to accept');

    await ask('1', '2020-01-01');
    expect(await statuses()).toEqual([402, 402]);
    expect(await garner(locker, 'instance', 'list')).toMatch(
      new RegExp(`${person.host}\t.*terms overdue`),
    );
    expect(await person.settings('instance')).toMatchObject({
      tos_latest: '1',
      tos_url: 'https://host.test/terms',
    });
    const renewed = await app.trade({ grant_type: 'refresh_token', refresh_token });
    await person.as(renewed.body.access_token).call('PUT', '/settings/instance/sign_tos');
    expect(await statuses()).toEqual([200, 200]);
    expect(await person.settings('instance')).not.toHaveProperty('tos_latest');

    await ask('2', '2020-01-01');
    expect((await person.as().get('/auth/terms')).headers.get('location')).toContain('/auth/login');
    const stale = await person.signIn();
    expect(stale.text).toContain('closed until you accept');
    await ask('3', '2020-01-01');
    const fresh = await stale.submit();
    expect([fresh.text, await statuses()]).toEqual([
      expect.stringContaining('version 3'),
      [402, 402],
    ]);
    expect((await fresh.submit()).text).toContain('Browsers and apps');
    expect((await person.settings('instance')).tos).toBe('3');

    await ask('4', '2020-01-01');
    await garner(locker, 'instance', 'terms', person.host, 'none');
    expect(await statuses()).toEqual([200, 200]);
  });

  test('no value in a body makes a route fail', async () => {
    const person = await settled(locker);
    const deep = `${'['.repeat(20_000)}${']'.repeat(20_000)}`;
    const values = ['null', '1e999', '"\\u0000\\ud800"', '{"__proto__":{"a":1}}', deep];
    for (const [route, { request }] of routes.filter(([name]) => /^P.* \/settings/.test(name))) {
      const [method, path, body = {}] = await request(person);
      const shapes = ['@', ...Object.keys(body).map((key) => ({ ...body, [key]: '@' }))];
      if (body.data)
        shapes.push(
          ...['locale', 'other'].map((key) => ({ data: { attributes: { [key]: '@' } } })),
        );
      for (const shape of shapes)
        for (const value of values) {
          const text = JSON.stringify(shape).replace('"@"', value);
          const { status } = await person.call(method, path, text, {
            'content-type': 'application/json',
          });
          expect(status, `${route} ${text.slice(0, 200)}`).toBeLessThan(500);
        }
    }
    for (const kind of ['sessions', 'clients'])
      expect((await person.call('DELETE', `/settings/${kind}/%00`)).status).toBe(404);
  });
});
