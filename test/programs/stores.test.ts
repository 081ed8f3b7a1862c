import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { writePackages } from '../../scripts/store-packages.js';
import { ROOT } from '../support/folders.ts';
import { filesUnder, runIn, unzipTo } from '../support/packages.ts';

const folder = mkdtempSync(join(tmpdir(), 'garner-packages-'));
const read = (...path) => readFileSync(join(...path), 'utf8');
const digestOf = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
const manifestIn = (...path) => JSON.parse(read(...path, 'manifest.json'));
const digestsIn = (place) =>
  Object.fromEntries(filesUnder(place).map((path) => [path, digestOf(join(place, path))]));
let zips;

beforeAll(async () => {
  zips = writePackages(join(ROOT, 'dist'), folder);
  for (const zip of zips) await unzipTo(join(folder, /(\w+)\.zip$/.exec(zip)[1]), zip);
}, 60_000);

afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('the source archive, built elsewhere and in another time zone, gives the same three packages', async () => {
  const source = join(folder, 'source');
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'), 'junction');
  const env = { TZ: 'Pacific/Auckland', LC_ALL: 'fr_FR.UTF-8' };
  const printed = await runIn(source, [process.execPath, 'scripts/package.js'], env);
  expect(printed.trim().split('\n')).toEqual(
    zips.map((zip) => `${digestOf(zip)}  release/${basename(zip)}`),
  );
}, 180_000);

test('a package holds the very files that the browser tests load, but for the manifest’s key', () => {
  expect(digestsIn(join(folder, 'firefox'))).toEqual(digestsIn(join(ROOT, 'dist/firefox')));
  expect(digestsIn(join(folder, 'chrome'))).toEqual({
    ...digestsIn(join(ROOT, 'dist/chrome')),
    'manifest.json': expect.any(String),
  });
  const { key, ...tested } = manifestIn(ROOT, 'dist/chrome');
  expect(manifestIn(folder, 'chrome')).toStrictEqual(tested);
});

test.each(['chrome', 'firefox'])('in %s, sites and private windows get nothing', (browser) => {
  const manifest = manifestIn(folder, browser);
  const reachesSites = /^(web_accessible|content_scripts|host_perm|externally|update_url)/;
  expect(Object.keys(manifest).filter((key) => reachesSites.test(key))).toEqual([]);
  expect(manifest.permissions.filter((name) => /[:<]/.test(name))).toEqual([]);
  expect(manifest.incognito).toBe('not_allowed');
});

test('a package has the licences of what its pages, workers and content scripts bundle', () => {
  const notices = read(folder, 'firefox/licences.txt');
  for (const name of ['preact', 'minisearch', 'zxing-wasm', 'p-limit'])
    expect(notices).toMatch(new RegExp(`^${name} [\\d.]+ \\(MIT\\)\\n\\n[^]{0,200}Copyright`, 'm'));
});

test('the reviewers are given a reason for each permission, and for no other', () => {
  const asked = ['chrome', 'firefox'].flatMap((browser) => {
    const manifest = manifestIn(folder, browser);
    const { optional = [] } =
      manifest.browser_specific_settings?.gecko.data_collection_permissions ?? {};
    const { permissions, optional_permissions, optional_host_permissions } = manifest;
    return [...permissions, ...optional_permissions, ...optional_host_permissions, ...optional];
  });
  const explained = [...read(ROOT, 'store/review.md').matchAll(/^\| `([^`]+)` .*\w.*\|$/gm)];
  expect(explained.map(([, name]) => name).sort()).toEqual([...new Set(asked)].sort());
});

test.each(['en', 'fr'])('the listing in %s is within the stores’ limits', (language) => {
  const messages = JSON.parse(read(folder, 'chrome/_locales', language, 'messages.json'));
  expect(messages.app_description.message.length).toBeLessThanOrEqual(132);
  const { length } = read(ROOT, `store/listing-${language}.txt`);
  expect(length).toBeGreaterThan(250);
  expect(length).toBeLessThan(10_000);
});
