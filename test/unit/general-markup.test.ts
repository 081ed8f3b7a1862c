import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findBillLists } from '../../src/connectors/general/page/bills/find-bill-lists.ts';
import { readBills } from '../../src/connectors/general/page/bills/read-bills.ts';
import { fetchedDetails } from '../../src/connectors/general/page/state/bill-details.ts';
import { table } from '../support/billing-mock.ts';
import { pageTextOf } from '../support/page-text.ts';

const recipeOf = (lists) => ({ origin: 'found', recipe: { lists } });
const money = (cents) => `${cents < 0 ? '-' : ''}£${(Math.abs(cents) / 100).toFixed(2)}`;
const dayOf = (index) => new Date(Date.UTC(2024, 0, 1 + 9 * index)).toISOString().slice(0, 10);
const each = (items, draw) => items.map(draw).join('');
const pdf = (number) => `<a href="/${number}.pdf">PDF</a>`;

/** The bills of a page, by the recipe that is found on it or on an earlier one. */
function read(html, earlier = html) {
  const { rows, skipped, fits } = readBills(
    pageTextOf(html),
    recipeOf(findBillLists(pageTextOf(earlier))),
  );
  const bills = rows.map(({ reference, amount, total }) => [reference, total?.amount ?? amount]);
  return { bills, rows, skipped, fits };
}

const BILLS = [
  { number: '70318', day: '2025-09-16', cents: 5420 },
  { number: '69754', day: '2025-08-14', cents: 13100 },
  { number: '69102', day: '2025-07-22', cents: 1785 },
];
const PRICED = BILLS.map(({ number, cents }) => [number, cents / 100]);
const BARE = BILLS.map(({ number }) => [number, null]);
const invoices = (bills) =>
  table(
    ['Invoice', 'Date', 'Total', ''],
    bills.map(({ number, day, cents }) => [number, day, money(cents), pdf(number)]),
  );
const orders = (draw, heading = 'Your orders') =>
  `<h1>${heading}</h1>${each(BILLS, (bill, index) => `<article><h3>Order ${bill.number}</h3><p>${bill.day}</p>${draw(bill, index)}</article>`)}`;

const MENU = `<ul>${each(['Profile', 'Addresses', 'Downloads', 'Returns'], (name) => `<li><a href="/my/${name}">${name}</a></li>`)}</ul>`;
const itemTable = (...lines) =>
  table(['Product', 'Qty', 'Total'], [['Black tea', '2', '£300.00'], ...lines]);

