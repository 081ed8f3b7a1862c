import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { ANN, BOB, SHOP, serveBookshop, signInByHand, TOKEN } from '../support/bookshop-mock.ts';
import { runCommand } from '../support/command.ts';
import { launch, launchForTest } from '../support/extension.ts';
import { scratchFolder } from '../support/folders.ts';
import { BOOKSHOP, install } from '../support/konnectors.ts';
import { checkLooks } from '../support/looks.ts';
import { fakePdf, startWeb } from '../support/web.ts';

const DOWNLOADS = /^\/(?:invoices|covers)\//;
const isAsking = (code) => (run) => run.step?.code === code;
let web;

beforeAll(async () => {
  web = await startWeb();
});
beforeEach(() => web.forget());
afterAll(() => web?.close());

describe('the tutorial’s konnector', () => {
  let garner;
  let shop;
  let first;

  async function signInWhenAsked(id, person, ...others) {
    await garner.waitForRun(id, isAsking('waiting_for_person'));
    await signInByHand(await garner.runPage('login.books.test', ...others), person);
    return garner.finish(id);
  }

  beforeAll(async () => {
    garner = await launch(web);
    shop = serveBookshop(web);
    await install(garner, BOOKSHOP);
  });
  afterAll(() => garner?.close());

  test('does not run until user scripts are allowed', async () => {
    const { run } = await garner.finish(await garner.service.syncBundle('bookshop'));
    expect(run).toMatchObject({ status: 'failed', said: [expect.stringMatching(/user scripts/)] });
    await garner.browser.configure({ userScriptsAccess: true });
  });

  test('has the person sign in, then saves bills, files and an identity', async () => {
    const id = await garner.service.syncBundle('bookshop');
    await garner.waitForRun(id, isAsking('waiting_for_person'));
    const other = await garner.open('https://login.books.test/other');
    expect(await other.page.evaluate(() => 'ReactNativeWebView' in window)).toBe(false);
    first = await signInWhenAsked(id, ANN, other);
    await other.page.close();

    expect(first.run).toMatchObject({ status: 'ok', said: [], account: ANN.login, created: 10 });
    const bills = first.bodies('bill').sort((a, b) => a.vendorRef.localeCompare(b.vendorRef));
    expect(bills).toEqual(
      shop.orders.map(({ number, day, total }) => ({
        vendor: 'Bookshop',
        vendorRef: number,
        date: day,
        amount: total,
        currency: 'EUR',
        invoice: expect.any(String),
      })),
    );
    expect(first.fileOf(bills[1].invoice)).toMatchObject({
      name: 'B-102.pdf',
      mime: 'application/pdf',
      metadata: { carbonCopy: true, qualification: { label: 'other_invoice' } },
    });
    const covers = first.bodies('file').filter(({ metadata }) => metadata.subPath === 'Covers');
    expect(covers.map(({ name }) => name).sort()).toEqual([
      'Emma.txt',
      'Middlemarch.txt',
      'Persuasion.txt',
    ]);
    expect((await garner.store('blobs')).map(({ bytes }) => bytes)).toEqual(
      expect.arrayContaining([`${fakePdf('B-102')}`, 'The cover of Emma']),
    );
    expect(first.bodies('identity')).toEqual([
      {
        identifier: ANN.login,
        contact: {
          fullname: 'Ann Reader',
          name: { givenName: 'Ann', familyName: 'Reader' },
          email: [{ address: ANN.login }],
          phone: [{ number: '+33199001234' }],
          address: [{ formattedAddress: '1 Paper Row 75001 Paris' }],
        },
      },
    ]);
  });

  test('downloads nothing and adds nothing the second time', async () => {
    const entries = await garner.entries();
    const { run } = await garner.finish(await garner.service.syncAccount(first.run.source));
    expect(run).toMatchObject({ status: 'ok', created: 0, updated: 0, unchanged: 10 });
    expect(web.asked(SHOP, /api\/orders/)).toHaveLength(1);
    expect(web.asked(SHOP, DOWNLOADS)).toEqual([]);
    expect(await garner.entries()).toBe(entries);
  });

  test('signs in again with the password that it saved, and never shows its tab', async () => {
    shop.endSessions();
    shop.orders.push({ number: 'B-104', day: '2026-04-02', total: 8 });
    const { run } = await garner.finish(await garner.service.syncAccount(first.run.source));
    expect(run).toMatchObject({ status: 'ok', created: 2 });
    expect(run.log.map(({ notice }) => notice.code)).not.toContain('waiting_for_person');
    expect(shop.signIns).toEqual([ANN.login, ANN.login]);
    expect(web.asked(SHOP, DOWNLOADS)).toEqual(['/invoices/B-104']);
  });

  test('signs another person out, and tries once more', async () => {
    await (await garner.open(shop.linkFor(BOB.login))).page.close();
    const { run } = await garner.finish(await garner.service.syncAccount(first.run.source));
    expect(run).toMatchObject({ status: 'ok', account: ANN.login, created: 0 });
    expect(web.asked(SHOP, /sign-out/)).toHaveLength(1);
  });

  test('keeps a second account apart', async () => {
    const second = await signInWhenAsked(
      await garner.service.syncBundle('bookshop', { isNew: true }),
      BOB,
    );
    expect(second.run).toMatchObject({ status: 'ok', account: BOB.login, created: 12 });
    expect(second.run.source).not.toBe(first.run.source);
  });

  test('leaves no password or token in the archive, and no script in the browser', async () => {
    const stores = await Promise.all(
      ['records', 'runs', 'accounts', 'secrets'].map((name) => garner.store(name)),
    );
    expect(stores.map((rows) => rows.length > 0)).not.toContain(false);
    for (const secret of [ANN.password, TOKEN])
      expect(JSON.stringify(stores)).not.toContain(secret);
    expect(await garner.own.evaluate(() => chrome.offscreen.hasDocument())).toBe(false);
    const page = await garner.options();
    expect(await page.evaluate(() => chrome.userScripts.getScripts())).toEqual([]);
  });
});

