import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { DETAIL, hangAfter, openSignedIn, serveDemoShop } from '../support/demo-shop.ts';
import { BUILT, launch, launchForTest } from '../support/extension.ts';
import { goTo } from '../support/household.ts';
import { checkLooks } from '../support/looks.ts';
import { sendHtml, startWeb } from '../support/web.ts';

const AS_USUAL = { toolbar: true, isolation: true, keepsWelcome: true };

let web;

beforeAll(async () => {
  web = await startWeb();
});

afterAll(() => web?.close());

const grantedOrigins = (garner) =>
  garner.own.evaluate(async () => (await chrome.permissions.getAll()).origins);

// These follow one person from the install on, so each builds on the one before.
describe('in one browser', () => {
  let garner;

  beforeAll(async () => {
    garner = await launch(web, AS_USUAL);
  });

  afterAll(() => garner?.close());

  test('a new install has no site access, shows nothing to sites, and welcomes in three steps', async () => {
    const manifest = JSON.parse(readFileSync(join(BUILT, 'manifest.json')));
    expect(
      Object.keys(manifest).filter((key) =>
        /^(web_accessible|content_scripts|host_perm|externally)/.test(key),
      ),
    ).toEqual([]);

    expect(manifest.permissions).toEqual([
      'activeTab',
      'alarms',
      'declarativeNetRequestWithHostAccess',
      'offscreen',
      'scripting',
      'storage',
      'unlimitedStorage',
      'userScripts',
      'webRequest',
    ]);

    expect(await grantedOrigins(garner)).toEqual([]);
    const page = garner.welcome();
    await expect.poll(() => page.locator('main li').count()).toBe(3);
    await checkLooks(page, 'welcome');

    await page.getByRole('link', { name: 'Bills' }).click();
    await page.getByText('Nothing here yet').waitFor();
    await checkLooks(page, 'empty');
    await page.getByRole('link', { name: 'Accounts' }).click();
    await page.getByText('No accounts yet').waitFor();
    await goTo(page, '#/welcome');
  });

  test('the first click asks for that site alone, and every later click syncs at once', async () => {
    const shop = serveDemoShop(web);
    const tab = await openSignedIn(garner, shop);
    await garner.browser.approve([`${shop.url}*`]);
    web.forget();

    let popup = await garner.clickIcon(tab);
    await popup.shows(`Save your data from ${shop.host}?`);
    await popup.shows('Your bills and orders');
    await checkLooks(popup, 'popup-consent');
    expect(await grantedOrigins(garner)).toEqual([]);
    expect(shop.asked()).toEqual([]);

    const held = {};
    const release = new Promise((resolve) => Object.assign(held, { resolve }));
    shop.fault = async ({ url }) => url.endsWith('page=2') && release.then(() => false);
    await popup.press('Allow and sync');
    await popup.shows('5 of 12 checked');
    expect(await garner.badge()).toBe('5');
    await checkLooks(popup, 'popup-progress');
    await popup.close();
    held.resolve();
    await expect.poll(async () => (await garner.store('runs'))[0].status).toBe('ok');
    await expect.poll(garner.badge).toBe('12');
    expect(await grantedOrigins(garner)).toEqual([`${shop.url}*`]);

    popup = await garner.clickIcon(tab);
    await popup.shows('Nothing new');
    await popup.shows('12 new bills, 12 PDFs');
    await checkLooks(popup, 'popup-result');
    await expect.poll(garner.badge).toBe('');

    const greeting = garner.welcome();
    // The popup closes under the click.
    popup.press('Open my archive').catch(() => {});
    await greeting.getByRole('heading', { name: 'Bills' }).waitFor();
    await greeting.close();
  });

  test('the popup stops a run, explains a shortfall, and says when it does not know a site', async () => {
    const shop = serveDemoShop(web);
    const tab = await openSignedIn(garner, shop);
    hangAfter(shop, DETAIL, 5);
    await garner.start(tab);
    let popup = await garner.clickIcon(tab);
    await popup.shows('5 of 12 checked');
    await popup.press('Stop');
    await popup.shows('You stopped this sync.');

    shop.fault = ({ url }, response) =>
      url.endsWith('1001.pdf') && sendHtml(response, '<html>Come back tomorrow</html>');
    await popup.press('Sync again');
    await popup.shows('7 new bills, 6 PDFs');
    await popup.shows('Incomplete');
    await checkLooks(popup, 'popup-incomplete');
    await popup.close();

    popup = await garner.clickIcon(
      await garner.open(web.serve('plain.test', (_, response) => sendHtml(response, '<p>Hello'))),
    );
    await popup.shows('No bills on this page');
    await checkLooks(popup, 'popup-unknown');
    await popup.close();
    await (await garner.clickIcon(await garner.open('chrome://version/'))).shows(
      'Open a site first',
    );
  });
});

