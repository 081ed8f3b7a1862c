import type { SyncFailure } from '../../../core/model/connections.ts';
import { HttpError } from '../http/http-client.ts';

const BACK_OFF = { first: 2000, longest: 15 * 60_000, longestAsked: 60 * 60_000 };

/** How many milliseconds to wait after a failure that follows `earlier` others in a row. */
export function pauseAfter(error: unknown, earlier: number): number {
  // At random within its last quarter, so that browsers do not all come back at once.
  const pause = Math.min(BACK_OFF.first * 2 ** earlier, BACK_OFF.longest) * (1 - Math.random() / 4);
  const asked = error instanceof HttpError ? Math.min(error.retryAfter, BACK_OFF.longestAsked) : 0;
  return Math.ceil(Math.max(pause, asked));
}

export function isPauseOver({ retryAt }: SyncFailure, now: number): boolean {
  if (retryAt === undefined) return false;
  // A longer wait than any that is ever set means that the clock was put back.
  return retryAt <= now || retryAt - now > BACK_OFF.longestAsked;
}