describe('a row is one bill', () => {
  const LAYOUTS = {
    table: invoices,
    list: (bills) =>
      `<ul>${each(bills, ({ number, day, cents }) => `<li><b>Invoice ${number}</b><i>${day}</i><i>${money(cents)}</i>${pdf(number)}</li>`)}</ul>`,
    cards: (bills) =>
      each(
        bills,
        ({ number, day, cents }) =>
          `<div class="card"><p>Invoice ${number}</p><p>${day}</p><p>${money(cents)}</p>${pdf(number)}</div>`,
      ),
  };
  const around = (list) =>
    `<main><h1>Invoices</h1><div class="box"><a href="/invoices">View invoices</a><section>${list}</section></div></main>`;

  test.for(Object.keys(LAYOUTS))('a recipe from one bill reads the %s once it has more', (name) => {
    const page = (bills) => around(LAYOUTS[name](bills));
    const { bills, rows } = read(page(BILLS), page(BILLS.slice(0, 1)));
    expect(bills).toEqual(PRICED);
    expect(rows.map(({ link }) => link.control.url)).toEqual(
      BILLS.map(({ number }) => `https://shop.test/${number}.pdf`),
    );
  });

  test.for(Object.keys(LAYOUTS))('a recipe for the box around the %s reads nothing', (name) => {
    const whole = { selector: ':scope' };
    const { rows, skipped, fits } = readBills(
      pageTextOf(around(LAYOUTS[name](BILLS))),
      recipeOf([{ row: 'div.box', date: whole, amount: whole, reference: whole }]),
    );
    expect({ rows, fits }).toEqual({ rows: [], fits: false });
    expect(skipped).toMatchObject([{ cause: { code: 'several_bills' } }]);
  });

  const FLAT = {
    headings: ({ number, day, cents }) =>
      `<h3>Order ${number}</h3><p>${day}</p><p>Total: ${money(cents)}</p>${pdf(number)}<hr>`,
    lines: ({ number, day, cents }) =>
      `<b>Invoice ${number}</b><br>${day}<br>${money(cents)}<br>${pdf(number)}`,
    'rows of a table': ({ number, day, cents }) =>
      `<tr class="head"><td colspan="2">Order ${number} of ${day}</td></tr><tr><td>Tea</td><td>£5.00</td></tr><tr><td>Total</td><td>${money(cents)}</td></tr>`,
  };

  test.for(Object.keys(FLAT))(
    'bills in a run of %s are told apart, down to a last page of one',
    (name) => {
      const tag = name.includes('table') ? 'table' : 'div';
      const page = (bills) =>
        `<h1>Your orders</h1><${tag} class="all">${each(bills, FLAT[name])}</${tag}>`;
      expect(read(page(BILLS)).bills).toEqual(PRICED);
      expect(read(page(BILLS.slice(2)), page(BILLS)).bills).toEqual(PRICED.slice(2));
    },
  );

  test('a run of bills that cannot be told apart is not read as one', () => {
    const draw = ({ number, day, cents }) =>
      `<p>${day}</p><p>Invoice ${number}</p><p>${money(cents)}</p>`;
    expect(read(`<h1>Invoices</h1><div>${each(BILLS, draw)}</div>`).bills).toEqual([]);
  });

  test("a lone order takes nothing from the page's basket or menu", () => {
    const order = '<div><p>Order 70318</p><p>2025-09-16</p></div>';
    const { rows } = read(`<div><p>£19.00</p>${MENU}<div><h2>Your orders</h2>${order}</div></div>`);
    expect(rows).toMatchObject([{ reference: '70318', amount: null, link: undefined }]);
  });

  test("a card with an invoice's number and an order's is one bill", () => {
    const draw = ({ number, day, cents }) =>
      `<div><p>Invoice ${number}</p><p>${day}</p><p>Order 1${number}</p><p>${money(cents)}</p></div>`;
    expect(read(`<h1>Invoices</h1>${each(BILLS, draw)}`).bills).toEqual(PRICED);
  });

  test('an order may list its parcels, each with a date and a price', () => {
    const parcels = ({ day, cents }) =>
      `<p>Total ${money(cents)}</p><ul>${each([100, cents - 100], (part) => `<li><i>Delivered ${day}</i><i>${money(part)}</i></li>`)}</ul>`;
    expect(read(orders(parcels)).bills).toEqual(PRICED);
  });
});

