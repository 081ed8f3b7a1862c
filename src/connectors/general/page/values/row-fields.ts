// Choosing one value of a row: by what speaks for it, or as a recipe's field says.

import type { Field } from '../../../../kit/index.ts';
import { PAGE_WORDS, parseAmount, wordsOf } from '../../../../kit/index.ts';
import { anyOf, isLabel } from '../../shared/words.ts';
import { memoize } from '../text/memoize.ts';
import {
  type Box,
  boxesIn,
  selfAndAncestors,
  type TextRange,
  textOf,
  within,
} from '../text/page-text.ts';
import { liesIn, selectorsWithin } from '../text/selectors.ts';
import { datedNumbersIn } from './dated-numbers.ts';
import { type PageValues, PLAIN_NUMBER, type Value, type ValueKind } from './find-values.ts';
import { NAMES_BILL, namesQuantity, OTHER_BILL, weightOf } from './label-weights.ts';
import { readCarryOver, reducedSum } from './row-sums.ts';
import { ITEM_PRICE, type Label, labelOf } from './value-labels.ts';

export interface Candidate {
  value: Value;
  label: Label;
  score: number;
}

/** A label with this weight names something else, such as a balance or a customer number. */
const RULED_OUT = -4;
const MAX_CANDIDATES = 60;
/** What arithmetic adds to an amount's score, which is more than any name does. */
const PROOF = 3.5;
/** The score from which a named number is more than a count. */
export const NUMBER_SCORE = 2.5;
/** A booking's code may have few figures among its letters. */
const BOOKING_CODE = /^(?=.*[A-Z])[A-Z\d]{6,12}$/;
const BOOKING = anyOf(PAGE_WORDS.numberLabels.order);

const cache = new WeakMap<Box, Partial<Record<ValueKind, Candidate[]>>>();

export const numberOf: (amount: Value) => number = memoize(
  ({ text }: Value): number => parseAmount(text)?.amount ?? 0,
);

/** The numbers of one series have one shape. */
export function shapeOf(reference: string): string {
  return reference.replace(/\d/g, '9').replace(/\p{L}/gu, 'a');
}

/** The figures in a range that look like money, and are not struck out. */
export function moneyIn(values: PageValues, range: TextRange): Value[] {
  return within(values.datesAndAmounts, range).filter(
    ({ kind, box }) => kind === 'amount' && !box.isStruck,
  );
}

/** A price beside a quantity, as in "2 × £6.50" or "£6.50 × 2". */
export function isUnitPrice({ pageText: { text } }: PageValues, { start, end }: Value): boolean {
  return (
    /(?<![\d.,])\d{1,3}\s?(?:[×@]\s?|x )$/.test(text.slice(Math.max(0, start - 8), start)) ||
    /^\s?(?:×|x)\s?\d{1,3}(?:\n|$| ?=)/.test(text.slice(end, end + 10))
  );
}

/** It shares a part of its row with a line such as "Qty: 2", and not with the date. */
function hasQuantity(values: PageValues, row: Box, value: Value): boolean {
  const part = selfAndAncestors(value.box, row).findLast(
    (box) => within(values.date, box).length === 0,
  );
  if (!part || moneyIn(values, part).length > 1) return false;
  return [...textOf(values.pageText, part).matchAll(/^(\D{2,14})\d\d?$/gm)].some(([, name = '']) =>
    namesQuantity(wordsOf(name)),
  );
}

/** A row's values of one kind, likeliest first. */
export function candidatesIn(values: PageValues, row: Box, kind: ValueKind): Candidate[] {
  const known = cache.get(row) ?? {};
  cache.set(row, known);
  if (known[kind]) return known[kind];

  const candidates = valuesIn(values, row, kind)
    .slice(0, MAX_CANDIDATES)
    .map((value): Candidate => {
      const given = labelOf(values, row, value);
      const isItem =
        kind === 'amount' &&
        (isUnitPrice(values, value) || (given.weight < 2 && hasQuantity(values, row, value)));
      const label = isItem ? ITEM_PRICE : given;
      const isNamedCode =
        kind === 'reference' && label.weight >= NAMES_BILL && BOOKING_CODE.test(value.text);
      const weight = isNamedCode ? Math.max(0, value.weight) : value.weight;
      return { value, label, score: weight + label.weight };
    });
  if (kind === 'amount') weighSums(values, candidates);
  known[kind] = candidates.sort((a, b) => b.score - a.score);
  return candidates;
}

