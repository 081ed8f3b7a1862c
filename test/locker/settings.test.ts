import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { flagsOf } from '../../src/locker/owner/flags.ts';
import { ownerProfile } from '../../src/locker/store/profile.ts';
import { readSetting, writeSetting } from '../../src/locker/store/settings.ts';
import { findLink, storeLink } from '../../src/locker/store/share-links.ts';
import { findToken } from '../../src/locker/store/tokens.ts';
import { withEachLocker } from '../support/locker.ts';
import { garner, registerApp, settled, signedIn } from '../support/settings.ts';

withEachLocker((locker) => {
  const instance = (...words) =>
    garner(
      locker,
      'instance',
      ...words.map((word) => (typeof word === 'string' ? word : JSON.stringify(word))),
    );

  test('disk usage follows what is stored, and the quota', async () => {
    const person = await settled(locker);
    expect(await person.settings('disk-usage')).toEqual({ used: '0', files: '0', versions: '0' });
    await person.emitFile('file/shop', 'note', 'twelve bytes');
    await instance('set', person.host, '--quota', '5MB');
    const { headers, body } = await person.get('/settings/disk-usage?include=trash');
    expect(headers.get('content-type')).toBe('application/vnd.api+json');
    expect(body.data.id).toBe('io.cozy.settings.disk-usage');
    expect(body.data.attributes).toEqual({
      quota: '5000000',
      used: `${(await person.row()).used}`,
      files: '12',
      versions: '0',
      trash: '0',
    });
    expect((await person.get('/settings/disk-usage?include=all')).status).toBe(412);
  });

  test('an app changes preferences, and nothing that has a route or a command of its own', async () => {
    const person = await settled(locker);
    await person.turnOnTwoFactor();
    const put = (attributes, meta) =>
      person.put('/settings/instance', { data: { attributes, meta } });
    const before = (await person.read('/settings/instance')).data;
    const free = {
      locale: 'fr',
      public_name: 'Anne',
      timezone: 'Europe/Berlin',
      theme: { dark: true },
    };
    const guarded = {
      email: 'eve@mail.test',
      auth_mode: 'basic',
      tos: '9',
      context: 'paid',
      moved_from: 'https://evil.test',
    };
    const { data } = (await put({ ...free, ...guarded }, before.meta)).body;
    expect(data.attributes).toEqual({ ...before.attributes, ...free });
    expect((await person.read('/settings/instance')).data).toEqual(data);
    expect(await ownerProfile(await person.tenant())).toEqual({
      email: person.email,
      publicName: 'Anne',
      locale: 'fr',
    });

    expect((await put({ locale: 'en' }, before.meta)).status).toBe(409);
    for (const wrong of [
      { locale: 7 },
      { timezone: 'Mars/Base' },
      { public_name: 'a\nb' },
      { default_redirection: 'https://evil.test' },
    ])
      expect((await put(wrong)).status).toBe(422);
    expect((await put({ notes: 'x'.repeat(40_000) })).status).toBe(413);
    expect((await put({ theme: null })).body.data.attributes).toEqual({
      ...data.attributes,
      theme: undefined,
    });
  });

  test('cozy-client reads the instance’s settings, and saves them back', async () => {
    const require = createRequire(new URL('../fixtures/cozy-clients/', import.meta.url));
    const { default: CozyClient, Q } = require('cozy-client');
    const person = await locker.personAt('localhost');
    const client = new CozyClient({ uri: locker.url, token: person.token });
    const { data } = await client.query(Q('io.cozy.settings').getById('io.cozy.settings.instance'));
    expect(data).toMatchObject({ locale: 'en', auth_mode: 'basic' });
    const attributes = { ...data.attributes, public_name: 'Ann' };
    await client.save({ ...data, _rev: data.meta.rev, attributes });
    expect((await ownerProfile(await person.tenant())).publicName).toBe('Ann');
  });

  test('capabilities, ties, the vault and where the instance came from', async () => {
    const person = await settled(locker);
    expect(await person.settings('capabilities')).toEqual({
      file_versioning: true,
      flat_subdomains: false,
      can_auth_with_password: true,
      can_auth_with_magic_links: false,
      can_auth_with_oidc: false,
    });
    expect(await person.settings('external-ties')).toEqual({ has_blocking_subscription: false });
    await instance('set', person.host, '--subscription', 'yes', '--moved-from', 'old.test');
    expect(await person.settings('external-ties')).toEqual({ has_blocking_subscription: true });
    expect(await person.settings('instance')).toMatchObject({
      moved_from: 'https://old.test',
      extension_installed: false,
    });
    await person.call('DELETE', '/settings/instance/moved_from');
    await person.post('/settings/vault');
    const { moved_from, extension_installed } = await person.settings('instance');
    expect([moved_from, extension_installed]).toEqual([undefined, true]);
  });

  test('a deletion is mailed to the owner and shown to the operator, who may cancel it', async () => {
    const person = await settled(locker);
    const ask = async () => (await person.post('/settings/instance/deletion')).status;
    const line = async () =>
      (await instance('list')).split('\n').find((text) => text.startsWith(person.host));
    locker.smtp.refused.add(person.email);
    expect([await ask(), await line()]).toEqual([502, expect.stringMatching(/open$/)]);
    locker.smtp.refused.clear();
    expect([await ask(), await ask()]).toEqual([204, 204]);
    expect(person.mails()).toMatchObject([
      { subject: `You asked for ${person.host} to be deleted` },
    ]);
    const { deletion_requested_at } = await person.settings('instance');
    expect(await line()).toContain(`open\tdeletion asked on ${deletion_requested_at.slice(0, 10)}`);
    await instance('set', person.host, '--cancel-deletion');
    expect(await line()).toMatch(/open$/);
  });

  test('clients are listed with their scope and dates, page by page, and revoked', async () => {
    const person = await settled(locker);
    const metadata = {
      client_kind: 'desktop',
      client_os: 'Linux',
      notification_device_token: 'private',
    };
    const [app] = [await registerApp(person, metadata), await registerApp(person)];
    const { access_token, refresh_token } = await app.approveBy(await signedIn(person));
    const list = async () => (await person.read('/settings/clients')).data;
    const shown = async () => (await list()).find(({ id }) => id === app.client_id)?.attributes;
    expect(await shown()).toEqual({
      client_name: 'Budget',
      software_id: 'budget',
      client_kind: 'desktop',
      client_os: 'Linux',
      redirect_uris: ['https://app.test/back'],
      scope: 'io.cozy.bills:GET',
      is_current: false,
      created_at: expect.any(String),
      last_used_at: expect.any(String),
    });
    expect((await list()).filter(({ attributes }) => attributes.is_current)).toMatchObject([
      { attributes: { scope: '*' } },
    ]);
    await person.as(access_token).post('/settings/synchronized');
    expect(Date.now() - Date.parse((await shown()).synchronized_at)).toBeLessThan(60_000);
    await app.trade({ grant_type: 'refresh_token', refresh_token });
    expect(Date.now() - Date.parse((await shown()).last_refreshed_at)).toBeLessThan(60_000);

    for (const [mode, next] of [
      ['', 'cursor'],
      ['&page[skip]=0', 'skip]=1'],
    ]) {
      const first = await person.read(`/settings/clients?page[limit]=1${mode}`);
      const second = await person.read(first.links.next);
      expect(first.links.next).toContain(next);
      expect([[...first.data, ...second.data], second.links]).toEqual([await list(), {}]);
    }
    await person.call('DELETE', `/settings/clients/${app.client_id}`);
    expect([await shown(), (await person.as(access_token).get('/getBills')).status]).toEqual([
      undefined,
      401,
    ]);
  });

  test('the limit on clients holds at the consent page, even for several at once', async () => {
    const person = await settled(locker);
    const owner = await signedIn(person);
    expect(await person.settings('clients-usage')).toEqual({
      count: 0,
      limitReached: false,
      limitExceeded: false,
    });
    await instance('set', person.host, '--max-clients', '2');
    const apps = await Promise.all(
      [1, 2, 3, 4].map(() => registerApp(person, { software_id: 'garner-command' })),
    );
    const pages = await Promise.all(apps.map(({ question }) => owner.visit(question)));
    const statuses = (await Promise.all(pages.map((page) => page.submit()))).map(
      ({ status }) => status,
    );
    expect(statuses.toSorted()).toEqual([302, 302, 403, 403]);
    expect(await person.settings('clients-usage')).toEqual({
      limit: 2,
      count: 2,
      limitReached: true,
      limitExceeded: false,
    });
    const refused = await owner.visit(apps[statuses.indexOf(403)].question);
    expect([refused.text, refused.document.querySelector('.primary')]).toEqual([
      expect.stringContaining('reached its limit'),
      null,
    ]);
    expect(await apps[statuses.indexOf(302)].approveBy(owner)).toHaveProperty('access_token');

    const onTo = (redirect) =>
      owner.visit(`/settings/clients/limit-exceeded?${new URLSearchParams({ redirect })}`);
    for (const address of ['https://evil.test/', '//evil.test', 'javascript:alert(1)'])
      expect((await onTo(address)).url.href).toBe(`${person.origin}/`);
    await instance('set', person.host, '--max-clients', '1');
    expect((await person.settings('clients-usage')).limitExceeded).toBe(true);
    const page = await onTo('https://app.test/home');
    expect([page.text, page.headers.get('refresh')]).toEqual([
      expect.stringContaining('Its limit is 1'),
      '20',
    ]);
    expect((await page.submit()).location.href).toBe('https://app.test/home');
    await instance('set', person.host, '--max-clients', 'none');
    expect(await person.settings('clients-usage')).toEqual({
      count: 1,
      limitReached: false,
      limitExceeded: false,
    });
  });

  test('a flag has the whole value of its strongest source', async () => {
    const [person, other] = [await settled(locker), await settled(locker)];
    const each = (names, value) => Object.fromEntries([...names].map((name) => [name, value]));
    const sources = {
      instance: each('a', false),
      manager: each('ab', { from: 'set' }),
      config: each('abc', { from: 'config', more: 1 }),
      context: {
        ...each('abcd', [{ ratio: 1, value: 'ratio' }]),
        e: [{ ratio: 0, value: 'no one' }],
      },
      default: each('abcde', 'default'),
    };
    await instance('flag-defaults', sources.default);
    await instance('flag-ratios', 'beta', sources.context);
    await instance('context', 'beta', {
      features: sources.config,
      help_link: 'https://help.test/',
    });
    await instance('flag-set', 'free', { b: 'earlier set' });
    await instance('flag-set', 'paid', sources.manager);
    await instance('set', person.host, '--context', 'beta', '--flag-sets', 'free,paid');
    const printed = await instance('flags', person.host, sources.instance);

    const { data, included } = await person.read('/settings/flags?include=source');
    expect(data.attributes).toEqual({
      a: false,
      b: { from: 'set' },
      c: sources.config.c,
      d: 'ratio',
      e: 'default',
    });
    expect(JSON.parse(printed)).toEqual(data.attributes);
    sources.manager.sets = ['free', 'paid'];
    expect(included).toEqual(
      Object.entries(sources).map(([name, attributes]) => ({
        type: 'io.cozy.settings',
        id: `io.cozy.settings.flags.${name}`,
        attributes,
      })),
    );
    expect((await person.settings('context')).help_link).toBe('https://help.test/');
    expect([await other.settings('flags'), await other.settings('context')]).toEqual([
      sources.default,
      {},
    ]);
    await instance('flags', person.host, { a: null });
    expect((await person.settings('flags')).a).toEqual({ from: 'set' });
    expect(await instance('flag-defaults', each('abcde', null))).toBe('{}');
  });

  test('a ratio picks about that share of instances, and keeps them when it is raised', async () => {
    const person = await locker.person();
    await instance('set', person.host, '--context', 'trial');
    const tenant = await person.tenant();
    const hosts = Array.from({ length: 100 }, (_, number) => `host${number}.test`);
    async function pickedAt(ratio) {
      await instance('flag-ratios', 'trial', { new: [{ ratio, value: true }] });
      const flags = await Promise.all(hosts.map((host) => flagsOf(tenant, host)));
      return hosts.filter((_, index) => flags[index].values.new);
    }
    const [few, many] = [await pickedAt(0.2), await pickedAt(0.7)];
    expect(Math.abs(few.length - 20)).toBeLessThan(12);
    expect(Math.abs(many.length - 70)).toBeLessThan(12);
    expect(many).toEqual(expect.arrayContaining(few));
  });

  test('a command with a wrong value says so, and changes nothing', async () => {
    const { host, row } = await locker.person();
    const tooMuch = { a: [0.6, 0.6].map((ratio) => ({ ratio, value: 1 })) };
    for (const [words, message] of [
      [['flags', host, '[1]'], 'JSON object'],
      [['flag-defaults', '{"a": 1e999}'], 'JSON object'],
      [['flag-ratios', 'wrong', tooMuch], 'more than 1'],
      [['context', 'wrong', { features: [] }], 'features'],
      [['flag-set', 'two words'], 'not a name'],
      [['set', host], 'something to change'],
      [['set', host, '--max-clients', '1.5'], 'whole number'],
      [['set', host, '--quota', '1MB', '--email', 'nobody'], 'not an email address'],
      [['terms', host, '1', '--url', 'javascript:1', '--deadline', '2030-01-01'], '--url'],
    ])
      await expect(instance(...words)).rejects.toThrow(message);
    expect([(await row()).quota, await instance('flag-ratios', 'wrong')]).toEqual([null, '{}']);
  });

  test('a backup has the settings, links and drives, and nothing that lapses', async () => {
    const person = await settled(locker);
    const [tenant, { cookie }] = [await person.tenant(), await signedIn(person)];
    await person.turnOnTwoFactor();
    await person.put('/settings/hint', { hint: 'A year' });
    await person.post('/settings/vault');
    await instance('flags', person.host, { paid: true });
    await instance(
      'terms',
      person.host,
      '1',
      '--url',
      'https://host.test/',
      '--deadline',
      '2999-01-01',
    );
    await writeSetting(tenant, 'passing', 1, 60_000);
    const link = { id: 'b'.repeat(32), permissions: {}, codes: { guest: 'code' }, shortcodes: {} };
    await storeLink(tenant, link);
    await tenant.db
      .insertInto('drives')
      .values({ instance: tenant.id, id: 'd', drive: '{}' })
      .execute();
    const file = join(locker.data, 'backup.zip');
    await garner(locker, 'backup', file, '--instance', person.host);
    await garner(locker, 'restore', file, '--instance', 'copy.test');

    const copy = await locker.personAt('copy.test');
    for (const path of ['/settings/instance', '/settings/flags', '/settings/hint'])
      expect(await copy.as(person.token).read(path)).toEqual(await person.read(path));
    const there = await copy.tenant();
    expect(await findLink(there, (await findToken(there, 'share', 'code')).scope)).toEqual(link);
    expect(
      await there.db.selectFrom('drives').select('id').where('instance', '=', there.id).execute(),
    ).toEqual([{ id: 'd' }]);
    expect(await readSetting(there, 'passing')).toBeUndefined();
    expect((await copy.as().get('/settings/instance', { cookie })).status).toBe(401);
  });

  test('a restore keeps the operator’s limits, and two-factor where the passphrase stays', async () => {
    const [bare, person] = [await locker.person(), await settled(locker)];
    await person.turnOnTwoFactor();
    await instance('set', bare.host, '--max-clients', '9');
    await instance('set', person.host, '--max-clients', '3');
    const file = join(locker.data, 'bare.zip');
    await garner(locker, 'backup', file, '--instance', bare.host);
    await garner(locker, 'restore', file, '--instance', person.host);
    expect(
      (await person.as(bare.token).read('/settings/clients-usage')).data.attributes.limit,
    ).toBe(3);
    expect((await person.signIn()).url.pathname).toBe('/auth/twofactor');
  });
});
