import { ascending } from '../model/arrays.ts';
import type { Json, JsonObject } from '../model/json.ts';
import { fold } from '../model/text.ts';
import { isIsoDate, timestampOf } from './iso-dates.ts';
import { someAt } from './paths.ts';
import type { Queryable, SortKey } from './query.ts';

type Sortable = Pick<Queryable, 'id' | 'body'>;

/** Kinds do not mix: a date that compared as text with some values would break transitivity. */
const RANKS = { boolean: 0, number: 1, date: 2, text: 3 };

interface SortValue {
  rank: number;
  value: number | string;
}

/**
 * A total order: false, true, numbers, dates by time, then text without case or accents. A list
 * stands for its member that comes first. A record with no such value comes last in either
 * direction, and ties go by ascending id. Bodies must not change while the comparator is in use.
 */
export function comparatorOf(sort: readonly SortKey[]): (a: Sortable, b: Sortable) => number {
  const comparators = sort.map(comparatorOfKey);
  return (a, b) => {
    for (const compare of comparators) {
      const order = compare(a.body, b.body);
      if (order !== 0) return order;
    }
    return ascending(a.id, b.id);
  };
}

function comparatorOfKey({ path, descending }: SortKey): (a: JsonObject, b: JsonObject) => number {
  function compare(a: SortValue | null, b: SortValue | null): number {
    if (!a || !b) return Number(!a) - Number(!b);
    const order = a.rank - b.rank || ascending(a.value, b.value);
    return descending ? -order : order;
  }

  let first: SortValue | null = null;
  const visit = someAt(path, (value) => {
    const sortValue = sortValueOf(value);
    if (compare(sortValue, first) < 0) first = sortValue;
    return false;
  });

  // A sort meets each body many times, and folding text is most of the cost.
  const cache = new WeakMap<JsonObject, SortValue | null>();
  function firstSortValue(body: JsonObject): SortValue | null {
    const known = cache.get(body);
    if (known !== undefined) return known;
    first = null;
    visit(body);
    cache.set(body, first);
    return first;
  }

  return (a, b) => compare(firstSortValue(a), firstSortValue(b));
}

function sortValueOf(value: Json | undefined): SortValue | null {
  if (typeof value === 'boolean') return { rank: RANKS.boolean, value: Number(value) };
  if (typeof value === 'number') return { rank: RANKS.number, value };
  if (typeof value !== 'string') return null;
  // Four digits alone are more often a reference than a year.
  if (value.length > 4 && isIsoDate(value)) return { rank: RANKS.date, value: timestampOf(value) };
  return { rank: RANKS.text, value: fold(value) };
}
