import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readDate } from '../../src/connectors/general/page/bills/read-date.ts';
import { languagesOf } from '../../src/connectors/general/page/text/page-language.ts';
import { findValues, PLAIN_NUMBER } from '../../src/connectors/general/page/values/find-values.ts';
import { parseAmount } from '../../src/core/model/amounts.ts';
import { parseDate } from '../../src/core/model/dates.ts';
import { VALUE_WORDS } from '../../src/kit/index.ts';
import { pageTextOf } from '../support/page-text.ts';

const CURRENCIES = Object.fromEntries(
  `pl:PLN cs:CZK sv:SEK da:DKK nb:NOK fi:EUR tr:TRY ja:JPY zh:CNY zh-TW:TWD ko:KRW el:EUR hu:HUF
  ro:RON bg:BGN ru:RUB uk:UAH sk:EUR sl:EUR hr:EUR sr:RSD lt:EUR lv:EUR et:EUR ca:EUR is:ISK he:ILS
  ar-EG:EGP ar-SY:USD hi:INR bn:BDT th:THB id:IDR ms:MYR vi:VND fil:PHP kk:KZT ka:GEL`
    .split(/\s+/)
    .map((pair) => pair.split(':')),
);
const LOCALES = Object.keys(CURRENCIES);
const CALENDARS = 'fa ja-u-ca-japanese zh-TW-u-ca-roc th-u-nu-thai zh-u-nu-fullwide'.split(' ');

const days = fc.date({
  min: new Date('2001-01-01'),
  max: new Date('2035-12-31'),
  noInvalidDate: true,
});
const isoOf = (date) => date.toISOString().slice(0, 10);

/** Its last line makes the page longer than any one value. */
function pageOf(lang, ...lines) {
  return pageTextOf([...lines, '. '.repeat(20)].map((line) => `<p>${line}</p>`).join(''), { lang });
}

function datesIn(lang, ...lines) {
  const values = findValues(pageOf(lang, ...lines));
  return values.date.map((value) => readDate(values, value)[lang === 'fil' ? 'mdy' : 'dmy']);
}

function amountsIn(lang, ...lines) {
  const pageText = pageOf(lang, ...lines);
  return findValues(pageText)
    .amount.filter(({ weight }) => weight > PLAIN_NUMBER)
    .map(({ text }) => parseAmount(text, { locale: pageText.locale }));
}

describe('dates', () => {
  const printedIn = (locale, date, dateStyle) =>
    date.toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' });

  test.each([...LOCALES.filter((locale) => locale !== 'kk'), ...CALENDARS])(
    'are read as Intl prints them in %s',
    (locale) => {
      const styles = fc.constantFrom('full', 'long', 'medium', 'short');
      const property = fc.property(days, styles, (date, style) => {
        const text = printedIn(locale, date, style);
        expect(parseDate(text, { locale }), text).toBe(isoOf(date));
        expect(datesIn(locale, text), text).toEqual([isoOf(date)]);
      });
      fc.assert(property, { numRuns: 30 });
    },
  );

  test.each(LOCALES.filter((locale) => !/^(?:is|kk|ka)$/.test(locale)))(
    'in %s are read by their column, whatever the page declares',
    (locale) => {
      const column = Array.from({ length: 12 }, (_, month) => new Date(Date.UTC(2024, month, 14)));
      const lines = column.map((date) => printedIn(locale, date, 'long'));
      for (const lang of ['', 'en', 'not a tag'])
        expect(datesIn(lang, ...lines), lines[0]).toEqual(column.map(isoOf));
    },
  );

  test('"listopada" is November or October as the page or its column says, and else is not read', () => {
    const day = '4 listopada 2024';
    expect(datesIn('pl', day)).toEqual(['2024-11-04']);
    expect(datesIn('hr', day)).toEqual(['2024-10-04']);
    expect(datesIn('en', day, '4 grudnia 2024')).toEqual(['2024-11-04', '2024-12-04']);
    expect(datesIn('pl', day, '4 rujna 2024')).toEqual(['2024-10-04', '2024-09-04']);
    expect(datesIn('en', day)).toEqual([undefined]);
    expect(datesIn('en', day, '15 Pro 2024')[0]).toBeUndefined();
    expect(() => parseDate(day, { locale: 'en' })).toThrow('bad_date');
    expect(() => parseDate(day)).toThrow('bad_date');
  });

  test.each([
    ['ja', '注文日2024/11/04です', '2024-11-04'],
    ['ja', '令和元年5月1日', '2019-05-01'],
    ['ja', '平成31年4月30日', '2019-04-30'],
    ['ja', 'R6.11.4', '2024-11-04'],
    ['ja', '２０２４年１１月分', '2024-11-01'],
    ['ja', '7年11月4日', undefined],
    ['zh', '2024-11', '2024-11-01'],
    ['zh-TW', '113/11/04', '2024-11-04'],
    ['pl', '04.11.2024r.', '2024-11-04'],
    ['pl', 'Faktura za październik 2024', '2024-10-01'],
    ['pl', 'listopad 4, 2024', '2024-11-04'],
    ['tr', '4 ARALIK 2024', '2024-12-04'],
    ['tr', '2024 Kasım', '2024-11-01'],
    ['el', '4 ΝΟΕΜΒΡΙΟΥ 2024', '2024-11-04'],
    ['ar', '1446/05/02', '2024-11-04'],
    ['fi', '<b>4.</b><b>marraskuuta</b><b>2024</b>', '2024-11-04'],
  ])('%s: %s is %s', (lang, text, day) => expect(datesIn(lang, text)).toEqual([day]));

  test('a day without a year takes that of its heading', () => {
    expect(datesIn('ja', '2023年', '11月4日')).toEqual(['2023-11-04']);
    expect(datesIn('cs', 'Rok 2023', '4. března')).toEqual(['2023-03-04']);
  });

  test.each([
    ['en', 'Phone 15 Pro 2024'],
    ['en', '2 LED 2024'],
    ['en', '1404/08/13'],
    ['cs', 'Ceník pro 2024'],
    ['en', 'Page 1 of 12'],
  ])('%s: %s is no date of another language', (lang, text) => {
    expect(datesIn(lang, text).filter((day) => day > '1900')).toEqual([]);
  });

  test('a period counts for less than a date', () => {
    const { date } = findValues(pageOf('ja', '2024年10月1日～2024年10月31日', '2024年11月4日'));
    expect(date.map(({ weight }) => weight < 0)).toEqual([true, true, false]);
  });

  test('the kit still lists the months of the common languages', () => {
    expect(VALUE_WORDS.months.march).toBe(
      'march, mars, märz, marzo, maart, março, maerz, mrz, mrt',
    );
  });

  test('any text gives dates that lie within it, apart and in order', () => {
    const unit = fc.constantFrom(
      ...'1 12 2024 1404 2568 . / - 年 月 日 令和 lis listopada mar พ.ย.'.split(' '),
      ' ',
      '\n',
    );
    const property = fc.property(
      fc.string({ unit }),
      fc.constantFrom('', 'ja', 'th', 'fa', 'pl'),
      (text, lang) => {
        const pageText = pageOf(lang, ...text.split('\n'));
        const { date } = findValues(pageText);
        expect(date.map(({ start }) => start)).toEqual(
          date.map(({ start }) => start).sort((a, b) => a - b),
        );
        expect(date.every(({ start, end }) => start < end && end <= pageText.text.length)).toBe(
          true,
        );
      },
    );
    fc.assert(property);
  });
});

