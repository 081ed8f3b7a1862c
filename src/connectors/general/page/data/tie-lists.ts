// Which JSON a page's list was drawn from. Only values count: a field is a row's date because it
// agrees with the rows' dates, whatever it is called.

import { minorDigits } from '../../../../kit/index.ts';
import type { BillValues } from '../../shared/page-api.ts';
import { type Item, type JsonList, pathsOf, type Scalar } from './json-lists.ts';
import { daysOf, numberOf, referenceKeyOf } from './json-values.ts';

export interface ShownRow
  extends Pick<BillValues, 'days' | 'amount' | 'currency' | 'reference' | 'isAmountDue'> {
  /** It shows only a month. */
  lacksDay?: boolean;
}

/** One way in which a row and a field can say the same. */
interface Reading {
  name: 'reference' | 'day' | 'month' | 'amount' | 'minor units';
  ofRow(row: ShownRow): string[];
  ofValue(value: Scalar | undefined): string[];
}

export interface Column {
  path: string;
  reading: Reading;
}

export interface Tie {
  columns: Column[];
  /** The list that the last rows came from, and those of its items that are on show. */
  last: { list: JsonList; shown: Set<Item> };
  /** Each row's item, where no other fits it as well. */
  items: Map<ShownRow, Item>;
}

const some = (key: string | undefined): string[] => (key === undefined ? [] : [key]);
/** Pages and their data differ over the sign of a credit, or of what is owed. */
const sizeOf = (amount: number | null | undefined, scale = 1): string[] =>
  typeof amount === 'number' ? [Math.abs(amount * scale).toFixed(3)] : [];
const rowDays = ({ days }: ShownRow): string[] => [...new Set(Object.values(days))].flatMap(some);
const months = (days: string[]): string[] => [...new Set(days.map((day) => day.slice(0, 7)))];

/** For a row's number, its date and its amount. */
const FACTS: Reading[][] = [
  [
    {
      name: 'reference',
      ofRow: ({ reference }) => some(referenceKeyOf(reference)),
      ofValue: (value) => some(referenceKeyOf(value)),
    },
  ],
  [
    { name: 'day', ofRow: (row) => (row.lacksDay ? [] : rowDays(row)), ofValue: daysOf },
    {
      name: 'month',
      ofRow: (row) => (row.lacksDay ? months(rowDays(row)) : []),
      ofValue: (value) => months(/^\d{4}-\d\d$/.test(`${value}`) ? [`${value}`] : daysOf(value)),
    },
  ],
  [
    {
      name: 'amount',
      ofRow: ({ amount }) => sizeOf(amount),
      ofValue: (it) => sizeOf(numberOf(it)),
    },
    {
      name: 'minor units',
      ofRow: ({ amount, currency }) => sizeOf(amount, 10 ** minorDigits(currency)),
      ofValue: (value) => sizeOf(numberOf(value)),
    },
  ],
];

/** How many rows must agree where they share only their number, or only their day, with the items. */
const ROWS_FOR_ONE_FACT = 3;
/** The part of the rows, or of the items if they are fewer, that must agree. */
const SHARE = 0.5;
/** Most pages have one or two. The limit keeps a page of many lists from costing their square. */
const MAX_CANDIDATES = 12;

/** The JSON that explains the rows best. There are several where the evidence cannot choose. */
export function tieLists(rows: ShownRow[], lists: JsonList[]): Tie[] {
  const shown = new Map(FACTS.flat().map((each) => [each, new Set(rows.flatMap(each.ofRow))]));
  const inAllRows = FACTS.flat().filter((each) => rows.every((row) => each.ofRow(row).length > 0));
  const candidates = new Map<string, Column[]>();
  const fitting = lists.filter((list) => {
    const columns = FACTS.flatMap((readings) => bestColumn(list, readings, shown) ?? []);
    for (const each of [columns, columns.filter(({ reading }) => inAllRows.includes(reading))])
      if (each.length > 0)
        candidates.set(each.map(({ path, reading }) => `${path} ${reading.name}`).join(), each);
    return columns.length > 0;
  });
  const ties = [...candidates.values()]
    .sort((a, b) => b.length - a.length)
    .slice(0, MAX_CANDIDATES)
    .flatMap((columns) => tieBy(columns, rows, fitting));
  const best = Math.max(...ties.map(({ score }) => score));
  return ties.filter(({ score }) => score === best);
}

/** The field that has the most of the rows' values. */
function bestColumn(
  { items }: JsonList,
  readings: Reading[],
  shown: Map<Reading, Set<string>>,
): Column | undefined {
  let best: { column?: Column; count: number } = { count: 0 };
  for (const reading of readings) {
    const keys = shown.get(reading);
    if (!keys?.size) continue;
    for (const path of pathsOf(items)) {
      const found = items.flatMap(
        (item) => reading.ofValue(item.get(path)).find((key) => keys.has(key)) ?? [],
      );
      const count = new Set(found).size;
      const isTelling = count >= SHARE * Math.min(keys.size, items.length);
      if (isTelling && count > best.count) best = { column: { path, reading }, count };
    }
  }
  return best.column;
}

function tieBy(
  columns: Column[],
  rows: ShownRow[],
  lists: JsonList[],
): (Tie & { score: number })[] {
  const [{ name } = { name: '' }, other] = columns.map(({ reading }) => reading);
  // Days agree by chance, so they alone will do only where the rows show nothing else.
  const showsOnlyDays = rows.every(({ amount, reference }) => amount === null && !reference);
  if (!other && name !== 'reference' && !(name === 'day' && showsOnlyDays)) return [];

  const byKey = new Map<string, ShownRow[]>();
  for (const row of rows)
    for (const key of keysOf(columns, ({ reading }) => reading.ofRow(row))) {
      const alike = byKey.get(key) ?? [];
      byKey.set(key, alike);
      alike.push(row);
    }

  const places = new Map(rows.map((row, place) => [row, place]));
  const items = new Map<ShownRow, Item>();
  let last: (Tie['last'] & { place: number }) | undefined;
  const covered = new Set<ShownRow>();
  for (const list of lists) {
    // Rows that read the same are one group, and no item can be told for any of them.
    const groups = new Map<ShownRow[], Item[]>();
    for (const item of list.items) {
      const keys = keysOf(columns, ({ path, reading }) => reading.ofValue(item.get(path)));
      const group = keys.map((key) => byKey.get(key)).find(Boolean);
      if (group) (groups.get(group) ?? groups.set(group, []).get(group))?.push(item);
    }
    const shown = new Set([...groups.values()].flat());
    const possible = Math.min(rows.length, list.items.length);
    if (
      shown.size < (other ? Math.max(1, SHARE * possible) : Math.max(ROWS_FOR_ONE_FACT, possible))
    )
      continue;
    let place = 0;
    for (const [group, [item, twin]] of groups) {
      for (const row of group) {
        covered.add(row);
        place = Math.max(place, places.get(row) ?? 0);
        if (item && !twin && group.length === 1) items.set(row, item);
      }
    }
    // A reply for a card of the latest bill may come after the list's own.
    if (!last || (place - last.place || shown.size - last.shown.size) >= 0)
      last = { list, shown, place };
  }
  return last ? [{ columns, last, items, score: covered.size * columns.length }] : [];
}

/** Each way of taking one key from every column. */
function keysOf(columns: Column[], keysIn: (column: Column) => string[]): string[] {
  return columns.reduce(
    (starts, column) => starts.flatMap((start) => keysIn(column).map((key) => `${start} ${key}`)),
    [''],
  );
}
