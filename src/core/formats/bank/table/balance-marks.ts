// The balances that stand in rows of their own: above a table, among its payments or under them.

import { groupBy } from '../../../model/arrays.ts';
import { Problem } from '../../../model/notices.ts';
import type { Step } from '../proof/ledger.ts';
import { balanceOf, findSummaryRows, reasonFor } from '../proof/summary-rows.ts';
import { labelText, leaveOut, type ParsedTransaction } from '../statement.ts';
import { currencyCode, readPrintedAmount } from '../statement-amounts.ts';
import { isDate } from '../statement-dates.ts';
import { BALANCE, BALANCE_ROW, edgeOf, normalizeCell } from '../statement-words.ts';
import { directionOf } from './columns.ts';
import type { Row } from './rows.ts';
import { cellOf } from './signed-amounts.ts';
import type { TableReading } from './table-rows.ts';

const UNREAD = ['amount_missing', 'bad_amount'];

export interface BalanceMark extends Step {
  row: Row;
  account?: string;
  currency?: string;
}

export function accountKey({
  account,
  currency,
}: Pick<ParsedTransaction, 'account' | 'currency'>): string {
  return `${account ?? ''} ${currency ?? ''}`;
}

/** Leaves out the entries that are balances or totals, and gives every balance of its own row. */
export function takeBalanceMarks(reading: TableReading): BalanceMark[] {
  const known = passedOverMarks(reading);
  return [...listedMarks(reading, known), ...known];
}

function listedMarks(
  { entries, roles, amounts }: TableReading,
  known: BalanceMark[],
): BalanceMark[] {
  const rows = entries.flatMap((entry) => {
    const payment = entry.payments[0] ?? entry.unsigned;
    return payment ? { ...payment, label: labelText(payment), entry, row: entry.row } : [];
  });
  const marks: BalanceMark[] = [];
  const groups = groupBy(rows, accountKey);
  const ends = (groups.length === 1 ? known : []).flatMap(({ row, date, balance = 0, edge }) =>
    date && edge ? { row, date, edge, amount: balance, label: '' } : [],
  );
  for (const group of groups) {
    const running = group.map(({ entry }) => amounts.figureAt(entry.row, roles.balance)?.value);
    const hasRunningBalance = running.filter((value) => value !== undefined).length > 2;
    const all = [...group, ...ends].sort((a, b) => a.row.line - b.row.line);
    for (const [found, kind] of findSummaryRows(all)) {
      if (!('entry' in found)) continue;
      const { entry, amount, label, date, account, currency } = found;
      const printed = amounts.figureAt(entry.row, roles.balance)?.value;
      // A running balance is better evidence than a sum that happens to fit.
      if (hasRunningBalance && !edgeOf(label) && (printed ?? amount) !== amount) continue;
      if (hasRunningBalance && !edgeOf(label) && kind === 'opening') continue;
      entry.unsigned = undefined;
      leaveOut(entry, reasonFor(kind));
      const stated = balanceOf(kind, printed ?? amount);
      const { row, line } = entry;
      if (stated) marks.push({ row, line, date, amount: 0, ...stated, account, currency });
    }
  }
  return marks;
}

function passedOverMarks(reading: TableReading): BalanceMark[] {
  const { table, roles, entries, amounts } = reading;
  const unread = new Set(
    entries.filter(({ leftOut }) => UNREAD.includes(leftOut?.code ?? '')).map(({ row }) => row),
  );
  const listed = new Set(
    entries
      .filter((entry) => entry.payments[0] ?? entry.firstReading[0] ?? entry.unsigned)
      .map(({ row }) => row),
  );
  const within = table.rows.filter((row) => !listed.has(row));
  const marks = [...table.preamble, ...within].flatMap((row, at) => {
    const isAbove = at < table.preamble.length;
    const labels = row.cells.flatMap((cell) => cell.split(/:\s/, 1));
    const edge = labels.map(edgeOf).find(Boolean);
    const isBalance = labels.some((cell) => BALANCE_ROW.test(normalizeCell(cell)));
    // The balance of a row whose amount is unreadable shows how much is missing.
    const running = unread.has(row) ? amounts.figureAt(row, roles.balance)?.value : undefined;
    const balance = edge || isBalance ? balanceIn(row, isAbove, reading) : running;
    if (balance === undefined) return [];
    const mark: BalanceMark = { row, line: row.line, amount: 0, balance, edge };
    if (isAbove) return mark;
    const account = cellOf(row, roles.account).replace(/["']/g, '') || undefined;
    const currency = currencyCode(cellOf(row, roles.currency));
    return { ...mark, date: dateIn(row, reading), account, currency };
  });
  // A bare balance above the table may be today's. Only beside an opening one does it close it.
  const isBare = ({ line, edge }: BalanceMark): boolean =>
    !edge && line < (table.rows[0]?.line ?? 0);
  const lacksClosing = marks.flatMap(({ edge }) => edge ?? []).join() === 'opening';
  return marks.flatMap((mark) => {
    if (!isBare(mark)) return mark;
    return lacksClosing ? { ...mark, edge: 'closing' } : [];
  });
}

function balanceIn(
  row: Row,
  isAbove: boolean,
  { roles, amounts }: TableReading,
): number | undefined {
  if (!isAbove) {
    const running = amounts.figureAt(row, roles.balance);
    if (running) return running.value;
    const debit = amounts.figureAt(row, roles.debit)?.value;
    if (debit) return -Math.abs(debit);
    const figure = amounts.figureAt(row, roles.amount ?? roles.credit);
    const isDebit = directionOf(cellOf(row, roles.flag)) < 0;
    if (figure) return isDebit ? -Math.abs(figure.value) : figure.value;
  }
  const cells = row.cells.map((cell) => cell.replace(/^.*:\s/, ''));
  const start = row.cells.findIndex((cell) => edgeOf(cell) ?? BALANCE.test(normalizeCell(cell)));
  const figures = cells.slice(Math.max(start, 0)).filter((cell) => !isDate(cell));
  return figures.map((cell) => readPrintedAmount(cell)).find(Boolean)?.value;
}

function dateIn(row: Row, { roles, readDate }: TableReading): string | undefined {
  try {
    return readDate(cellOf(row, roles.date));
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}
