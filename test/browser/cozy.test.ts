// The locker's Cozy API, from the extension, from cozy-client and from a visitor's browser.

import { readFileSync } from 'node:fs';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { openZip } from '../../src/core/formats/files/zip.ts';
import { filesRule, folder, linkTo, upload } from '../support/cozy.ts';
import { CozyClient, Q } from '../support/cozy-clients.ts';
import { openSignedIn, serveDemoShop } from '../support/demo-shop.ts';
import { launch } from '../support/extension.ts';
import { suiteHook } from '../support/folders.ts';
import { goTo } from '../support/household.ts';
import { fetchAt } from '../support/locker.ts';
import { checkLooks } from '../support/looks.ts';
import { PASSPHRASE } from '../support/owner.ts';
import { choosePassphrase, pairedLocker, serveLocker } from '../support/proxied-locker.ts';
import { startSmtp } from '../support/smtp.ts';
import { startWeb } from '../support/web.ts';

// The tests share one browser and its locker. The last that uses the locker revokes its token.
const onFinished = suiteHook();
let web, smtp, garner, shop, locker, page;

beforeAll(async () => {
  [web, smtp] = [await startWeb(), await startSmtp()];
  for (const server of [web, smtp]) onFinished(() => server.close());
  garner = await launch(web);
  onFinished(garner.close);
  shop = serveDemoShop(web, 14);
  await garner.sync(await openSignedIn(garner, shop));
  await garner.documentsRead();
  ({ locker, page } = await pairedLocker(web, garner, { smtp: smtp.url, onFinished }));
});

const button = (within, name) => within.getByRole('button', { name, exact: true });
const inDialog = (page, name) => button(page.getByRole('dialog'), name);
const lastMail = async (address, pattern) => {
  await expect.poll(() => pattern.test(smtp.to(address).at(-1)?.text)).toBe(true);
  return pattern.exec(smtp.to(address).at(-1).text)[0];
};

test('cozy-client finds a harvested bill with its PDF, and its change shows in the options page', async () => {
  vi.stubGlobal('fetch', fetchAt(locker.port));
  onTestFinished(() => vi.unstubAllGlobals());
  const client = new CozyClient({
    uri: `https://${locker.host}`,
    token: await locker.garner.output(
      'token',
      '--scope',
      'io.cozy.bills io.cozy.files org.example.notes',
      '--name',
      'An app',
    ),
  });
  const {
    data: [bill],
  } = await client.query(
    Q('io.cozy.bills').where({ vendorRef: 'INV-1003' }).indexFields(['vendorRef']),
  );
  const { data: file } = await client.query(Q('io.cozy.files').getById(bill.invoice.split(':')[1]));
  const download = await client.collection('io.cozy.files').fetchFileContentById(file._id);
  const held = (await garner.store('blobs')).find(({ sha256 }) => sha256 === file.sha256);
  expect(Buffer.from(await download.arrayBuffer()).toString('latin1')).toBe(held.bytes);
  expect([held.bytes.slice(0, 5), file.path]).toEqual([
    '%PDF-',
    `/Administrative/${shop.host}/demo@shop.example/${file.name}`,
  ]);

  await client.save({ ...bill, title: 'Changed by an app' });
  await client.save({
    _type: 'io.cozy.bills',
    vendor: 'Changed Café',
    date: '2026-03-01T12:00:00.000Z',
    amount: 3,
    currency: '€',
  });
  await client.save({ _type: 'org.example.notes', text: 'Changed nothing that is shown' });
  await garner.service.syncDestination('locker');
  await goTo(page, '#/all?q=changed');
  await page.getByText('Changed Café').waitFor();
  await page.getByText('Changed by an app').waitFor();
  expect(await page.locator('tbody tr[aria-rowindex]').count()).toBe(2);
  expect(JSON.stringify(await garner.store('records'))).toContain('Changed nothing that is shown');
  expect((await garner.service.checkArchive()).brokenAt).toBeUndefined();
  await goTo(page, `#/bill/${bill._id}`);
  await page.getByRole('heading', { name: 'Changed by an app' }).waitFor();
  await checkLooks(page, 'options-bill-shareable');
});

