import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  candidatesOf,
  learnLayout,
  readLayout,
} from '../../src/core/extractor/layout/read-layout.ts';
import { typedPage } from '../support/typed-page.ts';

const read = (text, hints = {}, origin = 'pdf') => readLayout([typedPage(text, origin)], hints);
const doubted = (bill) => bill.doubts.map(({ field }) => field);

const invoice = (
  sums,
  { title = 'Invoice', date = '14 March 2025', town = 'Leeds LS1 4AB' } = {},
) => `
^Alder Tools Ltd                             ${title}
4 Mill Road
${town}                                 Invoice no: A-17
sales@aldertools.example                     Date: ${date}

Bill to
Birch Design Ltd
9 High Street

Description          Qty     Price       Amount
Hammer               2       30.00       60.00
Saw                  1       40.00       40.00

${sums.map(([label, amount]) => `                  ${label.padEnd(23)}${amount}`).join('\n')}`;
const TAXED = [
  ['Subtotal', '100.00'],
  ['VAT 20%', '20.00'],
  ['Total', '£120.00'],
];

// biome-ignore format: a language reads best as a row
const LANGUAGES = [
  ['Invoice No.', 'Date: 4 March 2025', 'Due date', 'Acme Ltd', 'Subtotal', 'VAT', 'Total', '£', 'GBP'],
  ['Facture n°', 'Date : 04/03/2025', 'Échéance', 'Acme SARL', 'Total HT', 'TVA', 'Total TTC', '€', 'EUR'],
  ['Rechnung Nr.', 'Datum: 4. März 2025', 'Fällig am', 'Acme GmbH', 'Netto', 'MwSt.', 'Gesamtbetrag', '€', 'EUR'],
  ['Factura nº', 'Fecha: 4 de marzo de 2025', 'Vencimiento', 'Acme S.L.', 'Base imponible', 'IVA', 'Total', '€', 'EUR'],
  ['Fattura n.', 'Data: 04/03/2025', 'Scadenza', 'Acme S.r.l.', 'Imponibile', 'IVA', 'Totale', '€', 'EUR'],
  ['Factuurnummer', 'Factuurdatum: 04-03-2025', 'Vervaldatum', 'Acme B.V.', 'Subtotaal', 'Btw', 'Totaal', '€', 'EUR'],
  ['Fatura n.º', 'Data de emissão: 04/03/2025', 'Vencimento', 'Acme Lda', 'Subtotal', 'IVA', 'Total', 'R$', 'BRL'],
  ['Faktura nr', 'Data wystawienia: 4 marca 2025', 'Termin płatności', 'Acme Sp. z o.o.', 'Netto', 'VAT', 'Razem', 'zł', 'PLN'],
  ['Faktura č.', 'Datum vystavení: 4. 3. 2025', 'Datum splatnosti', 'Acme s.r.o.', 'Základ', 'DPH', 'Celkem', 'Kč', 'CZK'],
  ['Fakturanummer', 'Fakturadatum: 2025-03-04', 'Förfallodatum', 'Acme AB', 'Netto', 'Moms', 'Att betala', 'kr', 'SEK'],
  ['Fakturanr.', 'Fakturadato: 04.03.2025', 'Forfaldsdato', 'Acme ApS', 'Subtotal', 'Moms', 'I alt', 'kr.', 'DKK'],
  ['Fakturanr.', 'Fakturadato: 04.03.2025', 'Forfallsdato', 'Acme AS', 'Netto', 'MVA', 'Å betale', 'kr', 'NOK'],
  ['Laskun numero', 'Laskun päivä: 4. maaliskuuta 2025', 'Eräpäivä', 'Acme Oy', 'Veroton', 'ALV', 'Yhteensä', '€', 'EUR'],
  ['Fatura No', 'Fatura Tarihi: 4 Mart 2025', 'Son ödeme tarihi', 'Acme A.Ş.', 'Ara toplam', 'KDV', 'Genel toplam', 'TL', 'TRY'],
  ['請求書番号', '発行日：令和７年３月４日', 'お支払期限', '青空商事株式会社', '小計', '消費税', '合計', '円', 'JPY'],
  ['发票号码', '开票日期：2025年03月04日', '到期日', '青空科技有限公司', '小计', '税额', '价税合计', '元', 'CNY'],
];

