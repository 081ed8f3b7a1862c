// What leaves a chosen total in doubt.

import type { Doubt } from '../../model/reading.ts';
import { confidenceOf, textOf } from '../sheet/geometry.ts';
import { means } from '../sheet/lexicon.ts';
import { type Sheet, UNIT } from '../sheet/model.ts';
import type { Arithmetic } from './arithmetic.ts';
import { type Claim, isConverted, isPayment, isTotalRole, NAMED } from './claims.ts';
import type { Entry } from './entries.ts';

/** Whether another figure that is called a total leaves the chosen one in doubt. */
function isRival(other: Claim, chosen: Claim, entries: Entry[], arithmetic: Arithmetic): boolean {
  if (other === chosen || other.value === 0 || other.standing) return false;
  if (!isTotalRole(other.entry.role) || other.weight < NAMED || isConverted(other, entries))
    return false;
  const isTaxed =
    chosen.proofs.has('tax') || chosen.proofs.has('cash') || chosen.proofs.has('code');
  const [mine, theirs] = [chosen.entry, other.entry];
  // With cash back, a card's slip has a larger total than the purchase.
  if (chosen.proofs.has('cash') && other.entries.some(({ role }) => role === 'tender'))
    return false;
  if (other.value > chosen.value) return theirs.isPlain || !isTaxed || other.proofs.size > 0;
  // Two invoices in one file.
  if (
    other.proofs.has('tax') &&
    other.weight >= chosen.weight &&
    theirs.cell.line.page !== mine.cell.line.page
  )
    return true;
  if (
    theirs.cell.line === mine.cell.line ||
    other.entries.some(({ role }) => role === 'tax' || role === 'net')
  )
    return false;
  if (arithmetic.rateOf(other.value, chosen.value, 'gross') !== undefined) return false;
  const isLater = theirs.index > mine.index && theirs.isPlain && theirs.label?.side === 'left';
  // An invoice for a deposit prints the whole order's total too.
  if (theirs.role === 'due' && theirs.label && means(theirs.label.terms[0], 'paid')) return true;
  if (isLater && theirs.role !== 'due' && other.weight >= chosen.weight)
    return !chosen.proofs.has('cash') && !chosen.proofs.has('payment');
  const isWeak = (chosen.proofs.size === 0 && other.proofs.size > 0) || (!mine.isPlain && !isTaxed);
  if (isWeak && theirs.isPlain && theirs.role === 'due') return true;
  if (isTaxed || (chosen.proofs.size > 0 && theirs.index < mine.index)) return false;
  return other.weight > chosen.weight - 1.5 && !(theirs.role === 'due' && mine.role === 'gross');
}

/** Whether the sums before the total fail to lead to it. */
function isContradicted(
  { entry, proofs, value }: Claim,
  entries: Entry[],
  arithmetic: Arithmetic,
): boolean {
  if (
    proofs.has('tax') ||
    proofs.has('sum') ||
    proofs.has('cash') ||
    proofs.has('code') ||
    proofs.has('words')
  )
    return false;
  const near = entries
    .slice(Math.max(0, entry.index - 6), entry.index + 4)
    .filter(({ isInTable, isMoney }) => !isInTable && isMoney === entry.isMoney);
  const net = near.findLast(({ role, index }) => role === 'net' && index < entry.index);
  if (!net || near.some((other) => other.role === 'net' && other.value === value)) return false;
  // A tax may be given as a rate alone.
  return arithmetic.rateOf(value - net.value, net.value, 'net') === undefined;
}

/** Whether a page counts more pages than there are, as in "Page 1 of 2". */
function lacksPages({ cells, pages, isMarkup }: Sheet): boolean {
  return (
    !isMarkup &&
    cells.some(
      (cell) =>
        means(cell.terms[0], 'boilerplate') &&
        Number(/^\p{L}{3,7}\W{1,2}\d ?(?:\/|\p{L}{1,3}) ?(\d)$/u.exec(cell.text)?.[1]) >
          pages.length,
    )
  );
}

