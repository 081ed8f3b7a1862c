import {
  type BillEntry,
  endsRun,
  type Harvest,
  isProblem,
  type ListPage,
  problem,
} from '../../../kit/index.ts';
import type { OrderDetails } from '../page/order-details.ts';
import type { OrderCard } from '../page/order-list.ts';
import { invoicePdfsIn } from '../shared/addresses.ts';
import type { AmazonPilot } from './amazon-pilot.ts';

export interface OrderPages {
  name: string;
  first: string;
  read(url: string): Promise<ListPage<OrderCard>>;
}

interface Row {
  card: OrderCard;
  /** What is saved over the held bill when its details fail, or to try its document again. */
  fallback?: BillEntry;
}

/** The orders that a sync has met so far, by number. */
export type SeenOrders = Map<string, OrderCard>;

/** Not `newestFirst`: an old order can be refunded, so every page of the list is read. */
export function saveOrders(
  pilot: AmazonPilot,
  seen: SeenOrders,
  { name, first, read }: OrderPages,
): Promise<void> {
  const rowOf = (listed: OrderCard): Row => {
    // Two lists may draw one order differently, which is no change of it.
    const card = seen.get(listed.number) ?? listed;
    seen.set(card.number, card);
    return { card, fallback: fallbackOf(card) };
  };
  return pilot.saveList<Row>({
    name,
    id: 'orders',
    first,
    async read(url): Promise<ListPage<Row>> {
      const list = await read(url);
      return { ...list, items: list.items.map(rowOf) };
    },
    key: ({ card }) => card.number,
    fingerprint: ({ card }) => [
      card.date,
      card.total,
      card.shipments,
      card.items.map(({ name, quantity }) => [name, quantity]),
      [card.summaryUrl, card.invoiceListUrl, card.pdfUrls.length],
    ],
    fromRow: ({ fallback }) => ({ bills: fallback ? [fallback] : [] }),
    withDetail({ card, fallback }) {
      // Only now: a retry of the document alone must not replace held items that have prices.
      if (fallback) fallback.items = card.items;
      return harvestOf(pilot, card);
    },
  });
}

function billOf(card: OrderCard, date: string): BillEntry {
  return {
    vendor: 'Amazon',
    vendorRef: card.number,
    date,
    amount: card.total?.amount ?? null,
    currency: card.total?.currency,
    status: card.isCancelled ? 'cancelled' : undefined,
    // The kit changes the extension if the bytes are a PDF.
    filename: `${date}_Amazon_${card.number}.html`,
  };
}

function fallbackOf(card: OrderCard): BillEntry | undefined {
  if (!card.date) return undefined;
  // Without an address here the kit asks for the details again, which is how PDFs are found.
  const isSettled = card.total && !card.invoiceListUrl && card.pdfUrls.length === 0;
  return { ...billOf(card, card.date), fileurl: isSettled ? card.summaryUrl : undefined };
}

async function harvestOf(pilot: AmazonPilot, card: OrderCard): Promise<Harvest> {
  const details = await readDetails(pilot, card.number, card.detailUrls);
  const date = details?.date ?? card.date;
  if (!date) throw problem('unreadable', { what: 'order date' });
  const [fileurl = card.summaryUrl, ...others] = await invoicesOf(pilot, card);
  const bill: BillEntry = {
    ...billOf(card, date),
    ...(!card.isCancelled && details?.total),
    ...details?.breakdown,
    items: details?.items.length ? details.items : card.items,
    fileurl,
    // A summary changes with its order, and the invoice is issued only at dispatch.
    shouldReplaceFile: ({ mime }) => mime !== 'application/pdf',
  };
  const files = others.map((url, index) => ({
    key: `invoice ${index + 2} of ${card.number}`,
    filename: `${date}_Amazon_${card.number}_${index + 2}.pdf`,
    fileurl: url,
    fileAttributes: { metadata: { vendorRef: card.number } },
  }));
  return { bills: [bill], files };
}

async function readDetails(
  pilot: AmazonPilot,
  number: string,
  [url, ...others]: string[],
): Promise<OrderDetails | undefined> {
  if (!url) return undefined;
  try {
    return await pilot.fetchPage(url, 'readOrder', number);
  } catch (error) {
    const isElsewhere = isNotFound(error) || isProblem(error, 'unreadable');
    if (!isElsewhere || others.length === 0) throw error;
    return readDetails(pilot, number, others);
  }
}

/** An order has one PDF for each seller and each credit note. */
async function invoicesOf(pilot: AmazonPilot, card: OrderCard): Promise<string[]> {
  if (!card.invoiceListUrl) return card.pdfUrls;
  try {
    return invoicePdfsIn(await pilot.fetchText(card.invoiceListUrl));
  } catch (error) {
    if (endsRun(error)) throw error;
    // The list is no document, so its download fails and leaves the bill's invoice pending.
    return isNotFound(error) ? card.pdfUrls : [card.invoiceListUrl];
  }
}

export function isNotFound(error: unknown): boolean {
  return isProblem(error, 'http_status') && error.notice.params.status === 404;
}
