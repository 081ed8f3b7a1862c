// Finds the dates that are printed as only some locales print them: with the month names of any
// language, with 年, 月 and 日, or in another calendar.

import { VALUE_WORDS } from '../languages/index.ts';
import { calendarDay, dayOfCalendar, yearOfCalendar, yearOfEra } from './calendars.ts';
import { fieldOrder, fullLocale, supportedLocale } from './locale-data.ts';
import { likeliestLocales, monthIn, monthNumber } from './month-names.ts';
import { fold } from './text.ts';
import { printedPattern } from './word-patterns.ts';

export interface LocalDate {
  start: number;
  end: number;
  /**
   * `2025-11-04`, `2025-11` or `--11-04`, as ISO 8601 writes them. It is missing where there is no
   * such day, or where the month's name means different months in languages that fit equally well.
   */
  iso?: string;
}

interface Fields {
  year?: string;
  month?: string;
  day?: string;
  era?: string;
  /** Stands for `month`. */
  name?: string;
}

interface Match extends Fields {
  start: number;
  end: number;
  /** Nothing but a time or a short word shares its line. */
  isAlone: boolean;
}

const { dates: words } = VALUE_WORDS;

// Each page compiles these patterns, and ranges compile many times faster than `\p{L}` does.
/** A letter or a mark of the alphabets from Latin to Greek, which take in Arabic and Thai. */
const LETTER = String.raw`[A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u1fff]`;
const HAN = String.raw`[\u4e00-\u9fff]`;
const START = String.raw`(?<![\d:.,/#A-Za-z]|[\dA-Za-z]-)`;
const END = String.raw`(?![\d:]|[.,/]\d)`;
const DAY = String.raw`(?<day>\d\d?)`;
const MONTH = String.raw`(?<month>\d\d?)`;
/** Of the Persian or Islamic, the Gregorian and the Buddhist calendars. */
const FULL_YEAR = String.raw`(?:1[34]|19|20|25)\d\d`;
const YEAR = `(?<year>${FULL_YEAR})`;
const WORD = String.raw`(?<!${LETTER})(?<name>${LETTER}{3,14})\.?`;
const PHRASE = `(?<name>${LETTER}{1,14}(?:[ .'’]{1,2}${LETTER}{1,14}){0,3})[.]?`;

const patternsOf = (...sources: string[]): RegExp[] =>
  sources.map((source) => new RegExp(source, 'g'));

const WHOLE_IN_WORDS = patternsOf(
  String.raw`${START}${DAY}\.?[ -]?${PHRASE}[ ,/-]{0,2}(?<year>${FULL_YEAR}|\d\d(?=\n|$))${END}`,
  // Vietnamese numbers its months: "4 tháng 11, 2025".
  String.raw`${START}${DAY} (?<name>${LETTER}{3,5} \d\d?)(?:,| ${LETTER}{3}) ${YEAR}${END}`,
  String.raw`${START}${YEAR}\. ${LETTER}{1,4} ${DAY}\. ${WORD}`,
  String.raw`${START}${YEAR}\.? ${PHRASE} ${DAY}${END}(?!,? \d{4})\.?`,
  `${WORD} ${DAY}, ${YEAR}${END}`,
);
const PARTS_IN_WORDS = patternsOf(
  `${WORD} ${YEAR}${END}`,
  String.raw`${START}${YEAR}\.? (?:${LETTER}\. )?${WORD}`,
  String.raw`${START}${DAY}\.? ${WORD}`,
);

const [YEAR_MARK, MONTH_MARK, DAY_MARK] = [words.yearMarks, words.monthMarks, words.dayMarks].map(
  (marks) => ` ?${printedPattern(marks)}`,
);
const FIRST_YEAR = printedPattern(words.firstYear);
const IN_FIGURES = patternsOf(
  String.raw`(?<!\d)(?<year>\d{1,4}|${FIRST_YEAR})(?<=(?<era>${HAN}{2}|[A-Z])? ?\k<year>)${YEAR_MARK} ?${MONTH}${MONTH_MARK}(?: ?${DAY}${DAY_MARK})?`,
  String.raw`(?<!\d)${MONTH}${MONTH_MARK} ?${DAY}${DAY_MARK}`,
  String.raw`${START}(?<year>(?:19|20)\d\d)\. ${MONTH}\. ${DAY}${END}\.?`,
);

