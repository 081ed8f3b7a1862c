// Finds the rows that a recipe's lists name, and their values.

import type { Field, ListRecipe } from '../../../../kit/index.ts';
import type { Box } from '../text/page-text.ts';
import { encloses, within } from '../text/page-text.ts';
import { selectBoxes } from '../text/selectors.ts';
import type { PageValues } from '../values/find-values.ts';
import type { FieldMatch } from '../values/row-fields.ts';
import { readField } from '../values/row-fields.ts';
export interface MatchedRow {
  box: Box;
  list: ListRecipe;
  date?: FieldMatch;
  amount?: FieldMatch;
  reference?: FieldMatch;
  isExact: boolean;
}

/** Each row goes to the list whose recipe fits it best. */
export function matchRows(values: PageValues, lists: ListRecipe[]): MatchedRow[] {
  const byBox = new Map<Box, MatchedRow>();
  for (const list of lists) {
    const boxes = withContinuation(selectBoxes(values.pageText, list.row));
    for (const [index, box] of boxes.entries()) {
      const next = boxes[index + 1];
      const wrapsRows =
        next &&
        encloses(box, next) &&
        within(values.date, next).length > 0 &&
        within(values.datesAndAmounts, next).length > 1;
      if (wrapsRows || byBox.get(box)?.isExact || box.element.closest('thead, tfoot')) continue;
      const taken = (kind: 'date' | 'amount' | 'reference'): FieldMatch | undefined =>
        list[kind] && readField(values, box, kind, list[kind] as Field);
      const [date, amount, reference] = [taken('date'), taken('amount'), taken('reference')];
      const isExact = Boolean(
        date?.isExact &&
          (!list.amount || amount?.isExact) &&
          (!list.reference || reference?.isExact),
      );
      if (isExact || !byBox.has(box))
        byBox.set(box, { box, list, date, amount, reference, isExact });
    }
  }
  return [...byBox.values()].sort((a, b) => a.box.index - b.box.index);
}

/** What "Show more" uncovers may stand in an element of its own, right after the other rows. */
function withContinuation(rows: Box[]): Box[] {
  const last = rows.at(-1);
  const [kind] = last?.element.classList ?? [];
  if (!last?.parent || !kind || rows.length < 2) return rows;
  const isAlike = ({ element }: Box): boolean =>
    element.localName === last.element.localName && element.classList.contains(kind);
  const after = last.parent.children.slice(last.parent.children.indexOf(last) + 1);
  const end = after.findIndex(({ children }) => children.length === 0 || !children.every(isAlike));
  return [
    ...rows,
    ...after.slice(0, end < 0 ? undefined : end).flatMap(({ children }) => children),
  ];
}
