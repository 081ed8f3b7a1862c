import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { findBillLists } from '../../src/connectors/general/page/bills/find-bill-lists.ts';
import { readBills } from '../../src/connectors/general/page/bills/read-bills.ts';
import { readPageText } from '../../src/connectors/general/page/text/page-text.ts';
import { BillKeys } from '../../src/connectors/general/pilot/bill-keys.ts';
import { PaperEntries } from '../../src/connectors/general/pilot/paper-entries.ts';
import { PaperKeys } from '../../src/connectors/general/pilot/paper-keys.ts';
import { SeenBills } from '../../src/connectors/general/pilot/seen-bills.ts';
import { table } from '../support/billing-mock.ts';
import { memoryAccount } from '../support/memory-account.ts';

/** Each row that a fresh look reads, as a line. */
function rowsIn(body) {
  const { document } = parseHTML(`<!doctype html><html><body><main>${body}</main></body></html>`);
  // As a fetched page, it has no window to compute styles with.
  Object.defineProperty(document, 'defaultView', { value: null });
  const pageText = readPageText(document, 'https://site.test/account/list');
  const recipe = { vendor: 'Site', lists: findBillLists(pageText) };
  const { rows, skipped } = readBills(pageText, { recipe, origin: 'found' });
  const lines = rows
    .filter(({ paper }) => !paper?.isLeftOut)
    .map(({ days, amount, paper, link }) => {
      const what = paper ? `${paper.kind} “${paper.title}”` : `bill ${amount}`;
      const from = paper?.issuer ? ` from ${paper.issuer}` : '';
      const file = link && (link.control.url?.replace('https://site.test', '') ?? 'button');
      return `${days.dmy} ${what}${from} ${file}`;
    });
  return [...lines, ...skipped.map(({ cause }) => cause.code)];
}

const a = (href, text = 'Download') => `<a href="${href}">${text}</a>`;
const list = (...items) => `<ul>${items.map((item) => `<li>${item}</li>`).join('')}</ul>`;

