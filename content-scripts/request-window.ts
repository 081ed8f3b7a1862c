import pLimit from 'p-limit';
import type { PageRequestLimits, PageResult } from '../src/messaging/worker-api.ts';

export type RequestWindow = (send: () => Promise<PageResult>) => Promise<PageResult>;

/**
 * Holds the next requests in the page, so that one starts the moment that another ends, without
 * a trip to the service worker between them. The scheduler there sets all its rules.
 */
export function requestWindow({
  concurrency,
  holdAfter,
  holdFor,
}: PageRequestLimits): RequestWindow {
  const slots = pLimit(concurrency);
  let heldUntil = 0;
  return (send) =>
    slots(async (): Promise<PageResult> => {
      if (Date.now() < heldUntil) return { kind: 'not-sent' };
      const result = await send();
      if (result.kind === 'status' && holdAfter.includes(result.status))
        heldUntil = Date.now() + holdFor;
      return result;
    });
}
