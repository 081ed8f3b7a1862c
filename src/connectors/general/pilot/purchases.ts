// A shop may list one purchase three times: as an order, an invoice and a payment. It is one bill.

import type { ListKind } from '../shared/surroundings.ts';
import { daysBetween, type SeenBill } from './seen-bills.ts';

/** A row of a list that gives way to another, as orders do to invoices. */
export interface Purchase extends SeenBill {
  id: string;
  hasDocument: boolean;
  /** Its key, if an earlier sync has saved it as a bill. */
  heldKey?: string;
}

/** A list without a name for its rows ranks with the receipts. */
const RANKS: Record<ListKind, number> = {
  invoices: 0,
  'credit notes': 1,
  receipts: 1,
  orders: 2,
  payments: 3,
};
/** How many days may lie between an order, its invoice and its payment. */
const MAX_DELAY = 60;
/** Where only the dates can be compared. */
const MAX_DELAY_WITHOUT_AMOUNT = 14;

/** In per cent, by halves. */
const TAX_RATES = Array.from({ length: 45 }, (_, step) => 5 + step / 2);

export function rankOf({ kind = 'receipts' }: { kind?: ListKind }): number {
  return RANKS[kind];
}

function delayOf(purchase: SeenBill, bill: SeenBill): number {
  const delay = daysBetween(purchase.date, bill.date);
  if (purchase.amount === null || bill.amount === null)
    return delay <= MAX_DELAY_WITHOUT_AMOUNT ? MAX_DELAY + delay : Number.POSITIVE_INFINITY;
  return Math.abs(purchase.amount) === Math.abs(bill.amount) && delay <= MAX_DELAY
    ? delay
    : Number.POSITIVE_INFINITY;
}

/** The rows of one lesser list, each of which a bill from a better list may claim. */
export class Purchases {
  readonly #open: Map<number | null, Purchase[]>;
  readonly #all: Purchase[];
  readonly #claimed = new Map<string, Purchase | undefined>();

  constructor(purchases: Purchase[]) {
    this.#all = [...new Map(purchases.map((each) => [each.id, each])).values()];
    this.#open = Map.groupBy(this.#all, ({ amount }) => amount && Math.abs(amount));
  }

  /** The purchase that a bill is for: the nearest in time of the same amount. */
  claim(key: string, bill: SeenBill): Purchase | undefined {
    if (this.#claimed.has(key) || bill.isPaper || bill.isRefund || (bill.amount ?? 0) < 0)
      return this.#claimed.get(key);
    const groups =
      bill.amount === null
        ? [...this.#open.values()]
        : [bill.amount, null].map((amount) => this.#open.get(amount) ?? []);
    const [nearest = this.#beforeTax(bill)] = groups
      .flat()
      .filter((purchase) => Number.isFinite(delayOf(purchase, bill)))
      .sort((a, b) => delayOf(a, bill) - delayOf(b, bill));
    const group = nearest && this.#open.get(nearest.amount && Math.abs(nearest.amount));
    group?.splice(group.indexOf(nearest as Purchase), 1);
    this.#claimed.set(key, nearest);
    return nearest;
  }

  /**
   * The rows that are bills of their own. A few matches among many bills are chance. Where most
   * rows have their match, the rest have not been billed yet, unless they have a document. Nor do
   * payments without one stand beside bills.
   */
  ownBills(kind: ListKind | undefined): Set<string> {
    const open = [...this.#open.values()].flat();
    const matched = this.#all.length - open.length;
    const isSameList = matched > 0 && 2 * matched >= Math.min(this.#claimed.size, this.#all.length);
    const needsDocument =
      2 * matched >= this.#all.length || (kind === 'payments' && this.#claimed.size > 0);
    const isChance = !isSameList && kind !== 'payments';
    return new Set(
      (isChance ? this.#all : open)
        .filter(({ hasDocument }) => hasDocument || !needsDocument)
        .map(({ id }) => id),
    );
  }

  /** A trade shop lists its orders without tax. */
  #beforeTax({ amount, date }: SeenBill): Purchase | undefined {
    const nets = TAX_RATES.map(
      (rate) => Math.round((100 * (amount ?? 0)) / (1 + rate / 100)) / 100,
    );
    return nets
      .flatMap((net) => (net && this.#open.get(net)) || [])
      .find((purchase) => daysBetween(purchase.date, date) <= MAX_DELAY_WITHOUT_AMOUNT);
  }

  get size(): number {
    return this.#all.length;
  }
}
