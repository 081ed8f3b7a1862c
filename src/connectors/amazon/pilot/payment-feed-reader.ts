import { type ListPage, problem } from '../../../kit/index.ts';
import type { PaymentFeed } from '../page/payment-feed.ts';
import type { Payment } from '../page/payment-list.ts';
import { PAYMENTS } from '../shared/addresses.ts';
import type { AmazonPilot } from './amazon-pilot.ts';
import { openInTab, QUIET, readWhenDrawn } from './rendered-page.ts';
import type { SeenOrders } from './save-orders.ts';

/** Amazon answers 429 to much more scrolling than this. */
const MAX_STEPS = 25;
/** How long after its order a payment may be taken, as at a late dispatch. */
const MAX_DELAY = 90 * 86_400_000;

/** Gives the newer page of payments as a list of pages, each with the rows that a step has added. */
export class PaymentFeedReader {
  readonly #pilot: AmazonPilot;
  readonly #account: string;
  readonly #orders: SeenOrders;
  #shown: PaymentFeed | undefined;
  #steps = 0;

  constructor(pilot: AmazonPilot, account: string, orders: SeenOrders) {
    this.#orders = orders;
    this.#pilot = pilot;
    this.#account = account;
  }

  async nextPage(): Promise<ListPage<Payment>> {
    const [pilot, before] = [this.#pilot, this.#shown];
    const read = (): Promise<PaymentFeed> => pilot.runInWorker('readPaymentFeed');
    if (!before) {
      await openInTab(pilot, PAYMENTS, this.#account);
      this.#shown = await readWhenDrawn(pilot, read, (feed) => feed.empty || countOf(feed) > 0);
      return { ...this.#shown, next: this.#shown.empty ? undefined : 'step 1' };
    }
    if (++this.#steps > MAX_STEPS) throw problem('scroll_limit', { steps: MAX_STEPS });

    const isNoticed = await pilot.runInWorker('advancePaymentFeed');
    const addedIn = (feed: PaymentFeed): Required<Pick<PaymentFeed, 'items' | 'skipped'>> => ({
      items: addedAfter(before.items, feed.items, before.hasNextButton),
      skipped: addedAfter(before.skipped ?? [], feed.skipped ?? [], before.hasNextButton),
    });
    const feed = await readWhenDrawn(pilot, read, (now) => countOf(addedIn(now)) > 0, QUIET);
    const added = addedIn(feed);
    this.#shown = feed;
    if (countOf(added) === 0) {
      if (feed.isLoading || feed.hasNextButton) throw problem('still_loading', {});
      // A page that never took up the scroll looks like a short list, but older orders were paid too.
      if (!isNoticed || (this.#steps === 1 && this.#hasOrderBefore(feed))) return { items: [] };
      return { items: [], ended: true };
    }
    // The row that was scrolled to must still be there, or others may have gone by unseen.
    if (
      !before.hasNextButton &&
      added.items.length === feed.items.length &&
      before.items.length > 0
    )
      throw problem('page_changed', {});
    const isLast = before.hasNextButton && !feed.hasNextButton;
    return { ...added, next: isLast ? undefined : `step ${this.#steps + 1}` };
  }

  #hasOrderBefore({ items }: PaymentFeed): boolean {
    const oldest = Date.parse(items.at(-1)?.date ?? '');
    return [...this.#orders.values()].some(
      ({ date = '', total }) => total?.amount && Date.parse(date) < oldest - MAX_DELAY,
    );
  }
}

function countOf({ items, skipped = [] }: ListPage<Payment>): number {
  return items.length + skipped.length;
}

/**
 * The rows of `now` that follow those of `before`. Rows have no id and may be alike, so the longest
 * run in which the two overlap decides. A page that `isTurned` keeps all of its rows or none.
 */
export function addedAfter<Row>(before: Row[], now: Row[], isTurned: boolean): Row[] {
  const [old, current] = [before, now].map((rows) => rows.map((row) => JSON.stringify(row))) as [
    string[],
    string[],
  ];
  for (let dropped = 0; dropped < (isTurned ? 1 : old.length); dropped++) {
    const kept = old.slice(dropped, dropped + current.length);
    if (kept.every((row, index) => row === current[index])) return now.slice(kept.length);
  }
  return now;
}
