// The head and the foot of a page, where a seller says who it is.

import { depthOf } from '../sheet/geometry.ts';
import { has } from '../sheet/lexicon.ts';
import type { Cell, Sheet } from '../sheet/model.ts';
import { isItemHeading, moneyIn } from '../sums/entries.ts';

const MAX_HEAD_LINES = 45;
const FOOT_LINES = 12;

export interface Zones {
  /** The first line of the table of amounts. */
  bodyStart: number;
  isFoot(cell: Cell): boolean;
}

export function zonesOf(sheet: Sheet): Zones {
  const { lines } = sheet;
  const body = lines.findIndex(
    (line) =>
      isItemHeading(line) ||
      (line.index > 2 &&
        line.cells.some(
          (cell) =>
            moneyIn(cell).length > 0 &&
            !has(cell, 'aside') &&
            cell.words.length < 8 &&
            line.y > 0.3 * (sheet.pages[0]?.width ?? 0),
        )),
  );
  const bodyStart = Math.min(body < 0 ? lines.length : body, MAX_HEAD_LINES);
  const isFoot = (cell: Cell): boolean =>
    cell.line.index > bodyStart &&
    lines[cell.line.index + FOOT_LINES]?.page !== cell.line.page &&
    (sheet.isMarkup || depthOf(sheet, cell) > 0.8 || cell.line.index + 6 > lines.length) &&
    !cell.line.cells.some((other) => moneyIn(other).length > 0 && !has(other, 'aside'));
  return { bodyStart, isFoot };
}
