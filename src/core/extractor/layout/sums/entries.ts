// Gives each figure the role that its label proposes.

import { neighbour } from '../sheet/geometry.ts';
import { type Label, labelAbove, labelAfter, labelBefore } from '../sheet/labels.ts';
import { has, means } from '../sheet/lexicon.ts';
import {
  type Cell,
  type Figure,
  type Line,
  type Meaning,
  type Sheet,
  UNIT,
} from '../sheet/model.ts';

export type Role =
  | 'gross'
  | 'total'
  | 'due'
  | 'net'
  | 'amount'
  | 'tax'
  | 'paid'
  | 'tender'
  | 'change'
  | 'rounding'
  | 'discount'
  | 'charge'
  | 'withholding'
  | 'previous'
  | 'aside';

export interface Entry extends Figure {
  role: Role | undefined;
  label: Label | undefined;
  /** Its label has nothing but known words, and belongs to this figure alone. */
  isPlain: boolean;
  /** It stands in the table of lines, or in a column of another table. */
  isInTable: boolean;
  /** Its place among the entries. */
  index: number;
}

/** A label with more unknown words is a sentence or a product's name. */
const MAX_UNKNOWN = 4;
const SUMS: Meaning[] = ['total', 'gross', 'due', 'amount', 'net'];
const CLOSING_ROLES = new Set<Role | undefined>(['gross', 'total', 'due', 'net']);

export const moneyIn = (cell: Cell): Figure[] => cell.numbers.filter(({ isMoney }) => isMoney);
const numbersIn = (cell: Cell): Figure[] => cell.numbers;

/** The role of a label that names a tax. */
function taxRole(label: Label): Role {
  const first = label.terms.find((term) => means(term, 'tax', 'including', 'excluding', ...SUMS));
  if (has(label, 'excluding') && !means(first, 'tax')) return 'net';
  // "Incl. VAT" heads the gross where another column is "Excl. VAT".
  const isPaired =
    label.side === 'above' && label.cell.line.cells.some((cell) => has(cell, 'excluding'));
  if (isPaired && means(first, 'including')) return 'gross';
  if (has(label, 'including') && means(first, ...SUMS)) {
    if (has(label, 'due')) return 'due';
    return has(label, 'net') ? 'total' : 'gross';
  }
  if (has(label, 'gross')) return 'gross';
  return has(label, 'net', 'excluding') ? 'net' : 'tax';
}

function roleOf(label: Label | undefined): Role | undefined {
  if (!label || label.terms.length === 0) return undefined;
  if (has(label, 'aside')) return 'aside';
  if (label.unknown > MAX_UNKNOWN) return undefined;
  // One Chinese or Japanese character is also a part of many other words.
  if (label.unknown > 0 && label.terms.every(({ length }) => length === 1)) return undefined;
  const last = label.terms.at(-1);
  // "Amount after 5 August" is the price of paying late.
  if (
    means(last, 'including') &&
    label.cell.days.some(({ start }) => start === (last?.end ?? 0) + 1)
  )
    return 'aside';
  if (means(last, 'taxId', 'bank', 'ownNumber', 'paymentReference')) return 'aside';
  if (
    has(label, 'quantity', 'price') &&
    !has(label, 'amount', 'tax', 'gross', 'due', 'net', 'charge')
  )
    return has(label, 'quantity') && has(label, 'total') ? 'aside' : undefined;
  for (const role of ['previous', 'change', 'withholding'] as const)
    if (has(label, role)) return role;

  const startsAsSum = means(label.terms[0], ...SUMS);
  const isQualified = startsAsSum && has(label, 'including', 'excluding');
  if (has(label, 'rounding')) return isQualified ? 'gross' : 'rounding';
  if (has(label, 'paid') && !has(label, 'due', 'gross') && !(has(label, 'tax') && !isQualified))
    return has(label, 'tender') ? 'tender' : 'paid';
  if (has(label, 'discount')) return isQualified || has(label, 'net') ? 'net' : 'discount';
  if (has(label, 'charge') && !isQualified && !has(label, 'gross', 'due'))
    return means(label.terms[0], 'tax') ? 'tax' : 'charge';
  if (has(label, 'tax')) return taxRole(label);
  if (has(label, 'excluding') && startsAsSum) return 'net';
  for (const role of ['gross', 'due', 'tender', 'net'] as const) if (has(label, role)) return role;
  if (has(label, 'total')) return has(label, 'item') ? 'net' : 'total';
  return has(label, 'amount') ? 'amount' : undefined;
}

