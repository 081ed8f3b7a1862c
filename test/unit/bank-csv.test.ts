import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ColumnsUnclear } from '../../src/core/formats/read-file.ts';
import { read, refusal } from '../support/reading.ts';

/** Each holds 12.50 paid to a bakery on 14 March 2025, then 1,200.00 of salary on the 15th. */
const LAYOUTS = {
  'French, with a preamble and a closing balance': `Compte courant n° 00012345678;;;
Solde au 31/03/2025;2 187,50 €;;

Date;Libellé;Débit euros;Crédit euros
14/03/2025;"Bakery
 ";12,50;
15/03/2025;Salary;;1 200,00
31/03/2025;Nouveau solde;;2 187,50`,
  'German, with the balance before the amount': `Buchung;Valuta;Auftraggeber/Empfänger;Saldo;Währung;Betrag;Währung
14.03.2025;12.03.2025;Bakery;987,50;EUR;-12,50;EUR
15.03.2025;17.03.2025;Salary;2.187,50;EUR;1.200,00;EUR`,
  'German, with an unnamed column of S and H': `Buchungstag;Valuta;Verwendungszweck;Währung;Umsatz;" "
14.03.25;14.03.25;Bakery;EUR;12,50;S
15.03.25;15.03.25;Salary;EUR;1.200,00;H
31.03.25;;Endsaldo;EUR;2.187,50;H`,
  'German, with balances that have dates and no label': `Buchungstag;Verwendungszweck;Kundenreferenz;Umsatz;Soll/Haben
14.03.25;Bakery;;12,50;S
15.03.25;Salary;;1.200,00;H
01.03.25;;Anfangssaldo;1.000,00;H`,
  'Dutch, with Af and Bij': `"Datum","Naam / Omschrijving","Rekening","Tegenrekening","Af Bij","Bedrag (EUR)"
"20250314","Bakery","NL01TEST0000000001","","Af","12,50"
"20250315","Salary","NL01TEST0000000001","NL02TEST0000000002","Bij","1200,00"`,
  'Spanish, with the value date first': `F. VALOR,FECHA OPERACIÓN,CONCEPTO,IMPORTE (€),SALDO (€)
12/03/2025,14/03/2025,Bakery,"-12,50","987,50"
17/03/2025,15/03/2025,Salary,"1.200,00","2.187,50"`,
  'Italian, with signed debits': `Data contabile;Data valuta;Descrizione;Entrate;Uscite
14 mar 2025;12 mar 2025;Bakery;;-12,50
15 mar 2025;17 mar 2025;Salary;+1.200,00;
Totale;;;1.200,00;-12,50`,
  'Portuguese, with D and C after the figure': `Data;Histórico;Valor
13/03/2025;Saldo anterior;1.000,00 C
14/03/2025;Bakery;12,50 D
15/03/2025;Salary;1.200,00 C`,
  'Swiss, with the statement’s dates and description on each row': `Date d'évaluation;Monn.;Date du;Date de comptabilisation;Description 1;Sous-montant;Débit;Crédit;Solde
31.03.2025;CHF;01.03.2025;14.03.2025;Bakery;;12.50;;987.50
31.03.2025;CHF;01.03.2025;15.03.2025;Salary;;;1'200.00;2'187.50`,
  'Polish, with the currency in the figure': `#Data operacji;#Opis operacji;#Kwota;#Saldo po operacji
2025-03-14;Bakery;-12,50 PLN;987,50 PLN
2025-03-15;Salary;1 200,00 PLN;2 187,50 PLN`,
  Japanese: `取引日,摘要,出金額,入金額,残高
2025年3月14日,Bakery,12.50,,987.50
2025年3月15日,Salary,,1200,2187.50`,
  'American, with a summary above and brackets': `Description,,Summary Amt.
Beginning balance as of 03/01/2025,,"1,000.00"

Date,Description,Amount,Running Bal.
03/01/2025,Beginning balance as of 03/01/2025,,"1,000.00"
03/14/2025,Bakery,($12.50),987.50
03/15/2025,Salary,"$1,200.00","2,187.50"`,
  'a kind of payment under the heading Details': `Details,Posting Date,Description,Amount,Type,Balance
DEBIT,3/14/2025,Bakery,-12.50,DEBIT_CARD,987.50,,
CREDIT,3/15/2025,Salary,1200.00,ACH_CREDIT,2187.50,,`,
  'zeros on the side that does not apply': `sep=|
Date|Details|Money Out|Money In
"Mar 14, 2025 9:05:00 PM"|Bakery|12.50|0.00
Sat, 15 Mar 2025|Salary|0.00|1200.00`,
  'gross, fee and net, with times': `Date,Time,Name,Currency,Gross,Fee,Net,Balance
2025-03-14T23:30:00-08:00,23:30,Bakery,USD,-12.50,0.00,-12.50,987.50
2025-03-15 00:10:00 +0100,00:10,Salary,USD,1210.00,-10.00,1200.00,2187.50`,
  'an amount before conversion': `Date,Name,Local amount,Local currency,Amount,Currency
2025-03-14,Bakery,-15.00,USD,-12.50,GBP
2025-03-15,Salary,1200.00,GBP,1200.00,GBP`,
  'headings in an unknown language': `Diwrnod,Manylion,Swm,Gweddill
14/03/2025,Bakery,-12.50,987.50
15/03/2025,Salary,1200.00,2187.50`,
  'no header, and a balance': `14/03/2025,"-12.50","Bakery","+987.50"
15/03/2025,"+1200.00","Salary","+2187.50"`,
  'no header, credits first, proven by the balance': `03/14/2025,Bakery,,12.50,987.50
03/15/2025,Salary,1200.00,,2187.50`,
  'no header, and balances before and after': `123456789\tEUR\t20250314\t1000,00\t987,50\t20250314\t-12,50\tBakery
123456789\tEUR\t20250315\t987,50\t2187,50\t20250315\t1200,00\tSalary`,
  'dates that a spreadsheet saved as numbers': `Date,Payee,Amount,Notes
45730,Bakery,-12.5,for the party
45731,Salary,1.2E+3,`,
  'each row in quotes as a whole': `"Date,Description,Amount"
"2025-03-14,""Bakery"",-12.50"
"2025-03-15,Salary,""1,200.00"""`,
};

