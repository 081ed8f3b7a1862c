import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { extracted } from '../support/extraction.ts';
import { describeNeeding } from '../support/skipping.ts';

const PUBLIC = join(import.meta.dirname, '../../../shared/documents/invoices');
const whyNot = existsSync(PUBLIC) ? undefined : '../shared/documents/invoices is absent';

const SETS = `brazilfiscalreport document-ai-samples document-intelligence-code-samples edi
  email-to-lunchmoney extractthinker invoice_printer ksef-fop laravel-invoices latex-rechnung
  markitdown mcp-invoice-generator pdf2json pdfparser pdfpig pdfplumber receipts rewe-ebon-parser
  sensible-configuration-library swissqrbill transactional-email-templates`.split(/\s+/);

describeNeeding(
  whyNot,
  'the public invoices and look-alikes',
  () => {
    test.each(SETS)('%s has the right vendors, dates and totals', async (set) => {
      const labels = JSON.parse(readFileSync(join(PUBLIC, 'expected.json'), 'utf8'));
      const files = Object.entries(labels).filter(([path]) => path.startsWith(`${set}/`));
      expect(files).not.toEqual([]);
      for (const [path, { kind, vendor, date, amount, currency }] of files) {
        const { bills } = await extracted(readFileSync(join(PUBLIC, path)));
        const read = bills.map((bill) => ({
          vendor: bill.vendor?.toLowerCase(),
          date: bill.date,
          amount: Math.abs(bill.amount),
          currency: bill.currency,
        }));
        const right = { vendor: expect.stringContaining(`${vendor}`), date, amount, currency };
        expect(read, path).toEqual(kind === 'bill' ? [right] : []);
      }
    });
  },
  { requiredInCi: false },
);
