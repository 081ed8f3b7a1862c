import { VALUE_WORDS } from '../languages/index.ts';
import { calendarDay } from './calendars.ts';
import { findLocalDates, type LocalDate } from './local-dates.ts';
import { fieldOrder } from './locale-data.ts';
import { MAX_MONTH_NAME, monthNumber } from './month-names.ts';
import { problem } from './notices.ts';
import { fold, plainText } from './text.ts';
import { printedPattern } from './word-patterns.ts';

export { calendarDay, DAY_MS } from './calendars.ts';

export type DateOrder = 'dmy' | 'mdy';

export interface DateHints {
  /** The order of an all-figure date. A date that cannot be in that order is refused. */
  order?: DateOrder;
  /**
   * The page's language tag. With it, the months and calendars of all languages are read, and
   * `01/02/2025` has an order.
   */
  locale?: string;
}

const { dates: dateWords } = VALUE_WORDS;

const EITHER_ORDER = new RegExp(`^${printedPattern(dateWords.eitherOrderLocales)}$`, 'i');
const MONTH_FIRST = new RegExp(`^${printedPattern(dateWords.monthFirstLocales)}\\b`, 'i');
const DAY_FIRST = new RegExp(`^${printedPattern(dateWords.dayFirstLocales)}\\b`, 'i');

const MAX_LENGTH = 500;
const DAY = String.raw`(?<![\d:])(?<day>\d{1,2})(?:${printedPattern(fold(dateWords.ordinals))}|\.?o|°|e|\.)?`;
const MONTH = String.raw`(?<![a-z])(?<month>[a-z]{3,${MAX_MONTH_NAME}})\.?`;
const YEAR = String.raw`(?<year>\d{4}|'?\d\d(?!:))(?!\d)`;
const GAP = `[ ,/-]{0,2}(?:${printedPattern(fold(dateWords.joiners))} )?`;
const WORDED = [
  new RegExp(DAY + GAP + MONTH + GAP + YEAR, 'g'),
  new RegExp(`${MONTH}${GAP}${DAY}[ ,/-]{1,2}${YEAR}`, 'g'),
  // As in a log line: "Mar 3 10:15:00 UTC 2025".
  new RegExp(String.raw`${MONTH} ${DAY} [\d:]{5,8} (?:\S+ )?${YEAR}`, 'g'),
  new RegExp(String.raw`(?<year>\d{4})${GAP}${MONTH}${GAP}${DAY}(?!\d)`, 'g'),
];
const YEAR_FIRST = /(?<!\d)(\d{4})([-/.])(\d{1,2})\2(\d{1,2})(?!\d)|^(\d{4})(\d\d)(\d\d)$/;
const YEAR_LAST = /(?<![\d.])(\d{1,2}) ?([-/.]) ?(\d{1,2}) ?\2 ?(\d{4}|\d\d)(?!\d)/;

/**
 * Reads a printed date as a calendar day, `YYYY-MM-DD`, that no time zone moves.
 * Throws if there is none, or if nothing tells day from month.
 */
export function parseDate(printed: string, hints: DateHints = {}): string {
  const text = normalise(printed);
  const local = text && hints.locale !== undefined ? localDate(printed, hints.locale) : undefined;
  const day = local
    ? local.iso
    : (wordedDate(text) ?? yearFirstDate(text) ?? yearLastDate(text, hints, printed));
  if (!day) throw problem('bad_date', { text: printed.trim() });
  return day;
}

/** The order that a whole column of dates shows, if they show one and agree. */
export function detectDateOrder(column: Iterable<string>): DateOrder | undefined {
  const seen = new Set<DateOrder>();
  for (const printed of column) {
    const readings = bothReadings(normalise(printed));
    if (readings?.dmy && !readings.mdy) seen.add('dmy');
    if (readings?.mdy && !readings.dmy) seen.add('mdy');
  }
  return seen.size === 1 ? [...seen][0] : undefined;
}

function normalise(printed: string): string {
  const text = plainText(printed);
  return text.length > MAX_LENGTH ? '' : fold(text).replaceAll('’', "'");
}

/** A year of two figures is taken to lie between 1970 and 2069. */
export function fullYear(printed: string): number {
  const year = Number(printed.replace("'", ''));
  if (printed.length === 4) return year;
  return year + (year < 70 ? 2000 : 1900);
}

function localDate(printed: string, locale: string): LocalDate | undefined {
  return findLocalDates(plainText(printed), locale).find(({ iso }) => !iso || iso.length === 10);
}

function wordedDate(text: string): string | undefined {
  for (const pattern of WORDED) {
    for (const { groups = {}, index } of text.matchAll(pattern)) {
      const { day = '', month = '', year = '' } = groups;
      const number = monthNumber(month);
      // "mar." before figures is Tuesday in French, Spanish and Italian.
      const isWeekday = /^mar\.?,? \d+([-/.])\d+\1\d/.test(text.slice(index));
      if (number && !isWeekday) return calendarDay(fullYear(year), number, Number(day));
    }
  }
  return undefined;
}

function yearFirstDate(text: string): string | undefined {
  const match = YEAR_FIRST.exec(text);
  if (!match) return undefined;
  const [year, month, day] = match[1] ? [match[1], match[3], match[4]] : match.slice(5);
  return calendarDay(Number(year), Number(month), Number(day));
}

function bothReadings(text: string): { dmy?: string; mdy?: string; dotted: boolean } | undefined {
  const [, first, separator, second, year] = YEAR_LAST.exec(text) ?? [];
  if (year === undefined) return undefined;
  return {
    dmy: calendarDay(fullYear(year), Number(second), Number(first)),
    mdy: calendarDay(fullYear(year), Number(first), Number(second)),
    dotted: separator === '.',
  };
}

function yearLastDate(text: string, hints: DateHints, printed: string): string | undefined {
  const readings = bothReadings(text);
  if (!readings) return undefined;
  if (hints.order) return readings[hints.order];
  const { dmy, mdy, dotted } = readings;
  if (!dmy || !mdy || dmy === mdy) return dmy ?? mdy;
  const order = dotted ? 'dmy' : orderOfLocale(hints.locale);
  if (!order) throw problem('ambiguous_date', { text: printed.trim() });
  return readings[order];
}

function orderOfLocale(locale: string | undefined): DateOrder | undefined {
  const tag = locale?.replace('_', '-') ?? '';
  if (EITHER_ORDER.test(tag)) return undefined;
  if (MONTH_FIRST.test(tag)) return 'mdy';
  if (DAY_FIRST.test(tag)) return 'dmy';
  const order = fieldOrder(tag);
  return order === 'dmy' || order === 'mdy' ? order : undefined;
}

/** The UTC instant of a moment, unless it lies outside the years 0 to 9999. */
export function instantAt(moment: number): string | undefined {
  const date = new Date(moment);
  const year = date.getUTCFullYear();
  return year >= 0 && year <= 9999 ? date.toISOString() : undefined;
}
