import { notice } from '../../../model/notices.ts';
import { leaveOut } from '../statement.ts';
import { EVIDENCE, normalizeCell } from '../statement-words.ts';
import { isBlank } from './columns.ts';
import { cellOf } from './signed-amounts.ts';
import type { TableEntry, TableReading } from './table-rows.ts';

/** Leaves out the rows whose status says, or shows, that they moved no money. */
export function applyStatuses({ roles, entries }: TableReading): void {
  const method = roles.columns.find(({ heading }) => EVIDENCE.paymentMethod.test(heading));
  const live = entries.filter(({ payments, unsigned }) => payments.length > 0 || unsigned);
  const hasBalance = ({ row }: TableEntry): boolean => !isBlank(cellOf(row, roles.balance));

  for (const column of roles.statuses) {
    const statusOf = ({ row }: TableEntry): string => cellOf(row, column);
    // In any language: every row of the usual status has a balance, and none of this one has.
    const booked = new Set(live.filter(hasBalance).map(statusOf));
    const isTelling =
      booked.size === 1 &&
      live.every((entry) => booked.has(statusOf(entry)) === hasBalance(entry)) &&
      live.filter(hasBalance).length > 1;
    for (const entry of live) {
      const status = statusOf(entry);
      const word = normalizeCell(status);
      // An order that was paid and then closed has a means of payment, and a refund of its own.
      const isUnpaid = method && EVIDENCE.closed.test(word) && !cellOf(entry.row, method);
      if (
        isUnpaid ||
        EVIDENCE.notBooked.test(word) ||
        (isTelling && status && !booked.has(status))
      ) {
        entry.unsigned = undefined;
        leaveOut(entry, notice('not_booked', { status }));
      } else if (entry.unsigned && method && EVIDENCE.refunded.test(word)) {
        Object.assign(entry, {
          payments: [entry.unsigned],
          leftOut: undefined,
          unsigned: undefined,
        });
      }
    }
  }
}
