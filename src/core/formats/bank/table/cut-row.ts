import { type Notice, notice } from '../../../model/notices.ts';
import { leaveOut } from '../statement.ts';
import { lacksDecimals } from '../statement-amounts.ts';
import type { TableReading } from './table-rows.ts';

/**
 * Many whole files have no line end after their last row. So that row is left out only if it is
 * unlike all the others, and gets a warning if it ends in an amount that nothing shows to be whole.
 */
export function leaveOutCutRow(
  { table, roles, entries }: TableReading,
  openLine: string,
): Notice[] {
  const entry = entries.at(-1);
  if (!entry || entry.row !== table.rows.at(-1)) return [];
  const { cells } = entry.row;
  const others = entries.slice(0, -1).map(({ row }) => row.cells);
  const money = [roles.amount, roles.debit, roles.credit].flatMap((column) => column?.index ?? []);
  const end = cells.length - 1;
  const last = cells[end] ?? '';
  const endsInAmount = money.includes(end) && /[\d.,]$/.test(openLine);
  const endsInBalance = roles.balance?.index === end && /[\d.,]$/.test(openLine);
  const kin = endsInAmount ? money : [end];
  const figures = others.flatMap((row) => kin.flatMap((at) => row[at] || []));

  const fuller = others.length > 0 ? others : [table.header];
  const isShort =
    fuller.every((row) => row.length > cells.length) &&
    (Boolean(entry.leftOut) || fuller.every((row) => row.slice(cells.length).some(Boolean)));
  const isInQuotes = /(?:^|[,;\t|])"[^"]*$/.test(openLine) && openLine.split('"').length % 2 === 0;
  if (isShort || isInQuotes || ((endsInAmount || endsInBalance) && lacksDecimals(last, figures))) {
    entry.unsigned = undefined;
    leaveOut(entry, notice('statement_cut_short', {}));
    return [];
  }
  const isDoubtful = endsInAmount && !/[.,]\d\d$/.test(last);
  return isDoubtful ? [notice('statement_may_be_cut', { line: entry.line })] : [];
}
