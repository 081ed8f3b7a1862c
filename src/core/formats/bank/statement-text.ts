import { problem } from '../../model/notices.ts';
import { decodeMarkup, withLineFeeds } from '../encoding/text-decoder.ts';

export const MAX_MEGABYTES = 50;
const MAX_LINES = 500_000;

/** A statement's whole text, with `\n` for every line end. */
export async function statementText(file: File): Promise<string> {
  if (file.size > MAX_MEGABYTES * 1_000_000) {
    throw problem('too_large', { megabytes: MAX_MEGABYTES });
  }
  return withLineFeeds(decodeMarkup(new Uint8Array(await file.arrayBuffer())));
}

export async function statementLines(file: File): Promise<string[]> {
  // One more for what follows the last line end, and one to see that there are too many.
  const lines = (await statementText(file)).split('\n', MAX_LINES + 2);
  if (lines.length > MAX_LINES + 1) throw problem('too_many_lines', { limit: MAX_LINES });
  return lines;
}
