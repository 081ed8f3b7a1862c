// Chooses the gross total. Labels propose, and the document's arithmetic decides.

import { addTo } from '../../../model/arrays.ts';
import type { Doubt } from '../../model/reading.ts';
import { currenciesOfSign } from '../sheet/figures.ts';
import { confidenceOf } from '../sheet/geometry.ts';
import { has } from '../sheet/lexicon.ts';
import { CENT, type Sheet, UNIT } from '../sheet/model.ts';
import type { Arithmetic, Derivation } from './arithmetic.ts';
import type { Entry, Role } from './entries.ts';

/** What confirms a value, apart from its label. */
type Proof = 'tax' | 'sum' | 'lines' | 'cash' | 'payment' | 'code' | 'words';

/** One value that may be the total, with every place that prints it. */
export interface Claim {
  value: number;
  entries: Entry[];
  /** The one with the strongest label. */
  entry: Entry;
  weight: number;
  proofs: Set<Proof>;
  /** It is a sum on the way to another, or what is left after payments. */
  standing?: 'subtotal' | 'remainder';
  /** The step from it to another sum is not understood. */
  isUnclear?: boolean;
}

export interface Total {
  claim: Claim;
  /** The claim's value, unless the gross is not printed and had to be worked out. */
  value: number;
  amountDue?: number;
  doubt?: Doubt['reason'];
  /** Every claim, the best first. */
  claims: Claim[];
}

/** Values that come from outside the table of sums. */
export interface Witnesses {
  code?: number;
  /** The whole units of the amounts that are written out. */
  words: number[];
  /** The sum of the rows of a table of tax rates. */
  table?: number;
}

const WEIGHTS: Partial<Record<Role, number>> = {
  gross: 6,
  total: 5,
  due: 4.5,
  paid: 2.5,
  amount: 2,
  net: 1.5,
  tender: 1.5,
};
const PROOF_WEIGHTS: Record<Proof, number> = {
  tax: 3,
  sum: 2,
  lines: 1,
  cash: 3,
  payment: 1,
  code: 3,
  words: 3,
};
/** From this weight on, a label calls its figure the total. */
const NAMED = 2.5;
/** A figure after more words than this is part of a sentence. */
const PROSE_WORDS = 7;
const MAX_CLAIMS = 40;
const MAX_UNLABELLED_CLAIMS = 12;
const MAX_DERIVED_PER_CLAIM = 4;

const isTotalRole = (role: Role | undefined): boolean =>
  role === 'gross' || role === 'total' || role === 'due';
const isPayment = (role: Role | undefined): boolean => role === 'paid' || role === 'tender';

function weightOf(
  { role, label, isInTable, isMoney, value, cell, start }: Entry,
  hasMoney: boolean,
): number {
  const weight = role ? (WEIGHTS[role] ?? 0) : 0;
  if (weight === 0 || !label) return 0;
  const bonus = role === 'paid' && has(label, 'total', 'amount') ? 1 : 0;
  const penalty =
    Math.min(2, label.unknown) +
    (label.side === 'above' ? 0.5 : 0) +
    (isInTable ? 2.5 : 0) +
    (cell.words.filter(({ end }) => end < start).length > PROSE_WORDS ? 2.2 : 0) +
    (hasMoney && !isMoney ? 2.5 : 0) +
    (value === 0 ? 3.5 : 0);
  return Math.max(0.1, weight + bonus - penalty);
}

function claimsOf(entries: Entry[]): Claim[] {
  const hasMoney = entries.filter(({ isMoney }) => isMoney).length > 1;
  const byValue = new Map<number, Entry[]>();
  for (const entry of entries) if (entry.role !== 'aside') addTo(byValue, entry.value, entry);
  const claims = [...byValue].flatMap(([value, same]): Claim[] => {
    const entry = same.reduce((a, b) => (weightOf(b, hasMoney) >= weightOf(a, hasMoney) ? b : a));
    const weight = weightOf(entry, hasMoney);
    const isOpen = same.some(({ role, isMoney }) => !role && (isMoney || !hasMoney)) && value > 0;
    return weight > 0 || isOpen ? [{ value, entries: same, entry, weight, proofs: new Set() }] : [];
  });
  const unlabelled = claims.filter(({ weight }) => weight === 0);
  return [
    ...claims
      .filter(({ weight }) => weight > 0)
      .sort((a, b) => b.weight - a.weight || b.value - a.value)
      .slice(0, MAX_CLAIMS),
    ...unlabelled.sort((a, b) => b.value - a.value).slice(0, MAX_UNLABELLED_CLAIMS),
  ];
}

