// An account's ledger, in which bills and payments stand in one list, on opposite sides.

import { sumAmounts } from '../../../../kit/index.ts';
import { INVOICE } from '../../shared/words.ts';
import { type Box, rowAround } from '../text/page-text.ts';
import { cellsOf, columnOf } from '../values/column-headers.ts';
import type { PageValues, Value } from '../values/find-values.ts';
import { bestCandidate, billNumbersIn, moneyIn, numberOf, shapeOf } from '../values/row-fields.ts';
import { hasDocument, isCreditNote, says, saysNoBill } from './row-kinds.ts';

export interface LedgerEntry {
  kind: 'bill' | 'credit' | 'payment';
  /** What the entry moves, as opposed to the balance after it. */
  amount: Value;
  /** The ledger prints what is owed as negative. */
  isReversed: boolean;
}

interface Movement {
  row: Box;
  amount: Value;
  /** Its column and its sign. */
  place: string;
  /** Whether the balance goes up or down. */
  side: number;
}

/** The share of rows whose arithmetic must hold. A balance brought forward has none. */
const MIN_EXPLAINED = 0.8;
/** So many steps of a balance are no coincidence. */
const PROOF = 4;

/**
 * What each row is, if the rows are a ledger: a running balance adds up, or else invoices are
 * negative among positive entries. Bills are the side that has the invoices and the documents.
 */
export function readLedger(values: PageValues, rows: Box[]): Map<Box, LedgerEntry> {
  const entries = new Map<Box, LedgerEntry>();
  if (rows.length < 2) return entries;
  const { pageText } = values;
  const balanced = movementsByBalance(values, rows);
  const movements = balanced ?? movementsBySign(values, rows);
  const isInvoice = ({ row }: Movement): boolean =>
    says(pageText, row, (line) => INVOICE.test(line)) &&
    !isCreditNote(pageText, row) &&
    !saysNoBill(row, values);
  const numberIn = ({ row }: Movement): string =>
    bestCandidate(values, row, 'reference')?.value.text ?? '';
  const likeness = (side: Movement[]): number =>
    side.reduce(
      (sum, each) =>
        sum +
        Number(isInvoice(each)) +
        Number(hasDocument(pageText, each.row)) +
        Number(numberIn(each) !== '') / 2 -
        Number(saysNoBill(each.row, values)),
      0,
    ) / Math.max(1, side.length);

  const [bills = [], others = []] = [...Map.groupBy(movements, ({ side }) => side).values()].sort(
    (a, b) => likeness(b) - likeness(a),
  );
  if (likeness(bills) - Math.max(0, likeness(others)) < 0.5) return entries;
  const isReversed = bills.every(({ amount }) => numberOf(amount) < 0);
  const isPlainList = (): boolean =>
    !isReversed ||
    bills.filter(isInvoice).length <= bills.length / 2 ||
    others.length >= 2 * bills.length ||
    others.every(
      ({ row }) =>
        billNumbersIn(values, row).length > 0 &&
        !saysNoBill(row, values) &&
        !isCreditNote(pageText, row),
    );
  if (!balanced && isPlainList()) return entries;

  const places = new Set(bills.map(({ place }) => place));
  const numbers = new Set(bills.map(numberIn));
  const shapes = new Set([...numbers].filter(Boolean).map(shapeOf));
  for (const { row, amount } of bills) entries.set(row, { kind: 'bill', amount, isReversed });
  for (const movement of others) {
    const { row, amount, place } = movement;
    const saysPayment = saysNoBill(row, values);
    if (places.has(place) && !saysPayment && movements.length <= PROOF) continue;
    const number = numberIn(movement);
    const isCredit =
      isCreditNote(pageText, row) ||
      (!saysPayment &&
        !numbers.has(number) &&
        (shapes.has(shapeOf(number)) || hasDocument(pageText, row)));
    entries.set(row, { kind: isCredit ? 'credit' : 'payment', amount, isReversed });
  }
  return entries;
}

function movementOf(row: Box, amount: Value, side: number): Movement {
  const cell = rowAround(cellsOf(row).children, amount.box);
  return { row, amount, side, place: `${cell && columnOf(cell)} ${Math.sign(numberOf(amount))}` };
}

/** The rows' movements, if the last figure of each is the one before it plus or minus another. */
function movementsByBalance(values: PageValues, rows: Box[]): Movement[] | undefined {
  const lines = rows.map((row) => ({ row, figures: moneyIn(values, row) }));
  const [best = []] = [lines, lines.toReversed()]
    .map((inOrder) =>
      inOrder.flatMap(({ row, figures }, index) => {
        const [balance, before] = [figures.at(-1), inOrder[index - 1]?.figures.at(-1)];
        if (!balance || !before) return [];
        const change = sumAmounts([numberOf(balance), -numberOf(before)]);
        const amount = figures
          .slice(0, -1)
          .find((figure) => Math.abs(numberOf(figure)) === Math.abs(change));
        return amount && change !== 0 ? [movementOf(row, amount, Math.sign(change))] : [];
      }),
    )
    .sort((a, b) => b.length - a.length || consistencyOf(b) - consistencyOf(a));
  const moving = lines.filter(({ figures }) => figures.length > 1);
  if (best.length < 2 || best.length < MIN_EXPLAINED * (moving.length - 1)) return undefined;

  // The oldest row has no balance before it, and is on the side of those that are printed like it.
  const explained = new Set(best.map(({ row }) => row));
  const byPlace = Map.groupBy(best, ({ place }) => place);
  const sides = new Map(
    [...byPlace].flatMap(([place, [first, ...rest]]) =>
      first && rest.every(({ side }) => side === first.side) ? [[place, first.side] as const] : [],
    ),
  );
  const rest = moving.flatMap(({ row, figures }) => {
    const [amount, second] = figures.slice(0, -1).filter(numberOf);
    if (explained.has(row) || !amount || second) return [];
    const movement = movementOf(row, amount, 0);
    const side = sides.get(movement.place);
    return side ? [{ ...movement, side }] : [];
  });
  return [...best, ...rest];
}

/** Equal bills and payments add up in either order, but only in one does a column keep its side. */
function consistencyOf(movements: Movement[]): number {
  return -new Set(movements.map(({ place, side }) => `${place} ${side}`)).size;
}

function movementsBySign(values: PageValues, rows: Box[]): Movement[] {
  const movements = rows.flatMap((row) => {
    const amount = bestCandidate(values, row, 'amount')?.value;
    return amount && numberOf(amount) ? [movementOf(row, amount, Math.sign(numberOf(amount)))] : [];
  });
  return movements.some(({ side }) => side < 0) ? movements : [];
}
