import { groupBy } from '../model/arrays.ts';
import { daysBetween } from '../model/calendars.ts';
import { sumAmounts } from '../model/money.ts';
import { compact } from './merge-keys.ts';

/** As much of a bill as these sums need. A refund's `amount` is negative. */
export interface BillAmount {
  vendor: string;
  date: string;
  amount: number | null;
  currency: string | null;
  needsReview?: boolean;
}

export interface Spending {
  currency: string | null;
  /** `YYYY-MM`, with none left out between the first and the last. */
  months: string[];
  /** Largest first. The one without a vendor is all the others together. */
  series: { vendor?: string; amounts: number[] }[];
  /** The bills that need review, which are in no series. */
  toReview?: number[];
}

export interface MissingMonth {
  vendor: string;
  month: string;
}

const VENDORS_CHARTED = 6;
const MONTHS_CHARTED = 60;

function monthNumber(date: string): number {
  return Number(date.slice(0, 4)) * 12 + Number(date.slice(5, 7)) - 1;
}

function monthText(number: number): string {
  return `${`${Math.floor(number / 12)}`.padStart(4, '0')}-${`${(number % 12) + 1}`.padStart(2, '0')}`;
}

/** Spellings of one vendor's name count as one vendor. */
function byVendor(bills: BillAmount[]): BillAmount[][] {
  const spellings = groupBy(bills, ({ vendor }) => vendor);
  return groupBy(spellings, ([first]) => compact(first?.vendor ?? '')).map((same) => same.flat());
}

/** Spending by month and vendor over the last five years of bills, for each currency. */
export function spendingOf(bills: BillAmount[]): Spending[] {
  const priced = bills.filter(({ amount, date }) => amount !== null && date !== '');
  const groups = groupBy(priced, ({ currency }) => currency).sort((a, b) => b.length - a.length);
  return groups.map((group) => {
    const numbers = [...new Set(group.map(({ date }) => monthNumber(date)))];
    const last = Math.max(...numbers);
    const first = Math.min(...numbers.filter((number) => number > last - MONTHS_CHARTED));
    const months = Array.from({ length: last - first + 1 }, (_, index) => monthText(first + index));
    const amountsOf = (some: BillAmount[]): number[] => {
      const amounts: number[][] = months.map(() => []);
      for (const { date, amount } of some) amounts[monthNumber(date) - first]?.push(amount ?? 0);
      return amounts.map(sumAmounts);
    };
    const vendors = byVendor(group.filter(({ needsReview }) => !needsReview))
      .map((own) => ({ own, vendor: own[0]?.vendor, amounts: amountsOf(own) }))
      .sort((a, b) => sumAmounts(b.amounts) - sumAmounts(a.amounts));
    const others = vendors.splice(VENDORS_CHARTED).flatMap(({ own }) => own);
    const series: Spending['series'] = vendors.map(({ vendor, amounts }) => ({ vendor, amounts }));
    if (others.length > 0) series.push({ amounts: amountsOf(others) });
    const doubtful = group.filter(({ needsReview }) => needsReview);
    const toReview = doubtful.length > 0 && { toReview: amountsOf(doubtful) };
    return { currency: group[0]?.currency ?? null, months, series, ...toReview };
  });
}

/**
 * The months in which a vendor that bills monthly has no bill. Monthly means at least three
 * intervals of about a month, and two in three of all. Only holes of up to three months between
 * two bills count: a longer one, or silence after the last, may be a contract that ended.
 */
export function missingMonths(bills: BillAmount[]): MissingMonth[] {
  const charges = bills.filter(
    ({ amount, date }) => date !== '' && (amount === null || amount >= 0),
  );
  const gaps = byVendor(charges).flatMap((own) => {
    const dates = [...new Set(own.map(({ date }) => date))].sort();
    const steps = dates.slice(1).map((date, index) => {
      const from = dates[index] as string;
      return { from, days: daysBetween(from, date) };
    });
    const monthly = steps.filter(({ days }) => days >= 21 && days <= 40).length;
    if (monthly < 3 || monthly * 3 < steps.length * 2) return [];
    return steps.flatMap(({ from, days }) => {
      const missed = Math.round(days / 30.4) - 1;
      return Array.from({ length: missed <= 3 ? missed : 0 }, (_, index) => ({
        vendor: own[0]?.vendor ?? '',
        month: monthText(monthNumber(from) + index + 1),
      }));
    });
  });
  return gaps.sort((a, b) => (a.month < b.month ? 1 : -1));
}
