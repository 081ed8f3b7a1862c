/** A file's text, whatever it was saved as. `declared` is an encoding that the file itself names. */
export function decodeFileText(bytes: Uint8Array, declared?: string): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder(declared ?? 'windows-1252').decode(bytes);
  }
}
