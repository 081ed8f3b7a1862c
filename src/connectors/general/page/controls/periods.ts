// Which names of choices are years or spans of time, and which of them to go through.

import { monthNumber, PAGE_WORDS, VALUE_WORDS, wordPattern } from '../../../../kit/index.ts';
import { anyOf, BILL_NAMES, madeOf } from '../../shared/words.ts';
import type { Choice } from './choice-groups.ts';

const { filters, links, views } = PAGE_WORDS;
const KINDS = [BILL_NAMES, links.documents].join();
const WITH_YEAR = madeOf(views.besideYear, KINDS);
const NAMES_YEAR = new RegExp(wordPattern(views.yearStems));
const ALL = anyOf(views.all);
const WITH_ALL = madeOf(views.all, views.besideAll, views.besideYear, KINDS);
const SPAN = new RegExp(
  String.raw`(\d+) (?:\w+ )?(?:(${wordPattern(views.days)})|(${wordPattern(views.months)})|${wordPattern(views.years)})`,
);
const CUSTOM = anyOf(filters.customRange);
const EARLIER = anyOf(PAGE_WORDS.pagination.next, PAGE_WORDS.pagination.earlier, views.statuses);
const YEAR = /\b(?:19|20)\d\d\b/;
/** "202503", "03/25", and "03/2568" in the Buddhist era. */
const MONTH_IN_FIGURES = /^(?:20\d\d(?:0[1-9]|1[0-2])|(?:0[1-9]|1[0-2]) (?:25)?\d\d)$/;
const MARKED_MONTH = new RegExp(
  `(?:^| )(?:0?[1-9]|1[0-2]) ${wordPattern(VALUE_WORDS.dates.monthMarks)}(?: |$)`,
);
/** An option's value, which is the same in every language. */
const MONTH_VALUE = /^20[0-3]\d[-/]?(?:0[1-9]|1[0-2])(?:[-/]?01)?$/;

function isMonth({ name, element }: Choice): boolean {
  return (
    name.split(' ').some((word) => word.length > 2 && monthNumber(word) !== undefined) ||
    (YEAR.test(name) && !yearOf(name) && !/\d{5}/.test(name) && name.length < 30) ||
    MONTH_IN_FIGURES.test(name) ||
    MARKED_MONTH.test(name) ||
    MONTH_VALUE.test(element.getAttribute('value') ?? '')
  );
}

export function yearOf(words: string): number | undefined {
  const year = Number(YEAR.exec(words)?.[0]);
  // An accordion may give a year's count and sum after it.
  return year > 1989 &&
    (WITH_YEAR.test(words) || (words.startsWith(`${year} `) && words.length < 50))
    ? year
    : undefined;
}

/** A span of time in days, where a view is named for one. */
export function spanOf(words: string): number | undefined {
  if (ALL.test(words) && WITH_ALL.test(words)) return Number.POSITIVE_INFINITY;
  const [, count, days, months] = SPAN.exec(words) ?? [];
  return count ? Number(count) * (days ? 1 : months ? 30 : 365) : undefined;
}

/** What the button of a menu of years says: a year, a span, or "Year". */
export function namesPeriod(words: string): boolean {
  return Boolean(
    yearOf(words) ||
      Number.isFinite(spanOf(words)) ||
      (WITH_YEAR.test(words) && NAMES_YEAR.test(words)),
  );
}

/** Of some choices: the one for all time, else each year, else the longest span. */
export function periodsToVisit(choices: Choice[]): Choice[] {
  const years = choices.filter(({ name }) => yearOf(name));
  // A card's expiry date is chosen from years too.
  if (years.some(({ name }) => (yearOf(name) ?? 0) > new Date().getFullYear() + 1)) return [];
  const [longest] = choices
    .filter(({ name }) => spanOf(name))
    .sort((a, b) => (spanOf(b.name) ?? 0) - (spanOf(a.name) ?? 0) || 0);
  const spans = choices.filter(({ name }) => Number.isFinite(spanOf(name)));
  if (years.length + spans.length === 0) return [];
  return longest && (years.length === 0 || spanOf(longest.name) === Number.POSITIVE_INFINITY)
    ? [longest]
    : years;
}

/** The same for a menu, whose other choices may be months, "Older" or "Custom". */
export function periodsInMenu(choices: Choice[]): Choice[] {
  const months = choices.filter(isMonth);
  // The year of an era, as in "令和7年3月", is no span of seven years.
  const periods = periodsToVisit(
    choices.filter(
      ({ name }) => yearOf(name) || !(MARKED_MONTH.test(name) && /\d.* \d/.test(name)),
    ),
  );
  const all = choices.find(({ name }) => spanOf(name) === Number.POSITIVE_INFINITY);
  if (periods.length === 0 && (months.length < 2 || months.length <= choices.length / 2)) return [];
  if (all) return [all];
  const further = choices.filter(
    ({ name }) => !spanOf(name) && (CUSTOM.test(name) || EARLIER.test(name)),
  );
  return [...new Set([...(periods.length > 0 ? periods : months), ...further])];
}
