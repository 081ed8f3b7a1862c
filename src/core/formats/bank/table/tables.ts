import { BANK_WORDS } from '../../../languages/index.ts';
import { notice, Problem } from '../../../model/notices.ts';
import { printedPattern } from '../../../model/word-patterns.ts';
import { currencyCode, readPrintedAmount } from '../statement-amounts.ts';
import { isDate } from '../statement-dates.ts';
import {
  AMOUNTS,
  CREDIT,
  DATE,
  DEBIT,
  normalizeCell,
  rankOf,
  VALUE_DATE,
} from '../statement-words.ts';
import { hasDateAndAmount, type Row } from './rows.ts';

const SAMPLE_ROWS = 10;

/** Rows under one header, or under none. */
export interface Table {
  /** The rows above: titles, the account, the period. */
  preamble: Row[];
  /** As printed, and empty where there is no header. */
  header: string[];
  rows: Row[];
}

/** The columns of a table could not be told apart. Ask, and read again with `options.columns`. */
export class ColumnsUnclear extends Problem {
  /** The table's first rows, its header included, all of one width. */
  readonly sample: string[][];

  constructor({ header, rows }: Table) {
    super(notice('columns_unclear', {}));
    const first = [header, ...rows.slice(0, SAMPLE_ROWS).map(({ cells }) => cells)]
      .filter((cells) => cells.length > 0)
      .slice(0, SAMPLE_ROWS);
    const width = Math.max(0, ...first.map((cells) => cells.length));
    this.sample = first.map((cells) => Array.from({ length: width }, (_, at) => cells[at] ?? ''));
  }
}

/** A file has one table, or one for each account with a header of its own. */
export function tablesOf(rows: Row[]): Table[] {
  const tables: Table[] = [];
  let above: Row[] = [];
  for (const row of rows) {
    if (!isHeader(row)) {
      above.push(row);
      continue;
    }
    const last = tables.at(-1);
    const preamble = last ? above.splice(above.findLastIndex(hasDateAndAmount) + 1) : above;
    // A page break repeats the header, and starts nothing new.
    const repeats = last?.header.join() === row.cells.join() && !accountIn(preamble);
    if (last && repeats) {
      for (const moved of preamble) above.push(moved);
      continue;
    }
    above = [];
    const inherited = last?.rows.length === 0 ? last.preamble : [];
    tables.push({ preamble: inherited.concat(preamble), header: row.cells, rows: above });
  }
  const filled = tables.filter((table) => table.rows.some(hasDateAndAmount));
  if (filled.length > 0) return filled;
  const last = tables.at(-1);
  const isAllAbove = last?.rows.length === 0 && last.preamble.filter(hasDateAndAmount).length > 2;
  return [last && !isAllAbove ? last : tableByContent(rows)];
}

export function isHeader({ cells }: Row): boolean {
  if (cells.length < 2 || cells.some((cell) => /^\W{0,4}\d[\d\W]{3}/.test(cell))) return false;
  const headings = cells.filter((cell) => cell.length < 60).map(normalizeCell);
  const date = headings.findIndex((heading) => DATE.test(heading) || VALUE_DATE.test(heading));
  const namesMoney = (heading: string, index: number): boolean =>
    index !== date &&
    (rankOf(heading, AMOUNTS) >= 0 || DEBIT.test(heading) || CREDIT.test(heading));
  return (
    date >= 0 &&
    headings.some(namesMoney) &&
    !cells.some((cell) => isDate(cell) || readPrintedAmount(cell))
  );
}

/** The table starts at the first row that is shaped like most. The row above may be its header. */
function tableByContent(rows: Row[]): Table {
  const shapeOf = ({ cells }: Row): number => cells.findIndex(isDate);
  const dated = rows.slice(0, 500).filter(hasDateAndAmount);
  const shapes = dated.map(shapeOf);
  const count = (shape: number): number => shapes.filter((other) => other === shape).length;
  const [usual] = [...new Set(shapes)].sort((a, b) => count(b) - count(a));
  const first = dated.find((row) => shapeOf(row) === usual);
  if (!first) return { preamble: [], header: [], rows };

  let start = rows.indexOf(first);
  const hasFigure = (row?: Row): boolean =>
    row?.cells.some((cell) => readPrintedAmount(cell)) ?? false;
  // First rows whose date is bad are reported like any other, and not taken for a title.
  while (rows[start - 1]?.cells.length === first.cells.length && hasFigure(rows[start - 1]))
    start--;
  const above = rows[start - 1]?.cells ?? [];
  const filled = (cells: string[]): number => cells.filter(Boolean).length;
  const isNames =
    filled(above) >= filled(first.cells) &&
    !above.some((cell) => isDate(cell) || readPrintedAmount(cell));
  return {
    preamble: rows.slice(0, isNames ? start - 1 : start),
    header: isNames ? above : [],
    rows: rows.slice(start),
  };
}

const IBAN = /\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?[A-Z\d]{1,3})?\b/;
const NAMES_ACCOUNT = new RegExp(
  String.raw`^${printedPattern(BANK_WORDS.cells.accountTitles)}\D{0,30}?(?<![a-z])([\dx*][\dx* ./-]{3,30}\d)(?![\d,.])`,
  'i',
);
const NAMES_OTHER = new RegExp(printedPattern(BANK_WORDS.cells.otherTitles), 'i');

/** The account that the rows above a table name. */
export function accountIn(preamble: Row[]): string | undefined {
  const lines = preamble.map(({ cells }) => cells.join(' ').trim().slice(0, 300));
  const iban = lines.map((line) => IBAN.exec(line)?.[0]).find((found) => /\d{4}/.test(found ?? ''));
  const numbers = lines
    .filter((line) => !NAMES_OTHER.test(line))
    .map((line) => NAMES_ACCOUNT.exec(line)?.[1]);
  return iban ?? numbers.find((number) => number && !isDate(number));
}

/** The currency that the rows above a table name, if they name only one. */
export function currencyIn(preamble: Row[]): string | undefined {
  const found = new Set(
    preamble.flatMap(({ cells }) =>
      cells.flatMap(
        (cell) =>
          readPrintedAmount(cell)?.currency ?? currencyCode(cell.replace(/^.*: ?/, '')) ?? [],
      ),
    ),
  );
  return found.size === 1 ? [...found][0] : undefined;
}
