import { Validator } from '@seriousme/openapi-schema-validator';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { revokeClient } from '../../src/locker/store/clients.ts';
import { findToken } from '../../src/locker/store/tokens.ts';
import { allowOrigin } from '../../src/locker/store/webhooks.ts';
import { create, filesRule, linkTo, upload } from '../support/cozy.ts';
import { cozyRequest, IS_COZY, READS } from '../support/cozy-routes.ts';
import { bill, clientOf, withEachLocker } from '../support/locker.ts';
import { ownerOf } from '../support/owner.ts';
import { IS_SERVICES, serviceRequest } from '../support/service-routes.ts';
import { signedInOwner } from '../support/settings.ts';
import { SETTINGS_ROUTES } from '../support/settings-routes.ts';
import { runsFor } from '../support/skipping.ts';

const ofSettings = (access) =>
  Object.keys(SETTINGS_ROUTES).filter((route) => SETTINGS_ROUTES[route].access === access);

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
  ...ofSettings('public'),
];

/** These take a token of any scope, and tell it of nothing but itself and the server. */
const BY_ANY_TOKEN = ['GET /data', 'GET /permissions/self', ...ofSettings('any token')];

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
  'GET /public',
  'POST /auth/share-by-link/password',
  'GET /drives',
  'GET /auth/authorize/sharing',
  'POST /auth/authorize/sharing',
  'GET /sharings/:drive/discovery',
  'POST /sharings/:drive/discovery',
  ...['/files', '/sharings/drives/:drive'].flatMap((base) => [
    `GET ${base}/downloads/:secret/:name`,
    `GET ${base}/archive/:secret/:name`,
  ]),
  // Their first frame has the token.
  'GET /realtime',
  'GET /sharings/drives/:drive/realtime',
  ...ofSettings('other secret'),
];

