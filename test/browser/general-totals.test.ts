import { afterAll, beforeAll, expect, test } from 'vitest';
import { bill, changingSite, compared, link, listOf } from '../support/changing-site.ts';
import { launch } from '../support/extension.ts';
import { sendHtml, startWeb } from '../support/web.ts';

let web;
let garner;

beforeAll(async () => {
  web = await startWeb();
  garner = await launch(web);
  await garner.browser.grant(['https://*.test/*']);
});

afterAll(async () => {
  await garner?.close();
  web?.close();
});

function expectHeld(synced, bills) {
  const [held, wanted] = compared(synced, bills);
  expect(held).toEqual(wanted);
}

const BILLS = [3, 2, 1].map((month) => bill(`2025-0${month}-15`, 100 + month, `W-50${month}`));
const [MARCH, FEBRUARY, JANUARY] = BILLS;
const withoutAmount = (each) => ({ ...each, amount: null, currency: null });
const withoutDocument = (each) => ({ ...each, document: null });
const view = ({ reference }) => `<a href="/order/${reference}">View</a>`;

const sums = ({ amount }) =>
  `<p>Candle</p><p>2 × €45.00</p><p>Subtotal €90.00</p><p>Shipping €${amount - 90}.00</p><p>Total €${amount}.00</p>`;

/** Each bill's details are a page, which `content` draws. */
function withDetails(site, content, dateName = '') {
  for (const each of BILLS)
    site.answers[`/order/${each.reference}`] = (response) =>
      sendHtml(
        response,
        `<!doctype html><html lang="en-IE"><div id="cart">Total €999.00</div>
        <div><h1>Order ${each.reference}</h1><p>${dateName}${each.date}</p>${content(each)}</div>`,
      );
  return site;
}

test.concurrent('one visit to its details gives a bill its total and its own document', async () => {
  const site = withDetails(
    changingSite(web, garner, () => listOf(BILLS, ['Invoice', 'Date'], view)),
    (each) => `<h2>Your other invoices</h2>${listOf(BILLS.filter((other) => other !== each))}
      ${each === JANUARY ? '<p>2 × €45.00</p><p>Subtotal €90.00</p>' : sums(each) + link(each)}`,
  );
  const held = [MARCH, FEBRUARY, withoutDocument(withoutAmount(JANUARY))];
  expectHeld(await site.click(), held);
  expectHeld(await site.sync(), held);
  expect(site.asked(/order/).sort()).toEqual(['/order/W-501', '/order/W-502', '/order/W-503']);
});

test.concurrent('details give the total of what is partly paid, and are tried again if they fail', async () => {
  const page = (owing) => () =>
    listOf(
      BILLS.map((each) => ({ ...each, owing })),
      ['Invoice', 'Date', 'Amount due'],
      (each) => `${view(each)} ${link(each)}`,
    );
  const details = (each) =>
    `${sums(each)}<p>Paid €${each.amount - 7}.00</p><p>Amount due €7.00</p>`;
  const site = withDetails(changingSite(web, garner, page(7)), details);
  site.answers['/order/W-501'] = (response) => response.writeHead(404).end();
  const first = await site.click();
  expect(first).toMatchObject({ status: 'incomplete', causes: ['http_status'] });
  expect(first.bodies('file')).toHaveLength(3);

  withDetails(site, details).page = page(0);
  expectHeld(await site.sync(), BILLS);
  expect(site.asked(/W-50[23]/)).toHaveLength(2);
});

test.concurrent.for([
  ['dialog', `box.innerHTML = '<h2>Order ' + number + '</h2>' + html; box.showModal()`],
  ['panel', `button.closest('tr').insertAdjacentHTML('afterend', '<tr><td colspan="3">' + html)`],
])('a total is read in the %s that a press draws', async ([, script]) => {
  const bills = [MARCH, FEBRUARY];
  const button = (each) =>
    `<button onclick="show(this, '${each.reference}', '${sums(each)}')">Details</button>`;
  const site = changingSite(
    web,
    garner,
    () => `${listOf(bills, ['Invoice', 'Date'], button)}<p>Total €205.00</p><dialog id="box"></dialog>
      <script>function show(button, number, html) { ${script} }</script>`,
  );
  const { status, bodies } = await site.click();
  expect(status).toBe('ok');
  expect(
    bodies('bill')
      .map(({ vendorRef, amount }) => [vendorRef, amount])
      .sort(),
  ).toEqual([
    ['W-502', 102],
    ['W-503', 103],
  ]);
});

