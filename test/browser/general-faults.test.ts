import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { serveBillingSite, table } from '../support/billing-mock.ts';
import { bill, changingSite, listOf } from '../support/changing-site.ts';
import { launch } from '../support/extension.ts';
import { checkLooks } from '../support/looks.ts';
import { sendHtml, sendPdf, startWeb } from '../support/web.ts';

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

test('"Add a site" finds a vendor, opens its page and says what to do there', async () => {
  web.serve('www.bureau-vallee.fr', (_, response) => sendHtml(response, '<h1>Connexion</h1>'));
  const options = await garner.options('#/welcome');
  await options.getByRole('main').getByRole('link', { name: 'Add a site' }).click();
  await options.getByText('175 vendors').waitFor();
  await options.getByText('Not tried live').waitFor();
  await options.getByLabel('Find a vendor').fill('shop france');
  const [opened] = await Promise.all([
    garner.context.waitForEvent('page'),
    options.getByRole('link', { name: 'Open bills, Bureau Vallée' }).click(),
  ]);
  await opened.waitForURL('https://www.bureau-vallee.fr/customer/invoices');
  await opened.close();
  await options.getByRole('alert').getByText('Sign in there, then click the Garner icon').waitFor();
  await checkLooks(options, 'options-add-site', { axeIn: ['light'] });
  await options.close();
});

test('a failed sync shows on its account and outlasts the service worker, and each thing can be removed', async () => {
  const [site, never] = [serveBillingSite(web, 2), serveBillingSite(web, 2)];
  const failOn = (each) =>
    garner.visit(each.url, async ({ tabId }) => {
      each.fault = (_, response) => sendHtml(response, '<h1>Oops</h1>', 500);
      await garner.finish(await garner.service.accept(tabId));
    });
  await click(site.url);
  await Promise.all([failOn(site), failOn(never)]);
  await garner.own.evaluate(() => chrome.action.setBadgeText({ text: '' }));
  await garner.killServiceWorker();
  await garner.service.ping();
  await expect.poll(garner.badge).toBe('!');

  const options = await garner.options('#/accounts');
  const card = options.getByRole('region', { name: site.host });
  await card.getByRole('heading', { name: `${site.host} Failed` }).waitFor();
  await card.getByText('HTTP 500').waitFor();
  await checkLooks(options, 'options-accounts-failed', { axeIn: ['light'] });
  const remove = async (button, title) => {
    await button.click();
    await options
      .getByRole('dialog', { name: title })
      .getByRole('button', { name: 'Remove', exact: true })
      .click();
    await button.waitFor({ state: 'detached' });
  };
  for (const [page, name] of [
    ['accounts', `Remove the syncs of ${never.host}`],
    ['connectors', `Remove the recipe for ${never.host}`],
    ['connectors', `Remove the recipe for ${site.host}`],
  ]) {
    await options.locator(`nav a[href="#/${page}"]`).click();
    await remove(options.getByRole('button', { name }), `${name}?`);
  }
  expect((await garner.store('sites')).map((row) => row.site)).toEqual([site.host]);

  const file = (name, text) => ({ name, mimeType: 'application/json', buffer: Buffer.from(text) });
  const lists = [{ row: 'tr[', date: column(1) }];
  await options
    .getByRole('region', { name: 'Recipes' })
    .locator('input[type=file]')
    .setInputFiles([
      file('a.json', '{oops'),
      file('b.json', JSON.stringify({ format: 1, site: 'a.test', vendor: 'A', lists })),
    ]);
  await options.getByText(/a\.json.*damaged or cut short at line 1/).waitFor();
  await options.getByText(/b\.json.*“lists.0.row” has a value/).waitFor();

  await options.locator('nav a[href="#/accounts"]').click();
  await remove(
    card.getByRole('button', { name: 'Remove…' }),
    `Remove customer@example.test on ${site.host}?`,
  );
  await options.close();
});