describe('layouts', () => {
  test.each(Object.entries(LAYOUTS))('%s', async (_, csv) => {
    const { bodies, skipped } = await read(csv);
    expect(bodies).toMatchObject([
      { date: '2025-03-14', label: 'Bakery', amount: -12.5 },
      { date: '2025-03-15', label: 'Salary', amount: 1200 },
    ]);
    expect(skipped).toEqual([]);
  });

  test('finds the account and currency above the table, for each of two tables', async () => {
    const table = 'Date;Libellé;Montant\n14/03/2025;Frais;-2,00';
    const { bodies, keys } = await read(
      `Compte;11112222\nDevise;EUR\n${table}\n\nCompte;33334444\nDevise;CHF\n${table}`,
    );
    expect(bodies).toMatchObject([
      { account: '11112222', currency: 'EUR' },
      { account: '33334444', currency: 'CHF' },
    ]);
    expect(new Set(keys).size).toBe(2);
  });

  test('reads a bare dollar sign as the dollar that its own row names', async () => {
    const csv =
      'Date,Text,Amount,Currency\n2025-01-17,Tram,-$3.10,USD\n2025-01-18,Ferry,-$7.25,CAD\n';
    expect((await read(csv)).bodies.map(({ currency }) => currency)).toEqual(['USD', 'CAD']);
  });

  test.each([
    ['its row', 'Date,Text,Amount,Currency', ',EUR'],
    ['its heading', 'Date,Text,Amount (EUR)', ''],
  ])('reports an amount in another currency than %s names', async (_, header, end) => {
    const { bodies, skipped } = await read(
      `${header}\n2025-01-17,Tram,-$3.10${end}\n2025-01-18,Ferry,-€7.25${end}\n2025-01-19,Bus,-2.00${end}\n`,
    );
    expect(skipped).toEqual([[2, 'two_currencies']]);
    expect(bodies).toMatchObject([
      { amount: -7.25, currency: 'EUR' },
      { amount: -2, currency: 'EUR' },
    ]);
  });

  test('takes the account and currency that the person gives where the file names none', async () => {
    const csv = 'Date,Payee,Amount\n2025-03-14,Bakery,-1';
    expect((await read(csv)).bodies[0].currency).toBeNull();
    const { bodies } = await read(csv, { account: 'Joint', currency: 'CAD' });
    expect(bodies).toMatchObject([{ account: 'Joint', currency: 'CAD' }]);
  });

  test('joins a label that runs on under its row', async () => {
    const { bodies } = await read(
      'Date,Details,Amount\n2025-03-14,CARD,-1\n,Bakery,\n2025-03-15,CARD,-2\n,Grocer,',
    );
    expect(bodies.map(({ label }) => label)).toEqual(['CARD Bakery', 'CARD Grocer']);
  });

  test('keeps payments whose labels start like a balance', async () => {
    const csv = 'Date,Text,Amount\n2025-03-14,NEW BALANCE,-80\n2025-03-14,Kontostandsabfrage,-1';
    expect((await read(csv)).amounts).toEqual([-80, -1]);
  });

  test('keeps a payment to TOTAL', async () => {
    const { amounts } = await read('Date;Libellé;Montant\n14/03/2025;TOTAL;-60,00\nTotal;;-60,00');
    expect(amounts).toEqual([-60]);
  });
});

