import { mayDrawMore, scrollToTop } from '../../../../kit/index.ts';
import type { Box } from '../text/page-text.ts';

/**
 * Brings the last row to the top, which is what makes an endless list load more. False if there is
 * nothing to wait for. A list that fits in the window does not move, and may be growing all the same.
 */
export function scrollOn(rows: Box[]): boolean {
  // A virtualised list uses its elements again, so the last of them need not be the lowest.
  let lowest: { element: Element; top: number } | undefined;
  for (const { element } of rows) {
    const { top } = element.getBoundingClientRect();
    const isBeside = lowest?.element.parentNode === element.parentNode;
    if (!lowest || !isBeside || top >= lowest.top) lowest = { element, top };
  }
  return lowest !== undefined && (scrollToTop(lowest.element) || mayDrawMore());
}
