import { describe, expect, test } from 'vitest';
import { findBillLists } from '../../src/connectors/general/page/bills/find-bill-lists.ts';
import { readBills } from '../../src/connectors/general/page/bills/read-bills.ts';
import { findNextPage } from '../../src/connectors/general/page/controls/pagination.ts';
import {
  glanceAt,
  isFilteredOut,
  surroundingsOf,
} from '../../src/connectors/general/page/navigation/surroundings.ts';
import { fetchedDetails } from '../../src/connectors/general/page/state/bill-details.ts';
import { Purchases } from '../../src/connectors/general/pilot/purchases.ts';
import { UnbilledRows } from '../../src/connectors/general/pilot/unbilled-rows.ts';
import { table } from '../support/billing-mock.ts';
import { pageTextOf } from '../support/page-text.ts';

const DAYS = ['2025-03-14', '2025-02-14', '2025-01-14'];
const SIGN_OUT = '<header><a href="/logout">Sign out</a></header>';

function look(html, options) {
  const pageText = pageTextOf(`${SIGN_OUT}<main>${html}</main>`, options);
  const { rows } = readBills(pageText, {
    origin: 'found',
    recipe: { lists: findBillLists(pageText) },
  });
  const boxes = rows.map(({ box }) => box);
  return { pageText, rows, boxes, ...surroundingsOf(pageText, boxes) };
}

/** `last` has `#` in the place of each bill's id. */
const invoices = (last, columns = ['']) =>
  `<h1>Invoices</h1>${table(
    ['Invoice', 'Date', 'Total', ...columns],
    DAYS.map((day, index) => [
      `A-710${index}`,
      day,
      '£40.00',
      ...[last].flat().map((cell) => cell.replaceAll('#', `88${index}`)),
    ]),
  )}`;

describe('a control in each row, of whose words some are unknown', () => {
  test.for([
    ['<a href="/slip/#">View rent slip</a>', 'detail'],
    ['<a href="/docs/#">Docket</a>', 'document'],
    ['<button>⤓</button>', 'document'],
    ['<a href="/ged?f=#"><i class="fa fa-paperclip"></i></a>', 'document'],
    ['<button onclick="baja(#)">Descargar factura</button>', 'file'],
    ['<button onclick="get(#); this.remove()">Download</button>', 'file'],
  ])('is used where it can be no action: %s', ([control, purpose]) => {
    const { rows, unusedInRows } = look(invoices(control));
    expect([rows[0].link?.purpose, unusedInRows]).toEqual([purpose, []]);
  });

  test.for([
    ['<a href="/shelve/#">Shelve</a>', 'Shelve'],
    ['<button><i class="fa fa-file-plus"></i></button>', '…'],
    ['<button class="invoice-button"></button>', '…'],
    ['<a href="/shelve/invoice/#">Shelve</a>', 'Shelve'],
    ['<a href="/invoice/#?do=shelve">Shelve</a>', 'Shelve'],
    ['<a href="/invoice/#?shelve=1">Shelve</a>', 'Shelve'],
    ['<a href="/x/#">View and shelve</a>', 'View and shelve'],
    ['<form><button>View slip</button></form>', 'View slip'],
    ['<button onclick="cancel(#)">Download</button>', 'Download'],
    ['<button onclick="baja(#)">Factura</button>', 'Factura'],
    ['<button onclick="plan.remove(#)">Download</button>', 'Download'],
  ])('is left alone, and named: %s', ([control, name]) => {
    const { rows, unusedInRows } = look(invoices(control));
    expect([rows[0].link?.purpose, unusedInRows]).toEqual([undefined, [name]]);
  });

  test('is not named if it is known to be something else', () => {
    expect(look(invoices('<a href="/pay/#">Pay now</a>')).unusedInRows).toEqual([]);
  });
});

test('of two links that say "PDF", the one under "Invoice" is the document', () => {
  const links = ['<a href="/a/#">PDF</a>', '<a href="/b/#">PDF</a>'];
  expect(look(invoices(links, ['Breakdown', 'Invoice'])).rows[0].link.control.url).toMatch('/b/');
});

