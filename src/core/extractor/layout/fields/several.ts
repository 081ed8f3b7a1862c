// Tells a file of several bills from one bill of several pages.

import { textOf } from '../sheet/geometry.ts';
import { compact, has } from '../sheet/lexicon.ts';
import type { Sheet } from '../sheet/model.ts';
import type { Entry } from '../sums/entries.ts';
import type { Numbered } from './references.ts';

const MAX_TITLE_WORDS = 6;

const wordingOf = ({ label }: Entry): string | undefined =>
  label?.words.map(({ folded }) => folded).join('');

/** Whether one label gives two numbers, each with a total of its own after it. */
function isRenumbered(numbers: Numbered[], totals: Entry[]): boolean {
  const [best] = numbers;
  const lineOf = ({ span }: Numbered): number => span.cell.line.index;
  const alike = numbers
    .filter(
      ({ label, weight }) => label.languages === best?.label.languages && weight === best.weight,
    )
    .sort((a, b) => lineOf(a) - lineOf(b));
  const closed = alike.filter((number, at) => {
    const next = alike[at + 1];
    return totals.some(
      ({ cell: { line } }) => line.index > lineOf(number) && (!next || line.index < lineOf(next)),
    );
  });
  return new Set(closed.map(({ span }) => compact(textOf(span)))).size > 1;
}

/** Whether two pages each have a total, and numbers or totals that cannot be those of one bill. */
function hasRivalPages(sheet: Sheet, numbers: Numbered[], totals: Entry[]): boolean {
  const lastTotals = new Map(totals.map((total) => [total.cell.line.page, total]));
  if (lastTotals.size < 2) return false;
  const titled = new Set(
    sheet.cells.flatMap((cell) =>
      has(cell, 'invoice', 'receipt', 'creditNote') && cell.words.length <= MAX_TITLE_WORDS
        ? cell.line.page
        : [],
    ),
  );
  const [first, ...others] = [...lastTotals].map(([page, total], at, all) => {
    // A bill's number may stand on an earlier page than its total.
    const from = all[at - 1]?.[0] ?? -1;
    const number = numbers.find(
      ({ span: { cell } }) => cell.line.page > from && cell.line.page <= page,
    );
    const day = sheet.days.find(({ cell }) => cell.line.page === page);
    return { total, number, day: day && textOf(day), isTitled: titled.has(page) };
  });
  return others.some(({ total, number, day, isTitled }) => {
    // A till's long receipt runs on over a page, and repeats its total there.
    const isOtherTotal = !totals.some(({ value, cell }) => value === first?.total.value && cell.line.page === total.cell.line.page);
    if (!first?.number || !number) {
      const isAlike = first?.isTitled && isTitled && wordingOf(total) === wordingOf(first.total);
      return isAlike && !first.number && (isOtherTotal || (day !== undefined && day !== first.day));
    }
    // An invoice and its receipt have two numbers and one total.
    return (
      compact(textOf(number.span)) !== compact(textOf(first.number.span)) &&
      (isOtherTotal || number.label.languages === first.number.label.languages)
    );
  });
}

export function holdsSeveral(sheet: Sheet, numbers: Numbered[], totals: Entry[]): boolean {
  return isRenumbered(numbers, totals) || hasRivalPages(sheet, numbers, totals);
}
