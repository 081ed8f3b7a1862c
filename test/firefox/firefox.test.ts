import { afterAll, beforeAll, expect, test } from 'vitest';
import * as endless from '../fixtures/billing-sites/kinds/endless-list-of-look-alikes.ts';
import { mockAmazon, ordersOf } from '../support/amazon-mock.ts';
import { serveBillingSite } from '../support/billing-mock.ts';
import { PDF, serveDemoShop } from '../support/demo-shop.ts';
import { engines } from '../support/engines.ts';
import { PASSPHRASE } from '../support/owner.ts';
import { engineFixture, scannedSlip } from '../support/pdfs.ts';
import { serveLocker } from '../support/proxied-locker.ts';
import { whyNoFirefox } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';
import { redirect, sendPdf, startWeb } from '../support/web.ts';
import { launchFirefox, PATIENTLY } from './firefox.ts';

// The tests follow one person through time, so each builds on the one before.
describeNeeding(whyNoFirefox(), 'real Firefox', () => {
  let web, firefox, options, shop, tab;

  async function start() {
    web = await startWeb();
    firefox = await launchFirefox(web);
    ({ options } = firefox);
    shop = serveDemoShop(web);
  }

  async function stop() {
    await firefox?.close();
    web?.close();
  }

  beforeAll(start);
  afterAll(stop);

  const steps = [];

  /**
   * Rarely, and for no known reason, the add-on stands still until Firefox is closed. So a step
   * that fails says so, and is tried once more in a new Firefox, after the steps before it.
   */
  function step(name, work) {
    const earlier = [...steps];
    steps.push(work);
    test(name, { timeout: 400_000 }, () =>
      work().catch(async (error) => {
        console.warn(`Starting again in a new Firefox, after this failure: ${error.stack}`);
        await stop();
        await start();
        for (const each of [...earlier, work]) await each();
      }),
    );
  }

  const granted = () => options.evaluate(() => browser.permissions.getAll());
  const shows = (text) =>
    expect.poll(() => options.evaluate('document.body.innerText'), PATIENTLY).toContain(text);
  const press = (page, label) => page.locator(`button::-p-text(${label})`).click();

  async function visit(hash) {
    await options.bringToFront();
    await options.evaluate((to) => location.assign(to), hash);
  }

  async function submit(page, fields) {
    for (const [selector, text] of Object.entries(fields)) await page.type(selector, text);
    await Promise.all([page.waitForNavigation(), page.keyboard.press('Enter')]);
  }

  async function allowAndSync(page, heading) {
    await firefox.clickIcon(page);
    await firefox.popupShows(heading);
    await firefox.pressInPopup('Allow and sync');
    return firefox.answerPrompt(true);
  }

  step('a new install has no site, no data consent and no private window', async () => {
    await shows('Get your own data back');
    expect(await granted()).toMatchObject({ origins: [], data_collection: [] });
    expect(await options.evaluate(() => browser.extension.isAllowedIncognitoAccess())).toBe(false);
  });

  step(
    'the demo shop, whose policy forbids every request, is harvested without leaving it',
    async () => {
      tab = await firefox.open(shop.url);
      await submit(tab, { '#password': shop.customer.password });
      shop.fault = ({ url }, response) =>
        url.endsWith('1001.pdf') && redirect(response, 'https://elsewhere.test/1001.pdf');
      expect(await allowAndSync(tab, `Save your data from ${shop.host}?`)).toContain(shop.host);
      await firefox.popupShows('12 new bills, 11 PDFs');
      await firefox.popupShows('elsewhere.test');
      expect(web.asked('elsewhere.test')).toEqual([]);
      expect(web.mostAtOnce.get(shop.host)).toBeLessThanOrEqual(4);

      shop.fault = () => false;
      web.forget();
      await firefox.pressInPopup('Sync again');
      await firefox.popupShows('Up to date');
      expect(shop.asked(PDF)).toEqual(['/invoices/INV-1001.pdf']);
      expect((await granted()).origins).toEqual([`${shop.url}*`]);
      await firefox.closePopup();
    },
  );

  step('the Accounts page starts a sync', async () => {
    await visit('#/accounts');
    await press(options, 'Read everything again');
    await shows('Nothing new');
  });

  step('any billing page is read with the page’s own requests', async () => {
    const site = serveBillingSite(web);
    const referrers = new Set();
    site.fault = ({ url, headers }, response) => {
      if (PDF.test(url)) referrers.add(headers.referer);
      // Firefox reports an unescaped letter in a redirect differently from Chromium.
      if (url === '/W-500.pdf') return redirect(response, Buffer.from('/é.pdf').toString('latin1'));
      return url === '/%C3%A9.pdf' && sendPdf(response, 'W-500');
    };
    await allowAndSync(await firefox.open(site.url), 'W-500');
    await firefox.popupShows('4 new bills, 4 PDFs');
    expect([...referrers]).toEqual([site.url]);
    expect(site.asked(/%/)).toEqual(['/%C3%A9.pdf']);
    await firefox.closePopup();
  });

  step('a list that grows as it is scrolled is read to its end in a hidden tab', async () => {
    const url = new URL(endless.start, web.serve('endless.test', endless.handle)).href;
    const page = await firefox.open(url);
    await page.waitForSelector('article');
    await allowAndSync(page, '9.99');
    await firefox.popupShows('6 new bills, 6 PDFs');
    await firefox.closePopup();
  });

  step('search finds a bill by the text of its PDF', async () => {
    await visit('#/file?q=Exampleton+INV-1004');
    await shows('1 record');
    await shows('INV-1004.pdf');
  });

  step('a locker gets it all, but only while the person consents to sending', async () => {
    const locker = await serveLocker(web);
    const home = await firefox.open(await locker.garner.output('passphrase'));
    await submit(home, { '#passphrase': PASSPHRASE, '#again': PASSPHRASE });
    const count = async (type) => (await locker.app.read(`/get${type}?terms=[COUNT()]`)).count;

    await visit('#/locker');
    await options.locator('#address').fill(locker.host);
    await press(options, 'Connect');
    await firefox.answerPrompt(false);
    await shows(`Garner is not allowed to send your records to ${locker.host}`);
    expect(locker.asked(/\/(status|auth\/register)/)).toEqual([]);

    await press(options, 'Connect');
    expect(await firefox.answerPrompt(true)).toContain('financial and payment information');
    const approval = await firefox.pageAt(`${locker.url}auth/`);
    // The tab closes under the click.
    await approval.waitForSelector('button.primary');
    await approval.click('button.primary').catch(() => {});
    await shows('Up to date');
    expect([await count('Bills'), await count('Files')]).toEqual([22, 22]);

    await options.evaluate(() =>
      browser.permissions.remove({ data_collection: ['financialAndPaymentInfo'] }),
    );
    shop.customer.invoices.unshift({ ...shop.customer.invoices[0], number: 'INV-1013' });
    await firefox.clickIcon(tab);
    await firefox.popupShows('1 new bill');
    await firefox.closePopup();
    await visit('#/locker');
    await shows(`Garner is not allowed to send your records to ${locker.host}`);
    expect(await count('Bills')).toBe(22);

    await press(options, 'Sync now');
    await firefox.answerPrompt(true);
    await shows('Up to date');
    expect([await count('Bills'), await count('Files')]).toEqual([23, 23]);
    expect(await locker.garner.run('verify')).toMatchObject({ code: 0 });
  });

  step('Amazon’s cards are waited for while a hidden tab’s slow timers fill them in', async () => {
    const { handle } = mockAmazon({ name: 'Ada', orders: ordersOf(10), isScripted: true });
    const page = await firefox.open(`${web.serve('www.amazon.com', handle)}your-orders/orders`);
    await allowAndSync(page, 'amazon.com');
    await firefox.popupShows('Up to date');
    await firefox.popupShows('10 new bills, 10 files');
  });

  step('with no network, a photo and a scan are read as Node reads them', async () => {
    const [photo, scan] = [engineFixture('slip-sideways.jpg'), await scannedSlip()];
    await visit('#/import');
    await options.waitForSelector('main input[type=file]');
    await options.evaluate(
      (files) => {
        const dataTransfer = new DataTransfer();
        for (const [name, base64] of Object.entries(files))
          dataTransfer.items.add(new File([Uint8Array.fromBase64(base64)], name));
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      { 'photo.jpg': photo.toString('base64'), 'scan.pdf': Buffer.from(scan).toString('base64') },
    );
    const kept = () =>
      options.evaluate(async () => {
        const settle = (request) =>
          new Promise((resolve) =>
            request.addEventListener('success', () => resolve(request.result)),
          );
        const db = await settle(indexedDB.open('garner-search'));
        const rows = await settle(db.transaction('contents').objectStore('contents').getAll());
        db.close();
        return JSON.stringify(rows.map(({ content }) => content));
      });
    const inNode = [await engines.readImage(photo, 'image/jpeg'), await engines.readPdf(scan, {})];
    await expect.poll(async () => JSON.parse(await kept()), PATIENTLY).toHaveLength(2);
    expect(JSON.parse(await kept())).toEqual(expect.arrayContaining(inNode));
  });
});
