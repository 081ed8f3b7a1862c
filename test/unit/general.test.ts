import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readDate } from '../../src/connectors/general/page/bills/read-date.ts';
import { findValues, PLAIN_NUMBER } from '../../src/connectors/general/page/values/find-values.ts';
import { weightOf } from '../../src/connectors/general/page/values/label-weights.ts';
import { likelyOrder } from '../../src/connectors/general/shared/date-order.ts';
import {
  isHarmfulAddress,
  isHarmfulLabel,
  isSafeRedirect,
} from '../../src/connectors/general/shared/harmful-controls.ts';
import { EXPIRED } from '../../src/connectors/general/shared/words.ts';
import { readRecipe, recipeText } from '../../src/core/formats/recipe-file.ts';
import { parseAmount } from '../../src/core/model/amounts.ts';
import { english } from '../../src/core/model/locales.ts';
import { plainText } from '../../src/core/model/text.ts';
import { wordsOf } from '../../src/core/model/word-patterns.ts';

const LOCALES = [
  'en-US',
  'en-GB',
  'fr',
  'fr-CA',
  'de',
  'de-CH',
  'es',
  'es-MX',
  'it',
  'nl',
  'pt-BR',
  'pt-PT',
];

/** A page of one element, with a line for each text. */
function valuesIn(...lines) {
  const text = lines.map(plainText).join('\n');
  const element = { localName: 'body', getAttribute: () => null };
  const root = { element, children: [], hidden: [], start: 0, end: text.length, index: 0, last: 0 };
  return findValues({ text, root, boxes: [root], locale: '', url: 'https://shop.test/' });
}

describe('values in a row', () => {
  const FILLER = 'Some words that make the row longer than any one value';

  test('a date and an amount are found as each language prints them, and the number beside them', () => {
    const day = fc.date({
      min: new Date('2001-01-01'),
      max: new Date('2035-12-31'),
      noInvalidDate: true,
    });
    const style = fc.constantFrom('short', 'medium', 'long', 'full');
    const cents = fc.integer({ min: -999_999_99, max: 999_999_99 }).filter(Boolean);
    const currency = fc.constantFrom('EUR', 'GBP', 'CHF', 'BRL');
    fc.assert(
      fc.property(
        fc.constantFrom(...LOCALES),
        day,
        style,
        cents,
        currency,
        (locale, date, dateStyle, cents, currency) => {
          const values = valuesIn(
            FILLER,
            'Invoice INV-2041/7',
            `Issued ${date.toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' })}`,
            `Total: ${(cents / 100).toLocaleString(locale, { style: 'currency', currency })} incl. VAT`,
          );
          expect(
            values.date.map((value) => readDate(values, value)[locale === 'en-US' ? 'mdy' : 'dmy']),
          ).toEqual([date.toISOString().slice(0, 10)]);
          const money = values.amount.filter(({ weight }) => weight > PLAIN_NUMBER);
          expect(money.map(({ text }) => parseAmount(text))).toEqual([
            { amount: cents / 100, currency },
          ]);
          expect(values.reference.map(({ text }) => text)).toContain('INV-2041/7');
        },
      ),
      { numRuns: 1000 },
    );
  });

  test.each(['12,50 kWh', '19.00 %', '10:45', '84.50 KB', 'v1.20', 'FT 2026A/17', '2026-03-0012'])(
    '%s is neither money nor a date',
    (text) => {
      expect(valuesIn(FILLER, text).datesAndAmounts).toEqual([]);
    },
  );

  test('any text gives values that lie within it, in order', () => {
    const piece = fc.constantFrom(
      ...'0 12 2026 . , / - € $ ( ) mars May de \n # Nº FT EUR er'.split(' '),
      ' ',
    );
    fc.assert(
      fc.property(fc.array(piece, { maxLength: 60 }), (pieces) => {
        const { pageText, date, amount, reference } = valuesIn(...pieces.join('').split('\n'));
        for (const list of [date, amount, reference]) {
          const starts = list.map(({ start }) => start);
          expect(starts).toEqual(starts.toSorted((a, b) => a - b));
          expect(
            list.filter(
              ({ start, end }) => start < 0 || end <= start || end > pageText.text.length,
            ),
          ).toEqual([]);
        }
      }),
      { numRuns: 2000 },
    );
  });
});

test.each([
  ['date', 'Invoice date', 'Due date'],
  ['date', 'Émise le', 'Date d’échéance'],
  ['date', 'Rechnungsdatum', 'Fällig am'],
  ['date', 'Fecha de emisión', 'Fecha de vencimiento'],
  ['date', 'Data fattura', 'Scadenza'],
  ['date', 'Factuurdatum', 'Vervaldatum'],
  ['date', 'Emissão', 'Vencimento'],
  ['amount', 'Total incl. VAT', 'Total excl. VAT'],
  ['amount', 'Montant TTC', 'Reste à payer'],
  ['amount', 'Betrag', 'MwSt.'],
  ['amount', 'Importe', 'Base imponible'],
  ['amount', 'Totale', 'Residuo'],
  ['amount', 'Bedrag', 'Btw'],
  ['amount', 'Valor', 'Saldo'],
  ['reference', 'Rechnungsnummer', 'Kundennummer'],
])('as a bill’s %s, "%s" counts and "%s" does not', (kind, right, wrong) => {
  expect([weightOf(kind, wordsOf(right)) > 0, weightOf(kind, wordsOf(wrong)) < 0]).toEqual([
    true,
    true,
  ]);
});

