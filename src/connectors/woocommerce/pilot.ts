import { type Body, type Pilot, problem, type UserData } from '../../kit/index.ts';
import type * as page from './page.ts';

type ShopPilot = Pilot<typeof page>;

export async function getUserDataFromWebsite(pilot: ShopPilot): Promise<UserData> {
  const { account, addresses } = await pilot.fetchPage(pilot.home, 'readMenu');
  const details = account
    ? await pilot.fetchPage(account, 'readAccount').catch(() => undefined)
    : undefined;
  if (details?.email) return { sourceAccountIdentifier: details.email.toLowerCase() };
  const email = (await billingContact(pilot, addresses))?.email?.[0]?.address ?? '';
  return { sourceAccountIdentifier: email.toLowerCase(), isGuess: account !== undefined };
}

export async function fetch(pilot: ShopPilot): Promise<void> {
  const menu = await pilot.fetchPage(pilot.home, 'readMenu');

  // Not `newestFirst`: an old order can be refunded, so every page of the list is read.
  await pilot.saveList({
    name: 'Orders',
    first: menu.orders,
    read: (url) => pilot.fetchPage(url, 'readOrders'),
    key: ({ bill }) => bill.vendorRef,
    label: ({ bill }) => `#${bill.vendorRef}`,
    fingerprint: ({ bill, invoiceUrl }) => [bill, invoiceUrl !== undefined],
    fromRow: ({ bill, invoiceUrl }) => ({ bills: [{ ...bill, fileurl: invoiceUrl }] }),
    async withDetail({ bill, viewUrl, invoiceUrl }) {
      if (!viewUrl) throw problem('unreadable', { what: 'a.view' });
      const { invoiceUrl: linked, ...details } = await pilot.fetchPage(
        viewUrl,
        'readOrder',
        bill.vendorRef,
      );
      return { bills: [{ ...bill, ...details, fileurl: invoiceUrl ?? linked }] };
    },
  });

  await pilot.attempt('Account details', async () => {
    const account = menu.account ? await pilot.fetchPage(menu.account, 'readAccount') : undefined;
    const billing = await billingContact(pilot, menu.addresses);
    await pilot.saveIdentity({ contact: { ...account?.contact, ...billing } });
  });
}

/** The form is at `billing/` in English. In other languages the address page links to it. */
async function billingContact(
  pilot: ShopPilot,
  addressesUrl: string | undefined,
): Promise<Body<'contact'> | undefined> {
  if (!addressesUrl) return undefined;
  const overview = await pilot.fetchPage(addressesUrl, 'readBilling').catch(() => undefined);
  if (overview?.contact) return overview.contact;
  const formUrl = overview?.formUrl ?? addressesUrl.replace(/\/?$/, '/billing/');
  const { contact } = await pilot.fetchPage(formUrl, 'readBilling');
  if (!contact) throw problem('unreadable', { what: 'billing address' });
  return contact;
}
