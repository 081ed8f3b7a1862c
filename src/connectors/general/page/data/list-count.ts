// Whether the JSON behind a list knows of bills that the page does not show.

import { countAlike } from './alike-items.ts';
import { type Item, type JsonList, nameOf, pathsOf, type Scalar } from './json-lists.ts';
import { numberOf } from './json-values.ts';
import type { Tie } from './tie-lists.ts';

/** What the page itself shows of where it is in the list. */
export interface Position {
  hasNextPage: boolean;
  hasEarlierPage: boolean;
  /** It has years or other filters, which may be applied in the page to one reply. */
  hasViews: boolean;
}

export interface ListCount {
  /** The list has at least this many bills. */
  total?: number;
  saysMore: boolean;
}

// The names that APIs give these, as `nameOf` has them. They are not words of any page.
const HOLDER = '(?:meta|pagination|paging|pageinfo|page|links|metadata|info|data)*';
const named = (names: string): RegExp => new RegExp(`^${HOLDER}(?:${names})$`);
const THINGS = 'count|items|itemcount|elements|records|results|rows|entries|invoices|bills|orders';
const HAS_MORE = named('has(?:more|next)(?:pages?|items|results|data)?|more(?:available)?');
const IS_LAST = named('(?:is)?last(?:page)?');
const NEXT = named('next(?:page)?(?:url|link|href|cursor|token)?|odatanextlink|continuationtoken');
const PAGE = named('(?:current)?page(?:number|no)?');
const PAGES = named('(?:total|num|nb|numberof)?pages|pagecount|lastpage');
const PAGE_SIZE = named('limit|size|pagesize|perpage|itemsperpage|length|take|top');
const OFFSET = named('offset|skip|start');
const FILTERED_COUNT = named('recordsfiltered|filteredcount|totalfiltered');
const COUNT = named(
  `total(?:${THINGS})|(?:items?|results?|records?|odata)count|recordstotal|count`,
);
const BARE_TOTAL = named('total');
const CURSOR = /cursor|after|before|token|marker/;

/** `lists` are all of the page's, the oldest first. */
export function countOf(tie: Tie, lists: JsonList[], position: Position): ListCount {
  const { list, shown } = tie.last;
  // A later page that is empty, or of which nothing is shown, may have found the list's end.
  const latest = lists.findLast(({ series }) => series === list.series) ?? list;
  const held = position.hasViews ? 0 : countAlike(tie);
  return {
    total: held > shown.size ? held : undefined,
    saysMore: [list, latest].every(
      (each) => saysMore(each, position) ?? fallsShort(each, tie, lists, position),
    ),
  };
}

function valuesNamed({ envelope }: JsonList, name: RegExp): Scalar[] {
  return [...envelope].filter(([path]) => name.test(nameOf(path))).map(([, value]) => value);
}

/** Where several fields of the name differ, none is believed. */
function integerNamed(list: JsonList, name: RegExp): number | undefined {
  const [value, other] = new Set(valuesNamed(list, name).map(numberOf).filter(Number.isInteger));
  return other === undefined ? value : undefined;
}

/** A page that is not full is the last, whatever else the reply has. */
function isFullPage(list: JsonList): boolean {
  const { length } = list.items;
  const asked = [...new URL(list.url).searchParams].find(([name]) => PAGE_SIZE.test(nameOf(name)));
  const size = integerNamed(list, PAGE_SIZE) ?? numberOf(asked?.[1]);
  return length > 0 && (size ? length >= size : length % 5 === 0 || length % 12 === 0);
}

/** Undefined where the reply does not say whether it is the last. */
function saysMore(list: JsonList, { hasNextPage }: Position): boolean | undefined {
  if (list.items.length === 0) return false;
  const [hasMore, isLast] = [HAS_MORE, IS_LAST].map((name) =>
    valuesNamed(list, name).find((value) => typeof value === 'boolean'),
  );
  if (hasMore !== undefined || isLast !== undefined) return hasMore ?? !isLast;

  const [page, pages, offset] = [PAGE, PAGES, OFFSET].map((name) => integerNamed(list, name));
  const total = totalOf(list);
  if (page !== undefined && pages !== undefined) {
    // Pages may be counted from 0, in which case the last but one by number is the last.
    if (page + 1 < pages) return true;
    if (page === 0 || page >= pages) return false;
  }
  if (offset !== undefined && total !== undefined) return offset + list.items.length < total;
  // Some APIs give a cursor with every page, and the end shows only as an empty one.
  const next = valuesNamed(list, NEXT);
  if (next.length === 0 || hasNextPage) return undefined;
  return next.some(Boolean) && isFullPage(list);
}

function totalOf(list: JsonList): number | undefined {
  const counted = integerNamed(list, FILTERED_COUNT) ?? integerNamed(list, COUNT);
  if (counted !== undefined && counted !== list.items.length) return counted;
  // A bare "total" may as well be money.
  const total = integerNamed(list, BARE_TOTAL);
  return total !== undefined && isFullPage(list) && !isSumOf(total, list.items) ? total : counted;
}

function isSumOf(total: number, items: Item[]): boolean {
  return pathsOf(items).some((path) => {
    const sum = items.reduce((sum, item) => sum + (numberOf(item.get(path)) ?? 0), 0);
    return [1, 100].some((scale) => Math.abs(sum * scale - total) < 0.5);
  });
}

/**
 * Whether the page has been sent fewer items than their count, and offers no way on. Items are
 * counted, and not rows, so those that the page leaves out make no difference.
 */
function fallsShort(latest: JsonList, tie: Tie, lists: JsonList[], position: Position): boolean {
  const total = totalOf(latest);
  if (total === undefined || position.hasNextPage || position.hasEarlierPage) return false;
  const pages = lists.filter(
    (list) =>
      tie.columns.every(({ path }) => list.items[0]?.has(path)) &&
      (list === latest ||
        [FILTERED_COUNT, COUNT, BARE_TOTAL].some((name) => integerNamed(list, name) === total)),
  );
  const sent = new Set(
    pages.flatMap(({ items }) => items.map((item) => JSON.stringify([...item]))),
  );
  // Earlier pages may have gone to an earlier document, where they cannot be counted.
  return pages.some(isFirstPage) && sent.size < total;
}

function isFirstPage(list: JsonList): boolean {
  const { searchParams, pathname } = new URL(list.url);
  const isLater = ([name, value]: [string, string]): boolean =>
    CURSOR.test(nameOf(name))
      ? value !== ''
      : !PAGE_SIZE.test(nameOf(name)) && /^\d{1,3}$/.test(value) && Number(value) > 1;
  return (
    (integerNamed(list, PAGE) ?? 1) <= 1 &&
    !/\/page\/\d/.test(pathname) &&
    ![...searchParams].some(isLater)
  );
}
