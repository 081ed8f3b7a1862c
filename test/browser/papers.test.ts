import { afterAll, beforeAll, expect, test } from 'vitest';
import { billsOf, serveBillingSite, table } from '../support/billing-mock.ts';
import { asListed, inOrder, withPages } from '../support/billing-sites.ts';
import { launch } from '../support/extension.ts';
import { exportAs, unzip } from '../support/household.ts';
import { checkLooks } from '../support/looks.ts';
import { sendHtml, sendPdf, startWeb } from '../support/web.ts';

const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="24"><circle cx="12" cy="12" r="12" fill="teal"/></svg>';

let web;
let garner;
let options;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web, { toolbar: true });
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

async function show(hash) {
  options ??= await garner.options();
  await options.bringToFront();
  await options.evaluate((to) => void Object.assign(location, { hash: to }), hash);
}

const logOf = async () => (await garner.store('segments')).map(({ text }) => text).join('');

test('a mailbox gives papers and bills, which are previewed, shown, edited and exported', async () => {
  const mail = [
    ['2025-03-14', 'Invoice for March', '€39.90', '/doc/1'],
    ['2025-03-14', 'Your supply contract', '', '/doc/2'],
    ['2025-03-14', 'Welcome letter', '', '/message/3'],
    ['2025-02-28', 'Pay slip February', '€2,410.55', '/doc/4'],
    ['2025-01-13', 'Terms and conditions', '', '/doc/5'],
  ];
  const url = web.serve('mailbox.test', ({ url: path }, response) => {
    if (path.startsWith('/doc/')) return sendPdf(response, path);
    const rows = mail.map(([date, title, sum, to]) => [date, `<a href="${to}">${title}</a>`, sum]);
    const body =
      path === '/message/3'
        ? '<h1>Welcome letter</h1><p>2025-03-14</p><a href="/doc/3.pdf">welcome-4471.pdf</a>'
        : `<h1>Documents</h1><p>5 documents</p>${table(['Date', 'Subject', 'Amount'], rows)}`;
    sendHtml(
      response,
      `<!doctype html><html lang="en-IE"><title>Documents | Acme</title><main>${body}</main>`,
    );
  });
  await garner.browser.approve([`${url}*`]);
  const tab = await garner.open(url);
  const popup = await garner.clickIcon(tab);
  await popup.shows('Save these bills and papers?');
  expect(await popup.text()).toMatch(/1 bill and 3 papers on this page\..*Your supply contract/s);
  expect(await popup.text()).not.toContain('2,410');
  await checkLooks(popup, 'popup-papers', { axeIn: [] });
  await popup.press('Allow and sync');
  await popup.shows('1 new bill, 3 new papers, 4 PDFs');
  await popup.close();
  expect(web.asked('mailbox.test', /doc/).sort()).toEqual([
    '/doc/1',
    '/doc/2',
    '/doc/3.pdf',
    '/doc/4',
  ]);

  const log = await logOf();
  web.forget();
  const { run, bodies } = await garner.sync(tab);
  expect(run).toMatchObject({ status: 'ok', said: [] });
  expect([await logOf(), web.asked('mailbox.test', /doc|message/)]).toEqual([log, []]);
  expect(bodies('bill')).toMatchObject([{ date: '2025-03-14', amount: 39.9 }]);
  const papers = bodies('paper').map(({ date, kind, title, issuer }) => [
    date,
    kind,
    title,
    issuer,
  ]);
  expect(papers.sort()).toEqual([
    ['2025-02-28', 'payslip', 'Pay slip February', 'Acme'],
    ['2025-03-14', 'contract', 'Your supply contract', 'Acme'],
    ['2025-03-14', 'letter', 'Welcome letter', 'Acme'],
  ]);

  await show('#/paper');
  await options.getByRole('link', { name: 'Welcome letter' }).click();
  await options.getByTitle('Preview of 2025-03-14_Welcome letter.pdf').waitFor();
  await options.getByRole('button', { name: 'Edit' }).click();
  await options.getByRole('dialog').getByLabel('Kind').selectOption('Certificate');
  await options.getByRole('button', { name: 'Save' }).click();
  await options.locator('.facts').getByText('Certificate').waitFor();
  await checkLooks(options, 'papers', { axeIn: ['light'] });
  await show('#/paper?q=supply');
  await options.getByRole('link', { name: 'Welcome letter' }).waitFor({ state: 'detached' });
  const zip = await unzip((await exportAs(options, 'ZIP')).bytes);
  expect(Object.keys(zip)).toEqual(['Acme/2025-03-14 Your supply contract.pdf', 'index.csv']);
  expect(`${zip['index.csv']}`).toContain('2025-03-14,Acme,Your supply contract,Contract');
});

test('a paper whose file is not found is not passed off as saved', async () => {
  const rows = [2024, 2023].map((year) => `<li><a href="/tax/${year}">Tax notice ${year}</a></li>`);
  const url = web.serve('tax.test', ({ url: path }, response) => {
    if (path === '/tax/2024') return sendPdf(response, path);
    const body =
      path === '/' ? `<h1>Tax documents</h1><ul>${rows.join('')}</ul>` : '<h1>Tax notice 2023</h1>';
    sendHtml(response, `<!doctype html><html lang="en"><main>${body}</main>`);
  });
  const { run, bodies } = await garner.visit(url, garner.sync);
  expect(run.status).toBe('incomplete');
  expect(
    bodies('paper')
      .map(({ date, filePending }) => [date, filePending])
      .sort(),
  ).toEqual([
    ['2023-01-01', true],
    ['2024-01-01', undefined],
  ]);
});

