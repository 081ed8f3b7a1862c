import type { ReadOptions } from '../../reader/reader.ts';
import { AMOUNTS, rankOf } from '../statement-words.ts';
import { spareFigures } from './amount-readings.ts';
import { signTally } from './signed-amounts.ts';
import { readTable, type TableReading } from './table-rows.ts';

/**
 * The first reading pairs unnamed columns of money out and in only where they are neighbours. With
 * the balance between them it takes one for the amount, and that balance has told its direction.
 */
export function rereadPartedSides(reading: TableReading, options: ReadOptions): TableReading {
  const { amount, balance, date, labels } = reading.roles;
  if (options.columns || !amount || !balance || rankOf(amount.heading, AMOUNTS) >= 0)
    return reading;
  const other = spareFigures(reading).find(({ figures }) => {
    const filled = figures.flatMap((figure, at) => (figure?.value ? at : []));
    return filled.length > 0 && filled.every((at) => !amount.figures[at]?.value);
  });
  if (!other) return reading;
  const lean = signTally(reading.entries.map(({ payments }) => payments[0]?.amount));
  const [debit, credit] = lean < 0 ? [amount, other] : [other, amount];
  const label = labels.map(({ index }) => index);
  const columns = { date: date.index, label, debit: debit.index, credit: credit.index };
  const paired = readTable(reading.table, undefined, { ...options, columns });
  paired.roles.balance = paired.roles.columns[balance.index];
  return paired;
}
