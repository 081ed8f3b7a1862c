import Papa from 'papaparse';
import { problem } from '../../../model/notices.ts';
import { readPrintedAmount } from '../statement-amounts.ts';
import { isDate } from '../statement-dates.ts';

const MAX_COLUMNS = 500;
const MAX_LINES_IN_ROW = 50;
const SEPARATORS = [';', '\t', ',', '|'];
const LINES_TO_JUDGE = 200;

export interface Row {
  line: number;
  cells: string[];
}

/** A file's rows that are not empty, cut at whichever separator parts dates from amounts. */
export function readRows(lines: string[]): Row[] {
  const start = lines.slice(0, LINES_TO_JUDGE).map((line) => line.slice(0, 10_000));
  const scores = SEPARATORS.map((separator) => {
    const rows = [...splitRows(start, separator)];
    const parted = rows.filter(({ cells }) => cells.length > 1);
    const width = Math.max(0, ...parted.map(({ cells }) => cells.length));
    return rows.filter(hasDateAndAmount).length * 1000 + parted.length + Math.min(width, 99) / 100;
  });
  const rows: Row[] = [];
  for (const row of splitRows(lines, SEPARATORS[scores.indexOf(Math.max(...scores))] ?? ',')) {
    if (row.cells.length > MAX_COLUMNS) throw problem('too_many_columns', { limit: MAX_COLUMNS });
    rows.push(row);
  }
  return rows;
}

export function hasDateAndAmount({ cells }: Row): boolean {
  const date = cells.findIndex(isDate);
  return date >= 0 && cells.some((cell, index) => index !== date && readPrintedAmount(cell));
}

/** Goes line by line, so that a quote left open costs one row and not the rest of the file. */
function* splitRows(lines: string[], separator: string): Generator<Row> {
  const parser = new Papa.Parser({ delimiter: separator, newline: '\n' });
  const spaceBeforeQuote = new RegExp(`(^|[${separator}]) +(?="(?!"[^${separator}]))`, 'g');
  const parse = (text: string): { cells: string[]; isOpen: boolean; isClean: boolean } => {
    const source = text.replace(spaceBeforeQuote, '$1').replace(/" {1,99}$/, '"');
    const { data, errors }: Papa.ParseResult<string[]> = parser.parse(source, 0, false);
    const isOpen = errors.some(({ code }) => code === 'MissingQuotes');
    return { cells: data[0] ?? [], isOpen, isClean: errors.length === 0 };
  };

  for (let index = 0; index < lines.length; index++) {
    const line = index + 1;
    const text = lines[index] ?? '';
    if (/^\s*(?:"?sep=.?"?[,;\s]*|```\w*\s*)?$/i.test(text.slice(0, 100)) && text.length < 100)
      continue;
    let parsed = parse(text);
    if (parsed.isOpen) {
      const joined = closingLine(lines, index);
      const whole = joined > index ? parse(lines.slice(index, joined + 1).join('\n')) : parsed;
      if (whole.isClean) [parsed, index] = [whole, joined];
      else parsed.cells = text.split(separator).map((cell) => cell.replace(/^"|"$/g, ''));
    }
    // A spreadsheet that took a whole row for one cell has put quotes around it.
    const [only, second] = parsed.cells;
    if (second === undefined && only?.includes(separator)) parsed = parse(only);
    // `="0123"` keeps a spreadsheet from taking text for a number.
    const cells = parsed.cells.map((cell) => cell.trim().replace(/^="(.*)"$/s, '$1'));
    if (cells.some(Boolean)) yield { line, cells };
  }
}

/** The line on which the quotes of a row are even again, or its own if there is none near. */
function closingLine(lines: string[], first: number): number {
  const end = Math.min(lines.length, first + MAX_LINES_IN_ROW);
  for (let index = first + 1; index < end; index++) {
    if ((lines[index]?.split('"').length ?? 1) % 2 === 0) return index;
  }
  return first;
}
