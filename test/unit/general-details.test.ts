import { describe, expect, test } from 'vitest';
import { findBillLists } from '../../src/connectors/general/page/bills/find-bill-lists.ts';
import { readBills } from '../../src/connectors/general/page/bills/read-bills.ts';
import { hasUnsafeDocumentLink } from '../../src/connectors/general/page/controls/unsafe-links.ts';
import { surroundingsOf } from '../../src/connectors/general/page/navigation/surroundings.ts';
import { fetchedDetails } from '../../src/connectors/general/page/state/bill-details.ts';
import { invoicesInRow } from '../../src/connectors/general/page/state/order-invoices.ts';
import { isHarmfulAddress } from '../../src/connectors/general/shared/harmful-controls.ts';
import { table } from '../support/billing-mock.ts';
import { pageTextOf } from '../support/page-text.ts';

const DAY = '2025-03-14';
const ORDER = {
  reference: '70318',
  marks: ['70318'],
  days: { dmy: DAY, mdy: DAY },
  amount: 60,
  currency: 'GBP',
};

function detailsOf(html, row = ORDER) {
  const pageText = pageTextOf(`<main>${html}</main>`, { url: 'https://shop.test/order/view/41' });
  return fetchedDetails(pageText, { recipe: { lists: [] } }, row);
}

const inShort = (invoices) =>
  invoices?.map(({ reference, isRefund, days, total, source }) =>
    [isRefund && 'credit', reference, days?.dmy, total?.amount, new URL(source.url).pathname]
      .filter(Boolean)
      .join(' '),
  );
const listedIn = (html) => inShort(detailsOf(`<h1>Order #70318</h1><p>${DAY}</p>${html}`).invoices);

function rowsOf(html, options) {
  const pageText = pageTextOf(html, options);
  const recipe = { lists: findBillLists(pageText) };
  return { pageText, rows: readBills(pageText, { origin: 'found', recipe }).rows };
}

test.each([
  ['Instalments so far', 'Arrears', 1190],
  ['Discount', 'Your part', 290],
])('after a gross total, "%s" and "%s" make the total %d', (deduction, rest, total) => {
  const lines = [
    ['Net', '£1,000.00'],
    ['VAT', '£190.00'],
    ['Gross total', '£1,190.00'],
    [deduction, '-£900.00'],
    [rest, '£290.00'],
  ].map(([label, amount]) => `<tr><td>${label}</td><td>${amount}</td></tr>`);
  const html = `<h1>Order #70318</h1><table>${lines.join('')}</table>`;
  expect(detailsOf(html, { ...ORDER, amount: null }).total.amount).toBe(total);
});

