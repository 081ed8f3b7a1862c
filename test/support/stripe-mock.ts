import { redirect, sendHtml, sendPdf } from './web.ts';

const STORAGE = 'stripe-upload-api.s3.us-west-1.amazonaws.com';
const PAGE_SIZE = 4;
/** In every portal address, key and invoice address that the mock gives out. */
export const SECRET = 'Secret';

const sendJson = (response, body, status = 200) =>
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));

export function invoice(number, fields = {}) {
  return {
    id: `in_${number}`,
    number: `AB12-${`${number}`.padStart(4, '0')}`,
    status: 'paid',
    effective_at: Date.UTC(2025, number - 1, 1, 23, 30) / 1000,
    currency: 'eur',
    amount_paid: 1999,
    amount_due: 1999,
    lines: { data: [{ description: 'Plan', quantity: 1, amount: 1999 }] },
    ...fields,
  };
}

/** Stripe's portal as third-party clients describe it. It was never compared with the real one. */
export function mockStripe(web) {
  const portals = [];
  const requests = [];
  let listings = 0;

  function portalPage(portal, response) {
    if (portal.pageStatus) return sendHtml(response, '<h1>Not here</h1>', portal.pageStatus);
    const data = {
      portal_session_id: portal.id,
      session_api_key: portal.key,
      portal_session_expired: portal.isExpired,
      merchant: { id: portal.merchant },
      portal_branding: { business_name: portal.name },
      current_version: '2025-04-30.basil',
    };
    const json = JSON.stringify(data).replaceAll('&', '&amp;').replaceAll('"', '&quot;');
    sendHtml(response, `<script type="application/json" id="preloaded_json">${json}</script>`);
  }

  function invoices(portal, query) {
    const start = portal.invoices.findIndex(({ id }) => id === query.get('starting_after')) + 1;
    listings++;
    const data = portal.invoices.slice(start, start + PAGE_SIZE).map((held) => {
      const path = `${portal.merchant}/live_${SECRET}${listings}_${held.id}`;
      return {
        hosted_invoice_url: `https://invoice.stripe.com/i/${path}?s=ap`,
        invoice_pdf: `https://pay.stripe.com/invoice/${path}/pdf?s=ap`,
        ...held,
      };
    });
    return { object: 'list', data, has_more: start + PAGE_SIZE < portal.invoices.length };
  }

  function handle({ url, headers }, response) {
    const { pathname, searchParams } = new URL(url, 'https://any.test');
    const opened = portals.find(({ path }) => pathname.startsWith(path));
    if (opened) return portalPage(opened, response);
    const [, id, list] =
      /^\/v1\/billing_portal\/sessions\/(\w+)(\/invoices)?$/.exec(pathname) ?? [];
    const portal = portals.find((candidate) => candidate.id === id);
    if (!portal) return response.writeHead(404).end();
    if (headers.authorization !== `Bearer ${portal.key}` || portal.refuses?.(searchParams)) {
      return sendJson(response, { error: { message: `Expired key ${portal.key}` } }, 401);
    }
    if (headers['stripe-version'] !== '2025-04-30.basil') return sendJson(response, {}, 400);
    if (headers['stripe-account'] !== portal.merchant) return sendJson(response, {}, 400);
    sendJson(response, list ? invoices(portal, searchParams) : { customer: portal.customer });
  }

  const serve = (host, handler) =>
    web.serve(host, (request, response) => {
      const { method, url, headers } = request;
      requests.push({ host, method, url, authorization: headers.authorization });
      handler(request, response);
    });
  const stored = (url) => `https://${STORAGE}/${/in_\d+/.exec(url)[0]}?Signature=${SECRET}`;
  const stripe = {
    requests,
    brokenPdf: undefined,
    open({ host = 'billing.stripe.com', ...fields }) {
      const secret = `${SECRET}${portals.length}x`;
      const portal = {
        path: `/p/session/live_${secret}`,
        id: `bps_${secret}`,
        key: `ek_live_${secret}`,
        isExpired: false,
        merchant: 'acct_1',
        name: 'Test & Co',
        customer: 'cus_1',
        invoices: [invoice(1)],
        ...fields,
      };
      portals.push(portal);
      return Object.assign(portal, { url: new URL(portal.path, serve(host, handle)).href });
    },
  };
  serve('pay.stripe.com', ({ url }, response) => redirect(response, stored(url)));
  serve('invoicedata.stripe.com', ({ url }, response) =>
    sendJson(response, { file_url: stored(url) }),
  );
  serve(STORAGE, ({ url }, response) => {
    const [id] = /in_\d+/.exec(url);
    if (id === stripe.brokenPdf) sendHtml(response, '<html>Come back tomorrow</html>');
    else sendPdf(response, id);
  });
  return stripe;
}
