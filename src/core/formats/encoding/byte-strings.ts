/** One character for each byte, so that syntax can be found before the charset is known. */
export function byteString(bytes: Uint8Array): string {
  return new TextDecoder('utf-16le').decode(Uint16Array.from(bytes));
}

export function bytesOfString(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Undefined where the text is not base64. */
export function bytesOfBase64(text: string): Uint8Array<ArrayBuffer> | undefined {
  try {
    return bytesOfString(atob(text));
  } catch {
    return undefined;
  }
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
