import { eInvoiceKind } from '../../formats/e-invoices/e-invoice-kind.ts';
import { readEInvoiceFile } from '../../formats/e-invoices/read-e-invoice.ts';
import type { PartReading } from '../model/extraction.ts';
import { eInvoiceReading } from '../structured/e-invoice-reading.ts';
import { FILE, fromInside, type Source } from './source.ts';

/** XML, bare, signed or in an envelope. A PDF that it carries is a copy for people, and is not read. */
export const eInvoiceSource: Source = {
  canRead: (bytes) => eInvoiceKind(bytes) !== undefined,

  async read({ bytes, name }, { readInner }) {
    const { invoices, pdf } = readEInvoiceFile(bytes);
    if (pdf) {
      const inner = { bytes: pdf, name };
      return fromInside(inner, await readInner(inner));
    }
    const readings = invoices.map(
      (invoice): PartReading => ({
        reading: eInvoiceReading(invoice),
        part: FILE,
        method: 'e-invoice',
        pages: [],
      }),
    );
    return { readings, pages: [], notices: [] };
  },
};