function valuesIn(values: PageValues, row: Box, kind: ValueKind): Value[] {
  const own = within(values[kind], row);
  if (kind === 'amount') return own;
  const numbers = datedNumbersIn(row, values);
  return kind === 'date' ? own.filter((date) => !numbers.has(date)) : [...numbers.values(), ...own];
}

/** Adds to the scores of a row's amounts what they say of each other. */
function weighSums({ pageText }: PageValues, candidates: Candidate[]): void {
  const sums = candidates
    .filter(({ value }) => value.weight > PLAIN_NUMBER && !value.box.isStruck)
    .map((candidate) => ({ candidate, label: candidate.label, number: numberOf(candidate.value) }));
  const { carried, own } = readCarryOver(sums);
  const credible = sums.filter(({ label }) => label.weight > RULED_OUT);
  // "$240/year" is a plan's price.
  const isRate = ({ end }: Value): boolean =>
    /^ ?\/ ?\p{L}/u.test(pageText.text.slice(end, end + 4));
  const current = credible.filter(
    (sum) =>
      !carried.includes(sum) && sum.label.weight !== OTHER_BILL && !isRate(sum.candidate.value),
  );
  const hasCurrent = current.some(({ number, label }) => number !== 0 && label.weight >= 0);
  for (const { candidate, label } of credible.filter((sum) => !current.includes(sum))) {
    // Alone, "Last bill" is the amount of the bill that its card shows.
    const weight = hasCurrent ? OTHER_BILL : Math.max(0, label.weight);
    candidate.label = { ...label, weight };
    candidate.score = candidate.value.weight + weight;
  }

  const [largest] = (hasCurrent ? current : credible).toSorted(
    (a, b) => Math.abs(b.number) - Math.abs(a.number) || b.candidate.score - a.candidate.score,
  );
  if (!largest) return;
  const proven = own ?? reducedSum(sums, largest);
  // A sum that stands by itself, above the parts that are named, is their total.
  if (proven) proven.candidate.score += PROOF;
  else largest.candidate.score += largest.label.name ? 1.5 : 2.1;
}

/** Whether a value may be taken without the person having pointed at it. */
function isCredible({ value, label, score }: Candidate): boolean {
  if (value.kind === 'date') return true;
  if (label.weight <= RULED_OUT) return false;
  return value.kind === 'amount' ? value.weight > PLAIN_NUMBER || label.weight >= 2 : score > 0;
}

export function bestCandidate(
  values: PageValues,
  row: Box,
  kind: ValueKind,
): Candidate | undefined {
  return candidatesIn(values, row, kind).find(isCredible);
}

export function candidateOf(values: PageValues, row: Box, value: Value): Candidate | undefined {
  return candidatesIn(values, row, value.kind).find((candidate) => candidate.value === value);
}

export function credibleIn(values: PageValues, row: Box, kind: ValueKind): Candidate[] {
  return candidatesIn(values, row, kind).filter(isCredible);
}

/** The numbers that a row calls an order's or an invoice's, likeliest first. */
export function billNumbersIn(values: PageValues, row: Box): Candidate[] {
  return candidatesIn(values, row, 'reference').filter(
    ({ label, score }) => label.weight >= NAMES_BILL && score >= NUMBER_SCORE,
  );
}

export function isBookingCode(reference: Candidate | undefined): boolean {
  return BOOKING.test(reference?.label.name ?? '');
}

