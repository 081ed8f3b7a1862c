import { type Notice, notice, Problem, problem } from '../../../model/notices.ts';
import type { Reader, ReadOptions } from '../../reader/reader.ts';
import type { Statement } from '../statement.ts';
import { transactionRecords } from '../transaction-records.ts';
import { leaveOutCutRow } from './cut-row.ts';
import { keepOriginalAmounts, preferSettledAmounts } from './foreign-amounts.ts';
import { rereadPartedSides } from './parted-sides.ts';
import { plainRows } from './plain-rows.ts';
import { proveTable } from './prove-table.ts';
import type { Row } from './rows.ts';
import { applyStatuses } from './statuses.ts';
import { readTables, type TableReading } from './table-rows.ts';
import { readBothSides } from './two-sided-rows.ts';

/** A grid of cells: a CSV file, a worksheet, or the tables of a page. */
export interface Sheet {
  /** Those that are not empty. */
  rows: Row[];
  /** The last line as it is written, if the file ends inside it. */
  openLine?: string;
  /** How much later than usual its dates are counted from, as in a workbook of 1904. */
  daysLater?: number;
}

/** A kind of file that holds tables. All of them share the reading of columns and the proof. */
export interface TableFormat {
  canRead: Reader['canRead'];
  sheets(file: File): Promise<Sheet[]>;
}

export function tableReader(format: TableFormat): Reader {
  return {
    canRead: format.canRead,

    async *read(file, options) {
      const statements: Statement[] = [];
      const notes: Notice[] = [];
      let refusal: Problem | undefined;
      for (const sheet of await format.sheets(file)) {
        try {
          statements.push(readSheet(sheet, options));
        } catch (error) {
          if (!(error instanceof Problem) || error.notice.code === 'ambiguous_date') throw error;
          // A workbook may have a cover or a summary beside its statement.
          if (error.notice.code === 'not_transactions') continue;
          refusal ??= error;
          notes.push(notice('sheet_skipped', {}, error.notice));
        }
      }
      if (statements.length === 0) throw refusal ?? problem('not_transactions', {});
      const entries = statements.flatMap((statement) => statement.entries);
      const checks = [...statements.flatMap((statement) => statement.checks), ...notes];
      yield* transactionRecords({ entries, checks }, options);
    },
  };
}

function readSheet({ rows, openLine, daysLater }: Sheet, options: ReadOptions): Statement {
  const plain = plainRows(rows, daysLater);
  const first = readTables(plain, options);
  const readings = first.map((reading) => rereadPartedSides(reading, options));
  if (plain.some((row, at) => row !== rows[at]) || readings.some((each, at) => each !== first[at]))
    takeKeysFrom(rows, readings, options);
  const last = readings.at(-1);
  const cut = last && openLine !== undefined ? leaveOutCutRow(last, openLine) : [];
  const checks = readings.flatMap((reading) => {
    applyStatuses(reading);
    const isTwoSided = !options.columns && readBothSides(reading);
    if (!isTwoSided && !options.columns) preferSettledAmounts(reading);
    const found = proveTable(reading, { keepsColumns: isTwoSided || Boolean(options.columns) });
    if (!isTwoSided) keepOriginalAmounts(reading);
    return found;
  });
  return { entries: readings.flatMap(({ entries }) => entries), checks: [...checks, ...cut] };
}

/** Gives each entry the first reading of its row as printed, which is what an archive may hold. */
function takeKeysFrom(printed: Row[], readings: TableReading[], options: ReadOptions): void {
  let first: TableReading[] = [];
  try {
    first = readTables(printed, options);
  } catch (error) {
    // What was refused has no held keys.
    if (!(error instanceof Problem)) throw error;
  }
  const byLine = new Map(
    first.flatMap(({ entries }) => entries).map((entry) => [entry.line, entry.firstReading]),
  );
  for (const entry of readings.flatMap(({ entries }) => entries))
    entry.firstReading = byLine.get(entry.line) ?? [];
}
