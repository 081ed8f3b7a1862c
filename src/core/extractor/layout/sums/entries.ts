// Gives each figure the role that its label proposes.

import { type Label, labelAbove, labelAfter, labelBefore } from '../sheet/labels.ts';
import { has, means } from '../sheet/lexicon.ts';
import type { Cell, Figure, Line, Meaning, Sheet } from '../sheet/model.ts';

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
  const last = label.terms.at(-1);
  if (means(last, 'taxId', 'bank', 'ownNumber', 'paymentReference')) return 'aside';
  if (has(label, 'quantity', 'price') && !has(label, 'amount', 'tax', 'gross', 'due', 'net'))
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
  const kinds = count('item') + count('quantity') + count('price');
  return (
    kinds >= 2 || (kinds === 1 && cells.length > 1 && count('amount', 'total', 'net', 'gross') > 0)
  );
}

type Proposal = Pick<Entry, 'role' | 'label' | 'isInTable'>;

function propose(sheet: Sheet, figure: Figure, isAmongItems: boolean, isInRow: boolean): Proposal {
  const left = labelBefore(sheet, figure, moneyIn);
  const role = roleOf(left);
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
  const after = labelAfter(figure);
  const trailing = after.unknown <= 1 ? roleOf(after) : undefined;
  if (trailing && figure.isMoney) return { role: trailing, label: after, isInTable: false };
  const isOwnCell = left?.cell !== figure.cell;
  // A label with an amount of its own to its right does not head a column.
  const isHeading = above?.cell.line.cells.every(
    (cell) => cell.x <= above.cell.x || moneyIn(cell).length === 0,
  );
  if (column && above && isOwnCell && isHeading)
    return { role: column, label: above, isInTable: above.isShared };
  return { role: undefined, label: left, isInTable: false };
}

export function entriesOf(sheet: Sheet): Entry[] {
  const entries: Entry[] = [];
  const hasCents = sheet.figures.filter(({ isMoney, sign }) => isMoney && !sign).length > 2;
  let isAmongItems = false;
  for (const line of sheet.lines) {
    if (isItemHeading(line)) isAmongItems = true;
    const figures = line.cells.flatMap(numbersIn);
    const money = figures.filter(({ isMoney }) => isMoney);
    for (const figure of figures) {
      const isLast = figure === figures.at(-1);
      if (!figure.isMoney && (isAmongItems || hasCents) && !(isLast && money.length === 0))
        continue;
      const { role, label, isInTable } = propose(sheet, figure, isAmongItems, money.length > 1);
      const isPlain = label !== undefined && label.unknown === 0;
      if (isLast && CLOSING_ROLES.has(role) && (isPlain || money.length < 2)) isAmongItems = false;
      if (figure.isMoney || role || isInTable || figure.start === 0)
        entries.push({ ...figure, role, label, isPlain, isInTable, index: entries.length });
    }
  }
  return entries;
}
