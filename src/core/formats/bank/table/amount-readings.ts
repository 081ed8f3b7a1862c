// The ways in which a table's figures could make up its amounts, for the balances to choose from.

import { sumAmounts } from '../../../model/money.ts';
import type { ParsedTransaction } from '../statement.ts';
import { AMOUNTS, BALANCE, EVIDENCE, FEE, normalizeCell } from '../statement-words.ts';
import type { Column } from './columns.ts';
import { currencyReader } from './foreign-amounts.ts';
import { cellOf, signTally } from './signed-amounts.ts';
import type { TableEntry, TableReading } from './table-rows.ts';

/** How many columns of one kind are tried. */
export const MAX_RIVALS = 4;

/** A payment as it has been read so far. */
export interface Draft {
  entry: TableEntry;
  payment: ParsedTransaction;
}

export interface AmountReading {
  read(draft: Draft): Pick<ParsedTransaction, 'amount' | 'fee' | 'currency'>;
  /** The column that it takes for the amount, in place of the one that the headings chose. */
  amount?: Column;
  /** The column that it counts as a fee. */
  fee?: Column;
  /** The column of two values that it takes for the direction. */
  flag?: Column;
}

export function feeColumn({ roles, amounts }: TableReading, drafts: Draft[]): Column | undefined {
  if (AMOUNTS[0]?.test(roles.amount?.heading ?? '')) return undefined;
  const column = roles.columns.find(({ heading }) => FEE.test(heading));
  const isCharged = ({ entry: { row } }: Draft): unknown =>
    amounts.figureAt(row, column)?.value && amounts.figureAt(row, roles.amount)?.value !== 0;
  return column && drafts.some(isCharged) ? column : undefined;
}

/** Columns of figures that have no role yet. */
export function spareFigures({ roles }: TableReading): Column[] {
  const { columns, amount, debit, credit, balance, id, account } = roles;
  const taken = [amount, debit, credit, balance, id, account];
  return columns.filter((column) => column.content === 'figures' && !taken.includes(column));
}

/** The likeliest first: it stands where no balance tells them apart. */
export function amountReadings(
  reading: TableReading,
  drafts: Draft[],
  keepsColumns: boolean,
): AmountReading[] {
  const { roles, amounts } = reading;
  const asRead: AmountReading = {
    read: ({ payment: { amount, fee, currency } }) => ({ amount, fee, currency }),
  };
  const valueAt = ({ entry }: Draft, column?: Column): number | undefined =>
    amounts.figureAt(entry.row, column)?.value;

  /** `way` is -1 for a table that prints spending as positive, so that a fee adds to it. */
  function withFee(column: Column, way = 1): AmountReading {
    // Fees are printed with a minus or without. One that differs from most is a refund.
    const sign = signTally(drafts.map((draft) => valueAt(draft, column))) < 0 ? -way : way;
    const read: AmountReading['read'] = (draft) => {
      const fee = sign * (valueAt(draft, column) ?? 0);
      const { amount, currency } = draft.payment;
      const paid = valueAt(draft, roles.amount) === 0 ? 0 : amount;
      return { amount: sumAmounts([paid, -fee]), fee, currency };
    };
    return { read, fee: column };
  }

  function fromColumn(column: Column): AmountReading {
    const currencyAt = currencyReader(column, roles);
    const isSigned = column.figures.some((figure) => figure && figure.value < 0);
    const read: AmountReading['read'] = (draft) => {
      const { amount, currency } = draft.payment;
      const value = valueAt(draft, column);
      if (value === undefined) return { amount, currency };
      return {
        amount: isSigned || amount >= 0 ? value : -value,
        currency: currencyAt(draft.entry.row) ?? roles.balance?.currency,
      };
    };
    return { read, amount: column };
  }

  const fee = feeColumn(reading, drafts);
  const spare = spareFigures(reading)
    .filter((column) => column !== fee && !BALANCE.test(column.heading))
    .slice(0, MAX_RIVALS);
  // A list of sales gives each at its price, and its fees are paid from elsewhere.
  const isLedger = drafts.some(({ payment }) => payment.amount < 0);
  const named = fee ? [withFee(fee)] : [];
  const flags = isUnsigned(reading, drafts) ? flagReadings(reading, drafts) : [];
  return [
    ...flags.filter(({ flag }) => flag && looksLikeFlag(flag)),
    ...(isLedger ? [...named, asRead] : [asRead, ...named]),
    ...flags.filter(({ flag }) => flag && !looksLikeFlag(flag)),
    ...(keepsColumns ? [] : spare.map(fromColumn)),
    ...spare.map((column) => withFee(column)),
    ...(fee && amounts.signedBy === 'print' ? [withFee(fee, -1)] : []),
  ];
}

/** Whether the table prints no sign at all, and no known word tells the direction. */
export function isUnsigned({ roles, amounts }: TableReading, drafts: Draft[]): boolean {
  if (amounts.signedBy === 'words') return false;
  return drafts.every(({ entry }) => (amounts.figureAt(entry.row, roles.amount)?.value ?? 0) >= 0);
}

/** Two letters, or the two words of its heading, as in `B/A`. */
function looksLikeFlag({ cells, heading }: Column): boolean {
  const values = [...new Set(cells.filter(Boolean).map(normalizeCell))];
  const [first = '', second = ''] = values;
  return (
    values.every((value) => /^\p{L}$/u.test(value)) ||
    [first + second, second + first].includes(heading)
  );
}

/** Each column of two values, with either as money out: first the one that is not on the wages. */
function flagReadings({ roles }: TableReading, drafts: Draft[]): AmountReading[] {
  const taken = [roles.currency, roles.account, roles.amount, roles.date, ...roles.statuses];
  const candidates = roles.columns.flatMap((column) => {
    if (taken.includes(column) || !['text', 'flags'].includes(column.content)) return [];
    const cells = drafts.map(({ entry }) => cellOf(entry.row, column));
    const values = [...new Set(cells)];
    if (values.length !== 2 || values.includes('')) return [];
    const count = (value: string): number => cells.filter((cell) => cell === value).length;
    const isPlausible = looksLikeFlag(column)
      ? drafts.length > 2 || !roles.labels.includes(column) || roles.labels.length > 1
      : values.every((value) => count(value) > 1);
    const wages = cells.filter((_, at) =>
      drafts[at]?.payment.texts.some((text) => EVIDENCE.wages.test(normalizeCell(text ?? ''))),
    );
    const weight = (value: string): number => (wages.includes(value) ? 0 : count(value));
    return isPlausible ? { column, values: values.sort((a, b) => weight(b) - weight(a)) } : [];
  });
  return candidates.slice(0, MAX_RIVALS).flatMap(({ column, values }) =>
    values.map((out) => ({
      flag: column,
      read: ({ entry, payment: { amount, currency } }) => ({
        amount: Math.abs(amount) * (cellOf(entry.row, column) === out ? -1 : 1),
        currency,
      }),
    })),
  );
}