const isGuarded = (route) => !PUBLIC.includes(route) && !BY_OTHER_SECRET.includes(route);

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

  const guest = await locker.person();

  async function requestFor(route) {
    if (SETTINGS_ROUTES[route]) return SETTINGS_ROUTES[route].request(person);
    if (IS_SERVICES.test(route)) return serviceRequest(route, locker, person);
    if (IS_COZY.test(route)) return cozyRequest(route, person, guest);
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

/** With one value in it, at any depth, replaced. */
function withOneChanged(body, which, value) {
  const keys = typeof body === 'object' ? Object.keys(body ?? {}) : [];
  if (keys.length === 0 || which % 5 === 0) return value;
  const key = keys[which % keys.length];
  return Object.assign(structuredClone(body), {
    [key]: withOneChanged(body[key], which >> 3, value),
  });
}

withEachLocker((locker) => {
  test('every route refuses no token, a wrong scope, a revoked token and another instance’s', async () => {
    const table = routeTable(locker.app);
    expect(table).toEqual(expect.arrayContaining([...PUBLIC, ...BY_OTHER_SECRET]));
    const guarded = table.filter(isGuarded);
    expect(guarded.length).toBeGreaterThan(130);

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

    const faults = [];
    for (const route of guarded) {
      const [request, settings] = [await requestFor(route), SETTINGS_ROUTES[route]];
      const reads = settings ? settings.access.verb === 'GET' : READS.test(route);
      const others = {
        ...intruders,
        'another verb': [wrongVerb[reads ? 'reading' : 'writing'], 403],
      };
      const { head_seq } = await person.row();
      for (const [name, [client, status]] of Object.entries(others)) {
        if (status === 403 && BY_ANY_TOKEN.includes(route)) continue;
        const wanted = settings?.access.isPage && name === 'no token' ? 303 : status;
        const got = (await client.call(...request)).status;
        if (got !== wanted) faults.push(`${route} with ${name}: ${got}`);
      }
      if ((await person.row()).head_seq !== head_seq) faults.push(`${route} wrote to the log`);
      const { status, text } = await person.call(...request);
      if (settings ? status !== settings.status : status >= 300)
        faults.push(`${route}: ${status} ${text}`);
    }
    expect(faults).toEqual([]);
  });

  test('a share code reaches nothing but its target', async () => {
    const { person, requestFor } = await furnished(locker);
    const [file, note] = [
      await upload(person, 'shared'),
      await create(person, 'org.example.notes', {}),
    ];
    const permissions = {
      ...filesRule(file.id, ['ALL']),
      note: { type: 'org.example.notes', values: [note.id] },
    };
    const visitor = person.as((await linkTo(person, permissions)).code);
    const open = [];
    for (const route of routeTable(locker.app).filter(isGuarded)) {
      const request = await requestFor(route);
      const { head_seq } = await person.row();
      const { status, text } = await visitor.call(...request);
      if (status !== 403) open.push(`${route} ${status}`);
      expect([text.includes('private words'), (await person.row()).head_seq], route).toEqual([
        false,
        head_seq,
      ]);
    }
    expect(open.sort()).toEqual([
      'GET /permissions/self 200',
      'POST /files/_all_docs 200',
      'POST /files/upload/metadata 201',
    ]);
    expect((await visitor.get(`/files/download/${file.id}`)).text).toBe('shared');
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
      const [method, address] = await requestFor(route);
      // The request of a settings route comes with its own secret, for which the token stands in.
      const path = address.replace(/token=\w+/, `token=${person.token}`);
      const body = { POST: new URLSearchParams(form), PUT: '{}' }[method];
      const { status, url } = await stranger.visit(path, {
        method,
        body,
        headers: { authorization: `Bearer ${person.token}` },
      });
      expect(
        [400, 401, 403, 404, 422].includes(status) || url.pathname === '/auth/login',
        `${route}: ${status}`,
      ).toBe(true);
    }
    expect((await person.call(...(await requestFor('GET /core/:service/listen')))).status).toBe(
      200,
    );
  });

  test('the OpenAPI document is valid, and has every route', async () => {
    const document = await clientOf(locker.url).read('/openapi.json');
    expect(await new Validator().validate(structuredClone(document))).toEqual({ valid: true });
    const described = Object.entries(document.paths).flatMap(([path, methods]) =>
      Object.keys(methods).map(
        (method) =>
          `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, ':$1').replace('/{*}', '*')}`,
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

  // Each round has a person of its own, since requests leave drives and links behind.
  const runs = runsFor(300);
  const rounds = Array.from({ length: Math.ceil(runs / 1000) }, (_, round) => round);
  test.each(rounds)('no parameter or body makes a route fail, round %i', async (round) => {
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
      ...'Path Name Type Tags Metadata MetadataID Id VersionId ids rev open_revs since keys startkey'.split(
        ' ',
      ),
      ...'bookmark page[cursor] page[limit] page[skip] fields filter codes ttl sharecode drive state'.split(
        ' ',
      ),
    );
    const junk = fc.jsonValue({ maxDepth: 3, stringUnit: 'binary' });
    const property = fc.asyncProperty(
      fc.constantFrom(...routeTable(locker.app).filter((route) => !route.startsWith('OPTIONS'))),
      fc.dictionary(names, text, { maxKeys: 2 }),
      fc.nat(),
      junk,
      text.map((given) =>
        given.isWellFormed() && !given.startsWith('%') ? encodeURIComponent(given) : given,
      ),
      async (route, parameters, which, value, part) => {
        const [method, path, body] = await requestFor(route);
        const [whole, own] = path.split('?');
        const start = which % 7 === 0 ? whole.replace(/[\da-f]{32}/, () => part) : whole;
        const query = Object.entries({
          ...Object.fromEntries(new URLSearchParams(own)),
          ...parameters,
        }).map((pair) => pair.join('='));
        const sent = which % 4 > 0 ? withOneChanged(body, which >> 2, value) : value;
        const reply = await person.call(
          method,
          `${start}?${query.join('&')}`,
          /GET|HEAD/.test(method) ? undefined : JSON.stringify(sent),
          { 'content-type': 'application/json' },
        );
        expect(
          reply.status,
          `${route} ${locker.log.findLast((line) => line.includes('Error'))}`,
        ).toBeLessThan(500);
      },
    );
    await fc.assert(property, {
      numRuns: Math.ceil(runs / rounds.length),
      seed: fc.readConfigureGlobal().seed + round,
    });
    expect(await person.faults()).toEqual([]);
  });
});
