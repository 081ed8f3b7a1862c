// Which items of a reply the page could have shown, and which it may have left out on purpose.

import { type Item, pathsOf, type Scalar } from './json-lists.ts';
import { daysOf, numberOf } from './json-values.ts';
import type { Tie } from './tie-lists.ts';

/** Kinds and statuses that are numbers are smaller than this. */
const MAX_CODE = 20;

/**
 * How many of a reply's items are like those on show. One of another kind, status or contract may
 * be no bill, or be filtered out. A gap among those on show is a filter that cannot be made out.
 */
export function countAlike({ columns, last: { list, shown } }: Tie): number {
  const { items } = list;
  const traits = pathsOf(items).map((path) => {
    const valuesIn = (some: Iterable<Item>): (Scalar | undefined)[] =>
      [...some].map((item) => item.get(path));
    const isPrinted = columns.some((column) => column.path === path);
    const isExact = !isPrinted && isCategory(valuesIn(items), valuesIn(shown));
    // Of any other field, a filter could only ask whether it has a value.
    const traitOf = (value: Scalar | undefined): unknown =>
      isExact ? value : Boolean(numberOf(value) ?? value);
    const seen = new Set(valuesIn(shown).map(traitOf));
    return (item: Item): boolean => seen.has(traitOf(item.get(path)));
  });
  const dated = columns.find(({ reading }) => reading.name === 'day');
  const now = new Date().toISOString();
  const isForecast = (item: Item): boolean =>
    dated !== undefined && (daysOf(item.get(dated.path))[0] ?? '') > now;
  const isShown = (item: Item): boolean => shown.has(item);
  const alike = items.filter(
    (item) => isShown(item) || (traits.every((has) => has(item)) && !isForecast(item)),
  );
  const stretch = alike.findLastIndex(isShown) - alike.findIndex(isShown) + 1;
  return stretch === shown.size ? alike.length : shown.size;
}

/** Words, small codes, or anything but a year that is the same for all on show. */
function isCategory(all: (Scalar | undefined)[], shown: (Scalar | undefined)[]): boolean {
  if (new Set(shown).size === 1) return !/^(?:19|20)\d\d$/.test(`${shown[0]}`);
  if (all.every((value) => /^[\p{L}_-]*$/u.test(`${value}`))) return true;
  const isCode = (value: unknown): boolean => Number.isInteger(value) && Number(value) < MAX_CODE;
  // Small numbers that all differ are ids.
  return all.every(isCode) && new Set(all).size < all.length;
}
