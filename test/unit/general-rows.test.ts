import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { findBillLists } from '../../src/connectors/general/page/bills/find-bill-lists.ts';
import { readBills } from '../../src/connectors/general/page/bills/read-bills.ts';
import { attachmentsIn } from '../../src/connectors/general/page/papers/paper-links.ts';
import { readPageText } from '../../src/connectors/general/page/text/page-text.ts';
import { table } from '../support/billing-mock.ts';
import { pageTextOf } from '../support/page-text.ts';

function read(html, lang = 'en-GB') {
  const lists = findBillLists(pageTextOf(html, { lang }));
  return readBills(pageTextOf(html, { lang }), { origin: 'found', recipe: { lists } });
}

const each = (items, draw) => items.map(draw).join('');
const pdf = (name) => `<a href="/files/${name}.pdf">PDF</a>`;
const amounts = ({ rows }) => rows.map(({ amount, total }) => total?.amount ?? amount);
const numbers = ({ rows }) => rows.map(({ reference }) => reference);

describe('a card with several sums', () => {
  // biome-ignore format: one card a line
  test.for([
    ['Previous bill=£89.27; Payment received=£89.27; Balance brought forward=£0.00; Calls=£65.00; VAT=£8.45; Total (includes taxes)=£73.45', 73.45],
    ['Previous balance=£120.00; Payments=-£100.00; Balance forward=£20.00; New charges=£73.45; Total amount due=£93.45', 73.45],
    ['Previous balance=£120.00; This period=£73.45; Total=£193.45', 73.45],
    ['Amount of last bill=£120.00; Payment=£120.00 CR; Power=£50.00; Gas=£23.45; Amount due=£73.45', 73.45],
    ['Facture précédente=120,00 €; Paiement reçu=-120,00 €; Montant à payer=73,45 €', 73.45],
    ['Gesamtkosten=900,00 €; Geleistete Abschläge=840,00 €; Rechnungsbetrag=60,00 €; Neuer Abschlag=75,00 €', 60],
    ['=£42.10; Last month=£55.00; Spend cap=£100.00', 42.1],
    ['Total excl. VAT=£100.00; Total VAT=£20.00; Total with taxes=£120.00', 120],
    ['Total=£100.00; Paid=£40.00; Amount due=£60.00', 100],
    ['Total=£120.00; VAT=£20.00; Amount=£100.00', 120],
    ['Total=£100.00; Refunded=£0.00; Amount due=£100.00', 100],
    ['Saldo Vormonat=80,00 €; Zahlungseingang=80,00 €; Monatliche Kosten=39,99 €; Zu zahlen=39,99 €', 39.99],
    ['Opening balance=$200.00; Payments=$200.00 CR; Charges=$150.00; Solar=$30.00 CR; Total due=$120.00', 120],
    ['Items=$90.00; Coupon=-$20.00; Shipping=$5.00; You paid=$75.00', 75],
    ['Pro=$240.00/year; =$20.00', 20],
    ['Last bill=£42.10', 42.1],
  ])('%s', ([sums, total]) => {
    const lines = each(sums.split('; '), (line) => `<p><i>${line.replace('=', '</i><b>')}</b></p>`);
    const card = `<div><p>Invoice 70318</p><p>2026-05-13</p>${lines}${pdf(1)}</div>`;
    expect(amounts(read(`<h1>Your bill</h1>${card}`))).toEqual([total]);
  });
});

// biome-ignore format: one table a line
test.for([
  ['en', 'Bills', 'Bill date|Previous amount|Amount', '$120.00|$73.45', 73.45],
  ['en', 'Bills', 'Bill date|Amount due|Amount if paid late', '$100.00|$105.00', 100],
  ['ja', '請求書', '発行日|前月ご請求額|ご請求金額|うち消費税', '9,900円|5,280円|480円', 5280],
  ['ja', '注文履歴', '注文日|商品合計|送料|ポイント利用|お支払い金額', '￥9,900|￥500|-￥2,000|￥8,400', 8400],
  ['zh', '账单', '日期|金额|优惠金额|应付金额', '¥300.00|¥50.00|¥250.00', 250],
  ['zh', '我的订单', '下单时间|商品总额|实付款', '300.00元|250.00元', 250],
])('a table in %s of %s has its own amount among %s', ([lang, title, columns, sums, total]) => {
  const rows = [14, 13].map((day) => [`2026-05-${day}`, ...sums.split('|'), pdf(day)]);
  const html = `<h1>${title}</h1>${table([...columns.split('|'), ''], rows)}`;
  expect(amounts(read(html, lang))).toEqual([total, total]);
});

