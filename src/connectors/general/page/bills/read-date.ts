// Which day a printed date means.

import {
  DATE_ORDERS,
  DAY,
  type DateReadings,
  tomorrow,
  tryParseDate,
} from '../../shared/date-order.ts';
import { isControl, isCurrent } from '../controls/controls.ts';
import { memoize } from '../text/memoize.ts';
import {
  type Box,
  boxAround,
  firstFrom,
  type PageText,
  rowAround,
  selfAndAncestors,
} from '../text/page-text.ts';
import type { PageValues, Value } from '../values/find-values.ts';

const YEAR = /(?<!\d)(?:19|20)\d\d(?!\d)/;

/** `rows` are the list's, whose own dates are no heading to take a year from. */
export function readDate(values: PageValues, value: Value, rows: Box[] = []): DateReadings {
  const { text, lacks } = value;
  const both = (day: string | undefined): DateReadings => (day ? { dmy: day, mdy: day } : {});
  const told = machineReadableDay(value.box);
  if (lacks === 'day') {
    return both(
      tryParseDate(/^\d/.test(text) ? `01/${text.replace(/\D/, '/')}` : `1 ${text}`, {
        order: 'dmy',
      }),
    );
  }
  if (lacks === 'year') {
    const year = told?.slice(0, 4) ?? yearAbove(values, value, rows);
    const inYear = (year: string | number): string | undefined =>
      tryParseDate(`${text} ${year}`, {});
    // Where no heading names it, a site leaves out the year that is the present one.
    const present = inYear(new Date().getFullYear());
    return both(year ? inYear(year) : present && present <= tomorrow() ? present : undefined);
  }
  const days: DateReadings = {
    dmy: tryParseDate(text, { order: 'dmy' }),
    mdy: tryParseDate(text, { order: 'mdy' }),
  };
  if (/^\d+\. ?\d+\./.test(text) && days.dmy) return both(days.dmy);
  const near = DATE_ORDERS.map((order) => days[order]).filter(
    (day) => day && told && Math.abs(Date.parse(day) - Date.parse(told)) <= DAY,
  );
  return near.length > 0 ? both(near[0]) : days;
}

/** Sorting scripts and `time` elements keep a date in its ISO form beside the printed one. */
function machineReadableDay(box: Box): string | undefined {
  const marks = selfAndAncestors(box)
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

const NO_ROWS: Box[] = [];

function yearAbove({ pageText }: PageValues, value: Value, rows: Box[]): string | undefined {
  const headings = yearHeadingsOf(pageText)(rows.length > 0 ? rows : NO_ROWS);
  const above = headings[firstFrom(headings, ({ start }) => start > value.start) - 1];
  return above?.year ?? yearInMenu(pageText);
}

/** The short lines outside some rows that name a year, and are not one to choose. */
const yearHeadingsOf = memoize((pageText: PageText) =>
  memoize((rows: Box[]): { start: number; year: string }[] =>
    [...pageText.text.matchAll(/^.{4,40}$/gm)].flatMap(({ 0: line, index: start }) => {
      const year = YEAR.exec(line)?.[0];
      if (!year) return [];
      const box = boxAround(pageText, { start, end: start + line.length });
      const control = selfAndAncestors(box).slice(0, 3).find(isControl);
      const isChoice =
        control &&
        !control.element.matches('summary, [aria-expanded]') &&
        !isCurrent(control.element);
      return isChoice || rowAround(rows, box) ? [] : [{ start, year }];
    }),
  ),
);

const yearInMenu = memoize(({ boxes }: PageText): string | undefined =>
  boxes
    .filter(({ element }) => element.localName === 'select')
    .map(
      ({ element }) =>
        YEAR.exec((element as HTMLSelectElement).selectedOptions[0]?.text ?? '')?.[0],
    )
    .find(Boolean),
);