describe('a bill', () => {
  test.each(LANGUAGES)(
    'is sure under "%s" and "%s"',
    (number, date, due, vendor, net, tax, total, sign, currency) => {
      const row = (label, amount) => `${label.padEnd(30)}${amount} ${sign}`;
      const bill = read(
        [
          `^${vendor}`,
          '',
          `${number} 2025-17`,
          date,
          `${due}: 2025-04-03`,
          '',
          row(net, '1 000,00'),
          row(`${tax} 25%`, '250,00'),
          row(total, '1 250,00'),
        ].join('\n'),
      );
      expect(bill.fields).toMatchObject({
        vendor,
        vendorRef: '2025-17',
        date: '2025-03-04',
        dueDate: '2025-04-03',
        amount: 1250,
        currency,
        net: 1000,
        tax: 250,
        taxRates: [{ rate: 25, net: 1000, tax: 250 }],
      });
      expect(bill.doubts).toEqual([]);
    },
  );

  test('has its lines, and a place for each value that a person can click', () => {
    const pages = [typedPage(invoice(TAXED))];
    const { fields, places } = readLayout(pages);
    expect(fields.items).toEqual([
      { name: 'Hammer', quantity: 2, amount: 60 },
      { name: 'Saw', quantity: 1, amount: 40 },
    ]);
    for (const field of ['vendor', 'vendorRef', 'date', 'amount', 'net', 'tax'])
      expect(candidatesOf(pages)).toContainEqual(
        expect.objectContaining({ value: fields[field], place: places[field] }),
      );
  });

  test.each([
    [
      'a deposit',
      [
        ['Deposit paid', '-50.00'],
        ['Amount due', '£70.00'],
      ],
      70,
    ],
    [
      'an old balance',
      [
        ['Previous balance', '35.50'],
        ['Total due', '£155.50'],
      ],
      155.5,
    ],
    [
      'a credit of unknown name',
      [
        ['Goodwill', '-15.00'],
        ['Balance due', '£105.00'],
      ],
      105,
    ],
    [
      'withheld tax',
      [
        ['Withholding tax', '-15.00'],
        ['Amount payable', '£105.00'],
      ],
      105,
    ],
    [
      'a full payment',
      [
        ['Paid', '120.00'],
        ['Balance due', '£0.00'],
      ],
      0,
    ],
    [
      'cash',
      [
        ['Cash', '150.00'],
        ['Change', '30.00'],
      ],
      undefined,
    ],
    ['an early-payment discount', [['Total if paid by 1 May', '£117.60']], undefined],
    ['a converted amount', [['Total equivalent', '€141.00']], undefined],
  ])('keeps its gross total beside %s', (_, rows, amountDue) => {
    const { fields, doubts } = read(invoice([...TAXED, ...rows]));
    expect([fields.amount, fields.currency, fields.amountDue, doubts]).toEqual([
      120,
      'GBP',
      amountDue,
      [],
    ]);
  });

  test.each([
    [
      [
        ['Total', '100.00'],
        ['VAT 20%', '20.00'],
        ['Altogether', '£120.00'],
      ],
      120,
    ],
    [
      [
        ['Subtotal', '100.00'],
        ['Discount', '10.00'],
        ['Shipping', '4.90'],
        ['Total', '£94.90'],
      ],
      94.9,
    ],
    [
      [
        ['Subtotal', '100.00'],
        ['Tax 7.33%', '7.33'],
        ['Total', '107.33'],
        ['Rounding', '0.02'],
        ['Total', '£107.35'],
      ],
      107.35,
    ],
  ])('follows its arithmetic to the last sum: %j', (rows, amount) => {
    expect(read(invoice(rows))).toMatchObject({ fields: { amount }, doubts: [] });
  });

  test.each([
    [
      [
        ['Subtotal', '100.00'],
        ['VAT 20%', '20.00'],
        ['Total', '£129.00'],
      ],
    ],
    [
      [
        ['Total', '£310.00'],
        ['Total', '£470.00'],
      ],
    ],
    [
      [
        ['Total', '£100.00'],
        ['Discount', '10.00'],
        ['Net amount', '£90.00'],
      ],
    ],
    [
      [
        ['Subtotal', '100.00'],
        ['VAT 20%', '20.00'],
        ['Deposit', '-50.00'],
        ['Balance due', '£70.00'],
      ],
    ],
    [
      [
        ['Deposit', '-35.00'],
        ['Balance due', '£65.00'],
      ],
    ],
  ])('doubts a total that its figures do not settle: %j', (rows) => {
    expect(doubted(read(invoice(rows)))).toEqual(['amount']);
  });

  test('takes its total in words as evidence', () => {
    const text = invoice([
      ['Total', '£1,342.50'],
      ['Insured for', '9,000.00'],
    ]);
    expect(doubted(read(text))).toEqual(['amount']);
    expect(read(`${text}\nOne thousand three hundred and forty-two pounds 50p`).doubts).toEqual([]);
  });

  test('is no refund for the dash that closes a sum in yen', () => {
    expect(read('^請求書\n合計    ¥3,300-').fields).toEqual({ amount: 3300, currency: 'JPY' });
  });

  test('is a refund by its title or its sign', () => {
    const negative = TAXED.map(([label, amount]) => [label, `-${amount}`]);
    for (const text of [invoice(TAXED, { title: 'Credit note' }), invoice(negative)])
      expect(read(text).fields).toMatchObject({ amount: 120, isRefund: true });
  });

  test.each([
    ['Austin, TX 78701', 'USD', '2025-03-04', []],
    ['Perth WA 6000', 'AUD', '2025-04-03', []],
    ['Ottawa K1A 0B1', 'CAD', '2025-04-03', ['date']],
    ['Springfield', 'USD', '2025-03-04', ['date', 'currency']],
  ])('reads "$" and 03/04/2025 by the address %s', (town, currency, date, doubts) => {
    const bill = read(invoice([['Total', '$100.00']], { town, date: '03/04/2025' }));
    expect([bill.fields.currency, bill.fields.date, doubted(bill)]).toEqual([
      currency,
      date,
      doubts,
    ]);
  });

  test('takes the order of a date from another date, or else from the hint', () => {
    const text = invoice([['Total', '€100.00']], { town: 'Springfield', date: '03/04/2025' });
    expect(read(text, { dateOrder: 'mdy' })).toMatchObject({
      fields: { date: '2025-03-04' },
      doubts: [],
    });
    expect(read(`${text}\nShipped 25/03/2025`, { dateOrder: 'mdy' }).fields.date).toBe(
      '2025-04-03',
    );
  });

  test("doubts a lone address below the title, and an open invoice's date of payment", () => {
    const text =
      '^INVOICE\nPayment date: 28 March 2025\n\nGlobex Corporation\n1 Main Street\n\nTotal    £5.00';
    expect(doubted(read(text))).toEqual(['vendor', 'date']);
  });

  test('takes no weekday or code for a currency', () => {
    const text =
      '^Erle GmbH\nRechnung Nr. KR8765432 vom 14.03.2025\nWährung: EUR\nSumme    50,00\nMo.-Fr. 14.00 - 17.00 Uhr';
    expect(read(text).fields).toMatchObject({ currency: 'EUR', vendorRef: 'KR8765432' });
  });

  test('has the seller of the footer, where the letterhead is a picture', () => {
    const head =
      '\n\n\n\n\n\n\nBirke Design GmbH\nHauptstraße 9\n50968 Köln\n\n^Rechnung Nr. 17 vom 04.03.2025';
    const foot = 'Erle Werkzeuge GmbH · Mühlweg 4, 70327 Stuttgart · USt-IdNr. DE123456789';
    const { fields } = read(`${head}\n\nGesamtbetrag      119,00 €${'\n'.repeat(40)}${foot}`);
    expect(fields).toMatchObject({ vendor: 'Erle Werkzeuge GmbH', vendorTaxId: 'DE123456789' });
  });

  test('is read by its arithmetic in a language without words, and is doubted', () => {
    const bill = read(
      '^Alksnis UAB\n2025.03.04\nVertė      100,00 €\nPVM 21%     21,00 €\nIš viso    121,00 €',
    );
    expect(bill.fields).toMatchObject({
      amount: 121,
      tax: 21,
      currency: 'EUR',
      date: '2025-03-04',
    });
    expect(doubted(bill)).toContain('kind');
  });

  test('reads the same however its runs are split and ordered', () => {
    const page = typedPage(invoice(TAXED));
    const whole = readLayout([page]);
    const split = (size) =>
      page.runs.flatMap((run) =>
        [...run.text.matchAll(new RegExp(`.{1,${size}}`, 'g'))].map(({ 0: text, index }) => ({
          ...run,
          text,
          x: run.x + 6 * index,
          width: 6 * text.length,
        })),
      );
    for (const size of [1, 2, 3, 7])
      expect(readLayout([{ ...page, runs: split(size).reverse() }])).toEqual(whole);
  });

  test('never throws, and is never sure without its main fields', () => {
    const words = fc.constantFrom(
      ...invoice(TAXED).split(/(\s+)/),
      '-',
      '%',
      '年',
      '1,2.3',
      '0',
      '31/02/25',
      'constructor',
    );
    const check = (parts) => {
      const pages = [typedPage(parts.join(''))];
      const bill = readLayout(pages, {
        layouts: [learnLayout(pages, { vendor: 'Alder', amount: 120 })],
      });
      if (bill?.doubts?.length === 0)
        expect(Object.keys(bill.fields)).toEqual(
          expect.arrayContaining(['vendor', 'date', 'amount', 'currency']),
        );
      for (const { place } of candidatesOf(pages)) expect(place.width).toBeGreaterThanOrEqual(0);
    };
    fc.assert(fc.property(fc.array(words, { maxLength: 150, size: 'max' }), check), {
      seed: 16,
      numRuns: 50,
    });
  });

  test('is doubted when some of its text lies beyond the limit', () => {
    const runs = Array.from({ length: 50_001 }, () => ({
      text: '',
      x: 0,
      y: 0,
      width: 0,
      height: 0,
    }));
    const page = typedPage(invoice(TAXED));
    expect(doubted(readLayout([page, { ...page, runs }]))).toEqual(['amount']);
  });
});

