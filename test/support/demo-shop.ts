import { demoCustomer, makeInvoices } from '../../src/cli/demo/customers.ts';
import { createShop } from '../../src/cli/demo/shop.ts';

export const DETAIL = /^\/invoices\/INV-\d+$/;
export const PDF = /\.pdf$/;
export const LIST = /^\/invoices(\?|$)/;

let count = 0;

/**
 * The demo shop on a host of its own. Set `fault` to answer requests in its place: it returns
 * false to let one through.
 */
export function serveDemoShop(web, invoices = 12, others = [], host = `demo${++count}.test`) {
  const customer = { ...demoCustomer(), invoices: makeInvoices(invoices) };
  const handle = createShop([customer, ...others]);
  const shop = {
    host,
    customer,
    handle,
    fault: () => false,
    asked: (pattern) => web.asked(host, pattern),
    url: web.serve(host, async (request, response) => {
      if ((await shop.fault(request, response)) === false) await handle(request, response);
    }),
  };
  return shop;
}

export async function fillSignIn(page, { email, password }) {
  await page.fill('#email', email);
  await page.fill('#password', password);
  await page.press('#password', 'Enter');
}

/** The person's own tab, signed in. */
export async function openSignedIn(garner, shop, customer = shop.customer) {
  const tab = await garner.open(`${shop.url}sign-in`);
  await fillSignIn(tab.page, customer);
  await tab.page.waitForURL('**/invoices');
  return tab;
}

/** Serves `count` matching requests, and leaves later ones unanswered until the fault is lifted. */
export function hangAfter(shop, pattern, count) {
  let seen = 0;
  shop.fault = ({ url }) => pattern.test(url) && ++seen > count;
}
