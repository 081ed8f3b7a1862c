// The first reading of a table. Keys come from it, so corrections belong in the steps after it.

import { type DateOrder, detectDateOrder } from '../../../model/dates.ts';
import { notice, problem } from '../../../model/notices.ts';
import type { ReadOptions } from '../../reader/reader.ts';
import { leaveOut, type ParsedTransaction, readEntry, type StatementEntry } from '../statement.ts';
import { currencyCode, readPrintedAmount } from '../statement-amounts.ts';
import { dateReader, isDate } from '../statement-dates.ts';
import {
  BALANCE_ROW,
  BOOKING_DATE,
  DAY_FIRST,
  DAY_FIRST_FORMAT,
  MONTH_FIRST_FORMAT,
  normalizeCell,
  SUMMARY,
  UNBOOKED,
} from '../statement-words.ts';
import { type ColumnRoles, findColumnRoles } from './column-roles.ts';
import { type Column, isBlank } from './columns.ts';
import type { Row } from './rows.ts';
import { type AmountReader, amountReader, cellOf } from './signed-amounts.ts';
import { accountIn, currencyIn, type Table, tablesOf } from './tables.ts';

/** A row, and the label's further lines that some banks print under it. */
interface Entry {
  row: Row;
  more: string[];
}

/** A row that may be a payment. */
export interface TableEntry extends StatementEntry {
  row: Row;
  /** Its payment, if all that it lacks is a direction. */
  unsigned?: ParsedTransaction;
}

/** A table, read by its headings and words. */
export interface TableReading {
  table: Table;
  roles: ColumnRoles;
  amounts: AmountReader;
  entries: TableEntry[];
  readDate(cell: string): string;
}

/** Throws if a table is no statement, or if its columns or its date order have to be asked for. */
export function readTables(rows: Row[], options: ReadOptions): TableReading[] {
  const tables = tablesOf(rows);
  // An account with few rows borrows the date order from the others.
  const order =
    tables.length > 1 ? detectDateOrder(tables.flatMap((table) => datesIn(table.rows))) : undefined;
  return tables.map((table) => readTable(table, order, options));
}

function datesIn(rows: Row[]): string[] {
  return rows.flatMap(({ cells }) => cells.flatMap((cell) => cell.split(' ')).filter(isDate));
}

