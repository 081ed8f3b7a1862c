import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseAmount } from '../../src/core/model/amounts.ts';
import { sumAmounts, totalsByCurrency } from '../../src/core/model/money.ts';
import { Problem } from '../../src/core/model/notices.ts';

test('case 1: a thousands comma, and a sum without drift', () => {
  const amounts = ['£2,340.10', '£9.90'].map((text) => parseAmount(text));
  expect(amounts.map(({ amount }) => amount)).toEqual([2340.1, 9.9]);
  expect(totalsByCurrency([...amounts, { amount: 1, currency: 'EUR' }])).toEqual([
    { amount: 2350, currency: 'GBP' },
    { amount: 1, currency: 'EUR' },
  ]);
  expect(sumAmounts([0.1, 0.2])).toBe(0.3);
});

test.each([
  ['case 2', '-2.500,00 €', -2500, 'EUR'],
  ['case 2', '-730,40 €', -730.4, 'EUR'],
  ['case 3', '−48,20', -48.2, null],
  ['case 4', '($17.45)', -17.45, 'USD'],
  ['case 4', '$(17.45)', -17.45, 'USD'],
  ['case 4', '17.45-', -17.45, null],
  ['French', '1\u202f234,56\u00a0€', 1234.56, 'EUR'],
  ['French', '12€50', 12.5, 'EUR'],
  ['French', 'Remise : - 3,00 €', -3, 'EUR'],
  ['Dutch', '€ 1.250,-', 1250, 'EUR'],
  ['Dutch', '€ 12,50-', -12.5, 'EUR'],
  ['Swiss', "CHF 1'234.50", 1234.5, 'CHF'],
  ['Brazilian', 'R$ 1.234,56', 1234.56, 'BRL'],
  ['Indian', '₹1,23,456.00', 123456, 'INR'],
  ['three decimals', 'KWD 1.234', 1.234, 'KWD'],
  ['no decimals', '¥1,234', 1234, 'JPY'],
  ['a code beside a symbol', '$12.00 CAD', 12, 'CAD'],
  ['a credit', '£5.00 CR', -5, 'GBP'],
  ['a count beside it', '4.226,25 € for 3 items', 4226.25, 'EUR'],
  ['a dash after a label', 'Total – 12,00 €', 12, 'EUR'],
  ['a dash after a label', 'Total - $12.00', 12, 'USD'],
  ['no negative zero', '-0,00 €', 0, 'EUR'],
])('%s: %s is %d %s', (_, text, amount, currency) => {
  expect(parseAmount(text)).toEqual({ amount, currency });
});

test('hints settle what the text does not', () => {
  expect(parseAmount('12,00 $', { locale: 'fr-CA' }).currency).toBe('CAD');
  expect(parseAmount('99 kr', { locale: 'nb' }).currency).toBe('NOK');
  expect(parseAmount('1.234', { decimal: '.', currency: 'EUR' })).toEqual({
    amount: 1.234,
    currency: 'EUR',
  });
  expect(parseAmount('Free')).toBeNull();
});

test.each(['10,00 € 12,00 €', '1,23,4', '1.2.3', '12 34', '1'.repeat(20), `1 ${'€'.repeat(600)}`])(
  'refuses to guess at %s',
  (text) => expect(() => parseAmount(text)).toThrow('bad_amount'),
);

test('reads back whatever Intl prints in the seven languages', () => {
  const locales = fc.constantFrom(
    ...'en-US en-GB en-IN fr fr-CH de de-AT de-CH es es-MX it nl pt-BR pt-PT'.split(' '),
  );
  const styles = fc.record({
    currency: fc.constantFrom('EUR', 'GBP', 'CHF', 'BRL', 'USD'),
    currencyDisplay: fc.constantFrom('symbol', 'code'),
    currencySign: fc.constantFrom('standard', 'accounting'),
  });
  fc.assert(
    fc.property(fc.integer({ min: -1e11, max: 1e11 }), locales, styles, (cents, locale, style) => {
      const text = (cents / 100).toLocaleString(locale, { style: 'currency', ...style });
      expect(parseAmount(text, { locale })).toEqual({
        amount: cents / 100,
        currency: style.currency,
      });
    }),
    { numRuns: 2000 },
  );
});

test('any text gives a finite amount, null or a named refusal', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."0159.,-() €$'aE") }), (text) => {
      try {
        expect(Number.isFinite(parseAmount(text)?.amount ?? 0)).toBe(true);
      } catch (error) {
        expect(error).toBeInstanceOf(Problem);
      }
    }),
    { numRuns: 3000 },
  );
});