describe('papers', () => {
  test('pay slips that show net pay are no bills', () => {
    const rows = ['03', '02'].map((month) => [
      `28.${month}.2025`,
      `Gehaltsabrechnung ${month}/2025`,
      '2.410,55 €',
      a(`/lohn/${month}.pdf`, 'PDF'),
    ]);
    expect(
      rowsIn(`<h1>Mein Konto</h1>${table(['Datum', 'Dokument', 'Betrag', ''], rows)}`),
    ).toEqual([
      '2025-03-28 payslip “Gehaltsabrechnung 03/2025” /lohn/03.pdf',
      '2025-02-28 payslip “Gehaltsabrechnung 02/2025” /lohn/02.pdf',
    ]);
  });

  test('a row that is only a month takes its title from the heading', () => {
    const rows = ['March', 'February'].map((month) => [
      `${month} 2025`,
      '£3,100.00',
      '£2,410.55',
      a(`/pay-slips/${month}`, 'View pay slip'),
    ]);
    const head = ['Period', 'Gross pay', 'Net pay', ''];
    expect(rowsIn(`<h1>Pay history</h1>${table(head, rows)}`)).toEqual([
      '2025-03-01 payslip “Pay slip March 2025” /pay-slips/March',
      '2025-02-01 payslip “Pay slip February 2025” /pay-slips/February',
    ]);
    const months = list(
      ...['March', 'February'].map((name) => `<b>${name}</b> ${a(`/${name}.pdf`)}`),
    );
    expect(rowsIn(`<h1>Statements</h1><h2>2024</h2>${months}`)).toEqual([
      '2024-03-01 statement “Statements March” /March.pdf',
      '2024-02-01 statement “Statements February” /February.pdf',
    ]);
  });

  test('a mailbox is decided row by row, and a title may be the only link', () => {
    const rows = [
      [
        '14.03.2025',
        `<i>Neu</i> ${a('/dok/1', 'Ihre Mobilfunk-Rechnung März')}`,
        'Funk AG',
        '39,90 €',
      ],
      ['14.03.2025', a('/dok/2', 'Vertragsbestätigung'), 'Funk AG', ''],
      ['14.03.2025', a('/dok/3', 'Ihre neue SIM-Karte'), 'Funk Versand', ''],
      ['20.02.2025', a('/dok/4', 'Mahnung zur Rechnung Januar'), 'Funk AG', '42,40 €'],
      ['14.02.2025', a('/dok/5', 'Ihre Mobilfunk-Rechnung Februar'), 'Funk AG', '39,90 €'],
      ['13.01.2025', a('/dok/6', 'Allgemeine Geschäftsbedingungen'), 'Funk AG', ''],
    ];
    expect(
      rowsIn(`<h1>Postfach</h1>${table(['Datum', 'Betreff', 'Absender', 'Betrag'], rows)}`),
    ).toEqual([
      '2025-03-14 bill 39.9 /dok/1',
      '2025-03-14 contract “Vertragsbestätigung” from Funk AG /dok/2',
      '2025-03-14 other “Ihre neue SIM-Karte” from Funk Versand /dok/3',
      '2025-02-20 letter “Mahnung zur Rechnung Januar” from Funk AG /dok/4',
      '2025-02-14 bill 39.9 /dok/5',
    ]);
  });

  test('rows may be dated only by their year', () => {
    const items = [2024, 2023].map((year) =>
      a(`/doc/${year}`, `Avis d’impôt ${year} (PDF, 120 Ko)`),
    );
    expect(
      rowsIn(`<h1>Mes documents</h1>${list(...items)}<p>© 2025 ${a('/cgu', 'CGU')}</p>`),
    ).toEqual([
      '2024-01-01 tax “Avis d’impôt 2024” /doc/2024',
      '2023-01-01 tax “Avis d’impôt 2023” /doc/2023',
    ]);
    const forms = [2024, 2023].map((year) => [
      year,
      'Tax return',
      '<button type="button">Download</button>',
    ]);
    expect(rowsIn(`<h1>Tax documents</h1>${table(['Year', 'Form', ''], forms)}`)).toEqual([
      '2024-01-01 tax “Tax return 2024” button',
      '2023-01-01 tax “Tax return 2023” button',
    ]);
  });

  test('a bank’s statements may show their balance, and cards have their title in a heading', () => {
    const rows = [3, 2].map((n) => [`2025-0${n}-28`, '£1,204.10', a(`/${n}.pdf`)]);
    expect(rowsIn(`<h1>Statements</h1>${table(['Date', 'Closing balance', ''], rows)}`)).toEqual([
      '2025-03-28 statement “Statements 2025-03-28” /3.pdf',
      '2025-02-28 statement “Statements 2025-02-28” /2.pdf',
    ]);
    const card = (title, n) =>
      `<article><h3>${title}</h3><p>Added on ${n} May 2025</p><p>PDF, 80 KB</p>${a(`/get/${n}`)}</article>`;
    const cards = ['Insurance certificate', 'Invoice May', 'Renewal pack'].map((title, index) =>
      card(title, 15 - index),
    );
    expect(rowsIn(`<h1>My documents</h1><div>${cards.join('')}</div>`)).toEqual([
      '2025-05-15 certificate “Insurance certificate” /get/15',
      '2025-05-14 bill null /get/14',
      '2025-05-13 other “Renewal pack” /get/13',
    ]);
  });

  test('each named file of a row is a paper', () => {
    const row = (day) =>
      `<span>${day} Dec 2024</span> ${a(`/${day}a.pdf`, 'Payslip')} ${a(`/${day}b.pdf`, 'Bonus letter')}`;
    expect(rowsIn(`<h1>Documents</h1>${list(row(20), row(13))}`).slice(0, 2)).toEqual([
      '2024-12-20 payslip “Payslip” /20a.pdf',
      '2024-12-20 letter “Bonus letter” /20b.pdf',
    ]);
  });

  test('a list of contracts is read beside the bills', () => {
    const bills = [3, 2].map((n) => [`A-100${n}`, `2025-0${n}-15`, '€30.00', a(`/${n}.pdf`)]);
    const contracts = list(
      `<span>Supply contract</span> <span>13 May 2021</span> ${a('/contract.pdf')}`,
      `<span>Terms and conditions</span> <span>14 May 2021</span> ${a('/terms.pdf')}`,
    );
    const page = `<h1>Account</h1><h2>Invoices</h2>${table(['Invoice', 'Date', 'Total', ''], bills)}<h2>Contracts</h2>${contracts}`;
    expect(rowsIn(page)).toEqual([
      '2025-03-15 bill 30 /3.pdf',
      '2025-02-15 bill 30 /2.pdf',
      '2021-05-13 contract “Supply contract” /contract.pdf',
    ]);
  });

  test('a title that may be an action is not followed, and the run is told', () => {
    const items = [
      `<span>13 May 2025</span> ${a('/doc/1', 'Welcome letter')}`,
      `<span>14 May 2025</span> ${a('/doc/2', 'Cancel your contract')}`,
      `<span>15 May 2025</span> ${a('/doc/3.pdf', 'Cancellation letter')}`,
    ];
    expect(rowsIn(`<h1>Letters</h1>${list(...items)}`)).toEqual([
      '2025-05-13 letter “Welcome letter” /doc/1',
      '2025-05-15 letter “Cancellation letter” /doc/3.pdf',
      'unsafe_link',
    ]);
  });
});

