// Chooses the gross total. Labels propose, and the document's arithmetic decides.

import type { Doubt } from '../../model/reading.ts';
import { textOf } from '../sheet/geometry.ts';
import { CENT, type Sheet } from '../sheet/model.ts';
import type { Arithmetic } from './arithmetic.ts';
import {
  type Claim,
  claimsOf,
  isConverted,
  isPayment,
  isTotalRole,
  NAMED,
  type Proof,
  prove,
  stepsWith,
  type Witnesses,
} from './claims.ts';
import type { Entry } from './entries.ts';
import { doubtOf } from './total-doubt.ts';

export interface Total {
  claim: Claim;
  /** The claim's value, unless the gross is not printed and had to be worked out. */
  value: number;
  amountDue?: number;
  doubt?: Doubt['reason'];
  /** Every claim, the best first. */
  claims: Claim[];
}

const PROOF_WEIGHTS: Record<Proof, number> = {
  tax: 3,
  sum: 2,
  lines: 1,
  cash: 3,
  payment: 1,
  code: 3,
  words: 3,
};

/** Whether a tax and a larger total come straight after a sum. */
function isBeforeTax({ entry, value }: Claim, entries: Entry[]): boolean {
  const [tax, total] = entries.slice(entry.index + 1, entry.index + 3);
  return tax?.role === 'tax' && isTotalRole(total?.role) && (total?.value ?? 0) > value;
}

/** Whether a total of some part, by its label, is followed by a plain amount due and by no payment. */
function isOvertaken({ entry, entries: printed }: Claim, entries: Entry[]): boolean {
  if (printed.some(({ isPlain, role }) => isPlain && isTotalRole(role))) return false;
  const after = entries.slice(entry.index + 1);
  return (
    after.some(({ role, isPlain }) => role === 'due' && isPlain) &&
    !after.some(({ role }) => role === 'paid' || role === 'previous')
  );
}

function scoreOf(claim: Claim, largest: number, entries: Entry[]): number {
  const { weight, proofs, standing, value } = claim;
  const proven = [...proofs].reduce((sum, proof) => sum + PROOF_WEIGHTS[proof], 0);
  return (
    weight +
    Math.min(proven, 5) +
    0.3 * Math.min(3, claim.entries.length - 1) +
    1.5 * (value / largest) -
    (standing ? 7 : 0) -
    (isBeforeTax(claim, entries) ? 2.5 : 0) -
    (isOvertaken(claim, entries) ? 3 : 0) -
    (value < largest / 3 && claim.entries.some(({ role }) => role === 'tax') ? 4 : 0) -
    (weight >= NAMED && isConverted(claim, entries) ? 5 : 0)
  );
}

/** The gross that a remainder implies, where the document goes from its tax straight to the payments. */
function impliedGross(claim: Claim, arithmetic: Arithmetic): number | undefined {
  const derivation = arithmetic.derive(claim.entry);
  if (claim.standing !== 'remainder' || !derivation || stepsWith(derivation, 'tax').length === 0)
    return undefined;
  return stepsWith(derivation, 'paid', 'tender', 'previous').reduce(
    (sum, { entry, sign }) => sum - sign * entry.value,
    claim.value,
  );
}

function amountDueOf(chosen: Claim, claims: Claim[], entries: Entry[]): number | undefined {
  const remainder = claims.findLast(
    ({ standing, entry }) => standing === 'remainder' && !entry.isNegative,
  );
  if (remainder) return remainder.value;
  const isPaidUp = chosen.entries.some(({ role }) => isPayment(role));
  return isPaidUp && entries.some(({ role, value }) => role === 'due' && value === 0)
    ? 0
    : undefined;
}

/** Whether two amounts differ as a misread digit would make them. */
function isMisreading(a: number, b: number): boolean {
  const [one, other] = [`${a}`, `${b}`];
  return (
    one.length === other.length && [...one].filter((digit, at) => digit !== other[at]).length === 1
  );
}

/** In a scan, what the other figures say that an unconfirmed total should have been. */
function repair(
  claim: Claim,
  claims: Claim[],
  arithmetic: Arithmetic,
): Pick<Total, 'claim' | 'value'> | undefined {
  if (claim.proofs.has('cash') || claim.proofs.has('payment')) return undefined;
  const rounded = claims.find(
    ({ value, entry }) =>
      entry.index > claim.entry.index &&
      isTotalRole(entry.role) &&
      value % (5 * CENT) === 0 &&
      Math.abs(value - claim.value) < 3 * CENT,
  );
  if (rounded) return { claim: rounded, value: rounded.value };
  if (claim.proofs.has('tax')) return undefined;
  const sums = arithmetic.impliedSums();
  const isImplied = (value: number): boolean =>
    sums.some((sum) => Math.abs(sum - value) < 5 * CENT);
  const twin = claims.find(
    ({ value, proofs, entry }) =>
      (isMisreading(value, claim.value) || entry.role === 'tender') &&
      (isImplied(value) || (proofs.size > 0 && isMisreading(value, claim.value))),
  );
  if (twin && claim.proofs.size === 0 && !isImplied(claim.value))
    return { claim: twin, value: twin.value };
  const paid = arithmetic
    .cashLessChange()
    .find(
      (value) =>
        isImplied(value) ||
        arithmetic.rateOf(value - claim.value, claim.value, 'net') ||
        (claim.proofs.size === 0 && (claim.weight < NAMED || !/[.,]/.test(textOf(claim.entry)))),
    );
  return paid === undefined ? undefined : { claim, value: paid };
}

export function findTotal(
  sheet: Sheet,
  entries: Entry[],
  arithmetic: Arithmetic,
  witnesses: Witnesses,
): Total | undefined {
  const unranked = claimsOf(entries);
  prove(unranked, arithmetic, witnesses);
  const largest = Math.max(
    1,
    ...unranked
      .filter(({ entry, weight }) => entry.isMoney || weight > 0)
      .map(({ value }) => value),
  );
  const scores = new Map(
    unranked.map((claim) => [claim, scoreOf(claim, Math.max(largest, claim.value), entries)]),
  );
  const claims = unranked.sort((a, b) => (scores.get(b) ?? 0) - (scores.get(a) ?? 0));
  const [claim] = claims;
  if (!claim || (claim.weight === 0 && claim.proofs.size === 0 && !claim.entry.isMoney))
    return undefined;

  for (const other of claim.weight < NAMED || claim.standing ? claims : []) {
    const gross = impliedGross(other, arithmetic);
    if (gross !== undefined && gross !== claim.value)
      return { claim: other, value: gross, amountDue: other.value, doubt: 'unconfirmed', claims };
  }
  const repaired = sheet.isScanned ? repair(claim, claims, arithmetic) : undefined;
  if (repaired) return { ...repaired, doubt: 'contradicted', claims };
  const doubt = doubtOf(claim, claims, sheet, entries, arithmetic);
  return {
    claim,
    value: claim.value,
    amountDue: amountDueOf(claim, claims, entries),
    doubt,
    claims,
  };
}
