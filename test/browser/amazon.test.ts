import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import {
  businessList,
  CODE_PAGE,
  GERMAN,
  mockAmazon,
  numbered,
  ordersOf,
  paymentFeed,
} from '../support/amazon-mock.ts';
import { SAMPLE_LISTS, sample, sampleAmazon, samplesIn } from '../support/amazon-samples.ts';
import { launch } from '../support/extension.ts';
import { whyNoSamples } from '../support/requirements.js';
import { describeNeeding } from '../support/skipping.ts';
import { redirect, sendHtml, startWeb } from '../support/web.ts';

const HARMLESS =
  /^\/(?:your-orders\/(?:orders|invoice\/popover)|gp\/your-account\/order-details|gp\/css\/summary\/print\.html|documents\/download\/[\w-]+\/invoice\.pdf|cpe\/yourpayments\/transactions|ap\/signin|mc\/payments|gp\/(?:css|legacy)\/order-history|ab\/your-orders\/orderHistory)(?:\?|$)/;
const DETAIL = /order-details/;
const DOCUMENT = /print\.html|popover|\.pdf/;

let web, garner;
const tabs = [];
const shops = [];

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
});

afterEach(async () => {
  for (const { page } of tabs.splice(0)) await page.close();
  const hits = shops.splice(0).flatMap((shop) => shop.hits);
  expect(hits.filter((url) => !HARMLESS.test(url))).toEqual([]);
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

async function open(handle, host = 'www.amazon.com') {
  tabs.push(await garner.open(`${web.serve(host, handle)}your-orders/orders`));
  return tabs.at(-1);
}

/** Each shop has its own customer, and so its own account. */
async function visit(settings, host) {
  const shop = mockAmazon(settings);
  const tab = await open(shop.handle, host);
  shops.push(shop);
  async function sync(options) {
    const before = shop.hits.length;
    const result = await garner.sync(tab, { signInTimeout: 0, ...options });
    const asked = (pattern) => shop.hits.slice(before).filter((url) => pattern.test(url));
    const bill = (index) => order(result.bodies, numbered(index));
    return { ...result, asked, bill };
  }
  return { shop, tab, sync };
}

const order = (bodies, number) => bodies('bill').find(({ vendorRef }) => vendorRef === number);
const codes = (run) => run.problems.map(({ code }) => code).sort();
const sorted = (rows) => rows.map(String).sort();

describeNeeding(
  whyNoSamples(),
  'pages saved from amazon.com',
  () => {
    test('give every order and payment, and the run says what is missing', async () => {
      const expected = JSON.parse(sample('expected.json'));
      const { run, bodies } = await garner.sync(await open(sampleAmazon));
      expect(run).toMatchObject({ status: 'incomplete', account: 'Sam' });

      const orders = Object.values(SAMPLE_LISTS).flatMap((name) => expected[name].orders);
      expect(
        sorted(bodies('bill').map((it) => [it.vendorRef, it.date, it.amount, it.items.length])),
      ).toEqual(sorted(orders.map((it) => [it.number, it.date, it.total, it.items.length])));
      expect(order(bodies, '112-5939971-8962610')).toMatchObject({
        currency: 'USD',
        tax: 1.92,
        paymentMethod: 'AMEX ending in 1234',
        shipping: 0,
        items: [{ quantity: 2, unitPrice: 13.99, amount: 27.98, asin: 'B0BPH5G7MY' }],
        invoicePending: true,
      });

      const payments = ['with-next-page', 'refunded'].flatMap(
        (name) => expected[`transactions/transactions-${name}.html`].transactions,
      );
      expect(sorted(bodies('transaction').map((it) => [it.date, it.amount, it.vendorRef]))).toEqual(
        sorted(payments.map((it) => [it.date, it.amount, it.order])),
      );
    });

    test.each(samplesIn('auth'))('%s is a sign-in, and not an empty list', async (name) => {
      const tab = await open((_, response) => sendHtml(response, sample(name)));
      const { run } = await garner.sync(tab, { signInTimeout: 0 });
      expect(run).toMatchObject({ status: 'signed-out', created: 0 });
    });
  },
  { requiredInCi: false },
);

describe('orders', () => {
  test('of every year are saved with their details, once; case 18: by their own numbers', async () => {
    const orders = [...ordersOf(11), ...ordersOf(1, 2019, 12)];
    const { shop, sync } = await visit({ name: 'Ada', orders });
    const first = await sync();
    expect(first.run).toMatchObject({ status: 'ok', account: 'Ada', created: 24 });
    expect(sorted(first.bodies('bill').map(({ vendorRef }) => vendorRef))).toEqual(
      orders.map(({ number }) => number),
    );
    expect(first.bill(12)).toMatchObject({
      vendor: 'Amazon',
      date: '2019-03-03',
      amount: 23,
      currency: 'USD',
      subtotal: 20,
      shipping: 1,
      tax: 2,
      items: [{ name: 'Tea <green>', quantity: 2, unitPrice: 10, amount: 20 }],
    });

    const second = await sync();
    expect(second.run).toMatchObject({ status: 'ok', created: 0, updated: 0 });
    expect([...second.asked(DETAIL), ...second.asked(DOCUMENT)]).toEqual([]);

    Object.assign(shop.orders[11], { status: 'Return complete', refund: 11 });
    const third = await sync();
    expect(third.bill(12)).toMatchObject({ amount: 23, refunded: 11 });
    expect(third.asked(DETAIL)).toHaveLength(1);
  });

  test('that are digital, or Prime fees, are found by whichever address the site takes', async () => {
    const apart = (only, count, first) =>
      ordersOf(count, 2025, first).map(({ number, year }) => ({
        number: `D01${number.slice(3)}`,
        year,
        only,
      }));
    const orders = [...ordersOf(1), ...apart('digital', 1, 2), ...apart('prime', 1, 3)];
    const { shop, sync } = await visit({
      name: 'Dot',
      orders,
      digital: 'orderFilter=digital-orders',
    });
    expect((await sync()).run).toMatchObject({ status: 'ok', createdByKind: { bill: 3 } });

    Object.assign(shop, { digital: 'digitalOrders=1', digitalTab: 'digital' });
    orders.push(...apart('digital', 1, 4));
    expect((await sync()).run).toMatchObject({
      status: 'ok',
      createdByKind: { bill: 1 },
      updated: 0,
    });

    shop.digital = undefined;
    expect((await sync()).run).toMatchObject({
      status: 'incomplete',
      problems: [{ params: { part: 'Digital orders of 2025' } }],
    });
  });

  test('of a Business account are read from its drawn pages, year by year', async () => {
    const orders = [...ordersOf(3), ...ordersOf(1, 2024, 4)];
    const { run, bill } = await (await visit({ orders, intercept: businessList(orders) })).sync();
    expect(run).toMatchObject({
      status: 'ok',
      account: 'Account for Acme',
      createdByKind: { bill: 4 },
    });
    expect(bill(4)).toMatchObject({ date: '2024-03-03', amount: 23, tax: 2 });
  });

  test('in a layout that is not known end the run as not recognised', async () => {
    const { shop, sync } = await visit({ name: 'Kit', orders: ordersOf(1) }, 'www.amazon.it');
    shop.intercept = ({ searchParams }, response) => {
      if (searchParams.has('timeFilter')) sendHtml(response, '<i id="nav-item-signout"></i><ol>');
      return response.writableEnded;
    };
    expect((await sync()).run).toMatchObject({ status: 'failed', isUnrecognised: true });
  });

  test('outside the range are not asked for', async () => {
    const orders = [2025, 2024, 2023].flatMap((year) => ordersOf(1, year, year));
    const { sync } = await visit({ name: 'Bea', orders });
    const { run, bodies, asked } = await sync({ range: { from: '2024-02-01', to: '2024-12-31' } });
    expect(run.status).toBe('ok');
    expect(bodies('bill')).toMatchObject([{ date: '2024-03-03' }]);
    expect(asked(/year-202[35]/)).toEqual([]);
  });

  test('case 14: fewer than the page counts are kept, and the run is incomplete', async () => {
    const { sync } = await visit({ name: 'Cy', orders: ordersOf(20), claimed: 25 });
    expect((await sync()).run).toMatchObject({
      status: 'incomplete',
      createdByKind: { bill: 20 },
      problems: [{ code: 'shortfall', params: { found: 20, expected: 25 } }],
    });
  });

  test('case 15: behind a code page wait for the person, who can let the run carry on', async () => {
    const { shop, tab, sync } = await visit({ name: 'Di', orders: ordersOf(1) });
    shop.intercept = (url, response, { method }) => {
      if (method === 'POST') shop.intercept = undefined;
      if (!url.searchParams.has('timeFilter')) return false;
      sendHtml(response, CODE_PAGE);
      return true;
    };
    expect((await sync()).run).toMatchObject({ status: 'signed-out', created: 0 });

    const id = await garner.start(tab);
    await (await garner.runPage('timeFilter', tab))
      .getByRole('button', { name: 'Sign in' })
      .click();
    expect((await garner.finish(id)).run).toMatchObject({ status: 'ok', created: 2 });
  });

  test('case 16: cut off by a sign-in are kept, and only the rest asked for', async () => {
    const { shop, sync } = await visit({ name: 'Ed', orders: ordersOf(50) });
    shop.intercept = ({ pathname }, response) => {
      if (DETAIL.test(pathname) && shop.asked(DETAIL).length > 30) redirect(response, '/ap/signin');
      return response.writableEnded;
    };
    expect((await sync()).run).toMatchObject({ status: 'signed-out', createdByKind: { bill: 30 } });
    shop.intercept = undefined;
    const { run, asked } = await sync();
    expect(run).toMatchObject({ status: 'ok', createdByKind: { bill: 20 }, updated: 0 });
    expect(asked(DETAIL)).toHaveLength(20);
  });

  // Each on a host of its own, as the pause outlasts the run.
  test.each([
    ['detail page', 'www.amazon.ca', DETAIL, 1],
    ['summary', 'www.amazon.co.uk', DOCUMENT, 2],
  ])('case 16: before a 429 for a %s are kept', async (_, host, refused, bill) => {
    const orders = [2025, 2024, 2023].flatMap((year) => ordersOf(1, year, year));
    const { shop, sync } = await visit({ name: 'Ed', orders }, host);
    shop.intercept = ({ href }, response) =>
      refused.test(href) &&
      href.endsWith('2024') &&
      response.writeHead(429, { 'retry-after': '600' }).end();
    const { run, asked } = await sync();
    expect(run).toMatchObject({ status: 'incomplete', createdByKind: { bill } });
    expect(codes(run)).toEqual(['rate_limited']);
    expect(asked(/year-2023/)).toEqual([]);
  });

  test('case 17: that a script fills in are read from the rendered page', async () => {
    const { sync } = await visit({ name: 'Eve', orders: ordersOf(11), isScripted: true });
    expect((await sync()).run).toMatchObject({ status: 'ok', createdByKind: { bill: 11 } });
  });

  test('are saved although a year, a detail page, a summary and the payments fail', async () => {
    const orders = [...ordersOf(1, 2025, 3), ...ordersOf(2, 2024)];
    const { shop, sync } = await visit({ name: 'Flo', orders });
    shop.intercept = ({ href }, response) => {
      if (/print.*2$/.test(href)) sendHtml(response, '<html>Come back tomorrow</html>');
      else if (/year-2025|order-details.*1$|transactions/.test(href)) sendHtml(response, '', 400);
      return response.writableEnded;
    };
    const first = await sync();
    expect(first.run.status).toBe('incomplete');
    expect(codes(first.run)).toEqual([
      'detail_missing',
      'file_missing',
      'part_skipped',
      'part_skipped',
    ]);
    expect(first.bill(1)).toMatchObject({ amount: 23, items: [{ quantity: 2 }] });
    expect(first.fileOf(first.bill(1).invoice).mime).toBe('text/html');
    expect(first.bill(2)).toMatchObject({ tax: 2, invoicePending: true });

    shop.intercept = undefined;
    const second = await sync();
    expect(second.run.status).toBe('ok');
    expect(second.asked(/order-details.*2$/)).toEqual([]);
    for (const index of [1, 2]) {
      expect(second.bill(index)).toMatchObject({ tax: 2, items: [{ unitPrice: 10 }] });
      expect(second.fileOf(second.bill(index).invoice).mime).toBe('text/html');
    }
  });
});

describe('documents', () => {
  test('a printable summary keeps its text, and loses scripts, addresses and tokens', async () => {
    const { sync } = await visit({ name: 'Gus', orders: ordersOf(1, 2025, 77) });
    const { bill, fileOf } = await sync();
    const file = fileOf(bill(77).invoice);
    expect(file).toMatchObject({
      name: `2025-03-03_Amazon_${numbered(77)}.html`,
      mime: 'text/html',
    });
    const html = Buffer.from(await garner.contentOf(file), 'latin1').toString();
    expect(html).toContain(`<td colspan="2">${numbered(77)}</td>`);
    expect(html).toContain('<td>Thé &lt;script&gt;alert(1)&lt;/script&gt;</td><td>$23.00</td>');
    expect(html).not.toMatch(/SECRET|140-0|cdn\.test|<script|href|src=/);
    expect(web.asked('cdn.test')).toEqual([]);
  });

  test('amazon.de gives each PDF, and one issued later replaces the summary', async () => {
    const orders = [
      { number: numbered(1), year: 2025, total: 1234.5, refund: 5, pdfs: ['a', 'b'] },
      { number: numbered(2), year: 2025, status: 'Noch nicht versandt', pdfs: [] },
      { number: numbered(3), year: 2025, pdfs: ['c'] },
    ];
    const payments = [[[4, -1234.5, numbered(1)]]];
    const settings = { name: 'Jörg', words: GERMAN, orders, payments };
    const { shop, sync } = await visit(settings, 'www.amazon.de');
    shop.intercept = ({ href }, response) =>
      /popover.*3$/.test(href) && response.writeHead(400).end();
    const first = await sync();
    expect(first.run).toMatchObject({ account: 'Jörg', problems: [{ code: 'file_missing' }] });
    expect(first.bill(1)).toMatchObject({
      date: '2025-03-03',
      amount: 1234.5,
      currency: 'EUR',
      shipping: 1,
      tax: 2,
      refunded: 5,
    });
    expect(first.bill(3)).toMatchObject({ tax: 2, invoicePending: true });
    expect(first.fileOf(first.bill(2).invoice).mime).toBe('text/html');
    expect(first.bodies('transaction')).toMatchObject([
      { date: '2025-03-04', amount: -1234.5, currency: 'EUR' },
    ]);

    shop.intercept = undefined;
    Object.assign(orders[1], { status: 'Zugestellt', pdfs: ['d'] });
    const second = await sync();
    expect(second.run.status).toBe('ok');
    expect(sorted(second.bodies('file').map(({ name }) => name))).toEqual(
      [numbered(1), `${numbered(1)}_2`, numbered(2), numbered(3)].map(
        (end) => `2025-03-03_Amazon_${end}.pdf`,
      ),
    );
    expect(second.fileOf(second.bill(2).invoice).mime).toBe('application/pdf');
    expect((await sync()).asked(DOCUMENT)).toEqual([]);
  });
});

describe('payments', () => {
  const alike = [5, -9.99, numbered(1)];

  test('are paged by their form, and look-alikes stay apart as the list grows', async () => {
    const pending = [6, -3, numbered(2), 'Pending'];
    const payments = [
      [pending, alike],
      [alike, [1, 4.5, numbered(3)]],
    ];
    const { sync } = await visit({ name: 'Hal', payments });
    const { run, bodies } = await sync();
    expect(run).toMatchObject({ status: 'ok', created: 4 });
    expect(bodies('transaction')).toContainEqual({
      date: '2025-03-06',
      label: `AMZN Mktp ${numbered(2)}`,
      amount: -3,
      currency: 'USD',
      account: 'Visa ****1234',
      vendorRef: numbered(2),
      status: 'pending',
    });

    pending.pop();
    payments[0].splice(1, 0, alike);
    const later = await sync();
    expect(later.run).toMatchObject({ status: 'ok', created: 1, updated: 1 });
    expect(sorted(later.bodies('transaction').map(({ amount }) => amount))).toEqual(
      sorted([-3, -9.99, -9.99, -9.99, 4.5]),
    );
  });

  test('on the newer page are gathered while it scrolls, and are the same ones', async () => {
    const { shop, sync } = await visit({ name: 'Jo', payments: [[alike, alike]] });
    await sync();
    const feed = [
      [6, '-$3.00', numbered(2), 'Pending'],
      ...Array(3).fill([5, '-$9.99', numbered(1), 'Charged']),
      ...[4, 3, 2].map((day) => [day, '$1.00', numbered(day + 10), 'Completed']),
      [1, '+$4.50', numbered(3), 'Refunded'],
    ];
    shop.intercept = paymentFeed(feed, 6);
    expect((await sync()).run).toMatchObject({
      status: 'incomplete',
      created: 4,
      updated: 0,
      problems: [{ code: 'rate_limited' }],
    });
    shop.intercept = paymentFeed(feed);
    const { run, bodies } = await sync();
    expect(run).toMatchObject({ status: 'ok', created: 2, updated: 0 });
    expect(sorted(bodies('transaction').map(({ amount, status }) => [amount, status]))).toEqual(
      sorted([
        [-3, 'pending'],
        ...[-9.99, -9.99, -9.99, -1, -1, -1, 4.5].map((it) => [it, undefined]),
      ]),
    );
  });

  test('that do not grow on a scroll are incomplete, where there are older orders', async () => {
    const intercept = paymentFeed([[6, '-$3.00', numbered(2), 'Charged']]);
    const { sync } = await visit({ name: 'Kay', orders: ordersOf(1, 2019), intercept });
    expect((await sync()).run).toMatchObject({
      createdByKind: { transaction: 1 },
      problems: [{ code: 'page_missing' }],
    });
  });

  test('on a page that is served twice are saved once', async () => {
    const { shop, sync } = await visit({ name: 'Ivy', payments: [[alike], []] });
    shop.intercept = (_, response, { method }) =>
      method === 'POST' && response.writeHead(303, { location: '?' }).end();
    expect((await sync()).run).toMatchObject({ created: 1, problems: [{ code: 'page_missing' }] });
  });
});
