// Instalments, and one payment for several bills, where no reference says which belong together.

import type { Payment } from '../model/facts.ts';
import type { MatchDoubt } from '../model/match.ts';
import { around, distanceOf, isWithin, worthOf } from './fit.ts';
import type { Due, Findings, Ledger } from './ledger.ts';

/** Any choice among more parts than this adds up to almost anything. Longer runs are still tried. */
const [MAX_CHOICE, MAX_RUN] = [8, 24];
/** Among this few, a sum that fits is no chance. */
const FEW = 5;
/** In days before a bill and after it. */
const WINDOWS = { bills: [3, 100], instalments: [45, 370] } as const;

interface Sum<Part> {
  parts: Part[];
  doubts: MatchDoubt[];
}

export function matchBySum(ledger: Ledger): void {
  const isNamed = (due: Due, payment: Payment): boolean =>
    ledger.isOpen(payment) &&
    due.amounts.length > 0 &&
    ledger.naming(due.bill, payment) !== undefined;
  const payments = ledger.openPayments().filter((payment) => ledger.isNamed(payment));
  const dues = ledger.openDues().filter(({ isPartPaid, bill }) => !isPartPaid || !bill.rest);
  if (payments.length === 0) return;

  for (const payment of payments) {
    const near = around(dues, payment.day + WINDOWS.bills[0], MAX_RUN).filter(
      (due) =>
        isNamed(due, payment) &&
        isWithin(due.bill, payment, ...WINDOWS.bills) &&
        // A credit note may be set off against the bills.
        (ledger.allows(due, payment) || (due.bill.total > 0 && !due.bill.choice)),
    );
    const last = near.at(-1);
    const worth = last && worthOf(payment, last.bill);
    if (!worth) continue;
    const parts = near.filter(({ bill }) => bill.currency === last.bill.currency);
    const sum = sumOf(parts, ({ amounts }) => amounts.at(-1) ?? 0, worth);
    if (!sum) continue;
    const pairs = sum.parts.map((due): [Due, Payment] => [due, payment]);
    ledger.add(sum.parts, [payment], findingsOf(ledger, pairs, sum, 'several_bills'));
  }

  for (const due of dues) {
    const { bill } = due;
    const near = around(payments, bill.day, MAX_RUN)
      .filter(
        (payment) =>
          isWithin(bill, payment, ...WINDOWS.instalments) &&
          isNamed(due, payment) &&
          ledger.allows(due, payment) &&
          Math.abs(worthOf(payment, bill) ?? Number.NaN) < Math.abs(due.amounts[0] ?? 0),
      )
      .slice(0, MAX_RUN);
    const sum = due.amounts
      .map((amount) => sumOf(near, (payment) => worthOf(payment, bill) ?? 0, amount))
      .find(Boolean);
    if (!sum) continue;
    const pairs = sum.parts.map((payment): [Due, Payment] => [due, payment]);
    ledger.add([due], sum.parts, findingsOf(ledger, pairs, sum, 'instalments'));
  }
}

function findingsOf(
  ledger: Ledger,
  pairs: [Due, Payment][],
  sum: Sum<unknown>,
  kind: 'several_bills' | 'instalments',
): Findings {
  const labels = pairs.map(([due, payment]) => ledger.readLabel(due.bill, payment));
  const isLate = pairs.every(([due, payment]) => distanceOf(due.bill, payment) > 45);
  // One payment for several bills may well quote only one of them.
  const isContradicted = labels.every(({ doubts }) => doubts.includes('other_reference'));
  return {
    evidence: [...labels.flatMap(({ evidence }) => evidence), kind],
    doubts: [
      ...labels.flatMap(({ doubts }) => doubts.filter((doubt) => doubt === 'name_similar')),
      ...sum.doubts,
      ...(pairs.flat().some((end) => ledger.isContested(end)) ? (['rivals'] as const) : []),
      ...(isLate ? (['date_unusual'] as const) : []),
      ...(isContradicted ? (['other_reference'] as const) : []),
    ],
  };
}

/** Two or more parts that add up to a total. Parts in a row, or all alike, are no chance. */
function sumOf<Part>(
  parts: Part[],
  amountOf: (part: Part) => number,
  total: number,
): Sum<Part> | undefined {
  if (parts.length < 2) return undefined;
  const amounts = parts.map(amountOf);
  const found = new Map<string, number[]>();
  const places = amounts.map((_, place) => place);
  const noteRuns = (among: number[]): void => {
    for (let start = 0; start < among.length; start++) {
      let sum = 0;
      for (let end = start; end < among.length; end++) {
        sum += amounts[among[end] ?? 0] ?? 0;
        if (sum === total && end > start)
          found.set(`${among.slice(start, end + 1)}`, among.slice(start, end + 1));
      }
    }
  };
  noteRuns(places);
  // Equal instalments differ by what rounding left over.
  for (const amount of new Set(amounts))
    noteRuns(places.filter((place) => Math.abs((amounts[place] ?? 0) - amount) <= 50));
  const isOrderly = found.size > 0;
  if (!isOrderly && parts.length <= MAX_CHOICE) {
    const sums = [0];
    for (const amount of amounts) sums.push(...sums.map((sum) => sum + amount));
    for (const [mask, sum] of sums.entries()) {
      const chosen = sum === total ? places.filter((place) => mask & (1 << place)) : [];
      if (chosen.length > 1) found.set(`${chosen}`, chosen);
    }
  }
  const [first] = found.values();
  if (!first) return undefined;
  const doubts: MatchDoubt[] = [];
  if (found.size > 1 || amounts.includes(total)) doubts.push('rivals');
  else if (parts.length > (isOrderly ? MAX_CHOICE + first.length : FEW)) doubts.push('chance_sum');
  return { parts: first.map((place) => parts[place] as Part), doubts };
}
