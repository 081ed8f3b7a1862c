// What a page calls each value of a row, and how well that fits the field that is wanted.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { oneOf } from '../../shared/words.ts';
import {
  type Box,
  boxAround,
  encloses,
  isTableRow,
  lineAround,
  selfAndAncestors,
  textOf,
  within,
} from '../text/page-text.ts';
import { cellsOf, findHeaderRow, headingOver, MAX_LABEL } from './column-headers.ts';
import type { PageValues, Value } from './find-values.ts';
import { namesQuantity, ONLY_TAX, weightOf } from './label-weights.ts';

export interface Label {
  /** The words that a recipe remembers, or none. */
  name: string;
  weight: number;
  /** The heading of its column, as printed. */
  heading: string;
  /** The words of a heading over several columns, which a recipe may know it by too. */
  group?: string;
}

/** A word like these beside a value is its row's state, and no name for it. */
const STATE = oneOf(PAGE_WORDS.rows.statuses);

export function labelOf(values: PageValues, row: Box, value: Value): Label {
  const { heading, group } = headingOver(values, row, value.box);
  const label = ownLabelOf(values, row, value, heading);
  if (!group) return label;
  const words = wordsOf(group);
  const weight = label.weight || weightOf(value.kind, words);
  return { ...label, weight, heading: `${group} ${label.heading}`, group: words };
}

/** Words beside the value come first, then its column's heading, then the markup's own names. */
function ownLabelOf(values: PageValues, row: Box, value: Value, heading: string): Label {
  const path = selfAndAncestors(value.box, row);
  const given = path
    .slice(0, -1)
    .map(
      ({ element }) =>
        element.getAttribute('data-label') ??
        element.getAttribute('data-title') ??
        element.getAttribute('data-th'),
    );
  const column = given.find(Boolean) || heading;
  const inCard = value.kind === 'amount' ? labelInItemTable(values, row, value) : undefined;
  if (inCard) return inCard;
  const beside = wordsBeside(values, row, value, column !== '');
  // Below a number in its own column, "Mobile line" says what was billed.
  if (value.kind === 'reference' && weightOf(value.kind, wordsOf(column)) > 0)
    if (weightOf(value.kind, beside[2] ?? '') < 0) beside.pop();
  const name = [...beside, wordsOf(column)].find((words) => weightOf(value.kind, words) !== 0);
  if (name) return { name, weight: weightOf(value.kind, name), heading: column };

  const declared = path
    .slice(0, -1)
    .slice(0, 3)
    .flatMap(({ element }) => FIELD_NAMES.map((mark) => element.getAttribute(mark) ?? ''))
    .map((field) => weightOf(value.kind, SCHEMA_NAMES.get(field) ?? wordsOf(field)))
    .find(Boolean);
  if (declared) return { name: wordsOf(column), weight: declared, heading: column };

  const marks = path
    .slice(0, -1)
    .slice(0, 3)
    .map(({ element }) =>
      wordsOf(
        ['class', 'data-testid', 'slot', 'title', 'aria-label']
          .map((mark) => element.getAttribute(mark) ?? '')
          .join(' '),
      ),
    );
  const hinted =
    marks.map((words) => weightOf(value.kind, words.replace(LAYOUT, ''))).find(Boolean) ?? 0;
  return { name: wordsOf(column), weight: hinted / 2, heading: column };
}

/** Where microdata and data grids say which field of a record an element shows. */
const FIELD_NAMES = ['itemprop', 'data-field', 'data-column', 'data-col', 'col-id', 'data-key'];
/** Of schema.org's names for a bill's fields, those whose words would mislead. */
const SCHEMA_NAMES = new Map([['totalPaymentDue', 'total']]);

/** The label of a price that is an item's, and not the bill's. */
export const ITEM_PRICE: Label = { name: '×', weight: -4, heading: '' };

/**
 * A card may hold a table of its items, where "Total" heads each item's. There a figure is the
 * bill's only by the words before it in its line.
 */
function labelInItemTable(values: PageValues, row: Box, value: Value): Label | undefined {
  const line = selfAndAncestors(value.box, row).find(isTableRow);
  const header = line && line !== row && findHeaderRow(values, line);
  if (!header || !encloses(row, header) || within(values.date, line).length > 0) return undefined;
  const { pageText } = values;
  const [before] = textOf(pageText, { start: line.start, end: value.start })
    .split('\n')
    .filter((text) => /\p{L}/u.test(text) && !/^[A-Z]{3} ?$/.test(text))
    .slice(-1);
  const name = wordsOf(before ?? '').replace(/ ?\S*\d\S*/g, '');
  const weight = weightOf('amount', name);
  const isOfItems =
    header.children.some((cell) => namesQuantity(wordsOf(textOf(pageText, cell)))) ||
    line.parent?.children.some(
      (other) => other !== line && within(values.datesAndAmounts, other).length > 0,
    );
  if (!isOfItems) return undefined;
  return weight !== 0 && name.length <= MAX_LABEL ? { name, weight, heading: '' } : ITEM_PRICE;
}

/** Class names that sound like labels and are about looks. */
const LAYOUT =
  /\b(?:start|end|base|card|items?|line|inline|from|no|open|mobile|rate|ex|account|previous|prior)\b/g;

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
      !/^\d|\.pdf$/i.test(textOf(pageText, other)) &&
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
