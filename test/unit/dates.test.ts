import fc from 'fast-check';
import { expect, test } from 'vitest';
import { detectDateOrder, parseDate } from '../../src/core/model/dates.ts';

test.each([
  ['case 5', '3 sept. 2025', '2025-09-03'],
  ['case 5', '1er juil. 2025', '2025-07-01'],
  ['case 5', '9 de agosto de 2025', '2025-08-09'],
  ['English', 'Placed on March 22nd, 2024 at 10:15', '2024-03-22'],
  ['English', '05-Jan-25', '2025-01-05'],
  ['French weekday', 'mar. 4 févr. 2025', '2025-02-04'],
  ['French weekday', 'mar. 25/02/2025', '2025-02-25'],
  ['German', '7. Mrz. 2025', '2025-03-07'],
  ['German', '01.02.2025', '2025-02-01'],
  ['Italian', '1º maggio 2025', '2025-05-01'],
  ['Dutch', '12 mrt 2025', '2025-03-12'],
  ['Portuguese', '2 de out. de 2025', '2025-10-02'],
  ['the site’s own day', '2024-12-31T23:30:00-08:00', '2024-12-31'],
  ['only one order fits', '12/25/2024', '2024-12-25'],
])('%s: %s is %s', (_, text, day) => {
  expect(parseDate(text)).toBe(day);
});

test('01/02/2025 needs an order or a language that has one', () => {
  expect(() => parseDate('01/02/2025')).toThrow('ambiguous_date');
  expect(() => parseDate('01/02/2025', { locale: 'en' })).toThrow('ambiguous_date');
  expect(parseDate('01/02/2025', { locale: 'en-US' })).toBe('2025-01-02');
  expect(parseDate('01/02/2025', { locale: 'en-US', order: 'dmy' })).toBe('2025-02-01');
  expect(detectDateOrder(['01/02/2025', '13/02/2025'])).toBe('dmy');
  expect(detectDateOrder(['02/13/2025', '13/02/2025'])).toBeUndefined();
});

test.each(['', 'yesterday', '30 February 2025', '2025-13-01', '31/04/2025', '3 jui 2025'])(
  'refuses "%s"',
  (text) => expect(() => parseDate(text)).toThrow('bad_date'),
);

test('reads back whatever Intl prints in the seven languages', () => {
  const days = fc.date({
    min: new Date('1971-01-01'),
    max: new Date('2069-12-31'),
    noInvalidDate: true,
  });
  const locales = fc.constantFrom(
    ...'en-US en-GB fr de de-AT es es-MX it nl pt-BR pt-PT'.split(' '),
  );
  fc.assert(
    fc.property(
      days,
      locales,
      fc.constantFrom('full', 'long', 'medium', 'short'),
      (date, locale, dateStyle) => {
        const text = date.toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' });
        expect(parseDate(text, { locale }), text).toBe(date.toISOString().slice(0, 10));
      },
    ),
    { numRuns: 2000 },
  );
});
