// What is pressed, chosen or typed for each move of the pilot's.

import type { DateOrder } from '../../../../kit/index.ts';
import type { Move } from '../../shared/page-api.ts';
import { type Control, press } from '../controls/controls.ts';
import { findDateRange, setDateRange } from '../controls/date-range.ts';
import { findClosedMenus, findViews } from '../controls/list-views.ts';
import { findFirstPageControl, findNextPage } from '../controls/pagination.ts';
import type { Box, PageText } from '../text/page-text.ts';
import { findAccountLinks } from './account-links.ts';

type Action = (() => void) | undefined;

/** Undefined if the page has no control for it. */
export function findMove(
  pageText: PageText,
  rows: Box[],
  how: Exclude<Move, 'scroll'>,
  dateOrder: DateOrder | undefined,
): Action {
  const pressing = (control: Control | undefined): Action => control && (() => press(control));
  if (how === 'next') return findNextPage(pageText, rows)?.choose;
  if (how === 'first') return pressing(findFirstPageControl(pageText, rows));
  if (how === 'bills')
    return findAccountLinks(pageText, rows).links.find(
      ({ target, url }) => target === 'bills' && !url,
    )?.follow;
  if ('link' in how)
    return findAccountLinks(pageText, rows).links.find(({ id }) => id === how.link)?.follow;
  if ('menu' in how) return pressing(findClosedMenus(pageText, rows).get(how.menu));
  if ('view' in how)
    return findViews(pageText, rows).find(
      ({ filter, name }) => filter === how.filter && name === how.view,
    )?.choose;
  const range = findDateRange(pageText, rows);
  return range?.isUsable ? () => setDateRange(pageText, range, how.days, dateOrder) : undefined;
}
