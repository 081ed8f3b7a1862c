import { decodeFileText } from './text-decoding.ts';

// `stream` avoids the short cut by which Node 20 decodes Windows-1252 as Latin-1.
const WINDOWS_1252_EXTRAS = new TextDecoder('windows-1252').decode(
  Uint8Array.from({ length: 32 }, (_, index) => 0x80 + index),
  { stream: true },
);

/** Turns the control codes that Node 20 leaves for €, ’ and their like into what browsers give. */
export function mendWindows1252(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (code) =>
    WINDOWS_1252_EXTRAS.charAt(code.charCodeAt(0) - 0x80),
  );
}

/** One character for each byte, so that syntax can be found before the charset is known. */
export function byteString(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 8192) {
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  }
  return text;
}

export function bytesOfString(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

export function strictUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** The byte order of a file in UTF-16 that begins with a byte-order mark or with ASCII. */
export function utf16Of([first, second, third, fourth]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (second === 0 && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && third === 0)) return 'utf-16be';
  return undefined;
}

/** The standard name of a charset, unless it is unknown or UTF-8, which needs no declaring. */
export function legacyCharset(label: string | undefined): string | undefined {
  try {
    const { encoding } = new TextDecoder(label);
    return encoding === 'utf-8' ? undefined : encoding;
  } catch {
    return undefined;
  }
}

/** Decodes one value of a file that names a charset for each value. */
export function decodeValue(bytes: Uint8Array, label: string | undefined): string {
  const charset = legacyCharset(label);
  // These can pass for UTF-8, which `decodeFileText` tries first.
  if (charset === 'iso-2022-jp' || charset?.startsWith('utf-16')) {
    return new TextDecoder(charset).decode(bytes);
  }
  return strictUtf8(bytes) ?? decodeFileText(bytes, charset);
}

/** Cuts text into pieces of at most so many bytes of UTF-8, never inside a character. */
export function piecesOf(text: string, maxBytes: number): string[] {
  const encoder = new TextEncoder();
  const room = new Uint8Array(maxBytes);
  const pieces: string[] = [];
  for (let at = 0; at < text.length; ) {
    const { read } = encoder.encodeInto(text.slice(at, at + maxBytes + 1), room);
    pieces.push(text.slice(at, at + read));
    at += read;
  }
  return pieces;
}
