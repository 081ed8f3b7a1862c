// Choosing one value of a row: by what speaks for it, or as a recipe's field says.

import type { Field } from '../../kit/index.ts';
import { parseAmount } from '../../kit/index.ts';
import { weightOf } from './label-words.ts';
import { type Label, labelOf } from './labels.ts';
import { liesIn, selectorsWithin } from './selectors.ts';
import { type Box, lineage, within } from './sheet.ts';
import { type Kind, PLAIN_NUMBER, type Value, type Values } from './values.ts';

export interface Pick {
  value: Value;
  label: Label;
  score: number;
}

/** A label with this weight names something else, such as a balance or a customer number. */
const RULED_OUT = -4;
const MAX_CANDIDATES = 60;

const cache = new WeakMap<Box, Partial<Record<Kind, Pick[]>>>();

/** A row's values of one kind, likeliest first. */
export function candidates(values: Values, row: Box, kind: Kind): Pick[] {
  const known = cache.get(row) ?? {};
  cache.set(row, known);
  if (known[kind]) return known[kind];

  const picks = within(values[kind], row)
    .slice(0, MAX_CANDIDATES)
    .map((value): Pick => {
      const label = labelOf(values, row, value);
      return { value, label, score: value.weight + label.weight };
    });
  if (kind === 'amount') {
    const money = picks.filter(
      ({ value, label }) =>
        value.weight > PLAIN_NUMBER && label.weight > RULED_OUT && !value.box.isStruck,
    );
    const size = ({ value }: Pick): number => Math.abs(parseAmount(value.text)?.amount ?? 0);
    const [largest] = money.toSorted((a, b) => size(b) - size(a));
    // A sum that stands by itself, above the parts that are named, is their total.
    if (largest) largest.score += largest.label.name ? 1.5 : 2.1;
  }
  known[kind] = picks.sort((a, b) => b.score - a.score);
  return picks;
}

/** Whether a value may be taken without the person having pointed at it. */
function isCredible({ value, label, score }: Pick): boolean {
  if (value.kind === 'date') return true;
  if (label.weight <= RULED_OUT) return false;
  return value.kind === 'amount' ? value.weight > PLAIN_NUMBER || label.weight >= 2 : score > 0;
}

export function likeliest(values: Values, row: Box, kind: Kind): Pick | undefined {
  return candidates(values, row, kind).find(isCredible);
}

/** A reference is chosen for all rows at once, since it has to differ from row to row. */
export function referencesOf(values: Values, rows: Box[]): (Pick | undefined)[] {
  const columns = new Map<string, Map<Box, Pick>>();
  for (const row of rows) {
    for (const pick of candidates(values, row, 'reference').filter(
      ({ label }) => label.weight > RULED_OUT,
    )) {
      const place = lineage(pick.value.box, row)
        .slice(0, -1)
        .map((box) => box.parent?.children.indexOf(box));
      const key = pick.label.weight >= 2 ? pick.label.name : place.slice(-2).join();
      const column = columns.get(key) ?? new Map<Box, Pick>();
      if (!column.has(row)) columns.set(key, column.set(row, pick));
    }
  }
  const rated = [...columns.values()].map((column) => {
    const picks = [...column.values()];
    const distinct = new Set(picks.map(({ value }) => value.text)).size;
    const mean = picks.reduce((sum, { score }) => sum + score, 0) / picks.length;
    const isAlike = new Set(picks.map(({ value }) => value.text.length)).size === 1;
    const isFit =
      distinct >= 0.8 * picks.length && picks.length >= (mean >= 4 ? 0.3 : 0.6) * rows.length;
    const isCode = isAlike && picks.length > 2 && (picks[0]?.value.text.length ?? 0) > 5;
    return { column, rating: isFit ? (mean + (isCode ? 1 : 0)) * (picks.length / rows.length) : 0 };
  });
  const [best] = rated.filter(({ rating }) => rating >= 0.9).sort((a, b) => b.rating - a.rating);
  // A credit note may have its number under another name.
  const named = (row: Box): Pick | undefined =>
    candidates(values, row, 'reference').find(
      ({ label, score }) => label.weight >= 3 && score >= 4,
    );
  return rows.map((row) => best && (best.column.get(row) ?? named(row)));
}

export interface Taken extends Pick {
  /** It stands where the recipe says, under the name that the recipe knows. */
  isExact: boolean;
}

export function take(
  values: Values,
  row: Box,
  kind: Kind,
  { selector, label }: Field,
): Taken | undefined {
  const all = candidates(values, row, kind);
  const inPlace = all.filter(({ value }) => liesIn(value.box, selector, row));
  const isNamed = (pick: Pick): boolean => pick.label.name === label;
  const isWholeRow = selector === ':scope';
  const isTakable = (pick: Pick): boolean => !isWholeRow || isCredible(pick);
  const exact = inPlace.find(
    (pick) =>
      (label ? isNamed(pick) : pick.label.weight >= 0 || kind === 'date') && isTakable(pick),
  );
  if (exact) return { ...exact, isExact: true };
  const least = Math.min(0, weightOf(kind, label ?? ''));
  const other =
    (label ? all.find((pick) => isNamed(pick) && isCredible(pick)) : undefined) ??
    inPlace.find((pick) => pick.label.weight >= least && isTakable(pick)) ??
    all.find((pick) => pick.label.weight >= 2 && pick.score >= 2);
  return other && { ...other, isExact: false };
}

/** The field that gives these picks in the most rows. */
export function fieldOf(
  values: Values,
  rows: Box[],
  picks: (Pick | undefined)[],
): Field | undefined {
  const given = rows.flatMap((row, index) => (picks[index] ? [{ row, pick: picks[index] }] : []));
  const [first] = given;
  if (!first) return undefined;
  const names = Map.groupBy(given, ({ pick }) => pick.label.name);
  const [name, named] = [...names].sort((a, b) => b[1].length - a[1].length)[0] as [
    string,
    typeof given,
  ];
  const label = name && named.length >= 0.6 * given.length ? name : undefined;

  const samples = [named[0], given.at(-1)].flatMap((sample) =>
    sample ? selectorsWithin(sample.pick.value.box, sample.row) : [],
  );
  const fields = [...new Set(samples)]
    .sort((a, b) => Number(a === ':scope') - Number(b === ':scope'))
    .map((selector): Field => ({ selector, ...(label && { label }) }));
  const agreement = (field: Field): number =>
    given.reduce((sum, { row, pick }) => {
      const taken = take(values, row, pick.value.kind, field);
      const inPlace = candidates(values, row, pick.value.kind).filter(({ value }) =>
        liesIn(value.box, field.selector, row),
      );
      const isAlone = inPlace.length === 1 && field.selector !== ':scope';
      return (
        sum +
        (taken?.value === pick.value ? 1 + Number(taken.isExact) / 10 + Number(isAlone) / 100 : 0)
      );
    }, 0);
  const scores = fields.map(agreement);
  return fields[scores.indexOf(Math.max(...scores))];
}
