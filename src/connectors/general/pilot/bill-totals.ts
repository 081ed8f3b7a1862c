// A bill's total where the list does not show it: from its details, or from an earlier sync.

import {
  type BillEntry,
  type Holding,
  type Money,
  type Notes,
  shortDigest,
} from '../../../kit/index.ts';
import { type BillRow, lacksTotal } from '../shared/page-api.ts';
import type { DocumentDownloader } from './document-downloader.ts';

export type KeyedBill = BillEntry & { key: string };

const PREFIX = 'total ';

export class BillTotals {
  readonly #notes: Notes;
  readonly #downloader: DocumentDownloader;
  readonly #known: Map<string, Money>;

  private constructor(notes: Notes, downloader: DocumentDownloader, known: Map<string, Money>) {
    this.#notes = notes;
    this.#downloader = downloader;
    this.#known = known;
  }

  static async of(notes: Notes, downloader: DocumentDownloader): Promise<BillTotals> {
    const known = (await notes.all(PREFIX)) as Map<string, Pick<Money, keyof Money>>;
    return new BillTotals(notes, downloader, known);
  }

  /** The bill with the total that it had, if its row shows none now. */
  withKnown(row: BillRow, bill: KeyedBill): KeyedBill {
    const total = lacksTotal(row) ? this.#known.get(nameOf(bill)) : undefined;
    return total
      ? { ...bill, amount: total.amount, currency: total.currency ?? bill.currency }
      : bill;
  }

  /**
   * For a bill that is new or has changed. Details that were passed on the way to its document are
   * not visited again. Throws if details that are visited for the total alone do not come.
   */
  async complete(row: BillRow, bill: KeyedBill, holding: Holding): Promise<KeyedBill> {
    if (!lacksTotal(row)) {
      const { amount, currency = null } = bill;
      if (row.mayLoseAmount && amount !== null) await this.#remember(bill, { amount, currency });
      return bill;
    }
    if (holding === 'files-missing' && this.#known.has(nameOf(bill)))
      return this.withKnown(row, bill);

    const total = await this.#downloader.totalOf(row);
    if (total) await this.#remember(bill, total);
    return this.withKnown(row, bill);
  }

  async #remember(bill: KeyedBill, { amount, currency }: Money): Promise<void> {
    this.#known.set(nameOf(bill), { amount, currency });
    const about = { type: 'bill', key: bill.key } as const;
    await this.#notes.set(nameOf(bill), { amount, currency }, { about });
  }
}

function nameOf({ key }: KeyedBill): string {
  return PREFIX + shortDigest(key);
}
