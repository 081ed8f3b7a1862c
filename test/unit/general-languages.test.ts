import { describe, expect, test } from 'vitest';
import { findBillLists } from '../../src/connectors/general/page/bills/find-bill-lists.ts';
import { readBills } from '../../src/connectors/general/page/bills/read-bills.ts';
import { findNextPage } from '../../src/connectors/general/page/controls/pagination.ts';
import { table } from '../support/billing-mock.ts';
import { pageTextOf } from '../support/page-text.ts';

function read(html) {
  const pageText = pageTextOf(html);
  const recipe = { origin: 'found', recipe: { lists: findBillLists(pageText) } };
  const { rows, skipped } = readBills(pageText, recipe);
  const boxes = rows.map(({ box }) => box);
  return { rows, skipped, next: () => findNextPage(pageText, boxes)?.text };
}

const DAYS = ['2025-09-16', '2025-08-14', '2025-07-22', '2025-05-19'];

/** `cells` gives those of a row from its day and its place. */
const pageOf = (headings, cells, below = '') => {
  const [title, ...columns] = headings.split('|');
  return `<main><h1>${title}</h1>${table(columns, DAYS.map(cells))}${below}</main>`;
};

describe('in a language without words', () => {
  test.each([
    ['el', 'EUR', 'Λογαριασμοί|Αριθμός|Ημερομηνία|Ποσό'],
    ['hu', 'HUF', 'Számláim|Sorszám|Kelt|Összeg'],
    ['ru', 'RUB', 'Мои счета|Номер|Дата|Сумма'],
    ['ko', 'KRW', '청구 내역|번호|날짜|금액'],
    ['ar-EG', 'EGP', 'فواتيري|رقم|التاريخ|المبلغ'],
    ['th', 'THB', 'ใบแจ้งหนี้|เลขที่|วันที่|ยอดรวม'],
  ])('a list in %s is read by its shape', (locale, currency, headings) => {
    const { rows } = read(
      pageOf(headings, (day, index) => [
        (70_318 - index).toLocaleString(locale, { useGrouping: false }),
        new Date(day).toLocaleDateString(locale, { dateStyle: 'long', timeZone: 'UTC' }),
        (1250 + index).toLocaleString(locale, { style: 'currency', currency }),
      ]),
    );
    expect(rows.map((row) => [row.reference, row.days.dmy, row.amount, row.currency])).toEqual(
      DAYS.map((day, index) => [`${70_318 - index}`, day, 1250 + index, currency]),
    );
  });

  const GREEK = 'Σελίδα|Αριθμός|Ημερομηνία|Ποσό|Άλλα';
  const bill = (day, index) => [`${70_318 - index}`, day, `${12 + index},50 €`, ''];

  test.each([
    ['prices over time', (day, index) => bill(day, index).with(0, '')],
    ['goods', (day, index) => bill(day, index).with(3, `<img src="/${index}.jpg">`)],
    ['transactions', (day, index) => bill(day, index).with(2, `${index % 2 ? '-' : ''}9,50 €`)],
    ['things in no order', (_, index) => bill(DAYS[[1, 3, 0, 2][index]], index)],
    ['events to come', (day, index) => bill(day.replace('2025', '2099'), index)],
    ['letters', (day, index) => bill(day, index).with(2, '')],
  ])('%s are no bills', (_, cells) =>
    expect(findBillLists(pageTextOf(pageOf(GREEK, cells)))).toEqual([]),
  );

  test('in a known language, the same shape without a word for bills is no list', () => {
    expect(read(pageOf('Donations|Code|Date|Amount|Note', bill)).rows).toEqual([]);
  });

  test.each([
    ['<a href="/7.pdf">Λήψη</a>', 'file'],
    ['<a href="/invoice/7/pdf">Λήψη</a>', 'file'],
    ['<button>PDF</button>', 'file'],
    ['<button>Αποστολή PDF</button>', undefined],
    ['<a href="/apostoli/7/pdf">Αποστολή</a>', undefined],
    ['<a href="/invoice/7">Πληρωμή</a>', undefined],
    ['<button aria-haspopup="menu">Πληρωμή</button>', undefined],
  ])('%s leads to %s', (control, purpose) => {
    const { rows } = read(pageOf(GREEK, (day, index) => bill(day, index).with(3, control)));
    expect(rows.map(({ link }) => link?.purpose)).toEqual(DAYS.map(() => purpose));
  });

  test.each([
    ['<a rel="next" href="?p=2">Επόμενη</a>', 'Επόμενη'],
    ['<p><b>1</b> <a href="?p=2">2</a></p>', '2'],
    ['<button>Επόμενη</button>', undefined],
    ['<button>Next: Πληρωμή</button>', undefined],
  ])('below the list, %s gives %s', (pager, text) => {
    expect(read(pageOf(GREEK, bill, pager)).next()).toBe(text);
  });

  test('a row whose month could be either of two is reported', () => {
    const days = ['4 maja 2025', '4 listopada 2024', '2024-09-04', '2024-08-04'];
    const page = (first) =>
      pageOf('Invoices|Invoice|Date|Total|', (_, index) => bill(days.with(0, first)[index], index));
    expect(read(page('4 maja 2025')).rows[1].days.dmy).toBe('2024-11-04');
    expect(read(page('2025-05-04')).skipped).toMatchObject([{ cause: { code: 'bad_date' } }]);
  });
});

test.each([
  ['Mina fakturor|Fakturanummer|Datum|Belopp|', 'detail'],
  ['Your invoices|Invoice|Date|Total|', undefined],
])('under "%s", a button that says "Visa" leads to %s', (headings, purpose) => {
  const { rows } = read(
    pageOf(headings, (day, index) => [`${70_318 - index}`, day, '€12.50', '<button>Visa</button>']),
  );
  expect(rows.map(({ link }) => link?.purpose)).toEqual(DAYS.map(() => purpose));
});

test.each([
  ['Faktury|Numer|Data|Kwota (zł)', 'PLN'],
  ['請求書一覧|請求書番号|発行日|金額（円）', 'JPY'],
  ['Faturalar|Fatura No|Tarih|Tutar TL', 'TRY'],
])('the headings "%s" give the currency %s', (headings, currency) => {
  const { rows } = read(pageOf(headings, (day, index) => [`${70_318 - index}`, day, '1,250']));
  expect(rows.map((row) => [row.amount, row.currency])).toEqual(DAYS.map(() => [1250, currency]));
});
