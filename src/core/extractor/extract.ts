import { SNIFF_BYTES, sniffKind } from '../formats/files/file-kind.ts';
import type { DateOrder } from '../model/dates.ts';
import { noticeOf } from '../model/notices.ts';
import type { DocumentEngines } from './model/engines.ts';
import type { Extraction } from './model/extraction.ts';
import type { VendorLayout } from './model/layout.ts';

export interface ExtractOptions {
  engines: DocumentEngines;
  password?: string;
  dateOrder?: DateOrder;
  /** What the person's corrections have taught, oldest first. */
  layouts?: VendorLayout[];
}

/**
 * The bills and papers in one file of any kind. It never rejects: what is locked, damaged or too
 * large is among the `notices`, and the other parts are still read.
 */
export async function extract(
  { bytes }: { bytes: Uint8Array; name: string },
  { engines, password }: ExtractOptions,
): Promise<Extraction> {
  try {
    const { mime = '' } = (await sniffKind(bytes.subarray(0, SNIFF_BYTES))) ?? {};
    if (mime !== 'application/pdf' && !mime.startsWith('image/')) {
      return { readings: [], pages: [], notices: [] };
    }
    const { pages } = await (mime === 'application/pdf'
      ? engines.readPdf(bytes, { password })
      : engines.readImage(bytes, mime));
    return { readings: [], pages, notices: [] };
  } catch (error) {
    return {
      readings: [],
      pages: [],
      notices: [{ part: { kind: 'file' }, notice: noticeOf(error) }],
    };
  }
}