describe('an order’s invoices', () => {
  const titled = (name, id, sum) =>
    `<div><b>${name} #${id}</b> <a href="/print/${id}">Print</a></div><p>Tea £1.00</p><p>Grand total £${sum}.00</p>`;

  test('each has the sums below its title', () => {
    expect(listedIn(titled('Invoice', 5501, 45) + titled('Invoice', 5502, 15))).toEqual([
      '5501 45 /print/5501',
      '5502 15 /print/5502',
    ]);
  });

  test('a table gives each its date and total, and tells a credit note', () => {
    const rows = [
      ['Invoice A-5501', '2025-03-17', '£60.00', '<a href="/a.pdf">PDF</a>'],
      ['Credit note C-310', '2025-03-29', '-£15.00', '<a href="/c.pdf">PDF</a>'],
      ['Delivery note D-920', '2025-03-16', '', '<a href="/d.pdf">PDF</a>'],
    ];
    expect(listedIn(table(['Document', 'Date', 'Total', ''], rows))).toEqual([
      'A-5501 2025-03-17 60 /a.pdf',
      'credit C-310 2025-03-29 -15 /c.pdf',
    ]);
  });

  test('links without numbers are told apart by their addresses', () => {
    const links = `<p><a href="/invoice/9.pdf">Invoice 2</a> <a href="/invoice/8.pdf">Invoice 1</a>
      <a href="/credit/3.pdf">Credit note</a></p>`;
    expect(listedIn(links)).toEqual([
      '70318 /invoice/8.pdf',
      '70318 /invoice/9.pdf',
      'credit 70318 /credit/3.pdf',
    ]);
  });

  test.for([
    '<p><a href="/a.pdf">Invoice A-5501</a></p><p>Total £60.00</p>',
    '<p>Invoice A-5501, due 2025-04-14 <a href="/a.pdf">PDF</a></p>',
    '<p><a href="/a">Invoice A-5501.pdf</a></p>',
  ])('a lone invoice gives its number, and no other value, in %s', (html) => {
    expect(detailsOf(`<h1>Order #70318</h1>${html}`).invoices).toMatchObject([
      { reference: 'A-5501', days: undefined, total: undefined },
    ]);
  });

  test.for([
    '<p><a href="/invoice/8">View invoice</a> <a href="/invoice/8/pdf">Download invoice</a></p>',
    '<p><a href="/8.pdf?token=a1">Invoice</a> <a href="/8.pdf?token=b2">Invoice</a></p>',
    '<p>Pro forma invoice 5501 <i>2025-03-17</i> <a href="/a.pdf">PDF</a></p>',
    '<p>Invoice 70318 <i>2025-03-17</i> <a href="/a.pdf">PDF</a></p>',
  ])('the order stays the bill beside %s', (html) => {
    expect(listedIn(html)).toBeUndefined();
  });

  test('only a harmless tab with the order’s id is followed', () => {
    const { tabs } = detailsOf(`<h1>Order #70318</h1><ul><li><a href="/invoices">Invoices</a></li>
      <li><a href="/order/invoices/42">Invoices</a></li><li><a href="/order/pay/41">Invoices</a></li>
      <li><a href="/order/invoices/41">Invoices</a></li><li><a href="/order/creditmemo/41">Refunds</a></li></ul>`);
    expect(tabs.map(({ url }) => new URL(url).pathname)).toEqual([
      '/order/invoices/41',
      '/order/creditmemo/41',
    ]);
  });

  test.for(['Gesamtnettosumme', 'Gesamtwert'])('a row gives its invoice, and not its %s', (net) => {
    const order = (n) =>
      `<article><h3>Bestellung vom 1${n}.03.2025</h3><p>Bestellnummer: 7031${n}</p>
      <div><span>Rechnung R-550${n}</span><span>2${n}.03.2025</span><a href="/file/${n}">Ansehen</a></div>
      <p><span>Tee</span><span>119,00 €</span></p><p>${net}: 100,00 €</p><p>Gesamtsumme: 119,00 €</p></article>`;
    const { pageText, rows } = rowsOf([3, 2, 1].map(order).join(''), { lang: 'de' });
    expect(rows[0]).toMatchObject({ amount: 119, days: { dmy: '2025-03-13' } });
    expect(inShort(invoicesInRow(pageText, rows[0], { origin: 'found' }))).toEqual([
      'R-5503 2025-03-23 /file/3',
    ]);
  });
});

test.for([
  ['<dl><dt>Invoice number</dt><dd>88123</dd><dt>Customer number</dt><dd>40417</dd></dl>', '88123'],
  ['<p>Previous invoice 88122</p><p>Invoice no. 88123</p>', '88123'],
  ['<p>Invoice address</p><p>120 High Street</p>', undefined],
  ['<p>Invoice 88122</p><p>Invoice 88123</p>', undefined],
])('a row without a number takes the one that is stated in %s', ([html, number]) => {
  const row = { ...ORDER, reference: undefined, marks: [DAY] };
  expect(detailsOf(`<p>${DAY}</p>${html}`, row).number).toBe(number);
});

test('a link that says "Pay" is never used, and is noticed where others view the bill', () => {
  const links = ['/bill/a1">Pay', '/bill/b2">View', '/checkout/c3">Pay'];
  const { pageText, rows } = rowsOf(
    table(
      ['Invoice', 'Date', 'Total', ''],
      links.map((link, n) => [`A-550${n}`, `2025-03-2${n}`, '£60.00', `<a href="${link}</a>`]),
    ),
  );
  expect(rows.map(({ link }) => link !== undefined)).toEqual([false, true, false]);
  expect(rows.map(({ box }) => hasUnsafeDocumentLink(pageText, box))).toEqual([true, false, false]);
});

