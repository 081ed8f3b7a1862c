// Waits for the run's tab to come to rest.

import { isProblem, type Pilot, problem, siteOf } from '../../../kit/index.ts';
import type { Activity, PageMethods } from '../shared/page-api.ts';
import { EVENTS, hookPage } from '../shared/page-hooks.ts';

export type SitePilot = Pilot<PageMethods>;

const POLL_INTERVAL = 80;
const EAGER_POLL_INTERVAL = 15;
const LONGEST_POLL_INTERVAL = 400;
/** How long a page must stay as it is, to count as drawn. */
const STEADY = 200;
/** How long nothing at all may happen before that is the answer. */
export const QUIET = 2500;
/** How long an answer that has come gets to be drawn, before it counts as having brought nothing. */
const DRAWN_WITHIN = 1500;
const LIMIT = 30_000;

/**
 * Looks until `isReached` holds of a page that has come to rest, or nothing has happened for
 * `quiet`. A page of which `isComplete` holds need not come to rest. It polls, because no observer hears of changes in frames and shadow roots.
 */
export async function waitForPage<State extends Activity>(
  pilot: SitePilot,
  readState: () => Promise<State>,
  isReached: (state: State) => unknown,
  quiet: number = QUIET,
  isComplete?: (state: State) => boolean,
): Promise<State> {
  let [digest, changedAt, freeAt] = ['', Date.now(), 0];
  let [wasBusy, interval] = [false, POLL_INTERVAL];
  const eagerUntil = isComplete ? Date.now() + 2 * STEADY : 0;
  for (
    const deadline = Date.now() + LIMIT;
    ;
    await pilot.sleep(Date.now() < eagerUntil ? EAGER_POLL_INTERVAL : interval)
  ) {
    // What a look shows may be as old as its start.
    const askedAt = Date.now();
    const state = await readState().catch((error: unknown) => {
      if (!isProblem(error, 'page_changed') || Date.now() > deadline) throw error;
    });
    if (!state) continue;
    if (!state.isBusy && isComplete?.(state)) return state;
    if (state.digest !== digest) [digest, changedAt] = [state.digest, Date.now()];
    if (wasBusy && !state.isBusy) freeAt = Date.now();
    wasBusy = state.isBusy;
    const needed = isReached(state)
      ? state.isBusy
        ? QUIET
        : STEADY
      : state.isBusy
        ? LIMIT
        : quiet;
    const drawing = isReached(state) ? STEADY : DRAWN_WITHIN;
    const isRested = askedAt - changedAt >= needed && askedAt - freeAt >= drawing;
    if (state.caught || isRested || Date.now() > deadline) return state;
    interval = state.isBusy ? POLL_INTERVAL : pollIntervalAfter(Date.now() - changedAt, needed);
  }
}

/**
 * A look reads the whole page, so one that stays still is looked at ever less often. The last
 * stretch is watched closely, so that a request which ends in it still gets its time to be drawn.
 */
function pollIntervalAfter(still: number, needed: number): number {
  return Math.max(
    POLL_INTERVAL,
    Math.min(still / 2, LONGEST_POLL_INTERVAL, needed - STEADY - still),
  );
}

/** Makes the page report what the next press sets off. */
export async function installHooks(pilot: SitePilot): Promise<void> {
  await pilot.evaluateInWorker(hookPage, EVENTS);
}

/** The error for a request of the page's own that was refused, or with status 0 not answered. */
export function requestError({ home }: SitePilot, status: number): Error {
  return status === 0
    ? problem('unreachable', { site: siteOf(home) })
    : problem('http_status', { status });
}
