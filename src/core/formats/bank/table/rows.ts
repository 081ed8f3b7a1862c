import { readPrintedAmount } from '../statement-amounts.ts';
import { isDate } from '../statement-dates.ts';

export const MAX_COLUMNS = 500;

export interface Row {
  line: number;
  cells: string[];
}

export function hasDateAndAmount({ cells }: Pick<Row, 'cells'>): boolean {
  const date = cells.findIndex(isDate);
  return date >= 0 && cells.some((cell, index) => index !== date && readPrintedAmount(cell));
}
