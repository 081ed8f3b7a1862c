import { addTo } from '../../model/arrays.ts';
import type { Payment } from '../model/facts.ts';
import type { MatchDoubt } from '../model/match.ts';
import { amountsOf, around, distanceOf, fitOf, isExact, isForeign, isWithin } from './fit.ts';
import type { Due, Findings, Ledger } from './ledger.ts';
import { judgeSeries, type Pair } from './series.ts';

/** In days before a bill and after it. */
const WINDOWS = {
  sure: [15, 29],
  /** For a bill that says when it is due, and so was not paid on the spot. */
  onAccount: [15, 60],
  /** For a vendor whose other bills were all paid at once. */
  prompt: [5, 14],
  /** For an amount with odd cents that the vendor has only once. */
  odd: [15, 120],
  /** For a refund, or the other part of a bill that is partly paid. */
  rest: [90, 120],
  converted: [2, 6],
  suggested: [45, 180],
  inexact: [7, 45],
} as const;

/** In thousandths. Amounts that end so are met again and again. */
const PRICE_ENDINGS = [0, 500, 900, 950, 990];

/** How many bills on each side of a payment's day are looked at. */
const NEAREST = 8;

/** Matches the payments that name the vendor and have a bill's very amount. */
export function matchByAmount(ledger: Ledger, dues: Due[], promptVendors: Set<string>): void {
  const [billed, paid] = [new Map<number, Due[]>(), new Map<number, Payment[]>()];
  for (const due of dues) for (const amount of due.amounts) addTo(billed, amount, due);
  for (const payment of ledger.openPayments())
    if (ledger.isNamed(payment))
      for (const amount of amountsOf(payment)) addTo(paid, amount, payment);

  for (const [amount, payments] of paid) {
    const same = billed.get(amount) ?? [];
    const sure: Pair[] = [];
    const findings = ({ due, payment }: Pair): Findings => {
      const { evidence, doubts } = ledger.readLabel(due.bill, payment);
      return {
        evidence: [...evidence, isForeign(due.bill, payment) ? 'foreign_amount' : 'amount'],
        doubts,
      };
    };
    const recurs = same.length > 1 || payments.length > 1;
    for (const payment of payments.filter((it) => ledger.isOpen(it))) {
      for (const due of around(same, payment.day, NEAREST)) {
        if (!due.amounts.includes(amount) || !ledger.allows(due, payment)) continue;
        if (!isWithin(due.bill, payment, ...WINDOWS.suggested)) continue;
        if (!isExact(amount, due.bill, payment)) continue;
        const found = findings({ due, payment });
        const window = windowOf(due, recurs, promptVendors.has(due.bill.vendor));
        if (!isWithin(due.bill, payment, ...window)) found.doubts.push('date_unusual');
        if (found.doubts.length === 0) sure.push({ due, payment });
        else ledger.add([due], [payment], found);
      }
    }
    for (const { doubts, distance, ...pair } of judgeSeries(sure, recurs))
      ledger.add([pair.due], [pair.payment], { ...findings(pair), doubts, distance });
  }
}

function windowOf(
  { bill, amounts: [amount = 0], isPartPaid }: Due,
  recurs: boolean,
  isPrompt: boolean,
): readonly [before: number, after: number] {
  if (amount > 0 && bill.total < 0) return [0, WINDOWS.rest[1]];
  if (isPartPaid) return WINDOWS.rest;
  // The series tells what is usual for an amount that recurs.
  if (recurs || amount > 0) return WINDOWS.onAccount;
  if (isPrompt && bill.dueDay === undefined) return WINDOWS.prompt;
  if (!PRICE_ENDINGS.includes(Math.abs(amount) % 1000)) return WINDOWS.odd;
  return bill.dueDay === undefined ? WINDOWS.sure : WINDOWS.onAccount;
}

/** The open bills near each open payment that names their vendor. */
function nearbyPairs(ledger: Ledger): Pair[] {
  const dues = ledger.openDues();
  return ledger
    .openPayments()
    .filter((payment) => ledger.isNamed(payment))
    .flatMap((payment) =>
      around(dues, payment.day, NEAREST)
        .filter(
          (due) => ledger.allows(due, payment) && isWithin(due.bill, payment, ...WINDOWS.inexact),
        )
        .map((due) => ({ due, payment })),
    );
}

/**
 * Matches what is left by name and day. Only a charge in another currency is linked so, where it
 * is at a usual rate and nothing else is near.
 */
export function matchInexactly(ledger: Ledger): void {
  const pairs = nearbyPairs(ledger).map((pair) => {
    const {
      due: { bill, amounts },
      payment,
    } = pair;
    const fit = fitOf(amounts.at(-1) ?? 0, bill, payment);
    const isPrompt =
      fit === 'converted' &&
      isWithin({ ...bill, dueDay: undefined }, payment, ...WINDOWS.converted);
    return { ...pair, fit, isPrompt };
  });
  const prompt = new Map<Due | Payment, Pair[]>();
  for (const pair of pairs)
    if (pair.isPrompt) for (const end of [pair.due, pair.payment]) addTo(prompt, end, pair);

  for (const { due, payment, fit, isPrompt } of pairs) {
    const distance = distanceOf(due.bill, payment);
    const share = payment.amount / (due.amounts.at(-1) ?? 1);
    // A tip, or a fee on a small sum.
    const isNear =
      fit === 'differs' &&
      !isForeign(due.bill, payment) &&
      share > 0.9 &&
      share < 1.3 &&
      distance < 8;
    if (!['close', 'converted', 'roughly'].includes(fit) && !isNear) continue;
    const { evidence, doubts } = ledger.readLabel(due.bill, payment);
    const isAlone =
      isPrompt &&
      [due, payment].every((end) => prompt.get(end)?.length === 1 && !ledger.isContested(end));
    const doubt: MatchDoubt =
      fit === 'converted' || fit === 'roughly' ? 'rate_unknown' : 'amount_differs';
    if (!isAlone || doubts.length > 0) doubts.push(doubt);
    const offset = fit === 'roughly' || isNear ? 10 : 0;
    ledger.add([due], [payment], { evidence, doubts, distance: distance + offset });
  }
}