describe('a ledger', () => {
  const entries = fc.array(
    fc.record({ cents: fc.integer({ min: 100, max: 99_999 }), isPaid: fc.boolean() }),
    { minLength: 2, maxLength: 7 },
  );

  test('gives its invoices, whatever its signs, columns and order', () => {
    fc.assert(
      fc.property(
        entries,
        fc.constantFrom(1, -1),
        fc.boolean(),
        fc.boolean(),
        (bills, sign, hasTwoColumns, isNewestFirst) => {
          let balance = 0;
          const line = (index, text, cents) => {
            balance += sign * cents;
            const sides = cents > 0 ? [money(sign * cents), ''] : ['', money(-cents)];
            return [
              dayOf(index),
              text,
              ...(hasTwoColumns ? sides : [money(sign * cents)]),
              money(balance),
            ];
          };
          const lines = bills.flatMap(({ cents, isPaid }, index) => [
            line(2 * index, `Invoice ${70000 + index}`, cents),
            ...(isPaid || index === 0 ? [line(2 * index + 1, `Giro ${8800 + index}`, -cents)] : []),
          ]);
          const headings = [
            'Day',
            'Entry',
            ...(hasTwoColumns ? ['Out', 'In'] : ['Sum']),
            'Balance',
          ];
          const { rows } = read(
            `<h1>Invoices and account</h1>${table(headings, isNewestFirst ? lines.toReversed() : lines)}`,
          );
          expect(
            rows.map(({ reference, amount, isRefund }) => [reference, amount, isRefund]).sort(),
          ).toEqual(bills.map(({ cents }, index) => [`${70000 + index}`, cents / 100, false]));
        },
      ),
      { numRuns: 30 },
    );
  });

  const withoutBalance = (lines) =>
    read(
      `<h1>Billing</h1>${table(
        ['Date', 'Entry', 'Amount'],
        lines.map(([text, cents], index) => [dayOf(index), text, money(cents)]),
      )}`,
    ).rows.map(({ amount, isRefund }) => [amount, isRefund]);

  test('needs no balance where its invoices are negative, and keeps its credit notes', () => {
    expect(
      withoutBalance([
        ['Invoice 70001', -5000],
        ['Standing order', 5000],
        ['Invoice 70002', -3000],
        ['Credit note 70003', 500],
      ]),
    ).toEqual([
      [50, false],
      [30, false],
      [-5, true],
    ]);
  });

  test('is not seen in orders among which some were refunded', () => {
    expect(
      withoutBalance([
        ['Order 70001', 5000],
        ['Invoice correction 70002', -500],
        ['Order 70003', 3000],
      ]),
    ).toEqual([
      [50, false],
      [-5, true],
      [30, false],
    ]);
  });

  test('is not seen in equal bills of which one is still due', () => {
    const rows = [0, 1000, 0].map((due, index) => [
      dayOf(index),
      '£10.00',
      money(due),
      due ? '' : pdf(index),
    ]);
    expect(read(`<h1>Invoices</h1>${table(['Date', 'Total', 'Due', ''], rows)}`).rows).toHaveLength(
      3,
    );
  });
});

describe('orders without a total', () => {
  const items = (index, draw) =>
    `<ul>${each([650, 1200, 899].slice(index), (cents) => `<li><b>Beeswax candle</b>${draw(money(cents))}</li>`)}</ul>`;

  test.for([
    ['before its quantity', (_, index) => `<p>${money(650 + index)} × 2</p>`],
    ['after its quantity', (_, index) => `<p>2 x ${money(650 + index)}</p>`],
    ['beside its quantity', (_, index) => `<p><b>${money(650 + index)}</b><i>× 2</i></p>`],
    ['with its quantity named', () => '<div><p>Tea</p><p>Qty: 2</p><p>£6.50</p></div>'],
    ['in a table of items', () => itemTable()],
    ['among other items', (_, index) => items(index, (price) => `<i>${price}</i>`)],
  ])('a price %s is no amount', ([, draw]) => {
    expect(read(orders(draw)).bills).toEqual(BARE);
  });

  test('a total without a name is still told from the items', () => {
    const draw = ({ cents }, index) =>
      `${items(index, (price) => `<i>${price}</i>`)}<b>${money(cents)}</b>`;
    expect(read(orders(draw)).bills).toEqual(PRICED);
  });

  test("the total below a table of items is not the items' own", () => {
    const draw = ({ cents }) => itemTable(['', 'Subtotal', '£300.00'], ['', 'Total', money(cents)]);
    expect(read(orders(draw)).bills).toEqual(PRICED);
  });

  test('an order that has gained a total gives it to a recipe that knows of none', () => {
    const total = ({ cents }) => `<p>Total ${money(cents)}</p>`;
    expect(
      read(
        orders(total),
        orders(() => ''),
      ).bills,
    ).toEqual(PRICED);
  });

  test.for(['Your returns', 'Support tickets'])(
    '"%s" are no bills, though they name orders',
    (heading) => {
      expect(
        read(`<h1>Orders and invoices</h1>${orders(() => '', heading).replaceAll('h1', 'h2')}`)
          .bills,
      ).toEqual([]);
    },
  );

  test('invoices come before the bare orders beside them', () => {
    const html = `${orders(() => '')}<h2>Invoices</h2>${invoices([{ ...BILLS[0], number: 'INV-77' }])}`;
    expect(read(html).bills).toEqual([['INV-77', 54.2]]);
  });

  test.for([
    '<button aria-expanded="false" aria-controls="ID">More</button>',
    '<a href="#ID" data-toggle="collapse">More</a>',
  ])('a total is read in the closed panel of %s', (button) => {
    const draw = ({ number, cents }) =>
      `<header><p>${button.replace('ID', `p${number}`)}</p></header><div><div id="p${number}" hidden>Total ${money(cents)}</div></div>`;
    expect(read(orders(draw)).bills).toEqual(PRICED);
  });
});

