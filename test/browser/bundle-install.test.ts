import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { filesOf, serveRegistry, tarOf, zipOf } from '../support/bundle-archives.ts';
import { launch } from '../support/extension.ts';
import { scratchFolder } from '../support/folders.ts';
import { konnector, serveSite } from '../support/konnectors.ts';
import { checkLooks } from '../support/looks.ts';
import { redirect, startWeb } from '../support/web.ts';

let web;
let garner;
let page;

const button = (name, within = page) => within.getByRole('button', { name, exact: true });
const dialog = () => page.getByRole('dialog');
const card = (name) => page.getByRole('listitem', { name });
const patternsOf = (...domains) =>
  domains.flatMap((domain) => [`https://*.${domain}/*`, `http://*.${domain}/*`]);
const installed = async () =>
  (await garner.store('bundles', 'garner-bundles')).map(
    ({ id, current }) => `${id} ${current.terms.version}`,
  );

function water(version, manifest = {}) {
  const fetch = `async fetch() {
    await this.saveCredentials({ password: 'rain' });
    await this.saveIdentity({ contact: { fullname: 'Ann ${version}' } });
  }`;
  return konnector('water', { fetch }, { name: 'Water <b>board</b>', version, ...manifest });
}

async function choose(label, files) {
  await page.bringToFront();
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(label).click()]);
  await chooser.setFiles(files);
}

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
  await garner.browser.approve([
    ...patternsOf('water.test', 'gas.test', 'demo.test', 'power.test'),
    ...['https://registry.test/*', 'https://files.test/*'],
  ]);
  page = await garner.options('#/connectors');
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

test('from a registry: list, consent, sync, update, go back and remove', async () => {
  serveSite(web, 'water');
  const registry = serveRegistry(web);
  await registry.publish(konnector('server', {}, { clientSide: false }));
  await registry.publish(water('1.0.0'));
  await registry.publish(konnector('altered', {}), { sha256: '0'.repeat(64) });

  await button('From a registry…').click();
  await page.getByLabel('Address of a Cozy registry').fill('registry.test/elsewhere');
  await button('List').click();
  await page.getByText('did not answer as a Cozy registry').waitFor();
  await page.getByLabel('Address of a Cozy registry').fill('registry.test');
  await button('List').click();
  await button('Install altered').click();
  await page.getByText('its SHA-256 differs').waitFor();
  expect(await dialog().locator('strong').allTextContents()).toEqual([
    'altered',
    'Water <b>board</b>',
  ]);
  await checkLooks(page, 'bundle-registry');

  await button('Install Water <b>board</b>').click();
  await page.getByText('Turn on “Allow user scripts”').waitFor();
  const consent = await dialog().innerText();
  for (const words of [
    'Garner tests',
    'water.test and its subdomains',
    'io.cozy.bills',
    'act in your session',
    'may sign you out',
    'keep my password',
  ])
    expect(consent).toContain(words);
  await checkLooks(page, 'bundle-consent');
  expect(await installed()).toEqual([]);
  await button('Install').click();
  const item = card('Water <b>board</b>');
  expect(await button('Sign in and sync', item).isDisabled()).toBe(true);
  await garner.browser.configure({ userScriptsAccess: true });
  await button('Sign in and sync', item).click();
  await item.getByText('Profile saved').waitFor();
  await checkLooks(page, 'bundle-synced');

  await button('Update', item).click();
  await item.getByText('This is the latest version.').waitFor();
  await registry.publish(water('1.1.0'));
  await button('Update', item).click();
  await expect.poll(installed).toEqual(['water 1.1.0']);

  await registry.publish(water('2.0.0', { vendor_link: 'https://gas.test' }));
  await button('Update', item).click();
  await dialog().getByText('It asks for more').waitFor();
  expect(await dialog().locator('mark').allTextContents()).toEqual(['gas.test and its subdomains']);
  await checkLooks(page, 'bundle-wants-more');
  await button('Cancel').click();
  await button('Go back to 1.0.0', item).click();
  await expect.poll(installed).toEqual(['water 1.0.0']);

  const accounts = await garner.options('#/accounts');
  await accounts.getByText('Water <b>board</b>').waitFor();
  await checkLooks(accounts, 'bundle-account');
  await accounts.close();

  const [{ source }] = await garner.store('secrets');
  await button('Remove…', item).click();
  await dialog()
    .getByRole('button', { name: /^Remove/ })
    .click();
  await expect.poll(installed).toEqual([]);
  expect(await garner.store('secrets')).toEqual([]);
  expect(await garner.service.recordsOf(source)).toHaveLength(1);
  const origins = () => page.evaluate(async () => (await chrome.permissions.getAll()).origins);
  await expect.poll(origins).toEqual(['https://registry.test/*']);
});

test('from a folder, a file and an address', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'build'));
  for (const [name, text] of Object.entries(filesOf(konnector('gas', {}), 'build/')))
    writeFileSync(join(folder, name), text);
  await choose('From a folder…', folder);
  await button('Install').click();
  await card('gas').waitFor();

  const zip = async (files) => ({
    name: 'a.zip',
    mimeType: 'application/zip',
    buffer: await zipOf(files),
  });
  await choose('From a file…', await zip({ 'manifest.konnector': '{}' }));
  await page.getByText('It has no main.js').waitFor();
  await choose('From a file…', await zip(filesOf(konnector('demo', {}))));
  await button('Install').click();
  await card('demo').waitFor();

  const archive = await tarOf(filesOf(konnector('power', {})));
  web.serve('files.test', ({ url }, response) => {
    if (url === '/power.tar.gz') redirect(response, '/latest');
    else if (url === '/downgraded') redirect(response, 'http://files.test/latest');
    else response.end(archive);
  });
  // The test's web speaks only https, so it is the browser that says what went out in the clear.
  await garner.browser.grant(['http://files.test/*']);
  await page.evaluate(() => {
    window.sentInClear = [];
    chrome.webRequest.onSendHeaders.addListener(({ url }) => window.sentInClear.push(url), {
      urls: ['http://files.test/*'],
    });
  });
  await button('From an address…').click();
  await page.getByLabel('Address of its').fill('http://files.test/power.tar.gz');
  await button('Download').click();
  await page.getByText('begins with https://').waitFor();
  await page.getByLabel('Address of its').fill('https://files.test/downgraded');
  await button('Download').click();
  await page.getByText(/sent Garner to another site|did not answer/).waitFor();
  expect(await page.evaluate('sentInClear')).toEqual([]);
  await page.getByText('sent Garner to another site').waitFor();
  await page.getByLabel('Address of its').fill('https://files.test/power.tar.gz');
  await button('Download').click();
  await button('Install').click();
  // Garner has a connector of its own named "demo".
  await expect.poll(installed).toEqual(['demo.cozy 1.0.0', 'gas 1.0.0', 'power 1.0.0']);
});
