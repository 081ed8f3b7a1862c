// Archive, Cancel and Buy again are plain links too. So a page's link is never followed as it
// stands: each address is built here, from a route that only reads.

const CURRENCIES: Record<string, string> = {
  com: 'USD',
  ca: 'CAD',
  'co.uk': 'GBP',
  de: 'EUR',
  es: 'EUR',
  fr: 'EUR',
  it: 'EUR',
};

export const ORDERS = '/your-orders/orders';
/** A Business account's list, and the older route of any account's. */
export const ORDER_HISTORY = '/gp/css/order-history';
export const PRIME_PAYMENTS = '/mc/payments';
const LEGACY_ORDERS = '/gp/legacy/order-history';
export const PAYMENTS = '/cpe/yourpayments/transactions';
export const DETAILS = '/gp/your-account/order-details';
export const SUMMARY = '/gp/css/summary/print.html';
export const DIGITAL_SUMMARY = '/gp/digital/your-account/order-summary.html';
export const OTHER_DETAILS = [
  '/gp/css/order-details',
  '/your-orders/order-details',
  DIGITAL_SUMMARY,
];
export const INVOICE_LISTS = [
  '/your-orders/invoice/popover',
  '/gp/shared-cs/ajax/invoice/invoice.html',
];

/** A session id has this shape too, so where a number stands matters. */
export const ORDER_NUMBER = /(?<![\dA-Z])[\dA-Z]\d\d-\d{7}-\d{7}(?!\d)/;

const INVOICE_PDF = /\/documents\/download\/[\w-]+\/[\w-]+\.pdf/g;

/** Undefined for any site but the seven shops. */
export function shopCurrency(url: string): string | undefined {
  const domain = shopDomain(url);
  return Object.hasOwn(CURRENCIES, domain) ? CURRENCIES[domain] : undefined;
}

/** Such as `co.uk`. */
export function shopDomain(url: string): string {
  return /^(?:www\.)?amazon\.([a-z.]+)$/.exec(new URL(url).hostname)?.[1] ?? '';
}

export function ordersAddress(timeFilter: string, orderFilter?: string): string {
  const query = new URLSearchParams({ timeFilter, ...(orderFilter && { orderFilter }) });
  return `${ORDERS}?${query}&startIndex=0`;
}

export function legacyDigitalAddress(timeFilter: string): string {
  return `${LEGACY_ORDERS}?opt=ab&orderFilter=${timeFilter}&digitalOrders=1&unifiedOrders=0&startIndex=0`;
}

/** A later page of a list whose address was built here, with all its filters. */
export function withStartIndex(list: URL, startIndex: number): string {
  const query = new URLSearchParams(list.search);
  query.set('startIndex', `${startIndex}`);
  return `${list.pathname}?${query}`;
}

/** The page's scripts go by the fragment. The query is there so that the tab loads a new document. */
export function businessOrdersAddress(year: number, page: number): string {
  return `${ORDER_HISTORY}?ref_=yo_${year}_${page}#time/${year}/pagination/${page}/`;
}

export function orderAddress(route: string, number: string): string {
  return `${route}?${INVOICE_LISTS.includes(route) ? 'orderId' : 'orderID'}=${number}`;
}

export function orderNumberIn(url: URL): string | undefined {
  const value = url.searchParams.get('orderID') ?? url.searchParams.get('orderId');
  return ORDER_NUMBER.exec(value ?? '')?.[0];
}

/** The first of `links` that is on one of `routes`, rebuilt with nothing but its order number. */
export function addressOn(routes: string[], links: URL[], number: string): string | undefined {
  for (const link of links) {
    const route = routes.find((path) => link.pathname.includes(path));
    if (route) return orderAddress(route, orderNumberIn(link) ?? number);
  }
  return undefined;
}

export function invoicePdfsIn(markup: string): string[] {
  return [...new Set(markup.match(INVOICE_PDF))];
}
