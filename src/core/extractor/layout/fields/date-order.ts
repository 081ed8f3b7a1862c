// Whether a document's 01/02 is the first of February or the second of January.

import { daysBetween } from '../../../model/calendars.ts';
import type { DateOrder } from '../../../model/dates.ts';
import type { LayoutHints } from '../../model/layout.ts';
import { textOf } from '../sheet/geometry.ts';
import type { Day, Sheet } from '../sheet/model.ts';
import { type CountryEvidence, SHOWN } from './countries.ts';

export interface OrderFinding {
  order: DateOrder;
  isSettled: boolean;
}

export interface OrderEvidence {
  countries: CountryEvidence;
  currency?: string;
  hints: LayoutHints;
  learned?: DateOrder;
  isCredit?: boolean;
  isPaid?: boolean;
}

const ORDERS: DateOrder[] = ['dmy', 'mdy'];
const USUAL_TERMS = [7, 8, 10, 14, 15, 20, 21, 30, 45, 60, 90];
/** Their English puts the day first. Elsewhere, English may be a program's American default. */
const DAY_FIRST_IN_ENGLISH = new Set('GB IE AU NZ IN PK MY SG HK ZA NG KE AE'.split(' '));
const MONTH_FIRST = new Set(['US', 'PH']);
const YEAR_FIRST = 'KR JP CN TW HU LT SE'.split(' ');
const DAY_FIRST_CURRENCIES = new Set('GBP AUD NZD INR MYR SGD'.split(' '));

export function isUsualTerm(issued: string, due: string): boolean {
  return USUAL_TERMS.includes(daysBetween(issued, due));
}

export function dayIn(day: Day, order: DateOrder): string {
  return day[order] ?? day.dmy ?? day.mdy ?? '';
}

/** The one order that passes a test, if only one does. */
function onlyOrder(test: (order: DateOrder) => boolean): DateOrder | undefined {
  const [order, rival] = ORDERS.filter(test);
  return rival ? undefined : order;
}

function byOtherDates(sheet: Sheet, day: Day): DateOrder | undefined {
  const alike = sheet.days.filter(({ separator }) => separator === day.separator);
  return onlyOrder((order) => alike.every((other) => other[order]));
}

/** The same day may be printed elsewhere with its month's name, or with its year first. */
function byRepetition(sheet: Sheet, day: Day, due: Day | undefined): DateOrder | undefined {
  const plain = sheet.days.filter((other) => !other.separator && other !== due);
  return onlyOrder((order) => plain.some(({ dmy }) => dmy === day[order]));
}

function byDueDate(day: Day, due: Day | undefined): DateOrder | undefined {
  if (!due) return undefined;
  const term = (order: DateOrder): number => daysBetween(dayIn(day, order), dayIn(due, order));

  // From 03/04 to 03/05 is a day or a month, and a month is the likelier term.
  return (
    onlyOrder((order) => term(order) >= 0) ??
    onlyOrder((order) => USUAL_TERMS.includes(term(order)) || term(order) === 31)
  );
}

function byOrigin(
  sheet: Sheet,
  { countries, currency = '' }: OrderEvidence,
): DateOrder | undefined {
  const shown = [...countries.points].flatMap(([country, points]) =>
    points >= SHOWN ? country : [],
  );
  const isAmerican = shown.some((country) => MONTH_FIRST.has(country));
  if (shown.includes('CA') || sheet.language === 'zh' || sheet.language === 'ja') return undefined;
  if (sheet.language && sheet.language !== 'en') return isAmerican ? undefined : 'dmy';
  if (isAmerican)
    return shown.every((country) => MONTH_FIRST.has(country)) &&
      currency !== 'EUR' &&
      !DAY_FIRST_CURRENCIES.has(currency)
      ? 'mdy'
      : undefined;
  const isDayFirst =
    shown.some((country) => DAY_FIRST_IN_ENGLISH.has(country) && countries.ofSeller.has(country)) ||
    DAY_FIRST_CURRENCIES.has(currency) ||
    (!sheet.language && shown.length > 0);
  return isDayFirst ? 'dmy' : undefined;
}

/** A mail is sent, and a file made, on the day of issue or just after it. */
function byMaking(day: Day, { mail, createdOn }: LayoutHints): DateOrder | undefined {
  const made = [mail?.date, createdOn].flatMap((each) => each ?? []);
  return onlyOrder((order) =>
    made.some((each) => Math.abs(daysBetween(dayIn(day, order), each) - 1) <= 2),
  );
}

/** In some countries, 24.03.15 is a day in 2024. */
export function mayBeYearFirst(day: Day, { countries }: OrderEvidence): boolean {
  return (
    day.separator !== undefined &&
    /^([1-3]\d)\D+[01]\d\D+(?!\1)[0-3]\d$/.test(textOf(day)) &&
    YEAR_FIRST.some((country) => (countries.points.get(country) ?? 0) >= SHOWN)
  );
}

export function findOrder(
  sheet: Sheet,
  day: Day,
  due: Day | undefined,
  evidence: OrderEvidence,
): OrderFinding {
  if (!day.dmy || !day.mdy) return { order: day.mdy ? 'mdy' : 'dmy', isSettled: true };
  const own =
    byOtherDates(sheet, day) ??
    evidence.learned ??
    (day.separator === '.' && !evidence.countries.points.has('US') ? 'dmy' : undefined);
  if (own) return { order: own, isSettled: true };
  const likely = [
    byMaking(day, evidence.hints),
    byDueDate(day, due),
    byOrigin(sheet, evidence),
    byRepetition(sheet, day, due),
  ].flatMap((each) => each ?? []);
  const [first] = likely;
  if (first && likely.every((order) => order === first)) return { order: first, isSettled: true };
  const { dateOrder } = evidence.hints;
  if (dateOrder) return { order: dateOrder, isSettled: true };
  return {
    order: first ?? (evidence.currency === 'USD' ? 'mdy' : 'dmy'),
    isSettled: day.dmy === day.mdy,
  };
}