describe('the order of day and month', () => {
  const column = (...printed) =>
    printed.map((text) => {
      const values = valuesIn(text);
      return readDate(values, values.date[0]);
    });
  test.each([
    [
      'one date proves it, whatever the language',
      ['03/04/2025', '25/03/2025'],
      'en-US',
      'USD',
      'dmy',
    ],
    [
      'only one order keeps the list sorted',
      ['02/11/2025', '09/10/2025', '01/09/2025', '04/07/2025'],
      'en-US',
      'USD',
      'dmy',
    ],
    [
      'monthly bills are not all from one month',
      ['01/05/2025', '01/04/2025', '01/03/2025'],
      'en-US',
      'EUR',
      'dmy',
    ],
    ['the language says', ['03/04/2025'], 'fr', 'EUR', 'dmy'],
    ['the currency says, in plain English', ['03/04/2025'], 'en', 'USD', 'mdy'],
    ['nothing says', ['03/04/2025'], 'en-CA', 'CAD', undefined],
  ])('%s', (_, printed, locale, currency, order) => {
    expect(likelyOrder({ column: column(...printed), others: [], locale, currency })).toBe(order);
  });
});

describe('what is never activated', () => {
  test.each([
    'Download invoice',
    'Payment receipt',
    'Invoice for email hosting plan (PDF)',
    'Stornorechnung',
    'Paid',
    'Comprovante de pagamento',
  ])('"%s" is not among it', (label) => expect(isHarmfulLabel(wordsOf(label))).toBe(false));

  test.each([
    ['/bill-pay/7/invoice.pdf', false],
    ['/bill-pay/7/pay', true],
    ['/x?cancel_order=true', true],
    ['/orders/cancelled/7', false],
    ['/do/reorder7', true],
    ['/x?action=deleteInvoice', true],
    ['/fr/?mylogout=', true],
  ])('the address %s: %s', (address, isHarmful) => {
    expect(
      isHarmfulAddress(`https://shop.test${address}`, 'https://shop.test/bill-pay/history'),
    ).toBe(isHarmful);
  });
});

describe('a recipe file', () => {
  const recipe = {
    format: 1,
    site: 'shop.test',
    vendor: 'Thé & Cie',
    lists: [{ row: 'tbody > tr', date: { selector: 'time', label: 'emise le' } }],
  };
  const text = recipeText(recipe);
  const read = (...parts) => readRecipe(new Blob(parts));

  test('reads the same however it was saved, and drops what a recipe does not have', async () => {
    const forms = [
      text,
      `\ufeff${text.replaceAll('\n', '\r\n')}`,
      Buffer.from(`\ufeff${text}`, 'utf16le'),
      Buffer.from(text, 'latin1'),
      JSON.stringify({ ...recipe, script: 'alert(1)' }),
    ];
    for (const form of forms) expect(await read(form)).toEqual(recipe);
  });

  test.each([
    ['', /damaged or cut short/],
    ['{oops', /^It is not a recipe that Garner can use\. Its text is damaged or cut short/],
    ['[]', /another kind of file/],
    [JSON.stringify({ ...recipe, format: 2 }), /from a newer Garner/],
    [JSON.stringify({ ...recipe, site: 'https://shop.test/' }), /“site” must be a name such as/],
    [JSON.stringify({ ...recipe, lists: [{ row: 'tr' }] }), /has no “lists.0.date”/],
    [JSON.stringify({ ...recipe, currency: 'euro' }), /“currency” has a value that Garner cannot/],
    [JSON.stringify({ ...recipe, lists: [] }), /does not say where any bills are/],
    ['['.repeat(70_000), /larger than the 64 KB/],
  ])('is refused with its cause, in plain words (%#)', async (content, cause) =>
    expect(await read(content).catch(({ notice }) => english.explain(notice))).toMatch(cause),
  );
});

test.for([
  ['/files/7.pdf', false, true],
  ['/payment/7/receipt', false, true],
  ['/payment/7', true, true],
  ['/payment/7', false, false],
  ['/pay/7', true, false],
  ['/logout', true, false],
])('a redirect to %s, for a file: %s, is followed: %s', ([path, isForFile, isSafe]) => {
  const site = 'https://shop.test';
  expect(isSafeRedirect(site + path, `${site}/bills`, isForFile)).toBe(isSafe);
});

test.for([
  ['Your session has timed out.', true],
  ['Votre session a expiré.', true],
  ['Ihre Sitzung ist abgelaufen.', true],
  ['Tu sesión ha caducado.', true],
  ['La sessione è scaduta.', true],
  ['Uw sessie is verlopen.', true],
  ['Sua sessão expirou.', true],
  ['Your session will expire in 5 minutes.', false],
  ['Your card has expired.', false],
])('"%s" says that the session is over: %s', ([line, isOver]) => {
  expect(EXPIRED.test(wordsOf(line))).toBe(isOver);
});
