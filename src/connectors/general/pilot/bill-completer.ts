// Gives a row's bill what its details state, and makes an order into the invoices that it lists.

import {
  endsRun,
  type Holding,
  type Notes,
  problem,
  shortDigest,
  sumAmounts,
} from '../../../kit/index.ts';
import { DAY } from '../shared/date-order.ts';
import type { BillRow, OrderInvoice } from '../shared/page-api.ts';
import { idOfInvoice, isDocument, lacksTotal } from '../shared/page-api.ts';
import type { BillTotals, KeyedBill } from './bill-totals.ts';
import type { DateOrderDetector } from './date-order-detector.ts';
import type { DocumentDownloader } from './document-downloader.ts';
import type { ListedBill } from './rows-to-bills.ts';
import { UnbilledOrders } from './unbilled-rows.ts';

/** What the details said when they were last seen. */
type Stated = {
  /** What they gave the bill that has the row's key. */
  values: Partial<Pick<KeyedBill, 'vendorRef' | 'orderRef' | 'orderDate' | 'date' | 'amount'>>;
  /** The day of issue, where the row shows another. */
  issued?: string;
  /** The invoices that have keys of their own. */
  further?: string[];
  /** The order has not been invoiced in full. */
  isOpen?: boolean;
  /** It has no invoice at all, and has not been saved. */
  isUnbilled?: boolean;
};

const PREFIX = 'stated ';
/** For how long after an order its details are looked at for further invoices. */
const RECENT_DAYS = 45;
const OPEN_DAYS = 365;

export class BillCompleter {
  readonly #notes: Notes;
  readonly #downloader: DocumentDownloader;
  readonly #totals: BillTotals;
  readonly #dateOrder: DateOrderDetector;
  readonly #unbilled: UnbilledOrders;
  #stated = new Map<string, Stated>();

  private constructor(
    notes: Notes,
    downloader: DocumentDownloader,
    totals: BillTotals,
    dateOrder: DateOrderDetector,
  ) {
    this.#notes = notes;
    this.#downloader = downloader;
    this.#totals = totals;
    this.#dateOrder = dateOrder;
    this.#unbilled = new UnbilledOrders(notes, downloader);
  }

  static async of(
    notes: Notes,
    downloader: DocumentDownloader,
    totals: BillTotals,
    dateOrder: DateOrderDetector,
  ): Promise<BillCompleter> {
    const completer = new BillCompleter(notes, downloader, totals, dateOrder);
    completer.#stated = (await notes.all(PREFIX)) as Map<string, Stated>;
    return completer;
  }

  /** What is saved of a bill whose details did not come. */
  fromRow(row: BillRow, bill: KeyedBill): KeyedBill {
    const known = this.#withStated(row, this.#totals.withKnown(row, bill));
    // The row's link leads to the order, which is not its invoice's document.
    return known.orderRef ? { ...known, download: undefined } : known;
  }

  /** Whether an order's details may gain an invoice while its row stays the same. */
  mayGrow(row: BillRow, bill: KeyedBill): boolean {
    const stated = this.#stated.get(nameOf(bill));
    if (row.invoices || !(stated?.further || stated?.isUnbilled)) return false;
    return Date.now() - Date.parse(bill.date) < (stated.isOpen ? OPEN_DAYS : RECENT_DAYS) * DAY;
  }

  /** Whether a row that was read gave no bill. */
  isUnbilled(key: string): boolean {
    return this.#stated.get(nameOf({ key }))?.isUnbilled === true;
  }

  /** For a row that is new or has changed. `isListed` knows the numbers of the account's other lists. */
  async billsOf(
    { row, page }: Pick<ListedBill, 'row' | 'page'>,
    given: KeyedBill,
    holding: Holding,
    isListed: (number: string) => boolean,
  ): Promise<KeyedBill[]> {
    const hasAddresses = row.invoices?.every(({ source }) => source.url);
    const visit = hasAddresses && !lacksTotal(row) ? undefined : await this.#visit(row, given);
    const bill = await this.#totals.complete(row, { ...given, ...visit }, holding);
    // A row that has its total and leads straight to its file may still lack its day of issue.
    if (!lacksTotal(row) && holding !== 'files-missing') await this.#downloader.fetchDetails(row);
    const seen = this.#downloader.seenFor(row);
    const invoices = row.invoices ?? seen.invoices;
    if (invoices) return this.#split(row, bill, invoices, isListed);
    const wasUnbilled = this.isUnbilled(bill.key);
    // A bill that is held stays, whatever becomes of its order.
    if (row.order && (holding === 'none' || wasUnbilled) && !isDocument(row.source)) {
      const hasFile = await visit?.download?.().then(
        (file) => file instanceof Blob,
        () => true,
      );
      if (!hasFile && (await this.#unbilled.has(row, page))) {
        await this.#remember(bill, {
          values: {},
          isOpen: row.order !== 'failed',
          isUnbilled: true,
        });
        return [];
      }
    }
    if (wasUnbilled) await this.#remember(bill, { values: {} });

