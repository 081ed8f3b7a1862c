import { eInvoiceKind } from '../../formats/e-invoices/e-invoice-kind.ts';
import { beginsAsPdf } from '../../formats/files/file-kind.ts';
import type { EmbeddedFile } from '../model/engines.ts';
import type { Extraction, PartReading } from '../model/extraction.ts';
import { filledFrom, isSameValue } from '../structured/bill-fields.ts';
import { readPages } from './read-pages.ts';
import { FILE, fromInside, type Source } from './source.ts';

const MAX_EMBEDDED = 20;

/** An embedded e-invoice is the invoice, and the pages are its picture. */
export const pdfSource: Source = {
  canRead: beginsAsPdf,

  async read({ bytes }, { engines, password, hints, readInner }) {
    const content = await engines.readPdf(bytes, { password });
    const { pages, embeddedFiles } = content;
    const readEmbedded = async (test: (file: EmbeddedFile) => unknown): Promise<Extraction[]> => {
      const read: Extraction[] = [];
      for (const file of embeddedFiles.filter(test).slice(0, MAX_EMBEDDED)) {
        read.push(fromInside(file, await readInner(file)));
      }
      return read;
    };

    const embedded = await readEmbedded((file) => eInvoiceKind(file.bytes));
    const notices = embedded.flatMap((read) => read.notices);
    const stated = embedded
      .flatMap((read) => read.readings)
      .filter(isFirstOfItsNumber)
      .map(({ reading, method }): PartReading => ({ reading, method, part: FILE, pages }));
    const [only] = stated;
    if (only?.reading.type === 'bill' && stated.length === 1 && only.reading.doubts.length > 0) {
      const shown = readPages(content, hints)[0]?.reading;
      if (shown?.type === 'bill') only.reading = filledFrom(only.reading, shown);
    }
    const readings = only ? stated : readPages(content, hints);
    if (readings.length > 0) return { readings, pages, notices };

    // A portfolio has a cover sheet, and its documents are embedded.
    const members = await readEmbedded((file) => beginsAsPdf(file.bytes));
    return {
      readings: members.flatMap((read) => read.readings),
      pages,
      notices: [...notices, ...members.flatMap((read) => read.notices)],
    };
  },
};

/** A PDF may embed one invoice in two syntaxes. */
function isFirstOfItsNumber({ reading }: PartReading, index: number, all: PartReading[]): boolean {
  return !all
    .slice(0, index)
    .some(
      ({ reading: other }) =>
        other.type === 'bill' &&
        reading.type === 'bill' &&
        isSameValue('vendorRef', other.fields.vendorRef, reading.fields.vendorRef),
    );
}