describe('what a value is called', () => {
  test.for([
    ['itemprop', 'paymentDueDate', 'orderDate', 'discount', 'totalPaymentDue'],
    ['data-field', 'due_date', 'created_at', 'balance', 'total'],
  ])('its %s says, where no word does', ([attribute, ...names]) => {
    const draw = ({ number, day, cents }) =>
      `<li><b>Invoice ${number}</b>${each(['2025-10-01', day, '£900.00', money(cents)], (text, index) => `<i ${attribute}="${names[index]}">${text}</i>`)}</li>`;
    const { bills, rows } = read(
      `<h1>Invoices</h1><ul>${each(BILLS, draw).replaceAll('Invoice ', '#')}</ul>`,
    );
    expect(bills).toEqual(PRICED);
    expect(rows.map(({ days }) => days.dmy)).toEqual(BILLS.map(({ day }) => day));
  });

  test('"2 months ago" is the day that its tooltip gives', () => {
    const lines = BILLS.map(({ number, day, cents }, index) => [
      number,
      `<span title="${day} 10:00">${index + 2} months ago</span>`,
      money(cents),
    ]);
    const { rows } = read(`<h1>Invoices</h1>${table(['Invoice', 'Created', 'Total'], lines)}`);
    expect(rows.map(({ days }) => days.dmy)).toEqual(BILLS.map(({ day }) => day));
  });

  test('a status of "Paid" does not make a total of what is left to pay', () => {
    const lines = BILLS.map(({ number, day }, index) => [
      number,
      day,
      index ? 'Paid' : 'Charged',
      '£0.00',
    ]);
    const { rows } = read(
      `<h1>Invoices</h1>${table(['Invoice', 'Date', 'Status', 'Amount due'], lines)}`,
    );
    expect(rows.map(({ total }) => total)).toEqual([undefined, undefined, undefined]);
  });

  test('a header of two lines says by its lower one, and a recipe may know the upper', () => {
    const html = `<h1>Invoices</h1><table><tr><th rowspan="2">Invoice</th><th rowspan="2">Date</th><th colspan="2">Amount</th></tr><tr><th>Total</th><th>Balance</th></tr>
      ${each(BILLS, ({ number, day, cents }) => `<tr><td>${number}</td><td>${day}</td><td>${money(cents)}</td><td>£900.00</td></tr>`)}</table>`;
    expect(read(html).bills).toEqual(PRICED);
    const [list] = findBillLists(pageTextOf(html));
    const earlier = { ...list, amount: { ...list.amount, label: 'amount' } };
    expect(readBills(pageTextOf(html), recipeOf([earlier])).fits).toBe(true);
  });
});

