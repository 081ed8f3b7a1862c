// A balance shows that the amounts agree with it, but not whether it is owned or owed. This decides
// which way round a whole table is, and asks where the evidence is weak.

import { type Notice, notice } from '../../../model/notices.ts';
import { turnSigns } from '../statement.ts';
import { CARD_REPAYMENT, EVIDENCE, INCOME, normalizeCell } from '../statement-words.ts';
import { ROWS_TO_JUDGE, type Trial } from './best-reading.ts';
import { signTally } from './signed-amounts.ts';
import type { TableReading } from './table-rows.ts';

export function settleDirection(reading: TableReading, trial: Trial): Notice[] {
  const { table, roles, amounts, entries } = reading;
  const isProven = trial.holds > trial.gaps;
  const unclear = [notice('signs_unclear', {})];
  if (amounts.signedBy === 'words') return [];
  if (trial.amounts.flag && !isProven) return unclear;

  const paid = entries
    .slice(0, ROWS_TO_JUDGE)
    .flatMap(({ row, payments }) =>
      payments.map(({ amount }) => ({ amount, cells: row.cells.map(normalizeCell) })),
    );
  const tally = (...patterns: RegExp[]): number =>
    signTally(
      paid
        .filter(({ cells }) => cells.some((cell) => patterns.some((word) => word.test(cell))))
        .map(({ amount }) => amount),
    );
  const turn = (): Notice[] => {
    turnSigns(entries);
    return [notice('signs_turned', {})];
  };
  const lean = signTally(paid.map(({ amount }) => amount));
  const [credits, wages] = [tally(CARD_REPAYMENT, EVIDENCE.cardCredit), tally(EVIDENCE.wages)];
  const isCard =
    roles.columns.some(({ heading }) => EVIDENCE.cardHolder.test(heading)) ||
    table.preamble.some(({ cells }) =>
      cells.some((cell) => EVIDENCE.cardTitle.test(normalizeCell(cell))),
    );

  if (credits < 0 && lean >= 0) return turn();
  if (credits > 0 && lean <= 0) return [];
  if (isCard && wages === 0 && lean !== 0) return lean > 0 ? turn() : [];
  if (isProven && trial.isOwed) {
    // The balance falls by the positive figures. Unless it is a card's, they are money out.
    if (wages < 0 || (wages === 0 && lean > 0)) return turn();
    return unclear;
  }
  const hasSpending = paid.some(({ amount }) => amount < 0);
  // An employer's wages go out, so they only speak against a table that has mostly money in.
  if (lean <= 0) return lean === 0 && wages < 0 ? unclear : [];
  if (hasSpending || isProven) return wages > 0 ? [] : unclear;
  return tally(INCOME, EVIDENCE.wages) === paid.length ? [] : unclear;
}