/** Whether a total's only sign of being negative is punctuation, or a deduction's minus. */
function hasLooseSign(entry: Entry, entries: Entry[]): boolean {
  return (
    entry.isNegative &&
    (!entry.role || /(?::-|- |\()\D*$/.test(entry.cell.text.slice(0, entry.start))) &&
    !entries.some((other) => other !== entry && other.isNegative)
  );
}

/** Whether digits that were read as whole may be cents, or decimals after the document's mark. */
function mayBeDecimal(entry: Entry, { figures, language }: Sheet): boolean {
  if (!entry.isMoney && /\d $/.test(entry.cell.text.slice(0, entry.start))) return true;
  const mark = /^\d{1,3}([.,])\d{3}$/.exec(textOf(entry))?.[1];
  if (!mark || entry.value < 1000 * UNIT) return false;
  return (
    figures.some((figure) => figure.isMoney && textOf(figure).at(-3) === mark) ||
    (mark === ',' && entry.sign === '€' && language !== 'en')
  );
}

export function doubtOf(
  claim: Claim,
  claims: Claim[],
  sheet: Sheet,
  entries: Entry[],
  arithmetic: Arithmetic,
): Doubt['reason'] | undefined {
  const { entry, proofs, weight, value } = claim;
  if (claim.standing || (claim.isUnclear && !proofs.has('cash'))) return 'ambiguous';
  if (claims.some((other) => isRival(other, claim, entries, arithmetic))) return 'ambiguous';
  if (isContradicted(claim, entries, arithmetic)) return 'contradicted';
  const larger = claims.filter(
    (other) =>
      other.value > value &&
      !other.standing &&
      other.entry.isMoney &&
      !other.entries.some(({ role }) => isPayment(role)),
  );
  const isStrong =
    proofs.has('tax') || proofs.has('cash') || proofs.has('code') || proofs.has('words');
  if (
    larger.some(
      (other) =>
        other.proofs.has('tax') &&
        !other.entry.isInTable &&
        (other.weight > 0 || !proofs.has('cash')) &&
        !isConverted(other, entries),
    )
  )
    return 'ambiguous';
  if (!isStrong && !proofs.has('sum') && !proofs.has('lines') && larger.length > 0)
    return 'unconfirmed';
  if (weight < NAMED && !(isStrong && larger.length === 0) && !(weight > 0 && claims.length === 1))
    return 'unconfirmed';
  if (!entry.isPlain && proofs.size === 0 && claims.length > 1) return 'unconfirmed';

  if (!isStrong && !proofs.has('payment') && lacksPages(sheet)) return 'unconfirmed';
  if (hasLooseSign(entry, entries) || mayBeDecimal(entry, sheet)) return 'ambiguous';

  const lastTax = entries.findLast(
    (other) => other.role === 'tax' && other.value > 0 && other.isMoney,
  );
  const isPaid = proofs.has('cash') || proofs.has('code') || proofs.has('words');
  if (entry.role === 'net' && lastTax && !isPaid && (!isStrong || lastTax.index > entry.index))
    return 'ambiguous';
  // A figure of unknown name on the way to the amount due may be an earlier balance.
  const steps = entry.role === 'due' ? (arithmetic.derive(entry)?.steps ?? []) : [];
  if (
    steps.some((step) => !step.entry.role) &&
    claims.some((other) => other !== claim && other.proofs.has('tax'))
  )
    return 'ambiguous';

  const hasOwnTotal = claim.entries.some(({ role }) => role === 'gross' || role === 'total');
  const isAfterPayment = entries.some(
    ({ role, value: other }) =>
      (role === 'previous' || role === 'paid') && other > 0 && other !== value,
  );
  if (!hasOwnTotal && isAfterPayment && !proofs.has('tax') && !proofs.has('cash'))
    return 'ambiguous';
  // A tax that follows a bare total may have to be added to it.
  const next = entries[entry.index + 1];
  const isTaxAdded =
    next?.role === 'tax' &&
    next.value > 0 &&
    (next.cell.line === entry.cell.line ||
      arithmetic.rateOf(next.value, value, 'net') !== undefined) &&
    arithmetic.rateOf(next.value, value, 'gross') === undefined;
  if (entry.role === 'total' && isTaxAdded && !isStrong && !proofs.has('payment'))
    return 'ambiguous';

  if (!sheet.isScanned) return undefined;
  const cash = arithmetic.cashLessChange();
  if (cash.length > 0 && !proofs.has('cash')) return 'contradicted';
  const isRounded = entries.some(
    (other) => other.role === 'rounding' && other.value > 0 && other.index > entry.index,
  );
  if (isRounded && !proofs.has('cash')) return 'ambiguous';
  if (proofs.size === 0 || (!isStrong && proofs.size < 2 && confidenceOf(entry) < 0.8))
    return 'illegible';
  return undefined;
}
