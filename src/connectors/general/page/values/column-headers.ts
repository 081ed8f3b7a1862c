// The heading of the column that a value stands in, in a table or in anything that looks like one.

import { wordsOf } from '../../../../kit/index.ts';
import {
  type Box,
  encloses,
  isInHeaderOrFooter,
  isTableRow,
  selfAndAncestors,
  textOf,
  within,
} from '../text/page-text.ts';
import type { PageValues, ValueKind } from './find-values.ts';
import { weightOf } from './label-weights.ts';

export const MAX_LABEL = 48;

/** The box whose children are a row's cells. */
export function cellsOf(row: Box): Box {
  let box = row;
  for (;;) {
    const [only, second] = box.children.filter(({ start, end }) => end > start);
    if (!only || second || isTableRow(box) || only.end - only.start < box.end - box.start)
      return box;
    box = only;
  }
}

const headers = new WeakMap<Box, Box | undefined>();

export function headingOver(
  values: PageValues,
  row: Box,
  box: Box,
): { heading: string; cell?: Box } {
  // In a card, it is the line that holds the value that may have headings.
  const line = selfAndAncestors(box, row).find(isTableRow) ?? row;
  const cell = cellsOf(line).children.find((each) => encloses(each, box));
  const header = cell && findHeaderRow(values, line);
  if (!header) return { heading: '', cell };
  const column = columnOf(cell);
  const over = header.children.findLast((heading) => columnOf(heading) <= column);
  const text = over && column < columnOf(over) + spanOf(over) ? textOf(values.pageText, over) : '';
  return { heading: text.replaceAll('\n', ' ').slice(0, 2 * MAX_LABEL), cell };
}

function spanOf({ element }: Box): number {
  return Number(element.getAttribute('colspan') ?? element.getAttribute('aria-colspan')) || 1;
}

function columnOf(cell: Box): number {
  const before = cell.parent?.children.slice(0, cell.parent.children.indexOf(cell)) ?? [];
  return before.reduce((sum, other) => sum + spanOf(other), 0);
}

/** The nearest box above a row that has as many cells, with names in them and no values. */
export function findHeaderRow(values: PageValues, row: Box): Box | undefined {
  if (headers.has(row)) return headers.get(row);
  const { pageText } = values;
  const widthOf = (box: Box): number => box.children.reduce((sum, cell) => sum + spanOf(cell), 0);
  const width = widthOf(cellsOf(row));
  const isHeader = (box: Box): boolean => {
    const missing = width - widthOf(box);
    if (box.children.length < 2 || missing < -1 || missing > 1) return false;
    if (
      within(values.datesAndAmounts, box).length > 0 ||
      (isTableRow(box) !== isTableRow(row) && !isTableRow(box))
    )
      return false;
    const names = box.children.map((cell) => wordsOf(textOf(pageText, cell)));
    if (names.filter(Boolean).length < 2 || names.some((name) => name.length > 2 * MAX_LABEL))
      return false;
    const isDeclared = box.children.every(({ element }) =>
      element.matches('th, [role="columnheader"]'),
    );
    const named = (kind: ValueKind): boolean => names.some((name) => weightOf(kind, name) > 0);
    return (
      isDeclared ||
      (!isInHeaderOrFooter(box) && named('amount') && (named('date') || named('reference')))
    );
  };

  const top = selfAndAncestors(row).slice(0, 7).at(-1) as Box;
  let header: Box | undefined;
  for (let index = row.index - 1; index > top.index && !header; index--) {
    const box = pageText.boxes[index] as Box;
    if (box.last >= row.index) continue;
    if (isHeader(box)) header = box;
    else if (box.parent === row.parent && headers.get(box) && widthOf(cellsOf(box)) === width) {
      header = headers.get(box);
    }
  }
  headers.set(row, header);
  return header;
}