describe('signs and decimal marks', () => {
  const rows = (header, ...cells) =>
    [header, ...cells.map((cell, day) => `2025-03-1${day};${cell}`)].join('\n');

  test.each([
    ['CR alone marks credits', rows('Date;Text;Amount', 'a;5.00', 'b;7.00 CR'), [-5, 7]],
    ['DR alone marks debits', rows('Date;Text;Amount', 'a;5.00 DR', 'b;7.00'), [-5, 7]],
    ['a refund among debits', rows('Date;Text;Debit;Credit', 'a;5;', 'b;6;', 'c;-5;'), [-5, -6, 5]],
    ['a minus on credits', rows('Date;Text;Debit;Credit', 'a;5;', 'b;;-9'), [-5, 9]],
    [
      'a card that is paid off',
      rows('Date;Text;Amount', 'a;5', 'b;6', 'PAYMENT - THANK YOU;-11'),
      [-5, -6, 11],
    ],
    ['a flag that is no direction', rows('Date;Text;Amount;Mark', 'a;-5;C', 'b;6;C'), [-5, 6]],
    ['a sign column of dashes', rows('Date;Text;Sign;Amount', 'a;-;5', 'b;-;6'), [-5, -6]],
    ['sides in rupees', rows('Date;Withdrawal Amount (INR);Deposit Amount (INR)', '5;0'), [-5]],
    ['amounts out and in', rows('Date;Amount out GBP;Amount in GBP', '5;', ';6'), [-5, 6]],
    ['a flag beside signed amounts', rows('Date;Text;Amount;D/C', 'a;-5;D', 'b;6;C'), [-5, 6]],
    ['thousands shown by the column', rows('Date;Text;Amount', 'a;-1.234', 'b;5,10'), [-1234, 5.1]],
    ['decimals shown by the column', rows('Date;Text;Amount', 'a;-1.234', 'b;5.10'), [-1.234, 5.1]],
    ['a currency of three decimals', rows('Date;Text;Amount (KWD)', 'a;-1.234'), [-1.234]],
    [
      'a minus after, and U+2212',
      rows('Date;Text;Amount', 'a;17.45-', 'b;−48.20'),
      [-17.45, -48.2],
    ],
  ])('%s', async (_, csv, expected) => {
    expect((await read(csv)).amounts).toEqual(expected);
  });

  test('a balance signs unsigned amounts, but for the oldest', async () => {
    const { amounts, skipped } = await read(
      rows('Date;Text;Amount;Balance', 'a;1.00;100.00', 'b;30.00;70.00', 'c;5.00;75.00'),
    );
    expect(amounts).toEqual([-30, 5]);
    expect(skipped).toEqual([[2, 'direction_unclear']]);
  });
});

