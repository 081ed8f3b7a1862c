// The net, the tax and its rates, given only where they agree with the total.

import { groupAdjacent } from '../../../model/arrays.ts';
import { CENT, type Sheet } from '../sheet/model.ts';
import type { Arithmetic, TaxSplit } from './arithmetic.ts';
import type { Entry } from './entries.ts';
import type { Total } from './total.ts';

export interface Taxes {
  tax: number;
  net?: number;
  splits: TaxSplit[];
}

const MAX_TAXES = 12;
/** No country's tax is a larger share of the gross. */
const MAX_TAX_SHARE = 0.35;

export const sumOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

/** The rows after the lines that each have a net and its tax, as a table of rates has them. */
export function tableOfRates(entries: Entry[], arithmetic: Arithmetic): TaxSplit[] {
  const rows = groupAdjacent(
    entries.filter(({ role, isInTable }) => role || !isInTable),
    ({ cell }) => cell.line,
  );
  const splits = new Map<number, TaxSplit>();
  for (const row of rows.filter(({ length }) => length > 1 && length < 6)) {
    const printed = row[0].cell.line.cells.flatMap(
      ({ text }) => text.match(/(?<![\d.,])\d\d?(?:[.,]\d\d?)?(?![\d.,])/g) ?? [],
    );
    const rates = printed
      .map((rate) => Number(rate.replace(',', '.')))
      .filter((rate) => rate > 0 && rate < 40);
    for (const { value: tax } of row)
      for (const { value: net } of row) {
        const others = rates.filter((rate) => rate * 1000 !== net && rate * 1000 !== tax);
        const rate = tax > 0 && net > tax ? arithmetic.rateOf(tax, net, 'net', others) : undefined;
        if (rate !== undefined && !splits.has(rate)) splits.set(rate, { rate, net, tax });
      }
  }
  return [...splits.values()];
}

/** The taxes that were added on the way to the total, through any sums between. */
function addedTaxes({ claim }: Total, arithmetic: Arithmetic): Entry[] {
  for (const start of claim.entries
    .filter(({ role, isInTable }) => role || !isInTable)
    .slice(0, 4)) {
    let entry: Entry | undefined = start;
    for (let depth = 0; entry && depth < 3; depth++) {
      const derivation = arithmetic.derive(entry);
      const taxes = derivation?.steps.flatMap((step) =>
        step.entry.role === 'tax' ? step.entry : [],
      );
      if (taxes?.length) return taxes.reverse();
      entry = derivation?.base;
    }
  }
  return [];
}

/** A tax with the rate and the printed sum that it comes from. */
function splitFor(tax: number, sums: number[], arithmetic: Arithmetic): TaxSplit | undefined {
  for (const kind of ['net', 'gross'] as const)
    for (const sum of sums) {
      const rate = arithmetic.rateOf(tax, sum, kind);
      if (rate !== undefined) return { rate, tax, net: kind === 'net' ? sum : sum - tax };
    }
  return undefined;
}

export function findTaxes(
  sheet: Sheet,
  entries: Entry[],
  arithmetic: Arithmetic,
  total: Total,
): Taxes | undefined {
  const gross = total.value;
  const rounding = entries.findLast(({ role }) => role === 'rounding')?.value ?? 0;
  const isGross = (value: number): boolean => Math.abs(value - gross) <= rounding + CENT;
  const nets = entries
    .filter(({ role }) => role === 'net')
    .map(({ value }) => value)
    .slice(-MAX_TAXES);
  const withNet = (parts: number[]): Taxes => {
    const tax = sumOf(parts);
    const net = arithmetic.isPrinted(gross - tax)
      ? gross - tax
      : nets.findLast((value) => isGross(value + tax));
    const sums = [net ?? gross - tax, ...nets];
    const splits = parts.flatMap((part) => (part > 0 && splitFor(part, sums, arithmetic)) || []);
    return { tax, net, splits: splits.length === parts.length ? splits : [] };
  };

  const table = tableOfRates(entries, arithmetic);
  const [tableNet, tableTax] = [
    sumOf(table.map(({ net }) => net)),
    sumOf(table.map(({ tax }) => tax)),
  ];
  if (table.length > 0 && isGross(tableNet + tableTax))
    return { net: tableNet, tax: tableTax, splits: table };

  const added = addedTaxes(total, arithmetic).map(({ value }) => value);
  if (added.length > 0) {
    const taxes = withNet(added);
    return table.length > 0 && tableTax === taxes.tax ? { ...taxes, splits: table } : taxes;
  }
  const split = arithmetic.splitOf(gross);
  if (split) return { ...split, splits: [split] };

  const labelled = entries.filter(
    ({ role, isMoney, value, label }) =>
      role === 'tax' &&
      (isMoney || !total.claim.entry.isMoney) &&
      value <= MAX_TAX_SHARE * gross &&
      (value % CENT === 0 || gross % CENT !== 0) &&
      (label?.unknown ?? 0) <= 2,
  );
  const values = [...new Set(labelled.map(({ value }) => value))].slice(0, MAX_TAXES);
  const included = values.find(
    (value) => value > 0 && arithmetic.rateOf(value, gross, 'gross') !== undefined,
  );
  if (included !== undefined) return withNet([included]);
  const positive = values.filter((value) => value > 0);
  if (
    positive.length > 0 &&
    [nets.at(-1) ?? 0, sumOf(nets)].some((net) => net + sumOf(positive) === gross)
  )
    return withNet(positive);
  if (sheet.isScanned || total.doubt || values.length === 0) return undefined;
  if (positive.length === 0) return withNet([0]);
  // Of several, one may be the sum of the others.
  const whole = positive.find((value) => positive.length === 1 || 2 * value === sumOf(positive));
  const isPlain = labelled.some(
    (entry) => entry.value === whole && entry.isPlain && !entry.isInTable,
  );
  if (whole !== undefined && isPlain) return withNet([whole]);
  return table.length > 0 && tableTax === (whole ?? sumOf(positive))
    ? { tax: tableTax, splits: table }
    : undefined;
}
