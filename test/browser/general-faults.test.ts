import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { serveBillingSite, table } from '../support/billing-mock.ts';
import { launch } from '../support/extension.ts';
import { startWeb } from '../support/web.ts';

let web;
let garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web, { toolbar: true });
  await garner.browser.grant(['https://*.test/*']);
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

/** What a click on the icon starts, with any question answered yes. */
const click = async (url, options) =>
  garner.finish(await garner.visit(url, ({ tabId }) => garner.service.accept(tabId, options)));

const column = (number) => ({ selector: `:scope > td:nth-of-type(${number})` });

describe.concurrent('without the popup', () => {
  test('correcting the date, the amount and the number updates the bills that are held', async () => {
    const site = serveBillingSite(web, 3);
    const due = ['2026-01-15', ...site.bills.map(({ date }) => date)];
    site.content = (bills) =>
      table(
        ['', '', '', '', ''],
        bills.map(({ date, amount, reference }, at) => [
          due[at],
          date,
          '€30.00',
          `€${amount}.00`,
          reference,
        ]),
      );
    const taught = (list) => ({
      recipe: {
        origin: 'taught',
        recipe: {
          format: 1,
          site: site.host,
          vendor: 'Water',
          lists: [{ row: 'tbody > tr', ...list }],
        },
      },
    });
    await click(site.url, taught({ date: column(1), amount: column(3) }));
    for (const list of [
      { date: column(2), amount: column(3) },
      { date: column(2), amount: column(4), reference: column(5) },
    ]) {
      const { run, bodies } = await click(site.url, taught(list));
      expect(run).toMatchObject({ status: 'ok', created: 0, updated: 3 });
      expect(
        bodies('bill')
          .map(({ date }) => date)
          .sort(),
      ).toEqual(site.bills.map(({ date }) => date).sort());
    }
  });
});
