import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { billsOf, serveBillingSite, table } from '../support/billing-mock.ts';
import { asListed, inOrder } from '../support/billing-sites.ts';
import { runCommand } from '../support/command.ts';
import { launch } from '../support/extension.ts';
import { scratchFolder } from '../support/folders.ts';
import { checkLooks } from '../support/looks.ts';
import { whyNoSamples } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';
import { redirect, sendHtml, sendPdf, startWeb } from '../support/web.ts';
import { sample, sampleShop } from '../support/woocommerce-samples.ts';

let web;
let garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web, { toolbar: true });
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

async function saved(site) {
  const account = (await garner.store('accounts')).find((each) => each.site === site.host);
  const records = account ? await garner.service.recordsOf(account.source) : [];
  const bodies = (type) =>
    records.filter((record) => record.type === `${type}/general`).map(({ body }) => body);
  const fileOf = (reference) => records.find(({ id }) => reference.endsWith(id)).body;
  return { account, bills: asListed({ bodies, fileOf }, site.bills) };
}

async function openApproved(site) {
  await garner.browser.approve([`${site.origin}*`]);
  return garner.open(site.url);
}

async function pointAt(page, selector) {
  const { x, y, width, height } = await page.locator(selector).first().boundingBox();
  await page.mouse.click(x + width / 2, y + height / 2);
}

test('the first click previews and highlights, and every later one just syncs', async () => {
  const site = serveBillingSite(web, 7);
  const tab = await openApproved(site);
  let popup = await garner.clickIcon(tab);
  await popup.shows('7 bills on this page');
  expect(await popup.text()).toMatch(/Dec 15, 2025\s+W-500\s+€120\.00/);
  await expect.poll(() => tab.page.locator('[data-mark="row"]').count()).toBe(7);
  await checkLooks(popup, 'popup-preview');
  await tab.page.screenshot({ path: 'test-results/screenshots/page-highlighted.png' });
  expect(site.asked()).toEqual(['/bills']);

  await popup.press('Allow and sync');
  await popup.shows('7 new bills, 7 PDFs');
  await popup.close();
  const { account, bills } = await saved(site);
  expect(bills).toEqual(inOrder(site.bills));
  expect(account).toMatchObject({ connector: 'general', identifier: 'customer@example.test' });
  expect(await tab.page.locator('garner-overlay').count()).toBe(0);

  site.bills = [
    { ...billsOf(1)[0], date: '2026-01-15', reference: 'W-501', document: 'W-501' },
    ...site.bills,
  ];
  web.forget();
  await tab.page.goto(`${site.origin}home`);
  popup = await garner.clickIcon(tab);
  await popup.shows('1 new bill, 1 PDF');
  await popup.close();
  expect(site.asked(/pdf/)).toEqual(['/W-501.pdf']);
});

