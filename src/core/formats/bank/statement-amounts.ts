import { BANK_WORDS } from '../../languages/index.ts';
import { parseAmount } from '../../model/amounts.ts';
import { currencyOf } from '../../model/currencies.ts';
import { problem } from '../../model/notices.ts';
import { plainText } from '../../model/text.ts';
import { printedPattern } from '../../model/word-patterns.ts';

export type DecimalMark = '.' | ',';

/** An amount as a statement prints it. */
export interface PrintedAmount {
  /** Negative if it has a minus, brackets or a debit mark. */
  value: number;
  currency?: string;
  /** What the figure itself says of its direction, beyond a minus. */
  mark?: 'in' | 'out';
}

export interface PrintedAmountHints {
  /** Settles `1.234`, and nothing else. */
  decimal?: DecimalMark;
  currency?: string;
}

const MAX_LENGTH = 60;
const SHAPE = /^(\D*?)([.,]?\d(?:[\d.,'’ ]*\d)?(?:[.,]-{1,2})?)(\D*)$/;
const EXPONENT = /^[-+]?\d+(?:[.,]\d+)?e[-+]?\d\d?$/i;
const { creditMarks, debitMarks } = BANK_WORDS.cells;
const MARK = new RegExp(
  String.raw`(?<!\p{L})(?:(${printedPattern(creditMarks)})|${printedPattern(debitMarks)})\.?(?![\p{L}$])`,
  'iu',
);
const EITHER = /^[1-9]\d{0,2}[.,]\d{3}$/;

/** Reads a cell that holds one amount and nothing else. */
export function readPrintedAmount(
  cell: string,
  hints: PrintedAmountHints = {},
): PrintedAmount | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  if (/^-?\d{1,12}(?:[.,]\d\d?)?$/.test(cell)) return { value: Number(cell.replace(',', '.')) };
  const text = plainText(cell).replace(/^'/, '');
  if (EXPONENT.test(text)) return { value: Number(text.replace(',', '.')) };
  const [, before = '', digits, after = ''] = SHAPE.exec(text) ?? [];
  if (!digits || !/^[^ ]*$|^\d{1,3}(?: \d{3})+(?:[.,][\d-]+)?$/.test(digits)) return undefined;

  const around = `${before} ${after}`;
  const marked = MARK.exec(around);
  const symbol = around
    .replace(MARK, '')
    .replace(/[-+()]/g, '')
    .trim();
  const currency = symbol ? currencyCode(symbol, hints.currency) : undefined;
  if (symbol && !currency) return undefined;
  let size: number | undefined;
  try {
    const decimal = EITHER.test(digits) ? hints.decimal : undefined;
    size = parseAmount(digits, { decimal, currency: currency ?? hints.currency })?.amount;
  } catch {
    return undefined;
  }
  if (size === undefined) return undefined;
  const plus = around.includes('+') ? 'in' : undefined;
  const mark = marked ? (marked[1] ? 'in' : 'out') : plus;
  const negative = mark ? mark === 'out' : /-|\(.*\)/.test(around);
  return { value: negative ? -size : size, currency, mark };
}

/** As `readPrintedAmount`, for a place where there has to be an amount. */
export function requirePrintedAmount(
  cell: string | undefined,
  hints: PrintedAmountHints,
): PrintedAmount {
  if (!cell) throw problem('amount_missing', {});
  const figure = readPrintedAmount(cell, hints);
  if (!figure) throw problem('bad_amount', { text: cell });
  return figure;
}

/** The decimal mark that most of a file's amounts show. */
export function decimalMarkOf(cells: Iterable<string | undefined>): DecimalMark | undefined {
  let points = 0;
  for (const cell of cells) {
    const digits = cell?.replace(/[^\d.,]/g, '').replace(/[.,]$/, '') ?? '';
    const mark = /([.,])\d+$/.exec(digits)?.[1];
    if (!mark || EITHER.test(digits)) continue;
    const groups = digits.indexOf(mark) !== digits.lastIndexOf(mark);
    points += (mark === '.') === groups ? -1 : 1;
  }
  if (points === 0) return undefined;
  return points > 0 ? '.' : ',';
}

/** `Intl` lists only current currencies in some engines, and statements go back years. */
const WITHDRAWN = /^(?:HRK|BGN|LTL|LVL|EEK|SKK|DEM|FRF|NLG|RUR)$/;

/** The ISO 4217 code for a cell that names a currency, in any letter case. */
export function currencyCode(printed: string | undefined, usual?: string): string | undefined {
  const name = plainText(printed ?? '')
    .toUpperCase()
    .replace(/^([A-Z]{3})\.$/, '$1');
  if (name.length > 5 || /^[A-Z]{3}[^$£¥€]/.test(name.replace(/^EUROS?$/, ''))) return undefined;
  return WITHDRAWN.test(name) ? name : currencyOf(name, { currency: usual });
}

/** Two minus signs cancel, and Japanese accounts print a triangle for one. */
export function withPlainSign(cell: string): string {
  if (cell.length > MAX_LENGTH || !/[-−－].{0,4}[-−－]|[△▲]/.test(cell)) return cell;
  const plain = plainText(cell)
    .replace(/^[△▲] ?/, '-')
    .replace(/^([^\d-]{0,4})- ?-(?=[^-]*\d[^-]*$)/, '$1');
  return readPrintedAmount(plain) ? plain : cell;
}

/** Whether an amount that ends a file has fewer decimals than all the others are printed with. */
export function lacksDecimals(last: string, others: string[]): boolean {
  const hasCents = (cell: string): boolean => /[.,]\d\d\D*$/.test(cell);
  // A spreadsheet drops zeros at the end, so a few amounts with cents may be chance.
  const isFixed = others.length >= 3 || others.some((cell) => /[.,]\d0\D*$/.test(cell));
  return !hasCents(last) && isFixed && others.every(hasCents);
}
