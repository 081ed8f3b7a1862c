// Tells an e-invoice by its first bytes, without loading what reads it.

import { byteString, bytesOfBase64 } from '../encoding/byte-strings.ts';
import { decodeFileText, PREFIX_BYTES } from '../encoding/text-decoder.ts';
import type { FileKind } from '../files/file-kind.ts';

export const XML: FileKind = { mime: 'application/xml', extension: 'xml' };
export const SIGNED: FileKind = { mime: 'application/pkcs7-mime', extension: 'p7m' };

/** The root elements of each syntax, and of Peppol's envelope. */
export const ROOTS = {
  ubl: ['invoice', 'creditnote', 'debitnote', 'selfbilledinvoice', 'selfbilledcreditnote'],
  cii: ['crossindustryinvoice', 'crossindustrydocument'],
  fatturaPa: ['fatturaelettronica', 'fatturaelettronicasemplificata'],
  envelope: ['standardbusinessdocument'],
};

/** A declaration, a comment, or a part of a DTD, and else an element's name. */
const PROLOGUE_OR_ROOT =
  /\s*(?:<\?.*?\?>|<!--.*?-->|<!(?!--)(?:"[^"]*"|'[^']*'|[^>["'])*[>[]|%[\w.-]+;|\]\s*>|<(?:[\w.-]+:)?([\w.-]+))/gsy;

/** White space, and the bytes of every byte order mark. */
const LEADING_BYTES = new Set([0, 0x09, 0x0a, 0x0d, 0x20, 0xbb, 0xbf, 0xef, 0xfe, 0xff]);
const OPENING_BRACKET = 0x3c;

/** A sequence that begins with the object identifier of CMS SignedData. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are bytes
const SIGNED_DATA = /^\x30.{1,5}\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02/s;
const PEM_LINE = /-----[A-Z0-9 ]{1,30}-----/g;
/** Some programs encode a signed file that is already in base64. */
const MAX_ENCODINGS = 2;

export function eInvoiceKind(bytes: Uint8Array): FileKind | undefined {
  if (base64Layers(bytes) !== undefined) return SIGNED;
  // Every PDF comes this way, and guessing the encoding of its bytes takes milliseconds.
  if (bytes.subarray(0, PREFIX_BYTES).find((byte) => !LEADING_BYTES.has(byte)) !== OPENING_BRACKET)
    return undefined;
  const start = decodeFileText(bytes.subarray(0, PREFIX_BYTES));
  for (const [, root] of start.matchAll(PROLOGUE_OR_ROOT)) {
    if (root) return Object.values(ROOTS).flat().includes(root.toLowerCase()) ? XML : undefined;
  }
  return undefined;
}

/** How many times a signed file has been put in base64. Undefined for any other file. */
export function base64Layers(bytes: Uint8Array): number | undefined {
  let start: Uint8Array | undefined = bytes.subarray(0, 256);
  for (let layers = 0; start && layers <= MAX_ENCODINGS; layers++) {
    if (SIGNED_DATA.test(byteString(start))) return layers;
    const text = base64Of(start);
    // Every file comes this way, and a failed decoding is slow.
    if (!/^[\w+/]/.test(text)) return undefined;
    start = bytesOfBase64(text.slice(0, text.length - (text.length % 4)));
  }
  return undefined;
}

export function base64Of(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes).replace(PEM_LINE, '').replace(/\s+/g, '');
}
