// The worker's side of `page-start/main.ts`: it keeps the tab marked, and wakes the page's timers.

import { askPage, markTab, PAGE_EVENTS } from '../src/messaging/page-start.ts';
import { dispatch, listen, listenPermanently } from './dom-events.ts';

/** Together these bound how many sleeps a page can have the service worker keep. */
const SHORTEST_SLEEP = 10;
const LONGEST_SLEEP = 1000;

/** False if this document began without `page-start/main.ts`. */
export function servePageClock(sleep: (milliseconds: number) => Promise<void>): boolean {
  markTab();
  listenPermanently(window, 'pagehide', markTab);
  let wakeAt = Number.POSITIVE_INFINITY;
  listen(PAGE_EVENTS.sleep, (asked) => {
    const milliseconds = Math.min(Math.max(Number(asked) || 0, SHORTEST_SLEEP), LONGEST_SLEEP);
    const due = performance.now() + milliseconds;
    if (due > wakeAt - SHORTEST_SLEEP) return;
    wakeAt = due;
    const wake = (): void => {
      if (wakeAt !== due) return;
      wakeAt = Number.POSITIVE_INFINITY;
      dispatch(PAGE_EVENTS.wake);
    };
    // It fails only when the run is over.
    sleep(Math.ceil(milliseconds)).then(wake, () => {});
  });
  return askPage(PAGE_EVENTS.hello);
}