test('a page taught by pointing is synced, and asked about once its markup changes', async () => {
  const site = serveBillingSite(web);
  // Nothing names a value: the larger sum is a balance, the first date a due date, and the link Polish.
  const list = (cells) => (bills) =>
    `<ul class="history">${bills.map((bill) => `<li>${cells(bill).join('')}</li>`).join('')}</ul>`;
  const parts = ({ reference, date, amount }) => ({
    due: `<span class="a">${date.replace(/15$/, '28')}</span>`,
    day: `<span class="b">${date}</span>`,
    total: `<span class="c">€${amount}.00</span>`,
    balance: `<span class="d">€${amount + 700}.00</span>`,
    rest: `<span class="e">${reference}</span><button class="f" onclick="open('/${reference}.pdf')">Pobierz</button>
      <button class="g" onclick="fetch('/pay')">Pay</button>`,
  });
  site.content = list((bill) => Object.values(parts(bill)));
  const tab = await openApproved(site);
  const { page } = tab;
  let popup = await garner.clickIcon(tab);
  await popup.shows('€820.00');
  await popup.press('Correct it…');

  const question = page.getByRole('dialog', { name: 'Garner' });
  for (const [asked, selector] of [
    ['one of the bills', '.e'],
    ['issued', '.b'],
    ['total', '.c'],
    ['number', '.e'],
  ]) {
    await question.getByText(asked).waitFor();
    await pointAt(page, selector);
  }
  await question.getByText('PDF').waitFor();
  await pointAt(page, '.g');
  await page.keyboard.press('ArrowRight');
  await page.screenshot({ path: 'test-results/screenshots/page-teaching.png' });
  await page.keyboard.press('Enter');
  await question.getByText('Garner now reads 4 bills').waitFor();
  expect(site.asked()).toEqual(['/bills']);

  popup = await garner.openedPopup();
  await popup.shows('€120.00');
  await popup.press('Allow and sync');
  await popup.shows('4 new bills, 4 PDFs');
  await popup.close();
  const { account, bills } = await saved(site);
  expect(bills).toEqual(inOrder(site.bills));

  // First the sums change places under the same names, and then the names change.
  const swapped = (bill) => Object.values(parts({ ...bill, amount: bill.amount + 700 }));
  const renamed = (bill) =>
    Object.values(parts(bill)).map((part) => part.replace('class="', 'class="x-'));
  const entries = await garner.entries();
  for (const cells of [swapped, renamed]) {
    site.content = list(cells);
    const { run } = await garner.finish(await garner.service.syncAccount(account.source));
    expect([run.status, run.problems[0].code]).toEqual(['failed', 'recipe_outdated']);
    await page.reload();
    popup = await garner.clickIcon(tab);
    await popup.shows('This page has changed');
    await popup.shows('€820.00');
    await checkLooks(popup, 'popup-changed');
    await popup.close();
    expect(await garner.entries()).toBe(entries);
  }
  expect(site.asked(/pay/)).toEqual([]);
});

test('columns that change places are asked about, and a yes keeps the same bills', async () => {
  const site = serveBillingSite(web);
  const tab = await garner.open(site.url);
  const { run: first } = await garner.sync(tab);
  site.content = (bills) =>
    table(
      ['Invoice', 'Date', 'Total', 'VAT', ''],
      bills.map(({ reference, date, amount }) => [
        reference,
        date,
        `€${amount}.00`,
        '€1.00',
        `<a href="/${reference}.pdf">PDF</a>`,
      ]),
    );
  const { run } = await garner.finish(await garner.service.syncAccount(first.source));
  expect(run).toMatchObject({ status: 'failed', created: 0, updated: 0 });

  await tab.page.reload();
  const popup = await garner.clickIcon(tab);
  await popup.shows('This page has changed');
  await popup.press('Yes, sync');
  await popup.shows('Nothing new');
  await popup.close();
  expect((await saved(site)).bills).toEqual(inOrder(site.bills));
});

test('a page with no bills says so', async () => {
  const site = serveBillingSite(web);
  const home = await garner.open(`${site.origin}home`);
  const popup = await garner.clickIcon(home);
  await popup.shows('No bills on this page');
  await checkLooks(popup, 'popup-no-bills');
  await popup.close();
  expect((await garner.store('sites')).map((row) => row.site)).not.toContain(site.host);
});

test('documents on another host are asked for by name, linked or redirected to', async () => {
  const site = serveBillingSite(web, 2);
  for (const host of ['linked.test', 'signed.test'])
    web.serve(host, ({ url }, response) => sendPdf(response, /W-\d+/.exec(url)[0]));
  const { content } = site;
  site.content = (bills) => content(bills).replace('/W-500.pdf', 'https://linked.test/W-500.pdf');
  site.fault = ({ url }, response) =>
    url === '/W-499.pdf' && redirect(response, 'https://signed.test/W-499?signature=secret');
  await garner.browser.approve(['https://linked.test/*', 'https://signed.test/*']);
  const popup = await garner.clickIcon(await openApproved(site));
  await popup.shows(`${site.host}, linked.test`);
  await popup.press('Allow and sync');
  await popup.shows('2 new bills, 1 PDF');
  await popup.shows('Allow files from signed.test');
  await checkLooks(popup, 'popup-refused-host');
  expect(web.asked('signed.test')).toEqual([]);

  await popup.press('Allow files from signed.test');
  await popup.shows('Up to date');
  await popup.close();
  expect((await saved(site)).bills).toEqual(inOrder(site.bills));
});

