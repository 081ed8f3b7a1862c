import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { billsOf, serveBillingSite } from '../support/billing-mock.ts';
import { DETAIL, fillSignIn, openSignedIn, serveDemoShop } from '../support/demo-shop.ts';
import { launchForTest, profileAllowing } from '../support/extension.ts';
import { checkLooks } from '../support/looks.ts';
import { sendHtml, startWeb } from '../support/web.ts';

const DAY = 86_400_000;
let web;

beforeAll(async () => {
  web = await startWeb();
});

afterAll(() => web?.close());

const ago = (milliseconds) => new Date(Date.now() - milliseconds).toISOString();
const notifications = (garner) =>
  garner.own.evaluate(async () => Object.keys(await chrome.notifications.getAll()));

async function endedRuns(garner, count) {
  const ended = async () => (await garner.store('runs')).filter(({ endedAt }) => endedAt);
  await expect.poll(ended).toHaveLength(count);
  return (await ended()).sort((a, b) => a.startedAt.localeCompare(b.startedAt));
}

/** Every tab that comes forward from now on. */
async function watchFocus(garner) {
  await garner.own.evaluate(() => {
    window.activated = [];
    chrome.tabs.onActivated.addListener(({ tabId }) => window.activated.push(tabId));
    chrome.windows.onCreated.addListener(() => window.activated.push('window'));
  });
  return () => garner.own.evaluate(() => window.activated);
}

test('a scheduled sync wakes the service worker, takes no focus, and tells only of news or a sign-in', async () => {
  const garner = await launchForTest(web, { profile: profileAllowing('notifications') });
  const shop = serveDemoShop(web, 3);
  const { invoices } = shop.customer;
  const later = invoices.splice(0, 1);
  const { source } = (await garner.sync(await openSignedIn(garner, shop))).run;
  invoices.unshift(...later);

  // The last sync is made to have been almost a day ago.
  const options = await garner.options('#/accounts');
  await garner.changeAccount(source, { lastSuccess: ago(DAY - 4000) });
  await options.getByRole('combobox').selectOption('Every day');
  await options.getByText('Next:').waitFor();
  await options.goto('about:blank');
  const [tabs, activated] = [await garner.tabIds(), await watchFocus(garner)];
  await garner.killServiceWorker();
  expect(await garner.store('runs')).toHaveLength(1);

  expect((await endedRuns(garner, 2))[1]).toMatchObject({
    status: 'ok',
    createdByKind: { bill: 1 },
  });
  await expect.poll(() => notifications(garner)).toEqual([`news ${source}`]);
  const alarm = () =>
    garner.own.evaluate(
      async () => (await chrome.alarms.get('schedule')).scheduledTime - Date.now(),
    );
  await expect.poll(alarm).toBeGreaterThan(DAY - 120_000);
  await garner.own.evaluate((id) => chrome.notifications.clear(id), `news ${source}`);

  async function makeDue() {
    await garner.changeAccount(source, { lastSuccess: ago(8 * DAY) });
    await garner.service.setSchedule(source, 'weekly');
  }
  await makeDue();
  expect((await endedRuns(garner, 3))[2]).toMatchObject({ status: 'ok', created: 0 });
  await garner.context.clearCookies();
  await makeDue();
  expect((await endedRuns(garner, 4))[3].status).toBe('signed-out');
  await expect.poll(() => notifications(garner)).toEqual([`sign-in ${source}`]);
  expect(await activated()).toEqual([]);
  expect(await garner.tabIds()).toEqual(tabs);

  // A sync that the person starts does come forward, so the watch above can tell.
  const id = await garner.service.syncAccount(source);
  await garner.waitForRun(id, ({ step }) => step?.code === 'waiting_for_person');
  await expect.poll(activated).toHaveLength(1);
  await fillSignIn(garner.context.pages().at(-1), shop.customer);
  expect((await garner.waitForRun(id)).status).toBe('ok');
});

test('a sync that fell due while the browser was closed runs when it opens', async () => {
  const profile = profileAllowing();
  const site = serveBillingSite(web, 2);
  const first = await launchForTest(web, { profile });
  const { source } = (await first.sync(await first.open(site.url))).run;
  await first.service.setSchedule(source, 'monthly');
  await first.changeAccount(source, { nextSync: ago(3 * DAY) });
  await first.close();

  site.bills = billsOf(3);
  const garner = await launchForTest(web, { profile });
  expect((await endedRuns(garner, 2))[1]).toMatchObject({
    status: 'ok',
    createdByKind: { bill: 1 },
  });
  const due = async () => Date.parse((await garner.store('accounts'))[0].nextSync) - Date.now();
  await expect.poll(due).toBeGreaterThan(27 * DAY);
});

