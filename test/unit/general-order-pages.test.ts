import { expect, test } from 'vitest';
import { findBillLists } from '../../src/connectors/general/page/bills/find-bill-lists.ts';
import { readBills } from '../../src/connectors/general/page/bills/read-bills.ts';
import { fetchedDetails } from '../../src/connectors/general/page/state/bill-details.ts';
import { seriesIn } from '../../src/connectors/general/page/state/number-series.ts';
import { pageTextOf } from '../support/page-text.ts';

const DAY = '2025-03-14';
const SITE = { recipe: { lists: [] } };
const rowOf = (reference, amount) => ({
  reference,
  marks: [reference],
  days: { dmy: DAY, mdy: DAY },
  amount,
  currency: 'GBP',
});

test.for([[['50.00']], [['20.00', '30.00']]])(
  'a table’s foot gives the total where it is written before the items %s',
  ([prices]) => {
    const line = (name, sum) => `<tr><td>${name}</td><td>£${sum}</td></tr>`;
    const pageText = pageTextOf(`<h1>Order #70318</h1><p>${DAY}</p>
      <h2>Invoice #5501 <a href="/print/5501">Print</a></h2><table>
      <tfoot>${line('Subtotal', '50.00')}${line('Tax', '10.00')}${line('Total', '60.00')}</tfoot>
      <tbody>${prices.map((price) => line('Tea', price)).join('')}</tbody></table>`);
    expect(fetchedDetails(pageText, SITE, rowOf('70318', 60)).invoices[0].total.amount).toBe(60);
    expect(fetchedDetails(pageText, SITE, rowOf('70318', null)).total.amount).toBe(60);
  },
);

test.for([
  ['<h2>Invoice #800377</h2>', ['800377']],
  ['<h2>Invoice #800378</h2>', ['800412', '800378']],
  ['<h2>Invoice #800378</h2><p>Invoice #800377</p>', ['800378', '800377']],
  ['<p>Order #800377</p>', ['800412', '800377']],
])('an order’s number is of no invoice’s series: %s', ([html, numbers]) => {
  const pageText = pageTextOf(`<h1>Order #800412</h1>${html}`);
  expect(seriesIn(pageText, pageText.root, '800377')).toEqual(numbers);
});

test('a lone order keeps its document where its parts share a layout’s classes', () => {
  const pageText = pageTextOf(`<h1>Your orders</h1><section><div class="card">
    <div class="files"><div class="grid"><div class="cell">
      <a href="/files/9.pdf">Invoice_5501_2025-03-17.pdf</a></div></div></div>
    <div class="facts"><div class="grid">
      <div class="cell"><dl><dt>Order date:</dt><dd>${DAY}</dd><dt>Order number:</dt><dd>70318</dd></dl></div>
      <div class="cell">Total: £60.00</div></div></div></div></section>`);
  const recipe = { lists: findBillLists(pageText) };
  const { rows } = readBills(pageText, { origin: 'found', recipe });
  expect(rows.map(({ amount, link }) => [amount, link?.control.url])).toEqual([
    [60, 'https://shop.test/files/9.pdf'],
  ]);
});

test.for([
  ['Delivery_note_920.pdf', undefined],
  ['Invoice_5501.pdf', 'https://shop.test/file/9'],
])('a second link to %s leads to the same paper', ([name, url]) => {
  const pageText = pageTextOf(`<h1>Order #70318</h1><p>${DAY}</p>
    <p><a href="/file/9">${name}</a> <a href="/file/9">Download</a></p>`);
  expect(fetchedDetails(pageText, SITE, rowOf('70318', 60)).source?.url).toBe(url);
});
