import type { DateOrder } from '../model/dates.ts';
import { noticeOf, problem } from '../model/notices.ts';
import { mailSource } from './mail/mail-source.ts';
import { zipSource } from './mail/zip-source.ts';
import type { DocumentEngines, EmbeddedFile } from './model/engines.ts';
import type { Extraction } from './model/extraction.ts';
import type { LayoutHints, VendorLayout } from './model/layout.ts';
import { eInvoiceSource } from './sources/e-invoice-source.ts';
import { pdfSource } from './sources/pdf-source.ts';
import { pictureSource } from './sources/picture-source.ts';
import { FILE, type Source } from './sources/source.ts';
import { webPageSource } from './sources/web-page-source.ts';

/** The first that knows a file by its bytes reads it. A mail may hold the start of any other. */
const SOURCES: Source[] = [
  zipSource,
  eInvoiceSource,
  pictureSource,
  mailSource,
  pdfSource,
  webPageSource,
];

/** Enough for a signed PDF with its XML, in a mail that was forwarded three times. */
const MAX_DEPTH = 6;
/** Files inside files, in all. Each level has a limit of its own, but those would multiply. */
const MAX_INNER_FILES = 200;

export interface ExtractOptions {
  engines: DocumentEngines;
  password?: string;
  dateOrder?: DateOrder;
  /** What reviews have taught. Of two that fit a document, the later one is used. */
  layouts?: VendorLayout[];
}

/**
 * The bills and papers in one file of any kind. It never rejects: what is locked, damaged or too
 * large is among the `notices`, and the other parts are still read.
 */
export function extract(
  file: { bytes: Uint8Array; name: string },
  { engines, password, dateOrder, layouts }: ExtractOptions,
): Promise<Extraction> {
  let innerFiles = 0;

  async function read(part: EmbeddedFile, hints: LayoutHints, depth: number): Promise<Extraction> {
    try {
      if (depth > MAX_DEPTH || innerFiles++ > MAX_INNER_FILES)
        throw problem('mail_too_complex', {});
      const source = SOURCES.find(({ canRead }) => canRead(part.bytes));
      const readInner = (inner: EmbeddedFile, own = hints): Promise<Extraction> =>
        read(inner, own, depth + 1);
      const found = await source?.read(part, {
        engines,
        password,
        hints,
        isInside: depth > 0,
        readInner,
      });
      return found ?? { readings: [], pages: [], notices: [] };
    } catch (error) {
      return { readings: [], pages: [], notices: [{ part: FILE, notice: noticeOf(error) }] };
    }
  }

  return read(file, { dateOrder, layouts }, 0);
}
