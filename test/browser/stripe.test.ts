import { createHash } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launch } from '../support/extension.ts';
import { everythingStored } from '../support/stores.ts';
import { invoice, mockStripe, SECRET } from '../support/stripe-mock.ts';
import { fakePdf, sendHtml, startWeb } from '../support/web.ts';

const invoices = [
  invoice(9, { status: 'draft', number: null }),
  invoice(8, { status: 'open', amount_paid: 0 }),
  invoice(7, { currency: 'jpy', amount_paid: 1200 }),
  invoice(6, { invoice_pdf: null }),
  ...[5, 4, 3, 2, 1].map((number) => invoice(number)),
];

let web, garner, stripe, tab;

beforeAll(async () => {
  web = await startWeb();
  stripe = mockStripe(web);
  garner = await launch(web);
  tab = await garner.browser.openTab();
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

async function sync(portal, beneath = '') {
  await tab.page.goto(`${portal.url}${beneath}`);
  return garner.sync(tab, { signInTimeout: 0 });
}

const numbered = (bodies, number) =>
  bodies('bill').find(({ vendorRef }) => vendorRef === invoice(number).number);
const downloads = () => stripe.requests.filter(({ host }) => host.endsWith('amazonaws.com'));

// The tests follow one person through time, so each builds on the one before.
test('every page of invoices is saved with its PDF, and a page in place of one is awaited', async () => {
  stripe.brokenPdf = 'in_2';
  const { run, bodies, fileOf } = await sync(stripe.open({ invoices }), '/subscriptions/1/cancel');
  expect(run).toMatchObject({
    status: 'incomplete',
    account: 'cus_1 at acct_1',
    createdByKind: { bill: 8, pdf: 7 },
    problems: [{ code: 'file_missing' }],
  });
  expect(numbered(bodies, 1)).toMatchObject({
    vendor: 'Test & Co',
    date: '2025-01-01',
    amount: 19.99,
    currency: 'EUR',
    items: [{ name: 'Plan', quantity: 1, amount: 19.99 }],
  });
  expect(numbered(bodies, 2).invoicePending).toBe(true);
  expect(numbered(bodies, 7)).toMatchObject({ amount: 1200, currency: 'JPY' });
  expect(numbered(bodies, 8)).toMatchObject({ amount: 19.99, status: 'open' });
  for (const number of [1, 6, 8]) {
    expect(fileOf(numbered(bodies, number).invoice).sha256).toBe(
      createHash('sha256')
        .update(fakePdf(`in_${number}`))
        .digest('hex'),
    );
  }
  expect(stripe.requests.filter(({ url }) => url.endsWith('/cancel'))).toHaveLength(1);
});

test('a new portal of the same customer fetches only what is missing, and then nothing', async () => {
  stripe.brokenPdf = undefined;
  Object.assign(invoices[1], { status: 'paid', amount_paid: 1999 });
  const before = downloads().length;
  const { run, bodies } = await sync(stripe.open({ invoices }));
  expect(run).toMatchObject({ status: 'ok', created: 1, updated: 2 });
  expect(numbered(bodies, 8).status).toBe('paid');

  const entries = await garner.entries();
  const again = await sync(stripe.open({ invoices }));
  expect(again.run).toMatchObject({ status: 'ok', created: 0, updated: 0 });
  expect(await garner.entries()).toBe(entries);
  expect(downloads()).toHaveLength(before + 1);
});

test('each merchant and customer is an account, on Stripe’s host or the vendor’s', async () => {
  const undated = invoice(2, { effective_at: null });
  for (const [fields, expected] of [
    [{ merchant: 'acct_2' }, { status: 'ok', account: 'cus_1 at acct_2', created: 2 }],
    [
      { customer: 'cus_2', invoices: [] },
      { status: 'ok', account: 'cus_2 at acct_1', created: 0, unchanged: 0 },
    ],
    [
      { host: 'pay.vendor.test', invoices: [undated, invoice(1)] },
      { site: 'pay.vendor.test', created: 2, problems: [{ code: 'item_skipped' }] },
    ],
  ]) {
    expect((await sync(stripe.open(fields))).run).toMatchObject(expected);
  }
  expect(await garner.store('accounts')).toHaveLength(4);
});

test('a portal that gives only its key, and the least of each invoice, is still read', async () => {
  const { number, effective_at, amount_paid } = invoice(1);
  const url = web.serve('bare.test', ({ url }, response) => {
    if (url === '/') {
      const data = JSON.stringify({ session: `bps_${SECRET}`, key: `ek_test_${SECRET}` });
      return sendHtml(response, `<script type="text/plain" id="preloaded_json">${data}</script>`);
    }
    if (!url.includes('/invoices')) return response.writeHead(404).end();
    response.end(JSON.stringify({ data: [{ number, effective_at, amount_paid }] }));
  });
  const { run, bodies } = await sync({ url });
  expect(run).toMatchObject({ status: 'ok', account: 'AB12 at bare.test' });
  expect(bodies('bill')).toEqual([
    { vendor: 'bare.test', vendorRef: number, date: '2025-01-01', amount: 19.99 },
  ]);
});

test.for([
  ['says that it has expired', { isExpired: true }, 'signed-out'],
  ['is gone', { pageStatus: 404 }, 'signed-out'],
  ['is down', { pageStatus: 503 }, 'failed'],
  ['expires half-way', { invoices, refuses: (query) => query.has('starting_after') }, 'signed-out'],
])('a portal that %s is not an empty list', async ([, fields, status]) => {
  expect((await sync(stripe.open(fields))).run).toMatchObject({ status, created: 0 });
});

test('a vendor’s own list gets the PDFs of the hosted invoices that it links to', async () => {
  const rows = [1, 2, 3].map(
    (month) => `<tr><td>March ${month}, 2025<td>$${month}0.00
      <td><a href="https://invoice.stripe.com/i/acct_9/live_${SECRET}_in_${month}?s=ap">View</a>`,
  );
  const list = `<h1>Invoices</h1><a href="/logout">Sign out</a><table><tr><th>Date<th>Total<th>${rows.join('')}</table>`;
  await tab.page.goto(web.serve('saas.test', (_, response) => sendHtml(response, list)));
  expect((await garner.sync(tab)).run).toMatchObject({
    connector: 'general',
    status: 'ok',
    createdByKind: { bill: 3, pdf: 3 },
  });
  expect((await garner.service.inspect(tab.tabId)).hosts).toEqual([
    'invoicedata.stripe.com',
    'stripe-upload-api.s3.us-west-1.amazonaws.com',
  ]);
});

test('only GET was used, the key went only to the portal, and no secret is kept', async () => {
  expect(new Set(stripe.requests.map(({ method }) => method))).toEqual(new Set(['GET']));
  const withKey = stripe.requests.filter(({ authorization }) => authorization);
  expect(new Set(withKey.map(({ host }) => host))).toEqual(
    new Set(['billing.stripe.com', 'pay.vendor.test']),
  );
  const stored = await everythingStored(garner);
  for (const kept of ['AB12-0007', 'signed_out', 'https://billing.stripe.com/', '%PDF']) {
    expect(stored).toContain(kept);
  }
  expect(stored).not.toContain(SECRET);
});