test.for([
  ['show=order&cart_order_id=7', false],
  ['do=cancel&cart_order_id=7', true],
  ['cancel_order_id=7', true],
  ['add_to_cart_id=7', true],
])('an address with %s is harmful: %s', ([query, isHarmful]) => {
  expect(isHarmfulAddress(`https://shop.test/?${query}`, 'https://shop.test/')).toBe(isHarmful);
});

describe('a row that shows some other day than that of issue', () => {
  const issuedIn = (html, otherDay = 'certain') =>
    detailsOf(html, { ...ORDER, otherDay }).days?.dmy;
  const invoice = (lines) => `<h1>Invoice 70318</h1><p>Due date ${DAY}</p>${lines}`;

  test.for([
    ['Due date', 'certain'],
    ['Notes', 'possible'],
    ['Date', undefined],
    ['Invoice date', undefined],
  ])('is known under the heading "%s": %s', ([heading, isOther]) => {
    const lines = [1, 2].map((n) => [`INV-700${n}`, `2025-0${n}-14`, '£9.00']);
    const { rows } = rowsOf(`<h1>Invoices</h1>${table(['Invoice', heading, 'Total'], lines)}`);
    expect(rows.map(({ otherDay }) => otherDay)).toEqual([isOther, isOther]);
  });

  test('takes the one day that its details call so', () => {
    const html = invoice('<p>Invoice date 2025-03-01</p><p>Order date 2025-02-20</p>');
    expect([issuedIn(html), issuedIn(html, null)]).toEqual(['2025-03-01', undefined]);
    expect(issuedIn('<p>Booking reference 70318</p><p>Purchase date 2025-01-09</p>')).toBe(
      '2025-01-09',
    );
  });

  test.for([
    '<p>Issued 2025-03-01</p><p>Issued 2025-02-01</p>',
    '<p>Previous invoice 2025-02-01</p>',
    '<p>Account created 2019-05-06</p>',
  ])('keeps its day beside %s', (lines) => {
    expect(issuedIn(invoice(lines))).toBeUndefined();
  });
});

test('bookings without prices are read by their codes, and lead to their own pages', () => {
  const card = (code, day) =>
    `<article><h3>Bath to York</h3><p>Outward: ${day} May 2025</p><p>Booking reference <b>${code}</b></p>
      <a href="/bookings/${code}/seats">Manage booking</a> <a href="/bookings/${code}">Manage booking</a></article>`;
  const { pageText, rows } = rowsOf(
    `<h1>My bookings</h1>${card('QX7KPLMD', 19)}${card('QXB9TLMA', 2)}`,
    {
      url: 'https://rail.test/bookings',
    },
  );
  expect(rows.map(({ reference, link }) => [reference, link?.control.url])).toEqual([
    ['QX7KPLMD', 'https://rail.test/bookings/QX7KPLMD'],
    ['QXB9TLMA', 'https://rail.test/bookings/QXB9TLMA'],
  ]);
  expect(
    surroundingsOf(
      pageText,
      rows.map(({ box }) => box),
    ).kind,
  ).toBe('orders');
});

test('a row that opens on a press is opened while unpaid, and reported if it says "Pay now"', () => {
  const row = (state, n) =>
    `<tr onclick="show(${n})"><td>FAC-480${n}</td><td>2025-03-1${n}</td><td>12,00 €</td><td>${state}</td></tr>`;
  const { pageText, rows } = rowsOf(
    `<h1>Facturas</h1><table>${['Pagada', 'Por pagar', 'Sin pagar', 'Pagar ahora'].map(row).join('')}</table>`,
    { lang: 'es' },
  );
  expect(
    rows.map(({ box, link }) => link?.purpose ?? hasUnsafeDocumentLink(pageText, box)),
  ).toEqual(['detail', 'detail', 'detail', true]);
});
