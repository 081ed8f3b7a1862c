// Joins runs into cells and lines, however their source happened to split them.

import { plainText, UNSPACED } from '../../../model/text.ts';
import type { TextPage, TextRun } from '../../model/page-text.ts';
import type { Cell, Line } from './model.ts';

/** Gaps, in heights of the type. */
const SPACE = 0.14;
const CELL_GAP = 0.85;
/** A till prints in a fixed width, in which one space is nearly as wide as the type is high. */
const SCANNED_CELL_GAP = 1.5;
const SPACED_LETTER_GAP = 1.6;
const SPACED_CHARACTER_GAP = 4.5;
/** A cell of more characters is prose, and is cut, so that no pattern meets a long text. */
const MAX_CELL_LENGTH = 400;
const MAX_CELLS_PER_LINE = 60;

const SPACED_CHARACTER = new RegExp(`^[${UNSPACED}](?::|$)`, 'u');
const middle = ({ y, height }: TextRun): number => y + height / 2;

/** A run's parts between wide spaces or rows of dots, which stand for the gaps between columns. */
function piecesOf(run: TextRun): TextRun[] {
  const printed = run.text.slice(0, MAX_CELL_LENGTH);
  if (!/\s\s|^\s|\s$|[._]{4}/.test(printed)) return [{ ...run, text: plainText(printed) }];
  const step = run.width / run.text.length;
  const spaced = printed.replace(/[._]{4,}/g, (dots) => ' '.repeat(dots.length));
  return [...spaced.matchAll(/\S+(?:\s\S+)*/g)].map(({ 0: text, index }) => ({
    ...run,
    text: plainText(text),
    x: run.x + index * step,
    width: text.length * step,
  }));
}

function rowsOf(runs: TextRun[]): TextRun[][] {
  const rows: TextRun[][] = [];
  let anchor: TextRun | undefined;
  for (const run of runs.sort((a, b) => middle(a) - middle(b))) {
    const shared = anchor
      ? Math.min(anchor.y + anchor.height, run.y + run.height) - Math.max(anchor.y, run.y)
      : 0;
    if (anchor && shared >= 0.5 * Math.min(anchor.height, run.height)) {
      rows.at(-1)?.push(run);
      // A heading may be as tall as two lines beside it, so the small type decides.
      if (run.height < 0.75 * anchor.height && run.text.length > 2) anchor = run;
    } else {
      rows.push([run]);
      anchor = run;
    }
  }
  return rows;
}

function widestGap(previous: TextRun, run: TextRun, isScanned: boolean): number {
  if (previous.text.length === 1) {
    if (SPACED_CHARACTER.test(previous.text) && SPACED_CHARACTER.test(run.text))
      return SPACED_CHARACTER_GAP;
    if (/^\p{L}{2}$/u.test(previous.text + run.text)) return SPACED_LETTER_GAP;
  }
  // Two numbers in narrow columns must not become one with a space for its thousands.
  if (!isScanned && /\d$/.test(previous.text) && /^\d/.test(run.text)) return 0.65;
  return isScanned ? SCANNED_CELL_GAP : CELL_GAP;
}

/** Cents in small, raised type have no decimal mark before them. */
function isRaisedCents(previous: TextRun, run: TextRun): boolean {
  return (
    /^\d\d$/.test(run.text) &&
    run.height < 0.8 * previous.height &&
    middle(run) < middle(previous) &&
    /(?:^|[^\d.,])\d+(?:,\d{3})*$/.test(previous.text)
  );
}

function append(cell: Cell, run: TextRun, separator: string): void {
  const start = cell.text.length + separator.length;
  cell.text += separator + run.text;
  const { x, width, confidence = 1 } = run;
  cell.parts.push({ start, end: cell.text.length, x, width, confidence });
  cell.width = Math.max(cell.width, x + width - cell.x);
  if (run.height > cell.height && run.text.length > 1) [cell.y, cell.height] = [run.y, run.height];
}

function fillLine(line: Line, row: TextRun[], isScanned: boolean): void {
  let previous: TextRun | undefined;
  for (const run of row.sort((a, b) => a.x - b.x)) {
    // Some programs make bold type by printing a text twice.
    if (previous?.text === run.text && run.x - previous.x < 0.3 * Math.min(run.width, run.height))
      continue;
    const cell = line.cells.at(-1);
    const size = Math.min(run.height, previous?.height ?? 0);
    const gap = previous ? (run.x - previous.x - previous.width) / size : 0;
    const joins = previous && gap < widestGap(previous, run, isScanned) && gap > -1;
    if (cell && joins && cell.text.length < MAX_CELL_LENGTH) {
      const isCents = !isScanned && previous && isRaisedCents(previous, run);
      append(cell, run, isCents ? '.' : gap > SPACE || isScanned ? ' ' : '');
    } else if (line.cells.length < MAX_CELLS_PER_LINE) {
      const { x, y, width, height } = run;
      const contents = { parts: [], words: [], terms: [], days: [], numbers: [] };
      const next: Cell = { x, y, width, height, text: '', line, ...contents };
      append(next, run, '');
      line.cells.push(next);
    }
    previous = run;
  }
}

/** Adds the lines of a page, from its top. */
export function addLines(lines: Line[], { runs, origin }: TextPage, page: number): void {
  const pieces = runs
    .filter(({ x, y, width, height }) => height > 0 && Number.isFinite(x + y + width + height))
    .flatMap(piecesOf)
    .filter(({ text }) => text !== '' && !/^[-=*_~.]{3,}$/.test(text));
  for (const row of rowsOf(pieces)) {
    const { y = 0, height = 0 } = row[row.length >> 1] ?? {};
    const line: Line = { page, index: lines.length, y, height, cells: [] };
    fillLine(line, row, origin === 'ocr');
    lines.push(line);
  }
}
