// Months that a monthly list lacks just where one page or view ends and another begins. A month
// without a bill may fall anywhere, but one that falls there is likelier to be on a page not seen.

import type { BillRow } from '../shared/page-api.ts';
import { daysBetween } from './seen-bills.ts';

const MIN_MONTHS = 10;
/** The share of steps from one bill's month to the next that must be of one month. */
const REGULAR = 0.85;
/** A bill of the 1st may come on the 31st, which leaves a month out and no bill. */
const MIN_GAP_DAYS = 50;

/** The days of the two bills on either side of each gap. */
export function gapsBetween(pages: BillRow[][]): [string, string][] {
  const readings = (['dmy', 'mdy'] as const).map((order) =>
    pages.map((rows) => rows.filter(({ paper }) => !paper).map(({ days }) => days[order])),
  );
  const whole = readings.filter((days): days is string[][] => days.flat().every(Boolean));
  return whole.map(gapsIn).find((gaps) => gaps !== undefined) ?? [];
}

/** Undefined where the bills are not monthly. */
function gapsIn(pages: string[][]): [string, string][] | undefined {
  const days = [...new Set(pages.flat())].sort();
  const steps = days.slice(1).map((day, index): [string, string] => [days[index] as string, day]);
  const monthly = steps.filter((step) => Math.abs(daysBetween(...step) - 30) <= 5);
  if (days.length < MIN_MONTHS || monthly.length < REGULAR * steps.length) return undefined;
  const isOnOnePage = (step: string[]): boolean =>
    pages.some((page) => step.every((day) => page.includes(day)));
  return steps.filter((step) => daysBetween(...step) >= MIN_GAP_DAYS && !isOnOnePage(step));
}
