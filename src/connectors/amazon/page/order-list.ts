import { type ListPage, type Money, type Page, problem } from '../../../kit/index.ts';
import {
  addressOn,
  DETAILS,
  DIGITAL_SUMMARY,
  INVOICE_LISTS,
  invoicePdfsIn,
  ORDER_NUMBER,
  OTHER_DETAILS,
  orderAddress,
  orderNumberIn,
  SUMMARY,
  withStartIndex,
} from '../shared/addresses.ts';
import { linksIn, moneyOf, tryRead, visibleText } from './element-text.ts';
import { CANCELLED, matchesLabel, NO_ORDERS, TOTAL } from './labels.ts';
import { itemsIn, type OrderItem, PRODUCT_LINK } from './order-items.ts';

export interface OrderCard {
  number: string;
  date?: string;
  total: Money | null;
  isCancelled: boolean;
  items: OrderItem[];
  /** Such as "Delivered" or "Return complete". The card shows no other sign of a refund. */
  shipments: string[];
  /** To be tried in turn. */
  detailUrls: string[];
  summaryUrl?: string;
  invoiceListUrl?: string;
  pdfUrls: string[];
}

export interface OrderList extends ListPage<OrderCard> {
  /** Something is missing that the page's scripts may yet fill in. */
  awaitsScripts: boolean;
  /** How many cards have been filled in. */
  filled: number;
  /** The `orderFilter` of the page's own tab for digital orders, where it has one. */
  digitalFilter?: string;
}

export const CARD = '.order-card, .js-order-card, .a-box-group.order';

const PAGE_SIZE = 10;
const HEADER = '.order-header, .order-info, #orderCardHeader';
/** "Buy it again" reuses the cards' classes. */
const ADVERTISEMENT = '[class*="carousel"] *';
/** Where a year with no orders says so, in whatever words. */
const EMPTY_NOTICE =
  '.your-orders-content-container__content > .a-row.a-spacing-extra-large > .a-section';
export const NEXT_LINK = '.a-pagination .a-last a';
const SHIPMENT_STATUS =
  '.yohtmlc-shipment-status-primaryText, .delivery-box__primary-text, .js-shipment-info-container .a-text-bold';
const SCRIPT = 'script:not([type]), script[type*="javascript"], script[type="module"]';
/** Groceries and purchases in a store have receipts of their own kinds. */
const STORE_RECEIPT = /\/(?:wholefoodsmarket|fopo|uff)\//;

/** Newest first. */
export function readYears(page: Page): number[] {
  const years = page
    .all('option[value^="year-"], a[href*="Filter=year-"]')
    .map((choice) => choice.getAttribute('value') ?? choice.getAttribute('href') ?? '')
    .flatMap((value) => /year-(\d{4})/.exec(value)?.[1] ?? []);
  return [...new Set(years)].map(Number).sort((a, b) => b - a);
}

/** `address` is the one that was asked for: the page's own links can drop the year. */
export function readOrders(page: Page, address: string): OrderList {
  const asked = new URL(address, page.url);
  const start = Number(asked.searchParams.get('startIndex'));
  // In the older layout a card holds a second element of the same class.
  const cards = `:is(${CARD}):not(:is(${CARD}) *):not(${ADVERTISEMENT})`;
  const found = page.rows(cards, (card) => readCard(page, card));
  const total = countOf(page);
  const empty =
    found.items.length === 0 &&
    (total === undefined
      ? page.all(cards).every((card) => isAdvertisement(card)) && saysNoOrders(page, asked.search)
      : total === 0);
  const rows = empty ? { items: [], skipped: [] } : found;
  const shown = rows.items.length + (rows.skipped?.length ?? 0);

  const nextLink = page.link(NEXT_LINK);
  const linked = Number(nextLink && new URL(nextLink).searchParams.get('startIndex'));
  const hasMore = nextLink !== undefined || (shown > 0 && start + shown < (total ?? 0));
  const nextStart = linked > start ? linked : start + (shown || PAGE_SIZE);

  const expected = total === undefined ? 1 : Math.min(PAGE_SIZE, total - start);
  const filled = rows.items.filter(({ date }) => date).length;
  return {
    ...rows,
    total,
    empty,
    next: hasMore ? withStartIndex(asked, nextStart) : undefined,
    filled,
    digitalFilter: /orderFilter=(digital[\w-]*)/.exec(
      page.link('a[href*="orderFilter=digital"]') ?? '',
    )?.[1],
    awaitsScripts: !empty && filled < Math.max(shown, expected) && page.checkForElement(SCRIPT),
  };
}

