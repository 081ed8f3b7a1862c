import { type DateOrder, parseDate } from '../../../kit/index.ts';

/** What a date means if the day comes first, and if the month does. */
export type DateReadings = Partial<Record<DateOrder, string>>;

export interface DateOrderEvidence {
  /** The list's own dates, in its order. */
  column: DateReadings[];
  /** Other dates in its rows. */
  others: DateReadings[];
  locale: string;
  currency: string | null;
}

export const DATE_ORDERS: DateOrder[] = ['dmy', 'mdy'];
export const DAY = 86_400_000;

export function tomorrow(): string {
  return new Date(Date.now() + DAY).toISOString().slice(0, 10);
}

export function tryParseDate(
  text: string,
  hints: { order?: DateOrder; locale?: string },
): string | undefined {
  try {
    return parseDate(text, hints);
  } catch {
    return undefined;
  }
}

export function isAmbiguous({ dmy, mdy }: DateReadings): boolean {
  return dmy !== undefined && mdy !== undefined && dmy !== mdy;
}

/** The order that some date can only be in. */
export function provenOrder({ column, others }: DateOrderEvidence): DateOrder | undefined {
  const possible = DATE_ORDERS.filter((order) =>
    [...column, ...others].every((days) => days[order] || !(days.dmy ?? days.mdy)),
  );
  return possible.length === 1 ? possible[0] : undefined;
}

/** Where no date proves it: what the list's own order, the language and the currency speak for. */
export function likelyOrder(evidence: DateOrderEvidence): DateOrder | undefined {
  const { column, locale, currency } = evidence;
  const only = (test: (days: string[]) => boolean): DateOrder | undefined => {
    const passing = DATE_ORDERS.filter((order) =>
      test(column.flatMap((days) => days[order] ?? [])),
    );
    return passing.length === 1 ? passing[0] : undefined;
  };
  const isSorted = (days: string[]): boolean =>
    [`${days.toSorted()}`, `${days.toSorted().reverse()}`].includes(`${days}`);
  // Monthly bills on the 5th, read the wrong way round, would all be from May.
  const isSpread = (days: string[]): boolean =>
    new Set(days.map((day) => day.slice(5, 7))).size > 1;
  const byLanguage = { '2001-02-01': 'dmy', '2001-01-02': 'mdy' }[
    tryParseDate('01/02/2001', { locale }) ?? ''
  ] as DateOrder | undefined;
  const byCurrency =
    currency === 'USD' ? 'mdy' : currency && !/CAD|PHP/.test(currency) ? 'dmy' : undefined;
  return (
    provenOrder(evidence) ??
    (column.length > 3 ? only(isSorted) : undefined) ??
    only((days) => days.every((day) => day <= tomorrow())) ??
    (column.length > 2 && byLanguage !== byCurrency ? only(isSpread) : undefined) ??
    byLanguage ??
    byCurrency
  );
}
