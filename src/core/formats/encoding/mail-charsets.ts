import { byteString, bytesOfString } from './byte-strings.ts';
import { decodeCodePage, guessCodePage, legacyEncoding, WESTERN } from './code-pages.ts';
import { decodeFileText, PREFIX_BYTES, repairedUtf8, strictUtf8 } from './text-decoder.ts';

const CHARSET = /\bcharset\s*=\s*["']?([\w-]+)/i;
/** No Western word has so many accents in a row, and most words of other scripts do. */
const OTHER_SCRIPT = /[\x80-\xff]{6}/;

/** The code page that a label names, unless it is one that mailers write by default, and false. */
function trustedEncoding(label: string, raw: string): string | undefined {
  const encoding = legacyEncoding(label);
  const isFalse = /ascii/i.test(label) || (encoding === WESTERN && OTHER_SCRIPT.test(raw));
  return isFalse ? undefined : encoding;
}

/** The text of a body whose charset is missing or false, or undefined where its label holds. */
export function repairedBody(bytes: Uint8Array, label = '', isHtml = false): string | undefined {
  if (bytes.every((byte) => byte < 0x80)) return undefined;
  const isUtf8 = /^utf-?8$/i.test(label);
  const unicode = strictUtf8(bytes);
  const raw = byteString(bytes.subarray(0, PREFIX_BYTES));
  const encoding = trustedEncoding(label, raw);
  // A few Chinese or Korean characters can be valid UTF-8 by chance.
  const mayBeFalse = /^(?:windows-|iso-8859|koi8)/.test(encoding ?? '');
  if (unicode !== undefined) return isUtf8 || (encoding && !mayBeFalse) ? undefined : unicode;
  // The library knows more charsets than `TextDecoder` does.
  const isDefault = isUtf8 || /^$|ascii|unknown-8bit|default/i.test(label) || legacyEncoding(label);
  if (encoding || !isDefault) return undefined;
  const repaired = isUtf8 ? repairedUtf8(bytes, true) : undefined;
  return repaired ?? decodeFileText(bytes, isHtml ? CHARSET.exec(raw)?.[1] : undefined);
}

/** Old mailers write headers in the code page of the body, without saying so. */
export function withUtf8Headers(source: Uint8Array<ArrayBuffer>): Uint8Array<ArrayBuffer> {
  const start = source.subarray(0, PREFIX_BYTES);
  if (strictUtf8(start) !== undefined) return source;
  const raw = byteString(start);
  const head = raw.slice(0, Math.max(0, raw.search(/\n\r?\n/)));
  const isLegacy = (line: string): boolean =>
    /[\x80-\xff]/.test(line) && strictUtf8(bytesOfString(line)) === undefined;
  if (!isLegacy(head)) return source;

  const sample = raw.split('\n').filter(isLegacy).join('\n');
  const declared = trustedEncoding(CHARSET.exec(raw)?.[1] ?? '', sample);
  // ISO-2022-JP has no such bytes.
  const encoding =
    declared && declared !== 'iso-2022-jp' ? declared : guessCodePage(bytesOfString(sample));
  const lines = head.split('\n').map((line) => {
    const bytes = bytesOfString(line);
    return strictUtf8(bytes) ?? decodeCodePage(bytes, encoding);
  });
  const headers = new TextEncoder().encode(lines.join('\n'));
  const repaired = new Uint8Array(headers.length + source.length - head.length);
  repaired.set(headers);
  repaired.set(source.subarray(head.length), headers.length);
  return repaired;
}
