// What a value in JSON may stand for.

import type { Scalar } from './json-lists.ts';

const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)(?:\.\d+)?(Z|[+-]\d\d:?\d\d)?)?$/;
/** Timestamps in seconds from 1995 to 2100. A thousand times as much are milliseconds. */
const [FIRST_SECOND, LAST_SECOND] = [8e8, 4.1e9];

/** The days that a date may be shown as, the likeliest first. An instant's depends on the zone. */
export function daysOf(value: Scalar | undefined): string[] {
  if (typeof value === 'number') {
    const time = [value * 1000, value].find(
      (each) => each >= FIRST_SECOND * 1000 && each < LAST_SECOND * 1000,
    );
    return time === undefined ? [] : daysOf(new Date(time).toISOString());
  }
  const [whole, written, time, zone] = ISO_DATE.exec(`${value}`) ?? [];
  if (!whole || !written || Number.isNaN(Date.parse(written))) return [];
  const instant = new Date(whole);
  if (!zone || Number.isNaN(instant.getTime())) return [written];
  const here = new Date(instant.getTime() - instant.getTimezoneOffset() * 60_000);
  const days = [written, here.toISOString().slice(0, 10)];
  // A time in UTC says nothing of the vendor's day, but midnight is how a plain day is sent.
  return [...new Set(zone === 'Z' && !/^[0:]+$/.test(`${time}`) ? days.reverse() : days)];
}

export function numberOf(value: Scalar | undefined): number | undefined {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && /^-?\d{1,15}(?:\.\d+)?$/.test(value)
    ? Number(value)
    : undefined;
}

/** A bill's number without what a page may print around it: `#0042` is 42. */
export function referenceKeyOf(value: Scalar | undefined): string | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const key = `${value}`
    .slice(0, 100)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
  return /\d/.test(key) ? key.replace(/^0+(?=.)/, '') : undefined;
}
