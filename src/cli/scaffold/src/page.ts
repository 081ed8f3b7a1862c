// Runs in the site's pages. Each function takes a page and gives plain data.

import type { BillEntry, ListPage, Page } from 'garner/kit';

export type Bill = BillEntry & { vendorRef: string };

/** Where a sync starts, if this page is the site's. */
export function detect(page: Page): string | undefined {
  return new URL(page.url).hostname === 'my-site.example'
    ? new URL('/bills', page.url).href
    : undefined;
}

export function checkAuthenticated(page: Page): boolean {
  return page.checkForElement('a[href="/sign-out"]');
}

export function readAccount(page: Page): string {
  return page.need('#account').textContent.trim();
}

export function readBills(page: Page): ListPage<Bill> {
  const rows = page.rows('#bills tbody tr', (row) => {
    const money = page.amount(page.text('.total', row));
    return {
      vendor: 'my-site',
      vendorRef: page.need('.number', row).textContent.trim(),
      date: page.date(page.text('.date', row)),
      amount: money?.amount ?? null,
      currency: money?.currency,
      fileurl: page.link('a.pdf', row),
    };
  });
  return { ...rows, empty: page.checkForElement('#no-bills'), next: page.link('a[rel="next"]') };
}
