// A row is one bill. A box around several would give one of them the amount or document of another.

import { controlsIn } from '../controls/controls.ts';
import { type Box, branchesOf, encloses, isTableRow, tagPathOf } from '../text/page-text.ts';
import type { PageValues } from '../values/find-values.ts';
import {
  bestCandidate,
  billNumbersIn,
  type Candidate,
  candidatesIn,
} from '../values/row-fields.ts';
import { hasDocument } from './row-kinds.ts';

/**
 * A box holds several bills if it has two parts that are built alike, each with a date under the
 * same name. That is `certain` where each part has a bill's number, and `likely` where each has
 * only an amount or a document. An order with a number and a date of its own may list its invoices.
 */
export function holdsSeveralBills(values: PageValues, box: Box): 'certain' | 'likely' | undefined {
  const dates = candidatesIn(values, box, 'date');
  if (dates.length < 2) return undefined;
  const numbers = billNumbersIn(values, box).map(({ value }) => value);
  const numberIn = (part: Box): (typeof numbers)[number] | undefined =>
    numbers.find((number) => encloses(part, number.box));
  const isPriced = (part: Box): boolean =>
    bestCandidate(values, part, 'amount') !== undefined || hasDocument(values.pageText, part);
  // A mailbox's messages have neither, and each opens by a link of its own.
  const isEntry = (part: Box): boolean =>
    isPriced(part) ||
    ((isTableRow(part) || part.element.localName === 'li') &&
      controlsIn(values.pageText, part).length > 0);

  const placeOf = ({ value, label }: Candidate): string => tagPathOf(value.box, box) + label.name;
  const alike = Map.groupBy(dates, placeOf);
  const series = Map.groupBy(billNumbersIn(values, box), placeOf);
  let verdict: 'likely' | undefined;
  for (const [first, ...others] of alike.values()) {
    const hasOwnDate = first !== dates[0];
    const isFlatList = [...series.values()].some(
      (each) =>
        others.length > 0 &&
        new Set(each.map(({ value }) => value.text)).size === others.length + 1,
    );
    if (isFlatList && !(hasOwnDate && series.size > 1)) return 'certain';
    for (const other of others) {
      const parts = first && branchesOf(first.value.box, other.value.box);
      if (!parts) continue;
      const [ours, theirs] = parts.map(numberIn);
      if (ours && theirs && ours.text !== theirs.text) {
        const path = tagPathOf(ours.box, box);
        const hasOwnNumber = numbers.some((number) => tagPathOf(number.box, box) !== path);
        if (!hasOwnDate || !hasOwnNumber) return 'certain';
      } else if (!hasOwnDate && numbers.length === 0 && areTwins(...parts) && parts.every(isEntry))
        verdict = 'likely';
    }
  }
  return verdict;
}

function areTwins(a: Box, b: Box): boolean {
  return (
    isTableRow(a) ||
    a.element.localName === 'li' ||
    [...a.element.classList][0] === [...b.element.classList][0]
  );
}
