// The bills that one sync has met, which tell a repeat in a later list and what the sync covered.

import type { Coverage, DayRange } from '../../../kit/index.ts';
import { DAY } from '../shared/date-order.ts';

export interface SeenBill {
  date: string;
  amount: number | null;
  number?: string;
  address?: string;
  contract?: string;
  isPaper?: boolean;
  isRefund?: boolean;
}

/** Less than a month, so that a card's due date is near its own bill and no other. */
const CARD_SLACK = 25;

export function daysBetween(a: string, b: string): number {
  return Math.abs(Date.parse(a) - Date.parse(b)) / DAY;
}

export class SeenBills {
  readonly #byKey = new Map<string, SeenBill>();
  readonly #addresses = new Set<string>();
  /** Those of earlier lists, by amount and by number. */
  #byAmount = new Map<number | null, SeenBill[]>();
  #byNumber = new Map<string | undefined, SeenBill[]>();
  #earlierPapers = new Set<string>();
  /** Those that a row of this view repeats. A second row that looks the same is another bill. */
  #repeated = new Set<SeenBill>();

  get all(): SeenBill[] {
    return [...this.#byKey.values()];
  }

  get keys(): string[] {
    return [...this.#byKey.keys()];
  }

  beginList(): void {
    const papers = this.all.filter(({ isPaper, address }) => isPaper && address);
    this.#earlierPapers = new Set(papers.map(({ date, address }) => `${date} ${address}`));
    this.#byAmount = Map.groupBy(this.all, ({ amount }) => amount);
    this.#byNumber = Map.groupBy(this.all, ({ number }) => number);
  }

  beginView(): void {
    this.#repeated = new Set();
  }

  add(key: string, bill: SeenBill): void {
    this.#byKey.set(key, bill);
    if (bill.address && !bill.isPaper) this.#addresses.add(bill.address);
  }

  has(key: string): boolean {
    return this.#byKey.has(key);
  }

  /** Whether an earlier list had a bill of this number. */
  hasNumber(number: string): boolean {
    return this.#byNumber.has(number);
  }

  /** A list of documents may offer a bill's file again, under a title that says nothing of it. */
  hasBillAt(address: string | undefined): boolean {
    return address !== undefined && this.#addresses.has(address);
  }

  /** A card may show an earlier list's paper under another title. */
  hadPaperAt(address: string | undefined, date: string): boolean {
    return this.#earlierPapers.has(`${date} ${address}`);
  }

  /** Whether an earlier list had this bill. A card may show another of its dates, or what is owed. */
  isRepeat(row: SeenBill, isCard: boolean): boolean {
    const apart = ({ date }: SeenBill): number => daysBetween(date, row.date);
    const isNamesake = (seen: SeenBill): boolean =>
      isCard
        ? seen.amount === row.amount || apart(seen) <= 3 * CARD_SLACK
        : seen.amount === row.amount && apart(seen) <= CARD_SLACK;
    if (row.number && this.#byNumber.get(row.number)?.some(isNamesake)) return true;
    const twin = this.#byAmount.get(row.amount)?.find(
      (seen) =>
        (!this.#repeated.has(seen) ||
          (row.address !== undefined && row.address === seen.address)) &&
        !(row.number && seen.number) &&
        !(row.contract && seen.contract && row.contract !== seen.contract) &&
        (row.address && row.address === seen.address
          ? apart(seen) <= 3 * CARD_SLACK
          : !row.isPaper &&
            !seen.isPaper &&
            apart(seen) <= (isCard ? CARD_SLACK : 0) &&
            // Two whole lists, each with a document of its own for that day, have two bills.
            (isCard || Boolean(row.number || seen.number) || !(row.address && seen.address))),
    );
    if (twin) this.#repeated.add(twin);
    return twin !== undefined;
  }

  coverage(
    { from = '', to }: DayRange,
    contracts: number,
    isUnbilled: (key: string) => boolean,
  ): Coverage {
    const saved = [...this.#byKey].flatMap(([key, bill]) => (isUnbilled(key) ? [] : [bill]));
    const wanted = saved.filter(({ date }) => date >= from && date <= (to ?? date));
    const papers = wanted.filter(({ isPaper }) => isPaper).length;
    const [first] = wanted.map(({ date }) => date).sort();
    return { contracts, from: first, to, bills: wanted.length - papers, papers };
  }
}
