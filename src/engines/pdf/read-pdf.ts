import type { DocumentContent, EmbeddedFile } from '../../core/extractor/model/engines.ts';
import type { TextPage } from '../../core/extractor/model/page-text.ts';
import { isIsoDate } from '../../core/query/iso-dates.ts';
import type { ReadAsset } from '../model/assets.ts';
import { MAX_PAGES } from '../model/limits.ts';
import { firstAndLast } from '../model/page-choice.ts';
import { withPdf } from './open-pdf.ts';
import { pageText } from './page-text.ts';
import type { PDFDocumentProxy } from './pdfjs.ts';

async function embeddedFiles(pdf: PDFDocumentProxy): Promise<EmbeddedFile[]> {
  const files: Record<string, { filename: string; content?: Uint8Array | null }> | null =
    await pdf.getAttachments();
  return Object.values(files ?? {}).flatMap(({ filename, content }) =>
    content ? { name: filename, bytes: content } : [],
  );
}

/** The day as the file gives it, in its maker's time zone. */
async function createdOn(pdf: PDFDocumentProxy): Promise<string | undefined> {
  const { info } = await pdf.getMetadata();
  const written = 'CreationDate' in info ? `${info.CreationDate}` : '';
  const day = /^(?:D:)?(\d{4})(\d\d)(\d\d)/.exec(written)?.slice(1).join('-');
  return day && isIsoDate(day) ? day : undefined;
}

export function readPdf(
  bytes: Uint8Array,
  { readAsset, password }: { readAsset: ReadAsset; password?: string },
): Promise<DocumentContent> {
  return withPdf(bytes, { readAsset, password }, async (pdf) => {
    const pages: TextPage[] = [];
    const numbers = Array.from({ length: pdf.numPages }, (_, index) => index + 1);
    for (const number of firstAndLast(numbers, MAX_PAGES))
      pages.push(await pageText(await pdf.getPage(number)));
    return {
      pages,
      embeddedFiles: await embeddedFiles(pdf),
      codes: [],
      createdOn: await createdOn(pdf),
    };
  });
}
