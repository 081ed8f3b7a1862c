import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ColumnsUnclear, readDownload } from '../../src/core/formats/read-file.ts';
import { read, refusal } from '../support/reading.ts';

/** Each row starts with its day of March. */
const table = (header, ...rows) =>
  `${[header, ...rows.map((row) => `2025-03-${row}`)].join('\n')}\n`;
const ADDS_UP = ['balance_adds_up'];
const BALANCED = 'Date;Text;Amount;Balance';

describe('the balances decide', () => {
  test.each([
    ['newest first', table(BALANCED, '16;c;-1;4', '15;b;-3;5', '14;a;-2;8'), [-1, -3, -2]],
    [
      'a balance on each day’s last row',
      table(BALANCED, '14;a;-2;8', '15;b;-3;', '15;c;-1;4'),
      [-2, -3, -1],
    ],
    [
      'a day’s balance on all its rows',
      table(BALANCED, '14;a;-2;8', '15;b;-3;4', '15;c;-1;4'),
      [-2, -3, -1],
    ],
    [
      'rows out of order in a day',
      table(BALANCED, '14;a;-2;8', '15;c;-1;4', '15;d;-2;2', '15;b;-3;5'),
      [-2, -1, -2, -3],
    ],
    [
      'the signs between two days’ ends',
      table(BALANCED, '13;Opening balance;;10', '14;a;2;', '14;b;7;', '14;c;3;12'),
      [-2, 7, -3],
    ],
    [
      'one row with the wrong sign',
      table(BALANCED, '13;a;-2;8', '14;b;-1;7', '15;c;3;4', '16;d;-1;3'),
      [-2, -1, -3, -1],
    ],
    [
      'a column of two unknown words',
      table(
        'Date;Text;Amount;Ffordd;Balance',
        '14;a;2;allan;8',
        '15;b;3;allan;5',
        '16;c;9;mewn;14',
        '17;d;1;mewn;15',
        '18;e;4;allan;11',
      ),
      [-2, -3, 9, 1, -4],
    ],
    [
      'the amount column',
      table('Date;Text;Amount;Swm;Balance', '14;a;-2.20;-2.00;8.00', '15;b;-3.30;-3.00;5.00'),
      [-2, -3],
    ],
    [
      'a fee under an unknown heading',
      table('Date;Text;Amount;Ffi;Balance', '14;a;-2;0;8', '15;b;-3;0.50;4.50'),
      [-2, -3.5],
    ],
    [
      'a fee that the amount includes',
      table('Date;Text;Amount;Fee;Balance', '14;a;-2;0;8', '15;b;-3;0.50;5'),
      [-2, -3],
    ],
    [
      'a fee with a minus',
      table('Date;Text;Gross;Fee;Balance', '14;a;-2;0;8', '15;b;9;-0.50;16.50', '16;c;-1;0;15.50'),
      [-2, 8.5, -1],
    ],
    [
      'a card whose balance is owed',
      table('Date;Text;Debit;Credit;Balance', '14;a;2;;2', '15;b;3;;5', '16;c;;4;1'),
      [-2, -3, 4],
    ],
    [
      'balances above the table',
      `Opening balance;10.00\nClosing balance;5.00\n${table('Date;Text;Amount', '14;a;-2', '15;b;-3')}`,
      [-2, -3],
    ],
    [
      'both balances under the rows',
      table('Date;Text;Amount', '14;a;-2', '15;b;-3', '31;Endsaldo;5', '01;Anfangssaldo;10'),
      [-2, -3],
    ],
    [
      'balances in an unknown language',
      table('Date;Text;Amount', '01;Gweddill agor;10', '14;a;-2', '15;b;-3', '31;Gweddill cau;5'),
      [-2, -3],
    ],
    [
      'daily balances in an unknown language',
      table(
        'Date;Text;Amount',
        '13;Gweddill;10',
        '14;a;-2',
        '14;Gweddill;8',
        '15;b;-3',
        '15;Gweddill;5',
      ),
      [-2, -3],
    ],
    [
      'a row that leaves the balance alone',
      table(BALANCED, '14;a;-2;8', '15;hold;-3;8', '15;b;-3;5', '16;c;-1;4'),
      [-2, -3, -1],
    ],
    [
      'an unknown status with no balance',
      table('Date;Text;Amount;Status;Balance', '14;a;-2;iawn;8', '15;b;-3;iawn;5', '16;c;-1;aros;'),
      [-2, -3],
    ],
  ])('%s', async (_, csv, amounts) => {
    expect(await read(csv)).toMatchObject({ amounts, checks: ADDS_UP });
  });

  test.each(['Currency;EUR;USD', 'Account number;11112222;33334444', 'Product;Current;Savings'])(
    'for each of %s apart',
    async (names) => {
      const [heading, a, b] = names.split(';');
      const rows = [`14;a;-2;8;${a}`, `14;b;-5;95;${b}`, `15;c;-3;5;${a}`, `16;d;-1;94;${b}`];
      const { checks } = await read(table(`${BALANCED};${heading}`, ...rows));
      expect(checks).toEqual([...ADDS_UP, ...ADDS_UP]);
    },
  );

  test('that positive figures are spending', async () => {
    expect(await read(table(BALANCED, '14;a;2;8', '15;b;3;5', '16;c;-4;9'))).toMatchObject({
      amounts: [-2, -3, 4],
      checks: [...ADDS_UP, 'signs_turned'],
    });
  });
});