describe('a link that names no bills', () => {
  const followed = (html) => look(html).links.map(({ text }) => text);

  test.for([
    '<a href="/a">Manage my membership</a>',
    '<a href="/a">Deposit &amp; fees</a>',
    '<a href="/locker/7712">View locker</a>',
    '<a href="/costs">Money matters</a>',
    '<a href="/child/410"><h2>Amy Lee</h2></a><a href="/child/411"><h2>Tom Lee</h2></a>',
    '<div role="tab">Odds or ends</div>',
    '<a href="/a">Estados de cuenta</a>',
    '<h1>Your lines</h1><div><h2>06 1234 5670</h2></div><div><h2>06 1234 5671</h2><a href="/a?n=1">Select</a></div>',
  ])('is looked behind if it can be no action: %s', (html) =>
    expect(followed(html)).not.toEqual([]),
  );

  test.for([
    '<a href="/a">Shelve membership</a>',
    '<a href="/a">Pay &amp; fees</a>',
    '<a href="/freeze">My locker</a>',
    '<a href="/policy?shelve=1">View locker</a>',
    '<a href="/shelve/410"><h2>Shelve it</h2></a><a href="/shelve/411"><h2>Shelve it</h2></a>',
    '<button>View policy</button>',
    '<a href="/shelve/membership">Take a break</a>',
    '<nav><a href="/a">Submit a receipt</a></nav>',
  ])('is left alone otherwise: %s', (html) => expect(followed(html)).toEqual([]));

  test('its page is entered if scripts have yet to draw it', () => {
    const isEntered = (html) => glanceAt(pageTextOf(html)).hasList;
    expect(
      ['<h1>Past</h1><div></div><script></script>', '<h1>Past</h1><script></script>'].map(
        isEntered,
      ),
    ).toEqual([true, false]);
  });
});

describe('the rest of a list', () => {
  const nextOf = (html) => {
    const { pageText, boxes } = look(html);
    return findNextPage(pageText, boxes)?.text;
  };
  const LONE =
    '<section><p>Invoice number A-7100</p><p>Issued 2025-03-14</p><p>Total £40.00</p><a href="/a.pdf">PDF</a></section>';

  test('is behind a higher page number in an address, and no other number', () => {
    expect(nextOf(`${invoices('')}<a href="?page=2">Onwards</a>`)).toBe('Onwards');
    expect(nextOf(`${invoices('')}<a href="?p=4412">Onwards</a>`)).toBeUndefined();
    expect(nextOf(`${invoices('')}<a href="?shelve=2">Onwards</a>`)).toBeUndefined();
  });

  test('is behind links above it that choose a tab, and none that choose a setting', () => {
    const followed = (name) =>
      look(
        invoices('').replace(
          '</h1>',
          `</h1><p><a class="active" href="?${name}=a">Fresh</a><a href="?${name}=b">Flown</a></p>`,
        ),
      ).links.map(({ text }) => text);
    expect(followed('tab')).toContain('Flown');
    expect(followed('reminders')).toEqual([]);
  });

  test('may be behind an unknown button under a round number of rows, unless those can be ticked', () => {
    const unused = (cell) =>
      look(
        `<h1>Invoices</h1>${table(
          ['Invoice', 'Date', 'Total', ''],
          [1, 2, 3, 4, 5].map((month) => [`A-710${month}`, `2025-0${month}-14`, '£40.00', cell]),
        )}<button>Gather</button>`,
      ).unusedControls;
    expect(['', '<input type="checkbox">'].map(unused)).toEqual([['Gather'], []]);
  });

  test('is behind "Previous bill" where one is shown at a time', () => {
    const next = '<a href="?n=0">Next bill</a>';
    expect(nextOf(`<h1>Bills</h1><a href="?n=2">Previous bill</a>${next}${LONE}`)).toBe(
      'Previous bill',
    );
    expect(nextOf(`<h1>Bills</h1>${next}${LONE}`)).toBeUndefined();
  });

  test('is read where it is uncovered in an element of its own', () => {
    const row = (day) =>
      `<div class="bill"><p>${day}</p><p>£40.00</p><a href="/${day}.pdf">PDF</a></div>`;
    const first = `<h1>Invoices</h1>${row(DAYS[0])}${row(DAYS[1])}`;
    const lists = findBillLists(look(first).pageText);
    const { pageText } = look(`${first}<div>${row(DAYS[2])}</div>`);
    expect(readBills(pageText, { origin: 'found', recipe: { lists } }).rows).toHaveLength(3);
  });

  test('may be a year that says nothing, but not one that says it failed', () => {
    const year =
      '<h1>Orders</h1><a href="?y=2025">2025</a><a aria-current="page" href="?y=2024">2024</a>';
    expect(
      [year, `${year}<p>Something went wrong</p>`].map((html) =>
        isFilteredOut(look(html).pageText),
      ),
    ).toEqual([true, false]);
  });
});

