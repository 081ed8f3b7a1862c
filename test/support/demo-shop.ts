import { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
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

/** Posts the sign-in form to the shop with no browser, and gives the cookie that it sets. */
async function sessionCookie(shop, { email, password }) {
  const form = `${new URLSearchParams({ email, password })}`;
  const request = Object.assign(Readable.from([form]), {
    method: 'POST',
    url: '/sign-in',
    headers: { 'content-length': form.length },
  });
  const response = new ServerResponse(request);
  await shop.handle(request, response);
  const [name, value] = response.getHeader('set-cookie').split(/[=;]/);
  return { name, value, url: shop.url, httpOnly: true, sameSite: 'Lax' };
}

/** Signs the browser in, and gives the address of the shop's list. */
export async function signInTo(garner, shop, customer = shop.customer) {
  await garner.context.addCookies([await sessionCookie(shop, customer)]);
  return `${shop.url}invoices`;
}

/** The person's own tab, signed in. */
export async function openSignedIn(garner, shop, customer) {
  return garner.open(await signInTo(garner, shop, customer));
}

/** Serves `count` matching requests, and leaves later ones unanswered until the fault is lifted. */
export function hangAfter(shop, pattern, count) {
  let seen = 0;
  shop.fault = ({ url }) => pattern.test(url) && ++seen > count;
}
