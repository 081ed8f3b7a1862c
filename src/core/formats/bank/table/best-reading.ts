// Tries each way of reading a table against its balances, and keeps the one that fits best.

import { groupBy } from '../../../model/arrays.ts';
import type { AccountAudit } from '../proof/balance-notices.ts';
import { auditLedger, repairsIn, type Step } from '../proof/ledger.ts';
import { BALANCE, EVIDENCE } from '../statement-words.ts';
import {
  type AmountReading,
  amountReadings,
  type Draft,
  isUnsigned,
  MAX_RIVALS,
  spareFigures,
} from './amount-readings.ts';
import { accountKey, type BalanceMark } from './balance-marks.ts';
import type { Column } from './columns.ts';
import type { Row } from './rows.ts';
import { cellOf } from './signed-amounts.ts';
import type { TableReading } from './table-rows.ts';

/** So many rows choose the reading where there is a running balance. All are then checked. */
export const ROWS_TO_JUDGE = 1000;
const MAX_POCKETS = 8;

export interface Hypothesis {
  amounts: AmountReading;
  balance?: Column;
  /** The balance is what is owed, and rises with money out. */
  isOwed: boolean;
  /** What has a balance of its own: each account, each currency, or each value of a column. */
  per: 'account' | 'currency' | Column;
}

export interface Trial extends Hypothesis {
  accounts: AccountAudit[];
  /** One for each draft, in order. */
  steps: Step[];
  holds: number;
  gaps: number;
  repairs: number;
}

export function bestTrial(
  reading: TableReading,
  drafts: Draft[],
  marks: BalanceMark[],
  keepsColumns: boolean,
): Trial {
  const { roles } = reading;
  const readings = amountReadings(reading, drafts, keepsColumns);
  const unsigned = isUnsigned(reading, drafts);
  const sample = roles.balance || marks.length === 0 ? drafts.slice(0, ROWS_TO_JUDGE) : drafts;
  const sampleMarks = sample.length < drafts.length ? [] : marks;
  const judge = (hypothesis: Hypothesis): Trial =>
    attempt(hypothesis, reading, sample, sampleMarks, unsigned);

  function* hypotheses(): Generator<Hypothesis> {
    const rivals = spareFigures(reading).filter(
      ({ heading }) => BALANCE.test(heading) || !EVIDENCE.notAnAmount.test(heading),
    );
    const hasOwn = roles.balance || marks.length > 0;
    const balances = [...(hasOwn ? [roles.balance] : []), ...rivals.slice(0, MAX_RIVALS)];
    const pockets = roles.columns.filter(({ content, cells }) => {
      const count = new Set(cells).size;
      return content === 'text' && count > 1 && count <= Math.min(MAX_POCKETS, cells.length / 2);
    });
    const parts = [
      ...(roles.account ? ['currency' as const] : []),
      ...pockets.slice(0, MAX_RIVALS),
    ];
    for (const balance of balances)
      for (const per of ['account' as const, ...(balance === roles.balance ? parts : [])])
        for (const isOwed of unsigned ? [false] : [false, true])
          for (const amounts of readings)
            if (!balance || (amounts.amount !== balance && amounts.fee !== balance))
              yield { amounts, balance, isOwed, per };
  }

  const [usual] = readings;
  if (!usual) throw new Error('A table has at least one reading.');
  let best = judge({ amounts: usual, balance: roles.balance, isOwed: false, per: 'account' });
  for (const hypothesis of hypotheses()) {
    // A column that tells the direction is worth looking for, as it signs the oldest row too.
    const isSigned = !unsigned || best.amounts.flag;
    if (isSigned && best.holds > 0 && best.gaps + best.repairs === 0) break;
    const trial = judge(hypothesis);
    // A column that no heading calls a balance has to earn the name.
    const needed = trial.balance === roles.balance ? 0 : trial.gaps + trial.repairs;
    if (trial.holds > needed && scoreOf(trial) > scoreOf(best)) best = trial;
  }
  return sample.length < drafts.length ? attempt(best, reading, drafts, marks, unsigned) : best;
}

function scoreOf({ holds, gaps, repairs, amounts }: Trial): number {
  return holds - gaps - repairs / 2 + (amounts.flag ? 0.25 : 0);
}

function attempt(
  hypothesis: Hypothesis,
  reading: TableReading,
  drafts: Draft[],
  marks: BalanceMark[],
  unsigned: boolean,
): Trial {
  const { amounts, isOwed, per } = hypothesis;
  const printed = drafts.map(({ entry }) =>
    reading.amounts.figureAt(entry.row, hypothesis.balance),
  );
  const distinct = new Set(printed.flatMap((figure) => figure?.value ?? []));
  const filled = printed.filter(Boolean).length;
  // One figure on every row is today's balance.
  const isRunning = distinct.size > 1 || filled === 1;
  const owned = (balance?: number): number | undefined => (isOwed && balance ? -balance : balance);

  const payments = drafts.map((draft, at) => {
    const { amount, currency } = amounts.read(draft);
    const balance = isRunning ? printed[at]?.value : undefined;
    const isUnsigned = !amounts.flag && (unsigned || Boolean(draft.entry.unsigned));
    const isStill = [at - 1, at + 1].some((next) => printed[next]?.value === balance);
    const mayBeVoid = balance === undefined ? filled > drafts.length / 2 : isStill;
    const mayTurn = isUnsigned || (balance !== undefined && !amounts.flag);
    const otherwise = [...(mayTurn ? [-amount] : []), ...(mayBeVoid ? [0] : [])];
    const { row, line } = draft.entry;
    const { date, account } = draft.payment;
    return {
      row,
      line,
      date,
      amount,
      balance: owned(balance),
      otherwise,
      isUnsigned,
      account,
      currency,
    };
  });

  const keyOf = (step: { row: Row; account?: string; currency?: string }): string => {
    if (per === 'currency') return step.currency ?? '';
    return accountKey(step) + (per === 'account' ? '' : cellOf(step.row, per));
  };
  const groups = groupBy(payments, keyOf);
  const marksByKey = new Map(groupBy(marks, keyOf).map((own) => [own[0] && keyOf(own[0]), own]));
  const accounts = groups.map((group) => {
    const [first] = group;
    const own = groups.length === 1 ? marks : (marksByKey.get(first && keyOf(first)) ?? []);
    const balances = own.map((mark) => ({ ...mark, balance: owned(mark.balance) }));
    const audit = auditLedger([...group, ...balances].sort((a, b) => a.line - b.line));
    const account = typeof per === 'string' ? first?.account : cellOf(first?.row, per);
    return {
      audit: { ...audit, closing: owned(audit.closing) },
      account,
      currency: first?.currency,
    };
  });
  const total = (count: (each: AccountAudit) => number): number =>
    accounts.reduce((sum, each) => sum + count(each), 0);
  return {
    ...hypothesis,
    accounts,
    steps: payments,
    holds: total(({ audit }) => audit.holds),
    gaps: total(({ audit }) => audit.gaps.length),
    repairs: total(({ audit }) => repairsIn(audit)),
  };
}