describe('what nothing proves is said', () => {
  test.each([
    [table('Date;Text;Amount', '14;a;-2', '15;b;-3'), [-2, -3], ['balance_absent']],
    [table(BALANCED, '14;a;-2;8', '15;b;-3;8', '15;c;-1;8'), [-2, -3, -1], ['balance_absent']],
    [
      table(BALANCED, '14;a;-2;8', '15;b;-3;5', '16;c;-1;'),
      [-2, -3, -1],
      [...ADDS_UP, 'balance_unchecked'],
    ],
    [
      table('Date;Text;Amount', '14;a;2', '15;b;3', '16;c;-1'),
      [2, 3, -1],
      ['balance_absent', 'signs_unclear'],
    ],
    [
      table(BALANCED, '14;a;2;2', '15;b;3;5', '16;c;-1;4'),
      [2, 3, -1],
      [...ADDS_UP, 'signs_unclear'],
    ],
    [table('Date;Text;Amount;Fee', '14;a;-2;0.50'), [-2.5], ['balance_absent', 'fees_counted']],
    [
      table('Date;Text;Card holder;Amount;Fee', '14;a;Ada;2;0.50', '15;b;Ada;3;0', '16;c;Ada;-1;0'),
      [-2.5, -3, 1],
      ['balance_absent', 'signs_turned', 'fees_counted'],
    ],
    // Round sums are equal by chance.
    [
      table('Date;Text;Amount', '14;Rent;-10', '15;Gym;-20', '16;Tax;-30'),
      [-10, -20, -30],
      ['balance_absent'],
    ],
  ])('table %#', async (csv, amounts, checks) => {
    expect(await read(csv)).toMatchObject({ amounts, checks, skipped: [] });
  });
});

test('a last row that cannot be read keeps a statement from adding up', async () => {
  const { checks } = await read(table(BALANCED, '14;a;-2;8', '15;b;-3;5', '16;c;x;4'));
  expect(checks).toEqual(['balance_missed', 'balance_lower']);
});

describe('a last row that is the sum of the others', () => {
  const rows = (...amounts) => amounts.map((amount, at) => `1${at};${amount}`);
  test.each([
    [
      'a total',
      rows('a;-1.10', 'b;-2.20', 'c;-3.50', 'd;-4', 'Total;-10.80'),
      4,
      ['taken_for_total'],
    ],
    [
      'a total or a balance',
      rows('a;-1.10', 'b;-2.20', 'c;-3.50', 'd;-4', 'e;-10.80'),
      4,
      ['taken_for_sum_of_all'],
    ],
    ['a card paid off', rows('a;1.10', 'b;2.20', 'c;3.50', 'd;4', 'e;10.80'), 5, []],
    ['a balance', rows('Previous balance;9', 'b;-2', 'c;-3', 'Neu;4'), 2, ['taken_for_balance']],
  ])('is %s', async (_, lines, count, causes) => {
    const { amounts, skipped } = await read(table('Date;Text;Amount', ...lines));
    expect([amounts.length, skipped.map(([, cause]) => cause)]).toEqual([count, causes]);
  });
});

