// What a page's JSON adds to the rows that were drawn from it.

import type { JsonList } from './json-lists.ts';
import { countOf, type ListCount, type Position } from './list-count.ts';
import { type ItemValues, missingValues } from './missing-values.ts';
import { type ShownRow, tieLists } from './tie-lists.ts';

export interface JsonFindings extends ListCount {
  /** By the index of the row. */
  values: (ItemValues | undefined)[];
}

/** `lists` are in the order in which they came. */
export function readJson(
  rows: ShownRow[],
  lists: JsonList[],
  pageUrl: string,
  position: Position,
): JsonFindings {
  const findings = tieLists(rows, lists).map((tie) => {
    const values = missingValues(tie, pageUrl);
    return { ...countOf(tie, lists, position), values: rows.map((row) => values.get(row)) };
  });
  // Payments may mirror the bills so well that either could be the list. Then both must agree.
  const agreed = <Value>(take: (each: JsonFindings) => Value): Value | undefined => {
    const taken = findings.map(take);
    return new Set(taken.map((each) => JSON.stringify(each))).size === 1 ? taken[0] : undefined;
  };
  return {
    total: agreed(({ total }) => total),
    saysMore: agreed(({ saysMore }) => saysMore) ?? false,
    values: rows.map((_, index) => agreed(({ values }) => values[index])),
  };
}
