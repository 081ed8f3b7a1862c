import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { serveBillingSite, table } from '../support/billing-mock.ts';
import { bill, changingSite, listOf } from '../support/changing-site.ts';
import { launch } from '../support/extension.ts';
import { sendHtml, startWeb } from '../support/web.ts';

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

  test('two people who are only named in the header have an account each, whatever becomes of the header', async () => {
    const anns = [bill('2025-02-15', 40, 'W-2'), bill('2025-01-15', 41, 'W-1')];
    const site = changingSite(web, garner, () => listOf(anns), { who: '<span></span>' });
    const { source } = await site.click();
    site.who = '<span>Ann Lee</span>';
    expect(await site.click()).toMatchObject({ status: 'ok', source, created: 0 });

    const today = new Date().toISOString().slice(0, 10);
    Object.assign(site, {
      who: '<span>Bob Ray</span>',
      page: () => listOf([bill(today, 70, 'W-9')]),
    });
    expect((await site.sync()).said).toEqual([
      expect.stringContaining('as Bob Ray, not as Ann Lee'),
    ]);
    const bob = await site.click();
    expect([bob.status, bob.account, bob.bodies('bill').length]).toEqual(['ok', 'Bob Ray', 1]);

    Object.assign(site, { who: 'ann@lee.test', page: () => listOf(anns) });
    expect(await site.click()).toMatchObject({ status: 'ok', source, created: 0 });
  });

  test.for([
    [500, '<h1>Something broke</h1>', 'http_status'],
    [503, '<p>You have no bills yet.</p>', 'http_status'],
    // The browser shows an error page of its own.
    [502, '', 'unreachable'],
    [403, '<h1>Forbidden</h1>', 'http_status'],
    [401, '<h1>Unauthorized</h1>', 'signed_out'],
  ])('a list that answers %i has not changed, and is not empty', async ([status, html, cause]) => {
    const site = changingSite(web, garner, () => listOf([bill('2025-01-15', 41, 'W-1')]), {
      who: '',
    });
    await site.click();
    site.answers['/bills'] = (response) => sendHtml(response, html, status);
    expect((await site.sync()).causes).toEqual([cause]);
  });
});
