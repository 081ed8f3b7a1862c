// Which day a printed date means.

import { type DateOrder, parseDate } from '../../kit/index.ts';
import { isControl } from './controls.ts';
import { type Box, boxAround, holds, lineAround, lineage, textOf } from './sheet.ts';
import type { Value, Values } from './values.ts';

/** What a date means if the day comes first, and if the month does. */
export type Days = Partial<Record<DateOrder, string>>;

export interface OrderClues {
  /** The list's own dates, in its order. */
  column: Days[];
  /** Other dates in its rows. */
  others: Days[];
  locale: string;
  currency: string | null;
}

const ORDERS: DateOrder[] = ['dmy', 'mdy'];
const DAY = 86_400_000;
const YEAR = /(?<!\d)(?:19|20)\d\d(?!\d)/;

export function tomorrow(): string {
  return new Date(Date.now() + DAY).toISOString().slice(0, 10);
}

function parsed(text: string, hints: { order?: DateOrder; locale?: string }): string | undefined {
  try {
    return parseDate(text, hints);
  } catch {
    return undefined;
  }
}

/** `rows` are the list's, whose own dates are no heading to take a year from. */
export function daysOf(values: Values, value: Value, rows: Box[] = []): Days {
  const { text, lacks } = value;
  const both = (day: string | undefined): Days => (day ? { dmy: day, mdy: day } : {});
  const told = toldDay(value.box);
  if (lacks === 'day') {
    return both(
      parsed(/^\d/.test(text) ? `01/${text.replace(/\D/, '/')}` : `1 ${text}`, { order: 'dmy' }),
    );
  }
  if (lacks === 'year') {
    const year = told?.slice(0, 4) ?? yearAbove(values, value, rows);
    const inYear = (year: string | number): string | undefined => parsed(`${text} ${year}`, {});
    // Where no heading names it, a site leaves out the year that is the present one.
    const present = inYear(new Date().getFullYear());
    return both(year ? inYear(year) : present && present <= tomorrow() ? present : undefined);
  }
  const days: Days = { dmy: parsed(text, { order: 'dmy' }), mdy: parsed(text, { order: 'mdy' }) };
  if (/^\d+\. ?\d+\./.test(text) && days.dmy) return both(days.dmy);
  const near = ORDERS.map((order) => days[order]).filter(
    (day) => day && told && Math.abs(Date.parse(day) - Date.parse(told)) <= DAY,
  );
  return near.length > 0 ? both(near[0]) : days;
}

/** Sorting scripts and `time` elements keep a date in its ISO form beside the printed one. */
function toldDay(box: Box): string | undefined {
  const marks = lineage(box)
    .slice(0, 2)
    .filter(({ start, end }) => end - start <= box.end - box.start)
    .flatMap(({ element, hidden }) => [
      ...['datetime', 'data-order', 'data-sort', 'data-value', 'data-date', 'title'].map((name) =>
        element.getAttribute(name),
      ),
      ...hidden.map(({ textContent }) => textContent),
    ]);
  return marks.map((mark) => /^\s*(\d{4}-\d\d-\d\d)/.exec(mark ?? '')?.[1]).find(Boolean);
}

function yearAbove({ sheet }: Values, value: Value, rows: Box[]): string | undefined {
  for (let offset = value.start; offset > 1; ) {
    const line = lineAround(sheet, { start: offset, end: offset });
    offset = line.start - 2;
    const year = line.end - line.start <= 40 && YEAR.exec(textOf(sheet, line))?.[0];
    if (!year) continue;
    const box = boxAround(sheet, line);
    const control = lineage(box).slice(0, 3).find(isControl);
    const isChoice =
      control &&
      !control.element.matches('summary, [aria-expanded]') &&
      !isCurrent(control.element);
    if (!isChoice && !rows.some((row) => holds(row, box))) return year;
  }
  const menus = sheet.boxes.filter(({ element }) => element.localName === 'select');
  return menus
    .map(
      ({ element }) =>
        YEAR.exec((element as HTMLSelectElement).selectedOptions[0]?.text ?? '')?.[0],
    )
    .find(Boolean);
}

/** The tab, year or page number that is being shown. */
export function isCurrent(element: Element): boolean {
  const marked =
    '[aria-current]:not([aria-current="false"]), [aria-selected="true"], [aria-pressed="true"], [aria-checked="true"], [aria-expanded="true"], :checked, :has(> :checked)';
  return [
    element,
    element.parentElement?.childElementCount === 1 ? element.parentElement : null,
  ].some(
    (each) =>
      each?.matches(marked) ||
      /(?:^|[\s_-])(?:active|current|selected|on|actif|aktiv|activo|ativo|attivo|actief)(?:$|\s)/i.test(
        each?.getAttribute('class') ?? '',
      ),
  );
}

export function isAmbiguous({ dmy, mdy }: Days): boolean {
  return dmy !== undefined && mdy !== undefined && dmy !== mdy;
}

/** The order that some date can only be in. */
export function provenOrder({ column, others }: OrderClues): DateOrder | undefined {
  const possible = ORDERS.filter((order) =>
    [...column, ...others].every((days) => days[order] || !(days.dmy ?? days.mdy)),
  );
  return possible.length === 1 ? possible[0] : undefined;
}

/** Where no date proves it: what the list's own order, the language and the currency speak for. */
export function likelyOrder(clues: OrderClues): DateOrder | undefined {
  const { column, locale, currency } = clues;
  const only = (test: (days: string[]) => boolean): DateOrder | undefined => {
    const passing = ORDERS.filter((order) => test(column.flatMap((days) => days[order] ?? [])));
    return passing.length === 1 ? passing[0] : undefined;
  };
  const isSorted = (days: string[]): boolean =>
    [`${days.toSorted()}`, `${days.toSorted().reverse()}`].includes(`${days}`);
  // Monthly bills on the 5th, read the wrong way round, would all be from May.
  const isSpread = (days: string[]): boolean =>
    new Set(days.map((day) => day.slice(5, 7))).size > 1;
  const byLanguage = { '2001-02-01': 'dmy', '2001-01-02': 'mdy' }[
    parsed('01/02/2001', { locale }) ?? ''
  ] as DateOrder | undefined;
  const byCurrency =
    currency === 'USD' ? 'mdy' : currency && !/CAD|PHP/.test(currency) ? 'dmy' : undefined;
  return (
    provenOrder(clues) ??
    (column.length > 3 ? only(isSorted) : undefined) ??
    only((days) => days.every((day) => day <= tomorrow())) ??
    (column.length > 2 && byLanguage !== byCurrency ? only(isSpread) : undefined) ??
    byLanguage ??
    byCurrency
  );
}
