import { describe, expect, test } from 'vitest';
import { findBillLists } from '../../src/connectors/general/page/bills/find-bill-lists.ts';
import { readBills } from '../../src/connectors/general/page/bills/read-bills.ts';
import { findViews } from '../../src/connectors/general/page/controls/list-views.ts';
import { findNextPage } from '../../src/connectors/general/page/controls/pagination.ts';
import { surroundingsOf } from '../../src/connectors/general/page/navigation/surroundings.ts';
import { fetchedDetails } from '../../src/connectors/general/page/state/bill-details.ts';
import { inReadingOrder } from '../../src/connectors/general/pilot/account-saver.ts';
import { Doubts } from '../../src/connectors/general/pilot/doubts.ts';
import { gapsBetween } from '../../src/connectors/general/pilot/series-gaps.ts';
import { table } from '../support/billing-mock.ts';
import { pageTextOf } from '../support/page-text.ts';

const DAYS = ['2025-03-14', '2025-02-14', '2025-01-14'];
const INVOICES = table(
  ['Invoice', 'Date', 'Total'],
  DAYS.map((day, index) => [`A-710${index}`, day, '£40.00']),
);

function look(html, menu = '', options = {}) {
  const pageText = pageTextOf(
    `<nav><a href="/home">Home</a>${menu}<a href="/logout">Sign out</a></nav><main>${html}</main>`,
    options,
  );
  const recipe = { lists: findBillLists(pageText) };
  const { rows } = readBills(pageText, { origin: 'found', recipe });
  const boxes = rows.map(({ box }) => box);
  return { pageText, rows, boxes, ...surroundingsOf(pageText, boxes) };
}

const followed = ({ links }) => links.slice(1).map(({ target, text }) => `${target}: ${text}`);

describe('the account’s menu', () => {
  test.for([
    ['<a href="/staff/pay">My pay</a>', ['papers: My pay']],
    ['<a href="/h">Order history and details</a>', ['money: Order history and details']],
    ['<a href="/h">Parking history</a>', ['menu: Parking history']],
    ['<a href="/h">Clear history</a>', []],
    ['<a href="/h">Fees & payments</a>', ['money: Fees & payments']],
    ['<a href="/h">Download invoices</a>', ['bills: Download invoices']],
    ['<a href="/h">View and pay bills</a>', ['bills: View and pay bills']],
    ['<a href="/pay">View and pay bills</a>', []],
    ['<a href="/h">Select and pay bills</a>', []],
    ['<a mat-list-item href="/staff/pay">My pay</a>', ['papers: My pay']],
    ['<a href="/away">Away</a>', ['menu: Away']],
    ['<a href="/go-away">Away</a>', []],
    ['<a href="/away" rel="nofollow">Away</a>', []],
    ['<a href="/absence">Absence</a>', []],
  ])('%s', ([menu, links]) => {
    expect(followed(look('', menu))).toEqual(links);
  });

  test('an entry for paying is noted, and not followed', () => {
    const seen = look('', '<a href="/p">Pay</a><a href="/q">Make a payment</a>');
    expect([followed(seen), seen.payingLinks]).toEqual([[], ['Pay']]);
  });

  test('names a list that has no heading, on its later pages too', () => {
    const orders = DAYS.map(
      (day, index) =>
        `<div class="o"><p>${day}</p><p>Order no. 5520${index}</p><a href="/h/5520${index}">Details</a></div>`,
    ).join('');
    const url = 'https://shop.test/h?page=2';
    const named = (name) => look(orders, `<a href="/h">${name}</a>`, { url });
    expect([named('Order history').rows.length, named('Support').rows.length]).toEqual([3, 0]);
  });
});

test('a line that goes by its product’s name is chosen like the others', () => {
  const { links } = look(`<details><summary>Switch</summary>
    <a href="/use/a">Zoomfibre 020 7946 0011</a><br><a href="/use/b">Mobile line 07700 900123</a></details>`);
  expect(links.flatMap(({ contract }) => contract ?? [])).toEqual(['02079460011', '07700900123']);
});

test('a dashboard’s tile is no status because the one beside it names one', () => {
  const { pageText } = look(
    '<div><a href="?go=a">2 Domains</a><a href="?go=b">1 Unpaid invoices</a></div>',
  );
  expect(findViews(pageText, []).map(({ text }) => text)).not.toContain('2 Domains');
});

test('a pager’s item is switched off with the button that fills it', () => {
  const next = (state) => {
    const { pageText, boxes } = look(`<h1>Invoices</h1>${INVOICES}
      <ul><li title="Next" onclick="go()"><button ${state}>›</button></li></ul>`);
    return findNextPage(pageText, boxes) !== undefined;
  };
  expect([next(''), next('disabled')]).toEqual([true, false]);
});

