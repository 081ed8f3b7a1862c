import { type Notice, notice } from '../../../model/notices.ts';
import { balanceNotices } from '../proof/balance-notices.ts';
import { leaveOut } from '../statement.ts';
import { type Draft, feeColumn } from './amount-readings.ts';
import { takeBalanceMarks } from './balance-marks.ts';
import { bestTrial, type Trial } from './best-reading.ts';
import type { Column } from './columns.ts';
import { settleDirection } from './direction.ts';
import { cellOf } from './signed-amounts.ts';
import { type TableReading, textsOf } from './table-rows.ts';

/** Corrects a table's entries by its balances, and says what those prove. */
export function proveTable(
  reading: TableReading,
  { keepsColumns }: { keepsColumns: boolean },
): Notice[] {
  const marks = takeBalanceMarks(reading);
  const drafts = reading.entries.flatMap((entry) =>
    (entry.unsigned ? [entry.unsigned] : entry.payments).map((payment) => ({ entry, payment })),
  );
  if (drafts.length === 0) return [];
  const trial = bestTrial(reading, drafts, marks, keepsColumns);
  const fees = feeNotices(reading, drafts, trial);
  apply(reading, drafts, trial);
  return [...balanceNotices(trial.accounts), ...settleDirection(reading, trial), ...fees];
}

function apply({ roles, amounts }: TableReading, drafts: Draft[], trial: Trial): void {
  const audits = trial.accounts.map(({ audit }) => audit);
  const changes = new Map(audits.flatMap((audit) => [...audit.changes]));
  const open = new Set(audits.flatMap(({ unchecked, unproven }) => [...unchecked, ...unproven]));
  const goesBothWays =
    amounts.signedBy === 'print' && [...changes].some(([step, now]) => step.isUnsigned && now < 0);
  const { flag, amount } = trial.amounts;
  const labels = roles.labels.filter((column) => column !== flag && !isOwnAccount(column));
  const relabels = labels.length > 0 && labels.length < roles.labels.length;
  for (const { entry } of drafts) Object.assign(entry, { payments: [], leftOut: undefined });

  for (const [at, draft] of drafts.entries()) {
    const { entry, payment } = draft;
    const step = trial.steps[at];
    if (!step) continue;
    if (changes.get(step) === 0) leaveOut(entry, notice('balance_unmoved', {}));
    else if (step.isUnsigned && open.has(step) && (entry.unsigned || goesBothWays))
      leaveOut(entry, notice('direction_unclear', {}));
    else {
      entry.payments.push({
        ...payment,
        ...trial.amounts.read(draft),
        ...(relabels && { texts: textsOf(entry.row, { ...roles, labels }) }),
        amount: changes.get(step) ?? step.amount,
      });
    }
  }
  roles.amount = amount ?? roles.amount;
  roles.balance = trial.balance;
}

/** One account number on every row, under a heading that is not known. */
function isOwnAccount({ cells: [first = '', ...others] }: Column): boolean {
  const isIban = /^[A-Z]{2}\d\d[A-Z\d ]{10,38}$/.test(first);
  return isIban && others.length > 1 && others.every((cell) => cell === first);
}

/** Says what was done with a column of fees, unless a balance has shown it to be right. */
function feeNotices(reading: TableReading, drafts: Draft[], trial: Trial): Notice[] {
  const column = feeColumn(reading, drafts);
  if (!column) return [];
  const open = new Set(
    trial.accounts.flatMap(({ audit }) => [...audit.unchecked, ...audit.unproven]),
  );
  const isProven = drafts.some(({ entry }, at) => {
    const step = trial.steps[at];
    return step && !open.has(step) && /[1-9]/.test(cellOf(entry.row, column));
  });
  return isProven ? [] : [notice(trial.amounts.fee ? 'fees_counted' : 'fees_not_counted', {})];
}