const yearFirst = (year: string): string =>
  `${START}${year}(?<mark>[-/.]) ?${MONTH}\\k<mark> ?${DAY}${END}`;
const yearLast = (year: string): string =>
  `${START}${DAY}(?<mark>[-/.])${MONTH}\\k<mark>${year}${END}`;
const SHORT_YEAR_FIRST = new RegExp(yearFirst(String.raw`(?<year>\d\d)`), 'g');
const MONTH_ALONE = String.raw`(?<=^|\n)(?<year>20\d\d)[-/.](?<month>0[1-9]|1[0-2])(?=\n|$)`;
const HIJRI_YEAR = String.raw`(?<year>1[34]\d\d)`;
const HIJRI = patternsOf(yearFirst(HIJRI_YEAR), yearLast(HIJRI_YEAR));

/** Figures that are a date only in one language, and would be a number or another date elsewhere. */
const FIGURES_BY_LANGUAGE: Record<string, RegExp[]> = {
  ja: patternsOf(yearFirst(String.raw`(?<era>[RH])(?<year>\d\d?)`), MONTH_ALONE),
  zh: patternsOf(
    yearFirst(String.raw`(?<era>${HAN}{2})?(?<year>1[0-4]\d|(?<=${HAN})[89]\d)`),
    MONTH_ALONE,
  ),
  ko: patternsOf(MONTH_ALONE),
  th: patternsOf(yearLast(String.raw`(?<year>25\d\d|[4-9]\d)`), yearFirst('(?<year>25\\d\\d)')),
  fa: HIJRI,
  ar: HIJRI,
};

/** So many different names are looked up in every language. A page has twelve that are months. */
const MAX_NAMES = 200;
/** Years from this one on are Islamic (2005), and earlier ones Persian (until 2046). */
const FIRST_ISLAMIC_YEAR = 1426;
/** A Thai year of two figures is Buddhist from this one on (2000), and Gregorian before it. */
const FIRST_BUDDHIST_YEAR = 43;

/**
 * The local dates in a text from `plainText`, in order. A date in one of the common languages, with
 * its year last, is not among them. Where the text has many dates, the language of their months is
 * the one that they agree on.
 */
export function findLocalDates(text: string, locale?: string): LocalDate[] {
  const language = fullLocale(locale)?.language ?? '';
  const inFigures = [
    ...matchesOf(text, [...IN_FIGURES, ...(FIGURES_BY_LANGUAGE[language] ?? [])]),
    ...withShortYearFirst(text, locale),
  ];
  const taken = new Set<number>();
  const dates: LocalDate[] = [];
  for (const match of [...inFigures, ...inWords(text, locale)]) {
    const { start, end } = match;
    const places = Array.from({ length: end - start }, (_, at) => start + at);
    if (places.some((place) => taken.has(place))) continue;
    for (const place of places) taken.add(place);
    dates.push({ start, end, iso: isoOf(match, language) });
  }
  return dates.sort((a, b) => a.start - b.start);
}

function matchesOf(text: string, patterns: RegExp[]): Match[] {
  return patterns.flatMap((pattern) =>
    [...text.matchAll(pattern)].map(({ 0: { length }, index, groups }) => {
      const end = index + length;
      const isAlone =
        (text[index - 1] ?? '\n') === '\n' &&
        /^[^\d\n]{0,4}(?:\d\d?[:.]\d\d|\n)/.test(`${text.slice(end, end + 9)}\n`.slice(0, 9));
      return { ...groups, start: index, end, isAlone };
    }),
  );
}

/** `25/11/04`, where the locale puts the year first and the column does not gainsay it. */
function withShortYearFirst(text: string, locale: string | undefined): Match[] {
  const script = fullLocale(locale)?.script;
  // Where the script is Latin, sites also print the day first, whatever the standard says.
  if (!script || script === 'Latn' || fieldOrder(locale) !== 'ymd' || script === 'Arab') return [];
  const matches = matchesOf(text, [SHORT_YEAR_FIRST]);
  const count = (field: keyof Fields): number => new Set(matches.map((each) => each[field])).size;
  const isYearLast =
    matches.some(({ month }) => Number(month) > 12) || count('year') > count('day') + 1;
  return isYearLast ? [] : matches;
}

