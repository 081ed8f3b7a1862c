import Papa from 'papaparse';
import { problem } from '../../../model/notices.ts';
import { withGregorianDate } from '../statement-dates.ts';
import { hasDateAndAmount, MAX_COLUMNS, type Row } from '../table/rows.ts';

const MAX_LINES_IN_ROW = 50;
const SEPARATORS = [';', '\t', ',', '|', '，'];
const LINES_TO_JUDGE = 200;

/** A file's rows that are not empty, cut at whichever separator parts dates from amounts. */
export function readRows(lines: string[]): Row[] {
  const start = lines.slice(0, LINES_TO_JUDGE).map((line) => line.slice(0, 10_000));
  const scores = SEPARATORS.map((separator) => {
    const rows = [...splitRows(start, separator)];
    const parted = rows.filter(({ cells }) => cells.length > 1);
    const width = Math.max(0, ...parted.map(({ cells }) => cells.length));
    const dated = rows.filter(({ cells }) =>
      hasDateAndAmount({ cells: cells.map(withGregorianDate) }),
    ).length;
    // Chinese labels are full of wide commas, which part cells only where they set dates apart.
    if (separator === '，' && dated === 0) return -1;
    return dated * 1000 + parted.length + Math.min(width, 99) / 100;
  });
  const rows: Row[] = [];
  for (const row of splitRows(lines, SEPARATORS[scores.indexOf(Math.max(...scores))] ?? ',')) {
    if (row.cells.length > MAX_COLUMNS) throw problem('too_many_columns', { limit: MAX_COLUMNS });
    rows.push(row);
  }
  return rows;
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

  const isRow = (text = ''): boolean => {
    const cells = splitLeniently(text, separator);
    return cells.length === width && hasDateAndAmount({ cells });
  };
  let width = 0;

  for (let index = 0; index < lines.length; index++) {
    const line = index + 1;
    const text = lines[index] ?? '';
    if (/^\s*(?:"?sep=.?"?[,;\s]*|```\w*\s*)?$/i.test(text.slice(0, 100)) && text.length < 100)
      continue;
    let parsed = parse(text);
    if (parsed.isOpen) {
      const joined = closingLine(lines, index);
      // Two stray quotes must not make one row of all those between them.
      const runsOn = joined > index && !(isRow(text) && isRow(lines[joined]));
      const whole = runsOn ? parse(lines.slice(index, joined + 1).join('\n')) : parsed;
      if (whole.isClean) [parsed, index] = [whole, joined];
      else parsed.cells = text.split(separator).map((cell) => cell.replace(/^"|"$/g, ''));
    }
    if (parsed.isClean) width = parsed.cells.length;
    else if (parsed.cells.length !== width && isRow(text))
      parsed.cells = splitLeniently(text, separator);
    // A spreadsheet that took a whole row for one cell has put quotes around it.
    const [only, second] = parsed.cells;
    if (second === undefined && only?.includes(separator)) parsed = parse(only);
    // `="0123"` keeps a spreadsheet from taking text for a number.
    const cells = parsed.cells.map((cell) => cell.trim().replace(/^="(.*)"$/s, '$1'));
    if (cells.some(Boolean)) yield { line, cells };
  }
}

/** Takes quotes for quotes only where they enclose a whole cell, and for text anywhere else. */
function splitLeniently(text: string, separator: string): string[] {
  const cell = new RegExp(
    `(?<=^|[${separator}])(?:"((?:[^"]|""){0,2000})"(?=[${separator}]|$)|([^${separator}]*))`,
    'g',
  );
  return [...text.matchAll(cell)].map(
    ([, quoted, bare = '']) => quoted?.replaceAll('""', '"') ?? bare.replace(/^"|"$/g, ''),
  );
}

/** The line on which the quotes of a row are even again, or its own if there is none near. */
function closingLine(lines: string[], first: number): number {
  const end = Math.min(lines.length, first + MAX_LINES_IN_ROW);
  for (let index = first + 1; index < end; index++) {
    if ((lines[index]?.split('"').length ?? 1) % 2 === 0) return index;
  }
  return first;
}