describe('no papers', () => {
  const dated = (heading, head, ...cells) =>
    rowsIn(
      `<h1>${heading}</h1>${table(
        ['Date', ...head, ''],
        [3, 2].map((n) => [`2025-0${n}-15`, ...cells, a(`/${n}.pdf`)]),
      )}`,
    ).map((line) => line.split(' ').slice(1, 3).join(' '));

  test.each([
    ['invoices without amounts', ['Invoices', ['Contract'], 'Contract 40211'], 'bill null'],
    ['invoices in a mailbox', ['Documents', ['Title'], 'Invoice'], 'bill null'],
    [
      'a utility’s statements',
      ['Statements', ['Title', 'Total'], 'Statement', '$80.10'],
      'bill 80.1',
    ],
    ['sums for a contract', ['Documents', ['For', 'Total'], 'Mobile contract', '£9.00'], 'bill 9'],
    [
      'statements with a sum and a balance',
      ['History', ['Statement', 'Amount', 'Closing balance'], 'Statement', '$80.10', '$0.00'],
      'bill 80.1',
    ],
    ['billing statements', ['Billing statements', ['Title'], 'Statement'], 'bill null'],
    ['an accountant’s invoices', ['Invoices', ['For', 'Total'], 'Tax return', '£90.00'], 'bill 90'],
  ])('%s are bills', (_, page, line) => {
    expect(dated(...page)).toEqual([line, line]);
  });

  test.each([
    ['manuals', ['Documents', ['Title'], 'Router manual']],
    ['brochures', ['Brochures', ['Title'], 'Fibre for all']],
    ['other downloads', ['Downloads', ['Title'], 'Firmware']],
  ])('%s are left alone', (_, page) => {
    expect(dated(...page)).toEqual([]);
  });

  test('nor are contracts that lead to their pages, or the years of a list', () => {
    const contracts = [1, 2].map(
      (n) => `${a(`/c/${n}`, `Gas contract ${n}`)} <span>since 1${n} May 2021</span>`,
    );
    expect(rowsIn(`<h1>Welcome</h1>${list(...contracts)}`)).toEqual([]);
    const years = [2025, 2024].map((year) => a(`?year=${year}`, year));
    expect(rowsIn(`<h1>Payslips</h1>${list(...years)}`)).toEqual([]);
  });
});