const stepsWith = ({ steps }: Derivation, ...roles: (Role | undefined)[]): Derivation['steps'] =>
  steps.filter(({ entry }) => roles.includes(entry.role));

/** Whether a derivation leads from the total to what is left to pay. */
function isSettlement(derivation: Derivation, target: Entry): boolean {
  if (stepsWith(derivation, 'paid', 'tender', 'previous').length > 0) return true;
  const { base, steps } = derivation;
  // Withheld tax, or a credit of unknown name, between the total and the amount due.
  const isDeduction = steps.every(
    ({ entry, sign }) => sign < 0 && (!entry.role || entry.role === 'withholding'),
  );
  return isDeduction && isTotalRole(base?.role) && target.role === 'due';
}

function weighDerivation(
  claim: Claim,
  entry: Entry,
  derivation: Derivation,
  claims: Claim[],
): void {
  const { base, steps, lines } = derivation;
  const source = claims.find(({ value }) => value === base?.value && value !== claim.value);
  const isTaxed = stepsWith(derivation, 'tax').length > 0;
  const isGuessed = stepsWith(derivation, undefined, 'amount').length > 0;
  if (isSettlement(derivation, entry)) {
    if (source || isTaxed) claim.standing = 'remainder';
    source?.proofs.add('payment');
    if (source && isGuessed && !source.proofs.has('tax')) source.isUnclear = true;
    return;
  }
  if (isGuessed && !isTotalRole(entry.role) && !isTaxed) {
    // The label may be in an unknown language, so a total that leads on to it is in doubt.
    if (source && entry.isMoney && !entry.role) source.isUnclear = true;
    return;
  }
  if (steps.length === 0 && lines.length === 1 && !entry.role) return;
  // A rounded sum is only as sure as the sum that it rounds.
  const isOnlyRounded = source && steps.every((step) => step.entry.role === 'rounding');
  if (isOnlyRounded) for (const proof of source.proofs) claim.proofs.add(proof);
  else claim.proofs.add(isTaxed ? 'tax' : steps.length > 0 ? 'sum' : 'lines');
  if (
    !source ||
    (entry.role === 'net' && isTotalRole(source.entry.role) && source.entry.role !== 'total')
  )
    return;
  if (
    isTotalRole(entry.role) ||
    isTaxed ||
    entry.role === 'paid' ||
    stepsWith(derivation, 'rounding').length > 0
  ) {
    source.standing = 'subtotal';
    const isRounded = steps.every(
      (step) => step.entry.role === 'rounding' || step.entry.value < 100,
    );
    if (entry.role === 'due' && !isRounded && !isTaxed && (isGuessed || base?.role === 'gross'))
      claim.isUnclear = true;
  }
}

function prove(claims: Claim[], arithmetic: Arithmetic, witnesses: Witnesses): void {
  const cash = arithmetic.cashLessChange();
  for (const claim of claims) {
    const { value, entries, proofs } = claim;
    if (value === 0) continue;
    const split = arithmetic.splitOf(value);
    if (split || witnesses.table === value) proofs.add('tax');
    if (claim.weight >= NAMED && arithmetic.isItemised(claim.entry)) proofs.add('lines');
    const net = claims.find((other) => other.value === split?.net);
    if (net && net.entry.role !== 'gross' && net.entry.role !== 'due') net.standing = 'subtotal';
    if (cash.includes(value) || (cash.length === 0 && arithmetic.isFollowedByChange(claim.entry)))
      proofs.add('cash');
    if (witnesses.code === value) proofs.add('code');
    if (witnesses.words.includes(Math.floor(value / UNIT))) proofs.add('words');
    const isRepaid = entries.some((entry) => entry !== claim.entry && isPayment(entry.role));
    if (isRepaid && !isPayment(claim.entry.role) && (cash.length === 0 || cash.includes(value)))
      proofs.add('payment');
  }
  for (const claim of claims.toSorted((a, b) => a.entry.index - b.entry.index)) {
    const sums = claim.entries.filter(({ role, isInTable }) => (role ? WEIGHTS[role] : !isInTable));
    for (const entry of claim.value > 0 ? sums.slice(-MAX_DERIVED_PER_CLAIM) : []) {
      const derivation = arithmetic.derive(entry);
      // Cash is the total plus the change, which shows nothing.
      if (derivation && (entry.role !== 'tender' || derivation.steps.length === 0))
        weighDerivation(claim, entry, derivation, claims);
    }
  }
}