test('the options page fills as records arrive, and shows a bill, its PDF and its history by keyboard', async () => {
  const garner = await launchForTest(web, AS_USUAL);
  const shop = serveDemoShop(web);
  const markup = '<img src=x onerror=alert(1)>';
  shop.customer.invoices[1].items[0].name = markup;
  shop.fault = ({ url }, response) =>
    url.endsWith('1011.pdf') && sendHtml(response, '<html>Later</html>');
  const tab = await openSignedIn(garner, shop);
  const page = garner.welcome();
  await goTo(page, '#/bill');
  await page.getByText('Nothing here yet').waitFor();
  await garner.sync(tab);
  await page.bringToFront();
  await page.getByText('12 records · €666.30').waitFor();
  expect(await page.locator('.record-table tbody tr').nth(1).innerText()).toMatch(
    /INV-1011\s+Nov 4, 2025\s+Not fetched yet\s+€47.05/,
  );
  await checkLooks(page, 'bills');

  shop.fault = () => false;
  await page.getByRole('link', { name: 'Accounts' }).press('Enter');
  await page.getByText('was not saved; the next sync tries it again').waitFor();
  await page.getByRole('button', { name: 'Sync', exact: true }).press('Enter');
  await page.getByText('1 PDF, 1 updated', { exact: true }).waitFor();
  await page.locator('summary').last().press('Enter');
  await page.getByText('Invoices: 2 on page 3').waitFor();
  await page.getByLabel('Remember my password').press('Space');
  await expect.poll(() => garner.store('accounts')).toMatchObject([{ remembersCredentials: true }]);
  await checkLooks(page, 'accounts');

  await page.getByRole('navigation').getByRole('link', { name: 'Bills' }).press('Enter');
  await page.locator('tbody a').first().press('ArrowDown');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Demo shop · INV-1011' }).waitFor();
  await page.getByRole('cell', { name: markup, exact: true }).waitFor();
  await expect
    .poll(() => page.locator('.history strong').allInnerTexts())
    .toEqual(['Changed', 'First saved']);
  const preview = await page.getByTitle('Preview of').getAttribute('src');
  expect(
    await page.evaluate(async (url) => (await (await fetch(url)).text()).slice(0, 5), preview),
  ).toBe('%PDF-');
  await checkLooks(page, 'bill');
  await page.setViewportSize({ width: 400, height: 800 });
  await checkLooks(page, 'bill-narrow');
  await page.keyboard.press('Escape');
  await expect
    .poll(() => page.evaluate(() => document.activeElement.closest('tr')?.textContent))
    .toContain('INV-1011');
  await checkLooks(page, 'bills-narrow');
});

test('a French browser far from UTC gets French, and the same days', async () => {
  vi.stubEnv('LANGUAGE', 'fr');
  vi.stubEnv('TZ', 'America/Los_Angeles');
  const garner = await launchForTest(web, { ...AS_USUAL, flags: ['--lang=fr'] }).finally(
    vi.unstubAllEnvs,
  );
  const page = garner.welcome();
  await page.getByText('Reprenez vos données').waitFor();
  await checkLooks(page, 'welcome-fr');

  const shop = serveDemoShop(web, 1);
  await garner.browser.approve([`${shop.url}*`]);
  const popup = await garner.clickIcon(await openSignedIn(garner, shop));
  await popup.shows('Vos factures et commandes');
  await checkLooks(popup, 'popup-consent-fr');
  await popup.press('Autoriser et synchroniser');
  await popup.shows('1 nouvelle facture, 1 PDF');
  await page.getByRole('link', { name: 'Factures' }).click();
  await expect
    .poll(() => page.locator('.record-table tbody').innerText())
    .toMatch(/3 janv\. 2025\s+Enregistré\s+69,50\s€/);
  expect(await page.getAttribute('html', 'lang')).toBe('fr');
});