/** Whether a line heads the table of what was bought. */
export function isItemHeading({ cells }: Line): boolean {
  if (cells.some((cell) => cell.words.length > 12 || moneyIn(cell).length > 0)) return false;
  const count = (...meanings: Meaning[]): number =>
    Number(cells.some((cell) => has(cell, ...meanings)));
  const [item, quantity, price] = [count('item'), count('quantity'), count('price')];
  if (item + quantity + price >= 2) return true;
  // "Rate" also heads a table of taxes.
  if (item + quantity === 0 && (price === 0 || count('tax') > 0)) return false;
  const isWide = item > 0 && cells.length > 2 && cells.every(({ text }) => !/[\d:]/.test(text));
  return isWide || (cells.length > 1 && count('amount', 'total', 'net', 'gross') > 0);
}

/** Whether a line heads a row of sums, which ends the table of what was bought. */
function isSumHeading({ cells }: Line): boolean {
  const sums = cells.flatMap(({ terms }) => terms).filter((term) => means(term, 'tax', ...SUMS));
  return sums.length > 1 && cells.length > 1 && cells.every((cell) => moneyIn(cell).length === 0);
}

type Proposal = Pick<Entry, 'role' | 'label' | 'isInTable'>;

function propose(
  sheet: Sheet,
  figure: Figure,
  isAmongItems: boolean,
  next: Figure | undefined,
): Proposal {
  const left = labelBefore(sheet, figure, moneyIn);
  const role = roleOf(left);
  const after = labelAfter(figure);
  const trailing = after.unknown <= 1 && next?.cell !== figure.cell ? roleOf(after) : undefined;
  // "Total 12.00 incl. VAT" and "Total 10.00 net" say after the figure which total it is.
  if ((role === 'amount' || role === 'total') && (trailing === 'gross' || trailing === 'net'))
    return { role: trailing, label: left, isInTable: false };
  const isInRow = left?.isShared || (role && next && labelBefore(sheet, next, moneyIn)?.isShared);
  if (role && !isInRow) return { role, label: left, isInTable: false };
  if (isAmongItems && !CLOSING_ROLES.has(role))
    return { role: undefined, label: left, isInTable: true };

  const above = labelAbove(sheet, figure, numbersIn);
  const column = above && above.unknown <= 2 ? roleOf(above) : undefined;
  if (role) {
    // In a row of sums, the column says which sum each one is.
    const isNamed = column === 'net' || column === 'tax' || column === 'gross';
    const isSum = role === 'total' || role === 'tax';
    return { role: isNamed && isSum ? column : role, label: left, isInTable: role === 'tax' };
  }
  if (trailing && figure.isMoney) return { role: trailing, label: after, isInTable: false };
  const isOwnCell = left?.cell !== figure.cell;
  // A label with an amount of its own to its right does not head a column.
  const isHeading = above?.cell.line.cells.every(
    (cell) => cell.x <= above.cell.x || moneyIn(cell).length === 0,
  );
  if (column && above && isOwnCell && isHeading) {
    const below = neighbour(sheet, figure.cell.line, figure.cell, 1, 1.5);
    const hasRowBelow = below !== undefined && below.line.cells.flatMap(moneyIn).length > 1;
    return { role: column, label: above, isInTable: above.isShared || hasRowBelow };
  }
  return { role: undefined, label: left, isInTable: false };
}

export function entriesOf(sheet: Sheet): Entry[] {
  const entries: Entry[] = [];
  const hasCents = sheet.figures.filter(({ isMoney, sign }) => isMoney && !sign).length > 2;
  let isAmongItems = false;
  let lastHeading = -1;
  const hasRows = (): boolean => (entries.at(-1)?.cell.line.index ?? -1) > lastHeading;
  for (const line of sheet.lines) {
    if (isItemHeading(line)) lastHeading = line.index;
    // The headings of the items may take several lines.
    isAmongItems =
      lastHeading === line.index || (isAmongItems && (!hasRows() || !isSumHeading(line)));
    const figures = line.cells.flatMap(numbersIn);
    const money = figures.filter(({ isMoney }) => isMoney);
    for (const figure of figures) {
      const isLast = figure === figures.at(-1);
      if (!figure.isMoney && (isAmongItems || hasCents) && !(isLast && money.length === 0))
        continue;
      const next = money.find(
        ({ cell, start }) =>
          cell.x > figure.cell.x || (cell === figure.cell && start > figure.start),
      );
      const proposal = propose(sheet, figure, isAmongItems, next);
      const { label, isInTable } = proposal;
      // "Rounding 14.40" after a total of 14.38 is the rounded total.
      const isRounded =
        proposal.role === 'rounding' &&
        figure.value > UNIT &&
        entries.slice(-3).some(({ value }) => Math.abs(value - figure.value) < UNIT);
      const role = isRounded ? 'total' : proposal.role;
      const isPlain = label !== undefined && label.unknown === 0;
      if (isLast && CLOSING_ROLES.has(role) && (isPlain || money.length < 2)) isAmongItems = false;
      if (figure.isMoney || role || isInTable || figure.start === 0)
        entries.push(
          Object.assign({ role, label, isPlain, isInTable, index: entries.length }, figure),
        );
    }
  }
  return entries;
}