describe('a scanned receipt', () => {
  const scan = (rows) =>
    read(`^CORNER SHOP LTD\nLeeds LS1 4AB\n14/03/2025 10:15\n${rows}`, {}, 'ocr');

  test('has a sure total only where other figures confirm it', () => {
    expect(doubted(scan('TOTAL      £8.35'))).toContain('amount');
    const bill = scan('Totai      £8. 35\nCASH      £1O.00\nCHANGE     £1.65');
    expect([bill.fields.amount, doubted(bill)]).toEqual([8.35, ['vendor', 'date']]);
  });

  test('proposes what the other figures say for a misread total', () => {
    const bill = scan('Tea        £10.40\nCake       £19.50\nTOTAL      £29.99\nVISA       £29.90');
    expect(bill.fields.amount).toBe(29.9);
    expect(doubted(bill)).toContain('amount');
  });
});

describe('a till receipt after one that was confirmed', () => {
  const till = (day, items, total, change, margin = '') =>
    typedPage(
      [
        ...(margin ? ['', '', '', '', '', ''] : []),
        '^CORNER SHOP LTD',
        '4 Mill Road, Leeds LS1 4AB',
        ...items.map((price) => `Bread      ${price}`),
        `TOTAL      ${total}`,
        'CASH       20.00',
        `CHANGE     ${change}`,
        `${day} 10:15`,
      ]
        .map((line) => line.replace(/^\^?/, `$&${margin}`))
        .join('\n'),
      'ocr',
    );
  const first = [till('14/03/2025', ['8.35'], '8.35', '11.65')];
  const layouts = [learnLayout(first, readLayout(first).fields)];
  const next = (total) => till('02/04/2025', Array(6).fill('2.00'), total, '8.00', ' '.repeat(12));

  test('needs no review, though it is longer and framed otherwise', () => {
    expect(readLayout([next('12.00')]).doubts).not.toEqual([]);
    expect(readLayout([next('12.00')], { layouts })).toMatchObject({
      fields: { vendor: 'CORNER SHOP LTD', date: '2025-04-02', amount: 12, currency: 'GBP' },
      doubts: [],
    });
  });

  test('needs one where its sums fail or its date is faint', () => {
    expect(doubted(readLayout([next('72.00')], { layouts }))).toEqual(['amount']);
    const page = next('12.00');
    page.runs.at(-1).confidence = 0.6;
    expect(doubted(readLayout([page], { layouts }))).toEqual(['date']);
  });
});

