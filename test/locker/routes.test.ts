import { Validator } from '@seriousme/openapi-schema-validator';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { revokeClient } from '../../src/locker/store/clients.ts';
import { findToken } from '../../src/locker/store/tokens.ts';
import { allowOrigin } from '../../src/locker/store/webhooks.ts';
import { bill, clientOf, withEachLocker } from '../support/locker.ts';
import { ownerOf, signedInOwner } from '../support/owner.ts';

/** These say nothing of anyone, or are how a token is got. */
const PUBLIC = [
  'GET /status',
  'HEAD /status',
  'GET /openapi.json',
  'GET /datamaps',
  'GET /datamaps/:type',
  'GET /assets/locker.css',
  'GET /assets/garner.svg',
  'POST /auth/register',
  'POST /auth/access_token',
  'GET /auth/login',
  'GET /auth/answered',
  'OPTIONS *',
];

/** These take another secret than a token, and must not take a token in its place. */
const BY_OTHER_SECRET = [
  'GET /',
  'GET /auth/setup',
  'POST /auth/setup',
  'POST /auth/login',
  'POST /auth/logout',
  'GET /auth/authorize',
  'POST /auth/authorize',
  'POST /auth/revoke',
  'POST /auth/webhooks/allow',
  'POST /auth/webhooks/forbid',
  'GET /auth/register/:id',
  'PUT /auth/register/:id',
  'DELETE /auth/register/:id',
];

/** From the router's own tree, so that no route can be left out. */
function routeTable(app) {
  const above = [];
  return app
    .printRoutes({ commonPrefix: false })
    .split('\n')
    .flatMap((line) => {
      const [, indent, part, methods] = /^([│ ]*)[├└]── (\S+)(?: \((.*)\))?$/.exec(line) ?? [];
      if (!part) return [];
      above.splice(indent.length / 4, above.length, part);
      return methods?.split(', ').map((method) => `${method} ${above.join('')}`) ?? [];
    });
}

/** An instance with something behind every route, and a request for each that its owner's token gets through. */
async function furnished(locker) {
  const person = await locker.person();
  const [member] = await person.emit('bill/shop', [bill('a'), bill('b')]);
  const { sha256 } = await person.emitFile('file/shop', 'file', 'bytes');
  const [edited, deleted] = await person.read('/getBills');
  await allowOrigin(await person.tenant(), 'https://hooks.test', false);
  const { client } = await findToken(await person.tenant(), 'access', person.token);

  function requestFor(route) {
    const [method, pattern] = route.split(' ');
    const values = { type: 'Bill', service: 'shop', sha256, id: client };
    const [query, body] = [
      [/via|getI[Dd]|getSince/, `id=${member}`],
      [/list$|fields/, 'type=bill'],
      [/listen|deafen/, 'type=link&url=https://hooks.test/'],
      [/edit/, '', { id: edited.id, fields: { title: 'new' } }],
      [/delete/, '', { id: deleted.id }],
      [/event/, '', { type: 'bill', action: 'create', obj: bill('c') }],
      [/push/, '', { format: 1, entries: [] }],
      [/PUT \/blobs/, '', 'bytes'],
      [/./, ''],
    ]
      .find(([which]) => which.test(route))
      .slice(1);
    return [method, `${pattern.replace(/:(\w+)/g, (_, name) => values[name])}?${query}`, body];
  }
  return { person, requestFor, client };
}

