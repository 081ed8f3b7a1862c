// The heading of the column that a value stands in, in a table or in anything that looks like one.

import { wordsOf } from '../../../../kit/index.ts';
import { memoize } from '../text/memoize.ts';
import {
  type Box,
  firstFrom,
  isInHeaderOrFooter,
  isTableRow,
  rowAround,
  selfAndAncestors,
  textOf,
  within,
} from '../text/page-text.ts';
import type { PageValues, ValueKind } from './find-values.ts';
import { weightOf } from './label-weights.ts';

export const MAX_LABEL = 48;
const MAX_COLUMNS = 100;

/** The box whose children are a row's cells. */
export const cellsOf: (row: Box) => Box = memoize((row: Box): Box => {
  let box = row;
  for (;;) {
    const [only, second] = box.children.filter(({ start, end }) => end > start);
    if (!only || second || isTableRow(box) || only.end - only.start < box.end - box.start)
      return box;
    box = only;
  }
});

/** In a header of two lines, `group` is the heading above `heading`. */
export function headingOver(
  values: PageValues,
  row: Box,
  box: Box,
): { heading: string; group?: string; cell?: Box } {
  // In a card, it is the line that holds the value that may have headings.
  const line = selfAndAncestors(box, row).find(isTableRow) ?? row;
  const cell = rowAround(cellsOf(line).children, box);
  const header = cell && findHeaderRow(values, line);
  if (!header) return { heading: '', cell };
  const column = columnOf(cell);
  const over = cellAt(header, column);
  const { above } = columnsOf(header);
  const upper = above && cellAt(above, column);
  const printed = (each: Box | undefined): string =>
    each
      ? textOf(values.pageText, each)
          .replaceAll('\n', ' ')
          .slice(0, 2 * MAX_LABEL)
      : '';
  return { heading: printed(over), group: upper === over ? '' : printed(upper), cell };
}

function cellAt(line: Box, column: number): Box | undefined {
  const { starts, cells } = columnsOf(line);
  const startOf = (cell: Box): number => starts.get(cell) ?? 0;
  const cell = cells[firstFrom(cells, (each) => startOf(each) > column) - 1];
  return cell && column < startOf(cell) + spanOf(cell) ? cell : undefined;
}

function spanOf({ element }: Box): number {
  return Math.max(
    1,
    Number(element.getAttribute('colspan') ?? element.getAttribute('aria-colspan')) || 1,
  );
}

interface Columns {
  /** From left to right, with those that reach down from the line above. */
  cells: Box[];
  starts: Map<Box, number>;
  width: number;
  /** The line above, if some of its cells reach into this one. */
  above?: Box;
}

/** The column at which each cell of a line begins, and how many they fill. */
const columnsOf = memoize((line: Box): Columns => {
  const siblings = isTableRow(line) ? (line.parent?.children ?? []) : [];
  const above = siblings[firstFrom(siblings, ({ index }) => index >= line.index) - 1];
  const reaching = new Map<number, Box>();
  let column = 0;
  for (const cell of above?.children ?? []) {
    if (Number(cell.element.getAttribute('rowspan')) > 1) reaching.set(column, cell);
    column += spanOf(cell);
  }

  const columns: Columns = {
    cells: [],
    starts: new Map(),
    width: 0,
    above: reaching.size > 0 ? above : undefined,
  };
  const add = (cell: Box | undefined): void => {
    if (!cell) return;
    columns.cells.push(cell);
    columns.starts.set(cell, columns.width);
    columns.width += spanOf(cell);
    add(reaching.get(columns.width));
  };
  add(reaching.get(0));
  for (const cell of line.children) add(cell);
  return columns;
});

export function columnOf(cell: Box): number {
  return (cell.parent && columnsOf(cell.parent).starts.get(cell)) ?? 0;
}

/** How many of a row's ancestors may hold its header. */
const HEADER_REACH = 6;

/** The nearest box above a row that has as many cells, with names in them and no values. */
export function findHeaderRow(values: PageValues, row: Box): Box | undefined {
  return headerOf(row, values);
}

const headerOf = memoize((row: Box, values: PageValues): Box | undefined => {
  let top = row;
  for (let step = 0; step < HEADER_REACH; step++) top = top.parent ?? top;
  const { width } = columnsOf(cellsOf(row));
  const { ofAny, ofTables } = headersOf(values);
  const [nearest] = [width - 1, width, width + 1]
    .flatMap((each) => {
      const headers = (isTableRow(row) ? ofTables : ofAny).get(each) ?? [];
      let place = firstFrom(headers, ({ index }) => index >= row.index) - 1;
      while ((headers[place]?.last ?? -1) >= row.index) place--;
      return headers[place] ?? [];
    })
    .sort((a, b) => b.index - a.index);
  return nearest && nearest.index > top.index ? nearest : undefined;
});

/** All the page's headers, by their width. */
const headersOf = memoize((values: PageValues) => {
  const headers = values.pageText.boxes.filter((box) => isHeader(values, box));
  const byWidth = (boxes: Box[]): Map<number, Box[]> =>
    Map.groupBy(boxes, (box) => columnsOf(box).width);
  return { ofAny: byWidth(headers), ofTables: byWidth(headers.filter(isTableRow)) };
});

function isHeader(values: PageValues, box: Box): boolean {
  const { children } = box;
  if (children.length < 2 || children.length > MAX_COLUMNS) return false;
  if (children.some(({ start, end }) => end - start > 4 * MAX_LABEL)) return false;
  if (within(values.datesAndAmounts, box).length > 0) return false;
  const names = children.map((cell) => wordsOf(textOf(values.pageText, cell)));
  if (names.filter(Boolean).length < 2 || names.some((name) => name.length > 2 * MAX_LABEL))
    return false;
  const named = (kind: ValueKind): boolean => names.some((name) => weightOf(kind, name) > 0);
  return (
    children.every(({ element }) => element.matches('th, [role="columnheader"]')) ||
    (named('amount') && (named('date') || named('reference')) && !isInHeaderOrFooter(box))
  );
}
