// Which day a printed date means.

import {
  DATE_ORDERS,
  DAY,
  type DateReadings,
  tomorrow,
  tryParseDate,
} from '../../shared/date-order.ts';
import { isControl, isCurrent } from '../controls/controls.ts';
import {
  type Box,
  boxAround,
  encloses,
  lineAround,
  selfAndAncestors,
  textOf,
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

function yearAbove({ pageText }: PageValues, value: Value, rows: Box[]): string | undefined {
  for (let offset = value.start; offset > 1; ) {
    const line = lineAround(pageText, { start: offset, end: offset });
    offset = line.start - 2;
    const year = line.end - line.start <= 40 && YEAR.exec(textOf(pageText, line))?.[0];
    if (!year) continue;
    const box = boxAround(pageText, line);
    const control = selfAndAncestors(box).slice(0, 3).find(isControl);
    const isChoice =
      control &&
      !control.element.matches('summary, [aria-expanded]') &&
      !isCurrent(control.element);
    if (!isChoice && !rows.some((row) => encloses(row, box))) return year;
  }
  const menus = pageText.boxes.filter(({ element }) => element.localName === 'select');
  return menus
    .map(
      ({ element }) =>
        YEAR.exec((element as HTMLSelectElement).selectedOptions[0]?.text ?? '')?.[0],
    )
    .find(Boolean);
}
