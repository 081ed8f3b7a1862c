// The values that may be the total, each with its label's weight and with what confirms it.

import { addTo } from '../../../model/arrays.ts';
import { currenciesOfSign } from '../sheet/figures.ts';
import { has } from '../sheet/lexicon.ts';
import { UNIT } from '../sheet/model.ts';
import type { Arithmetic, Derivation } from './arithmetic.ts';
import type { Entry, Role } from './entries.ts';

/** What confirms a value, apart from its label. */
export type Proof = 'tax' | 'sum' | 'lines' | 'cash' | 'payment' | 'code' | 'words';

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
/** From this weight on, a label calls its figure the total. */
export const NAMED = 2.5;
/** A figure after more words than this is part of a sentence. */
const PROSE_WORDS = 7;
const MAX_CLAIMS = 40;
const MAX_UNLABELLED_CLAIMS = 12;
const MAX_DERIVED_PER_CLAIM = 4;

export const isTotalRole = (role: Role | undefined): boolean =>
  role === 'gross' || role === 'total' || role === 'due';
export const isPayment = (role: Role | undefined): boolean => role === 'paid' || role === 'tender';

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

export function claimsOf(entries: Entry[]): Claim[] {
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

export const stepsWith = (
  { steps }: Derivation,
  ...roles: (Role | undefined)[]
): Derivation['steps'] => steps.filter(({ entry }) => roles.includes(entry.role));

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
  // Without a label, a figure is a sum only of those straight before it.
  if (!entry.role && base && entry.index - base.index > steps.length + 1) return;
  if (isSettlement(derivation, entry)) {
    if (source || isTaxed) claim.standing = 'remainder';
    source?.proofs.add('payment');
    if (source && isGuessed && !source.proofs.has('tax')) source.isUnclear = true;
    return;
  }
  if (isGuessed && !isTotalRole(entry.role) && !isTaxed) {
    // The label may be in an unknown language, so a total that leads on to it is in doubt.
    if (source && entry.isMoney && !entry.role && source.weight >= NAMED) source.isUnclear = true;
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
    stepsWith(derivation, 'rounding', 'discount').length > 0
  ) {
    source.standing = 'subtotal';
    const isRounded = steps.every(
      (step) => step.entry.role === 'rounding' || step.entry.value < 100,
    );
    if (entry.role === 'due' && !isRounded && !isTaxed && (isGuessed || base?.role === 'gross'))
      claim.isUnclear = true;
  }
}

export function prove(claims: Claim[], arithmetic: Arithmetic, witnesses: Witnesses): void {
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
export function isConverted(claim: Claim, entries: Entry[]): boolean {
  const own = currenciesOfSign(claim.entry.sign ?? '');
  if (own.length === 0) return false;
  let lead = 0;
  for (const { sign } of entries.slice(0, 200))
    if (sign) lead += currenciesOfSign(sign).some((code) => own.includes(code)) ? 1 : -1;
  return lead < 0;
}

/** Whether a label calls the figure a total, or the arithmetic shows it to be one. */
export function isEvident({ weight, proofs }: Claim): boolean {
  return weight >= NAMED || proofs.has('tax') || proofs.has('cash');
}