describe('day and month', () => {
  const dates = async (csv, options) => (await read(csv, options)).bodies.map(({ date }) => date);
  const unclear = 'Date,Text,Amount\n01/02/2025,a,-1';

  test('asks where nothing tells them apart', async () => {
    expect(await refusal(unclear)).toBe('ambiguous_date');
    expect(await dates(unclear, { dateOrder: 'dmy' })).toEqual(['2025-02-01']);
    expect(await dates(unclear, { dateOrder: 'mdy' })).toEqual(['2025-01-02']);
  });

  test('asks where the dates disagree', async () => {
    expect(await refusal(`${unclear}\n13/02/2025,b,-1\n02/14/2025,c,-1`)).toBe('ambiguous_date');
  });

  test.each([
    ['a later row', `${unclear}\n01/13/2025,b,-1`, '2025-01-02'],
    ['another column', 'Date,Value date,Amount\n01/02/2025,31/01/2025,-1', '2025-02-01'],
    ['the period above', `Period,01/01/2025 - 01/31/2025\n${unclear}`, '2025-01-02'],
    ['dots', 'Date,Text,Amount\n01.02.2025,a,-1', '2025-02-01'],
    ['the language', 'Date;Libellé;Montant\n01/02/2025;a;-1', '2025-02-01'],
    ['the heading', 'Date (MM/DD/YYYY),Text,Amount\n01/02/2025,a,-1', '2025-01-02'],
    ['a year that leads', '25-03-14;a;-1,50\n25-03-15;b;-1,50\n25-03-31;c;-1,50', '2025-03-14'],
    ['their being equal', 'Date,Text,Amount\n02/02/2025,a,-1', '2025-02-02'],
  ])('tells them by %s', async (_, csv, first) => {
    expect((await dates(csv))[0]).toBe(first);
  });
});

describe('bad rows and other tables', () => {
  test('reports each bad row with its line, and reads the rest', async () => {
    const { amounts, skipped } = await read(`Date,Text,Amount,Status
2025-03-01,"two
lines",-1.00,Posted

2025-02-30,no such day,-2.00,Posted
2025-03-03,no figure,12 apples,Posted
2025-03-04,empty,,Posted
2025-03-05,later,-3.00,Pending
2025-03-06,shop, 12,-4.00,Posted
2025-03-07,"open quote,-5.00,Posted
2025-03-08,"last",-6.00,Posted`);
    expect(amounts).toEqual([-1, -5, -6]);
    expect(skipped).toEqual([
      [5, 'bad_date'],
      [6, 'bad_amount'],
      [7, 'amount_missing'],
      [8, 'not_booked'],
      [9, 'extra_cells'],
    ]);
  });

  test('a header alone is a statement without transactions', async () => {
    expect(await read('Date,Description,Debit,Credit\n')).toMatchObject({
      records: [],
      skipped: [],
    });
  });

  test('offers the first rows for mapping, and reads with the mapping', async () => {
    const csv = 'When,What,A,B\n2025-03-14,Bakery,12.50,3.10\n2025-03-15,Grocer,8.00,4.70';
    const error = await read(csv).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ColumnsUnclear);
    expect(error.sample).toEqual(csv.split('\n').map((line) => line.split(',')));
    const { bodies } = await read(csv, { columns: { date: 0, label: [1], debit: 3 } });
    expect(bodies).toMatchObject([{ label: 'Bakery', amount: -3.1 }, { amount: -4.7 }]);
    expect(await refusal(csv, { columns: { date: 9, label: [], amount: 2 } })).toBe(
      'columns_unclear',
    );
  });

  test.each([
    ['Part,Colour,Number\nLamp,red,5550100', 'not_transactions'],
    ['Name,Birthday\nAda,1990-03-14', 'not_transactions'],
    ['Dear Ada, thank you.\nYours, Bo', 'not_transactions'],
    ['Order ID,Date,Items,Total\n1,2025-03-14,Lamp,9.99', 'orders_not_transactions'],
    ['Date,Balance\n2025-03-14,10.00\n2025-03-15,-12.00', 'not_transactions'],
    ['Date,City,Temperature\n2025-03-14,Oslo,-3.5\n2025-03-15,Oslo,1.5', 'columns_unclear'],
    [`${'a,'.repeat(600)}\n`, 'too_many_columns'],
    [`a,b${'\n'.repeat(600_000)}`, 'too_many_lines'],
  ])('refuses table %#', async (csv, code) => {
    expect(await refusal(csv)).toBe(code);
  });
});

