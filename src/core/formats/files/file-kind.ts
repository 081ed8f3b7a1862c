import { fileTypeFromBuffer } from 'file-type';

export interface FileKind {
  mime: string;
  extension: string;
}

/** How much of a file `sniffKind` needs. */
export const SNIFF_BYTES = 8192;

export const PDF: FileKind = { mime: 'application/pdf', extension: 'pdf' };
export const HTML: FileKind = { mime: 'text/html', extension: 'html' };

/** Kinds that always begin with a signature. Bytes without one are not of that kind. */
const KINDS_WITH_SIGNATURE: FileKind[] = [
  PDF,
  { mime: 'image/png', extension: 'png' },
  { mime: 'image/jpeg', extension: 'jpg' },
  { mime: 'image/jpeg', extension: 'jpeg' },
  { mime: 'image/gif', extension: 'gif' },
  { mime: 'image/webp', extension: 'webp' },
  { mime: 'image/avif', extension: 'avif' },
  { mime: 'application/zip', extension: 'zip' },
];

const KINDS_WITHOUT_SIGNATURE: FileKind[] = [
  HTML,
  { mime: 'text/html', extension: 'htm' },
  { mime: 'text/plain', extension: 'txt' },
  { mime: 'text/csv', extension: 'csv' },
  { mime: 'application/json', extension: 'json' },
  { mime: 'application/xml', extension: 'xml' },
  { mime: 'application/pkcs7-mime', extension: 'p7m' },
  { mime: 'message/rfc822', extension: 'eml' },
];

const HTML_START =
  /^(?:\s|<\?xml[^>]*>|<!--(?:(?!-->).)*-->)*<(?:!doctype\s+html|html|head|body|title|meta|link|script|style|form|main|section|div|span|table|center|h[1-6]|p|a|b|br)[\s/>]/is;

/** `Application/PDF; charset=UTF-8` is `application/pdf`. */
export function bareMime(contentType: string): string {
  return contentType.replace(/;.*/s, '').trim().toLowerCase();
}

export function mimeOfExtension(extension: string): string | undefined {
  return [...KINDS_WITH_SIGNATURE, ...KINDS_WITHOUT_SIGNATURE].find(
    (kind) => kind.extension === extension.toLowerCase(),
  )?.mime;
}

export function hasSignature(mime: string): boolean {
  return KINDS_WITH_SIGNATURE.some((kind) => kind.mime === mime);
}

function firstText(start: Uint8Array): string {
  const encoding = { 255: 'utf-16le', 254: 'utf-16be' }[start[0] ?? 0] ?? 'utf-8';
  return new TextDecoder(encoding).decode(start.subarray(0, 2048));
}

export function beginsAsPdf(start: Uint8Array): boolean {
  const text = firstText(start);
  // Shops often print a blank line or a PHP warning first, which PDF readers put up with.
  const isPdf = /(?:^|[\r\n])\s*%PDF-\d\.\d/.test(text.slice(0, 1024));
  return isPdf && !/<html|<!doctype/i.test(text.slice(0, text.indexOf('%PDF-')));
}

export function beginsAsHtml(start: Uint8Array): boolean {
  return HTML_START.test(firstText(start));
}

/** What a file is, judged by its first bytes alone. Undefined for plain text and the unknown. */
export async function sniffKind(start: Uint8Array): Promise<FileKind | undefined> {
  if (beginsAsPdf(start)) return PDF;
  if (beginsAsHtml(start)) return HTML;
  const found = await fileTypeFromBuffer(start).catch(() => undefined);
  return found && { mime: found.mime, extension: found.ext };
}

export async function isWebPage(file: Blob): Promise<boolean> {
  return (await sniffKind(new Uint8Array(await file.slice(0, SNIFF_BYTES).arrayBuffer()))) === HTML;
}
