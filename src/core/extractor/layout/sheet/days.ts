// Finds the dates in a cell.

import { calendarDay } from '../../../model/calendars.ts';
import { fullYear } from '../../../model/dates.ts';
import { findLocalDates } from '../../../model/local-dates.ts';
import { monthNumber } from '../../../model/month-names.ts';
import { fold } from '../../../model/text.ts';
import type { Cell, Day } from './model.ts';

const START = String.raw`(?<![\d/]|\d[.,-]|[A-Z]-)`;
const END = String.raw`(?![\d/]|[.,]\d|-\d{3})`;
const YEAR = String.raw`(?:19|20)\d\d`;
const YEAR_FIRST = new RegExp(
  String.raw`${START}(?<![A-Za-z])(${YEAR})([-/.]) ?(\d\d?)\2 ?(\d\d?)(?:(?=-${YEAR}\2)|${END})`,
  'g',
);
const YEAR_LAST = new RegExp(
  String.raw`(?:${START}|(?<=[./]\d{2,4}-))(\d\d?) ?([-/.]) ?(\d\d?) ?\2 ?(${YEAR}(?=\d\d:|-\d\d?\2)|(?:${YEAR}|\d\d)${END})`,
  'g',
);
const NAME = String.raw`([A-Za-zÀ-ÿ]{3,10})\.?`;
/** An ordinal's ending and a word such as "of" are told by their length, in any language. */
const DAY_FIRST = new RegExp(
  String.raw`(?<![\d.,:])(\d\d?)(?: ?[a-z]{1,2}\b|[.°])?[ /-]{0,3}(?:[a-zA-Z]{2} )?${NAME}[ ,/-]{0,3}(?:[a-zA-Z]{2,3} )?(${YEAR}|'?\d\d)(?![\d:]|[.,]\d)`,
  'g',
);
const MONTH_FIRST = new RegExp(
  String.raw`(?<![A-Za-z])${NAME}[ /-]?(\d\d?)(?: ?[a-zA-Z]{2})?(?:[ ,./-]{1,3})(${YEAR})(?!\d)`,
  'g',
);
const NAME_BETWEEN = new RegExp(String.raw`(?<!\d)(${YEAR})[ /-]${NAME}[ /-](\d\d?)(?!\d)`, 'g');

/** Their dates with a short year have it first. */
const SHORT_YEAR_FIRST = new Set(['ja', 'zh']);
/** All their months are known to `monthNumber`. */
const COMMON_LANGUAGES = new Set(['en', 'fr', 'de', 'es', 'it', 'nl', 'pt']);

function namedDay(year = '', name = '', day = ''): string | undefined {
  const month = monthNumber(fold(name));
  return month ? calendarDay(fullYear(year), month, Number(day)) : undefined;
}

function inFigures(match: RegExpExecArray, language: string | undefined): Partial<Day> {
  const [text, first = '', separator, second = '', year = ''] = match;
  const isYearFirst =
    SHORT_YEAR_FIRST.has(language ?? '') || (language === 'sv' && separator === '-');
  if (isYearFirst && year.length === 2 && first.length === 2)
    return { dmy: calendarDay(fullYear(first), Number(second), Number(year)) };
  // "1.2.10" is a version or a clause, and "20-45-77" a sort code.
  const isUnlikely =
    year.length === 2 && (Number(year) > 49 || (separator === '.' && text.length < 7));
  if (isUnlikely) return {};
  return {
    dmy: calendarDay(fullYear(year), Number(second), Number(first)),
    mdy: calendarDay(fullYear(year), Number(first), Number(second)),
    separator,
  };
}

export function findDays(cell: Cell, language: string | undefined): Day[] {
  const { text } = cell;
  const days: Day[] = [];
  if (text.length < 6 || !/\d\D{1,24}\d/.test(text)) return days;
  const add = (start: number, end: number, readings: Partial<Day>): void => {
    const isFree = days.every((day) => day.end <= start || day.start >= end);
    if (isFree && (readings.dmy || readings.mdy)) days.push({ ...readings, cell, start, end });
  };
  const scan = (pattern: RegExp, read: (match: RegExpExecArray) => Partial<Day>): void => {
    pattern.lastIndex = 0;
    for (let match = pattern.exec(text); match; match = pattern.exec(text))
      add(match.index, match.index + match[0].length, read(match));
  };

  if (/[年년]|[RH]\d\d?[./]|\d{3}[./]\d/.test(text) && !COMMON_LANGUAGES.has(language ?? ''))
    addLocal();
  scan(YEAR_FIRST, ([, year, , month, day]) => ({
    dmy: calendarDay(Number(year), Number(month), Number(day)),
  }));
  scan(YEAR_LAST, (match) => inFigures(match, language));
  if (/\p{L}/u.test(text)) {
    scan(MONTH_FIRST, ([, name, day, year]) => ({ dmy: namedDay(year, name, day) }));
    scan(DAY_FIRST, ([, day, name, year]) => ({ dmy: namedDay(year, name, day) }));
    scan(NAME_BETWEEN, ([, year, name, day]) => ({ dmy: namedDay(year, name, day) }));
    const mayBeLocal = /[年년]|\b\d\d?\.? \p{L}{3,}\.?,? 2\d{3}|20\d\d\.? .{3,16} \d/u.test(text);
    if (days.length === 0 && mayBeLocal) addLocal();
  }
  return days.sort((a, b) => a.start - b.start);

  function addLocal(): void {
    for (const { start, end, iso } of findLocalDates(text, language === 'no' ? 'nb' : language))
      if (iso?.length === 10) add(start, end, { dmy: iso });
  }
}
