import { byteString } from './byte-strings.ts';
import { decodeCodePage, guessCodePage, legacyEncoding, WESTERN } from './code-pages.ts';

/** How much of a file is looked at to tell its kind. */
export const PREFIX_BYTES = 65_536;

/** iOS ends lines with two carriage returns and a line feed. */
export const LINE_END = /\r{0,2}\n|\r/g;
/** It never stops inside a line end. */
const PART = /.{1,65536}(?:(?<=\r)\r?\n)?/gs;

const DECLARATIONS = [
  /<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/i,
  /\bCHARSET:[ \t]*([\w-]+)/i,
  /<meta[^>]*charset\s*=\s*["']?([\w-]+)/i,
];

const UTF8_RUN =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)/;

/**
 * A file's text, whatever it was saved as. `declared` is an encoding that the file itself names.
 * Editors save again without changing that name, so it counts only where the bytes are not Unicode.
 * The bytes may be the start of a file, cut inside a character.
 */
export function decodeFileText(bytes: Uint8Array, declared?: string): string {
  return decode(bytes, legacyEncoding(declared)).replace(/^\ufeff+/, '');
}

/** The text of XML, HTML or OFX, each of which may name its encoding near its start. */
export function decodeMarkup(bytes: Uint8Array): string {
  const head = decodeFileText(bytes.subarray(0, 1024));
  const declared = DECLARATIONS.map((pattern) => pattern.exec(head)?.[1]).find(Boolean);
  return decodeFileText(bytes, declared);
}

/** With `\n` for every line end. It goes in parts: millions of replacements at once fill the heap. */
export function withLineFeeds(text: string): string {
  return text.replace(PART, (part) => part.split(LINE_END).join('\n'));
}

/** Decodes one whole value, of a file that names a charset for each. */
export function decodeValue(bytes: Uint8Array, label = ''): string {
  // These can pass for UTF-8.
  const [, wide] = /^(utf-16(?:[bl]e)?)$/i.exec(label) ?? [];
  if (wide) return new TextDecoder(wide).decode(bytes);
  const isEscaped = legacyEncoding(label) === 'iso-2022-jp';
  return (isEscaped ? undefined : strictUtf8(bytes)) ?? decodeFileText(bytes, label);
}

export function strictUtf8(bytes: Uint8Array, options?: { stream: boolean }): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes, options);
  } catch {
    return undefined;
  }
}

function decode(bytes: Uint8Array, declared: string | undefined): string {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, at) => bytes[at] === byte);
  if (startsWith(0xff, 0xfe, 0, 0)) return utf32(bytes, true);
  if (startsWith(0, 0, 0xfe, 0xff)) return utf32(bytes, false);
  if (startsWith(0xef, 0xbb, 0xbf)) return decode(bytes.subarray(3), undefined);
  const wide = utf16Of(bytes);
  if (wide) return decodeCodePage(bytes, wide);
  // This one uses only ASCII bytes, so it would pass for UTF-8.
  if (declared === 'iso-2022-jp' && bytes.includes(0x1b)) return decodeCodePage(bytes, declared);

  const unicode = utf8(bytes);
  if (unicode !== undefined) return unicode;
  const named = declared && decodeCodePage(bytes, declared);
  // Western is what programs declare by default, whatever they write.
  if (named && declared !== WESTERN && !named.includes('\ufffd')) return named;
  return repairedUtf8(bytes) ?? decodeCodePage(bytes, guessCodePage(bytes));
}

function utf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = view.getUint32(at, littleEndian);
    text += String.fromCodePoint(point > 0x10ffff ? 0xfffd : point);
  }
  return text;
}

/** The byte order of a file in UTF-16, or undefined for any other. */
export function utf16Of(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Digits, separators and line ends leave a zero in every other byte, in any language.
  const pairs = Math.min(bytes.length >> 1, 2048);
  let [even, odd] = [0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    if (bytes[2 * pair] === 0) even++;
    if (bytes[2 * pair + 1] === 0) odd++;
  }
  if (odd > pairs / 4 && even < odd / 8) return 'utf-16le';
  return even > pairs / 4 && odd < even / 8 ? 'utf-16be' : undefined;
}

function utf8(bytes: Uint8Array): string | undefined {
  const text = strictUtf8(bytes, { stream: true });
  if (text === undefined) return undefined;
  // A short text that is ASCII up to a last odd byte is "café" in a code page, and was not cut.
  const endsInLegacyLetter =
    bytes.length < PREFIX_BYTES && text.length < bytes.length && !/\P{ASCII}/u.test(text);
  return endsInLegacyLetter ? undefined : text;
}

/** UTF-8 into which another program has put a few Western bytes. */
export function repairedUtf8(bytes: Uint8Array, isDeclared = false): string | undefined {
  const parts = byteString(bytes).split(UTF8_RUN);
  const counts = { stray: 0, whole: 0 };
  parts.forEach((part, index) => {
    counts[index % 2 ? 'whole' : 'stray'] += part.replace(/\p{ASCII}+/gu, '').length;
  });
  // Chinese and Korean code pages make valid sequences by chance, with strays right beside them.
  const touches = parts.some(
    (part, index) => index % 2 === 0 && /^\P{ASCII}|\P{ASCII}$/u.test(part),
  );
  if (counts.whole < (touches && !isDeclared ? 20 : 2) * counts.stray) return undefined;
  let start = 0;
  return parts
    .map((part, index) => {
      const piece = bytes.subarray(start, start + part.length);
      start += part.length;
      return decodeCodePage(piece, index % 2 ? 'utf-8' : WESTERN);
    })
    .join('');
}
