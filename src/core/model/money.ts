export interface Money {
  amount: number;
  currency: string | null;
}

const digitsByCurrency = new Map<string, number>();

/** How many decimals a currency has: 0 for JPY, 2 for EUR, 3 for KWD. */
export function minorDigits(currency: string | null): number {
  if (!currency) return 2;
  let digits = digitsByCurrency.get(currency);
  if (digits === undefined) {
    const format = new Intl.NumberFormat('en', { style: 'currency', currency });
    digits = format.resolvedOptions().maximumFractionDigits ?? 2;
    digitsByCurrency.set(currency, digits);
  }
  return digits;
}

/** Sums count in ten-thousandths: exact for every currency, and for sites that print more. */
const SCALE = 10_000;

/** Adds amounts of one currency without floating-point drift. */
export function sumAmounts(amounts: Iterable<number>): number {
  let total = 0;
  for (const amount of amounts) total += Math.round(amount * SCALE);
  return total / SCALE;
}

/** One total for each currency, in order of first appearance. */
export function totalsByCurrency(values: Iterable<Money>): Money[] {
  const totals = new Map<string | null, number>();
  for (const { amount, currency } of values) {
    totals.set(currency, sumAmounts([totals.get(currency) ?? 0, amount]));
  }
  return [...totals].map(([currency, amount]) => ({ amount, currency }));
}
