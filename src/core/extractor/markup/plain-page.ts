import { LINE_END } from '../../formats/encoding/text-decoder.ts';
import { problem } from '../../model/notices.ts';
import type { TextPage, TextRun } from '../model/page-text.ts';
import { MARGIN, markupPage } from './markup-page.ts';
import { BODY_STYLE } from './styles.ts';
import {
  LETTER_WIDTH,
  LINE_HEIGHT,
  letterCount,
  textWidth,
  visibleText,
  wrapText,
} from './text-metrics.ts';

const MAX_LINES = 20_000;
const MAX_LETTERS = 110;
const TAB_STOP = 8;
/** Two letters' room would pass for a wide space between words. */
const MIN_GAP = 3;

const QUOTE_MARKS = /^ ?(?:> ?)+/;
const ADDRESS =
  /[<([]? ?(?:https?:\/\/|mailto:|cid:)[^\s<>()[\]]+ ?[>)\]]?|\[image:[^\]]{0,200}\]/gi;
/** Rules, leaders and the borders of a table that is drawn in text. */
const DRAWING = /[-=_*~#+]{3,}|\.{4,}|(?:\. ){3,}\.?|[|\u2500-\u257f]+/g;
const CELL = /\S+(?: \S+)*/g;

/** Plain text as a fixed-width font shows it. Two spaces or more part its columns. */
export function plainPage(text: string): TextPage {
  const lines = text.split(LINE_END, MAX_LINES + 1);
  if (lines.length > MAX_LINES) throw problem('markup_too_complex', {});
  const { size } = BODY_STYLE;
  const runs: TextRun[] = [];
  let [row, wasBlank] = [0, true];
  for (const line of lines) {
    const cleaned = withoutDecoration(line);
    const isBlank = cleaned === '';
    if (isBlank && !wasBlank) row++;
    wasBlank = isBlank;
    if (isBlank) continue;
    for (const part of / {2}/.test(cleaned.trimStart()) && cleaned.length < 2 * MAX_LETTERS
      ? [cleaned]
      : wrapText(cleaned, MAX_LETTERS)) {
      let [column, end, free] = [0, 0, 0];
      for (const { 0: cell, index } of part.matchAll(CELL)) {
        column += index - end;
        const start = Math.max(column, free);
        runs.push({
          text: cell,
          x: MARGIN + Math.round(start * size * LETTER_WIDTH),
          y: MARGIN + row * Math.round(size * LINE_HEIGHT),
          width: textWidth(cell, size),
          height: size,
        });
        column += letterCount(cell);
        [end, free] = [index + cell.length, start + letterCount(cell) + MIN_GAP];
      }
      row++;
    }
  }
  return markupPage(runs);
}

function withoutDecoration(line: string): string {
  let added = 0;
  return (
    visibleText(line)
      .replace(QUOTE_MARKS, '')
      .replace(/\t/g, (_, at: number) => {
        const spaces = TAB_STOP - ((at + added) % TAB_STOP);
        const width = spaces > 1 ? spaces : TAB_STOP + 1;
        added += width - 1;
        return ' '.repeat(width);
      })
      .replace(/\u3000/g, '  ')
      .replace(/\s/g, ' ')
      .replace(ADDRESS, '')
      .replace(DRAWING, (drawn) => ' '.repeat(Math.max(2, drawn.length)))
      // Mail programs write bold text between stars.
      .replace(/(?<!\S)\*(\S[^*]{0,100})\*(?!\S)/g, '$1')
      .trimEnd()
  );
}
