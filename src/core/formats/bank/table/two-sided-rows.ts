// Rows that name what was sent and what arrived, as the history of a Wise account does.

import { sumAmounts } from '../../../model/money.ts';
import { notice } from '../../../model/notices.ts';
import { leaveOut, type ParsedTransaction } from '../statement.ts';
import { currencyCode } from '../statement-amounts.ts';
import { AMOUNTS, EVIDENCE, normalizeCell, rankOf } from '../statement-words.ts';
import { type Column, directionOf } from './columns.ts';
import type { Row } from './rows.ts';
import { cellOf } from './signed-amounts.ts';
import type { TableReading } from './table-rows.ts';

type Side = Partial<Record<'amount' | 'currency' | 'fee' | 'feeCurrency' | 'name', Column>>;

function sideOf(columns: Column[], prefix: RegExp): Side {
  const own = columns.filter(({ heading }) => prefix.test(heading));
  const amounts = own.filter(({ heading }) => rankOf(heading, AMOUNTS) >= 0);
  const fee = amounts.find(({ heading }) => EVIDENCE.notAnAmount.test(heading));
  const currencies = own.filter(({ content }) => content === 'currencies');
  const feeCurrency = fee && currencies.find(({ index }) => index === fee.index + 1);
  return {
    amount: amounts.find((column) => column !== fee),
    currency: currencies.find((column) => column !== feeCurrency),
    fee,
    feeCurrency,
    name: own.find(({ heading }) => EVIDENCE.name.test(heading)),
  };
}

/** Reads each row from the account's side. Gives false, and changes nothing, for any other table. */
export function readBothSides({ roles, entries, amounts }: TableReading): boolean {
  const { columns } = roles;
  const [source, target] = [sideOf(columns, EVIDENCE.source), sideOf(columns, EVIDENCE.target)];
  const isOwn = (cell: string): boolean => EVIDENCE.ownTransfer.test(normalizeCell(cell));
  const direction =
    roles.flag ??
    columns.find(({ cells }) => cells.every((cell) => directionOf(cell) || isOwn(cell)));
  if (!direction || ![source, target].every((side) => side.amount && side.currency)) return false;
  const reference = columns.find(({ heading }) => EVIDENCE.reference.test(heading));
  const sizeAt = (row: Row, column?: Column): number =>
    Math.abs(amounts.figureAt(row, column)?.value ?? 0);

  function leg(row: Row, payment: ParsedTransaction, sign: number): ParsedTransaction {
    const [own, other] = sign < 0 ? [source, target] : [target, source];
    const [currency, foreign, charged] = [own.currency, other.currency, own.feeCurrency].map((at) =>
      currencyCode(cellOf(row, at)),
    );
    // Both amounts are after fees: the sender pays them on top, and the receiver gets the rest.
    const fee = (charged ?? currency) === currency ? sizeAt(row, own.fee) : 0;
    const texts = [cellOf(row, other.name), cellOf(row, reference)];
    return {
      ...payment,
      amount: sign * sumAmounts([sizeAt(row, own.amount), sign < 0 ? fee : 0]),
      currency,
      fee,
      original: foreign ? { amount: sizeAt(row, other.amount), currency: foreign } : undefined,
      texts: texts.some(Boolean) ? texts : payment.texts,
    };
  }

  for (const entry of entries) {
    const { row } = entry;
    const payment = entry.payments[0] ?? entry.unsigned;
    if (!payment) continue;
    const way = cellOf(row, direction);
    const signs = isOwn(way) ? [-1, 1] : [directionOf(way)].filter(Boolean);
    const status = roles.statuses
      .map((column) => cellOf(row, column))
      .find((cell) => EVIDENCE.refunded.test(normalizeCell(cell)));
    entry.unsigned = undefined;
    // A transfer that was sent back has no second row.
    if (status && signs[0] === -1) leaveOut(entry, notice('not_booked', { status }));
    else if (signs.length === 0) leaveOut(entry, notice('direction_unclear', {}));
    else {
      entry.payments = signs.map((sign) => leg(row, payment, sign));
      entry.leftOut = undefined;
    }
  }
  amounts.signedBy = 'words';
  return true;
}