withEachLocker((locker) => {
  test('every route refuses no token, a wrong scope, a revoked token and another instance’s', async () => {
    const table = routeTable(locker.app);
    expect(table).toEqual(expect.arrayContaining([...PUBLIC, ...BY_OTHER_SECRET]));
    const guarded = table.filter(
      (route) => !PUBLIC.includes(route) && !BY_OTHER_SECRET.includes(route),
    );
    expect(guarded.length).toBeGreaterThan(20);

    const { person, requestFor } = await furnished(locker);
    const revoked = await person.app('*');
    await revoked.read('/getBills');
    await revokeClient(
      await person.tenant(),
      (await findToken(await person.tenant(), 'access', revoked.token)).client,
    );
    const intruders = {
      'no token': [person.as(), 401],
      'a revoked token': [revoked, 401],
      'another instance’s token': [person.as((await locker.person()).token), 401],
      'an unknown doctype': [await person.app('io.cozy.notes'), 403],
      'another type': [await person.app('contact'), 403],
    };
    const wrongVerb = {
      reading: await person.app('*:POST,PUT,PATCH,DELETE'),
      writing: await person.app('*:GET'),
    };

    const before = await person.logText();
    for (const route of guarded) {
      const others = {
        ...intruders,
        'another verb': [wrongVerb[route.startsWith('GET') ? 'reading' : 'writing'], 403],
      };
      for (const [name, [client, status]] of Object.entries(others))
        expect((await client.call(...requestFor(route))).status, `${route} with ${name}`).toBe(
          status,
        );
    }
    expect(await person.logText()).toBe(before);
    for (const route of guarded)
      expect((await person.call(...requestFor(route))).status, route).toBeLessThan(300);
  });

  test('no token opens the owner’s pages or a registration, and nor does another instance’s session', async () => {
    const { person, requestFor, client } = await furnished(locker);
    await signedInOwner(person);
    const stranger = ownerOf(person);
    stranger.cookies.set(
      'cozysessid',
      (await signedInOwner(await locker.person())).cookies.get('cozysessid'),
    );
    const csrf_token = (await stranger.visit('/auth/login')).document.querySelector(
      '[name=csrf_token]',
    ).value;
    const form = {
      csrf_token,
      client_id: client,
      origin: 'https://hooks.test',
      token: person.token,
      passphrase: person.token,
    };
    for (const route of BY_OTHER_SECRET) {
      const [method, path] = requestFor(route);
      const body = { POST: new URLSearchParams(form), PUT: '{}' }[method];
      const { status, url } = await stranger.visit(path, {
        method,
        body,
        headers: { authorization: `Bearer ${person.token}` },
      });
      expect(
        [400, 401, 403].includes(status) || url.pathname === '/auth/login',
        `${route}: ${status}`,
      ).toBe(true);
    }
    expect((await person.call(...requestFor('GET /core/:service/listen'))).status).toBe(200);
  });

  test('the OpenAPI document is valid, and has every route', async () => {
    const document = await clientOf(locker.url).read('/openapi.json');
    expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
    const described = Object.entries(document.paths).flatMap(([path, methods]) =>
      Object.keys(methods).map(
        (method) => `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1')}`,
      ),
    );
    expect(described.sort()).toEqual(
      routeTable(locker.app)
        .filter((route) => !/^(HEAD|OPTIONS)/.test(route))
        .sort(),
    );
    expect(document.paths['/get{type}'].get.parameters.map(({ name }) => name)).toContain('terms');
  });

  test('a host name leads to its own instance, loopback to the first, and any other to none', async () => {
    const [ann, first] = [await locker.person(), await locker.personAt('localhost')];
    await ann.emit('bill/shop', bill('a'));
    const status = async (token, host) => (await ann.as(token).get('/getBills', { host })).status;
    for (const host of [`${ann.host}:8443`, `${ann.host.toUpperCase()}.`])
      expect(await status(ann.token, host)).toBe(200);
    for (const host of ['localhost:1', '127.0.0.1', '[::1]:80'])
      expect([await status(first.token, host), await status(ann.token, host)]).toEqual([200, 401]);
    for (const host of ['rebound.test', 'x.localhost', 'a b'])
      expect(await status(first.token, host)).toBe(404);
    expect(await first.read('/getBills')).toEqual([]);
    expect((await ann.as().get('/status/', { host: 'monitor.test' })).body).toMatchObject({
      status: 'OK',
    });
  });

  test('an app in a web page may call the API', async () => {
    const person = await locker.person();
    const origin = 'https://app.test';
    const asking = {
      origin,
      'access-control-request-method': 'GET',
      'access-control-request-headers': 'authorization',
    };
    const preflight = await person.as().call('OPTIONS', '/getBills', undefined, asking);
    expect([preflight.status, preflight.headers.get('access-control-allow-headers')]).toEqual([
      204,
      'authorization',
    ]);
    for (const client of [person, person.as()]) {
      const { headers } = await client.get('/getBills', { origin });
      expect([
        headers.get('access-control-allow-origin'),
        headers.get('access-control-expose-headers'),
      ]).toEqual([origin, expect.stringContaining('Link')]);
    }
  });

  test('no parameter or body makes a route fail', async () => {
    const { person, requestFor } = await furnished(locker);
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.constantFrom('%00', '%', '%ff', '1e999', '9'.repeat(400), '[', 'bill', '__proto__'),
    );
    const names = fc.constantFrom(
      'id',
      'type',
      'terms',
      'after',
      'seen',
      'url',
      'limit',
      'offset',
      'timestamp',
      'subtype',
      'subtypes',
      'sort',
      'token',
      'redirect',
    );
    const junk = fc.jsonValue({ maxDepth: 3, stringUnit: 'binary' });
    const property = fc.asyncProperty(
      fc.constantFrom(...routeTable(locker.app).filter((route) => !route.startsWith('OPTIONS'))),
      fc.dictionary(names, text, { maxKeys: 2 }),
      fc.nat(),
      junk,
      async (route, parameters, which, value) => {
        const [method, path, body] = requestFor(route);
        const [start, own] = path.split('?');
        const query = Object.entries({
          ...Object.fromEntries(new URLSearchParams(own)),
          ...parameters,
        }).map((pair) => pair.join('='));
        const keys = Object.keys(body ?? {});
        const sent =
          typeof body === 'object' && which % 4 > 0
            ? { ...body, [keys[which % keys.length]]: value }
            : value;
        const reply = await person.call(
          method,
          `${start}?${query.join('&')}`,
          /GET|HEAD/.test(method) ? undefined : JSON.stringify(sent),
          { 'content-type': 'application/json' },
        );
        expect(reply.status, locker.log.at(-2)).toBeLessThan(500);
      },
    );
    await fc.assert(property, { numRuns: Number(process.env.GARNER_RUNS ?? 1000) });
    expect(await person.faults()).toEqual([]);
  });
});
