import Papa from 'papaparse';
import { type Notice, notice } from '../../model/notices.ts';
import { decodeFileText, withLineFeeds } from '../encoding/text-decoder.ts';
import { wholeFile } from './parsed-records.ts';

const SEPARATORS = [',', ';', '\t', '|'];
/** Room for a title and a few notes above the headings. */
const MAX_ROWS_ABOVE = 10;
const HEAD_LENGTH = 32_768;

export interface CsvRow {
  line: number;
  cells: string[];
}

/** A table that a program wrote, whose headings say what it is. A bank's table is found by its values. */
export interface CsvTable {
  headings: string[];
  rows: CsvRow[];
  /** One for each row that does not fit the headings, and is not among `rows`. */
  skipped: Notice[];
}

export type HeadingsTest = (headings: string[]) => boolean;

export function beginsAsTable(text: string, fits: HeadingsTest): boolean {
  return findHeadings(withLineFeeds(text.slice(0, HEAD_LENGTH)), fits) !== undefined;
}

export async function readTable(file: Blob, fits: HeadingsTest): Promise<CsvTable> {
  const text = withLineFeeds(decodeFileText(await wholeFile(file)));
  const { separator = ',', index = 0 } = findHeadings(text.slice(0, HEAD_LENGTH), fits) ?? {};
  const [first, ...others] = rowsOf(text.split('\n').slice(index).join('\n'), separator, index + 1);
  const headings = first?.cells ?? [];
  const table: CsvTable = { headings, rows: [], skipped: [] };
  const width = headings.findLastIndex(Boolean) + 1;
  for (const row of others) {
    const { line, cells, isOpen } = row;
    // A row with no letter or figure is empty, a rule, or the fence of a pasted block.
    if (!/[\p{L}\p{N}]/u.test(cells.join('')) || cells.join() === headings.join()) continue;
    const isCut = row === others.at(-1) && !text.endsWith('\n') && cells.length < width;
    if (isOpen || isCut) table.skipped.push(notice('table_cut_off', { line }));
    else if (cells.slice(headings.length).some(Boolean))
      table.skipped.push(notice('table_row_too_long', { line }));
    else table.rows.push({ line, cells });
  }
  return table;
}

function findHeadings(
  head: string,
  fits: HeadingsTest,
): { separator: string; index: number } | undefined {
  for (const [index, line] of head.split('\n', MAX_ROWS_ABOVE + 1).entries()) {
    const separator = SEPARATORS.find(
      (one) => line.includes(one) && fits(rowsOf(line, one, 1)[0]?.cells ?? []),
    );
    if (separator) return { separator, index };
  }
  return undefined;
}

function rowsOf(
  text: string,
  delimiter: string,
  firstLine: number,
): (CsvRow & { isOpen: boolean })[] {
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: '\n' });
  const isLastOpen = errors.some(({ code }) => code === 'MissingQuotes');
  let next = firstLine;
  return data.map((cells, index) => {
    const line = next;
    next += cells.join('').split('\n').length;
    return {
      line,
      // `="0123"` keeps a spreadsheet from taking text for a number.
      cells: cells.map((cell) => cell.trim().replace(/^="(.*)"$/s, '$1')),
      isOpen: isLastOpen && index === data.length - 1,
    };
  });
}
