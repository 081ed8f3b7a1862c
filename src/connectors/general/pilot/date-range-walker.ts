// Sets a list's "from" and "to" fields so that no day is left out, in steps where the site limits them.

import { problem } from '../../../kit/index.ts';
import { DAY } from '../shared/date-order.ts';
import type { BillRow, Days, ListState } from '../shared/page-api.ts';
import type { ListNavigator, Setting } from './list-navigator.ts';
import type { SitePilot } from './wait-for-page.ts';

const EARLIEST = '2000-01-01';
/** The lengths, in days, that are tried in turn where a range is refused. */
const WINDOWS = [364, 88, 27];
/** A time this long without a bill is taken for the time before the account was opened. */
const LONGEST_GAP = 700;
/** The fields may be about another of a bill's dates than the one that Garner reads. */
const SLACK = 62;

function addDays(day: string, count: number): string {
  return new Date(Date.parse(day) + count * DAY).toISOString().slice(0, 10);
}

function daysOf({ days }: BillRow): string[] {
  return [days.dmy ?? [], days.mdy ?? []].flat();
}

/** The page kept the days, made no new complaint, and shows no rows of other days. */
function isAccepted(
  asked: Days,
  { dateRange, rows, saysFailed }: ListState,
  opening: ListState,
): boolean {
  const { from = asked.from, to = asked.to, complaints = [] } = dateRange ?? {};
  const isWithin = (day: string): boolean =>
    day >= addDays(asked.from, -SLACK) && (!dateRange?.hasEnd || day <= addDays(asked.to, SLACK));
  return (
    !saysFailed &&
    from <= asked.from &&
    to >= addDays(asked.to, -31) &&
    complaints.every((complaint) => opening.dateRange?.complaints.includes(complaint)) &&
    (rows.length === 0 || rows.some((row) => daysOf(row).some(isWithin)))
  );
}

/** `opening` is the list as it first showed, with `openingRows` on all its pages. */
export async function walkDateRanges(
  pilot: SitePilot,
  list: ListNavigator,
  opening: ListState,
  openingRows: BillRow[],
  settings: Setting[],
  read: (settings: Setting[]) => Promise<BillRow[]>,
): Promise<void> {
  const { from: preset, earliest = EARLIEST, hasEnd } = opening.dateRange ?? {};
  const floor = [earliest, pilot.range.from ?? ''].sort()[1] as string;
  const today = new Date().toLocaleDateString('sv');
  /** Undefined where the site has refused them. */
  async function readDays(days: Days, mustHaveRows = false): Promise<BillRow[] | undefined> {
    const all = [...settings, { days }];
    const state = await list.show(all);
    if (!isAccepted(days, state, opening) || (mustHaveRows && state.rows.length === 0))
      return undefined;
    return state.rows.length > 0 ? read(all) : [];
  }

  const whole = await readDays(
    { from: floor, to: today },
    openingRows.length > 0 && !pilot.range.from,
  );
  if (whole && !hasEnd) return;
  if (!hasEnd) throw problem('range_refused', {});
  if (whole && !preset && whole.length > 0 && whole.length === openingRows.length) return;

  // A site may cut a long range short without a word, so the time before its oldest bill is asked for.
  const oldest = whole?.flatMap((row) => daysOf(row).sort().slice(-1)).sort()[0];
  let to = oldest ? addDays(oldest, -1) : today;
  let lastBill = oldest ? addDays(oldest, LONGEST_GAP / 2) : today;
  let hasBeenAccepted = whole !== undefined;
  const windows = [...WINDOWS];
  while (to >= floor && addDays(to, LONGEST_GAP) > lastBill) {
    const from = [floor, addDays(to, -(windows[0] as number))].sort()[1] as string;
    const isKnown = (row: BillRow): boolean => daysOf(row).every((day) => day >= from && day <= to);
    const rows = await readDays({ from, to }, openingRows.some(isKnown));
    if (!rows) {
      // Days that are refused after later ones were not lie before what the site keeps.
      if (windows.shift() && windows.length > 0) continue;
      if (hasBeenAccepted) return;
      throw problem('range_refused', {});
    }
    hasBeenAccepted = true;
    if (rows.length > 0) lastBill = from;
    to = addDays(from, -1);
  }
}
