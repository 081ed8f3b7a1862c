// Real installs, of the last commit. Each fetches packages, and compiles SQLite if it must.

import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { launchForTest } from '../support/extension.ts';
import { ROOT, scratchFolder } from '../support/folders.ts';
import { expectConnectorTested, expectDemo, expectLocker } from '../support/installed.ts';
import { runIn } from '../support/packages.ts';
import { copyProject } from '../support/variant-build.ts';
import { sendHtml, sendPdf, startWeb } from '../support/web.ts';

async function clone() {
  const folder = scratchFolder();
  await runIn(folder, ['git', 'clone', '--quiet', ROOT, '.']);
  return folder;
}

async function expectConnectorSyncs(connector) {
  const [project, web] = [copyProject(), await startWeb()];
  onTestFinished(project.remove);
  onTestFinished(web.close);
  cpSync(join(connector, 'src'), project.path('src/connectors/corner-shop'), { recursive: true });
  const site = web.serve('corner-shop.example', ({ url }, response) =>
    url.endsWith('.pdf')
      ? sendPdf(response, url)
      : sendHtml(response, readFileSync(join(connector, 'test/bills.html'))),
  );
  const garner = await launchForTest(web, { extension: await project.build() });
  const { run, bodies } = await garner.sync(await garner.open(site));
  expect(run).toMatchObject({ connector: 'corner-shop', status: 'ok' });
  expect([bodies('bill').length, bodies('file').length]).toEqual([2, 2]);
}

test('from a fresh clone’s tarball: the demo, a locker, and a new connector that syncs', async () => {
  const [packed, prefix] = [scratchFolder(), scratchFolder()];
  await runIn(await clone(), ['npm', 'pack', '--pack-destination', packed]);
  const tarball = join(packed, ...readdirSync(packed));
  await runIn(prefix, ['npm', 'install', '--global', '--prefix', prefix, tarball]);
  const garner = join(prefix, 'bin/garner');
  await expectDemo(garner);
  await expectLocker(garner);

  const connector = (await runIn(scratchFolder(), [garner, 'scaffold', 'corner-shop'])).trim();
  await runIn(connector, ['npm', 'install']);
  await expectConnectorTested(connector);
  await expectConnectorSyncs(connector);
});

test('from a git URL: the demo and a locker', async () => {
  const [url, prefix] = [`git+${pathToFileURL(await clone())}`, scratchFolder()];
  await runIn(prefix, ['npm', 'install', '--prefix', prefix, url]);
  const garner = join(prefix, 'node_modules/.bin/garner');
  await expectDemo(garner);
  await expectLocker(garner);
});

test('globally from a git URL: with --install-links, and a clear refusal without', async () => {
  const [url, prefix] = [`git+${pathToFileURL(await clone())}`, scratchFolder()];
  const install = ['npm', 'install', '--global', '--prefix', prefix, url];
  await expect(runIn(prefix, install)).rejects.toThrow('Add --install-links');
  await runIn(prefix, [...install, '--install-links']);
  await expectDemo(join(prefix, 'bin/garner'));
  await expectLocker(join(prefix, 'bin/garner'));
});