describe("a bill's details", () => {
  const ROW = { marks: ['70318'], reference: '70318', days: { dmy: '2025-09-16' }, amount: null };
  const detailsOf = (html, row = {}) =>
    fetchedDetails(pageTextOf(`<div><h1>Order 70318</h1>${html}</div>`), recipeOf([]), {
      ...ROW,
      ...row,
    });
  const FORMS = [
    (lines) => each(lines, ([name, sum]) => `<p>${name}: ${sum}</p>`),
    (lines) => `<dl>${each(lines, ([name, sum]) => `<dt>${name}</dt><dd>${sum}</dd>`)}</dl>`,
    (lines) =>
      `<table><tr><th>Item</th><th></th><th>Total</th></tr>${each(lines, ([name, sum]) => `<tr><td></td><td>${name}</td><td>${sum}</td></tr>`)}</table>`,
  ];

  test.for([
    [54, 'Tea 30, Pot 20, Subtotal 50, Shipping 4, Total 54'],
    [54, 'Tea 50, Total products (tax incl.) 50, Shipping (tax incl.) 4, Total 54, Tax 9'],
    [45, 'Tea 30, Pot 20, Total 50, Discount 5, Grand total 45'],
    [54, 'Tea 45, VAT 9, Total 54, Paid 50, Total due 4'],
    [54, 'Tea 45, VAT 9, Total 54, Previous balance 20, Total due 74'],
    [54, 'Total 54, Tea 50, Shipping 4'],
    [54, 'Tea 50, Shipping 4, To pay 54'],
    [54, 'Chai 30, Sufuria 20, Jumla ndogo 50, Usafiri 4, Jumla 54'],
    [54, 'Amount 54'],
    [54, 'Tea 54, Total paid 54'],
    [undefined, 'Tea 30, Pot 20'],
    [undefined, 'Tea 30, Pot 20, Subtotal 50'],
    [undefined, 'Tea 30, Pot 20, Items total 50, Shipping 4'],
    [undefined, 'Chai 30, Sufuria 20, Jumla ndogo 50, Usafiri 4'],
    [undefined, 'Total 20, Total 30'],
    [undefined, 'Price 54'],
    [undefined, 'Paid 54'],
    [undefined, 'Amount due 4'],
  ])('the total is %s in "%s"', ([total, text]) => {
    const lines = text.split(', ').map((line) => line.replace(/ (\d+)$/, '|£$1.00').split('|'));
    expect(FORMS.map((form) => detailsOf(form(lines)).total?.amount)).toEqual(
      FORMS.map(() => total),
    );
  });

  test("an item's total is not the bill's, nor is the basket's or another bill's", () => {
    const items = table(['Item', 'Price', 'Total'], [['Tea', '£5.00', '£10.00']]);
    expect(detailsOf(`${items}<div class="mini-cart">Total £99.00</div>`).total).toBeUndefined();
    const other = pageTextOf('<h1>Order 703180</h1><p>Total £54.00</p>');
    expect(fetchedDetails(other, recipeOf([]), ROW).total).toBeUndefined();
    const list = pageTextOf(`${invoices(BILLS).replace('£54.20', '')}<p>Total £203.05</p>`);
    expect(fetchedDetails(list, recipeOf([]), ROW).total).toBeUndefined();
  });

  test('the documents of other bills that they list are not its own', () => {
    const documentOf = (bills) => detailsOf(invoices(bills), { amount: 54.2 }).source?.url;
    expect(documentOf(BILLS.toReversed())).toBe('https://shop.test/70318.pdf');
    expect(documentOf(BILLS.slice(1))).toBeUndefined();
    expect(documentOf(BILLS.slice(2))).toBeUndefined();
    const own = [2000, 3420].map((cents) => ({ number: `1${cents}`, day: '2025-09-18', cents }));
    expect(documentOf(own)).toBe('https://shop.test/12000.pdf');
  });

  test('"Downloads" in the account\'s menu is no document', () => {
    expect(detailsOf(MENU).source).toBeUndefined();
    expect(detailsOf(`${MENU}<a href="/my/download">Download</a>`).source).toBeDefined();
  });
});

test('a page past the limits is refused, and not read in part', () => {
  const tooLarge = expect.objectContaining({
    notice: expect.objectContaining({ code: 'page_too_large' }),
  });
  for (const html of ['<i></i>'.repeat(150_000), '<div>'.repeat(1100), 'a '.repeat(2_600_000)])
    expect(() => pageTextOf(html)).toThrow(tooLarge);
});
