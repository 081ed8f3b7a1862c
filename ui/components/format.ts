import type { Locale, MessageName } from '../../src/core/model/locales.ts';
import { noticeOf } from '../../src/core/model/notices.ts';
import { formatByteSize } from '../../src/core/model/sizes.ts';
import { UNKNOWN_DAY } from '../../src/core/record-types/bill-review.ts';

type DateStyle = 'day' | 'instant' | 'localDay' | 'minute' | 'second';

interface PageLocale {
  tag: string;
  translator: Locale;
  dates: Record<DateStyle, Intl.DateTimeFormat>;
}

let pageLocale: PageLocale | undefined;

/** A page calls this once, before it draws anything. `tag` is such as `fr-CA`. */
export function setLocale(tag: string, translator: Locale): void {
  const dates = {
    day: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeZone: 'UTC' }),
    instant: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeStyle: 'short' }),
    localDay: new Intl.DateTimeFormat(tag, { dateStyle: 'medium' }),
    minute: new Intl.DateTimeFormat(tag, { timeStyle: 'short' }),
    second: new Intl.DateTimeFormat(tag, { timeStyle: 'medium' }),
  };
  pageLocale = { tag, translator, dates };
}

function current(): PageLocale {
  if (!pageLocale) throw new Error('The page has not called setLocale');
  return pageLocale;
}

export function locale(): string {
  return current().tag;
}

export const say: Locale['say'] = (name, params) => current().translator.say(name, params);
export const explain: Locale['explain'] = (notice) => current().translator.explain(notice);

export function explainError(error: unknown): string {
  return explain(noticeOf(error));
}

/** Of texts by language: the person's, or the one for any, or the English, or the first. */
export function localisedText(texts: Record<string, string>): string | undefined {
  return texts[locale().slice(0, 2)] ?? texts[''] ?? texts.en ?? Object.values(texts)[0];
}

/** A calendar day stays the same in every time zone; an instant is shown in the person's. */
export function formatDate(date: string | null | undefined): string {
  const time = Date.parse(date ?? '');
  if (Number.isNaN(time) || date === UNKNOWN_DAY) return '';
  return current().dates[date?.length === 10 ? 'day' : 'instant'].format(time);
}

/** vCard writes one without a year as `--MM-DD`. Words and partial dates stay as they are. */
export function formatBirthday(birthday: string): string {
  // Apple's year for a day without one, which contacts that were imported earlier still have.
  if (birthday.startsWith('1604-')) return formatBirthday(`-${birthday.slice(4)}`);
  if (/^\d{4}-\d\d-\d\d/.test(birthday)) return formatDate(birthday) || birthday;
  const inLeapYear = new Date(`2000${birthday.slice(1)}`);
  if (!/^--\d\d-\d\d$/.test(birthday) || Number.isNaN(inLeapYear.getTime())) return birthday;
  return inLeapYear.toLocaleDateString(locale(), {
    day: 'numeric',
    month: 'long',
    timeZone: 'UTC',
  });
}

/** For a column that may have room for the day alone. */
export function formatDayAndTime(date: string | null | undefined): [day: string, time?: string] {
  const time = Date.parse(date ?? '');
  if (Number.isNaN(time) || date?.length === 10) return [formatDate(date)];
  const { localDay, minute } = current().dates;
  return [localDay.format(time), minute.format(time)];
}

/** `month` is `YYYY-MM`. */
export function formatMonth(month: string, style: 'short' | 'long' = 'short'): string {
  return new Date(`${month}-01`).toLocaleDateString(locale(), {
    month: style,
    year: 'numeric',
    timeZone: 'UTC',
  });
}

export function formatClock(instant: string): string {
  return current().dates.second.format(Date.parse(instant));
}

export function formatCount(count: number): string {
  return count.toLocaleString(locale());
}

export function formatMoney(
  amount: number | null | undefined,
  currency?: string | null,
  precision?: 'whole',
): string {
  if (typeof amount !== 'number') return '';
  const style = currency ? { style: 'currency' as const, currency } : { minimumFractionDigits: 2 };
  const rounding = precision && { minimumFractionDigits: 0, maximumFractionDigits: 0 };
  return amount.toLocaleString(locale(), { ...style, ...rounding });
}

const KINDS: [RegExp, MessageName][] = [
  [/^application\/pdf$/, 'kind_pdf'],
  [/^image\//, 'kind_image'],
  [/^audio\//, 'kind_audio'],
  [/^video\//, 'kind_video'],
  [/^message\/rfc822$/, 'kind_mail'],
  [/html/, 'kind_page'],
  [/csv|spreadsheet|ms-excel/, 'kind_table'],
  [/msword|wordprocessing|opendocument\.text|rtf/, 'kind_document'],
  [/zip|x-tar|compressed/, 'kind_archive'],
  [/^text\//, 'kind_text'],
];

/** A media type, in a person's words. */
export function formatKind(mime: string): string {
  return say(KINDS.find(([pattern]) => pattern.test(mime))?.[1] ?? 'kind_other');
}

export function formatSize(bytes: number): string {
  return formatByteSize(bytes, locale());
}
