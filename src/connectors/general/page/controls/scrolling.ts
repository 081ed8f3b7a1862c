// Scrolls a list as a person would who looks for more of it.

import { mayDrawMore, scrollToEnd, scrollToTop } from '../../../../kit/index.ts';
import { type Box, selfAndAncestors } from '../text/page-text.ts';

const FRAME_TIMEOUT = 3000;

/** The row that the last scroll brought to the top. A virtualised list uses its elements again. */
let atTop: { element: Element; text: string | null } | undefined;

/**
 * Brings the last row to the top, which is what makes most endless lists load more. Asked again
 * for the same row, it goes on to the end of the page, which others wait for. That cannot come
 * first, as a virtualised list would skip rows. False if there is nothing to wait for.
 */
export function scrollOn(rows: Box[]): boolean {
  const element = lastRowOf(rows);
  if (!element) return false;
  const text = element.textContent;
  const isAgain = atTop?.element === element && atTop.text === text;
  atTop = isAgain ? undefined : { element, text };
  // A list that fits in the window does not move, and may be growing all the same.
  return isAgain ? scrollToEnd(element) : scrollToTop(element) || mayDrawMore();
}

/**
 * An observer hears only of changes between two frames, so it must have seen the new rows push its
 * marker out of view. A tab that counts as visible without being in front draws few frames.
 */
export function frameDrawn(): Promise<unknown> {
  if (document.hidden || !mayDrawMore()) return Promise.resolve();
  return new Promise((resolve) => {
    requestAnimationFrame(() => requestAnimationFrame(resolve));
    setTimeout(resolve, FRAME_TIMEOUT);
  });
}

/** By where it is drawn, and not among cards beside the list, which are nested otherwise. */
function lastRowOf(rows: Box[]): Element | undefined {
  const byDepth = Map.groupBy(rows, (row) => selfAndAncestors(row).length);
  const list = [...byDepth.values()].sort((a, b) => a.length - b.length).at(-1) ?? [];
  return list
    .map(({ element }) => ({ element, top: element.getBoundingClientRect().top }))
    .sort((a, b) => a.top - b.top)
    .at(-1)?.element;
}