test('ranges, "Sync all", the report and removal, on the Accounts page', async () => {
  const garner = await launchForTest(web, { toolbar: true });
  const [shop, site] = [serveDemoShop(web, 12), serveBillingSite(web, 6)];
  const days = shop.customer.invoices.map(({ date }) => date).sort();
  const range = { from: days[8], to: days[9] };
  const ranged = await garner.sync(await openSignedIn(garner, shop), { range });
  expect(ranged.run.status).toBe('ok');
  expect(
    ranged
      .bodies('bill')
      .map(({ date }) => date)
      .sort(),
  ).toEqual(days.slice(8, 10));
  expect(shop.asked(DETAIL)).toHaveLength(2);

  await garner.browser.approve([`${site.origin}*`]);
  const popup = await garner.clickIcon(await garner.open(site.url));
  await popup.shows('Dates to save');
  await popup.choose('select', 'custom');
  await popup.choose('input[type=date]', '2025-11-01');
  await checkLooks(popup, 'popup-range');
  await popup.press('Allow and sync');
  await popup.shows('2 new bills');
  await popup.close();

  const options = await garner.options('#/accounts');
  await options.getByRole('button', { name: 'Sync all' }).click();
  const created = (await endedRuns(garner, 4))
    .slice(2)
    .map((run) => [run.site, run.status, run.createdByKind.bill]);
  expect(created.sort()).toEqual([
    [shop.host, 'ok', 2],
    [site.host, 'ok', undefined],
  ]);

  const card = options.getByRole('region', { name: site.host });
  await card.getByRole('button', { name: 'Saved from Nov 1, 2025' }).click();
  await options.getByLabel('Dates to save').selectOption('Everything');
  await options.getByRole('dialog').getByRole('button', { name: 'Sync' }).click();
  expect((await endedRuns(garner, 5))[4]).toMatchObject({
    status: 'ok',
    createdByKind: { bill: 4 },
  });

  site.bills = billsOf(7);
  site.fault = ({ url }, response) => url.endsWith('.pdf') && sendHtml(response, 'Gone', 410);
  await card.getByRole('button', { name: 'Sync', exact: true }).click();
  await endedRuns(garner, 6);
  await card.getByText('W-494').waitFor();
  await checkLooks(options, 'options-accounts-two');
  await card.locator('summary').first().click();
  await card.getByRole('button', { name: 'Diagnostic report' }).click();
  const report = options.getByRole('textbox', { name: 'Diagnostic report' });
  await expect.poll(() => report.inputValue()).toContain('table.bills');
  await checkLooks(options, 'options-report');
  const [download] = await Promise.all([
    options.waitForEvent('download'),
    options.getByText('Save as a file').click(),
  ]);
  const text = readFileSync(await download.path(), 'utf8');
  expect(text).toContain('file_missing <- http_status status=410');
  expect(text).not.toMatch(/water|customer|W-4|2025/i);

  expect(await garner.store('notes')).not.toEqual([]);
  const { source: before } = (await garner.store('accounts')).find(
    (account) => account.site === site.host,
  );
  await card.getByRole('button', { name: 'Remove…' }).click();
  await options.getByLabel('Erase its records for good').check();
  await checkLooks(options, 'options-remove');
  await options.getByRole('button', { name: 'Remove and erase' }).click();
  await card.waitFor({ state: 'detached' });
  await options.getByRole('button', { name: 'Remove…' }).click();
  await options.getByRole('button', { name: 'Remove', exact: true }).click();
  await options.getByText('No accounts yet').waitFor();

  const stores = ['segments', 'records', 'blobs', 'accounts', 'runs', 'sites'];
  const held = JSON.stringify(await Promise.all(stores.map((name) => garner.store(name))));
  expect(await garner.store('notes')).toEqual([]);
  expect(held).not.toMatch(/W-500|Example Water|water\d|customer@/);
  expect(
    (await garner.service.recordsOf(ranged.run.source)).filter(({ type }) => type === 'bill/demo'),
  ).toHaveLength(4);
  await expect
    .poll(() => garner.own.evaluate(async () => (await chrome.permissions.getAll()).origins))
    .toEqual([]);
  expect(await garner.service.checkArchive()).toEqual({
    entries: expect.any(Number),
    files: 4,
    damagedFiles: [],
  });

  site.fault = () => false;
  const { run } = await garner.sync(await garner.open(site.url));
  expect(run).toMatchObject({ status: 'ok', createdByKind: { bill: 7, pdf: 7 } });
  expect(run.source).not.toBe(before);
});
