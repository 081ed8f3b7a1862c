// Where things stand on a sheet, and what stands beside them.

import type { Box, Place } from '../../model/page-text.ts';
import type { Cell, Line, Sheet, Span } from './model.ts';

export const rightOf = ({ x, width }: Box): number => x + width;

export const textOf = ({ cell, start, end }: Span): string => cell.text.slice(start, end);

export const wholeOf = (cell: Cell): Span => ({ cell, start: 0, end: cell.text.length });

function partsOf({ cell, start, end }: Span): Cell['parts'] {
  return cell.parts.filter((part) => part.start < end && part.end > start);
}

/** Within a run, each character is taken to be as wide as the next. */
export function placeOf(span: Span): Place {
  const { y, height, line } = span.cell;
  const parts = partsOf(span);
  const xAt = (part: Cell['parts'][number] | undefined, at: number): number => {
    if (!part) return span.cell.x;
    const share = (at - part.start) / (part.end - part.start);
    return part.x + part.width * Math.min(1, Math.max(0, share));
  };
  const x = xAt(parts[0], span.start);
  return { page: line.page, x, y, width: Math.max(0, xAt(parts.at(-1), span.end) - x), height };
}

/** That of its least certain word. */
export function confidenceOf(span: Span): number {
  return Math.min(1, ...partsOf(span).map(({ confidence }) => confidence));
}

/** How much two boxes share from left to right. It is negative for the gap between them. */
export function overlap(a: Box, b: Box): number {
  return Math.min(rightOf(a), rightOf(b)) - Math.max(a.x, b.x);
}

/** The cell so many places to the right, or to the left if negative. */
export function beside(cell: Cell, places: number): Cell | undefined {
  return cell.line.cells[cell.line.cells.indexOf(cell) + places];
}

/** Other columns may have lines of their own between two lines of this one. */
const MAX_LINES_BETWEEN = 6;

/** The nearest cell above (-1) or below (1) a box, within so many heights of its type. */
export function neighbour(
  sheet: Sheet,
  line: Line,
  box: Box,
  step: 1 | -1,
  reach: number,
): Cell | undefined {
  for (let away = 1; away <= MAX_LINES_BETWEEN; away++) {
    const other = sheet.lines[line.index + step * away];
    if (other?.page !== line.page) return undefined;
    let best: Cell | undefined;
    for (const cell of other.cells)
      if (overlap(cell, box) > (best ? overlap(best, box) : 0)) best = cell;
    if (!best) continue;
    const gap = step > 0 ? best.y - box.y - box.height : box.y - best.y - best.height;
    return gap <= reach * Math.max(box.height, best.height) ? best : undefined;
  }
  return undefined;
}

/** How far down its page a cell stands, from 0 to 1. */
export function depthOf(sheet: Sheet, cell: Cell): number {
  return cell.y / (sheet.pages[cell.line.page]?.height || 1);
}
