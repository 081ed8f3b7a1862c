import { expect, onTestFinished, test } from 'vitest';
import { launchForTest, profileAllowing } from '../support/extension.ts';
import { checkLooks } from '../support/looks.ts';
import { startWeb } from '../support/web.ts';

test('the browser’s bookmarks are saved once allowed, and edits and deletions follow', async () => {
  const web = await startWeb();
  onTestFinished(web.close);
  const garner = await launchForTest(web, { profile: profileAllowing('bookmarks') });
  const { own, service } = garner;
  expect(await own.evaluate(() => typeof chrome.bookmarks)).toBe('undefined');
  const refused = await garner.finish(await service.syncBrowser('bookmarks'));
  expect(refused.run.problems[0].code).toBe('no_permission');

  const options = await garner.options('#/connectors');
  await options.getByRole('button', { name: 'Save my bookmarks' }).click();
  const card = options.getByRole('region', { name: 'bookmarks' });
  await card.getByText('Up to date').first().waitFor();
  const [{ source }] = await garner.store('accounts');
  const tabs = await garner.tabIds();
  const sync = async () => garner.finish(await service.syncAccount(source));
  const links = ({ bodies }) =>
    bodies('link')
      .map(({ url, title, tag }) => [url, title, tag])
      .sort();

  const ids = await own.evaluate(async () => {
    const [bar] = (await chrome.bookmarks.getTree())[0].children;
    const folder = await chrome.bookmarks.create({ parentId: bar.id, title: 'Recipes' });
    const add = async (parentId, title, url) =>
      (await chrome.bookmarks.create({ parentId, title, url })).id;
    return {
      bar: bar.id,
      soup: await add(folder.id, 'Soup <b>', 'https://cook.test/soup'),
      news: await add(bar.id, 'News', 'https://news.test/'),
    };
  });
  expect(links(await sync())).toEqual([
    ['https://cook.test/soup', 'Soup <b>', ['Recipes']],
    ['https://news.test/', 'News', undefined],
  ]);
  expect((await sync()).run).toMatchObject({ status: 'ok', created: 0, updated: 0, unchanged: 2 });

  await own.evaluate(async ({ bar, soup, news }) => {
    await chrome.bookmarks.update(soup, { title: 'Broth', url: 'https://cook.test/broth' });
    await chrome.bookmarks.move(soup, { parentId: bar });
    await chrome.bookmarks.remove(news);
  }, ids);
  const edited = await sync();
  expect(edited.run).toMatchObject({
    status: 'ok',
    created: 0,
    updated: 1,
    removed: 1,
    unchanged: 0,
  });
  expect(links(edited)).toEqual([['https://cook.test/broth', 'Broth', undefined]]);
  expect(JSON.stringify(await garner.store('segments'))).toContain('news.test');
  await card.getByText('1 updated, 1 removed').first().waitFor();
  await checkLooks(options, 'options-bookmarks');
  expect(await garner.tabIds()).toEqual(tabs);
  expect(web.hits).toEqual([]);

  await service.removeAccount(source, false);
  expect(
    await own.evaluate(() => chrome.permissions.contains({ permissions: ['bookmarks'] })),
  ).toBe(false);
});