describe("a bill's number", () => {
  const list = (cell) =>
    `<h1>Invoices</h1>${table(
      ['Invoice number', 'Date', 'Total', ''],
      [1, 2].map((n) => [cell.replace('#', n), `1${n} May 2026`, '€10.00', pdf(n)]),
    )}`;

  test.for([
    'FV/40718/1#/2026<br><small>Faktura VAT</small>',
    'A-10#<br><small>Mobile line</small>',
    '1#/11/2026',
    '2026/11/1#',
    '0#/2026',
    '1#-11-2026/A',
    'FS 1#/MAG/2026',
    'FV/ŁÓD/12#/26',
    'ФК-0012#',
  ])('may be %s', (cell) => {
    const bills = read(list(cell));
    expect(numbers(bills)).toEqual([1, 2].map((n) => cell.replace('#', n).replace(/<.*/, '')));
    expect(bills.rows.map(({ days }) => days.dmy)).toEqual(['2026-05-11', '2026-05-12']);
  });

  test('is not the month in a column of references', () => {
    const rows = [4, 5].map((n) => [`0${n}/2026`, `20/0${n}/2026`, 'R$ 99,90', pdf(n)]);
    const html = `<h1>Faturas</h1>${table(['Referência', 'Emissão', 'Valor', ''], rows)}`;
    expect(numbers(read(html, 'pt-BR'))).toEqual([undefined, undefined]);
  });

  const titled = (title) =>
    `<h1>Invoices</h1><ul>${each([2, 3, 4], (n) => `<li><b>${title.replace('#', n)}</b><i>1${n} May 2026</i><i>€10.00</i>${pdf(n)}</li>`)}</ul>`;

  test('may read as a date in a card too', () => {
    expect(numbers(read(titled('Faktura nr #/11/2026')))[0]).toBe('2/11/2026');
  });

  test.for([
    'Premienota #e kwartaal',
    'Invoice Q# 2026',
    'Rechnung #. Quartal',
    'Fattura #° trimestre',
    'Annual bill 202#',
  ])('is not the period of "%s"', (title) => {
    expect(numbers(read(titled(title)))).toEqual([undefined, undefined, undefined]);
  });

  test('needs no name where the link to its receipt has it too', () => {
    const card = `<div><p>17 May 2026</p><p>₹160.00 • CRN8841207</p><a href="/trips/CRN8841207/receipt">View receipt</a></div>`;
    expect(numbers(read(`<h2>Your last ride</h2>${card}`))).toEqual(['CRN8841207']);
  });
});

test.for([
  '<div><p>With us since August 2024</p><p>Balance $0.00</p><a href="/bills?id=1">View bills</a></div>',
  '<div><p>Customer since 14 August 2024</p><p>$29.00</p><a href="/invoices">View invoices</a></div>',
  each(
    [1, 2],
    (n) =>
      `<div><p>Lieferbeginn 01.0${n}.2024</p><p>Abschlag 75,00 €</p><a href="/${n}/rechnungen">Rechnungen</a></div>`,
  ),
])("an account's card is no bill: %s", (card) => {
  expect(read(`<h1>Billing</h1>${card}`).rows).toEqual([]);
});

test.for([
  ['Avoirs', 'Numéro', true],
  ['Mon compte', 'Avoir', true],
  ['Factures et avoirs', 'Facture / avoir', undefined],
])('under "%s" and "%s", rows are known for credit notes: %s', ([title, column, isCredit]) => {
  const rows = [1, 2].map((n) => [`#00021${n}`, `2${n}/06/2026`, '29,50 €', pdf(n)]);
  const html = `<h1>${title}</h1>${table([column, 'Date', 'Montant', ''], rows)}`;
  expect(read(html, 'fr').rows.map(({ isAmongCredits }) => isAmongCredits)).toEqual([
    isCredit,
    isCredit,
  ]);
});

test('a row may say that it is cancelled beside its amount', () => {
  const ride = (sum, n) => `<li><p>1${n} May 2026</p><p>${sum} • Order 884120${n}</p></li>`;
  const { rows } = read(`<h1>Orders</h1><ul>${each(['₹160.00', '₹0.00 • Cancelled'], ride)}</ul>`);
  expect(rows.map(({ isVoid }) => isVoid)).toEqual([false, true]);
});

describe('a mailbox', () => {
  const mailbox = (letters, draw) =>
    `<h1>Letters and documents</h1><ul>${each(letters, draw)}</ul>`;

  test('has titles without the date that their links hold', () => {
    const titles = ['Welcome letter', 'Your contract'];
    const draw = (title, n) =>
      `<li><a href="/letters/${n}"><span>${title}</span><span>1${n} May 2026</span></a></li>`;
    expect(read(mailbox(titles, draw)).rows.map(({ paper }) => paper.title)).toEqual(titles);
  });

  test('follows a title that reads like an action only to an address like the others', () => {
    const letters = [
      ['Welcome letter', '/letters/550'],
      ['Installation report', '/letters/551'],
      ['Notice of cancellation', '/letters/552'],
      ['Cancel your contract', '/letters/553'],
      ['Report a fault', '/faults/554'],
    ];
    const draw = ([title, path], n) =>
      `<li><a href="${path}">${title}</a><p>1${n} May 2026</p></li>`;
    const { rows, skipped } = read(mailbox(letters, draw));
    const titles = letters.map(([title]) => title);
    expect(rows.map(({ paper }) => paper.title)).toEqual(titles.slice(0, 3));
    expect(skipped.map(({ params }) => params.item)).toEqual(titles.slice(3));
  });

  test('has attachments that only their labels call a PDF', () => {
    const message = pageTextOf('<a href="/inbox/7/bijlage">Groene kaart (pdf, 96 kB)</a>');
    expect(attachmentsIn(message)).toHaveLength(1);
  });
});

test('a document without a root is an empty page', () => {
  const { document } = parseHTML('<!doctype html><html><body></body></html>');
  const emptied = {
    body: null,
    documentElement: null,
    title: '',
    getElementsByTagName: () => [],
    createElement: (name) => document.createElement(name),
  };
  Object.defineProperty(document, 'defaultView', { value: null });
  expect(readPageText(emptied, 'https://shop.test/').text).toBe('');
});