test('an exported recipe holds nothing personal, and an imported one is previewed and vouches for no button', async () => {
  const site = serveBillingSite(web);
  await garner.sync(await garner.open(`${site.url}?session=abc123&year=all`));
  expect((await saved(site)).account.home).toBe(`${site.url}?year=all`);
  const options = await garner.options('#/connectors');
  const [download] = await Promise.all([
    options.waitForEvent('download'),
    options.getByRole('button', { name: `Export the recipe for ${site.host}` }).click(),
  ]);
  const text = readFileSync(await download.path(), 'utf8');
  expect(text).not.toMatch(/customer@|W-500|120|abc123/);

  const other = serveBillingSite(web);
  other.content = (bills) =>
    site
      .content(bills)
      .replaceAll(/<a href.*?<\/a>/g, `<button onclick="fetch('/x')">Zap</button>`);
  const recipe = { ...JSON.parse(text), site: other.host, vendor: 'Shared name' };
  recipe.lists[0].document = { selector: 'button', label: 'zap' };
  const choose = (name, content) =>
    options
      .getByRole('region', { name: 'Recipes' })
      .locator('input[type=file]')
      .setInputFiles({ name, mimeType: 'application/json', buffer: Buffer.from(content) });
  await choose('newer.json', JSON.stringify({ ...recipe, format: 2 }));
  await options.getByText('from a newer Garner').waitFor();
  await choose('recipe.json', JSON.stringify(recipe));
  await options.getByText('click the Garner icon to check it').waitFor();
  await checkLooks(options, 'options-connectors');

  const popup = await garner.clickIcon(await openApproved(other));
  await popup.shows('No, save without PDFs');
  await popup.evaluate(`document.querySelectorAll('[type=radio]')[1].click()`);
  await popup.press('Allow and sync');
  await popup.shows('4 new bills');
  await popup.close();
  const { source } = (await saved(other)).account;
  expect((await garner.service.recordsOf(source)).map(({ body }) => body.vendor)).toEqual(
    Array(4).fill('Shared name'),
  );
  expect(other.asked(/^\/x/)).toEqual([]);
});