describe('a paper’s key', () => {
  async function syncs(...views) {
    const account = await memoryAccount();
    const all = [];
    for (const pages of views) {
      const keys = await PaperKeys.of(account.notes());
      const matches = pages.flatMap((page) => {
        keys.beginView();
        return keys.identify(
          page.map(([title, address]) => ({ day: '2025-03-14', title, address })),
        );
      });
      for (const match of matches) await keys.remember(match, false);
      all.push(...matches.map(({ key }) => key));
    }
    return all.map((key) => [...new Set(all)].indexOf(key)).join('');
  }

  test.each([
    ['two of one day stay two', [[[['A'], ['B']]], [[['B'], ['A']]]], '0110'],
    ['twins stay two', [[[['A'], ['A']]], [[['A'], ['A'], ['A']]]], '01201'],
    [
      'twins are told by address',
      [
        [[['A', '/1']]],
        [
          [
            ['A', '/1'],
            ['A', '/2'],
          ],
        ],
      ],
      '001',
    ],
    ['an address may change', [[[['A', '/?t=1']]], [[['A', '/?t=2']]]], '00'],
    ['a title may change', [[[['A', '/1']]], [[['B', '/1']]]], '00'],
    [
      'another view may show it again',
      [
        [
          [['A', '/1']],
          [
            ['A', '/1'],
            ['A', '/2'],
          ],
        ],
      ],
      '001',
    ],
  ])('%s', async (_, views, expected) => {
    expect(await syncs(...views)).toBe(expected);
  });

  test('its note tells neither title nor day', async () => {
    const account = await memoryAccount();
    const keys = await PaperKeys.of(account.notes());
    const [match] = keys.identify([{ day: '2025-03-14', title: 'Dismissal', address: '/secret' }]);
    await keys.remember(match, true);
    expect(JSON.stringify([...(await account.notes().all())])).not.toMatch(
      /2025-|Dismissal|secret/,
    );
  });
});

describe('a paper that was saved as a bill', () => {
  const facts = { day: '2025-03-28', amount: 2410.55, address: '/3.pdf' };
  const row = { id: '1', paper: { title: 'Pay slip', kind: 'payslip', isLeftOut: false } };

  /** The key that the bill was saved under, and a function that reads the paper in a new sync. */
  async function afterUpdate(saved) {
    const account = await memoryAccount();
    const bills = await BillKeys.of(account.notes());
    const matches = bills.identify([saved]);
    await bills.remember([saved], matches);
    async function read(isUsual, seen = new SeenBills()) {
      const settings = { recipe: { vendor: 'Acme' } };
      const papers = await PaperEntries.of({ notes: account.notes(), settings });
      return (await papers.among([{ ...facts, date: facts.day, row }], seen, isUsual))[0];
    }
    return { key: matches[0].key, read };
  }

  test('names that bill, at every sync and in any list from then on', async () => {
    const { key, read } = await afterUpdate(facts);
    for (const isUsual of [true, false])
      expect((await read(isUsual)).paper.formerBillKey).toBe(key);
  });

  test('does not name a bill of another list, of another amount, or that is still listed', async () => {
    const [other, dearer, listed] = await Promise.all(
      [facts, { ...facts, amount: 9 }, facts].map(afterUpdate),
    );
    const seen = new SeenBills();
    seen.add(listed.key, { date: facts.day, amount: facts.amount });
    const read = await Promise.all([other.read(false), dearer.read(true), listed.read(true, seen)]);
    expect(read.map(({ paper }) => paper.formerBillKey)).toEqual([undefined, undefined, undefined]);
  });

  test('is left out where a list of bills has the same file', async () => {
    const seen = new SeenBills();
    seen.add('bill', { date: facts.day, amount: 1, address: facts.address });
    expect((await (await afterUpdate(facts)).read(true, seen)).isLeftOut).toBe(true);
  });
});
