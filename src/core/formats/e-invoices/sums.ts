import { minorDigits, sumAmounts } from '../../model/money.ts';
import type { EInvoice } from './e-invoice.ts';
import { sumOf } from './values.ts';

/** Whether two figures are both given, and further apart than `tolerance`. */
export function differ(a: number | undefined, b: number | undefined, tolerance: number): boolean {
  return a !== undefined && b !== undefined && Math.abs(sumAmounts([a, -b])) > tolerance;
}

/** What the lines come to with the allowances and charges. Some profiles have no lines. */
export function netOfLines({
  lines,
  adjustments,
}: Pick<EInvoice, 'lines' | 'adjustments'>): number | undefined {
  const sum = sumOf(lines.map(({ net }) => net));
  return sum === undefined ? undefined : sumAmounts([sum, ...adjustments.map((a) => a.amount)]);
}

/** Checks the sums of EN 16931. Each figure that is added may have been rounded by itself. */
export function withCheckedSums(invoice: Omit<EInvoice, 'contradicted'>): EInvoice {
  const { lines, taxes, totals, currency = null } = invoice;
  const { net, tax, gross, rounding = 0 } = totals;
  const unit = 10 ** -minorDigits(currency);
  const contradicted: EInvoice['contradicted'] = [];
  const ofLines = netOfLines(invoice);
  const bare = netOfLines({ lines, adjustments: [] });
  // Early programs put the tax in each line, and left a correction's allowances without their sign.
  const readings = [
    [ofLines, net],
    [bare, gross],
    [bare && ofLines && (gross ?? 0) < 0 ? 2 * bare - ofLines : ofLines, net],
  ];
  if (readings.every(([sum, total]) => differ(sum, total, unit * (lines.length + 1))))
    contradicted.push('net');
  if (differ(sumOf(taxes.map((rate) => rate.tax)), tax, unit * taxes.length)) {
    contradicted.push('tax');
  }
  // Before EN 16931, the rounding was part of the gross total.
  const sums = net === undefined ? [] : [net + (tax ?? 0), net + (tax ?? 0) + rounding];
  if (sums.length > 0 && sums.every((sum) => differ(sum, gross, unit))) contradicted.push('gross');
  return { ...invoice, contradicted };
}