/** A reference is chosen for all rows at once, since it has to differ from row to row. */
export function chooseReferences(values: PageValues, rows: Box[]): (Candidate | undefined)[] {
  const columns = new Map<string, Map<Box, Candidate>>();
  for (const row of rows) {
    for (const candidate of candidatesIn(values, row, 'reference').filter(
      ({ label }) => label.weight > RULED_OUT,
    )) {
      const place = selfAndAncestors(candidate.value.box, row)
        .slice(0, -1)
        .map((box) => box.parent?.children.indexOf(box));
      const key = candidate.label.weight >= 2 ? candidate.label.name : place.slice(-2).join();
      const column = columns.get(key) ?? new Map<Box, Candidate>();
      if (!column.has(row)) columns.set(key, column.set(row, candidate));
    }
  }
  const rated = [...columns.values()].map((column) => {
    const candidates = [...column.values()];
    const distinct = new Set(candidates.map(({ value }) => value.text)).size;
    const mean = candidates.reduce((sum, { score }) => sum + score, 0) / candidates.length;
    const isAlike = new Set(candidates.map(({ value }) => value.text.length)).size === 1;
    const isFit =
      distinct >= 0.8 * candidates.length &&
      candidates.length >= (mean >= 4 ? 0.3 : 0.6) * rows.length;
    const isCode = isAlike && candidates.length > 2 && (candidates[0]?.value.text.length ?? 0) > 5;
    const isLinked =
      mean < 1 && [...column].every(([row, { value }]) => isInAddress(values, row, value));
    return {
      column,
      rating: isFit ? (mean + (isCode || isLinked ? 1 : 0)) * (candidates.length / rows.length) : 0,
    };
  });
  const [best] = rated.filter(({ rating }) => rating >= 0.9).sort((a, b) => b.rating - a.rating);
  // A credit note may have its number under another name.
  const named = (row: Box): Candidate | undefined =>
    billNumbersIn(values, row).find(({ score }) => score >= 4);
  return rows.map((row) => best && (best.column.get(row) ?? named(row)));
}

/** A code that a row's own link has in its address is what the site knows the row by. */
function isInAddress({ pageText }: PageValues, row: Box, { text }: Value): boolean {
  return (
    text.length > 5 &&
    boxesIn(pageText, row).some(({ element }) => element.getAttribute('href')?.includes(text))
  );
}

export interface FieldMatch extends Candidate {
  /** It stands where the recipe says, under the name that the recipe knows. */
  isExact: boolean;
}

export function readField(
  values: PageValues,
  row: Box,
  kind: ValueKind,
  { selector, label }: Field,
): FieldMatch | undefined {
  const all = candidatesIn(values, row, kind);
  const inPlace = all.filter(({ value }) => liesIn(value.box, selector, row));
  const isNamed = (candidate: Candidate): boolean =>
    candidate.label.group === label || isLabel(candidate.label.name, label);
  const isWholeRow = selector === ':scope';
  const isTakable = (candidate: Candidate): boolean => !isWholeRow || isCredible(candidate);
  const exact = inPlace.find(
    (candidate) =>
      (label ? isNamed(candidate) : candidate.label.weight >= 0 || kind === 'date') &&
      isTakable(candidate),
  );
  if (exact) return { ...exact, isExact: true };
  const least = Math.min(0, weightOf(kind, label ?? ''));
  const other =
    (label ? all.find((candidate) => isNamed(candidate) && isCredible(candidate)) : undefined) ??
    inPlace.find((candidate) => candidate.label.weight >= least && isTakable(candidate)) ??
    all.find((candidate) => candidate.label.weight >= 2 && candidate.score >= 2);
  return other && { ...other, isExact: false };
}

/** The field that gives these picks in the most rows. */
export function inferField(
  values: PageValues,
  rows: Box[],
  candidates: (Candidate | undefined)[],
): Field | undefined {
  const given = rows.flatMap((row, index) =>
    candidates[index] ? [{ row, candidate: candidates[index] }] : [],
  );
  const [first] = given;
  if (!first) return undefined;
  const names = Map.groupBy(given, ({ candidate }) => candidate.label.name);
  const [name, named] = [...names].sort((a, b) => b[1].length - a[1].length)[0] as [
    string,
    typeof given,
  ];
  const label = name && named.length >= 0.6 * given.length ? name : undefined;

  const samples = [named[0], given.at(-1)].flatMap((sample) =>
    sample ? selectorsWithin(sample.candidate.value.box, sample.row) : [],
  );
  const fields = [...new Set(samples)]
    .sort((a, b) => Number(a === ':scope') - Number(b === ':scope'))
    .map((selector): Field => ({ selector, ...(label && { label }) }));
  const agreement = (field: Field): number =>
    given.reduce((sum, { row, candidate }) => {
      const taken = readField(values, row, candidate.value.kind, field);
      const inPlace = candidatesIn(values, row, candidate.value.kind).filter(({ value }) =>
        liesIn(value.box, field.selector, row),
      );
      const isAlone = inPlace.length === 1 && field.selector !== ':scope';
      return (
        sum +
        (taken?.value === candidate.value
          ? 1 + Number(taken.isExact) / 10 + Number(isAlone) / 100
          : 0)
      );
    }, 0);
  const scores = fields.map(agreement);
  return fields[scores.indexOf(Math.max(...scores))];
}
