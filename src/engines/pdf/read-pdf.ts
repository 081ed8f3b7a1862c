import type { DocumentContent, EmbeddedFile } from '../../core/extractor/model/engines.ts';
import type { TextPage } from '../../core/extractor/model/page-text.ts';
import { problem } from '../../core/model/notices.ts';
import { isIsoDate } from '../../core/query/iso-dates.ts';
import { MAX_CODE_PAGES, MAX_PAGE_COUNT, MAX_PAGES, MAX_SCANNED_PAGES } from '../model/limits.ts';
import { firstAndLast, unreadPage } from '../model/page-choice.ts';
import type { ReadingContext } from '../model/reading-context.ts';
import { withPdf } from '../pdfjs/open-pdf.ts';
import type { PDFDocumentProxy, PDFPageProxy } from '../pdfjs/pdfjs.ts';
import { pageText } from './page-text.ts';
import { hintsAtCode, isGarbled, isOnlyText, isSparse, lettersIn, textOf } from './text-layer.ts';

export interface PdfOptions extends ReadingContext {
  password?: string;
  /** Gives an earlier reading of the same bytes. It is asked for only when OCR is needed. */
  recall?(): Promise<DocumentContent | undefined>;
}

interface ReadPage {
  page: PDFPageProxy;
  own: TextPage;
  text: string;
}

/** Most PDFs are never painted, so they do not wait for the code that does it. */
const looking = (): Promise<typeof import('./look-at-page.ts')> => import('./look-at-page.ts');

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
  // A program with no clock writes 1970, long before there was any PDF.
  return day && isIsoDate(day) && day > '1993' ? day : undefined;
}

/** One damaged page does not cost the others. */
async function readablePages(pdf: PDFDocumentProxy, indexes: number[]): Promise<ReadPage[]> {
  const read: ReadPage[] = [];
  for (const index of firstAndLast(indexes, MAX_PAGES)) {
    const page = await pdf.getPage(index + 1).catch(() => undefined);
    const own = page && (await pageText(page).catch(() => undefined));
    if (page && own) read.push({ page, own, text: textOf(own) });
  }
  if (read.length === 0) throw problem('pdf_damaged', {});
  return read;
}

/** The pages to recognise, and how many more may need it. */
async function pagesToScan(
  bytes: Uint8Array,
  read: ReadPage[],
): Promise<{ chosen: ReadPage[]; leftOut: number }> {
  const doubtful = read.filter(
    ({ text }) => isGarbled(text) || (isSparse(text) && !isOnlyText(bytes, lettersIn(text))),
  );
  const examined = firstAndLast(doubtful, MAX_SCANNED_PAGES);
  const chosen: ReadPage[] = [];
  for (const candidate of examined) {
    const { page, text } = candidate;
    if (isGarbled(text) || (await (await looking()).mayHoldMore(page, lettersIn(text))))
      chosen.push(candidate);
  }
  return { chosen, leftOut: chosen.length > 0 ? doubtful.length - examined.length : 0 };
}

async function contentOf(
  pdf: PDFDocumentProxy,
  bytes: Uint8Array,
  { readAsset, onProgress, recall }: PdfOptions,
): Promise<DocumentContent> {
  if (pdf.numPages > MAX_PAGE_COUNT) throw problem('pdf_too_long', { count: MAX_PAGE_COUNT });
  const pages = Array.from({ length: pdf.numPages }, unreadPage);
  const read = await readablePages(pdf, [...pages.keys()]);
  for (const { page, own } of read) pages[page.pageNumber - 1] = own;

  const { chosen, leftOut } = await pagesToScan(bytes, read);
  const known = chosen.length > 0 && (await recall?.());
  if (known) return known;
  const codes: string[] = [];
  for (const [done, { page, own }] of chosen.entries()) {
    onProgress?.({ page: done + 1, pages: chosen.length });
    const scan = await (await looking()).scanPage(page, own, readAsset);
    pages[page.pageNumber - 1] = scan.text;
    codes.push(...scan.codes);
    page.cleanup();
  }
  const hinting = read.filter((item) => !chosen.includes(item) && hintsAtCode(item.text));
  for (const { page } of firstAndLast(hinting, MAX_CODE_PAGES))
    codes.push(...(await (await looking()).codesOnPage(page, readAsset)));

  const unreadPages = pages.length - read.length + leftOut;
  return {
    pages,
    embeddedFiles: await embeddedFiles(pdf),
    codes: [...new Set(codes)],
    createdOn: await createdOn(pdf),
    ...(unreadPages > 0 && { unreadPages }),
  };
}

export function readPdf(bytes: Uint8Array, options: PdfOptions): Promise<DocumentContent> {
  const { readAsset, password } = options;
  return withPdf(bytes, { readAsset, password }, (pdf) => contentOf(pdf, bytes, options));
}
