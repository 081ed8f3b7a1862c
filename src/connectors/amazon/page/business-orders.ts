// A Business account's list, which its scripts draw. It has the other list's cards under other names.

import type { ListPage, Page } from '../../../kit/index.ts';
import {
  countOf,
  NEXT_LINK,
  type OrderCard,
  readCard,
  readYears,
  saysNoOrders,
} from './order-list.ts';

export interface BusinessOrders extends ListPage<OrderCard> {
  /** Undefined where the page has no bar of pages. */
  hasNextPage?: boolean;
}

export const BUSINESS_NAME = '.abnav-accountfor';

/** Every card has this id. */
const CARD = '#yourOrderHistorySection [id="orderCard"]';

/** Other accounts' pages may advertise Amazon Business, and have their own menu of years. */
export function isBusiness(page: Page): boolean {
  const marks = `${BUSINESS_NAME}, [aria-label="Amazon Business"]`;
  return page.checkForElement(marks) && readYears(page).length === 0;
}

/** Newest first. */
export function readBusinessYears(page: Page): number[] {
  return page
    .all('#timeFilterDropdown option')
    .flatMap((option) => /^\d{4}$/.exec(option.getAttribute('value') ?? '')?.[0] ?? [])
    .map(Number)
    .sort((a, b) => b - a);
}

export function readBusinessOrders(page: Page): BusinessOrders {
  const rows = page.rows(CARD, (card) => readCard(page, card));
  const total = countOf(page);
  const isBare = !page.checkForElement(CARD);
  return {
    ...rows,
    total,
    empty: isBare && (total === 0 || saysNoOrders(page, page.url)),
    hasNextPage: page.checkForElement('.a-pagination .a-last')
      ? page.checkForElement(`${NEXT_LINK}:not(.a-disabled *)`)
      : undefined,
  };
}
