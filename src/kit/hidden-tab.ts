// For page methods, which mostly run in a tab that nobody sees.

import { askPage, PAGE_EVENTS } from '../messaging/page-start.ts';
import { announceScroll, boxesAround, scrollAndCompare } from '../messaging/scrolling.ts';

function scrollAround(element: Element, scroll: () => void): boolean {
  const moved = scrollAndCompare(element, scroll);
  if (document.hidden) moved.forEach(announceScroll);
  return moved.length > 0;
}

/** Scrolls an element to the top, so that the page hears of it. False if nothing has moved. */
export function scrollToTop(element: Element): boolean {
  return scrollAround(element, () =>
    element.scrollIntoView({ block: 'start', behavior: 'instant' }),
  );
}

/** As `scrollToTop`, but takes each box around the element to its end. */
export function scrollToEnd(element: Element): boolean {
  return scrollAround(element, () => {
    for (const box of boxesAround(element))
      box.scrollTo({ top: box.scrollHeight, behavior: 'instant' });
  });
}

/** False in a hidden tab whose page began before Garner could stand in for its frames. */
export function noticesScrolling(): boolean {
  return !document.hidden || askPage(PAGE_EVENTS.cameFirst);
}

/** Whether the page watches for something to come into view, or has a timer about to fire. */
export function mayDrawMore(): boolean {
  return askPage(PAGE_EVENTS.isWatching);
}
