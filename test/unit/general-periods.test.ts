import { describe, expect, test } from 'vitest';
import { findBillLists } from '../../src/connectors/general/page/bills/find-bill-lists.ts';
import { readBills } from '../../src/connectors/general/page/bills/read-bills.ts';
import { findViews } from '../../src/connectors/general/page/controls/list-views.ts';
import {
  findFirstPageControl,
  findNextPage,
} from '../../src/connectors/general/page/controls/pagination.ts';
import { findUnusedControls } from '../../src/connectors/general/page/navigation/unused-controls.ts';
import { table } from '../support/billing-mock.ts';
import { pageTextOf } from '../support/page-text.ts';

function rowsOf(pageText) {
  const recipe = { lists: findBillLists(pageText) };
  return readBills(pageText, { origin: 'found', recipe }).rows.map(({ box }) => box);
}

/** A page that shows one bill, with a menu in the same box. */
function billWithMenu(options) {
  const pageText = pageTextOf(
    `<main><div><h2>Your bill</h2><form><select name="q">${options.join('')}</select></form>
      <h3>Invoice of 3 March 2025</h3><p>Total £12.00</p><a href="/3.pdf">Download invoice</a></div></main>`,
  );
  for (const menu of pageText.root.element.querySelectorAll('select')) {
    // The parser's menus lack these.
    menu.selectedOptions = [];
    for (const option of menu.options) option.text = option.textContent;
  }
  const rows = rowsOf(pageText);
  expect(rows.map(({ element }) => element.querySelectorAll('select').length)).toEqual([1]);
  return {
    views: findViews(pageText, rows).map(({ text }) => text),
    unused: findUnusedControls(pageText, rows, []),
  };
}

describe('a menu in the box of the one bill that a page shows', () => {
  const months = (name) => [3, 2, 1].map((month) => name.replace('#', month));

  test.for([
    '2025年#月',
    '2025년 #월',
    '令和7年#月',
    '#月分',
    '20250#',
    '0#/25',
    '0#/2568',
    'Tháng #/2025',
  ])('is gone through if its months read %s', (name) => {
    const { views, unused } = billWithMenu(months(name).map((text) => `<option>${text}</option>`));
    expect([views, unused]).toEqual([months(name), []]);
  });

  test('is gone through if only its values are months', () => {
    const names = ['Machi', 'Februari', 'Mosi'];
    const options = names.map(
      (text, index) => `<option value="2025-0${3 - index}">${text}</option>`,
    );
    expect(billWithMenu(options).views).toEqual(names);
  });

  test('is reported if it is not understood', () => {
    const { views, unused } = billWithMenu(['<option>North</option>', '<option>South</option>']);
    expect([views, unused.length]).toEqual([[], 1]);
  });
});

test('arrows that step through years lead on to earlier ones, and back to the latest', () => {
  function stepsFrom(state) {
    const bills = [1, 2].map((n) => [`INV-700${n}`, `2021-0${n}-14`, '£9.00']);
    const pageText = pageTextOf(
      `<h1>Invoices</h1><div><button aria-label="Previous year" ${state}>←</button> 2021
        <button aria-label="Next year">→</button></div>${table(['Invoice', 'Date', 'Total'], bills)}`,
      { url: 'https://shop.test/bills?year=2021' },
    );
    const rows = rowsOf(pageText);
    return [findNextPage(pageText, rows)?.text, findFirstPageControl(pageText, rows)?.text];
  }
  expect(stepsFrom('')).toEqual(['←', '→']);
  expect(stepsFrom('disabled')).toEqual([undefined, '→']);
});