export function readTable(
  table: Table,
  fileOrder: DateOrder | undefined,
  options: ReadOptions,
): TableReading {
  const roles = findColumnRoles(table, options.columns);
  const { date, amount, debit, credit, columns } = roles;
  const entries = entriesOf(table.rows, roles);
  const rows = entries.map(({ row }) => row);
  const otherDates = columns.filter((column) => column.content === 'dates' && column !== date);
  const readDate = dateReader(
    rows.map((row) => cellOf(row, date)),
    {
      others: [
        ...rows.flatMap((row) => otherDates.map((column) => cellOf(row, column))),
        ...datesIn(table.preamble),
      ],
      given: options.dateOrder,
      implied: fileOrder ?? impliedOrder(roles),
    },
  );
  const headingCurrency = (amount ?? debit ?? credit)?.currency;
  const titleCurrency = currencyIn(table.preamble);
  const titleAccount = accountIn(table.preamble);
  const columnCurrency = (row: Row | undefined): string | undefined =>
    headingCurrency ?? currencyCode(cellOf(row, roles.currency));
  const statedCurrency = (row: Row | undefined): string | undefined =>
    columnCurrency(row) ?? titleCurrency;
  const usual = statedCurrency(rows[0]) ?? options.currency;
  const amounts = amountReader(rows, roles, (row) => statedCurrency(row) ?? usual);
  const hasExtraCells = overflowTest(table.header, rows);
  const balances = table.header.length === 0 ? unlabelledBalances(rows, date) : [];
  const unclear = new Set<Row>();

  function readTransaction({ row, more }: Entry): ParsedTransaction {
    const printedDate = cellOf(row, date);
    const status = [...roles.statuses.map((column) => cellOf(row, column)), printedDate].find(
      (cell) => UNBOOKED.test(normalizeCell(cell)),
    );
    if (status) throw problem('not_booked', { status });
    if (!printedDate && BOOKING_DATE.test(date.heading) && row.cells.some(isDate)) {
      throw problem('not_booked', { status: 'pending' });
    }
    if (balances.includes(row)) throw problem('taken_for_balance', {});
    if (hasExtraCells(row)) throw problem('extra_cells', {});
    const day = readDate(printedDate);
    const { value, currency, isUnclear } = amounts.read(row);
    if (isUnclear) unclear.add(row);
    // Either can be the true one: a spreadsheet's money format adds its own sign to any figure.
    const named = columnCurrency(row);
    if (currency && named && currency !== named)
      throw problem('two_currencies', { printed: currency, named });

    return {
      date: day,
      amount: value,
      texts: [...textsOf(row, roles), ...more],
      currency: currency ?? statedCurrency(row),
      account: cellOf(row, roles.account).replace(/["']/g, '') || titleAccount,
      vendorId: cellOf(row, roles.id),
    };
  }

  function tableEntry(lines: Entry): TableEntry {
    const { row } = lines;
    const entry: TableEntry = { ...readEntry(row.line, () => [readTransaction(lines)]), row };
    if (!unclear.has(row) || entry.leftOut) return entry;
    const [unsigned] = entry.payments;
    leaveOut(entry, notice('direction_unclear', {}));
    return { ...entry, unsigned, firstReading: [] };
  }
  return { table, roles, amounts, entries: entries.map(tableEntry), readDate };
}

export function textsOf(row: Row, { labels, spareLabels }: ColumnRoles): string[] {
  const filled = (columns: Column[]): string[] =>
    columns.map((column) => cellOf(row, column)).filter(Boolean);
  const texts = filled(labels);
  return texts.length > 0 ? texts : filled(spareLabels).slice(0, 1);
}

/** Leaves out totals, balances and footers, and keeps every row that may be a transaction. */
function entriesOf(rows: Row[], roles: ColumnRoles): Entry[] {
  const { date, amount, debit, credit, labels } = roles;
  const moneyIn = (row: Row): string[] => [amount, debit, credit].map((at) => cellOf(row, at));
  const hasMoney = (row: Row): boolean => moneyIn(row).some((cell) => readPrintedAmount(cell));
  const isDated = (row: Row): boolean => isDate(cellOf(row, date));
  const counts = (row: Row): boolean => isDated(row) || hasMoney(row);
  const [first, last] = [rows.findIndex(counts), rows.findLastIndex(counts)];
  const isLabelOnly = ({ cells }: Row): boolean =>
    cells.every((cell, at) => !cell || (at > 0 && labels.some(({ index }) => index === at)));

  const entries: Entry[] = [];
  let wraps = false;
  rows.forEach((row, at) => {
    const says = (pattern: RegExp): boolean =>
      row.cells.some((cell) => pattern.test(normalizeCell(cell)));
    const previous = entries.at(-1);
    if (isDated(row)) {
      const [label = ''] = textsOf(row, roles);
      const isBalance =
        BALANCE_ROW.test(normalizeCell(label)) || (moneyIn(row).every(isBlank) && says(SUMMARY));
      if (!isBalance) entries.push({ row, more: [] });
    } else if (previous && isLabelOnly(row)) {
      // Under the last row it is a footer, unless labels have run on before.
      wraps ||= at < last;
      if (at < last || (wraps && at === last + 1)) previous.more.push(row.cells.join(' '));
    } else {
      const isMeantAsOne =
        /^\d/.test(cellOf(row, date)) || UNBOOKED.test(normalizeCell(cellOf(row, date)));
      const isAmongThem = hasMoney(row) || (at > first && at < last);
      if (isMeantAsOne || (isAmongThem && !says(SUMMARY))) entries.push({ row, more: [] });
    }
  });
  return entries;
}

/** Some banks put the balance first or last, with the account's number where others have words. */
function unlabelledBalances(rows: Row[], date: Column): Row[] {
  const others = ({ cells }: Row): string[] => cells.filter((_, at) => at !== date.index);
  const hasWords = (row: Row): boolean => others(row).some((cell) => /\p{L}{2}/u.test(cell));
  const wordless = rows.filter((row) => !hasWords(row));
  const labelled = rows.filter(hasWords);
  if (labelled.length === 0 || wordless.some((row) => row !== rows[0] && row !== rows.at(-1)))
    return [];
  return wordless.filter(
    (row) =>
      labelled.every(({ cells }) => cells.length > row.cells.length) ||
      others(row).some((cell) => /^\d[\d -]{7,}\w{1,2}$/.test(cell)),
  );
}

/** A separator inside an unquoted cell shifts the rest, and the wrong figure would be read. */
function overflowTest(header: string[], rows: Row[]): (row: Row) => boolean {
  const widthOf = (cells: string[]): number => cells.findLastIndex(Boolean) + 1;
  if (header.length === 0) return () => false;
  const overflows = ({ cells }: Row): boolean => widthOf(cells) > header.length;
  const isUsual = rows.filter(overflows).length > rows.length / 2;
  const endsInCents = ({ cells }: Row): boolean =>
    /^-?\d+,\d\d$/.test(
      cells
        .slice(header.length - 1, widthOf(cells))
        .slice(-2)
        .join(),
    );
  return (row) => overflows(row) && (!isUsual || endsInCents(row));
}

function impliedOrder({ date, columns }: ColumnRoles): DateOrder | undefined {
  if (MONTH_FIRST_FORMAT.test(date.heading)) return 'mdy';
  const isDayFirst =
    DAY_FIRST_FORMAT.test(date.heading) || columns.some(({ heading }) => DAY_FIRST.test(heading));
  return isDayFirst ? 'dmy' : undefined;
}
