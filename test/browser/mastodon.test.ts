import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launch } from '../support/extension.ts';
import {
  account,
  mockInstance,
  PICTURE,
  picture,
  sendJson,
  status,
  TOKEN,
} from '../support/mastodon-mock.ts';
import { recordedInstance } from '../support/mastodon-samples.ts';
import { whyNoSamples } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';
import { everythingStored } from '../support/stores.ts';
import { startWeb } from '../support/web.ts';

let web, garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

describeNeeding(
  whyNoSamples(),
  'the recordings of a real Mastodon',
  () => {
    test('give posts, a picture, a bookmark and a follow', async () => {
      const url = web.serve('recorded.test', recordedInstance('https://recorded.test'));
      const { run, bodies, fileOf } = await garner.sync(await garner.open(url));
      expect(run).toMatchObject({ status: 'ok', account: 'mastodonpy_test@recorded.test' });
      expect(
        bodies('message')
          .map(({ text }) => text)
          .sort(),
      ).toEqual(Array.from({ length: 10 }, (_, number) => `Toot number ${number}!`));
      expect(bodies('photo').map(({ file }) => fileOf(file).size)).toEqual([PICTURE.length]);
      expect(bodies('link')).toMatchObject([
        {
          url: 'http://localhost:3000/@mastodonpy_test/117020571637989566',
          title: 'Toot!',
          date: '2026-08-01T13:50:18.598Z',
        },
      ]);
      expect(bodies('contact')).toMatchObject([{ fullname: 'mastodonpy_test' }]);
    });
  },
  { requiredInCi: false },
);

// The tests follow one person through time, so each builds on the one before.
describe('an instance with its media on another host', () => {
  let instance, tab;
  const post = (bodies, id) => bodies('message').find(({ url }) => url === status(id).url);

  beforeAll(async () => {
    const boost = (id) => status(id, { content: '', reblog: status(99) });
    instance = mockInstance(web, {
      statuses: [
        status(9, {
          spoiler_text: 'Food',
          visibility: 'direct',
          content:
            '<p><a href="https://far.test/@friend">@<span>friend</span></a> 1 &lt; 2 &amp;amp;<br />&lt;b&gt;</p><p>Next</p>',
          mentions: [{ acct: 'friend@far.test' }, { acct: 'neighbour' }],
          tags: [{ name: 'tea' }],
        }),
        status(8, { media_attachments: [picture(81, { description: 'A dot' }), picture(82)] }),
        status(7, { media_attachments: [picture(71, { url: 'https://media.test/missing.png' })] }),
        ...[6, 5, 4].map(boost),
        ...[3, 2, 1].map((id) => status(id)),
      ],
      bookmarks: [status(13), status(12, { account: null }), status(11)],
      following: [
        account(2, 'friend@far.test', { display_name: 'A Friend', note: '<p>Hello</p>' }),
        ...[3, 4, 5].map((id) => account(id, `neighbour${id}`)),
      ],
    });
    tab = await garner.open(`${instance.url}notifications`);
    web.forget();
  });

  test('case 21: a bookmark without an author and a lost picture cost only themselves', async () => {
    const { run, bodies, fileOf } = await garner.sync(tab);
    expect(run).toMatchObject({
      status: 'incomplete',
      account: 'tester@handle.test',
      createdByKind: { message: 6, file: 2, link: 2, contact: 4, identity: 1 },
      problems: [{ code: 'item_skipped' }, { code: 'file_missing' }],
    });
    expect(post(bodies, 9)).toMatchObject({
      subject: 'Food',
      text: '@friend 1 < 2 &amp;\n<b>\n\nNext',
      from: 'tester@handle.test',
      to: ['friend@far.test', 'neighbour@handle.test'],
      tag: ['tea'],
      visibility: 'direct',
      date: '2025-01-09T00:00:00.000Z',
    });
    const photo = bodies('photo').find(({ title }) => title === 'A dot');
    expect(fileOf(photo.file)).toMatchObject({ name: '2025-01-08_81.png', mime: 'image/png' });
    expect(post(bodies, 8).media).toContain(photo.file);
    expect(bodies('contact')).toContainEqual({
      fullname: 'A Friend',
      handle: 'friend@far.test',
      note: 'Hello',
    });
    expect(web.asked('social.test', /notifications/)).toEqual([]);
  });

  test('the next sync takes what was missing, and an edit of the oldest post', async () => {
    instance.bookmarks[1] = status(12);
    instance.statuses[2].media_attachments = [picture(71)];
    instance.statuses[8].content = '<p>Corrected</p>';
    web.forget();
    const { run, bodies } = await garner.sync(tab);
    expect(run).toMatchObject({ status: 'ok', created: 2, updated: 1 });
    expect(post(bodies, 1).text).toBe('Corrected');
    expect(web.asked('media.test')).toEqual(['/71.png']);
  });

  test('counters that move add no entry, and a spent rate limit is waited out', async () => {
    for (const held of [...instance.statuses, ...instance.bookmarks]) held.favourites_count++;
    for (const held of instance.following) held.followers_count++;
    const spent = {
      date: 'Wed, 01 Jan 2020 00:00:00 GMT',
      'x-ratelimit-limit': '300',
      'x-ratelimit-remaining': '0',
      'x-ratelimit-reset': '2020-01-01T00:00:01.000000Z',
    };
    instance.headers = (url) => (url.includes('following?limit') ? spent : {});
    const entries = await garner.entries();
    web.forget();
    expect((await garner.sync(tab)).run).toMatchObject({ status: 'ok', created: 0, updated: 0 });
    instance.headers = () => ({});
    expect(await garner.entries()).toBe(entries);
    expect(web.asked('media.test')).toEqual([]);
    const [first, second] = web.hits.filter(({ url }) => url.startsWith('/api/'));
    expect(second.time - first.time).toBeGreaterThan(950);
    expect(new Set(web.hits.map(({ method }) => method))).toEqual(new Set(['GET']));
  });

  test('a list or a page that fails is reported, and the rest is saved', async () => {
    instance.bookmarks = 'moved';
    instance.statuses.unshift(status(10));
    instance.intercept = (url, response) =>
      url.includes('statuses?max_id') && response.writeHead(404).end();
    expect((await garner.sync(tab)).run).toMatchObject({
      status: 'incomplete',
      created: 1,
      problems: [{ code: 'part_skipped' }, { code: 'page_missing' }],
    });
    expect(web.asked('media.test')).toEqual(['/missing']);
  });

  test('a refused token, or a page without one, is a sign-in and not an empty list', async () => {
    instance.intercept = (_, response) => {
      sendJson(response, { error: `${TOKEN} was revoked` }, {}, 401);
      return true;
    };
    expect((await garner.sync(tab, { signInTimeout: 0 })).run.status).toBe('signed-out');
    instance.signedIn = false;
    await tab.page.reload();
    expect((await garner.sync(tab, { signInTimeout: 0 })).run.status).toBe('signed-out');
  });

  test('the token went only to the instance, and is kept nowhere', async () => {
    expect([...instance.trusted]).toEqual(['social.test']);
    const stored = await everythingStored(garner);
    for (const kept of ['Corrected', 'signed_out']) expect(stored).toContain(kept);
    expect(stored).not.toContain(TOKEN);
  });
});
