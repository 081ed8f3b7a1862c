import { problem } from '../../../kit/index.ts';
import type { BusinessOrders } from '../page/business-orders.ts';
import { businessOrdersAddress, ORDER_HISTORY } from '../shared/addresses.ts';
import type { AmazonPilot } from './amazon-pilot.ts';
import { openInTab, QUIET, readWhenDrawn } from './rendered-page.ts';
import type { OrderPages } from './save-orders.ts';

export async function readBusinessYears(pilot: AmazonPilot, account: string): Promise<number[]> {
  await openInTab(pilot, ORDER_HISTORY, account);
  const read = (): Promise<number[]> => pilot.runInWorker('readBusinessYears');
  const years = await readWhenDrawn(pilot, read, (found) => found.length > 0);
  if (years.length === 0) throw problem('unreadable', { what: 'Amazon Business: menu of years' });
  return years;
}

/** A page that shows neither a count nor a last page is followed until one says that it is empty. */
export function businessPages(pilot: AmazonPilot, account: string, year: number): OrderPages {
  const numbers = new Set<string>();
  // Until its scripts have gone by the address, the page may show its first list.
  const isWanted = ({ items, skipped = [], empty }: BusinessOrders): boolean =>
    items.length === 0
      ? empty === true || skipped.length > 0
      : items.some(({ number }) => !numbers.has(number)) &&
        items.every(({ date }) => date?.startsWith(`${year}`) ?? true);
  return {
    name: `Orders of ${year}`,
    first: '1',
    async read(page) {
      await openInTab(pilot, businessOrdersAddress(year, Number(page)), account);
      const read = (): Promise<BusinessOrders> => pilot.runInWorker('readBusinessOrders');
      let list = await readWhenDrawn(pilot, read, isWanted);
      // That first list may be an empty one.
      if (list.empty)
        list = await readWhenDrawn(pilot, read, (now) => isWanted(now) && !now.empty, QUIET);
      if (!isWanted(list)) return { items: [] };
      if (list.empty) return { ...list, ended: page !== '1' };
      for (const { number } of list.items) numbers.add(number);
      const hasMore = list.hasNextPage ?? numbers.size < (list.total ?? Number.POSITIVE_INFINITY);
      return { ...list, next: hasMore ? `${Number(page) + 1}` : undefined };
    },
  };
}
