import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { openSignedIn, serveDemoShop } from '../support/demo-shop.ts';
import { launch, launchForTest } from '../support/extension.ts';
import { goTo } from '../support/household.ts';
import { bill } from '../support/locker.ts';
import { checkLooks } from '../support/looks.ts';
import {
  answer,
  choosePassphrase,
  openLockerTab,
  serveLocker,
  signIn,
  signInOwner,
} from '../support/proxied-locker.ts';
import { allBut } from '../support/sync-engine.ts';
import { startWeb } from '../support/web.ts';

let web;

beforeAll(async () => {
  web = await startWeb();
});

afterAll(() => web?.close());

const button = (page, name) => page.getByRole('button', { name, exact: true });
const state = (page, text) => page.getByRole('status').filter({ hasText: text }).waitFor();
const billNumbered = async (garner, number) =>
  (await garner.records()).find(({ body }) => body.vendorRef === `INV-${number}`);
const count = async ({ app }, type) => (await app.read(`/get${type}?terms=[COUNT()]`)).count;

async function askToConnect(garner, locker, opened) {
  const page = opened ?? (await garner.options('#/locker'));
  await page.getByLabel('The locker’s address').fill(locker.host);
  return { page, approval: () => openLockerTab(garner, locker, button(page, 'Connect')) };
}

async function historyShown(page, { id }) {
  await goTo(page, `#/bill/${id}`);
  await page.locator('.history li').first().waitFor();
  const shown = await page.locator('.sources, .history').allInnerTexts();
  await goTo(page, '#/locker');
  return shown;
}

