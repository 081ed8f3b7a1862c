// Turns what the person points at in one row into a recipe for all of them.

import type { Field, ListRecipe } from '../../kit/index.ts';
import { type Control, controlsIn, sayingOf } from './controls.ts';
import { candidates, type Pick, take } from './fields.ts';
import { rowSelectorOf } from './finding.ts';
import { clustersOf, groupsOf } from './groups.ts';
import { liesIn, selectorsWithin } from './selectors.ts';
import type { Box, Sheet } from './sheet.ts';
import { type Kind, valuesOf } from './values.ts';

/** A box that may be a row, with those that are like it. */
export interface RowChoice {
  box: Box;
  rows: Box[];
}

export type ValueChoice = Pick & { box: Box };

export interface Lesson {
  row: RowChoice;
  date: Pick;
  amount?: Pick;
  reference?: Pick;
  document?: Control;
}

/** Likeliest first. A list with no amount that Garner knows is still offered, by its length. */
export function rowChoices(sheet: Sheet): RowChoice[] {
  const values = valuesOf(sheet);
  const clusters = clustersOf(values).sort(
    (a, b) => b.length - a.length || (a[0]?.index ?? 0) - (b[0]?.index ?? 0),
  );
  const lists = [...groupsOf(values).map(({ rows }) => rows), ...clusters];
  const [several, single] = [
    lists.filter((rows) => rows.length > 1),
    lists.filter((rows) => rows.length === 1),
  ];
  return [...several, ...single].flatMap((rows) => rows.map((box) => ({ box, rows })));
}

/** The smallest first, as one value's element may lie within another's. */
export function valueChoices(sheet: Sheet, row: Box, kind: Kind): ValueChoice[] {
  const all = candidates(valuesOf(sheet), row, kind).map((pick) => ({
    ...pick,
    box: pick.value.box,
  }));
  return all.sort((a, b) => a.box.last - b.box.last || b.box.index - a.box.index);
}

export function documentChoices(sheet: Sheet, row: Box): Control[] {
  return controlsIn(sheet, row)
    .filter(({ isHarmful, isHidden }) => !isHarmful && !isHidden)
    .reverse();
}

export function listOf(sheet: Sheet, { row: { box: row, rows }, ...pointed }: Lesson): ListRecipe {
  const values = valuesOf(sheet);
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
  const fieldFor = ({ value, label }: Pick): Field => {
    const inPlace = (each: Box, selector: string): Box[] =>
      candidates(values, each, value.kind)
        .map((pick) => pick.value.box)
        .filter((box) => liesIn(box, selector, each));
    const field = { selector: widest(value.box, inPlace) ?? ':scope', label: label.name };
    const named = rows.filter((each) => take(values, each, value.kind, field)?.isExact).length;
    return label.name && named >= rows.length / 2 ? field : { selector: field.selector };
  };
  const controlsAt = (each: Box, selector: string): Box[] =>
    controlsIn(sheet, each)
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
        label: sayingOf(document),
      },
    }),
  };
}
