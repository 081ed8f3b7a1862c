// Runs in the extension's service worker, and drives the sync.

import type { Pilot, UserData } from 'garner/kit';
import type * as page from './page.ts';

type SitePilot = Pilot<typeof page>;

export async function getUserDataFromWebsite(pilot: SitePilot): Promise<UserData> {
  return { sourceAccountIdentifier: await pilot.runInWorker('readAccount') };
}

export async function fetch(pilot: SitePilot): Promise<void> {
  await pilot.saveList({
    name: 'Bills',
    first: pilot.home,
    read: (url) => pilot.fetchPage(url, 'readBills'),
    key: (bill) => bill.vendorRef,
    fromRow: (bill) => ({ bills: [bill] }),
  });
}