test('what one profile harvests is whole in a second, and edits made offline in both converge', async () => {
  const [shop, locker] = [serveDemoShop(web), await serveLocker(web)];
  const first = await launchForTest(web);
  await first.sync(await openSignedIn(first, shop));
  await first.documentsRead();
  const edited = await billNumbered(first, 1001);
  await first.service.editRecords([edited.id], { do: 'edit', fields: { title: 'Before pairing' } });
  await first.service.editRecords([edited.id], { do: 'tag', tag: 'tax' });

  const { page: home } = await first.open(await locker.garner.output('passphrase'));
  await checkLooks(home, 'locker-set-up');
  await choosePassphrase(home);
  const one = await askToConnect(first, locker);
  await checkLooks(one.page, 'options-locker-connect');
  const consent = await one.approval();
  await consent.getByText('Can read, add, change, delete, and erase for good.').waitFor();
  await checkLooks(consent, 'locker-consent');
  await answer(consent, 'Allow');
  await state(one.page, 'Up to date');
  await checkLooks(one.page, 'options-locker');
  expect([await count(locker, 'Bills'), await count(locker, 'Files')]).toEqual([12, 12]);

  const second = await launchForTest(web);
  const two = await askToConnect(second, locker);
  const approval = await two.approval();
  await signIn(approval, 'a wrong guess');
  await approval.getByText('That is not the passphrase.').waitFor();
  await checkLooks(approval, 'locker-sign-in');
  await signIn(approval);
  await answer(approval, 'Allow');
  await state(two.page, 'Up to date');

  const unplaced = async (garner) =>
    JSON.parse(
      JSON.stringify(await garner.records(), (name, value) => (name === 'seq' ? undefined : value)),
    );
  expect(await unplaced(second)).toEqual(await unplaced(first));
  expect(await second.store('blobs')).toEqual(await first.store('blobs'));
  expect(
    (await second.store('blobs')).filter(({ bytes }) => bytes.startsWith('%PDF')),
  ).toHaveLength(12);
  const shown = await historyShown(two.page, edited);
  expect(shown).toEqual(await historyShown(one.page, edited));
  expect(shown.join()).toMatch(/demo@shop\.example.*Before pairing/s);
  expect([locker.asked(/^PUT \/blobs/).length, locker.asked(/^GET \/blobs/).length]).toEqual([
    12, 12,
  ]);

  locker.fault = (request) => request.socket.destroy();
  const [mine, theirs, erased] = await Promise.all(
    [1002, 1003, 1004].map((number) => billNumbered(first, number)),
  );
  await first.service.editRecords([edited.id, mine.id], {
    do: 'edit',
    fields: { title: 'From the first' },
  });
  await second.service.editRecords([edited.id, theirs.id], {
    do: 'edit',
    fields: { title: 'From the second' },
  });
  await second.service.editRecords([erased.id], { do: 'erase' });
  await one.page.getByText(/cannot be reached.*Garner tries again at/).waitFor();
  await one.page.getByText('2 changes (Bills 2)').waitFor();
  await two.page.getByText('cannot be reached').waitFor();
  await checkLooks(one.page, 'options-locker-offline');

  locker.fault = () => false;
  for (const { page } of [one, two])
    await page.getByText('Nothing', { exact: true }).waitFor({ timeout: 60_000 });
  for (const garner of [first, second]) await garner.service.syncDestination('locker');
  const bodies = async (garner) =>
    (await garner.records())
      .filter(({ type, deleted }) => type === 'bill' && !deleted)
      .map(({ id, body }) => ({ ...body, id }))
      .sort((a, b) => a.id.localeCompare(b.id));
  const bills = await locker.app.read('/getBills');
  expect([await bodies(first), await bodies(second)]).toEqual([bills, bills]);
  const titles = Object.fromEntries(bills.map(({ id, title }) => [id, title]));
  expect(titles).toMatchObject({
    [edited.id]: expect.stringMatching(/^From the/),
    [mine.id]: 'From the first',
    [theirs.id]: 'From the second',
  });
  const overruled = titles[edited.id] === 'From the first' ? 'From the second' : 'From the first';
  for (const [index, { page }] of [one, two].entries()) {
    await goTo(page, `#/bill/${edited.id}`);
    const item = page
      .locator('.history li', { hasText: 'Not applied' })
      .filter({ hasText: overruled });
    await item.scrollIntoViewIfNeeded();
    await checkLooks(page, `record-overruled-${index}`);
  }
  expect(JSON.stringify([bills, await first.store('segments')])).not.toContain('INV-1004');
  expect(await first.store('blobs')).toHaveLength(11);
  expect(await locker.garner.output('verify')).toContain('11 files are whole');

  await locker.garner.output('instance', 'set', locker.host, '--quota', '1MB');
  await locker.garner.output('webhook', 'allow', 'https://budget.test');
  await home.reload();
  await checkLooks(home, 'locker-home');
});