/** The currency of most amounts, by which a converted one is told. */
function isConverted(claim: Claim, entries: Entry[]): boolean {
  const own = currenciesOfSign(claim.entry.sign ?? '');
  if (own.length === 0) return false;
  let lead = 0;
  for (const { sign } of entries.slice(0, 200))
    if (sign) lead += currenciesOfSign(sign).some((code) => own.includes(code)) ? 1 : -1;
  return lead < 0;
}

/** Whether a tax and a larger total come straight after a sum. */
function isBeforeTax({ entry, value }: Claim, entries: Entry[]): boolean {
  const [tax, total] = entries.slice(entry.index + 1, entry.index + 3);
  return tax?.role === 'tax' && isTotalRole(total?.role) && (total?.value ?? 0) > value;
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
    (value < largest / 3 && claim.entries.some(({ role }) => role === 'tax') ? 4 : 0) -
    (weight >= NAMED && isConverted(claim, entries) ? 5 : 0)
  );
}

/** Whether another figure that is called a total leaves the chosen one in doubt. */
function isRival(other: Claim, chosen: Claim, entries: Entry[], arithmetic: Arithmetic): boolean {
  if (other === chosen || other.value === 0 || other.standing) return false;
  if (!isTotalRole(other.entry.role) || other.weight < NAMED || isConverted(other, entries))
    return false;
  const isTaxed =
    chosen.proofs.has('tax') || chosen.proofs.has('cash') || chosen.proofs.has('code');
  const [mine, theirs] = [chosen.entry, other.entry];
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
  if (isLater && theirs.role !== 'due' && other.weight >= chosen.weight)
    return !chosen.proofs.has('cash') && !chosen.proofs.has('payment');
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

function doubtOf(
  claim: Claim,
  claims: Claim[],
  sheet: Sheet,
  entries: Entry[],
  arithmetic: Arithmetic,
): Doubt['reason'] | undefined {
  const { entry, proofs, weight, value } = claim;
  if (claim.standing || claim.isUnclear) return 'ambiguous';
  if (claims.some((other) => isRival(other, claim, entries, arithmetic))) return 'ambiguous';
  if (isContradicted(claim, entries, arithmetic)) return 'contradicted';
  const larger = claims.filter(
    (other) =>
      other.value > value && !other.standing && other.entry.isMoney && !isPayment(other.entry.role),
  );
  const isStrong =
    proofs.has('tax') || proofs.has('cash') || proofs.has('code') || proofs.has('words');
  if (
    larger.some(
      (other) => other.proofs.has('tax') && !other.entry.isInTable && !isConverted(other, entries),
    )
  )
    return 'ambiguous';
  if (!isStrong && !proofs.has('sum') && !proofs.has('lines') && larger.length > 0)
    return 'unconfirmed';
  if (weight < NAMED && !(isStrong && larger.length === 0) && !(weight > 0 && claims.length === 1))
    return 'unconfirmed';
  if (!entry.isPlain && proofs.size === 0 && claims.length > 1) return 'unconfirmed';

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
    arithmetic.rateOf(next.value, value, 'net') !== undefined &&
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
  if (claim.proofs.has('cash') || claim.proofs.has('tax') || claim.proofs.has('payment'))
    return undefined;
  const sums = arithmetic.impliedSums();
  const isImplied = (value: number): boolean =>
    sums.some((sum) => Math.abs(sum - value) < 5 * CENT);
  const twin = claims.find(
    ({ value, proofs }) =>
      isMisreading(value, claim.value) && (proofs.size > 0 || isImplied(value)),
  );
  if (twin && claim.proofs.size === 0 && !isImplied(claim.value))
    return { claim: twin, value: twin.value };
  const paid = arithmetic
    .cashLessChange()
    .find(
      (value) =>
        isImplied(value) ||
        arithmetic.rateOf(value - claim.value, claim.value, 'net') ||
        (claim.weight < NAMED && claim.proofs.size === 0),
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

/** Whether a label calls the figure a total, or the arithmetic shows it to be one. */
export function isEvident({ weight, proofs }: Claim): boolean {
  return weight >= NAMED || proofs.has('tax') || proofs.has('cash');
}
