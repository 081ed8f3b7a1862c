// The total, with what follows from it: net, tax and lines.

import type { LayoutHints, VendorLayout } from '../model/layout.ts';
import type { BillFields } from '../model/reading.ts';
import type { Finding } from './fields/finding.ts';
import { findAnchored } from './learning/anchors.ts';
import { amountsOf } from './learning/learn-layout.ts';
import { confidenceOf } from './sheet/geometry.ts';
import { has } from './sheet/lexicon.ts';
import { type Figure, type Sheet, UNIT } from './sheet/model.ts';
import { Arithmetic } from './sums/arithmetic.ts';
import { type Claim, isEvident, isTotalRole } from './sums/claims.ts';
import { type Entry, entriesOf } from './sums/entries.ts';
import { amountsInWords } from './sums/in-words.ts';
import { findItems } from './sums/items.ts';
import { findTaxes, sumOf, tableOfRates } from './sums/taxes.ts';
import { findTotal, type Total } from './sums/total.ts';

export interface Sums {
  amount?: Finding<number>;
  net?: Finding<number>;
  tax?: Finding<number>;
  details: Pick<BillFields, 'taxRates' | 'amountDue' | 'items'>;
  /** Where the total is printed, its label's place first. */
  printed: Entry[];
  /** A label or the arithmetic shows that there is a total. */
  isEvident: boolean;
  /** It is more than a lone figure that is called an amount. */
  isTotal: boolean;
  /** Other figures add up to it. */
  addsUp: boolean;
  /** Every figure that a label plainly calls a total, or what was paid. */
  totals: Entry[];
  /** The total is negative, or is called a refund. */
  isCredit: boolean;
  /** Another amount is called a refund. */
  hasOtherCredit: boolean;
  /** It says that it was paid, as a receipt does. */
  isPaid: boolean;
}

/** The total at the place that was learned, in doubt if the arithmetic points elsewhere. */
function taughtTotal(
  sheet: Sheet,
  figure: Figure,
  entries: Entry[],
  found: Total | undefined,
): Total {
  const { value } = figure;
  const claims = found?.claims ?? [];
  const entry = entries.find(
    ({ cell, start }) => cell === figure.cell && start === figure.start,
  ) ?? {
    ...figure,
    role: undefined,
    label: undefined,
    isPlain: false,
    isInTable: false,
    index: -1,
  };
  const own = claims.find((each) => each.value === value);
  const claim: Claim = { value, entries: [entry], weight: 0, proofs: new Set(), ...own, entry };
  const isSame = found?.value === value;
  const isProven = ({ proofs }: Claim): boolean =>
    proofs.has('tax') || proofs.has('cash') || proofs.has('code');
  const isContradicted = isSame
    ? found.doubt === 'contradicted'
    : claim.standing !== undefined ||
      (found !== undefined && isProven(found.claim) && !isProven(claim));
  const isIllegible =
    sheet.isScanned &&
    claim.proofs.size === 0 &&
    (claim.entries.length < 2 || confidenceOf(figure) < 0.9);
  const doubt = isContradicted ? 'contradicted' : isIllegible ? 'illegible' : undefined;
  return { claim, value, claims, doubt, amountDue: isSame ? found.amountDue : undefined };
}

/** A payment may be printed as a negative amount, and may be by credit card. */
function isCredit({ role, label, isNegative }: Entry): boolean {
  if (role === 'paid' || role === 'tender') return false;
  return (
    isNegative ||
    (label !== undefined && has(label, 'credit') && !has(label, 'tender', 'including', 'excluding'))
  );
}

export function readSums(
  sheet: Sheet,
  { known }: LayoutHints,
  layout: VendorLayout | undefined,
): Sums {
  const entries = entriesOf(sheet);
  const arithmetic = new Arithmetic(sheet, entries);
  const code = known?.amount === undefined ? undefined : Math.round(known.amount * UNIT);
  const rates = tableOfRates(entries, arithmetic);
  const table = rates.length > 1 ? sumOf(rates.map(({ net, tax }) => net + tax)) : undefined;
  const found = findTotal(sheet, entries, arithmetic, {
    code,
    table,
    words: amountsInWords(sheet),
  });
  const taught = (field: 'amount' | 'net' | 'tax'): Figure | undefined =>
    layout && findAnchored(sheet, layout.anchors[field], amountsOf(sheet));
  const figure = taught('amount');
  const total = figure ? taughtTotal(sheet, figure, entries, found) : found;
  if (!total) {
    const amount =
      code === undefined ? undefined : { value: code / UNIT, doubt: 'unconfirmed' as const };
    return {
      amount,
      details: {},
      printed: [],
      isEvident: amount !== undefined,
      isTotal: false,
      addsUp: false,
      totals: [],
      isCredit: false,
      hasOtherCredit: false,
      isPaid: false,
    };
  }

  const { claim, value, amountDue } = total;
  const [net, tax] = [taught('net')?.value, taught('tax')?.value];
  const isTaught =
    tax !== undefined &&
    tax < value &&
    (net === undefined ? !sheet.isScanned : net + tax === value);
  const taxes =
    findTaxes(sheet, entries, arithmetic, total) ??
    (isTaught ? { net, tax, splits: [] } : undefined);
  const printedAs = (role: 'net' | 'tax'): Finding<number> | undefined => {
    const same = entries.filter((entry) => entry.value === taxes?.[role]);
    const span = same.find((entry) => entry.role === role) ?? same.at(-1);
    return taxes?.[role] === undefined ? undefined : { value: taxes[role] / UNIT, span };
  };
  const isOtherCode = code !== undefined && code > 0 && code !== value && code !== amountDue;
  return {
    amount: {
      value: value / UNIT,
      span: value === claim.value ? claim.entry : undefined,
      doubt: total.doubt ?? (isOtherCode ? 'contradicted' : undefined),
    },
    net: printedAs('net'),
    tax: printedAs('tax'),
    details: {
      taxRates: taxes?.splits.length
        ? taxes.splits.map((split) => ({
            rate: split.rate,
            net: split.net / UNIT,
            tax: split.tax / UNIT,
          }))
        : undefined,
      amountDue: amountDue === undefined || amountDue === value ? undefined : amountDue / UNIT,
      items: sheet.isScanned ? undefined : findItems(sheet, arithmetic, total),
    },
    printed: [claim.entry, ...claim.entries.filter((entry) => entry !== claim.entry)],
    isEvident:
      figure !== undefined ||
      isEvident(claim) ||
      (claim.weight > 0 && claim.entry.isPlain && claim.entry.isMoney),
    isTotal: isEvident(claim) || claim.proofs.size > 0,
    addsUp: claim.entries
      .slice(-2)
      .some(
        (entry) =>
          arithmetic.derive(entry)?.steps.length ||
          (arithmetic.derive(entry)?.lines.length ?? 0) > 1,
      ),
    totals: entries.filter(
      ({ role, isPlain, isInTable }) =>
        (isTotalRole(role) || role === 'paid') && isPlain && !isInTable,
    ),
    isCredit: isCredit(claim.entry),
    hasOtherCredit: entries.some(
      (entry) =>
        entry.isMoney &&
        entry.value !== value &&
        entry.isPlain &&
        entry.label &&
        has(entry.label, 'credit') &&
        entry.index > claim.entry.index,
    ),
    isPaid:
      claim.proofs.has('cash') ||
      entries.some(
        ({ role, value: paid }) => (role === 'paid' || role === 'tender') && paid >= value,
      ),
  };
}