describe('amounts', () => {
  test.each(Object.entries(CURRENCIES))(
    'are read as Intl prints them in %s',
    (locale, currency) => {
      const format = new Intl.NumberFormat(locale, { style: 'currency', currency });
      const scale = 10 ** format.resolvedOptions().maximumFractionDigits;
      const property = fc.property(fc.integer({ min: -1e8, max: 1e8 }).filter(Boolean), (units) => {
        const [amount, text] = [units / scale, format.format(units / scale)];
        expect(parseAmount(text, { locale }), text).toEqual({ amount, currency });
        expect(amountsIn(locale, text), text).toEqual([{ amount, currency }]);
      });
      fc.assert(property, { numRuns: 20 });
    },
  );

  test.each([
    ['ja', 'ご請求金額1,200円税込', 1200, 'JPY'],
    ['ja', '1万2000円', 12_000, 'JPY'],
    ['ja', '1.2万円', 12_000, 'JPY'],
    ['ja', '▲500円', -500, 'JPY'],
    ['zh', '实付款￥128.00', 128, 'CNY'],
    ['en', '订单金额 ¥128.00', 128, 'CNY'],
    ['en', 'ご請求 ¥128', 128, 'JPY'],
    ['zh-TW', '1,280元', 1280, 'TWD'],
    ['ko', '결제금액12,000원', 12_000, 'KRW'],
    ['sv', '199:50 kr', 199.5, 'SEK'],
    ['sv', '1 199:-', 1199, null],
    ['da', 'kr. 1.199,00', 1199, 'DKK'],
    ['en', 'Regninger Forfaldsdato Beløb 199,00 kr', 199, 'DKK'],
    ['cs', '542,- Kč', 542, 'CZK'],
    ['', '1.249,90 TL', 1249.9, 'TRY'],
    ['', '49,90 лв.', 49.9, 'BGN'],
    ['', '4 990 Ft', 4990, 'HUF'],
    ['', '4 990 ₸', 4990, 'KZT'],
  ])('%s: %s is %d %s', (lang, text, amount, currency) => {
    expect(amountsIn(lang, text)).toEqual([{ amount, currency }]);
  });
});

test.each([
  ['nb-NO', 'Mine fakturaer', ['no']],
  ['en', 'Mina fakturor Förfallodatum Belopp', ['sv']],
  ['', 'Your invoices', ['en']],
  ['en', 'Οι λογαριασμοί μου Ημερομηνία Ποσό PDF', []],
  ['en', 'Számláim Dátum Összeg Letöltés', []],
  ['sk', 'Faktúry Dátum Suma', []],
])('a page that declares "%s" and says "%s" is in %j', (lang, text, languages) => {
  expect(languagesOf(pageOf(lang, text))).toEqual(languages);
});
