// Which of a mail's attachments are worth reading. Their bytes tell what they are, not their types.

import ExifReader from 'exifreader';
import { beginsAsZip } from '../../formats/containers/zip-entries.ts';
import { eInvoiceKind } from '../../formats/e-invoices/e-invoice-kind.ts';
import { beginsAsPdf } from '../../formats/files/file-kind.ts';
import { imageKind } from '../../formats/files/image-kind.ts';
import { mailReader } from '../../formats/mail/mail-reader.ts';
import { isHtmlReceipt, namesBill } from '../../formats/receipts/receipt-signs.ts';
import { PAGE_WORDS } from '../../languages/index.ts';
import { wordFinder } from '../../model/word-finder.ts';
import type { EmbeddedFile } from '../model/engines.ts';

/** In pixels. Below these, no receipt's print can be read. */
const [MIN_SHORT_SIDE, MIN_LONG_SIDE] = [250, 500];
/** Enough to tell a mail by its headers. */
const HEADER_BYTES = 8192;

const namesTerms = wordFinder(PAGE_WORDS.papers.general);

export interface Attachment {
  index: number;
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
  /** The mail's HTML shows it. */
  isShown: boolean;
}

/** A file's name as words: `Invoice2025.pdf` names an invoice. */
export function nameAsWords(name: string): string {
  return name.replace(/\d+/g, ' $& ');
}

export function isMail(bytes: Uint8Array): boolean {
  const start = bytes.subarray(0, HEADER_BYTES);
  return mailReader.canRead(start, new TextDecoder().decode(start));
}

/** General terms come with many an invoice, and have amounts of their own. */
export function isDocument({ name, bytes }: EmbeddedFile): boolean {
  if (imageKind(bytes)) return false;
  if (eInvoiceKind(bytes) || isMail(bytes) || beginsAsZip(bytes)) return true;
  if (beginsAsPdf(bytes)) return !namesTerms(nameAsWords(name)) || namesBill(nameAsWords(name));
  return isHtmlReceipt(bytes);
}

/** Not a logo, an icon or a banner. */
export function couldBeScan({ bytes, isShown }: Attachment): boolean {
  const kind = imageKind(bytes);
  if (!kind || kind.extension === 'gif') return false;
  const size = sizeOf(bytes);
  if (!size) return !isShown;
  const [short, long] = [Math.min(...size), Math.max(...size)];
  const isBanner = isShown && size[0] > 1.5 * size[1];
  return short >= MIN_SHORT_SIDE && long >= MIN_LONG_SIDE && !isBanner;
}

function sizeOf(bytes: Uint8Array<ArrayBuffer>): [width: number, height: number] | undefined {
  try {
    const { file, pngFile } = ExifReader.load(bytes.buffer, {
      expanded: true,
      includeTags: { file: true, png: true },
    });
    const tags = pngFile ?? file;
    const [width, height] = [tags?.['Image Width']?.value, tags?.['Image Height']?.value];
    return width && height ? [width, height] : undefined;
  } catch {
    // The engine says what is wrong with a damaged picture.
    return undefined;
  }
}
