// The two fields, "from" and "to", in which a person types the days that a list should cover.

import { type DateOrder, PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { tryParseDate } from '../../shared/date-order.ts';
import type { DateRangeState, Days } from '../../shared/page-api.ts';
import { anyOf, EMPTY } from '../../shared/words.ts';
import {
  type Box,
  encloses,
  isInHeaderOrFooter,
  type PageText,
  rowAround,
  selfAndAncestors,
  textOf,
} from '../text/page-text.ts';
import { press } from './controls.ts';
import {
  announceChange,
  applyButtonOf,
  captionOf,
  holdsSecrets,
  needsUnknownButton,
} from './form-fields.ts';
import { REACH } from './list-views.ts';
import { distanceFrom } from './pagination.ts';

export interface DateRangeFields {
  /** One field may hold both days. */
  fields: HTMLInputElement[];
  text: string;
  /** False where the button that applies them is not known to be harmless. */
  isUsable: boolean;
}

const DAY = /\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{4}/g;
/** Such as dd/mm/yyyy, TT.MM.JJJJ or åååå-mm-dd. */
const TEMPLATE = /(\p{L})\1{1,3}([-/.])(\p{L})\3\2(\p{L})\4{1,3}/u;
const TOO_LONG = anyOf(PAGE_WORDS.filters.tooLong);
const ALERT = '[role="alert"], [class*="error" i], [class*="danger" i], [class*="invalid" i]';

function daysIn({ value }: HTMLInputElement): string[] {
  return value.match(DAY) ?? [];
}

function isForDay(field: HTMLInputElement): boolean {
  if (/^(?:date|month)$/.test(field.type)) return true;
  return field.type === 'text' && (daysIn(field).length > 0 || TEMPLATE.test(field.placeholder));
}

export function findDateRange(pageText: PageText, rows: Box[]): DateRangeFields | undefined {
  const boxes = pageText.boxes.filter(
    (box) =>
      box.element.matches('input:enabled') &&
      isForDay(box.element as HTMLInputElement) &&
      !(holdsSecrets(pageText, box.element) || rowAround(rows, box) || isInHeaderOrFooter(box)) &&
      distanceFrom(rows, box) <= REACH,
  );
  const [first, second] = boxes;
  if (!first) return undefined;
  const from = first.element as HTMLInputElement;
  const isPair =
    second &&
    selfAndAncestors(first)
      .slice(0, 6)
      .some((outer) => encloses(outer, second));
  return {
    fields: isPair ? [from, second.element as HTMLInputElement] : [from],
    text: captionOf(from) || from.value || from.placeholder || from.name,
    isUsable: !needsUnknownButton(pageText, from),
  };
}

/** The order that the fields' own days or template show, else the site's, else its language's. */
function orderOf({ locale }: PageText, fields: HTMLInputElement[], known?: DateOrder): DateOrder {
  for (const [first = 0, second = 0] of fields
    .flatMap(daysIn)
    .map((day) => day.split(/\D/).map(Number))) {
    if (first > 12 && first <= 31) return 'dmy';
    if (second > 12) return 'mdy';
  }
  const template = TEMPLATE.exec(fields[0]?.placeholder ?? '')?.[1]?.toLowerCase();
  if (template) return template === 'm' ? 'mdy' : 'dmy';
  return known ?? (/^en(?:-US)?$/i.test(locale) ? 'mdy' : 'dmy');
}

/** A day as the field has it now, or as its template says. */
function printDay(field: HTMLInputElement, day: string, order: DateOrder): string {
  if (field.type !== 'text') return field.type === 'month' ? day.slice(0, 7) : day;
  const sample = daysIn(field)[0] ?? TEMPLATE.exec(field.placeholder)?.[0] ?? day;
  const [year, month, date] = day.split('-');
  const parts = /^[^-/.]{4}/.test(sample)
    ? [year, month, date]
    : order === 'dmy'
      ? [date, month, year]
      : [month, date, year];
  return parts.join(/[-/.]/.exec(sample)?.[0]);
}

export function readDateRange(
  pageText: PageText,
  { fields }: DateRangeFields,
  known?: DateOrder,
): DateRangeState {
  const order = orderOf(pageText, fields, known);
  const [from, to] = fields.flatMap((field) => {
    const days = field.type === 'month' && field.value ? [`${field.value}-01`] : daysIn(field);
    return days.length > 0 ? days.map((day) => tryParseDate(day, { order })) : [undefined];
  });
  const alerts = pageText.boxes
    .filter(({ element }) => element.matches(ALERT) && !element.closest('td'))
    .map((box) => wordsOf(textOf(pageText, box)))
    .filter((words) => words.includes(' ') && !EMPTY.test(words));
  const limits = pageText.text
    .split('\n')
    .filter((line) => line.length < 200 && TOO_LONG.test(wordsOf(line)));
  const invalid = fields.filter((field) => field.matches(':invalid, [aria-invalid="true"]'));
  const min = fields[0]?.min;
  return {
    from,
    to,
    hasEnd: fields.length > 1 || to !== undefined,
    earliest: min ? `${min}-01`.slice(0, 10) : undefined,
    complaints: [...alerts, ...limits, ...invalid.map(({ value }) => value)],
  };
}

export function setDateRange(
  pageText: PageText,
  { fields }: DateRangeFields,
  { from, to }: Days,
  known?: DateOrder,
): void {
  const order = orderOf(pageText, fields, known);
  const days = [from, to];
  // Both are set before either is announced, so that the page never sees them the wrong way round.
  for (const field of fields) {
    const next = (): string => printDay(field, days.shift() ?? to, order);
    field.value = daysIn(field).length > 1 ? field.value.replace(DAY, next) : next();
    if (field.max && field.value > field.max) field.value = field.max;
  }
  for (const field of fields) announceChange(field);
  const button = applyButtonOf(pageText, fields.at(-1) as Element);
  if (button) press(button);
}