test.concurrent('an order keeps its total once the list stops showing it', async () => {
  const page = (newest) => () =>
    BILLS.map(
      (each) => `<article><p>Order ${each.reference}</p><p>Ordered ${each.date}</p>
        ${each === newest ? `<p>Total €${each.amount}.00</p>` : ''}</article>`,
    ).join('');
  const site = changingSite(web, garner, page(MARCH));
  const held = [MARCH, withoutAmount(FEBRUARY), withoutAmount(JANUARY)].map(withoutDocument);
  expectHeld(await site.click(), held);
  site.page = page(undefined);
  expectHeld(await site.sync(), held);
});

test('bills are read beside 10,000 other links, and a page past the limit is refused', async () => {
  const links = (count) => `<div hidden>${'<a href="/shop/tea">Tea</a>'.repeat(count)}</div>`;
  const site = changingSite(web, garner, () => listOf(BILLS) + links(10_000));
  expectHeld(await site.click(), BILLS);
  site.page = () => `${listOf(BILLS)}<div hidden>${'<i></i>'.repeat(150_000)}</div>`;
  expect(await site.sync()).toMatchObject({ status: 'failed', causes: ['page_too_large'] });
  await expect(site.click()).rejects.toMatchObject({ notice: { code: 'page_too_large' } });
});

test.concurrent('an order that is held becomes its invoices, as they come', async () => {
  const orders = [MARCH, FEBRUARY];
  const site = changingSite(web, garner, () =>
    listOf(orders, ['Reference', 'Date', 'Total'], view),
  );
  const invoices = [];
  const draw = (order, content) => (response) =>
    sendHtml(
      response,
      `<!doctype html><html lang="en-IE"><h1>Order ${order.reference}</h1><p>${order.date}</p>${content()}`,
    );
  const tab = '<ul><li><a href="/order/W-503/invoices">Invoices</a></li></ul>';
  const entry = (each) =>
    `<p>Invoice ${each.reference} <i>${each.date}</i> <i>€${each.amount}.00</i> ${link(each)}</p>`;
  site.answers['/order/W-502'] = draw(FEBRUARY, () => link(FEBRUARY));
  site.answers['/order/W-503'] = draw(MARCH, () => (invoices.length > 0 ? tab : link(MARCH)));
  const listing = draw(MARCH, () => invoices.map(entry).join(''));
  const lately = new Date(Date.now() - 100 * 86_400_000).toISOString().slice(0, 8);
  orders[0] = { ...MARCH, date: `${lately}15` };
  expectHeld(await site.click(), orders);

  // Its row changes with the first invoice, and stays the same when the second comes.
  orders[0].amount = 110;
  invoices.push(bill(`${lately}18`, 70, 'N-7002'));
  site.answers['/order/W-503/invoices'] = listing;
  expectHeld(await site.sync(), [...invoices, FEBRUARY]);

  site.answers['/order/W-503/invoices'] = (response) => response.writeHead(404).end();
  const failed = await site.sync();
  expect(failed.status).toBe('incomplete');
  const [held, wanted] = compared(failed, [...invoices, FEBRUARY]);
  expect(held.bills).toEqual(wanted.bills);

  invoices.unshift(bill(`${lately}25`, 40, 'N-7001'));
  site.answers['/order/W-503/invoices'] = listing;
  const synced = await site.sync();
  expectHeld(synced, [...invoices, FEBRUARY]);
  const ofOrder = synced.bodies('bill').filter(({ orderRef }) => orderRef === 'W-503');
  expect(ofOrder.map(({ orderDate }) => orderDate)).toEqual([orders[0].date, orders[0].date]);
});

test.concurrent('a bill that is held under its due date gets its day of issue, and does not double', async () => {
  const page = (actions) => () =>
    listOf(BILLS, ['Invoice', 'Date', 'Total'], actions).replace('>Date<', '>Due date<');
  const issued = (each) => ({ ...each, date: each.date.replace(/15$/, '01') });
  const site = changingSite(web, garner, page(view));
  withDetails(site, () => '<p>No invoice is available yet.</p>');
  expectHeld(await site.click(), BILLS.map(withoutDocument));

  withDetails(site, (each) => `<p>Invoice date ${issued(each).date}</p>`, 'Due date ');
  site.page = page((each) => `${view(each)} ${link(each)}`);
  expectHeld(await site.sync(), BILLS.map(issued));
  expectHeld(await site.sync(), BILLS.map(issued));
});
