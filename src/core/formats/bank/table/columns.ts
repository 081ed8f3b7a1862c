import { currencyCode, type PrintedAmount, readPrintedAmount } from '../statement-amounts.ts';
import { isDate } from '../statement-dates.ts';
import { FLAG_IN, FLAG_OUT, normalizeCell } from '../statement-words.ts';
import type { Table } from './tables.ts';

const ROWS_TO_JUDGE = 500;
/** What banks print in the one of debit and credit that does not apply. */
const BLANK = /^[-–—]?$/;

/** One column, and what the first dated rows have in it. */
export interface Column {
  index: number;
  /** Its normalized heading, or the empty string. */
  heading: string;
  /** The currency in its heading, as in `Amount (EUR)`. */
  currency?: string;
  content: 'nothing' | 'dates' | 'figures' | 'flags' | 'currencies' | 'text';
  cells: string[];
  figures: (PrintedAmount | undefined)[];
}

export function isBlank(cell: string | undefined): boolean {
  return BLANK.test(cell ?? '');
}

/** 1 for a cell that says money came in, -1 for out, and 0 for any other. */
export function directionOf(cell: string): number {
  if (cell === '+' || cell === '-') return cell === '+' ? 1 : -1;
  const word = normalizeCell(cell);
  return Number(FLAG_IN.test(word)) - Number(FLAG_OUT.test(word));
}

export function columnsOf({ header, rows }: Table): Column[] {
  const first = rows.slice(0, ROWS_TO_JUDGE);
  const dated = first.filter(({ cells }) => cells.some(isDate));
  const judged = dated.length > 0 ? dated : first;
  const width = Math.max(header.length, ...judged.map(({ cells }) => cells.length));
  return Array.from({ length: width }, (_, index) => {
    const cells = judged.map((row) => row.cells[index] ?? '');
    const printed = header[index] ?? '';
    return {
      index,
      heading: normalizeCell(printed),
      currency: currencyOfHeading(printed),
      content: contentOf(cells),
      cells,
      figures: cells.map((cell) => readPrintedAmount(cell)),
    };
  });
}

function contentOf(cells: string[]): Column['content'] {
  const filled = cells.filter((cell) => !isBlank(cell));
  const share = (test: (cell: string) => unknown): number =>
    filled.filter((cell) => test(cell)).length / filled.length;
  if (filled.length === 0) return 'nothing';
  if (share(isDate) >= 0.5) return 'dates';
  if (share(readPrintedAmount) >= 0.5) return 'figures';
  if (share(directionOf) >= 0.75) return 'flags';
  return share(currencyCode) >= 0.75 ? 'currencies' : 'text';
}

function currencyOfHeading(printed: string): string | undefined {
  const parts = printed.split(/[\s()[\]_/,-]+/).filter(Boolean);
  // Only at an end: in the middle, "all" and "top" are words.
  return currencyCode(parts.at(-1)) ?? (parts.length === 2 ? currencyCode(parts[0]) : undefined);
}

/** The columns that have a rank, the best first. Their order in the file decides last. */
export function ranked(columns: Column[], rank: (column: Column) => number): Column[] {
  const byName = new Intl.Collator('en', { numeric: true });
  return columns
    .filter((column) => rank(column) >= 0)
    .sort((a, b) => rank(a) - rank(b) || byName.compare(a.heading, b.heading));
}
