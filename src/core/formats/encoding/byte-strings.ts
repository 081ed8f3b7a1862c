/** One character for each byte, so that syntax can be found before the charset is known. */
export function byteString(bytes: Uint8Array): string {
  return new TextDecoder('utf-16le').decode(Uint16Array.from(bytes));
}

export function bytesOfString(text: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** Cuts text into pieces of at most so many bytes of UTF-8, never inside a character. */
export function splitByUtf8Length(text: string, maxBytes: number): string[] {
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
