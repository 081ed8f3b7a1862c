// Orders and rides that have not been billed: they were cancelled, or their invoice is still to come.

import type { Notes } from '../../../kit/index.ts';
import { DAY } from '../shared/date-order.ts';
import type { BillRow } from '../shared/page-api.ts';
import { isDocument } from '../shared/page-api.ts';
import type { DocumentDownloader } from './document-downloader.ts';

const NOTE = 'has invoices';
/** An order that has no invoice after so many days is unlikely to get one, and is saved without. */
const INVOICED_WITHIN = 45;
const MAX_SAMPLES = 2;

function mayAwaitInvoice({ order, days }: BillRow): boolean {
  const isRecent = (day?: string): boolean =>
    Date.now() - Date.parse(`${day}`) < INVOICED_WITHIN * DAY;
  return order === 'awaiting' || (order !== undefined && [days.dmy, days.mdy].every(isRecent));
}

function isInvoiced({ source, invoices }: BillRow): boolean {
  return isDocument(source) || invoices !== undefined;
}

export class UnbilledRows {
  /** A short page, or a card with the last order, cannot show what the others have. */
  #haveInvoices = false;

  /** The rows of a page that have no document, and either cost nothing or stand out by it. */
  among(rows: BillRow[]): Set<BillRow> {
    const isOff = ({ isVoid, order }: BillRow): boolean => isVoid || order === 'failed';
    const standing = rows.filter((row) => !isOff(row) && !mayAwaitInvoice(row));
    const haveDocuments =
      standing.length > 0
        ? 2 * standing.filter(isInvoiced).length > standing.length
        : this.#haveInvoices;
    this.#haveInvoices = haveDocuments && standing.every(({ order }) => order);
    const isUnbilled = (row: BillRow): boolean =>
      isOff(row)
        ? row.amount === 0 || haveDocuments || (row.order !== undefined && !row.source)
        : haveDocuments && mayAwaitInvoice(row);
    return new Set(rows.filter((row) => !isInvoiced(row) && isUnbilled(row)));
  }
}

/** Tells the same of orders whose invoices are behind their details. */
export class UnbilledOrders {
  readonly #notes: Notes;
  readonly #downloader: DocumentDownloader;
  #givesInvoices: Promise<boolean> | undefined;

  constructor(notes: Notes, downloader: DocumentDownloader) {
    this.#notes = notes;
    this.#downloader = downloader;
  }

  /** For a row whose details had no invoice. `page` are the rows that it stands among. */
  async has(row: BillRow, page: BillRow[]): Promise<boolean> {
    if (row.order === 'failed') return true;
    const samples = page.filter(
      (each) => each.order === 'placed' && each.source && !mayAwaitInvoice(each),
    );
    if (!mayAwaitInvoice(row)) return false;
    if ((await this.#notes.get(NOTE)) === true) return true;
    if (samples.length === 0) return false;
    this.#givesInvoices ??= this.#anyHasInvoice(samples.slice(0, MAX_SAMPLES));
    return this.#givesInvoices;
  }

  /** A shop that gives no invoices at all has its orders for bills. */
  async #anyHasInvoice(rows: BillRow[]): Promise<boolean> {
    for (const row of rows) {
      const file = row.source && (await this.#downloader.documentOf(row, row.source));
      if (file instanceof Blob || this.#downloader.seenFor(row).invoices) {
        await this.#notes.set(NOTE, true);
        return true;
      }
    }
    return false;
  }
}
