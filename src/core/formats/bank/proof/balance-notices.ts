import { minorDigits, sumAmounts } from '../../../model/money.ts';
import { type Notice, notice } from '../../../model/notices.ts';
import type { Audit } from './ledger.ts';

const MAX_GAPS = 10;

/** What the balances of one account in one currency have shown. */
export interface AccountAudit {
  audit: Audit;
  account?: string;
  currency?: string;
}

/** Says of each account that it adds up, or where and by how much it does not. */
export function balanceNotices(accounts: AccountAudit[]): Notice[] {
  const checked = accounts.filter(({ audit }) => isChecked(audit));
  if (checked.length === 0) return [notice('balance_absent', {})];
  const count = accounts.reduce((sum, { audit }) => sum + uncheckedCount(audit), 0);
  return [
    ...checked.flatMap((each) => noticesOf(each, accounts.length > 1)),
    ...(count > 0 ? [notice('balance_unchecked', { count })] : []),
  ];
}

function isChecked({ holds, gaps, changes }: Audit): boolean {
  return holds + gaps.length + changes.size > 0;
}

/** The oldest row of a running balance is where the check starts, and is not worth a word. */
function uncheckedCount(audit: Audit): number {
  const { unchecked } = audit;
  return isChecked(audit) && unchecked[0]?.balance !== undefined
    ? unchecked.length - 1
    : unchecked.length;
}

function noticesOf({ audit, account, currency }: AccountAudit, isOneOfMany: boolean): Notice[] {
  const { gaps, closing = 0 } = audit;
  const money = (amount: number): string => {
    const rounded = amount.toFixed(minorDigits(currency ?? null));
    return [Number(rounded) === amount ? rounded : amount, currency].filter(Boolean).join(' ');
  };
  const balance = money(closing) + (isOneOfMany && account ? ` (${account})` : '');
  if (gaps.length === 0) return [notice('balance_adds_up', { balance })];
  const total = Math.abs(sumAmounts(gaps.map(({ difference }) => difference)));
  return [
    ...(total > 0 ? [notice('balance_missed', { balance, difference: money(total) })] : []),
    ...gaps.slice(0, MAX_GAPS).map(({ line, difference }) =>
      notice(difference < 0 ? 'balance_lower' : 'balance_higher', {
        line,
        difference: money(Math.abs(difference)),
      }),
    ),
    ...(gaps.length > MAX_GAPS ? [notice('more_problems', { count: gaps.length - MAX_GAPS })] : []),
  ];
}
