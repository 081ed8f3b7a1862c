import { withPlainSign } from '../statement-amounts.ts';
import { spreadsheetSerialDate, withGregorianDate } from '../statement-dates.ts';
import { DATE, inEnglish, normalizeCell } from '../statement-words.ts';
import type { Row } from './rows.ts';
import { isHeader } from './tables.ts';

/**
 * Rows with their headings, dates and signs in the forms that the first reading knows. A row that
 * needs no change is given back itself.
 */
export function plainRows(rows: Row[], daysLater = 0): Row[] {
  let holdsDates: boolean[] = [];
  return rows.map((row) => {
    const hasFigures = row.cells.some((cell) => /^\W{0,2}\d/.test(cell));
    let cells = hasFigures ? [] : row.cells.map(inEnglish);
    if (isHeader({ ...row, cells }))
      holdsDates = cells.map((cell) => DATE.test(normalizeCell(cell)));
    else {
      cells = row.cells.map(
        (cell, at) =>
          (holdsDates[at] && spreadsheetSerialDate(cell, daysLater)) ||
          withGregorianDate(withPlainSign(withoutDrift(cell))),
      );
    }
    return cells.some((cell, at) => cell !== row.cells[at]) ? { ...row, cells } : row;
  });
}

/** A program that adds in binary prints 0.3 as 0.30000000000000004. */
function withoutDrift(cell: string): string {
  return cell.replace(
    /^(-?\d{1,9})([.,])(\d\d(?:0{7,}|9{7,})\d{0,4})$/,
    (_, whole: string, mark: string, part: string) =>
      Number(`${whole}.${part}`).toFixed(2).replace('.', mark),
  );
}