test('a receipt that is only a web page is copied, until it has a PDF', async () => {
  const site = serveBillingSite(web);
  const today = new Date().toISOString().slice(0, 10);
  const [own, misled, failed, old] = billsOf(4).with(0, { ...billsOf(1)[0], date: today });
  site.bills = [own, misled, failed, old];
  let [hasPdf, visits] = [false, 0];
  site.content = (bills) =>
    table(
      ['Order', 'Date', 'Total', ''],
      bills.map(({ reference, date, amount }) => [
        reference,
        date,
        `€${amount}.00`,
        `<a href="/receipt/${reference}">View receipt</a>`,
      ]),
    );
  const receipt = (
    { reference, date, amount },
    heading = `Receipt ${reference}`,
  ) => `<!doctype html>
    <html lang="en"><link rel="stylesheet" href="/site.css"><link rel="stylesheet" href="https://cdn.test/a.css">
    <meta name="csrf" content="SECRET"><script>fetch('/SECRET')</script>
    <header><a href="/bills">Orders</a> <a href="/logout">Sign out</a></header>
    <form action="/SECRET"><input type="hidden" value="SECRET"><div class="paper SECRET" id="SECRET${visits}" onclick="SECRET">
    <img src="/logo.svg" alt="Logo"><img src="https://cdn.test/pixel.gif"><img src="/logout">
    <h1>${heading}</h1><p>Date: ${date}</p><p class="off">SECRET</p><p hidden>SECRET</p>
    <table style="background:url(https://cdn.test/b.png);width:100%" data-token="SECRET">
    <tr><td><a href="/item?t=SECRET">Café &lt;b&gt;</a></td><td>€9.00</td></tr><tr><th>Total</th><td class="sum">€${amount}.00</td></tr></table>
    <button type="button" onclick="window.print()">Print receipt</button>
    ${hasPdf ? `<a href="/${reference}.pdf">Download PDF</a>` : ''}<small>Shown ${++visits} times</small></div></form>`;
  site.fault = ({ url }, response) => {
    const send = (type, body) => response.writeHead(200, { 'content-type': type }).end(body);
    if (url === '/logo.svg') return send('image/svg+xml; charset=utf-8', LOGO);
    if (url === '/site.css')
      return send(
        'text/css',
        `@import "https://cdn.test/c.css"; .off { display: none } .unused { color: red } th { text-align: left }
        .paper { border: 1px solid #ccc; padding: 16px; background: url(/SECRET) } .sum { font-weight: 700 }`,
      );
    // A page that does not name its bill is opened in the tab too, so this one has no images.
    if (url === `/receipt/${misled.reference}`)
      return sendHtml(
        response,
        `<h1>Receipt ${old.reference}</h1><p>${old.date}<p>Total €${misled.amount}.00`,
      );
    if (url === `/receipt/${failed.reference}`)
      return sendHtml(
        response,
        receipt(failed, `Error: receipt ${failed.reference} could not be loaded`),
      );
    if (url === `/receipt/${old.reference}`)
      return send(
        'text/html; charset=iso-8859-15',
        Buffer.from(receipt(old).replaceAll('€', '&euro;'), 'latin1'),
      );
    return url === `/receipt/${own.reference}` && sendHtml(response, receipt(own));
  };
  const tab = await garner.open(site.url);
  const expected = (document) =>
    inOrder([
      { ...own, document },
      { ...misled, document: null },
      { ...failed, document: null },
      { ...old, document: { page: 'Café &lt;b&gt;' } },
    ]);
  const sync = async (document) => {
    const synced = await withPages(garner, await garner.sync(tab));
    expect(asListed(synced, expected(document))).toEqual(expected(document));
    return synced;
  };

  const { bodies, fileOf, pages } = await sync({ page: 'Receipt W-500' });
  const file = fileOf(bodies('bill').find(({ date }) => date === today).invoice);
  const html = pages.get(file.sha256);
  expect(file.name).toMatch(/W-500\.html$/);
  expect(html).toContain(`<meta http-equiv="Content-Security-Policy" content="default-src 'none';`);
  expect(html).toContain('<img src="data:image/svg+xml;base64,');
  expect(html).not.toMatch(/SECRET|cdn\.test|url\(|href|<script|<form|Sign out|Print|unused/);
  expect(site.asked(/logo|css/).sort()).toEqual(['/logo.svg', '/site.css']);

  const log = await logOf();
  await sync({ page: 'Receipt W-500' });
  expect(await logOf()).toBe(log);

  web.forget();
  await show('#/bill?q=W-500');
  await options.getByRole('row', { name: /W-500/ }).getByRole('link').click();
  const frame = options.locator('iframe.page-copy');
  const sum = frame.contentFrame().getByText('€120.00');
  expect(await sum.evaluate((cell) => getComputedStyle(cell).fontWeight)).toBe('700');
  expect(await frame.getAttribute('sandbox')).not.toContain('allow-scripts');
  await checkLooks(options, 'page-copy', { axeIn: [] });
  await frame.evaluate((element) =>
    element.contentWindow.addEventListener('beforeprint', () => element.classList.add('printed')),
  );
  await options.getByRole('button', { name: 'Print' }).click();
  await options.locator('iframe.printed').waitFor();
  const zip = await unzip((await exportAs(options, 'ZIP')).bytes);
  expect(`${zip[`Example Water/${today} 120.00.html`]}`).toBe(html);
  expect(web.hits).toEqual([]);

  hasPdf = true;
  const last = await sync(own.document);
  expect(
    last
      .bodies('file')
      .map(({ name }) => name.replace(/.*_/, ''))
      .sort(),
  ).toEqual(['W-497.html', 'W-500.pdf']);
});
