import pLimit from 'p-limit';
import type { SessionAnswer } from '../src/messaging/worker-api.ts';

/** Long enough for the service worker to hear of a refusal and pause the host. */
const HOLD_BACK = 400;

/**
 * Holds the next requests in the page, so that one starts the moment that another ends, without
 * a trip to the service worker between them.
 */
export function requestQueue(
  atOnce: number,
): (send: () => Promise<SessionAnswer>) => Promise<SessionAnswer> {
  const slots = pLimit(atOnce);
  let heldUntil = 0;
  return (send) =>
    slots(async (): Promise<SessionAnswer> => {
      if (Date.now() < heldUntil) return { kind: 'not-sent' };
      const answer = await send();
      if (answer.kind === 'status' && [429, 503].includes(answer.status))
        heldUntil = Date.now() + HOLD_BACK;
      return answer;
    });
}
