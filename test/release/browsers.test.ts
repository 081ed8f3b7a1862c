import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import compatibility from '@mdn/browser-compat-data' with { type: 'json' };
import { beforeAll, expect, test } from 'vitest';
import { version } from '../../package.json' with { type: 'json' };
import { ROOT, scratchFolder } from '../support/folders.ts';
import { filesUnder, runIn, unzipTo } from '../support/packages.ts';

const zipFor = (browser) => join(ROOT, `release/garner-${version}-${browser}.zip`);

beforeAll(() => runIn(ROOT, ['npm', 'run', 'package']));

test('web-ext finds no error in the Firefox package, and warns only of what reviewers are told', async () => {
  const folder = await unzipTo(scratchFolder(), zipFor('firefox'));
  const lint = [join(import.meta.dirname, 'node_modules/.bin/web-ext'), 'lint', '--output', 'json'];
  const { errors, warnings } = JSON.parse(await runIn(folder, lint, { NO_UPDATE_NOTIFIER: '1' }));
  expect(errors).toEqual([]);
  const notes = readFileSync(join(ROOT, 'store/review.md'), 'utf8');
  expect(warnings.filter(({ code }) => !notes.includes(code))).toEqual([]);
});

test('the Chrome package, unzipped, passes the tests of the popup and the pages', async () => {
  const GARNER_EXTENSION = await unzipTo(scratchFolder(), zipFor('chrome'));
  const files = ['browser/pages', 'browser/bookmarks'];
  expect(await runIn(ROOT, ['npm', 'test', '--', ...files], { GARNER_EXTENSION })).toMatch(
    /Test Files +2 passed/,
  );
});

const extensionCode = ['src', 'ui', 'content-scripts']
  .flatMap((top) => filesUnder(join(ROOT, top)).map((path) => `${top}/${path}`))
  .filter((path) => /\.tsx?$/.test(path) && !/^src\/(cli|locker|services)\//.test(path))
  .map((path) => readFileSync(join(ROOT, path), 'utf8'))
  .join('\n');

/** The first version with each manifest key, permission and call such as `tabs.get` or `Promise.try`. */
function firstVersions(browser, manifest) {
  const { api, javascript, webextensions } = compatibility;
  // MDN's data lacks this key. Chrome announced it for 148.
  const message_serialization = { __compat: { support: { chrome: { version_added: '148' } } } };
  const keys = { message_serialization, ...webextensions.manifest };
  const calls = [...extensionCode.matchAll(/\b(browser\.\w+|[A-Z]\w+)\.(\w+)/g)];
  const features = [
    ...Object.keys(manifest).map((key) => [key, keys[key]]),
    ...['permissions', 'optional_permissions'].flatMap((key) =>
      manifest[key].map((name) => [name, keys[key][name]]),
    ),
    ...Object.keys(manifest.browser_specific_settings?.gecko ?? {}).map((key) => [
      key,
      keys.browser_specific_settings.gecko[key],
    ]),
    ...calls.map(([call, owner, member]) => [
      call,
      webextensions.api[owner.replace('browser.', '')]?.[member] ??
        javascript.builtins[owner]?.[member] ??
        api[owner]?.[`${member}_static`],
    ]),
  ];
  return features.flatMap(([name, feature]) => {
    const [support] = [feature?.__compat?.support[browser] ?? []].flat();
    if (!support) return [];
    const { version_added: added } = support;
    return { name, since: added ? Number.parseInt(added.replace('≤', ''), 10) : Infinity };
  });
}

test.each([
  ['chrome', (manifest) => manifest.minimum_chrome_version],
  ['firefox', (manifest) => manifest.browser_specific_settings.gecko.strict_min_version],
])('the oldest %s that is declared is the first with all that Garner uses', (browser, declared) => {
  const manifest = JSON.parse(readFileSync(join(ROOT, 'release', browser, 'manifest.json')));
  const [newest] = firstVersions(browser, manifest).sort((a, b) => b.since - a.since);
  expect(newest.since, newest.name).toBe(Number.parseInt(declared(manifest), 10));
});
