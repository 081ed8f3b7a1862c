// Tells the prices of an order's items from its total, by how they run down the list.

import { sumAmounts } from '../../../../kit/index.ts';
import { type Box, branchesOf, classPathOf, textOf, within } from '../text/page-text.ts';
import type { PageValues } from '../values/find-values.ts';
import { type Candidate, credibleIn, moneyIn, numberOf } from '../values/row-fields.ts';

/** A label with less weight, such as "Price", does not say that it is the whole bill's. */
const NAMES_TOTAL = 2;

/**
 * Each row's total. A place that holds one price in some rows and several in others, each beside
 * words of its own, is that of the items. Its prices are no total, even where there is only one.
 */
export function chooseAmounts(values: PageValues, rows: Box[]): (Candidate | undefined)[] {
  const placesByRow = rows.map((row) =>
    Map.groupBy(moneyIn(values, row), ({ box }) => classPathOf(box, row)),
  );
  const counts = new Map<string, Set<number>>();
  const repeated = new Set<string>();
  const summed = new Set<string>();
  for (const places of placesByRow) {
    for (const [place, prices] of places) {
      counts.set(place, (counts.get(place) ?? new Set<number>()).add(prices.length));
      const [first, second] = prices;
      const parts = first && second && branchesOf(first.box, second.box);
      if (!parts) continue;
      if (parts.every((part) => isItem(values, part))) repeated.add(place);
      const numbers = prices.map(numberOf);
      if (prices.length > 2 && sumAmounts(numbers) === 2 * Math.max(...numbers)) summed.add(place);
    }
  }

  return rows.map((row) => {
    const isPrice = ({ value, label }: Candidate): boolean => {
      const place = classPathOf(value.box, row);
      return (
        label.weight < NAMES_TOTAL &&
        repeated.has(place) &&
        !summed.has(place) &&
        (counts.get(place)?.size ?? 0) > 1
      );
    };
    const [best, ...others] = credibleIn(values, row, 'amount');
    if (!best || !isPrice(best)) return best;
    return others.find(
      (other) =>
        !isPrice(other) &&
        (other.label.weight >= NAMES_TOTAL || numberOf(other.value) >= numberOf(best.value)),
    );
  });
}

/** It has a name on a line of its own, and no date. */
function isItem(values: PageValues, part: Box): boolean {
  const lines = textOf(values.pageText, part).split('\n');
  return (
    within(values.date, part).length === 0 &&
    (lines.length > 1 || part.element.localName === 'li') &&
    lines.some((line) => /\p{L}{4}/u.test(line))
  );
}