test('the day of booking is found among dates that are saved as numbers', async () => {
  const { bodies } = await read('Started Date,Completed Date,Amount\n45729.5,45730.25,-1.50\n');
  expect(bodies[0].date).toBe('2025-03-14');
});

test('a page that a site sends in place of a download is no statement', async () => {
  const page = '<html><table><tr><td>Date<td>Amount<tr><td>2025-03-14<td>-10.00</table>';
  expect((await read(page)).amounts).toEqual([-10]);
  await expect(readDownload(new File([page], 'march.csv'), {}).next()).rejects.toThrow(
    'file_is_web_page',
  );
});

describe('foreign purchases', () => {
  const abroad = { amount: -9, currency: 'EUR', originalAmount: -10, originalCurrency: 'USD' };
  test.each([
    table(
      'Date;Text;Amount (EUR);Original Amount;Original Currency',
      '14;a;-9;10;USD',
      '15;b;-2;2;EUR',
    ),
    table(
      'Date;Text;Amount;Currency;Billing amount;Billing currency',
      '14;a;-10;USD;-9;EUR',
      '15;b;-2;EUR;-2;EUR',
    ),
    table(
      'Date;Text;Amount;Currency;Settled amount;Settled currency',
      '14;a;-10;USD;-9;EUR',
      '15;b;-2;EUR;-2;EUR',
    ),
    table('Date;Text;Foreign amount;Amount;Currency', '14;a;10.00 USD;-9;EUR', '15;b;;-2;EUR'),
  ])('keep their original amount in table %#', async (csv) => {
    const { bodies } = await read(csv);
    expect(bodies).toMatchObject([abroad, { amount: -2, currency: 'EUR' }]);
    expect(bodies[1].originalAmount).toBeUndefined();
  });

  test('a row with two sides is read from the account’s, and a conversion from both', async () => {
    const { bodies } = await read(
      table(
        'Created on;Direction;Source fee amount;Source fee currency;Source name;Source amount (after fees);Source currency;Target name;Target amount (after fees);Target currency',
        '14;IN;1.00;USD;Acme;100.00;USD;Ada;90.00;EUR',
        '15;NEUTRAL;0.50;EUR;Ada;20.00;EUR;Ada;17.00;GBP',
      ),
    );
    expect(bodies).toMatchObject([
      { label: 'Acme', amount: 90, currency: 'EUR', originalAmount: 100, originalCurrency: 'USD' },
      { amount: -20.5, currency: 'EUR', fee: 0.5 },
      { amount: 17, currency: 'GBP' },
    ]);
  });
});

describe('odd spellings', () => {
  test.each([
    'Date,Text,Amount\n2025-03-14,Shop,-1200\n2025-03-15,Pay,--5000\n',
    'Date,Text,Amount\n2025-03-14,Shop,-1199.9999999999998\n2025-03-15,Pay,5000.000000000001\n',
    'Date,Text,Amount\n2025-03-14,"Shop,-1200\n2025-03-15,Pay 27",5000\n',
    'Date,Text,Amount,Note\n2025-03-14,"Shop 12"",-1200,"x"\n2025-03-15,"Pay,"5,000",y\n',
    '日付，摘要，金額\n２０２５／０３／１４，Shop，－１２００\n２０２５／０３／１５，Pay，５０００\n',
    '日付,摘要,金額\n令和7年3月14日,Shop,"▲1,200"\n令和７年３月１５日,Pay,5000円\n',
    '年月日,お引出し,お預入れ,お取り扱い内容,残高\nR7.3.14,1200,,Shop,8800\nR07.03.15,,5000,Pay,13800\n',
    '日付,摘要,支払い金額,預かり金額,差引残高\n2025/3/14(金),Shop,1200,,8800\n2025年3月15日（土）,Pay,,5000,13800\n',
    '交易日期,交易說明,提款金額,存款金額,餘額\n114/03/14,Shop,1200,,8800\n民國114年3月15日,Pay,,5000,13800\n',
    '交易时间,交易对方,收/支,金额(元)\n2025年03月14日 08:00:00,Shop,支出,¥1200.00\n2025-03-15 09:00:00,Pay,收入,¥5000.00\n',
    '!Type:Bank\nD3/14/2025\nT-1200\nPShop\n^\nD3/15/2025\nT--5000\nPPay\n^\n',
    '<html><table><tr><td colspan=3>March<tr><th>Date<th>Text<th>Amount<tr><td>2025-03-14<td><b>Shop</b><br>&amp; Co<td>-1,200.00<tr><td>2025-03-15<td>Pay<td>5&nbsp;000.00</table>',
  ])('file %#', async (text) => {
    expect(await read(text)).toMatchObject({
      bodies: [
        { date: '2025-03-14', label: expect.stringContaining('Shop'), amount: -1200 },
        { date: '2025-03-15', label: expect.stringContaining('Pay'), amount: 5000 },
      ],
      skipped: [],
    });
  });

  test.each([
    ['Date,Text,Amount\n2025-03-15,Pay,--5\n', '["","2025-03-15",-5,"","PAY"]#1'],
    ['日付,摘要,金額\nR7.3.14,Pay,5\n', '["","2014-03-07",5,"","PAY"]#1'],
  ])('keep the key of the first release’s misreading %#', async (csv, key) => {
    expect((await read(csv)).keys).toEqual([key]);
  });
});

