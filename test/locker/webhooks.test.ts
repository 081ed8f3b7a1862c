import { Webhook } from 'standardwebhooks';
import { expect, test } from 'vitest';
import { revokeClient } from '../../src/locker/store/clients.ts';
import { allowOrigin, forbidOrigin, listWebhooks } from '../../src/locker/store/webhooks.ts';
import { startListener } from '../support/listener.ts';
import { withEachLocker } from '../support/locker.ts';
import { link } from '../support/memory-archive.ts';
import { replicaOf } from '../support/replica.ts';
import { signedInOwner } from '../support/settings.ts';

const page = (id) => ({ id, url: `https://site.example/${id}` });

withEachLocker((locker) => {
  async function listening(type, scope = '*') {
    const [person, listener] = [await locker.person(), await startListener()];
    await allowOrigin(await person.tenant(), listener.origin, true);
    const app = await person.app(scope);
    const query = `type=${type}&url=${listener.origin}/hook`;
    const { secret } = await app.read(`/core/app/listen?${query}`);
    return {
      person,
      listener,
      app,
      query,
      secret,
      keys: () => listener.heard.map(({ data }) => data.id),
    };
  }

  test('events come signed, with the whole record, the difference, or the id', async () => {
    const { person, listener, app, query, secret } = await listening(
      'contact/crm',
      'contact/crm:GET',
    );
    expect((await app.read(`/core/app/listen?${query}`)).secret).toBe(secret);
    const [id] = await person.emit('contact/crm', { id: 1, fullname: 'Ann', note: 'old' });
    await person.emit('contact/other', { id: 1 });
    await person.emit('contact/crm', { id: 1, note: 'new' }, 'update');
    await person.emit('contact/crm', { id: 1 }, 'delete');
    await expect.poll(() => listener.heard).toHaveLength(3);

    const shared = {
      id,
      type: 'contact/crm',
      source: 'service://crm/crm',
      via: 'crm',
      timestamp: expect.stringMatching(/Z$/),
    };
    const expected = {
      create: { id: 1, fullname: 'Ann', note: 'old' },
      update: { note: 'new' },
      delete: { id },
    };
    expect(
      listener.posts.map(({ body, headers }) => new Webhook(secret).verify(body, headers)),
    ).toEqual(
      Object.entries(expected).map(([action, data]) => ({ ...shared, action, data, obj: data })),
    );
    const [{ body, headers }] = listener.posts;
    expect(() => new Webhook(secret).verify(body.replace('Ann', 'Bo'), headers)).toThrow();
  });

  test('a collection’s listener hears of what a browser syncs, and not of what it erased first', async () => {
    const { person, listener } = await listening('link');
    const browser = await replicaOf(person);
    listener.answer = () => 503;
    await browser.save(link('first', {}), link('secret', {}));
    await browser.sync();
    await browser.curate(['secret'], { do: 'erase' });
    await browser.sync();
    listener.answer = () => 200;
    await expect
      .poll(() => listener.heard.map(({ action }) => action))
      .toEqual(['create', 'delete']);
    expect(listener.heard[0].data).toEqual({ url: 'first' });
  });

  test('events stay in order through failures, a redirect and a restart', async () => {
    const { person, listener, keys } = await listening('link/*');
    const statuses = [200, 500, 302];
    listener.answer = () => statuses.shift() ?? 200;
    await person.emit('link/app', [1, 2, 3].map(page));
    await expect.poll(() => listener.posts.length).toBeGreaterThan(1);
    await locker.restart();
    await person.emit('link/other', page(4));
    await expect.poll(keys).toEqual([1, 2, 3, 4]);
    const tries = listener.posts.filter(({ event }) => event.data.id === 2);
    expect([tries.length, new Set(tries.map(({ headers }) => headers['webhook-id'])).size]).toEqual(
      [3, 1],
    );
    expect(listener.posts.filter(({ path }) => path !== '/hook')).toEqual([]);
  });

  test.each([
    ['deafen', ({ app, query }) => app.read(`/core/app/deafen?${query}`)],
    [
      'revoking the app',
      async ({ person }) =>
        revokeClient(await person.tenant(), (await listWebhooks(await person.tenant()))[0].client),
    ],
    [
      'forbidding the address',
      async ({ person, listener }) => forbidOrigin(await person.tenant(), listener.origin),
    ],
  ])('%s ends a webhook, even in the middle of a backlog', async (_, end) => {
    const setting = await listening('link/app');
    const { person, listener, query, keys } = setting;
    expect(await (await person.app('link')).read(`/core/app/deafen?${query}`)).toEqual({
      removed: 0,
    });
    listener.answer = async () => (await end(setting)) && 200;
    await person.emit('link/app', [1, 2, 3].map(page));
    await expect.poll(keys).toEqual([1]);

    // One that starts later has heard of a later event by the time that the first would have.
    listener.answer = () => 200;
    await allowOrigin(await person.tenant(), listener.origin, true);
    await person.read(`/core/later/listen?${query}`);
    await person.emit('link/app', page(4));
    await expect.poll(keys).toEqual([1, 4]);
  });

  test('listening takes the right to read all of the type, and an address that the owner allowed', async () => {
    const { person, listener } = await listening('link');
    const status = async (scope, type, url = listener.origin) =>
      (await (await person.app(scope)).get(`/core/app/listen?type=${type}&url=${url}`)).status;
    for (const [scope, type] of [
      ['link/app', 'link'],
      ['link/app', 'link/*'],
      ['link', '*'],
      ['link:GET:a', 'link'],
    ])
      expect(await status(scope, type), `${type} with ${scope}`).toBe(403);
    expect(await status('*', 'link', (await startListener()).origin)).toBe(403);
    for (const url of ['/relative', 'file:///x', listener.origin.replace('//', '//me:pass@')])
      expect(await status('*', 'link', url)).toBe(412);
  });

  test('only whoever runs the server can open its own network to webhooks', async () => {
    const [person, listener] = [await locker.person(), await startListener()];
    const home = await (await signedInOwner(person)).visit('/');
    const allow = (origin) => home.submit({ origin }, { form: '[action$=allow]' });
    for (const origin of [
      listener.origin,
      listener.origin.replace('http', 'https'),
      'http://app.test',
    ])
      expect((await allow(origin)).text).toContain('Only a public https address');
    expect((await allow('https://app.test/hooks')).text).toContain('https://app.test 0 webhooks');

    // As if a name that the owner allowed had come to lead to this machine.
    const named = listener.origin.replace('127.0.0.1', 'localhost');
    await allowOrigin(await person.tenant(), named, false);
    await person.read(`/core/app/listen?type=link&url=${named}`);
    await person.emit('link/app', page(1));
    await expect.poll(() => locker.log.join('\n')).toContain('its address is on a private network');
    expect(listener.posts).toEqual([]);
  });
});