function commonMonth({ name = '' }: Match): number | undefined {
  return fold(name)
    .split(/[^\p{L}]+/u)
    .map((word) => (word.length > 2 ? monthNumber(word) : undefined))
    .find(Boolean);
}

/** The dates with a month's name, which is replaced by its number where that is certain. */
function inWords(text: string, locale: string | undefined): Match[] {
  const declared = supportedLocale(locale);
  // "1 of 12" has the shape of a date with a short year.
  const whole = matchesOf(text, WHOLE_IN_WORDS).filter(
    ({ year = '', name = '', isAlone }) => year.length > 2 || (isAlone && /^\S{3,}$/.test(name)),
  );
  const parts = matchesOf(text, PARTS_IN_WORDS);
  const namesOf = (matches: Match[]): string[] =>
    [...new Set(matches.map(({ name = '' }) => name.toLowerCase()))].slice(0, MAX_NAMES);

  // Any word may stand before a year, so only several such lines are a reason to try every language.
  const headings = parts.filter(({ isAlone, year }) => isAlone && year);
  const isStrange = (match: Match): boolean => !commonMonth(match);
  const telling = [...whole, ...(namesOf(headings.filter(isStrange)).length > 2 ? headings : [])];
  const locales = telling.some(isStrange)
    ? likeliestLocales(namesOf(telling), declared)
    : declared && parts.some(isStrange)
      ? [declared]
      : [];
  const isAgreed = locales.some(
    (each) =>
      each === declared ||
      namesOf(telling.filter(isStrange)).filter((name) => monthIn(each, name)).length > 1,
  );

  return [...whole, ...parts].flatMap((match): Match[] => {
    const { name = '', year, day, isAlone, start } = match;
    const isWhole = Boolean(year && day);
    const common = commonMonth(match);
    if (common && !isWhole) return [];
    const months = locales.flatMap((each) => monthIn(each, name) ?? []);
    if (common) {
      const isYearFirst = /^\d{4}./.exec(text.slice(start, start + 5))?.[0];
      // Catalan writes "4 d’abril".
      const isLocal = isYearFirst ? isAlone || isYearFirst.endsWith('.') : /['’]/.test(name);
      return isLocal ? [{ ...match, month: `${common}` }] : [];
    }
    const isFull = months.some((month) => month.isFull);
    // "15 Pro 2024" is a telephone before it is a day of a Czech December.
    const isCredible = isWhole ? isFull || isAgreed : isAgreed && (isFull || isAlone);
    if (months.length === 0 || !isCredible) return [];
    const [number, rival] = new Set(months.map((month) => month.number));
    return [{ ...match, month: rival ? undefined : `${number}` }];
  });
}

function gregorianYear({ year = '', era }: Fields, language: string): number | undefined {
  const number = /\d/.test(year) ? Number(year) : 1;
  if (year.length === 4) return number >= 2500 ? yearOfCalendar('buddhist', number) : number;
  const ofEra = era === undefined ? undefined : yearOfEra(era, number);
  if (ofEra || year.length === 1) return ofEra;
  if (year.length === 3) return yearOfCalendar('roc', number);
  return language === 'th' && number >= FIRST_BUDDHIST_YEAR
    ? yearOfCalendar('buddhist', 2500 + number)
    : number + (number < 70 ? 2000 : 1900);
}

function isoOf(fields: Fields, language: string): string | undefined {
  const [month, day] = [Number(fields.month), Number(fields.day ?? 1)];
  // Any leap year has every day.
  if (!fields.year) return calendarDay(2000, month, day)?.replace('2000', '-');
  const year = gregorianYear(fields, language);
  if (!year || !month) return undefined;
  if (year < 1500)
    return dayOfCalendar(year < FIRST_ISLAMIC_YEAR ? 'persian' : 'islamic-umalqura', [
      year,
      month,
      day,
    ]);
  return calendarDay(year, month, day)?.slice(0, fields.day ? 10 : 7);
}