test('a long preview shows its questions, and keeps their answers through a correction under a modal dialog', async () => {
  const site = serveBillingSite(web);
  const hosts = ['documents-one', 'documents-two', 'documents-three'].map(
    (name) => `${name}.storage.test`,
  );
  for (const host of hosts) web.serve(host, (_, response) => sendPdf(response, host));
  site.content = () =>
    `<dialog id="modal">${table(
      ['Invoice', 'Date', 'Total', ''],
      [9, 8, 7, 6].map((month) => [
        `W-${month}`,
        `01/0${month}/2025`,
        '€30.00',
        `<a href="https://${hosts[month % 3]}/${month}.pdf">PDF</a>`,
      ]),
    )}<a href="/statement.ofx">Download transactions (OFX)</a></dialog><script>modal.showModal()</script>`;
  const tab = await garner.open(site.url);
  let popup = await garner.clickIcon(tab);
  const fields = () =>
    popup.evaluate(`[...document.querySelectorAll('input, select')].map((field) => field.value)`);
  await popup.choose('select:has([value=mdy])', 'mdy');
  await popup.choose('select:has([value=custom])', 'custom');
  await popup.choose('[type=date]', '2025-01-02');
  await popup.evaluate(
    `(field = document.querySelector('input')).value = 'My water'; field.dispatchEvent(new Event('input'))`,
  );
  const chosen = ['My water', 'mdy', 'custom', '2025-01-02', ''];
  expect(await fields()).toEqual(chosen);
  const covered = `[...document.querySelectorAll('input, select, main button')].filter((field) => {
    const { x, bottom } = field.getBoundingClientRect();
    return document.elementFromPoint(x + 10, bottom - 4) !== field;
  }).map((field) => field.outerHTML)`;
  await checkLooks(popup, 'popup-long-preview', { axeIn: ['light'] });
  expect(await popup.evaluate(covered)).toEqual([]);

  await popup.press('Correct it…');
  const question = tab.page.getByRole('dialog', { name: 'Garner' });
  for (const [asked, cell] of [
    ['one of the bills', 1],
    ['issued', 2],
    ['total', 3],
    ['number', 1],
    ['PDF', 4],
  ]) {
    await question.getByText(asked).waitFor();
    const { x, y, width, height } = await tab.page
      .locator(`td:nth-child(${cell})`)
      .first()
      .boundingBox();
    await tab.page.mouse.click(x + width / 2, y + height / 2);
  }
  await question.getByText('Garner now reads 4 bills').waitFor();
  popup = await garner.openedPopup();
  await expect.poll(fields).toEqual(chosen);
  await tab.page.screenshot({ path: 'test-results/screenshots/page-under-modal.png' });
  await popup.close();
  expect(await tab.page.evaluate('modal.open')).toBe(true);
});

test("an imported recipe's button is shown and asked about, and a sync without it is incomplete", async () => {
  const site = serveBillingSite(web, 3);
  site.content = (bills) =>
    table(
      ['Invoice', 'Date', 'Total', ''],
      bills.map(({ reference, date, amount }) => [
        reference,
        date,
        `€${amount}.00`,
        `<button onclick="window.open('/' + '${reference}' + '.p' + 'df')">Zap</button>`,
      ]),
    );
  const document = { selector: 'button', label: 'zap' };
  const lists = [
    { row: 'tbody > tr', reference: column(1), date: column(2), amount: column(3), document },
  ];
  await garner.service.importRecipe({ format: 1, site: site.host, vendor: 'Water', lists });
  // As `garner sync` accepts it.
  const { run } = await click(site.url, { range: { from: '2025-02-01' } });
  expect(run).toMatchObject({
    status: 'incomplete',
    said: [expect.stringMatching(/Zap.*not allowed/)],
  });

  const popup = await garner.clickIcon(await garner.open(`${site.url}?again`));
  await popup.press('Allow and sync');
  await popup.shows('Say whether Garner may press that button');
  await popup.shows('by pressing “Zap”');
  expect(await popup.evaluate(`document.querySelector('[type=date]').value`)).toBe('2025-02-01');
  await checkLooks(popup, 'popup-imported-button', { axeIn: ['light'] });
  expect(site.asked(/pdf/)).toEqual([]);
  await popup.evaluate(`document.querySelector('[type=radio]').click()`);
  await popup.press('Allow and sync');
  await popup.shows('3 PDFs');
  await popup.shows('Up to date');
  await popup.close();
});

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

  test('a sync from another list, under another header, finds the same account, and a correction there keeps its bills', async () => {
    const pages = {
      '/bills': ['<span></span>', [bill('2025-02-15', 40), bill('2025-01-15', 41)]],
      '/older': [
        '<span>Ann Lee</span><a href="/bills">Invoices</a>',
        [bill('2024-02-15', 30), bill('2024-01-15', 31)],
      ],
    };
    const origin = web.serve('lists.test', ({ url }, response) => {
      const [header, bills] = pages[url] ?? [];
      if (!bills) return response.writeHead(404).end();
      const list = listOf(bills, ['Date', 'Due date', 'Total'], () => '');
      const html = url === '/bills' ? list : list.replace('"bills"', '"older"');
      sendHtml(
        response,
        `<html lang="en"><header>${header}</header><main><h1>Invoices</h1>${html}</main>`,
      );
    });
    const { source } = (await click(`${origin}bills`)).run;
    expect((await click(`${origin}older`)).run).toMatchObject({ status: 'ok', source, created: 2 });
    const lists = [{ row: 'tbody > tr', date: column(2), amount: column(3) }];
    const recipe = { format: 1, site: 'lists.test', vendor: 'lists.test', lists };
    const { run } = await click(`${origin}older`, { recipe: { recipe, origin: 'taught' } });
    expect(run).toMatchObject({ status: 'ok', source, created: 0, updated: 4 });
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
