// Tables with two amounts for a purchase abroad: the shop's and the account's.

import { correct } from '../statement.ts';
import { currencyCode, readPrintedAmount } from '../statement-amounts.ts';
import { AMOUNTS, BALANCE, EVIDENCE, rankOf } from '../statement-words.ts';
import type { ColumnRoles } from './column-roles.ts';
import { type Column, ranked } from './columns.ts';
import type { Row } from './rows.ts';
import { cellOf } from './signed-amounts.ts';
import type { TableReading } from './table-rows.ts';

/** The columns of figures that are not read as the amount, and could be one. */
function otherAmounts({ columns, amount, debit, credit, balance }: ColumnRoles): Column[] {
  return columns.filter(
    (column) =>
      column.content === 'figures' &&
      ![amount, debit, credit, balance].includes(column) &&
      !BALANCE.test(column.heading) &&
      !EVIDENCE.notAnAmount.test(column.heading) &&
      (rankOf(column.heading, AMOUNTS) >= 0 || EVIDENCE.foreign.test(column.heading)),
  );
}

/** Gives the function that finds the currency of a column's figure: in it, above it or beside it. */
export function currencyReader(
  column: Column,
  { columns }: ColumnRoles,
): (row: Row) => string | undefined {
  const isForeign = ({ heading }: Column): boolean => EVIDENCE.foreign.test(heading);
  const [beside] = ranked(columns, (other) => {
    if (other.content !== 'currencies') return -1;
    const distance = Math.abs(other.index - column.index - 0.25);
    if (isForeign(other) && isForeign(column)) return distance / columns.length;
    return distance < 2.5 && !isForeign(other) ? 1 + distance : -1;
  });
  return (row) =>
    readPrintedAmount(cellOf(row, column))?.currency ??
    column.currency ??
    currencyCode(cellOf(row, beside));
}

/** Where the amounts are in several currencies and another column has them in one, takes that. */
export function preferSettledAmounts({ roles, entries, amounts }: TableReading): void {
  const paid = entries.filter(({ payments }) => payments.length > 0);
  if (!roles.amount || new Set(paid.map(({ payments }) => payments[0]?.currency)).size < 2) return;
  for (const column of otherAmounts(roles)) {
    const currencyAt = currencyReader(column, roles);
    const [currency, second] = new Set(paid.map(({ row }) => currencyAt(row)));
    const sizeAt = (row: Row): number => Math.abs(amounts.figureAt(row, column)?.value ?? 0);
    const isSettled = paid.every(({ row, payments: [payment] }) =>
      payment?.currency === currency ? sizeAt(row) === Math.abs(payment?.amount ?? 0) : sizeAt(row),
    );
    const isHome = paid.some(({ payments }) => payments[0]?.currency === currency);
    if (!currency || second || !isSettled || !isHome) continue;
    for (const entry of paid)
      correct(entry, ({ amount }) => ({ amount: Math.sign(amount) * sizeAt(entry.row), currency }));
    roles.amount = column;
    return;
  }
}

/** Gives each payment the figure that its row has in another currency than the account's. */
export function keepOriginalAmounts({ roles, entries }: TableReading): void {
  for (const column of otherAmounts(roles)) {
    const currencyAt = currencyReader(column, roles);
    for (const entry of entries) {
      const currency = currencyAt(entry.row);
      const amount = readPrintedAmount(cellOf(entry.row, column), { currency })?.value;
      const [payment] = entry.payments;
      if (amount && currency && currency !== payment?.currency && !payment?.original)
        correct(entry, () => ({ original: { amount, currency } }));
    }
  }
}
