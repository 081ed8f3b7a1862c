// What a page calls each value of a row, and how well that fits the field that is wanted.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { oneOf } from '../../shared/words.ts';
import {
  type Box,
  boxAround,
  isTableRow,
  lineAround,
  selfAndAncestors,
  textOf,
  within,
} from '../text/page-text.ts';
import { cellsOf, headingOver, MAX_LABEL } from './column-headers.ts';
import type { PageValues, Value } from './find-values.ts';
import { ONLY_TAX, weightOf } from './label-weights.ts';

export interface Label {
  /** The words that a recipe remembers, or none. */
  name: string;
  weight: number;
  /** The heading of its column, as printed. */
  heading: string;
}

/** A word like these beside a value is its row's state, and no name for it. */
const STATE = oneOf(PAGE_WORDS.rows.statuses);

/** Words beside the value come first, then its column's heading, then the markup's own names. */
export function labelOf(values: PageValues, row: Box, value: Value): Label {
  const path = selfAndAncestors(value.box, row);
  const { heading } = headingOver(values, row, value.box);
  const given = path
    .slice(0, -1)
    .map(
      ({ element }) =>
        element.getAttribute('data-label') ??
        element.getAttribute('data-title') ??
        element.getAttribute('data-th'),
    );
  const column = given.find(Boolean) || heading;
  const beside = wordsBeside(values, row, value, column !== '');
  const name = [...beside, wordsOf(column)].find((words) => weightOf(value.kind, words) !== 0);
  if (name) return { name, weight: weightOf(value.kind, name), heading: column };

  const marks = path
    .slice(0, -1)
    .slice(0, 3)
    .map(({ element }) =>
      wordsOf(
        ['class', 'data-testid', 'itemprop', 'slot', 'title', 'aria-label']
          .map((mark) => element.getAttribute(mark) ?? '')
          .join(' '),
      ),
    );
  const hinted =
    marks.map((words) => weightOf(value.kind, words.replace(LAYOUT, ''))).find(Boolean) ?? 0;
  return { name: wordsOf(column), weight: hinted / 2, heading: column };
}

/** Class names that sound like labels and are about looks. */
const LAYOUT =
  /\b(?:start|end|base|card|items?|line|inline|from|no|open|mobile|rate|ex|account)\b/g;

function wordsBeside(values: PageValues, row: Box, value: Value, hasColumn: boolean): string[] {
  const { pageText } = values;
  const line = lineAround(pageText, value);
  const others = within(values.datesAndAmounts, line).filter((other) => other !== value);
  const start = Math.max(
    line.start,
    ...others.filter(({ end }) => end <= value.start).map(({ end }) => end),
  );
  const isLast = others.every((other) => other.start < value.start);
  const before =
    textOf(pageText, { start, end: value.start })
      .split(/[·•|;]/)
      .at(-1) ?? '';
  const after = isLast
    ? textOf(pageText, { start: value.end, end: line.end }).split(/[·•|;,]| - /)[0]
    : '';
  const clean = (text = ''): string =>
    wordsOf(text)
      .replace(/ ?\w*\d\w*/g, '')
      .trim();
  const near = [
    clean(before.slice(-MAX_LABEL)),
    value.kind === 'amount' ? clean(after?.slice(0, 20)) : '',
  ];
  // In "incl. £7.42 VAT", the amount is the tax.
  if (ONLY_TAX.test(near[1] ?? '')) return [near[1] as string];
  if (start > line.start) return [near.join(' ').trim()];

  const neighbour = (offset: number): string => {
    if (offset < row.start || offset >= row.end) return '';
    const other = lineAround(pageText, { start: offset, end: offset });
    const shared = boxAround(pageText, {
      start: Math.min(other.start, line.start),
      end: Math.max(other.end, line.end),
    });
    const words = clean(textOf(pageText, other));
    const isOtherCell = isTableRow(shared) || (hasColumn && shared === cellsOf(row));
    // A caption below counts only where the two are alone together.
    const isCaption =
      offset < line.start || (shared.start >= line.start && shared.end <= other.end);
    const isName =
      other.end - other.start <= MAX_LABEL &&
      !/^\d/.test(textOf(pageText, other)) &&
      within(values.datesAndAmounts, other).length === 0;
    const isPair = isTableRow(shared) && shared !== row && shared.children.length === 2;
    return isName &&
      isCaption &&
      (!isOtherCell || isPair) &&
      !(STATE.test(words) && shared === cellsOf(row))
      ? words
      : '';
  };
  const above = neighbour(line.start - 2);
  return [near.join(' ').trim(), `${above} ${near.join(' ')}`.trim(), neighbour(line.end + 1)];
}