test('a mailbox whose titles are its only links is not read as one bill', () => {
  const messages = DAYS.map((day, index) => [
    day,
    `<a href="/nachricht?id=770${index}">Ihre Jahresabrechnung Strom</a>`,
    'Rechnung',
  ]);
  const letter = ['2024-01-16', '<a href="/dokument?id=b20">Vertragsbestätigung</a>', 'Vertrag'];
  const list = table(['Datum', 'Betreff', 'Kategorie'], [...messages, letter]);
  const { rows } = look(`<div><h1>Postfach</h1>${list}</div>`, '', { lang: 'de' });
  expect(rows.map(({ paper }) => paper?.kind ?? 'bill')).toEqual([
    'bill',
    'bill',
    'bill',
    'contract',
  ]);
});

describe('a bill’s details', () => {
  const days = { dmy: DAYS[0], mdy: DAYS[0] };
  const read = (html, row, options) =>
    fetchedDetails(
      pageTextOf(html, options),
      { recipe: { lists: [] } },
      { days, amount: 60, ...row },
    );

  test('give a receipt’s number to a row that has none', () => {
    const html = `<p>${DAYS[0]}</p><p>Receipt ID HP5507Q</p><p>Total £60.00</p>`;
    expect(read(html, { marks: ['£60.00'] }).number).toBe('HP5507Q');
  });

  test.for([
    ['Faktura VAT nr', 'F25104'],
    ['Numer faktury:', 'F25104'],
    ['Fattura elettronica n.', 'F25104'],
    ['VAT no.', undefined],
    ['Invoice account no.', undefined],
  ])('call a number "%s"', ([label, number]) => {
    expect(read(`<p>${label} F25104</p><p>£60.00</p>`, { marks: ['£60.00'] }).number).toBe(number);
  });

  test('may shorten "number" to a letter', () => {
    const html = `<h1>Objednávka 70318</h1>
      <p>Faktura č. 25104, vystavena 16. 3. 2025 <a href="/doklad/9">Stáhnout PDF</a></p>`;
    const { invoices } = read(html, { reference: '70318', marks: ['70318'] }, { lang: 'cs' });
    expect(invoices).toMatchObject([{ reference: '25104', days: { dmy: '2025-03-16' } }]);
  });
});

const listOf = (name, row, more) => ({ name, route: [], rows: [{ days: {}, ...row }], ...more });

test('bare dates and sums are no bills beside a list with documents, where neither was announced', () => {
  const lists = [
    listOf('Money', { reference: 'A-1', source: { purpose: 'file' } }, { isUnannounced: true }),
    listOf('Transfers', { amount: 5 }, { isUnannounced: true }),
  ];
  expect(inReadingOrder(lists).map(({ name }) => name)).toEqual(['Money']);
});

describe('doubts', () => {
  const papers = listOf('Documents', { paper: {} });
  const credits = listOf('Credit notes', {}, { kind: 'credit notes' });
  const orders = listOf('Orders', {}, { kind: 'orders' });
  const latest = listOf('Bills', {}, { excerpt: 'Latest invoices' });
  const namesOf = (doubts, lists) => doubts.take(lists, false).map(([name]) => name);

  test.for([
    ['without invoices', [papers], ['Link']],
    ['without invoices', [orders], ['Link']],
    ['without bills', [papers], ['Link']],
    ['without bills', [papers, orders], []],
    ['without bills', [listOf('Pay slips', { paper: { kind: 'payslip' } })], []],
  ])('one that counts %s', ([scope, lists, names]) => {
    const doubts = new Doubts();
    doubts.add('Link', new Error(), scope);
    expect(namesOf(doubts, lists)).toEqual(names);
  });

  test.for([
    [[credits], ['Credit notes']],
    [[latest, papers], ['Latest invoices']],
    [[latest, credits, orders], []],
    [[papers], []],
  ])('a part of the bills is not taken for all', ([lists, names]) => {
    expect(namesOf(new Doubts(), lists)).toEqual(names);
  });

  test('a dashboard’s heading tells the latest bills, and a billing page’s does not', () => {
    const under = (title) => look(`<h1>${title}</h1><h2>Latest invoices</h2>${INVOICES}`).excerpt;
    expect([under('Hello'), under('Billing')]).toEqual(['Latest invoices', undefined]);
  });
});

test('months are missed only where they are lacking between two pages of a monthly list', () => {
  const page = (year, ...months) =>
    months.map((month) => {
      const day = `${year}-${`${month}`.padStart(2, '0')}-14`;
      return { days: { dmy: day, mdy: day } };
    });
  const later = page(2025, 1, 2, 3, 4, 5, 6, 7, 8);
  expect(gapsBetween([later, page(2024, 6, 7, 8, 9, 10)])).toEqual([['2024-10-14', '2025-01-14']]);
  expect(gapsBetween([later, page(2024, 6, 7, 8, 11, 12)])).toEqual([]);
  expect(gapsBetween([later, page(2023, 1, 4, 7, 10)])).toEqual([]);
});
