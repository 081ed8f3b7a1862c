// The lists of an ordinary account: each year's orders, and its digital ones where those are apart.

import { endsRun, isProblem, problem } from '../../../kit/index.ts';
import type { OrderList } from '../page/order-list.ts';
import { legacyDigitalAddress, ordersAddress, shopDomain } from '../shared/addresses.ts';
import type { AmazonPilot } from './amazon-pilot.ts';
import { openInTab, RENDER_TIMEOUT } from './rendered-page.ts';
import type { OrderPages, SeenOrders } from './save-orders.ts';

/** These shops are known to list digital orders among the others. */
const MIXED = ['co.uk', 'de'];
/** Both have been seen in use, and it is not known whether each works for every account. */
const DIGITAL_FILTERS = ['digital', 'digital-orders'];

export class OrderLists {
  readonly #pilot: AmazonPilot;
  readonly #account: string;
  /** The filter of the site's own tab for digital orders. */
  #linkedFilter: string | undefined;

  constructor(pilot: AmazonPilot, account: string) {
    this.#pilot = pilot;
    this.#account = account;
  }

  at(name: string, first: string): OrderPages {
    return { name, first, read: (url) => this.#read(url) };
  }

  ofYear(year: number): OrderPages {
    return this.at(`Orders of ${year}`, ordersAddress(`year-${year}`));
  }

  /**
   * Undefined where the year has none apart. A filter that the site does not know gives an error,
   * the ordinary list again or an empty one, so only the site's own is believed when it is empty.
   */
  async digitalOfYear(year: number, seen: SeenOrders): Promise<OrderPages | undefined> {
    const [linked, timeFilter] = [this.#linkedFilter, `year-${year}`];
    if (!linked && MIXED.includes(shopDomain(this.#pilot.home))) return undefined;
    const filters = new Set([linked ?? [], DIGITAL_FILTERS].flat());
    const addresses = [...filters].map((filter) => ordersAddress(timeFilter, filter));
    if (linked) addresses.push(legacyDigitalAddress(timeFilter));

    let failure: unknown = linked && problem('unreadable', { what: 'digital orders' });
    for (const [index, first] of addresses.entries()) {
      try {
        const list = await this.#read(first);
        if (list.empty && linked && index === 0) return undefined;
        if (list.empty || list.items.some(({ number }) => seen.has(number) && number[0] !== 'D'))
          continue;
        if (list.items.length === 0) throw problem('unreadable', { what: 'digital orders' });
        const read = async (url: string): Promise<OrderList> =>
          url === first ? list : this.#read(url);
        return { name: `Digital orders of ${year}`, first, read };
      } catch (error) {
        if (endsRun(error)) throw error;
        if (!isUnknownFilter(error)) failure = error;
      }
    }
    if (failure) throw failure;
    return undefined;
  }

  async #read(url: string): Promise<OrderList> {
    const fetched = await this.#pilot.fetchPage(url, 'readOrders', url);
    const list = fetched.awaitsScripts ? await this.#readRendered(url) : fetched;
    this.#linkedFilter ??= list.digitalFilter;
    return list;
  }

  /** Each next card has the whole time limit. */
  async #readRendered(url: string): Promise<OrderList> {
    await openInTab(this.#pilot, url, this.#account);
    try {
      let list: OrderList | undefined;
      do {
        list = await this.#pilot.runInWorkerUntilTrue({
          method: 'readOrdersIfGrown',
          args: [url, list?.filled ?? 0],
          timeout: RENDER_TIMEOUT,
        });
      } while (list.awaitsScripts);
      return list;
    } catch (error) {
      if (!isProblem(error, 'timed_out')) throw error;
      return this.#pilot.runInWorker('readOrders', url);
    }
  }
}

function isUnknownFilter(error: unknown): boolean {
  return isProblem(error, 'http_status') && [400, 404].includes(Number(error.notice.params.status));
}
