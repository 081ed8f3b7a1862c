import { type DateOrder, detectDateOrder, parseDate } from '../../model/dates.ts';
import { findLocalDates } from '../../model/local-dates.ts';
import { MAX_MONTH_NAME } from '../../model/month-names.ts';
import { isProblem, problem } from '../../model/notices.ts';
import { plainText } from '../../model/text.ts';

const MAX_LENGTH = 50;
const TIME =
  /(?:T|[ ,-]+|^)\d\d?[:h]\d\d(?:[:.]\d+)*(?: ?[ap]m)?(?: ?[a-z]{1,4})?(?: ?[-+][\d:]+)?/i;
const IN_FIGURES = /^(?:\p{L}{2,10}\.?,? )?\d{1,4} ?([-/.]) ?\d\d? ?\1 ?\d{1,4}\.?$/u;
const IN_WORDS = new RegExp(
  String.raw`^(?=.*\d.*\d.*\d)(?:[\p{L}\d']{1,${MAX_MONTH_NAME}}(?:[ ,./-]+|$)){1,6}$`,
  'u',
);
/** How many dates have to show one order for each that shows the other, which is then a slip. */
const MAJORITY_RATIO = 5;

/** Rewrites the spellings that only statements use into ones that `parseDate` reads. */
function normalizeDate(cell: string): string {
  return plainText(cell)
    .replace(TIME, '')
    .trim()
    .replace(/^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:\d{4}|\d{6}|\.0)?$/, '$1-$2-$3')
    .replace(/^(\d\d)(\d\d)((?:19|20)\d\d)$/, '$1/$2/$3')
    .replace(/^(\d{4}) ?[.年년] ?(\d\d?) ?[.月월] ?(\d\d?) ?[.日일]?$/, '$1-$2-$3')
    .replace(/^(\d\d?) (\d\d?) (\d{4})$/, '$1/$2/$3')
    .replace(
      // Quicken writes the years from 2000 on after an apostrophe, padded with a space.
      /^(\d\d?)([-/.]) ?(\d\d?) ?['’] ?(\d{1,4})$/,
      (_, first: string, mark: string, second: string, year: string) =>
        [first, second, year.padStart(2, '0').padStart(4, '20')].join(mark),
    );
}

/** Whether a cell holds a date, in either order, and nothing else but its time. */
export function isDate(cell: string): boolean {
  if (cell.length < 6 || cell.length > MAX_LENGTH || !/\d/.test(cell)) return false;
  const text = normalizeDate(cell);
  if (!IN_FIGURES.test(text)) {
    const numbers = text.match(/\d+/g)?.length;
    if (numbers !== 2 || !IN_WORDS.test(text)) return false;
  }
  return (['dmy', 'mdy'] as const).some((order) => {
    try {
      return Boolean(parseDate(text, { order }));
    } catch {
      return false;
    }
  });
}

export interface OrderEvidence {
  /** Other dates of the same file. */
  others?: string[];
  /** What the person said. */
  given?: DateOrder;
  /** What the file's words imply. */
  implied?: DateOrder;
}

/**
 * Gives the function that reads the dates of one file, all in one order. What the dates prove
 * comes before what anyone says. Throws `ambiguous_date` if the order matters and nothing tells it.
 */
export function dateReader(
  cells: (string | undefined)[],
  { others = [], given, implied }: OrderEvidence,
): (cell: string | undefined) => string {
  const printed = [...new Set(cells)].map((cell) =>
    normalizeDate(cell?.slice(0, MAX_LENGTH) ?? ''),
  );
  const century = !given && hasShortYearFirst(printed) ? '20' : '';
  const own = printed.map((text) => century + text);
  const shown = ordersShownBy(own);
  const order =
    majorityOf(shown) ??
    given ??
    (shown.length > 0
      ? undefined
      : (majorityOf(ordersShownBy(others.map(normalizeDate))) ?? implied));
  if (!order) own.forEach(assertOneReading);

  const days = new Map<string, string>();
  return (cell) => {
    if (!cell) throw problem('date_missing', {});
    let day = days.get(cell) ?? spreadsheetSerialDate(cell);
    try {
      day ??= parseDate(cell.length > MAX_LENGTH ? '' : century + normalizeDate(cell), { order });
    } catch {
      throw problem('bad_date', { text: cell });
    }
    days.set(cell, day);
    return day;
  };
}

/** `25-03-14`, `25-03-15` and `25-03-31` are days of one month, and not one day in three years. */
function hasShortYearFirst(texts: string[]): boolean {
  const dates = texts.flatMap((text) => /^\d\d([-/.])[01]\d\1[0-3]\d$/.exec(text)?.[0] ?? []);
  const [firsts = 0, middles = 0, lasts = 0] = [0, 3, 6].map(
    (at) => new Set(dates.map((date) => date.slice(at, at + 2))).size,
  );
  return dates.length > texts.length / 2 && firsts <= 2 && lasts >= 3 && lasts > middles;
}

function ordersShownBy(texts: string[]): DateOrder[] {
  return [...new Set(texts)].flatMap((text) => detectDateOrder([text]) ?? []);
}

function majorityOf(shown: DateOrder[]): DateOrder | undefined {
  return (['dmy', 'mdy'] as const).find((order) => {
    const votes = shown.filter((other) => other === order).length;
    return votes > 0 && votes >= MAJORITY_RATIO * (shown.length - votes);
  });
}

/** A spreadsheet that has lost a date's format saves it as the days since 30 December 1899. */
export function spreadsheetSerialDate(cell: string, daysLater = 0): string | undefined {
  if (!/^[3-5]\d{4}(?:[.,]\d+)?$/.test(cell)) return undefined;
  return new Date(Date.UTC(1899, 11, 30 + daysLater + Number.parseInt(cell, 10)))
    .toISOString()
    .slice(0, 10);
}

function assertOneReading(text: string): void {
  try {
    parseDate(text);
  } catch (error) {
    if (isProblem(error, 'ambiguous_date')) throw error;
  }
}

/** An era's year, as in 令和7年3月14日, R7.3.14 or 114/03/14, or a date with a Japanese weekday. */
const EAST_ASIAN =
  /^(?:(?:\p{sc=Han}{2}|[RH]) ?(?:\d{1,3}|\p{sc=Han}) ?[\p{sc=Han}./-]|1[01]\d([/-])\d\d\1\d\d(?!\S)|\d{2,4} ?\p{sc=Han}|\d{4}\/[\d/]+ ?\(\p{sc=Han})/u;

/** A Japanese or Chinese date as `YYYY-MM-DD`, and any other cell as it is. */
export function withGregorianDate(cell: string): string {
  if (cell.length < 6 || cell.length > MAX_LENGTH) return cell;
  const text = plainText(cell);
  if (!EAST_ASIAN.test(text)) return /[０-９]/.test(cell) && isDate(text) ? text : cell;
  const bare = text
    .replace(TIME, '')
    .replace(/\(\p{sc=Han}+\)$/u, '')
    .trim();
  if (isDate(bare) && /^\d{4}/.test(bare)) return isDate(cell) ? cell : bare;
  // With the era's name in full, figures with dots are written out.
  const worded = bare.replace(/^(\p{sc=Han}{2} ?\d+)[./-](\d+)[./-](\d+)$/u, '$1年$2月$3日');
  const [date] = ['ja', 'zh-TW']
    .flatMap((locale) => findLocalDates(worded, locale))
    .filter(({ iso, end }) => iso?.length === 10 && end === worded.length);
  return date?.iso ?? cell;
}
