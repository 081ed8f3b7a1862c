// A bill's total where the list does not show it: from its details, or from an earlier sync.

import {
  type BillEntry,
  endsRun,
  type Harvest,
  type Holding,
  type Money,
  type Notes,
  shortDigest,
} from '../../../kit/index.ts';
import { type BillRow, lacksTotal } from '../shared/page-api.ts';
import type { DocumentDownloader } from './document-downloader.ts';

type KeyedBill = BillEntry & { key: string };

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

  /** What is saved of a bill whose details did not come. */
  fromRow(row: BillRow, bill: KeyedBill): Harvest {
    const { source } = row;
    const download = source && (() => this.#downloader.documentOf(row, source));
    return { bills: [this.#withKnown(row, { ...bill, download })] };
  }

  /** The bill with the total that it had, if its row shows none now. */
  #withKnown(row: BillRow, bill: KeyedBill): KeyedBill {
    const total = lacksTotal(row) ? this.#known.get(nameOf(bill)) : undefined;
    return total
      ? { ...bill, amount: total.amount, currency: total.currency ?? bill.currency }
      : bill;
  }

  /**
   * For a bill that is new or has changed. Where its document is behind its details, one visit
   * gives both. Throws if details that are visited for the total alone do not come.
   */
  async complete(row: BillRow, bill: KeyedBill, holding: Holding): Promise<KeyedBill> {
    if (!lacksTotal(row)) {
      const { amount, currency = null } = bill;
      if (row.mayLoseAmount && amount !== null) await this.#remember(bill, { amount, currency });
      return bill;
    }
    if (holding === 'files-missing' && this.#known.has(nameOf(bill)))
      return this.#withKnown(row, bill);

    const document = row.source?.purpose === 'file' ? undefined : bill.download?.();
    // Its failure is reported as the document's, which makes the next sync come back.
    await document?.catch((error: unknown) => {
      if (endsRun(error)) throw error;
    });
    const total = await this.#downloader.totalOf(row);
    if (total) await this.#remember(bill, total);
    return this.#withKnown(row, document ? { ...bill, download: () => document } : bill);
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