describe('keys', () => {
  const movement = fc.record({
    day: fc.integer({ min: 13, max: 16 }),
    label: fc.constantFrom('Café Léa', 'Bus; zone 1', 'Shop, "The"', 'Müller'),
    cents: fc.constantFrom(-320, -123_456, 5, 250_000),
  });
  const statement = fc.array(movement, { minLength: 1, maxLength: 12 });
  const spelling = fc.record({
    separator: fc.constantFrom(',', ';', '\t', '|'),
    end: fc.constantFrom('\n', '\r\n', '\r', '\n\n'),
    date: fc.constantFrom('2025-03-D', 'D/03/2025', '3/D/25', 'D.03.2025', 'D Mar 2025', '202503D'),
    locale: fc.constantFrom('en', 'de', 'fr', 'de-CH'),
    encoding: fc.constantFrom('utf8', 'utf16le', 'latin1'),
    title: fc.boolean(),
    upper: fc.boolean(),
  });
  const plain = { separator: ',', end: '\n', date: '2025-03-D', locale: 'en', encoding: 'utf8' };

  function write(movements, { separator, end, date, locale, encoding, title, upper }) {
    const money = new Intl.NumberFormat(locale, { minimumFractionDigits: 2 });
    const rows = movements.map(({ day, label, cents }) => [
      date.replace('D', day),
      label,
      money
        .format(cents / 100)
        .replace(/\s/g, ' ')
        .replace('’', "'"),
    ]);
    const text = [...(title ? [['My statement']] : []), ['Date', 'Description', 'Amount'], ...rows]
      .map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(separator))
      .join(end);
    return Buffer.from(upper ? text.toUpperCase() : text, encoding);
  }

  test('do not depend on how the file is saved', () =>
    fc.assert(
      fc.asyncProperty(statement, spelling, async (movements, how) => {
        const { keys, amounts } = await read(write(movements, how));
        expect(amounts).toEqual(movements.map(({ cents }) => cents / 100));
        expect(keys).toEqual((await read(write(movements, plain))).keys);
      }),
    ));

  test('overlapping statements make no duplicates, and lose nothing', () =>
    fc.assert(
      fc.asyncProperty(statement, async (movements) => {
        const early = await read(
          write(
            movements.filter(({ day }) => day <= 15),
            plain,
          ),
        );
        const late = await read(write(movements.filter(({ day }) => day >= 14).reverse(), plain));
        expect(new Set([...early.keys, ...late.keys]).size).toBe(movements.length);
      }),
    ));

  test('case 9: look-alikes are not merged', async () => {
    const a = 'Date,Label,Amount\n2025-05-29,Coffee,-3.20';
    const b = 'Date,Label,Amount\n2025-06-01,Coffee,-3.20\n2025-06-01,Coffee,-3.20';
    const imports = await Promise.all([a, b, b].map((csv) => read(csv)));
    expect(new Set(imports.flatMap(({ keys }) => keys)).size).toBe(3);
  });
});
