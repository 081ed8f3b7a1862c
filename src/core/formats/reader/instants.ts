import { calendarDay, instantAt } from '../../model/dates.ts';
import { monthNumber } from '../../model/month-names.ts';

/** Hours east of UTC. RFC 5322 has any other name read as UTC. */
const ZONES = new Map(
  Object.entries({
    ...{ edt: -4, est: -5, cdt: -5, cst: -6, mdt: -6, mst: -7, pdt: -7, pst: -8 },
    ...{ bst: 1, cet: 1, met: 1, cest: 2, mest: 2, eet: 2, eest: 3, jst: 9 },
  }),
);

const TIME = /(?<=^|[\s:t])(\d\d?):(\d\d?)(?::(\d\d?)(\.\d+)?)?(?!\d)(?: ?([ap])m\b)?/;
const OFFSET = /^ ?(?:gmt|utc?)?([+-])(\d\d?):?(\d\d)?(?!\d)/;
const YEAR_FIRST = /^(\d{4})[-:/](\d\d)[-:/](\d\d)/;

/**
 * The instant in a mail header, a bookmark or EXIF data, or null. Unlike `Date.parse` it gives the
 * same in every engine and time zone: a time without a zone is in UTC.
 */
export function parseInstant(printed: string): string | null {
  const text = printed.slice(0, 200).toLowerCase().replace(/\s+/g, ' ').trim();
  const yearFirst = YEAR_FIRST.exec(text);
  const rest = text.slice(yearFirst?.[0].length);
  const time = TIME.exec(rest);
  const after = time ? rest.slice(time.index + time[0].length) : '';
  const day = yearFirst
    ? calendarDay(Number(yearFirst[1]), Number(yearFirst[2]), Number(yearFirst[3]))
    : spelledDay(`${rest.slice(0, time?.index)} ${after.replace(OFFSET, '')}`);
  if (!day) return null;

  const [, hour = '0', minute = '0', second = '0', fraction = '0', half] = time ?? [];
  const hours = half ? (Number(hour) % 12) + (half === 'p' ? 12 : 0) : Number(hour);
  if (hours > 24 || Number(minute) > 59 || Number(second) > 60) return null;
  const minutes = hours * 60 + Number(minute) - minutesEast(after);
  const seconds = minutes * 60 + Number(second) + Number(fraction);
  return instantAt(Date.parse(day) + Math.round(seconds * 1000)) ?? null;
}

/** `7 Feb 2003` and `Feb 7 2003` alike: the day comes before the year. */
function spelledDay(text: string): string | undefined {
  const words = text.match(/[a-z]{3,}/g) ?? [];
  const month = words.map(monthNumber).findLast(Boolean);
  const [day, year] = (text.match(/\d+/g) ?? []).map(Number);
  if (month === undefined || day === undefined || year === undefined) return undefined;
  const century = year >= 1000 ? 0 : year < 50 ? 2000 : 1900;
  return calendarDay(century + year, month, day);
}

function minutesEast(zone: string): number {
  const [, sign, hours, minutes = '0'] = OFFSET.exec(zone) ?? [];
  if (sign) return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  return (ZONES.get(/[a-z]+/.exec(zone)?.[0] ?? '') ?? 0) * 60;
}
