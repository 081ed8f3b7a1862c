import { DAY_MS, instantAt } from '../model/dates.ts';
import type { Condition, Path, Test } from './condition.ts';
import { dayOf, isInstant, timestampOf } from './iso-dates.ts';

type Bound = string | number;

/** Inclusive, of one type, and never crossed. Strings compare by code unit, as indexes do. */
export interface Bounds {
  lower?: Bound;
  upper?: Bound;
}

/** Sorts after every character of an ISO date, so `2026-03~` is above all of March. */
const AFTER_ANY_DATE = '~';

/**
 * Bounds on the value at `path` of every matching record that has a single value there, or
 * undefined where an index cannot help. They may let in more: the matcher has the last word.
 */
export function boundsOf(condition: Condition, path: Path | string): Bounds | undefined {
  const dotted = typeof path === 'string' ? path : path.join('.');
  switch (condition.kind) {
    case 'field':
      return condition.path.join('.') === dotted ? boundsOfTest(condition.test) : undefined;
    case 'count':
      return boundsOf(condition.condition, dotted);
    case 'not':
      return undefined;
    case 'all':
    case 'any': {
      const parts = condition.conditions.map((part) => boundsOf(part, dotted));
      if (parts.length === 0) return undefined;
      return parts.reduce(condition.kind === 'all' ? intersection : union);
    }
  }
}

function boundsOfTest(test: Test): Bounds | undefined {
  switch (test.is) {
    case 'exactly':
      return typeof test.value === 'number' ? between(test.value, test.value) : undefined;
    case 'numbers':
      return between(test.lower?.value, test.upper?.value);
    case 'dates': {
      const last = test.upper && outermostDay(test.upper.value, DAY_MS);
      return between(
        test.lower && outermostDay(test.lower.value, -DAY_MS),
        last && last + AFTER_ANY_DATE,
      );
    }
    // Text matches in any case and with any accents, and those spellings are not neighbours.
    case 'text':
    case 'texts':
    case 'containing':
    case 'present':
      return undefined;
  }
}

/** In another time zone, an instant is written with the day before or the day after. */
function outermostDay(date: string, margin: number): string | undefined {
  if (!isInstant(date)) return date;
  const instant = instantAt(timestampOf(date) + margin);
  return instant && dayOf(instant);
}

function between(lower: Bound | undefined, upper: Bound | undefined): Bounds | undefined {
  if (lower === undefined) return upper === undefined ? undefined : { upper };
  // Nothing matches crossed bounds, and IndexedDB throws on them.
  return upper === undefined ? { lower } : { lower, upper: greater(lower, upper) };
}

function intersection(a: Bounds | undefined, b: Bounds | undefined): Bounds | undefined {
  if (!a || !b || !sameType(a, b)) return a ?? b;
  return between(
    ofBoth(a.lower, b.lower, greater) ?? a.lower ?? b.lower,
    ofBoth(a.upper, b.upper, lesser) ?? a.upper ?? b.upper,
  );
}

function union(a: Bounds | undefined, b: Bounds | undefined): Bounds | undefined {
  if (!a || !b || !sameType(a, b)) return undefined;
  return between(ofBoth(a.lower, b.lower, lesser), ofBoth(a.upper, b.upper, greater));
}

function sameType(a: Bounds, b: Bounds): boolean {
  return typeof (a.lower ?? a.upper) === typeof (b.lower ?? b.upper);
}

function ofBoth(
  a: Bound | undefined,
  b: Bound | undefined,
  choose: (a: Bound, b: Bound) => Bound,
): Bound | undefined {
  return a === undefined || b === undefined ? undefined : choose(a, b);
}

function lesser(a: Bound, b: Bound): Bound {
  return a < b ? a : b;
}

function greater(a: Bound, b: Bound): Bound {
  return a > b ? a : b;
}
