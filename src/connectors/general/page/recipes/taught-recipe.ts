// Turns what the person points at in one row into a recipe for all of them.

import type { Field, ListRecipe } from '../../../../kit/index.ts';
import { rowSelectorOf } from '../bills/find-bill-lists.ts';
import { clustersOf, findRowGroups } from '../bills/row-groups.ts';
import { type Control, controlLabel, controlsIn } from '../controls/controls.ts';
import type { Box, PageText } from '../text/page-text.ts';
import { liesIn, selectorsWithin } from '../text/selectors.ts';
import { findValues, type ValueKind } from '../values/find-values.ts';
import { type Candidate, candidatesIn, readField } from '../values/row-fields.ts';

/** A box that may be a row, with those that are like it. */
export interface RowChoice {
  box: Box;
  rows: Box[];
}

export type ValueChoice = Candidate & { box: Box };

export interface PointedRow {
  row: RowChoice;
  date: Candidate;
  amount?: Candidate;
  reference?: Candidate;
  document?: Control;
}

/** Likeliest first. A list with no amount that Garner knows is still offered, by its length. */
export function rowChoices(pageText: PageText): RowChoice[] {
  const values = findValues(pageText);
  const clusters = clustersOf(values).sort(
    (a, b) => b.length - a.length || (a[0]?.index ?? 0) - (b[0]?.index ?? 0),
  );
  const lists = [...findRowGroups(values).map(({ rows }) => rows), ...clusters];
  const [several, single] = [
    lists.filter((rows) => rows.length > 1),
    lists.filter((rows) => rows.length === 1),
  ];
  return [...several, ...single].flatMap((rows) => rows.map((box) => ({ box, rows })));
}

/** The smallest first, as one value's element may lie within another's. */
export function valueChoices(pageText: PageText, row: Box, kind: ValueKind): ValueChoice[] {
  const all = candidatesIn(findValues(pageText), row, kind).map((candidate) => ({
    ...candidate,
    box: candidate.value.box,
  }));
  return all.sort((a, b) => a.box.last - b.box.last || b.box.index - a.box.index);
}

export function documentChoices(pageText: PageText, row: Box): Control[] {
  return controlsIn(pageText, row)
    .filter(({ isHarmful, isHidden }) => !isHarmful && !isHidden)
    .reverse();
}

export function recipeFromPointedRow(
  pageText: PageText,
  { row: { box: row, rows }, ...pointed }: PointedRow,
): ListRecipe {
  const values = findValues(pageText);
  /** Of the selectors that give the pointed thing, the first that gives just one in most rows. */
  const widest = (
    box: Box,
    matchesIn: (row: Box, selector: string) => Box[],
  ): string | undefined => {
    const selectors = selectorsWithin(box, row).filter((selector) =>
      matchesIn(row, selector).includes(box),
    );
    const reach = selectors.map(
      (selector) => rows.filter((each) => matchesIn(each, selector).length === 1).length,
    );
    return selectors[reach.indexOf(Math.max(...reach))];
  };
  const fieldFor = ({ value, label }: Candidate): Field => {
    const inPlace = (each: Box, selector: string): Box[] =>
      candidatesIn(values, each, value.kind)
        .map((candidate) => candidate.value.box)
        .filter((box) => liesIn(box, selector, each));
    const field = { selector: widest(value.box, inPlace) ?? ':scope', label: label.name };
    const named = rows.filter((each) => readField(values, each, value.kind, field)?.isExact).length;
    return label.name && named >= rows.length / 2 ? field : { selector: field.selector };
  };
  const controlsAt = (each: Box, selector: string): Box[] =>
    controlsIn(pageText, each)
      .filter(({ box, isHidden }) => !isHidden && liesIn(box, selector, each))
      .map(({ box }) => box);
  const { date, amount, reference, document } = pointed;
  return {
    row: rowSelectorOf(values, rows, rows),
    date: fieldFor(date),
    ...(amount && { amount: fieldFor(amount) }),
    ...(reference && { reference: fieldFor(reference) }),
    ...(document && {
      document: {
        selector: widest(document.box, controlsAt) ?? ':scope',
        label: controlLabel(document),
      },
    }),
  };
}