test('a sign-in on another domain pauses the run until the person allows it', async () => {
  const garner = await launchForTest(web, { toolbar: true, isolation: true });
  serveBookshop(web, 'id.example.test');
  await garner.browser.configure({ userScriptsAccess: true });
  const id = await garner.service.syncBundle(await install(garner, BOOKSHOP));
  await garner.waitForRun(id, isAsking('wants_host'));
  const page = await garner.runPage('id.example.test');
  expect(await page.evaluate(() => 'ReactNativeWebView' in window)).toBe(false);

  const popup = await garner.openedPopup();
  await popup.shows('id.example.test');
  await checkLooks(popup, 'popup-bundle-host');
  await garner.browser.approve(['https://id.example.test/*', 'http://id.example.test/*']);
  await (await garner.clickIcon({ page })).press('Allow id.example.test');
  await garner.waitForRun(id, isAsking('waiting_for_person'));
  await signInByHand(page, ANN);
  expect((await garner.finish(id)).run).toMatchObject({ status: 'ok', created: 10 });
  expect(await garner.store('secrets')).toHaveLength(1);
});

test('garner sync --connector installs it from a folder and runs it', async () => {
  const shop = serveBookshop(web);
  const folder = scratchFolder();
  writeFileSync(join(folder, 'manifest.konnector'), BOOKSHOP.manifest);
  writeFileSync(join(folder, 'main.js'), BOOKSHOP.code);
  const sync = async () => {
    const args = ['sync', `https://${SHOP}/`, '--connector', folder, '--headless', '--json'];
    const { code, stdout } = await runCommand([...args, '--', ...web.flags]);
    return { code, ...JSON.parse(stdout) };
  };
  shop.signsInByItself = ANN;
  const { code, run, records } = await sync();
  expect(run).toMatchObject({
    connector: 'bookshop',
    account: ANN.login,
    status: 'ok',
    created: 10,
  });
  expect(new Set(records.map(({ type }) => type))).toEqual(
    new Set(['bill/bookshop', 'file/bookshop', 'identity/bookshop']),
  );
  expect(code).toBe(0);
});
