import {
  type Fields,
  fieldsOf,
  type Harvest,
  hostedInvoiceLookup,
  isProblem,
  type ListPage,
  lookUpHostedInvoice,
  type Pilot,
  problem,
  siteOf,
  textOf,
  type UserData,
} from '../../kit/index.ts';
import type * as page from './page.ts';
import { billOf } from './pilot/invoices.ts';

type PortalPilot = Pilot<typeof page>;

const INVOICES = '/invoices?limit=100';
/** For a portal that does not name its own. */
const KNOWN_API_VERSION = '2025-06-30.basil';

function expired(pilot: PortalPilot): Error {
  return problem('signed_out', { site: siteOf(pilot.home) });
}

function hasStatus(error: unknown, status: number): boolean {
  return isProblem(error, 'http_status') && error.notice.params.status === status;
}

/** No sign-in revives a portal: only the vendor can open a new one, at a new address. */
export async function ensureAuthenticated(pilot: PortalPilot): Promise<void> {
  pilot.conceal(/\/p\/session\/([^/?#]+)/.exec(pilot.home)?.[1] ?? pilot.home);
  if (await pilot.runInWorker('hasExpired')) throw expired(pilot);
  await pilot.ensureAuthenticated();
}

async function readPortal(pilot: PortalPilot): Promise<page.Portal> {
  const portal = await pilot.runInWorker('readPortal');
  pilot.conceal(portal.key);
  pilot.conceal(portal.id);
  return portal;
}

/** The only use of the key, which could also cancel a subscription. */
async function get(pilot: PortalPilot, portal: page.Portal, path: string): Promise<Fields> {
  const url = `/v1/billing_portal/sessions/${encodeURIComponent(portal.id)}${path}`;
  const headers = {
    authorization: `Bearer ${portal.key}`,
    'stripe-version': portal.apiVersion ?? KNOWN_API_VERSION,
    // Other clients of the portal send this. Whether Stripe requires it is not known.
    ...(portal.merchantId?.startsWith('acct_') && { 'stripe-account': portal.merchantId }),
  };
  try {
    return fieldsOf(await pilot.fetchJson(url, { headers }));
  } catch (error) {
    throw isProblem(error, 'asked_to_sign_in') || hasStatus(error, 403) ? expired(pilot) : error;
  }
}

function pageOf({ data, has_more: hasMore }: Fields): ListPage<Fields> {
  if (!Array.isArray(data)) throw problem('unreadable', { what: 'invoices' });
  const items = data.map(fieldsOf);
  const last = encodeURIComponent(textOf(items.at(-1)?.id) ?? '');
  const next = hasMore ? `${INVOICES}&starting_after=${last}` : undefined;
  return { items, next, empty: items.length === 0 && !hasMore };
}

/** Ids, because every merchant shares one host, and names and addresses change. */
export async function getUserDataFromWebsite(pilot: PortalPilot): Promise<UserData> {
  const portal = await readPortal(pilot);
  const [invoice = {}] = pageOf(await get(pilot, portal, INVOICES)).items;
  const merchant =
    portal.merchantId ??
    /\bacct_\w+/.exec(`${invoice.invoice_pdf} ${invoice.hosted_invoice_url}`)?.[0] ??
    vendorOf(pilot, portal, invoice);

  const customerIn = ({ customer }: Fields): string | undefined =>
    textOf(customer) ?? textOf(fieldsOf(customer).id);
  const session = (): Promise<Fields> =>
    get(pilot, portal, '').catch((error: unknown) =>
      hasStatus(error, 404) ? {} : Promise.reject(error),
    );
  const customer =
    customerIn(invoice) ??
    customerIn(await session()) ??
    // By default, each customer's invoice numbers have a prefix of their own.
    /^[^-]+(?=-)/.exec(textOf(invoice.number) ?? '')?.[0];
  return { sourceAccountIdentifier: customer ? `${customer} at ${merchant}` : merchant };
}

function vendorOf(pilot: PortalPilot, portal: page.Portal, invoice: Fields): string {
  return portal.merchantName ?? textOf(invoice.account_name) ?? portal.title ?? siteOf(pilot.home);
}

export async function fetch(pilot: PortalPilot): Promise<void> {
  const portal = await readPortal(pilot);
  const keyOf = (invoice: Fields): string => textOf(invoice.id) ?? textOf(invoice.number) ?? '';
  const harvestOf = (invoice: Fields, fileurl = textOf(invoice.invoice_pdf)): Harvest => {
    if (invoice.status === 'draft') return {};
    const bill = billOf(invoice, vendorOf(pilot, portal, invoice));
    return { bills: [{ ...bill, key: keyOf(invoice) || undefined, fileurl }] };
  };

  // Not `newestFirst`: an old invoice can be paid or voided.
  await pilot.saveList({
    name: 'Invoices',
    first: INVOICES,
    read: async (path) => pageOf(await get(pilot, portal, path)),
    key: (invoice) => keyOf(invoice) || JSON.stringify(invoice),
    label: (invoice) => textOf(invoice.number) ?? textOf(invoice.id) ?? 'Invoice',
    // An invoice's addresses are new at each listing.
    fingerprint: (invoice) => [
      ['number', 'status', 'amount_paid', 'amount_due', 'total'].map((name) => invoice[name]),
      Boolean(invoice.invoice_pdf || invoice.hosted_invoice_url),
    ],
    fromRow: (invoice) => harvestOf(invoice),
    async withDetail(invoice) {
      const lookup = hostedInvoiceLookup(textOf(invoice.hosted_invoice_url) ?? '');
      if (invoice.invoice_pdf || !lookup) return harvestOf(invoice);
      return harvestOf(invoice, await lookUpHostedInvoice(pilot, lookup));
    },
  });
}
