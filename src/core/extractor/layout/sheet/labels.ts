// The words that say what a value is: before it on its line, or above it.

import { signIn } from './figures.ts';
import { beside, neighbour, overlap, placeOf, rightOf, wholeOf } from './geometry.ts';
import type { Cell, Range, Sheet, Span, Term, Word } from './model.ts';

export interface Label {
  terms: Term[];
  /** Its words, but for numbers and currencies. */
  words: Word[];
  /** How many of those, of three letters or more, are in no list. */
  unknown: number;
  side: 'left' | 'above';
  /** Other values stand between it and this one. */
  isShared: boolean;
  cell: Cell;
}

/** Gives the values of a cell at which a label ends. */
type Stops = (cell: Cell) => Range[];

function isCovered(word: Word, ranges: Range[]): boolean {
  return ranges.some(({ start, end }) => start <= word.start && end >= word.end);
}

export function labelOf(span: Span, side: Label['side'] = 'left', isShared = false): Label {
  const { cell, start, end } = span;
  const terms = cell.terms.filter(
    (term) => term.start >= start && term.end <= end && term.meanings.size > 0,
  );
  const words: Word[] = [];
  let unknown = 0;
  for (const word of cell.words) {
    if (word.end > end) break;
    if (word.start < start || word.folded < ':') continue;
    const isKnown = isCovered(word, terms);
    if (!isKnown && isCovered(word, cell.days)) continue;
    if (!isKnown && word.folded.length <= 4 && signIn(cell.text.slice(word.start, word.end)))
      continue;
    words.push(word);
    if (!isKnown) unknown += word.folded.length > 2 ? 1 : word.folded > '\u2e80' ? 0.5 : 0;
  }
  return { terms, words, unknown, side, isShared, cell };
}

/** A label may be set a little higher or lower than its value, and so fall on another line. */
function offsetLabel(sheet: Sheet, cell: Cell, stops: Stops): Label | undefined {
  for (const step of [-1, 1]) {
    const line = sheet.lines[cell.line.index + step];
    const other = line?.cells.findLast(({ x }) => x < rightOf(cell));
    if (!other || line?.page !== cell.line.page || rightOf(other) > cell.x) continue;
    const distance = Math.abs(other.y + other.height / 2 - cell.y - cell.height / 2);
    if (distance < Math.max(cell.height, other.height) && stops(other).length === 0)
      return labelOf(wholeOf(other));
  }
  return undefined;
}

const MAX_CELLS_BACK = 8;

/** The nearest words before a value on its line. */
export function labelBefore(sheet: Sheet, span: Span, stops: Stops): Label | undefined {
  let cell: Cell | undefined = span.cell;
  let isShared = false;
  for (let back = 0; cell && back < MAX_CELLS_BACK; back++, cell = beside(cell, -1)) {
    let end = back === 0 ? span.start : cell.text.length;
    const earlier = stops(cell).filter((stop) => stop.end <= end);
    for (const stop of [...earlier.reverse(), undefined]) {
      const label = labelOf({ cell, start: stop?.end ?? 0, end }, 'left', isShared);
      if (label.terms.length > 0 || label.unknown > 0) return stop ? label : extended(label, stops);
      if (stop) [end, isShared] = [stop.start, true];
    }
  }
  return isShared ? undefined : offsetLabel(sheet, span.cell, stops);
}

/** A label goes on in the cell before it, if that is close, or if its own words say nothing. */
function extended(label: Label, stops: Stops): Label {
  const { cell } = label;
  const previous = beside(cell, -1);
  if (!previous || stops(previous).length > 0 || previous.words.length > 5) return label;
  const isClose = cell.x - rightOf(previous) < 2 * cell.height && !/\d/.test(previous.text);
  const isAside = /^\(/.test(cell.text) || (label.terms.length === 0 && label.words.length === 1);
  if (!isClose && !isAside) return label;
  const first = labelOf(wholeOf(previous));
  if (first.terms.length === 0) return label;
  return {
    ...label,
    terms: [...first.terms, ...label.terms],
    words: [...first.words, ...label.words],
    unknown: first.unknown + label.unknown,
  };
}

const MAX_ROWS_UP = 4;

/** In a form, a heading is set to the left of its box, and the value to the right. */
function boxHeading(sheet: Sheet, cell: Cell): Cell | undefined {
  const previous = beside(cell, -1);
  const x = previous ? rightOf(previous) : cell.x - 6 * cell.height;
  const heading = neighbour(sheet, cell.line, { ...cell, x, width: cell.x - x }, -1, 1.6);
  return heading && heading.x >= x - cell.height && heading.line.cells.length > 1
    ? heading
    : undefined;
}

/** Narrow columns' headings run together, so each value takes the words nearest to it. */
function partAbove(heading: Cell, span: Span): Span {
  const rivals = span.cell.line.cells.filter((cell) => overlap(cell, heading) > 0);
  if (rivals.length < 2 || heading.terms.length < 2) return wholeOf(heading);
  const own = heading.terms.filter((term) => {
    const box = placeOf({ ...term, cell: heading });
    return rivals.every((cell) => overlap(cell, box) <= overlap(span.cell, box));
  });
  return { cell: heading, start: own[0]?.start ?? 0, end: own.at(-1)?.end ?? 0 };
}

/** The heading above a value, past the values of a few other rows. */
export function labelAbove(sheet: Sheet, span: Span, stops: Stops): Label | undefined {
  const place = placeOf(span);
  const [over, boxed] = [
    neighbour(sheet, span.cell.line, place, -1, 2.2),
    boxHeading(sheet, span.cell),
  ];
  let cell =
    boxed && boxed.line.index > (over?.line.index ?? -1) && stops(boxed).length === 0
      ? boxed
      : over;
  for (let up = 0; cell && up < MAX_ROWS_UP; up++) {
    if (stops(cell).length === 0) return labelOf(partAbove(cell, span), 'above', up > 0);
    cell = neighbour(sheet, cell.line, cell, -1, 2.2);
  }
  return undefined;
}

/** The words after a value in its cell, as in "$19.00 paid on". */
export function labelAfter({ cell, end }: Span): Label {
  return labelOf({ cell, start: end, end: cell.text.length });
}
