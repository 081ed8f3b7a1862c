import type { Page } from '../../kit/index.ts';
import { isBusiness } from './page/business-orders.ts';
import { readOrders } from './page/order-list.ts';
import { checkAuthenticated } from './page/session.ts';
import { ORDER_HISTORY, ORDERS, ordersAddress, shopCurrency } from './shared/addresses.ts';

export * from './page/methods.ts';

/** By the host alone, as a bot check or an error page has none of the shop's markup. */
export function detect(page: Page): string | undefined {
  if (!shopCurrency(page.url)) return undefined;
  // Any year's list has the menu of years, and the one in view is known to open.
  const year = /^year-\d{4}$/.exec(new URL(page.url).searchParams.get('timeFilter') ?? '')?.[0];
  return new URL(year ? ordersAddress(year) : ORDERS, page.url).href;
}

/** Only a list of orders can tell: the person may be on any page of the shop. */
export function recognises(page: Page): boolean {
  const isList = [ORDERS, ORDER_HISTORY].includes(new URL(page.url).pathname);
  if (!isList || !checkAuthenticated(page) || isBusiness(page)) return true;
  const { items, skipped = [], empty } = readOrders(page, page.url);
  // Cards that cannot be read may be waiting for their scripts, which only a sync finds out.
  return items.length + skipped.length > 0 || empty === true;
}