test('a year of invoices reaches an accountant as a link, and as a drive', async () => {
  const ofYear = shop.customer.invoices.filter(({ date }) => date.startsWith('2025')).length;
  await goTo(page, '#/bill?from=2025-01-01&to=2025-12-31');
  await page.getByText(`${ofYear} records`).waitFor();
  await button(page, 'Share…').click();
  await page.getByRole('heading', { name: `Share ${ofYear} files` }).waitFor();
  await page.getByLabel('Name', { exact: true }).fill('Invoices 2025');
  await page.getByLabel('Password, if').fill('open sesame');
  await checkLooks(page, 'options-share');
  await inDialog(page, 'Make the link').click();
  const address = await page.getByLabel('The link', { exact: true }).inputValue();
  await checkLooks(page, 'options-share-made');
  await inDialog(page, 'Close').click();

  const { page: visitor } = await garner.open(address);
  await checkLooks(visitor, 'locker-share-password');
  await visitor.getByLabel('Password').fill('open sesame');
  await button(visitor, 'Open').click();
  await visitor.getByRole('heading', { name: 'Invoices 2025' }).waitFor();
  expect([await visitor.locator('.rows li').count(), ofYear < 14]).toEqual([ofYear, true]);
  await checkLooks(visitor, 'locker-share');
  const [download] = await Promise.all([
    visitor.waitForEvent('download'),
    visitor.getByText('Download all').click(),
  ]);
  expect((await openZip(new Blob([readFileSync(await download.path())]))).size).toBe(ofYear);

  await button(page, 'Share…').click();
  await page.getByLabel('Name', { exact: true }).fill('For the accountant');
  await page.getByLabel('As a drive').check();
  await page.getByLabel('Their mail address').fill('accountant@mail.test');
  await checkLooks(page, 'options-share-drive');
  await inDialog(page, 'Invite').click();
  const { page: theirs } = await garner.open(await locker.addPerson('accountant.test'));
  await choosePassphrase(theirs);
  await theirs.goto(await lastMail('accountant@mail.test', /https:\S+/));
  await theirs.getByLabel('The address of your locker').fill('accountant.test');
  await checkLooks(theirs, 'locker-invitation');
  await button(theirs, 'Continue').click();
  await theirs.getByText('able to read its files').waitFor();
  await checkLooks(theirs, 'locker-joining');
  await button(theirs, 'Accept').click();
  await theirs.getByRole('heading', { name: 'For the accountant' }).waitFor();
  expect(await theirs.locator('.rows li').count()).toBe(ofYear);

  await goTo(page, '#/locker');
  await button(page, 'Administrative').click();
  await button(page, `Share… ${shop.host}`).click();
  await inDialog(page, 'Make the link').click();
  await inDialog(page, 'Close').click();
  await button(page, `Copy ${shop.host}`).waitFor();
  await page.setViewportSize({ width: 1280, height: 1900 });
  await checkLooks(page, 'options-locker-account');
  for (const [name, shown, words] of [
    ['Invoices 2025', visitor, 'has been withdrawn'],
    ['For the accountant', theirs, 'no such drive'],
  ]) {
    await button(page, `Revoke ${name}`).click();
    await inDialog(page, 'Revoke').click();
    await button(page, `Revoke ${name}`).waitFor({ state: 'detached' });
    await shown.reload();
    await shown.getByText(words).waitFor();
  }
});

test('the options page revokes an app and a session, and changes the passphrase under two-factor', async () => {
  await goTo(page, '#/locker');
  const sessions = async () => (await locker.app.read('/settings/sessions')).data;
  await page.getByRole('button', { name: /^Revoke Chrome/ }).click();
  await inDialog(page, 'Revoke').click();
  await expect.poll(sessions).toEqual([]);

  await button(page, 'Change… Mail address').click();
  await page.getByLabel('New address').fill('ann@mail.test');
  await page.getByLabel('Current passphrase').fill('a wrong guess');
  await inDialog(page, 'Save').click();
  await page.getByText('That is not the current passphrase.').waitFor();
  await page.getByLabel('Current passphrase').fill(PASSPHRASE);
  await inDialog(page, 'Save').click();
  await fetchAt(locker.port)(await lastMail('ann@mail.test', /https:\S+/));
  await page.reload();

  async function giveCode(before) {
    await expect.poll(() => smtp.to('ann@mail.test').length).toBeGreaterThan(before);
    await page.getByLabel('The code that').fill(await lastMail('ann@mail.test', /\b\d{6,8}\b/));
    await inDialog(page, 'Confirm').click();
  }
  let mails = smtp.to('ann@mail.test').length;
  await button(page, 'Turn on… Two-factor sign-in').click();
  await giveCode(mails);
  await button(page, 'Turn off… Two-factor sign-in').waitFor();

  mails = smtp.to('ann@mail.test').length;
  await button(page, 'Change… Passphrase').click();
  await page.getByLabel('Current passphrase').fill(PASSPHRASE);
  for (const label of ['New passphrase', 'The same again'])
    await page.getByLabel(label).fill('a newer passphrase');
  await checkLooks(page, 'options-passphrase');
  await inDialog(page, 'Save').click();
  await giveCode(mails);
  await page.getByText('Changed.').waitFor();
  expect(
    (await locker.app.post('/settings/passphrase/check', { passphrase: 'a newer passphrase' }))
      .status,
  ).toBe(204);

  await button(page, 'Revoke Command line').click();
  await inDialog(page, 'Revoke').click();
  await expect.poll(async () => (await locker.app.get('/getBills')).status).toBe(401);
});

test('an uploaded page or drawing runs no script on the locker’s origin', async () => {
  const locker = await serveLocker(web);
  const shared = await folder(locker.app, 'Uploads');
  const script = '<script>document.documentElement.setAttribute("ran", "yes")</script>';
  const svg = `<svg xmlns="http://www.w3.org/2000/svg">${script}</svg>`;
  const { code } = await linkTo(locker.app, filesRule(shared.id));
  const { page } = await garner.open('about:blank');
  const seen = async (address) => {
    await page.goto(address);
    return page.evaluate(() => [document.documentElement.getAttribute('ran'), origin]);
  };
  const control = web.serve('control.test', (_, response) =>
    response.writeHead(200, { 'content-type': 'image/svg+xml' }).end(svg),
  );
  expect(await seen(control)).toEqual(['yes', 'https://control.test']);

  for (const [name, content] of [
    ['a.html', script],
    ['a.svg', svg],
    ['a.xml', svg],
  ]) {
    const { id } = await upload(locker.app, name, content, shared.id);
    const { links } = (await locker.app.post(`/files/downloads?Id=${id}`)).body;
    for (const path of [
      `/files/download/${id}?bearer_token=${code}`,
      links.related,
      `/public?sharecode=${code}&id=${id}&get=view`,
    ])
      expect(await seen(new URL(path, locker.url).href), name).toEqual([null, 'null']);
  }
});
