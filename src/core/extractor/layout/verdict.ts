// Whether a document is a bill, and whether its money goes to the buyer.

import { HEADING, isBillKind, type Title } from './fields/kind.ts';
import type { Sums } from './read-sums.ts';
import { wholeOf } from './sheet/geometry.ts';
import { labelOf } from './sheet/labels.ts';
import { findTerms, has, means, splitWords } from './sheet/lexicon.ts';
import type { Cell, Sheet } from './sheet/model.ts';
import { moneyIn } from './sums/entries.ts';

interface Signs {
  isNumbered: boolean;
  isKnown: boolean;
  isDated: boolean;
  /** Where the vendor's name stands, if it is sure. */
  vendor?: Cell;
}

/** A title that leads another by less leaves the kind of the document open. */
const CLEAR_LEAD = 1;
const MAX_STAMPS = 50;

/** Whether a document with a paper's title has too much of a bill to be dismissed. */
function mayBeBill({ kind, cell, prominence }: Title, sums: Sums, signs: Signs): boolean {
  // A utility calls its bill a statement, but unlike a bank it sums up the new charges.
  if (kind === 'statement')
    return cell !== undefined && sums.totals.some(({ role }) => role === 'gross');
  if (kind === 'payslip' || kind === 'letter') return false;
  // A receipt may mention a contract or a price list in type as large as its own.
  if (sums.isPaid && prominence < 5) return true;
  if (kind === 'tax' || !cell || !sums.addsUp) return false;
  // The word may be part of the seller's name, or of what was bought.
  return (
    (cell === signs.vendor && cell.words.length > 1) ||
    (signs.isNumbered && !has(cell, 'lookAlike'))
  );
}

/** Whether a document is a bill, may be one, or is none. */
export function verdictOf(
  sheet: Sheet,
  titles: Title[],
  sums: Sums,
  signs: Signs,
): 'bill' | 'unsure' | 'none' {
  const bill = titles.find(({ kind }) => isBillKind(kind));
  const other = titles.find(({ kind }) => !isBillKind(kind));
  const lead = (bill?.prominence ?? 0) + Number(signs.isNumbered) - (other?.prominence ?? 0);
  if (other && other.prominence >= HEADING && lead < 0) {
    const isClose = signs.isNumbered && lead > -CLEAR_LEAD;
    return sums.isEvident && (isClose || mayBeBill(other, sums, signs)) ? 'unsure' : 'none';
  }
  const isTitled = bill !== undefined && bill.prominence >= HEADING;
  if (!sums.isEvident) {
    if (sheet.isMarkup)
      return ((isTitled && bill.kind !== 'order') || signs.isKnown || signs.isNumbered) &&
        sums.amount
        ? 'unsure'
        : 'none';
    if (signs.isKnown || (isTitled && (sums.amount || signs.isNumbered))) return 'bill';
    const money = sheet.figures.filter(({ isMoney }) => isMoney).length;
    const hasSumWords = sheet.cells.some((cell) => has(cell, 'total', 'gross', 'tender', 'change'));
    const isSlip =
      money >= 2 &&
      (sheet.isScanned
        ? hasSumWords || signs.isDated
        : signs.isDated &&
          sheet.lines.length < 40 &&
          money < 30 &&
          sheet.cells.every(({ words }) => words.length < 14));
    return isSlip ||
      (signs.isNumbered && sums.amount) ||
      (signs.isDated && sums.addsUp && money >= 2)
      ? 'unsure'
      : 'none';
  }
  if (other && other.prominence >= HEADING - 1 && lead < CLEAR_LEAD && !signs.isKnown)
    return 'unsure';
  // A bank's confirmation of a transfer names an invoice and an amount too.
  // So does a reminder, whose only figure is what is due.
  const isOnlyDue =
    sheet.figures.filter(({ isMoney }) => isMoney).length <= 2 &&
    !sums.addsUp &&
    sums.printed.every(({ role }) => role === 'due');
  if ((!sums.isTotal || isOnlyDue) && !isTitled && !signs.isKnown && !sheet.isMarkup)
    return 'unsure';
  if (signs.isKnown || signs.isNumbered || sums.isPaid) return 'bill';
  if (bill?.kind === 'order') return sheet.isMarkup ? 'bill' : 'unsure';
  if (bill && bill.prominence >= HEADING - 1) return 'bill';
  return sheet.isMarkup && !sums.tax && !bill ? 'none' : 'unsure';
}

/** Whether a stamp, a watermark or a status says that the document does not count. */
export function isVoided({ cells, pages }: Sheet): boolean {
  const stamps = (pages[0]?.asides ?? []).slice(0, MAX_STAMPS).map(({ text }) => splitWords(text));
  return (
    stamps.some((words) => words.length <= 3 && has({ terms: findTerms(words) }, 'voided')) ||
    cells.some(
      (cell) =>
        means(cell.terms.at(-1), 'voided') &&
        cell.words.length <= 3 &&
        labelOf(wholeOf(cell)).unknown === 0 &&
        !has(cell, 'tender', 'bank') &&
        cell.line.cells.every((other) => moneyIn(other).length === 0),
    )
  );
}

/** Whether the words leave it open if a total without a minus is charged or refunded. */
export function isDirectionOpen(
  titles: Title[],
  { printed: [total], isCredit, hasOtherCredit }: Sums,
): boolean {
  if (total?.isNegative && isCredit) return false;
  const [first, ...others] = titles.filter(({ kind }) => isBillKind(kind));
  // The receipt of a partial refund repeats the purchase.
  if (first?.kind === 'credit' && !isCredit && hasOtherCredit) return true;
  if (first?.kind === 'credit')
    return !isCredit && first.cell !== undefined && has(first.cell, 'correction');
  const isTitled =
    first?.kind === 'bill' && first.cell !== undefined && first.prominence >= HEADING;
  if (isCredit) return isTitled || (total?.label !== undefined && has(total.label, 'correction'));
  return others.some(
    ({ kind, cell, prominence }) =>
      kind === 'credit' &&
      cell?.terms[0]?.start === 0 &&
      prominence > (first?.prominence ?? 0) - HEADING,
  );
}
