// `npm run test:release` does the same after real installs, which compile SQLite.

import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT, scratchFolder } from '../support/folders.ts';
import { expectConnectorTested, expectDemo, expectLocker } from '../support/installed.ts';
import { runIn } from '../support/packages.ts';

const folder = mkdtempSync(join(tmpdir(), 'garner-installed-'));
const installed = join(folder, 'package');
const garner = join(installed, 'dist/cli/garner.js');

/** Gives a package what it declares, and nothing else, from the checkout's own packages. */
function linkDeclared(place, ...kinds) {
  const declared = JSON.parse(readFileSync(join(place, 'package.json')));
  for (const [name, range] of kinds.flatMap((kind) => Object.entries(declared[kind]))) {
    const link = join(place, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(/^file:(.*)/.exec(range)?.[1] ?? join(ROOT, 'node_modules', name), link);
  }
}

beforeAll(async () => {
  await runIn(folder, ['npm', 'pack', ROOT]);
  await runIn(folder, ['tar', 'xf', ...readdirSync(folder)]);
  linkDeclared(installed, 'dependencies', 'peerDependencies');
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

test('outside the checkout, the packed command syncs the demo', () => expectDemo(garner));

test('outside the checkout, the packed command serves a locker', () => expectLocker(garner));

test('a scaffolded connector passes its test, with the kit’s types', async () => {
  const connector = (await runIn(scratchFolder(), [garner, 'scaffold', 'corner-shop'])).trim();
  linkDeclared(connector, 'devDependencies');
  symlinkSync(join(ROOT, 'node_modules/.bin'), join(connector, 'node_modules/.bin'));
  expect(readFileSync(join(connector, 'src/manifest.ts'), 'utf8')).toContain("'bill/corner-shop'");
  await expectConnectorTested(connector);
});

test.each([
  ['../up', 'cannot be a slug'],
  ['Shop', 'cannot be a slug'],
  ['amazon', 'uses the name "amazon" already'],
  ['edits', 'uses the name "edits" already'],
  ['taken', 'exists already'],
])('scaffold refuses %s, and writes nothing', async (slug, reason) => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'taken'));
  await expect(runIn(cwd, [garner, 'scaffold', slug])).rejects.toThrow(reason);
  expect(readdirSync(cwd, { recursive: true })).toEqual(['taken']);
});
