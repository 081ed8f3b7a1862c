import { afterAll, beforeAll, expect, test } from 'vitest';
import { chromiumFlags } from '../support/chromium-flags.ts';
import { runCommand } from '../support/command.ts';
import { launch } from '../support/extension.ts';
import { checkLooks } from '../support/looks.ts';
import { startWeb } from '../support/web.ts';
import { mockShop, price } from '../support/woocommerce-mock.ts';

let web, garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web, { toolbar: true });
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

const THIRD = {
  number: 'TC-3',
  date: '2025-04-20',
  status: 'completed',
  total: price('7,00&nbsp;$'),
};

test('a shop whose theme has changed is read by the general connector, and no bill doubles', async () => {
  const shop = mockShop();
  const account = `${web.serve('theme.test', shop.handle)}boutique/mon-compte/`;
  const tab = await garner.open(`${account}commandes/`);
  expect((await garner.sync(tab)).run).toMatchObject({ connector: 'woocommerce', status: 'ok' });

  shop.hasOwnTheme = true;
  shop.orders.unshift(THIRD);
  await tab.page.reload();
  const popup = await garner.clickIcon(tab);
  await popup.shows('The WooCommerce connector does not recognise');
  await checkLooks(popup, 'popup-fallback', { axeIn: ['light'] });
  web.forget();
  await popup.press('Allow and sync');
  await popup.shows('1 new bill, 1 PDF');
  await popup.close();
  expect(web.asked('theme.test', /wcpdf/)).toEqual([expect.stringContaining('TC-3')]);
  const bills = (await garner.records()).filter(({ type, deleted }) => type === 'bill' && !deleted);
  expect(
    bills.map(({ body }) => [body.vendor, body.vendorRef, Boolean(body.invoice)]).sort(),
  ).toEqual(['TC-1', 'TC-2', 'TC-3'].map((number) => ['Thés & Cie', number, true]));
});

test('garner sync goes on with the general connector when a run cannot read the list', async () => {
  const shop = Object.assign(mockShop(), { hasOwnTheme: true });
  const url = `${web.serve('cron.test', shop.handle)}boutique/mon-compte/`;
  const flags = [...web.flags, ...chromiumFlags({ isolation: true })];
  const { code, stdout, stderr } = await runCommand([
    'sync',
    url,
    '--headless',
    '--json',
    '--',
    ...flags,
  ]);
  const { run, records } = JSON.parse(stdout);
  expect([code, run]).toMatchObject([0, { connector: 'general', status: 'ok' }]);
  expect(records.filter(({ type }) => type === 'bill/general')).toHaveLength(2);
  expect(stderr).toContain('The WooCommerce connector does not recognise');
});
