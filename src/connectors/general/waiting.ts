// Waits for the run's tab to come to rest.

import { isProblem, type Pilot, problem, siteOf } from '../../kit/index.ts';
import type { Activity } from './activity.ts';
import type * as page from './page.ts';
import { EVENTS, watchPage } from './watching.ts';

export type SitePilot = Pilot<typeof page>;

const BEAT = 80;
const SLOWEST_BEAT = 400;
/** How long a page must stay as it is, to count as drawn. */
const STEADY = 200;
/** How long nothing at all may happen before that is the answer. A hidden tab's timers take a second. */
export const QUIET = 2500;
/** How long an answer that has come gets to be drawn, before it counts as having brought nothing. */
const DRAWN_WITHIN = 1500;
const LIMIT = 30_000;

/**
 * Looks until `isReached` holds of a page that has come to rest, or nothing has happened for
 * `quiet`. It polls, because no observer hears of changes in frames and shadow roots.
 */
export async function watch<Seen extends Activity>(
  pilot: SitePilot,
  look: () => Promise<Seen>,
  isReached: (seen: Seen) => unknown,
  quiet: number = QUIET,
): Promise<Seen> {
  let [digest, changedAt, freeAt] = ['', Date.now(), 0];
  let [wasBusy, beat] = [false, BEAT];
  for (const deadline = Date.now() + LIMIT; ; await pilot.sleep(beat)) {
    // What a look shows may be as old as its start.
    const askedAt = Date.now();
    const seen = await look().catch((error: unknown) => {
      if (!isProblem(error, 'page_changed') || Date.now() > deadline) throw error;
    });
    if (!seen) continue;
    if (seen.digest !== digest) [digest, changedAt] = [seen.digest, Date.now()];
    if (wasBusy && !seen.isBusy) freeAt = Date.now();
    wasBusy = seen.isBusy;
    const needed = isReached(seen) ? (seen.isBusy ? QUIET : STEADY) : seen.isBusy ? LIMIT : quiet;
    const drawing = isReached(seen) ? STEADY : DRAWN_WITHIN;
    const isRested = askedAt - changedAt >= needed && askedAt - freeAt >= drawing;
    if (seen.caught || isRested || Date.now() > deadline) return seen;
    beat = seen.isBusy ? BEAT : beatAfter(Date.now() - changedAt, needed);
  }
}

/**
 * A look reads the whole page, so one that stays still is looked at ever less often. The last
 * stretch is watched closely, so that a request which ends in it still gets its time to be drawn.
 */
function beatAfter(still: number, needed: number): number {
  return Math.max(BEAT, Math.min(still / 2, SLOWEST_BEAT, needed - STEADY - still));
}

/** Makes the page report what the next press sets off. */
export async function arm(pilot: SitePilot): Promise<void> {
  await pilot.evaluateInWorker(watchPage, EVENTS);
}

/** The error for a request of the page's own that was refused, or with status 0 not answered. */
export function refusalOf({ home }: SitePilot, status: number): Error {
  return status === 0
    ? problem('unreachable', { site: siteOf(home) })
    : problem('http_status', { status });
}
