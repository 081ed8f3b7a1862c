import { byteString } from '../../formats/encoding/byte-strings.ts';
import { beginsAsPdf } from '../../formats/files/file-kind.ts';

const DOCUMENT_MIME = /^(?:application\/(?:pdf|xml|(?:x-)?pkcs7-mime)|text\/xml|message\/rfc822)$/;
/** A program that uploads a file need not say what it is. */
const DOCUMENT_NAME = /\.(?:pdf|xml|p7m|eml)$/i;
/** A PDF that is larger is not worth looking through first. */
const SMALL_PDF = 16_384;

interface Described {
  mime?: unknown;
  name?: unknown;
}

export function isDocumentFile({ mime, name }: Described): boolean {
  return DOCUMENT_MIME.test(`${mime}`) || DOCUMENT_NAME.test(`${name}`);
}

export function isPicture({ mime }: Described): boolean {
  return /^image\/(?!svg)/.test(`${mime}`);
}

/** Whether the extractor can make anything of a file of this kind. */
export function isReadableFile(file: Described): boolean {
  return isDocumentFile(file) || isPicture(file) || file.mime === 'text/html';
}

/** A PDF that names no page, and packs no objects, is not worth starting the engines for. */
export async function isEmptyPdf(file: Blob): Promise<boolean> {
  if (file.size > SMALL_PDF) return false;
  const bytes = new Uint8Array(await file.arrayBuffer());
  return beginsAsPdf(bytes) && !/\/(?:Page|ObjStm)/.test(byteString(bytes));
}