test('a column that is mostly nothing is what is left to pay, unless it is called the amount', () => {
  const isDue = (heading) =>
    look(
      `<h1>Invoices</h1>${table(
        ['Invoice', 'Date', heading],
        DAYS.map((day, index) => [`A-710${index}`, day, index ? '£0.00' : '£40.00']),
      )}`,
    ).rows.map(({ isAmountDue }) => isAmountDue);
  expect(['Amount O/S', 'Amount'].map(isDue)).toEqual([Array(3).fill(true), Array(3).fill(false)]);
});

describe('dated files under a heading that says nothing', () => {
  const files = (titles, folder = 'f') =>
    `<h1>Your flat</h1><ul>${titles.map((title, index) => `<li><a href="/${folder}/71${index}">${title}</a> <span>${DAYS[index]}, PDF</span></li>`).join('')}</ul>`;

  test('are papers if one is named so', () => {
    const { rows, strayDocuments } = look(files(['Tenancy agreement', 'Inventory']));
    expect([rows.map(({ paper }) => paper.title), strayDocuments]).toEqual([
      ['Tenancy agreement', 'Inventory'],
      [],
    ]);
  });

  test('are otherwise noticed, unless they are for everyone', () => {
    const strayIn = (html) => look(html).strayDocuments.map(({ days }) => days[0]);
    expect(strayIn(files(['Inventory', 'Floor survey']))).toEqual(DAYS.slice(0, 2));
    expect(strayIn(files(['Inventory', 'Floor survey'], 'static'))).toEqual([]);
    expect(strayIn(files(['Terms and conditions', 'Boiler manual']))).toEqual([]);
  });
});

describe('details', () => {
  const MONTH = {
    marks: ['February 2025', '£40.00'],
    days: { dmy: '2025-02-01' },
    amount: 40,
    otherDay: 'certain',
  };
  const detailsOf = (html) =>
    fetchedDetails(
      pageTextOf(`<main>${html}<p>Total £40.00</p></main>`),
      { recipe: { lists: [] } },
      MONTH,
    );

  test('give the day and the number of a row that shows a month, without repeating that', () => {
    expect(detailsOf('<p>Invoice number 88123</p><p>Invoice date 2025-03-08</p>')).toMatchObject({
      number: '88123',
      days: { dmy: '2025-03-08' },
    });
  });

  test('name a control that seems to offer the invoice, and is not used', () => {
    expect(detailsOf('<button>Conjure invoice</button>').unusedControl).toBe('Conjure invoice');
    expect(detailsOf('<a href="/receipt/8812">Generate receipt</a>').unusedControl).toBe(
      'Generate receipt',
    );
    expect(detailsOf('<button>Email invoice</button>').unusedControl).toBeUndefined();
  });
});

describe('an order without an invoice', () => {
  const unbilled = (status, link = '<a href="/a.pdf">Invoice</a>') => {
    const { rows } = look(
      `<h1>Orders</h1>${table(
        ['Order', 'Date', 'Total', 'Status', ''],
        DAYS.map((day, index) => [
          `5510${index}`,
          day,
          '£40.00',
          index ? 'Delivered' : status,
          index ? link : '',
        ]),
      )}`,
    );
    return new UnbilledRows().among(rows.map((row) => ({ ...row, source: row.link }))).size;
  };

  test('is no bill while it waits or once it has failed, and is one if it was delivered', () => {
    expect(
      ['Processing', 'Failed', 'Cancelled. You were not charged.', 'Delivered'].map((status) =>
        unbilled(status),
      ),
    ).toEqual([1, 1, 1, 0]);
  });

  test('is a bill in a shop that gives no invoices', () =>
    expect(unbilled('Processing', '')).toBe(0));

  test('gives way to an invoice for the same sum with tax', () => {
    const purchases = new Purchases([{ id: 'a', date: DAYS[0], amount: 50, hasDocument: false }]);
    expect(purchases.claim('1', { date: DAYS[0], amount: 70 })).toBeUndefined();
    expect(purchases.claim('2', { date: DAYS[0], amount: 60 })?.id).toBe('a');
  });
});