describe('a file that is cut short', () => {
  const FILES = {
    CSV: 'Date,Text,Amount\n2025-03-14,Bakery,-12.50\n2025-03-15,Rent,-1051.50',
    'CSV with a balance':
      'Date,Text,Amount,Balance\n2025-03-14,Bakery,-12.50,2000.00\n2025-03-15,Rent,-1051.50,948.50',
    'CSV in quotes': 'Date,Text,Amount\n2025-03-14,Bakery,"-12,50"\n2025-03-15,Rent,"-1051,50"',
    QIF: '!Type:Bank\nD3/14/2025\nT-12.50\n^\nD3/15/2025\nT-1051.50\n^',
    OFX: '<OFX><STMTRS><STMTTRN><DTPOSTED>20250314<TRNAMT>-12.50</STMTTRN><STMTTRN><DTPOSTED>20250315<TRNAMT>-1051.50</STMTTRN></STMTRS></OFX>',
    MT940:
      ':20:1\n:25:X1\n:60F:C250301EUR2000,\n:61:250314D12,50NMSC\n:61:250315D1051,50NMSC\n:62F:C250331EUR936,',
  };

  test.each(Object.entries(FILES))('%s gives no part of its last amount', async (_, text) => {
    expect(await read(text)).toMatchObject({ amounts: [-12.5, -1051.5], skipped: [] });
    for (const more of [1, 2, 4, 5, 6]) {
      const { amounts, skipped } = await read(text.slice(0, text.indexOf('1051') + more));
      expect(amounts).toEqual([-12.5]);
      expect(skipped.flat()).toContain('statement_cut_short');
    }
  });

  test('gets a warning where its amounts have no cents to tell by', async () => {
    const { checks } = await read('Date,Text,Amount\n2025-03-14,a,-1200\n2025-03-15,b,-10');
    expect(checks).toContain('statement_may_be_cut');
  });

  test('is refused if it is a page', async () => {
    const page = '<table><tr><td>Date<td>Amount<tr><td>2025-03-14<td>-10';
    expect(await refusal(page)).toBe('statement_cut_short');
  });
});

