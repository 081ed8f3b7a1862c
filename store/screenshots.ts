import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { demoCustomer, totalCents } from '../src/cli/demo/customers.ts';
import { createShop } from '../src/cli/demo/shop.ts';
import { openSignedIn } from '../test/support/demo-shop.ts';
import { launchForTest } from '../test/support/extension.ts';
import { ROOT } from '../test/support/folders.ts';
import { drop } from '../test/support/household.ts';
import { startWeb } from '../test/support/web.ts';

/** What all three stores take. */
const SIZE = { width: 1280, height: 800 };

const inline = (png) => `data:image/png;base64,${png.toString('base64')}`;

/** The popup is a window of its own, so its picture is laid where the browser shows it. */
const popupOver = (site, popup) => `<body style="margin:0;background:url(${inline(site)})">
  <img src="${inline(popup)}" style="position:fixed;top:16px;right:32px;border-radius:10px;
  box-shadow:0 8px 40px #0006">`;

/** A bank's file with a payment for each invoice. */
function statementOf({ invoices }) {
  const rows = invoices.map((bill) => `${bill.date},DEMO SHOP,-${totalCents(bill) / 100},EUR`);
  return ['Date,Description,Amount,Currency', ...rows].join('\n');
}

/** The browser's PDF viewer draws after its frame has loaded, and tells nobody. */
async function untilPdfIsDrawn(page) {
  const hasInk = async (url) => {
    const image = Object.assign(new Image(), { src: url });
    await image.decode();
    const canvas = new OffscreenCanvas(image.width, image.height).getContext('2d');
    canvas.drawImage(image, 0, 0);
    const { data } = canvas.getImageData(0, 0, image.width, image.height);
    // The invoice's text is blue, and the empty viewer is grey.
    return data.some((red, at) => at % 4 === 0 && data[at + 2] - red > 50);
  };
  const clip = await page.locator('article iframe').boundingBox();
  await expect
    .poll(async () => page.evaluate(hasInk, inline(await page.screenshot({ clip }))))
    .toBe(true);
}

test.each(['en', 'fr'])('screenshots in %s', async (language) => {
  const messages = JSON.parse(
    readFileSync(join(ROOT, 'public/_locales', language, 'messages.json')),
  );
  const web = await startWeb();
  onTestFinished(web.close);
  const customer = demoCustomer();
  const shop = { customer, url: web.serve('shop.example', createShop([customer])) };
  vi.stubEnv('LANGUAGE', language);
  const flags = [`--lang=${language}`, '--hide-scrollbars'];
  const garner = await launchForTest(web, { flags, toolbar: true }).finally(vi.unstubAllEnvs);
  const page = await garner.options('#/bill');
  await page.setViewportSize(SIZE);
  const button = (name) => page.getByRole('button', { name: messages[name].message, exact: true });

  async function save(name, shown = page) {
    await shown.mouse.move(0, 0);
    const path = join(ROOT, `store/images/${language}-${name}.png`);
    const png = await shown.screenshot({ path, animations: 'disabled' });
    expect({ width: png.readUInt32BE(16), height: png.readUInt32BE(20) }).toEqual(SIZE);
  }

  const tab = await openSignedIn(garner, shop);
  await tab.page.setViewportSize(SIZE);
  await garner.browser.approve([`${shop.url}*`]);
  const popup = await garner.clickIcon(tab);
  await popup.shows(messages.consent_allow.message);
  const consent = popupOver(await tab.page.screenshot(), await popup.screenshot());
  await popup.press(messages.consent_allow.message);
  await popup.shows(messages.status_ok.message);
  await popup.close();
  await tab.page.goto('about:blank');
  await tab.page.setContent(consent);
  await save('1-click', tab.page);

  await page.bringToFront();
  await drop(page, { 'bank.csv': statementOf(customer) });
  await page.getByRole('region', { name: 'bank.csv' }).locator('button.primary').click();
  await page.getByRole('region', { name: 'bank.csv' }).getByRole('link').click();
  await page.locator('.record-table').getByText('Demo shop · INV-1012').waitFor();
  await save('4-payments');

  await page.locator('nav a[href="#/bill"]').click();
  const isDrawn = (canvas) =>
    canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
  await expect.poll(() => page.locator('canvas').evaluate(isDrawn)).toBe(true);
  await save('2-bills');

  await button('export').click();
  await page.getByRole('dialog').waitFor();
  await save('5-export');
  await button('cancel').click();

  await page.locator('.record-table tbody a').first().click();
  await page.getByRole('article').getByRole('link', { name: 'DEMO SHOP', exact: true }).waitFor();
  await untilPdfIsDrawn(page);
  await save('3-invoice');
});
