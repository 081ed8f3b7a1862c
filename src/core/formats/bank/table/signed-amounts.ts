import { sumAmounts } from '../../../model/money.ts';
import { problem } from '../../../model/notices.ts';
import {
  decimalMarkOf,
  type PrintedAmount,
  type PrintedAmountHints,
  readPrintedAmount,
  requirePrintedAmount,
} from '../statement-amounts.ts';
import { CARD_ISSUER, CARD_REPAYMENT, FEE, normalizeCell, SPENDING } from '../statement-words.ts';
import type { ColumnRoles } from './column-roles.ts';
import { type Column, directionOf, isBlank } from './columns.ts';
import type { Row } from './rows.ts';

/** 1 if a row's figure stands as printed, -1 if its sign is reversed, 0 if nothing tells. */
type SignRule = (row: Row, figure: PrintedAmount) => number;
type FigureAt = (row: Row | undefined, column: Column | undefined) => PrintedAmount | undefined;

export function cellOf(row: Row | undefined, column: Column | undefined): string {
  return (column && row?.cells[column.index]) ?? '';
}

export interface AmountReader {
  /** What tells the signs: columns and words, a falling balance, or nothing but the print. */
  signedBy: 'words' | 'balance' | 'print';
  figureAt: FigureAt;
  /** Negative for money out, or as printed where nothing tells the row's direction. */
  read(row: Row): PrintedAmount & { isUnclear?: boolean };
}

/** The amounts of a table's first reading. */
export function amountReader(
  rows: Row[],
  roles: ColumnRoles,
  currencyAt: (row: Row | undefined) => string | undefined,
): AmountReader {
  const { amount, debit, credit, balance } = roles;
  const printed = rows.flatMap((row) =>
    [amount, debit, credit, balance].map((at) => cellOf(row, at)),
  );
  const decimal = decimalMarkOf(printed);
  const hintsAt = (row: Row | undefined): PrintedAmountHints => ({
    decimal,
    currency: currencyAt(row),
  });
  const figureAt: FigureAt = (row, column) => readPrintedAmount(cellOf(row, column), hintsAt(row));

  if (amount) {
    const { signRule, signedBy } = signRuleOf(rows, roles, figureAt);
    const fees = roles.columns.find(({ heading }) => FEE.test(heading));
    const read: AmountReader['read'] = (row) => {
      const figure = requirePrintedAmount(cellOf(row, amount), hintsAt(row));
      // A charge with no payment, such as a plan's price, stands in the column of fees.
      const fee = figure.value === 0 ? figureAt(row, fees) : undefined;
      if (fee && fee.value > 0) return { ...fee, value: -fee.value };
      const factor = figure.value === 0 ? 1 : signRule(row, figure);
      if (factor === 0) return { ...figure, isUnclear: true };
      return { ...figure, value: factor * figure.value };
    };
    return { signedBy, figureAt, read };
  }
  // Debits are printed with a minus or without. One that differs from most is a reversal.
  const debitSign = signTally(rows.map((row) => figureAt(row, debit)?.value)) < 0 ? 1 : -1;
  // Card issuers put the minus on credits.
  const credits = rows.map((row) => figureAt(row, credit)?.value);
  const creditSign = debit && debitSign < 0 && signTally(credits) < 0 ? -1 : 1;
  const read: AmountReader['read'] = (row) => {
    const [paid, received] = [cellOf(row, debit), cellOf(row, credit)].map((cell) =>
      isBlank(cell) ? undefined : requirePrintedAmount(cell, hintsAt(row)),
    );
    if (!paid && !received) throw problem('amount_missing', {});
    return {
      value: sumAmounts([debitSign * (paid?.value ?? 0), creditSign * (received?.value ?? 0)]),
      currency: paid?.currency ?? received?.currency,
    };
  };
  return { signedBy: 'words', figureAt, read };
}

/** How many more values are positive than negative. */
export function signTally(values: (number | undefined)[]): number {
  return values.reduce<number>((total, value) => total + Math.sign(value ?? 0), 0);
}