// The tests above take turns, as a popup closes when another tab comes forward.
describe.concurrent('without the popup', () => {
  test('an emptied list is only believed when it says so', async () => {
    const site = serveBillingSite(web);
    const { source } = (await garner.sync(await garner.open(site.url))).run;
    const again = async () =>
      (await garner.finish(await garner.service.syncAccount(source, { signInTimeout: 0 }))).run;
    site.content = () => '<p>You have no bills yet.</p>';
    expect((await again()).status).toBe('ok');
    site.fault = (_, response) =>
      sendHtml(response, '<form><input name="otp" autocomplete="one-time-code"></form>');
    expect((await again()).status).toBe('signed-out');
  });

  test('a list shorter than its own count, and a page in place of a PDF, make a sync incomplete', async () => {
    const site = serveBillingSite(web, 6);
    const { content } = site;
    site.content = (bills) =>
      `<p>6 invoices</p>${content(bills.slice(0, 4))}<a href="/more">Next</a>`;
    site.fault = ({ url }, response) =>
      url === '/more'
        ? sendHtml(response, 'Something went wrong', 500)
        : url === '/W-499.pdf' && sendHtml(response, '<html>Come back tomorrow</html>');
    const synced = await garner.sync(await garner.open(site.url));
    expect(synced.run.status).toBe('incomplete');
    expect(synced.run.problems.map(({ code }) => code)).toEqual([
      'file_missing',
      'page_missing',
      'shortfall',
    ]);
    expect(asListed(synced, site.bills).map(({ document }) => document)).toEqual([
      'W-497',
      'W-498',
      'pending',
      'W-500',
    ]);

    Object.assign(site, { content, fault: () => false });
    const before = site.asked(/pdf/).length;
    expect(
      (await garner.finish(await garner.service.syncAccount(synced.run.source))).run.status,
    ).toBe('ok');
    expect(site.asked(/pdf/).slice(before).sort()).toEqual([
      '/W-495.pdf',
      '/W-496.pdf',
      '/W-499.pdf',
    ]);
  });

  test('statements and contacts that a page offers go through the file readers', async () => {
    const site = serveBillingSite(web);
    const ofx = `OFXHEADER:100\n\n<OFX><BANKMSGSRSV1><STMTTRNRS><STMTRS><CURDEF>EUR<BANKACCTFROM><ACCTID>77</BANKACCTFROM><BANKTRANLIST>
    <STMTTRN><DTPOSTED>20250401<TRNAMT>-60.00<FITID>A7<NAME>Rent</STMTTRN></BANKTRANLIST></STMTRS></STMTTRNRS></BANKMSGSRSV1></OFX>`;
    const files = {
      '/april.ofx': ofx,
      '/march': 'Date;Label;Amount\n25/03/2025;Bakery;-3,20\n26/03/2025;Salary;1.900,00\n',
      '/card':
        'BEGIN:VCARD\r\nVERSION:3.0\r\nFN:Branch office\r\nTEL:+353 1 555 0100\r\nEND:VCARD\r\n',
    };
    site.fault = ({ url }, response) =>
      files[url]
        ? response.end(files[url])
        : sendHtml(
            response,
            `<html lang="en"><h1>Account transactions</h1><p>April <a href="/april.csv">CSV</a> <a href="/april.ofx">OFX</a></p>
          <p>March <button onclick="location = '/march'">Export as CSV</button></p><p><a href="/card">Save vCard</a></p>`,
          );
    const { run, bodies } = await garner.sync(await garner.open(site.url));
    expect(run).toMatchObject({ status: 'ok', createdByKind: { transaction: 3, contact: 1 } });
    expect(
      bodies('transaction')
        .map(({ date, amount }) => [date, amount])
        .sort(),
    ).toEqual([
      ['2025-03-25', -3.2],
      ['2025-03-26', 1900],
      ['2025-04-01', -60],
    ]);
    expect(site.asked(/april.csv/)).toEqual([]);
    expect((await garner.finish(await garner.service.syncAccount(run.source))).run).toMatchObject({
      created: 0,
      updated: 0,
    });
  });

  test('`garner sync` waits for rows that are drawn late, and looks again at a page that has changed', async ({
    onTestFinished,
  }) => {
    const site = serveBillingSite(web);
    const { content } = site;
    const late = (html) =>
      `<div id="list"></div><script>setTimeout(() => { list.innerHTML = ${JSON.stringify(html)} }, 1500)</script>`;
    site.content = (bills) => late(content(bills));
    const profile = scratchFolder(onTestFinished);
    const sync = () =>
      runCommand([
        'sync',
        site.url,
        '--headless',
        '--json',
        '--profile',
        profile,
        '--',
        ...web.flags,
      ]);
    expect(JSON.parse((await sync()).stdout).run).toMatchObject({
      connector: 'general',
      status: 'ok',
      created: 8,
    });

    site.content = (bills) => content(bills).replace('Total', 'Amount');
    const { stdout, stderr } = await sync();
    expect(stderr).toContain('has changed');
    expect(JSON.parse(stdout).run).toMatchObject({
      status: 'ok',
      created: 0,
      updated: 0,
      unchanged: 8,
    });
  });
});

describeNeeding(
  whyNoSamples(),
  'the saved WooCommerce pages, with every word that would give the platform away taken out',
  () => {
    test('all 23 orders are right, and nothing is paid, cancelled or ordered again', async () => {
      const shop = Object.assign(sampleShop(), { standIns: true });
      web.serve('shop.test', (request, response) => {
        const end = response.end.bind(response);
        const disguised = (body) => `${body}`.replace(/woo-?commerce|wc-block|wp-block/gi, 'k');
        response.end = (body) => end(/^\s*<!doctype/i.test(`${body}`) ? disguised(body) : body);
        shop.handle(request, response);
      });
      const { run, bodies } = await garner.sync(
        await garner.open('https://shop.test/my-account/orders/'),
      );
      expect(run).toMatchObject({ connector: 'general', status: 'ok' });
      const byNumber = (a, b) => a.vendorRef - b.vendorRef;
      expect(bodies('bill').sort(byNumber)).toMatchObject(
        JSON.parse(sample('expected.json')).map(
          ({ id, date, total, refunded, currency, status }) => ({
            vendor: 'Test Shop',
            vendorRef: `${id}`,
            date: date.slice(0, 10),
            amount: total - refunded,
            currency,
            invoice: expect.any(String),
            ...(status === 'cancelled' && { status }),
          }),
        ),
      );
      expect(web.asked('shop.test', /cancel|order-pay|order_again|logout/)).toEqual([]);
    });
  },
  { requiredInCi: false },
);