describe('any spelling of one statement', () => {
  // The headings of date, label, amount, debit, credit and balance, then the noise rows' labels.
  const LANGUAGES = [
    'Date,Description,Amount,Debit,Credit,Balance,Opening balance,Closing balance,Total',
    'Buchungstag,Verwendungszweck,Betrag,Soll,Haben,Saldo,Anfangssaldo,Endsaldo,Summe',
    'Date,Libellé,Montant,Débit,Crédit,Solde,Ancien solde,Nouveau solde,Total',
    'Datum,Text,Belopp,Uttag,Insättning,Saldo,Ingående saldo,Utgående saldo,Summa',
    '年月日,摘要,金額,お引出し,お預入れ,残高,前月繰越,次月繰越,合計',
    // No list has Welsh.
    'Diwrnod,Manylion,Swm,Allan,Mewn,Gweddill,Gweddill agoriadol,Gweddill terfynol,Cyfanswm',
  ].map((words) => words.split(','));
  const cents = fc.integer({ min: 101, max: 99_999 });
  const statement = fc
    .tuple(fc.uniqueArray(cents, { minLength: 6, maxLength: 12 }), fc.nat(2), fc.nat(11))
    .map(([sizes, incoming, shift]) =>
      sizes.map((size, at) => ({
        date: `2025-03-${10 + Math.floor(at / 2)}`,
        label: `Shop ${'abcdefghijkl'[at].repeat(3)}`,
        cents: (at + shift) % sizes.length < incoming ? size : -size,
      })),
    );
  const spelling = fc.record({
    words: fc.constantFrom(...LANGUAGES),
    signs: fc.constantFrom('signed', 'inverted', 'unsigned', 'flagged', 'sides'),
    running: fc.constantFrom('none', 'each row', 'each day'),
    hasEnds: fc.boolean(),
    hasTotal: fc.boolean(),
    hasTitle: fc.boolean(),
    isNewestFirst: fc.boolean(),
    order: fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }),
  });

  function write(payments, how) {
    const [date, text, amount, debit, credit, balance, opening, closing, total] = how.words;
    const money = (value) => (value / 100).toFixed(2);
    const figures = (value) =>
      ({
        signed: [money(value), ''],
        inverted: [money(-value), ''],
        unsigned: [money(Math.abs(value)), ''],
        flagged: [money(Math.abs(value)), value < 0 ? 'X' : 'Y'],
        sides: value < 0 ? [money(-value), ''] : ['', money(value)],
      })[how.signs];
    const start = 2_000_003;
    let held = start;
    const rows = payments.map((payment, at) => {
      held += payment.cents;
      const endsDay = payment.date !== payments[at + 1]?.date;
      const shown = how.running === 'each row' || (how.running === 'each day' && endsDay);
      return [payment.date, payment.label, ...figures(payment.cents), shown ? money(held) : ''];
    });
    const end = (day, label, value) =>
      how.running === 'none'
        ? [day, label, ...figures(how.signs === 'inverted' ? -value : value), '']
        : [day, label, '', '', money(value)];
    if (how.hasEnds) {
      rows.unshift(end('2025-03-01', opening, start));
      rows.push(end('2025-03-31', closing, held));
    }
    if (how.isNewestFirst) rows.reverse();
    if (how.hasTotal) rows.push(['', total, ...figures(held - start), '']);
    const second = { flagged: 'X/Y', sides: credit }[how.signs] ?? '';
    const first = how.signs === 'sides' ? debit : amount;
    const header = [date, text, first, second, how.running === 'none' ? '' : balance];
    const columns = how.order.filter((at) => header[at]);
    const lines = [header, ...rows].map((cells) => columns.map((at) => cells[at]).join(';'));
    return `${how.hasTitle ? 'Bank of Examples\n\n' : ''}${lines.join('\n')}\n`;
  }

  test('gives its payments or a question, and never other ones', async () => {
    let unasked = 0;
    await fc.assert(
      fc.asyncProperty(statement, spelling, async (payments, how) => {
        const result = await read(write(payments, how)).catch((error) => error);
        if (result instanceof ColumnsUnclear) return;
        if (result instanceof Error) throw result;
        if (result.checks.includes('signs_unclear')) return;
        const found = result.bodies.map(({ date, label, amount }) => ({
          date,
          // Under unknown headings, a label takes in every column of text.
          label: /Shop \w+/.exec(label)?.[0],
          cents: Math.round(amount * 100),
        }));
        for (const payment of found) expect(payments).toContainEqual(payment);
        const reported = result.skipped.filter(([, cause]) => cause === 'direction_unclear');
        expect(found.length + reported.length).toBeGreaterThanOrEqual(payments.length);
        if (found.length === payments.length) unasked++;
      }),
      { seed: 17, numRuns: 300 },
    );
    // A reader that always asked would pass the rest.
    expect(unasked).toBeGreaterThan(180);
  });
});
