import {
  type Body,
  type ListPage,
  type Money,
  type Page,
  problem,
  siteOf,
  squeeze,
  sumAmounts,
} from '../../kit/index.ts';

export interface OrderRow {
  bill: Body<'bill'> & { vendorRef: string };
  viewUrl?: string;
  invoiceUrl?: string;
}

const MENU = '.woocommerce-MyAccount-navigation-link--';
/** Pay and Cancel are plain links in the same cell, so only what is known to be safe is followed. */
const INVOICE_LINK =
  'a[href*="generate_wpo_wcpdf"][href*="=invoice"], a[href*="/wcpdf/invoice/"], a.pdf-link';
/** WooCommerce's own actions, whatever class a theme has given their links. */
const ACTION = /cancel_order|pay_for_order|order_again|add-to-cart|logout/;
const TABLE = '.woocommerce-orders-table, table.my_account_orders';
const ROW = 'tr.woocommerce-orders-table__row, table.my_account_orders tr.order';
const ACCOUNT_PATH =
  /\/(?:my-?account|account|mon-compte|mein-konto|mi-cuenta|(?:il-)?mio-account|mijn-account|minha-conta)\/?$/;

export const signInForm = { login: '[name="username"]', password: '[name="password"]' };

export function detect(page: Page): string | undefined {
  if (page.checkForElement('body.woocommerce-account')) {
    const here = page.checkForElement('body.woocommerce-orders') ? page.url : undefined;
    const canonical = page.link('link[rel="canonical"]');
    return page.link(`${MENU}orders a`) ?? here ?? canonical ?? page.url.replace(/[?#].*/, '');
  }
  const marks = 'body[class*="woocommerce"], meta[name="generator"][content^="WooCommerce"]';
  if (!page.checkForElement(marks)) return undefined;
  const addresses = page
    .all('a[href]')
    .map((link) => URL.parse(link.getAttribute('href') ?? '', page.url))
    .filter((url) => url?.origin === new URL(page.url).origin && url.search === '');
  return (
    page.link('.wp-block-woocommerce-customer-account a') ??
    addresses.find((url) => ACCOUNT_PATH.test(url?.pathname ?? ''))?.href
  );
}

/** A theme may replace the menu or the table of orders with its own. */
export function recognises(page: Page): boolean {
  if (!page.checkForElement('body.woocommerce-account') || !checkAuthenticated(page)) return true;
  readMenu(page);
  if (!page.checkForElement('body.woocommerce-orders')) return true;
  const { items, empty } = readOrders(page);
  return items.length > 0 || empty === true;
}

export function checkAuthenticated(page: Page): boolean {
  return page.checkForElement(`body.logged-in, ${MENU}customer-logout`);
}

/** Shops rename these paths, so they are taken from the menu. */
export function readMenu(page: Page): { orders: string; account?: string; addresses?: string } {
  const orders = page.link(`${MENU}orders a`);
  if (!orders) throw problem('unreadable', { what: `${MENU}orders` });
  return {
    orders,
    account: page.link(`${MENU}edit-account a`),
    addresses: page.link(`${MENU}edit-address a`),
  };
}

export function readAccount(page: Page): { email?: string; contact: Body<'contact'> } {
  page.need('[name="account_email"]');
  const email = page.field('[name="account_email"]');
  return { email, contact: contactOf(page, 'account') };
}

/** The billing form itself, or else the address of the page that has it. */
export function readBilling(page: Page): { contact?: Body<'contact'>; formUrl?: string } {
  if (page.checkForElement('[name^="billing_"]')) return { contact: contactOf(page, 'billing') };
  return { formUrl: page.link('.woocommerce-Address a.edit') };
}

export function readOrders(page: Page): ListPage<OrderRow> {
  const vendor = shopName(page);
  const rows = page.rows(ROW, (row): OrderRow => {
    const number = page.text(`${cellOf('number')} a`, row) ?? page.text(cellOf('number'), row);
    if (!number) throw problem('unreadable', { what: 'order number' });
    const printedDate = row.querySelector('time[datetime]')?.getAttribute('datetime');
    return {
      bill: {
        vendor,
        vendorRef: number.replace(/^(?:#|n[°º]\.?|n[or]\.)\s*/i, ''),
        date: page.date(printedDate ?? page.text(cellOf('date'), row)),
        status: /--status-(\S+)/.exec(row.className)?.[1],
        ...totalsOf(page, page.need(cellOf('total'), row)),
      },
      viewUrl: page.link('a.view', row) ?? page.link(`${cellOf('number')} a`, row),
      invoiceUrl: invoiceLinkIn(page, row),
    };
  });
  // The notice for an empty list is the one with a "Browse products" button.
  const notices =
    ':is(.woocommerce-info, .woocommerce-message, .wc-block-components-notice-banner)';
  const empty = page.checkForElement(
    `.woocommerce-MyAccount-content ${notices} a.woocommerce-Button`,
  );
  if (!empty) page.need(TABLE);
  return { ...rows, empty, next: page.link('a.woocommerce-button--next') };
}

export function readOrder(
  page: Page,
  number: string,
): Pick<Body<'bill'>, 'items'> & { totals: Line[]; invoiceUrl?: string } {
  const table = page.need('.woocommerce-table--order-details, table.order_details');
  if ((page.text('mark.order-number') ?? number) !== number) {
    throw problem('unreadable', { what: `#${number}` });
  }
  const items = page.all('tr.order_item', table).map((row) => {
    const cell = page.need('.product-name', row);
    const quantity = cell.querySelector('.product-quantity');
    const [name] = cell.textContent.split(quantity?.textContent ?? '\0');
    // After a refund the quantity reads "× <del>3</del> <ins>2</ins>".
    const count = /\d+(?:[.,]\d+)?/.exec(
      page.text('ins', quantity ?? cell) ?? quantity?.textContent ?? '',
    );
    return {
      name: squeeze(name ?? ''),
      quantity: count ? Number(count[0].replace(',', '.')) : undefined,
      amount: moneyIn(page, row.querySelector('.product-total'))?.amount,
    };
  });
  const totals = page.all('tfoot tr', table).flatMap((row) => {
    const cell = row.querySelector('td:has(.amount)');
    const amount = moneyIn(page, cell)?.amount;
    const label = page.text('th', row)?.replace(/\s*:$/, '');
    return label && amount !== undefined ? [{ label, amount }] : [];
  });
  const content = page.selectElement('.woocommerce-MyAccount-content') ?? page.document;
  return { items, totals, invoiceUrl: invoiceLinkIn(page, content) };
}

/** Older templates, and themes built on them, have the shorter class. */
function cellOf(name: string): string {
  return `:is(.woocommerce-orders-table__cell-order-${name}, .order-${name})`;
}

function invoiceLinkIn(page: Page, within: ParentNode): string | undefined {
  const url = page.link(INVOICE_LINK, within);
  return url && !ACTION.test(url) ? url : undefined;
}

type Line = { label: string; amount: number };

/** The sum that counts in a cell: the new one after a refund, and not the tax shown after it. */
function moneyIn(page: Page, cell: Element | null): Money | null {
  const price = cell?.querySelector('ins .amount') ?? cell?.querySelector('ins, .amount') ?? cell;
  // A discount's minus sign stands outside the price's own element.
  const sign = /[-−]\s*$/.test(price?.previousSibling?.textContent ?? '') ? '-' : '';
  return page.amount(sign + squeeze(price?.textContent ?? ''));
}

function totalsOf(
  page: Page,
  cell: Element,
): Pick<Body<'bill'>, 'amount' | 'currency' | 'originalAmount' | 'refunded'> {
  const net = moneyIn(page, cell);
  const before = page.amount(page.text('del', cell));
  if (!net) return { amount: null };
  if (!before) return net;
  return {
    ...net,
    originalAmount: before.amount,
    refunded: sumAmounts([before.amount, -net.amount]),
  };
}

function shopName(page: Page): string {
  const attribute = (selector: string, name: string): string | undefined =>
    page.selectElement(selector)?.getAttribute(name)?.trim() || undefined;
  return (
    attribute('meta[property="og:site_name"]', 'content') ??
    attribute('link[type="application/rss+xml"]', 'title')?.split(/ [»›] /)[0] ??
    /.* [–—|-] (.+)$/.exec(page.text('title') ?? '')?.[1] ??
    siteOf(page.url)
  );
}

function contactOf(page: Page, form: 'account' | 'billing'): Body<'contact'> {
  const field = (name: string): string | undefined => page.field(`[name="${form}_${name}"]`);
  const join = (parts: (string | undefined)[], glue: string): string | undefined =>
    parts.filter(Boolean).join(glue) || undefined;
  const name = { givenName: field('first_name'), familyName: field('last_name') };
  const [email, phone, postcode, city] = ['email', 'phone', 'postcode', 'city'].map(field);
  const street = join([field('address_1'), field('address_2')], ', ');
  const [region, country] = [field('state'), field('country')];
  const fullname = join([name.givenName, name.familyName], ' ');
  const formattedAddress = join([street, join([postcode, city], ' '), region, country], ', ');
  const company = field('company');
  return {
    ...(fullname && { fullname, name }),
    ...(company && { company }),
    ...(email && { email: [{ address: email }] }),
    ...(phone && { phone: [{ number: phone }] }),
    ...(street && { address: [{ street, postcode, city, region, country, formattedAddress }] }),
  };
}