describe('what is no bill', () => {
  test.each([
    ['Quotation', 'other'],
    ['P R O F O R M A', 'other'],
    ['Delivery note', 'other'],
    ['Payment reminder', 'letter'],
    ['Statement of account', 'statement'],
    ['Payslip', 'payslip'],
    ['Tax assessment', 'tax'],
    ['Service agreement', 'contract'],
  ])('%s is a paper', (title, kind) => {
    expect(read(invoice(TAXED, { title }).replace('Invoice no', 'No'))).toEqual({
      type: 'paper',
      fields: { title, kind, date: '2025-03-14', issuer: 'Alder Tools Ltd' },
    });
  });

  test('a running balance is a statement, and prose is nothing', () => {
    const rows = [
      '01/03/2025  Start            500.00',
      '14/03/2025  Rent   300.00    200.00',
      '15/03/2025  Pay    900.00  1,100.00',
      '16/03/2025  Gas     50.00  1,050.00',
      'Total   1,050.00',
    ];
    expect(read(`^Elm Bank\n${rows.join('\n')}`).fields.kind).toBe('statement');
    expect(read('Dear Ann,\nthe tickets were £12.00 each.\nSee you soon')).toBeUndefined();
  });

  test('an invoice may name its quote', () => {
    expect(
      read(invoice(TAXED).replace('9 High Street', '9 High Street\n\nQuote no: Q-5')).doubts,
    ).toEqual([]);
  });
});