// One browser meets one locker after another, so each test builds on the one before.
describe('in one browser', () => {
  let garner, page;

  beforeAll(async () => {
    garner = await launch(web);
    page = await garner.options('#/locker');
  });

  afterAll(() => garner?.close());

  /** A new locker whose owner is signed in, and has approved the browser. */
  async function newlyPaired() {
    const locker = await serveLocker(web);
    await signInOwner(garner, locker);
    await page.bringToFront();
    const { approval } = await askToConnect(garner, locker, page);
    await answer(await approval(), 'Allow');
    await state(page, 'Up to date');
    expect(await page.evaluate(async () => (await chrome.tabs.getCurrent()).active)).toBe(true);
    return locker;
  }

  test('plain http, a site that is no locker, and a refusal each pair nothing and say why', async () => {
    const [shop, locker] = [serveDemoShop(web), await serveLocker(web)];
    const { approval } = await askToConnect(garner, locker, page);
    await garner.browser.approve([`${shop.url}*`]);
    for (const [address, cause] of [
      [`http://${locker.host}`, 'plain http is only for a locker on this computer'],
      [shop.host, 'not as a Garner locker does'],
    ]) {
      await page.getByLabel('The locker’s address').fill(address);
      await button(page, 'Connect').click();
      await page.getByRole('alert').filter({ hasText: cause }).waitFor();
    }
    await page.getByLabel('The locker’s address').fill(locker.host);
    const tab = await approval();
    await tab.getByText('no passphrase yet').first().waitFor();
    await signInOwner(garner, locker);
    await tab.reload();
    await answer(tab, 'Refuse');
    await page.getByText('was not approved, so nothing was sent').waitFor();
    expect(locker.asked(/sync/)).toEqual([]);
  });

  test('a full, a revoked and a moved locker each say so, and the archive stays as it is', async () => {
    const locker = await newlyPaired();
    const set = (...flags) => locker.garner.output('instance', 'set', locker.host, ...flags);
    await set('--quota', '100');
    await garner.service.importRecords([
      { type: 'link', key: 'one', body: { url: 'https://site.example/' } },
    ]);
    const before = await garner.store('segments');
    await page.getByText('The locker is full.').waitFor();
    await page.getByRole('link', { name: 'Locker Needs your attention' }).waitFor();
    await checkLooks(page, 'options-locker-full');
    await set('--quota', 'none');

    const { page: home } = await garner.open(locker.url);
    await home.getByRole('button', { name: 'Revoke Garner on' }).click();
    await home.getByText('Garner on').waitFor({ state: 'detached' });
    await garner.service.syncDestination('locker');
    await page.getByText('withdrawn this browser’s access').waitFor();
    await answer(await openLockerTab(garner, locker, button(page, 'Connect again')), 'Allow');
    await expect.poll(() => count(locker, 'Links')).toBe(1);

    const moved = await serveLocker(web);
    await signInOwner(garner, moved);
    await set('--moved-to', moved.url);
    // Not by the button, which becomes "Connect again" if an automatic sync meets the move first.
    await garner.service.syncDestination('locker');
    await page.getByText(`has moved to https://${moved.host}.`).waitFor();
    expect(moved.asked(/sync|register/)).toEqual([]);
    await answer(await openLockerTab(garner, moved, button(page, 'Connect again')), 'Allow');
    await expect.poll(() => count(moved, 'Links')).toBe(1);

    await button(page, 'Disconnect').click();
    await button(page.getByRole('dialog'), 'Disconnect').click();
    await page.getByText('No locker yet?').waitFor();
    await expect.poll(() => moved.garner.output('app', 'list')).not.toContain('Garner on');
    expect(await garner.store('segments')).toEqual(before);
  });

  test('a change goes by itself, and the alarm wakes a stopped service worker to fetch one', async () => {
    const locker = await newlyPaired();
    expect(await count(locker, 'Links')).toBe(1);
    await page.getByLabel('Contacts').uncheck();
    await expect
      .poll(async () => (await garner.store('connections'))[0].types)
      .toEqual(allBut(['contact']));
    await page.close();
    await garner.service.importRecords([
      { type: 'contact', key: 'private', body: { fullname: 'Private' } },
      { type: 'link', key: 'two', body: { url: 'https://site.example/two' } },
    ]);
    await expect.poll(() => count(locker, 'Links')).toBe(2);
    expect(await count(locker, 'Contacts')).toBe(0);

    await garner.service.syncDestination('locker');
    await garner.killServiceWorker();
    await locker.app.emit('bill/scanner', bill('INV-1'));
    // The browser's own alarm, brought forward.
    const { periodInMinutes } = await garner.own.evaluate(async () => {
      const alarm = await chrome.alarms.get('locker');
      await chrome.alarms.create(alarm.name, { when: Date.now() });
      return alarm;
    });
    expect(periodInMinutes).toBe(2);
    await expect.poll(() => billNumbered(garner, 1), { timeout: 60_000 }).toBeDefined();

    await locker.app.emit('contact/scanner', {
      id: 1,
      name: { givenName: 'Bob', familyName: 'Ray' },
    });
    await (await garner.options('#/contact')).getByText('Bob Ray').waitFor();
  });
});
