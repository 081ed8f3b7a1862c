import type { Pilot, UserData } from '../../kit/index.ts';
import type * as page from './page.ts';

type DemoPilot = Pilot<typeof page>;

export async function getUserDataFromWebsite(pilot: DemoPilot): Promise<UserData> {
  const contact = await pilot.fetchPage('/profile', 'readProfile');
  return { sourceAccountIdentifier: contact.email?.[0]?.address ?? '' };
}

export async function fetch(pilot: DemoPilot): Promise<void> {
  await pilot.saveIdentity({ contact: await pilot.fetchPage('/profile', 'readProfile') });

  await pilot.saveList({
    name: 'Invoices',
    first: pilot.home,
    read: (url) => pilot.fetchPage(url, 'readInvoices'),
    key: (row) => row.bill.vendorRef,
    fingerprint: (row) => row.bill,
    newestFirst: true,
    fromRow: (row) => ({ bills: [{ ...row.bill, fileurl: row.pdfUrl }] }),
    async withDetail(row) {
      const items = await pilot.fetchPage(row.detailUrl, 'readItems');
      return { bills: [{ ...row.bill, items, fileurl: row.pdfUrl }] };
    },
  });
}
