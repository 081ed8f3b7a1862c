import { byteString, DOS, decodeCodePage, guessCodePage, WESTERN } from './code-pages.ts';

/** How much of a file is looked at to tell its kind. */
export const PREFIX_BYTES = 65_536;

const UTF8_RUN =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)/;

/**
 * A file's text, whatever it was saved as. `declared` is an encoding that the file itself names.
 * Editors save again without changing that name, so it counts only where the bytes are not Unicode.
 * The bytes may be the start of a file, cut inside a character.
 */
export function decodeFileText(bytes: Uint8Array, declared?: string): string {
  return decode(bytes, encodingOf(declared)).replace(/^\ufeff+/, '');
}

function decode(bytes: Uint8Array, declared: string | undefined): string {
  const startsWith = (...mark: number[]): boolean => mark.every((byte, at) => bytes[at] === byte);
  if (startsWith(0xff, 0xfe, 0, 0)) return utf32(bytes, true);
  if (startsWith(0, 0, 0xfe, 0xff)) return utf32(bytes, false);
  if (startsWith(0xff, 0xfe)) return decodeCodePage(bytes, 'utf-16le');
  if (startsWith(0xfe, 0xff)) return decodeCodePage(bytes, 'utf-16be');
  if (startsWith(0xef, 0xbb, 0xbf)) return decode(bytes.subarray(3), undefined);
  const wide = unmarkedUtf16(bytes);
  if (wide) return decodeCodePage(bytes, wide);
  // This one uses only ASCII bytes, so it would pass for UTF-8.
  if (declared === 'iso-2022-jp' && bytes.includes(0x1b)) return decodeCodePage(bytes, declared);

  const unicode = utf8(bytes);
  if (unicode !== undefined) return unicode;
  const named = declared && decodeCodePage(bytes, declared);
  // Western is what programs declare by default, whatever they write.
  if (named && declared !== WESTERN && !named.includes('\ufffd')) return named;
  return mendedUtf8(bytes) ?? decodeCodePage(bytes, guessCodePage(bytes));
}

/** The standard name of a legacy encoding. OFX writes `1252`, and Python `cp1252` or `mac_roman`. */
function encodingOf(label = ''): string | undefined {
  const name = label.trim().toLowerCase();
  if (/^(?:cp|ibm)?-?85[08]$/.test(name)) return DOS;
  const standard = name
    .replace(/^(?:cp|win|windows)?[-_]?(125\d)$/, 'windows-$1')
    .replace(/^(?:iso)?[-_]?8859[-_]/, 'iso-8859-')
    .replace(/^mac[-_]?roman$/, 'macintosh')
    .replace(/^cp932$/, 'shift_jis');
  try {
    const { encoding } = new TextDecoder(standard);
    return encoding.startsWith('utf-') ? undefined : encoding;
  } catch {
    return undefined;
  }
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

/** Digits, separators and line ends leave a zero in every other byte, in any language. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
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
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
    // A short text that is ASCII up to a last odd byte is "café" in a code page, and was not cut.
    const endsInLegacyLetter =
      bytes.length < PREFIX_BYTES && text.length < bytes.length && !/\P{ASCII}/u.test(text);
    return endsInLegacyLetter ? undefined : text;
  } catch {
    return undefined;
  }
}

/** UTF-8 into which another program has put a few Western bytes. */
function mendedUtf8(bytes: Uint8Array): string | undefined {
  const parts = byteString(bytes).split(UTF8_RUN);
  const counts = { stray: 0, whole: 0 };
  parts.forEach((part, index) => {
    counts[index % 2 ? 'whole' : 'stray'] += part.replace(/\p{ASCII}+/gu, '').length;
  });
  // Chinese and Korean code pages make valid sequences by chance, with strays right beside them.
  const touches = parts.some(
    (part, index) => index % 2 === 0 && /^\P{ASCII}|\P{ASCII}$/u.test(part),
  );
  if (counts.whole < (touches ? 20 : 2) * counts.stray) return undefined;
  let start = 0;
  return parts
    .map((part, index) => {
      const piece = bytes.subarray(start, start + part.length);
      start += part.length;
      return decodeCodePage(piece, index % 2 ? 'utf-8' : WESTERN);
    })
    .join('');
}
