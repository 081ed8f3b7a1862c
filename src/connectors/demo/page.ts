import type { Body, ListPage, Page } from '../../kit/index.ts';

export interface InvoiceRow {
  bill: Body<'bill'> & { vendorRef: string };
  detailUrl: string;
  pdfUrl?: string;
}

export const signInForm = { login: '#email', password: '#password' };

export function detect(page: Page): string | undefined {
  const isDemo = page.checkForElement('meta[name="application-name"][content="Garner demo shop"]');
  return isDemo ? new URL('/invoices', page.url).href : undefined;
}

export function recognises(page: Page): boolean {
  if (new URL(page.url).pathname !== '/invoices' || !checkAuthenticated(page)) return true;
  const { items, empty } = readInvoices(page);
  return items.length > 0 || empty === true;
}

export function checkAuthenticated(page: Page): boolean {
  return page.checkForElement('form[action="/sign-out"]');
}

export function readProfile(page: Page): Body<'contact'> {
  const profile = page.need('#profile');
  return {
    fullname: page.text('.name', profile),
    email: [{ address: page.text('.email', profile) ?? '' }],
    address: [{ formattedAddress: page.text('.address', profile) }],
  };
}

export function readInvoices(page: Page): ListPage<InvoiceRow> {
  const total = Number.parseInt(page.need('#invoice-count').textContent, 10);
  const rows = page.rows('#invoices tbody tr', (row) => {
    const money = page.amount(page.text('.total', row));
    return {
      bill: {
        vendor: 'Demo shop',
        vendorRef: page.need('.number', row).textContent.trim(),
        date: page.date(page.text('.date', row)),
        amount: money?.amount ?? null,
        currency: money?.currency,
      },
      detailUrl: page.link('.number a', row) ?? '',
      pdfUrl: page.link('a.pdf', row),
    };
  });
  return { ...rows, total, empty: total === 0, next: page.link('a[rel="next"]') };
}

export function readItems(page: Page): Body<'bill'>['items'] {
  return page.all('tbody tr', page.need('#items')).map((row) => ({
    name: page.text('.name', row) ?? '',
    quantity: Number(page.text('.quantity', row)),
    amount: page.amount(page.text('.amount', row))?.amount,
  }));
}
