import { decodeFileText } from '../encoding/text-decoder.ts';

/** Reads JSON as editors save it, in any encoding. Throws as `JSON.parse` does. */
export function parseJsonFile(bytes: Uint8Array): unknown {
  return parseJsonText(decodeFileText(bytes));
}

export function parseJsonText(text: string): unknown {
  // Mail and chat programs turn the spaces of what is pasted into no-break ones.
  return JSON.parse(text.replaceAll('\u00a0', ' '));
}
