// For lists that only the page's own scripts can draw, in the run's tab.

import { isProblem, problem, siteOf } from '../../../kit/index.ts';
import type { AmazonPilot } from './amazon-pilot.ts';

/** Firefox can hold a hidden tab's timers back for 15 seconds. */
export const RENDER_TIMEOUT = 20_000;

/** How long a page may ask for nothing and stay as it is, before it counts as having no more. */
export const QUIET = 3000;

const POLL_INTERVAL = 150;
/** How long what was waited for must stay as it is, to count as drawn whole. */
const STEADY = 500;

export async function openInTab(pilot: AmazonPilot, url: string, account: string): Promise<void> {
  await pilot.goto(url);
  if (!(await pilot.runInWorker('isChallenge'))) return;
  await pilot.ensureAuthenticated();
  await pilot.goto(url);
  const found = (await pilot.runInWorker('readAccountName')) ?? account;
  // Someone else has signed in. This error ends the run, where `wrong_account` would cost a year.
  if (found !== account) throw problem('signed_out', { site: siteOf(pilot.home) });
}

/**
 * What `read` gives once `isReached` holds of it and it has stopped changing, or once the page has
 * had no request open for `quiet`. Where it is not reached, a request that was refused or is still
 * open is the error: the list has not ended there.
 */
export async function readWhenDrawn<State>(
  pilot: AmazonPilot,
  read: () => Promise<State>,
  isReached: (state: State) => boolean,
  quiet: number = RENDER_TIMEOUT,
): Promise<State> {
  const deadline = Date.now() + RENDER_TIMEOUT;
  let [drawn, changedAt, busyAt] = ['', 0, 0];
  for (let refused: number | undefined; ; await pilot.sleep(POLL_INTERVAL)) {
    const { isWaiting, refusal } = await pilot.traffic();
    const now = Date.now();
    const state = await read().catch((error: unknown) => {
      if (!isProblem(error, 'page_changed') || now > deadline) throw error;
    });
    if (refusal === 429) throw problem('rate_limited', { site: siteOf(pilot.home) });
    refused ??= refusal;
    if (state === undefined) continue;
    if (JSON.stringify(state) !== drawn) [drawn, changedAt] = [JSON.stringify(state), now];
    if (isWaiting) busyAt = now;
    const still = now - Math.max(changedAt, busyAt);
    if (still < (isReached(state) ? STEADY : quiet) && now <= deadline) continue;
    if (isReached(state)) return state;
    if (refused !== undefined) throw problem('http_status', { status: refused });
    if (isWaiting) throw problem('still_loading', {});
    return state;
  }
}
