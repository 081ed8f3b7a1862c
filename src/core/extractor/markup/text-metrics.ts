import { UNSPACED } from '../../model/text.ts';

/** The mean width of a letter, as a part of the size of its type. */
export const LETTER_WIDTH = 0.55;
export const LINE_HEIGHT = 1.4;

const WIDE = new RegExp(`[${UNSPACED}\\p{sc=Hangul}\\u3000-\\u303f\\uff01-\\uff60]`, 'gu');
/** Where a line may break: after a word, or after a letter of a script that has no spaces. */
const PIECE = new RegExp(`[${UNSPACED}] ?|[^ ${UNSPACED}]{1,80} ?| `, 'gu');

/** Without the invisible characters that pad a preheader, or keep a phone from seeing a date. */
export function visibleText(text: string): string {
  return text.replace(/\p{Cf}|\u034f/gu, '');
}

/** In letters of a fixed-width font, where those of Chinese, Japanese and Korean count twice. */
export function letterCount(text: string): number {
  return text.length + (/[^\0-\u10ff]/.test(text) ? (text.match(WIDE)?.length ?? 0) : 0);
}

export function textWidth(text: string, size: number): number {
  return Math.ceil(letterCount(text) * size * LETTER_WIDTH);
}

/** Lines of at most so many letters. An amount is never parted from its currency or its thousands. */
export function wrapText(text: string, letters: number): string[] {
  if (letterCount(text) <= letters) return [text];
  const lines: string[] = [];
  let [line, count] = ['', 0];
  for (const [piece] of text.matchAll(PIECE)) {
    const length = letterCount(piece);
    const isBound = /[\d\p{Sc}],? ?$/u.test(line.slice(-3)) || /^[\d\p{Sc}]/u.test(piece);
    if (line && count + length - 1 > letters + (isBound ? 20 : 0)) {
      lines.push(line.trim());
      [line, count] = ['', 0];
    }
    line += piece;
    count += length;
  }
  return [...lines, line.trim()];
}
