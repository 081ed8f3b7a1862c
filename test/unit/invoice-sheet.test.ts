import { h } from 'preact';
import { render } from 'preact-render-to-string';
import { expect, test } from 'vitest';
import { readEInvoiceFile } from '../../src/core/formats/e-invoices/read-e-invoice.ts';
import { setLocale } from '../../ui/components/format.ts';
import { InvoiceSheet } from '../../ui/views/record-parts/invoice-sheet.tsx';
import { ubl } from '../support/e-invoices.ts';

test('an XML invoice shows its parties, lines, sums and payment, all as text', () => {
  setLocale('en', { say: (name) => name });
  const xml = ubl({
    root: 'CreditNote',
    seller: '&lt;img src=x>',
    gross: '191.00',
    payable: '91.00',
  });
  const [invoice] = readEInvoiceFile(Buffer.from(xml)).invoices;
  const html = render(h(InvoiceSheet, { invoice }));
  const shown = [
    'invoice_credit_note R-1001',
    'invoice_sums_differ',
    '&lt;img',
    'Ada Buyer',
    'Shelf',
    '19%',
    '€191.00',
    '€91.00',
    'RF18 5390',
    'Thank you',
  ];
  expect(shown.filter((text) => !html.includes(text))).toEqual([]);
});
