const TIME = /T(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?/.source;
const ZONE = /(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)/.source;
const ISO_DATE = new RegExp(
  `^\\d{4}(?:-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|[12]\\d|3[01])(?:${TIME}${ZONE}?)?)?)?$`,
);
const ENDS_IN_ZONE = new RegExp(`${ZONE}$`);
const DAY_LENGTH = 'YYYY-MM-DD'.length;

export const YEAR = /^\d{4}$/;

/** Whether text is a real year, month, day or instant. */
export function isIsoDate(text: string): boolean {
  if (!ISO_DATE.test(text)) return false;
  if (text.length < DAY_LENGTH) return true;
  // Engines disagree on 30 February: some refuse it, some read it as a day in March.
  const day = twoDigits(text, 8);
  if (day <= 28) return true;
  const month = twoDigits(text, 5);
  if (month !== 2) return day <= 30 || (month !== 4 && month !== 6 && month !== 9 && month !== 11);
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  return day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

function twoDigits(text: string, at: number): number {
  return (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
}

export function isInstant(date: string): boolean {
  return date.length > DAY_LENGTH;
}

/** When a date begins. Without a zone it is in UTC, so that every replica agrees. */
export function timestampOf(date: string): number {
  return Date.parse(isInstant(date) && !ENDS_IN_ZONE.test(date) ? `${date}Z` : date);
}

export function dayOf(date: string): string {
  return date.slice(0, DAY_LENGTH);
}

/**
 * Tells whether a date lies before (negative), within (zero) or after a period. Two instants
 * compare by time. Otherwise days compare as written, since no time zone moves a calendar day.
 */
export function compareToPeriod(period: string): (date: string) => number {
  const timestamp = isInstant(period) ? timestampOf(period) : undefined;
  const prefix = dayOf(period);
  return (date) => {
    if (timestamp !== undefined && isInstant(date)) return timestampOf(date) - timestamp;
    if (date.startsWith(prefix)) return 0;
    return date < prefix ? -1 : 1;
  };
}
