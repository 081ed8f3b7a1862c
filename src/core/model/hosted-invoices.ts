// Stripe keeps the invoices of many vendors. None of this is documented by Stripe.

const [PAGE, LOOKUP, PDF] = ['invoice.stripe.com', 'invoicedata.stripe.com', 'pay.stripe.com'];
/** The look-up and the direct links both send a download on to here. */
const STORAGE = 'stripe-upload-api.s3.us-west-1.amazonaws.com';

/** Where to ask for the PDF of an invoice's own page, which is only a shell for scripts. */
export function hostedInvoiceLookup(url: string): string | undefined {
  const path = /^https:\/\/invoice\.stripe\.com\/i\/([\w-]+\/[\w%=-]+)\/?(?:[?#]|$)/.exec(url)?.[1];
  return path && `https://${LOOKUP}/invoice_pdf_file_url/${path}`;
}

/** The hosts that a download from `host` goes through, beginning with that one. */
export function hostsOnTheWayFrom(host: string): string[] {
  if (host === PAGE) return [PAGE, LOOKUP, STORAGE];
  return host === LOOKUP || host === PDF ? [host, STORAGE] : [host];
}

/** The hosts that fetching a document's link will contact. */
export function hostsOfDocument(url: string): string[] {
  return hostsOnTheWayFrom(new URL(hostedInvoiceLookup(url) ?? url).host);
}
