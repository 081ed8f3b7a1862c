import type { Page } from '../../kit/index.ts';
import { ORDERS, ordersAddress, shopCurrency } from './shared/addresses.ts';

export * from './page/methods.ts';

/** By the host alone, as a bot check or an error page has none of the shop's markup. */
export function detect(page: Page): string | undefined {
  if (!shopCurrency(page.url)) return undefined;
  // Any year's list has the menu of years, and the one in view is known to open.
  const year = /^year-\d{4}$/.exec(new URL(page.url).searchParams.get('timeFilter') ?? '')?.[0];
  return new URL(year ? ordersAddress(year, 0) : ORDERS, page.url).href;
}
