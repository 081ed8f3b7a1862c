// Days of the Gregorian calendar, and those of other calendars as Gregorian ones.

export const DAY_MS = 86_400_000;

/** Negative where `to` is the earlier day. */
export function daysBetween(from: string, to: string): number {
  return (Date.parse(to) - Date.parse(from)) / DAY_MS;
}

/** `YYYY-MM-DD`, if there is such a day. */
export function calendarDay(year: number, month: number, day: number): string | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists =
    date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.toISOString().slice(0, 10) : undefined;
}

const formats = new Map<string, Intl.DateTimeFormat>();

function fieldsAt(moment: number, locale: string, era?: 'long' | 'narrow'): Record<string, string> {
  const key = `${locale} ${era}`;
  const format = formats.get(key) ?? new Intl.DateTimeFormat(locale, { era, timeZone: 'UTC' });
  formats.set(key, format);
  return Object.fromEntries(format.formatToParts(moment).map(({ type, value }) => [type, value]));
}

/** The calendars that have the Gregorian months, each with a year in every era of living memory. */
const ERAS: [string, number][] = [
  ['ja-u-ca-japanese', 2025],
  ['ja-u-ca-japanese', 2000],
  ['ja-u-ca-japanese', 1980],
  ['zh-TW-u-ca-roc', 2025],
  ['zh-CN-u-ca-roc', 2025],
];

let yearsBeforeEra: Map<string, number> | undefined;

/** The Gregorian year for one of an era, which is named as in 令和, R or 民國. */
export function yearOfEra(era: string, year: number): number | undefined {
  yearsBeforeEra ??= new Map(
    ERAS.flatMap(([locale, sample]) =>
      (['long', 'narrow'] as const).map((style): [string, number] => {
        const fields = fieldsAt(Date.UTC(sample, 6), locale, style);
        return [fields.era ?? '', sample - Number(fields.year)];
      }),
    ),
  );
  const before = yearsBeforeEra.get(era);
  return before === undefined ? undefined : before + year;
}

/** The Gregorian year for one that a calendar with the same months counts from its own start. */
export function yearOfCalendar(calendar: 'buddhist' | 'roc', year: number): number {
  return year + 2025 - Number(fieldsAt(Date.UTC(2025, 6), `en-u-ca-${calendar}`).year);
}

/** The mean length of a month, in days. */
const MONTH_LENGTHS = { persian: 30.437, 'islamic-umalqura': 29.531 };

/** The Gregorian day for one of a calendar with months of its own, if it has that day. */
export function dayOfCalendar(
  calendar: keyof typeof MONTH_LENGTHS,
  [year, month, day]: [number, number, number],
): string | undefined {
  let moment = Date.UTC(2025, 0);
  // `Intl` converts only the other way, so each guess is corrected by how far off it was.
  for (let guess = 0; guess < 6; guess++) {
    const fields = fieldsAt(moment, `en-u-ca-${calendar}`);
    const months = (year - Number(fields.year)) * 12 + month - Number(fields.month);
    const days = day - Number(fields.day);
    if (months === 0 && days === 0)
      return month >= 1 && month <= 12 ? new Date(moment).toISOString().slice(0, 10) : undefined;
    moment += (Math.round(months * MONTH_LENGTHS[calendar] + days) || Math.sign(months)) * DAY_MS;
  }
  return undefined;
}
