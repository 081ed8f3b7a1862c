// Statements that give an opening and a closing balance, as CAMT and MT940 do.

import { groupBy } from '../../../model/arrays.ts';
import { sumAmounts } from '../../../model/money.ts';
import { type Notice, notice } from '../../../model/notices.ts';
import { type StatementEntry, turnSigns } from '../statement.ts';
import { balanceNotices } from './balance-notices.ts';
import { auditInOrder, type Step } from './ledger.ts';

export interface StatedBalance {
  line: number;
  balance: number;
  /** In any form that sorts by time. */
  date?: string;
}

/** One statement of a file, which may have one for each day and account. */
export interface Period {
  account?: string;
  currency?: string;
  opening?: StatedBalance;
  closing?: StatedBalance;
  entries: StatementEntry[];
  /** Whether banks are known to give such an entry the wrong direction. */
  mayTurn(entry: StatementEntry): boolean;
}

/** Turns the entries that the balances show to be the wrong way round, and says what adds up. */
export function auditPeriods(periods: Period[]): Notice[] {
  const entryOf = new Map<Step, StatementEntry>();
  let isTurned = false;

  function stepsOf({ opening, closing, entries, mayTurn }: Period): Step[] {
    const amountOf = ({ payments }: StatementEntry): number =>
      sumAmounts(payments.map(({ amount }) => amount));
    const rise = opening && closing && sumAmounts([closing.balance, -opening.balance]);
    if (rise && entries.length > 1 && rise === -sumAmounts(entries.map(amountOf))) {
      // With reversals among them, turning only those may fit as well, and is likelier.
      const turnsAll = !entries.some(mayTurn);
      if (turnsAll) turnSigns(entries);
      isTurned ||= turnsAll;
    }
    const payments = entries.map((entry) => {
      const amount = amountOf(entry);
      const step = { line: entry.line, amount, otherwise: mayTurn(entry) ? [-amount] : [] };
      entryOf.set(step, entry);
      return step;
    });
    const mark = (stated?: StatedBalance): Step[] => (stated ? [{ ...stated, amount: 0 }] : []);
    return [...mark(opening), ...payments, ...mark(closing)];
  }

  const hasBalance = ({ opening, closing }: Period): boolean => Boolean(opening ?? closing);
  const dateOf = ({ opening, closing }: Period): string => (closing ?? opening)?.date ?? '';
  // An account's statements follow on from each other, so one that is missing shows too.
  const accounts = groupBy(
    periods,
    (period) => `${period.account} ${period.currency} ${hasBalance(period)}`,
  ).map((own) => {
    const inOrder = own.toSorted((a, b) => dateOf(a).localeCompare(dateOf(b)));
    const audit = auditInOrder(inOrder.flatMap(stepsOf));
    turnSigns([...audit.changes.keys()].flatMap((step) => entryOf.get(step) ?? []));
    return { audit, account: own[0]?.account, currency: own[0]?.currency };
  });
  // It may as well be the balances that have the wrong sign.
  const turned = [notice('signs_turned', {}), notice('signs_unclear', {})];
  return [...balanceNotices(accounts), ...(isTurned ? turned : [])];
}