    const hadInvoices = this.#stated.get(nameOf(bill))?.further !== undefined;
    // A document that is held is not asked for, so nothing else would report that this failed.
    if (hadInvoices || seen.tabs?.length) await visit?.download?.();
    if (hadInvoices) return [this.fromRow(row, bill)];
    const values = seen.number && !bill.vendorRef ? { vendorRef: seen.number } : undefined;
    const issued = seen.days && this.#dateOrder.dayNear(seen.days, bill.date);
    const before = this.#stated.get(nameOf(bill));
    if (values || (issued && issued !== (before?.issued ?? bill.date)))
      await this.#remember(bill, {
        values: values ?? before?.values ?? {},
        issued: issued ?? before?.issued,
      });
    return [this.#withStated(row, bill)];
  }

  /** Goes to a document that is behind details now, as what they say is saved with it. */
  async #visit(row: BillRow, { download }: KeyedBill): Promise<Pick<KeyedBill, 'download'>> {
    if (!download || row.source?.purpose === 'file') return { download };
    const document = download();
    // Its failure is reported as the document's, which makes the next sync come back.
    await document.catch((error: unknown) => {
      if (endsRun(error)) throw error;
    });
    return { download: () => document };
  }

  /** The first invoice takes the order's key, so that an order that is held does not double. */
  async #split(
    row: BillRow,
    order: KeyedBill,
    all: OrderInvoice[],
    isListed: (number: string) => boolean,
  ): Promise<KeyedBill[]> {
    const { values, further: before = [] } = this.#stated.get(nameOf(order)) ?? {};
    const invoices = all
      .filter(({ isRefund }) => !isRefund)
      .sort((a, b) => a.reference.localeCompare(b.reference, 'en', { numeric: true }));
    const first =
      invoices.find(({ reference }) => reference === (values?.vendorRef ?? row.reference)) ??
      invoices.find((invoice) => !before.includes(idOfInvoice(invoice)));
    const further = all.filter((invoice) => invoice !== first && !isListed(idOfInvoice(invoice)));
    const bills: KeyedBill[] = [];
    for (const invoice of further) {
      const key = `${order.key} ${idOfInvoice(invoice)}`;
      bills.push({ ...(await this.#billOf(row, order, invoice)), key });
    }

    const stated: Stated = {
      values: {},
      further: [...new Set([...before, ...further.map(idOfInvoice)])],
    };
    if (invoices.length === 0) bills.unshift(order);
    else if (first && !isListed(idOfInvoice(first))) {
      const own = await this.#billOf(row, order, first);
      const isAlone = invoices.length === 1;
      const download = isAlone && !first.source.url ? order.download : own.download;
      // Where nothing says how the total is shared, the order keeps it, under its own number.
      const bill =
        own.amount !== null
          ? own
          : isAlone
            ? { ...own, amount: order.amount, currency: order.currency }
            : order;
      bills.unshift({ ...bill, download });
      const { vendorRef, orderRef, orderDate, date, amount } = bill;
      if (orderRef) stated.values = { vendorRef, orderRef, orderDate, date, amount };
    }
    const invoiced = bills.flatMap(({ amount, isRefund }) => (isRefund ? [] : (amount ?? [])));
    await this.#remember(order, { ...stated, isOpen: sumAmounts(invoiced) < (order.amount ?? 0) });
    return bills;
  }

  /** An invoice's own page may give the date or the total that its entry lacks. */
  async #billOf(orderRow: BillRow, order: KeyedBill, invoice: OrderInvoice): Promise<KeyedBill> {
    const { reference, orderRef, isRefund, source } = invoice;
    const row: BillRow = {
      id: orderRow.id,
      isMain: orderRow.isMain,
      isVoid: false,
      isAmountDue: false,
      isRefund,
      reference,
      orderRef,
      marks: [reference],
      days: invoice.days ?? orderRow.days,
      amount: invoice.total?.amount ?? null,
      currency: invoice.total?.currency ?? order.currency ?? null,
      source,
    };
    const download = async (): ReturnType<DocumentDownloader['documentOf']> => {
      // Only a row of the list can be found again to press its button.
      const isAddress = source.url !== undefined && !/#[/!]/.test(source.url);
      const document = isAddress ? await this.#downloader.documentOf(row, source) : undefined;
      if (!document) throw problem('no_download', {});
      return document;
    };
    const visit = await this.#visit(row, { ...order, download });
    const seen = this.#downloader.seenFor(row);
    const [days, total] = [invoice.days ?? seen.days, invoice.total ?? seen.total];
    return {
      ...order,
      ...visit,
      vendorRef: reference,
      orderRef,
      orderDate: order.date,
      date: (days && this.#dateOrder.dayNear(days, order.date)) ?? order.date,
      amount: total?.amount ?? null,
      currency: total?.currency ?? order.currency,
      isRefund: isRefund || undefined,
    };
  }

  #withStated(row: BillRow, bill: KeyedBill): KeyedBill {
    const { values = {}, issued } = this.#stated.get(nameOf(bill)) ?? {};
    const dated = issued && row.otherDay ? { ...bill, date: issued } : bill;
    return row.reference && !values.orderRef ? dated : { ...dated, ...values };
  }

  async #remember(bill: KeyedBill, stated: Stated): Promise<void> {
    this.#stated.set(nameOf(bill), stated);
    await this.#notes.set(nameOf(bill), stated, { about: { type: 'bill', key: bill.key } });
  }
}

function nameOf({ key }: Pick<KeyedBill, 'key'>): string {
  return PREFIX + shortDigest(key);
}