function signRuleOf(
  rows: Row[],
  roles: ColumnRoles,
  figureAt: FigureAt,
): { signRule: SignRule; signedBy: AmountReader['signedBy'] } {
  const figures = rows.map((row) => figureAt(row, roles.amount));
  const values = figures.map((figure) => figure?.value);
  if (printsChargesPositive(rows, roles, values)) return { signRule: () => -1, signedBy: 'words' };
  const isCard = isCardExport(roles) && signTally(values) > 0;
  const stated = byFlag(rows, roles.flag, values) ?? byMark(figures);
  if (stated) return { signRule: stated, signedBy: 'words' };
  const shown = byBalance(rows, values, (row) => figureAt(row, roles.balance)?.value);
  if (shown) return { signRule: shown, signedBy: 'balance' };
  return { signRule: () => (isCard ? -1 : 1), signedBy: isCard ? 'words' : 'print' };
}

/** A column of D and C, Af and Bij, or of CR alone. It has no say over amounts with signs. */
function byFlag(
  rows: Row[],
  flag: Column | undefined,
  values: (number | undefined)[],
): SignRule | undefined {
  if (!flag) return undefined;
  const directions = rows.map((row) => directionOf(cellOf(row, flag)));
  const isSigned = values.some((value = 0) => value < 0);
  if (isSigned && signTally(values.filter((_, at) => directions[at] === -1)) <= 0) return undefined;
  const unflagged = Number(!directions.includes(1)) - Number(!directions.includes(-1));
  return (row, { value }) => {
    const cell = cellOf(row, flag);
    if (value < 0) return 1;
    return cell ? directionOf(cell) : unflagged;
  };
}

/** Where only credits are marked, with `CR` or `+`, and nothing has a minus, the rest are debits. */
function byMark(figures: (PrintedAmount | undefined)[]): SignRule | undefined {
  if (figures.some((figure) => figure && figure.value < 0)) return undefined;
  return figures.some((figure) => figure?.mark) ? (_, { mark }) => (mark ? 1 : -1) : undefined;
}

/** Unsigned amounts beside a balance that falls by some of them. The oldest row stays unclear. */
function byBalance(
  rows: Row[],
  values: (number | undefined)[],
  balanceOf: (row: Row | undefined) => number | undefined,
): SignRule | undefined {
  if (values.some((value = 0) => value < 0)) return undefined;
  const balances = rows.map(balanceOf);
  const [oldestFirst = [], newestFirst = []] = [-1, 1].map((before) =>
    values.map((value = Number.NaN, at) => {
      const step = (balances[at] ?? Number.NaN) - (balances[at + before] ?? Number.NaN);
      return Math.abs(Math.abs(step) - value) < 0.005 ? Math.sign(step) : 0;
    }),
  );
  const told = (signs: number[]): number => signs.filter(Boolean).length;
  // Equal amounts fit both ways, and rising balances then read as falling ones.
  if (told(oldestFirst) === told(newestFirst)) return undefined;
  const signs = told(oldestFirst) > told(newestFirst) ? oldestFirst : newestFirst;
  if (!signs.includes(-1)) return undefined;
  const byRow = new Map(rows.map((row, at) => [row, signs[at]]));
  return (row) => byRow.get(row) ?? 0;
}

/** Card issuers count what is owed: a purchase is positive, and paying the card off negative. */
function printsChargesPositive(
  rows: Row[],
  roles: ColumnRoles,
  values: (number | undefined)[],
): boolean {
  const saying = (pattern: RegExp, columns: (Column | undefined)[]): typeof values =>
    values.filter((_, at) =>
      columns.some((column) => pattern.test(normalizeCell(cellOf(rows[at], column)))),
    );
  const repayments = saying(CARD_REPAYMENT, roles.labels);
  if (repayments.length > 0)
    return signTally(repayments) < 0 && signTally(values) >= signTally(repayments);
  const flagged = (direction: number): typeof values =>
    values.filter((_, at) => directionOf(cellOf(rows[at], roles.flag)) === direction);
  const received = signTally(flagged(1));
  if (received !== 0) return received < 0 && signTally(flagged(-1)) > 0;
  const isSigned = values.some((value = 0) => value < 0);
  return isSigned && signTally(values) >= 0 && signTally(saying(SPENDING, [roles.flag])) > 0;
}

function isCardExport({ columns, balance }: ColumnRoles): boolean {
  return !balance && columns.some(({ heading }) => CARD_ISSUER.test(heading));
}