describe('a learned layout', () => {
  const slip = (name, day, number, lines, due) =>
    [
      `^${name}`,
      `Zeta ${day}        Kappa ${number}`,
      '',
      ...lines.map((amount) => `Lorem      $${amount}`),
      `Omega      $${due}`,
      'Sigma      $999.00',
      'Made with Slipper',
    ].join('\n');
  const confirmed = {
    vendor: 'Kestrel Couriers',
    date: '2025-04-03',
    amount: 41.5,
    currency: 'NZD',
    vendorRef: 'K-7',
  };
  const first = [typedPage(slip('Kestrel Couriers', '03/04/2025', 'K-7', ['12.00'], '41.50'))];
  const layouts = [JSON.parse(JSON.stringify(learnLayout(first, confirmed)))];

  test("settles the vendor's next document, with other values and more lines", () => {
    const next = slip(
      'Kestrel Couriers',
      '05/06/2025',
      'K-112',
      ['3.10', '70.25', '8.00'],
      '63.20',
    );
    expect(read(next).doubts).not.toEqual([]);
    expect(read(next, { layouts })).toMatchObject({
      fields: { ...confirmed, date: '2025-06-05', amount: 63.2, vendorRef: 'K-112' },
      doubts: [],
    });
  });

  test("is not used for another vendor's, nor in another version", () => {
    const other = `${slip('Heron Freight', '05/06/2025', 'K-9', ['3.10'], '63.20')}\nBill to: Kestrel Couriers`;
    expect(read(other, { layouts })).toEqual(read(other));
    expect(readLayout(first, { layouts: [{ ...layouts[0], version: 2 }] })).toEqual(
      readLayout(first),
    );
  });

  test("does not take a mail provider's domain for that provider's letterhead", () => {
    const bill = (name) =>
      `${name}\nann@postbox.example\nInvoice 5    14 March 2025\nTotal    £5.00`;
    const layout = learnLayout([typedPage(bill('Postbox Ltd'))], { vendor: 'Postbox Ltd' });
    expect(read(bill('Ann Lee'), { layouts: [layout] }).fields.vendor).toBe('Ann Lee');
  });

  test('yields to arithmetic that contradicts it', () => {
    const layout = learnLayout([typedPage(invoice([['Subtotal', '£100.00']]))], {
      vendor: 'Alder Tools Ltd',
      amount: 100,
    });
    expect(read(invoice(TAXED), { layouts: [layout] }).doubts).toEqual([
      { field: 'amount', reason: 'contradicted' },
    ]);
  });
});