/** The list once it is whole, or has more cards filled in than before. */
export function readOrdersIfGrown(page: Page, address: string, before: number): OrderList | false {
  const list = readOrders(page, address);
  return (!list.awaitsScripts || list.filled > before) && list;
}

function isAdvertisement(card: Element): boolean {
  return card.querySelector(PRODUCT_LINK) !== null && card.querySelector(HEADER) === null;
}

/** The notice's box may also hold an error, so there it must name the year that was asked for. */
export function saysNoOrders(page: Page, address: string): boolean {
  const year = /(?:year-|time\/)(\d{4})/.exec(address)?.[1];
  const notice = visibleText(page.selectElement(EMPTY_NOTICE));
  const isNotice = year !== undefined && notice.includes(year) && !ORDER_NUMBER.test(notice);
  return isNotice || matchesLabel(visibleText(page.document.body), NO_ORDERS);
}

export function countOf(page: Page): number | undefined {
  const label = page.text('.num-orders') ?? page.text('.time-filter__label b');
  const digits = /\d+(?:[., ]\d{3})*/.exec(label ?? '')?.[0];
  return digits === undefined ? undefined : Number(digits.replace(/\D/g, ''));
}

export function readCard(page: Page, card: Element): OrderCard {
  const header = card.querySelector(HEADER) ?? card.querySelector('.a-box') ?? card;
  const links = linksIn(page, card);
  const number =
    ORDER_NUMBER.exec(visibleText(card.querySelector('.yohtmlc-order-id, #orderIdField')))?.[0] ??
    ORDER_NUMBER.exec(visibleText(header))?.[0] ??
    links.map(orderNumberIn).find(Boolean);
  if (!number) throw problem('unreadable', { what: 'order number' });

  const columns = page.all('.a-column, .order-header__header-list-item', header).map(visibleText);
  const total = totalOf(page, header, columns);
  const shipments = page.all(SHIPMENT_STATUS, card).map(visibleText).filter(Boolean);
  const isCancelled =
    shipments.length > 0 && shipments.every((text) => matchesLabel(text, CANCELLED));
  const hasDetails = isCancelled
    ? addressOn([DETAILS, ...OTHER_DETAILS], links, number) !== undefined
    : !links.some(({ pathname }) => STORE_RECEIPT.test(pathname));
  const detailUrls = [orderAddress(DETAILS, number), addressOn(OTHER_DETAILS, links, number) ?? []];
  const invoiceListUrl = addressOn(INVOICE_LISTS, links, number);
  return {
    number,
    date: tryRead(() => page.date(columns[0] ?? visibleText(header))),
    total: isCancelled && !total?.amount ? null : total,
    isCancelled,
    items: itemsIn(page, card),
    shipments,
    detailUrls: hasDetails ? detailUrls.flat() : [],
    summaryUrl:
      addressOn([SUMMARY, DIGITAL_SUMMARY], links, number) ??
      (invoiceListUrl && orderAddress(SUMMARY, number)),
    invoiceListUrl,
    pdfUrls: invoicePdfsIn(links.join(' ')),
  };
}

function totalOf(page: Page, header: Element, columns: string[]): Money | null {
  const text =
    visibleText(header.querySelector('.yohtmlc-order-total')) ||
    (columns.find((column) => matchesLabel(column, TOTAL)) ??
      columns.find((column) => /[$£€]|\bEUR\b/.test(column)));
  // An audiobook's total can be "1 Credit", which is no sum of money.
  if (!text || !/[$£€]|\d[.,]\d\d|\b[A-Z]{3}\b/.test(text)) return null;
  return tryRead(() => moneyOf(page, text)) ?? null;
}
