// Tells a file of several bills from one bill of several pages.

import { textOf } from '../sheet/geometry.ts';
import { compact, has, means } from '../sheet/lexicon.ts';
import type { Cell, Line, Sheet } from '../sheet/model.ts';
import type { Entry } from '../sums/entries.ts';
import type { Numbered } from './references.ts';

const MAX_TITLE_WORDS = 6;
const HEAD_LINES = 5;

const isTitle = (cell: Cell): boolean =>
  has(cell, 'invoice', 'receipt', 'creditNote') && cell.words.length <= MAX_TITLE_WORDS;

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
  const bills = alike.flatMap((number, at) => {
    const next = alike[at + 1];
    const total = totals.findLast(
      ({ cell: { line } }) => line.index > lineOf(number) && (!next || line.index < lineOf(next)),
    );
    return total ? { number: compact(textOf(number.span)), wording: wordingOf(total) } : [];
  });
  return bills.some(
    ({ number, wording }) => number !== bills[0]?.number && wording === bills[0]?.wording,
  );
}

/** Whether two pages each have a total, and numbers or totals that cannot be those of one bill. */
function hasRivalPages(sheet: Sheet, numbers: Numbered[], totals: Entry[]): boolean {
  const lastTotals = new Map(totals.map((total) => [total.cell.line.page, total]));
  if (lastTotals.size < 2) return false;
  const titled = new Set(sheet.cells.filter(isTitle).map(({ line }) => line.page));
  const [first, ...others] = [...lastTotals].map(([page, total], at, all) => {
    // A bill's number may stand on an earlier page than its total.
    const from = all[at - 1]?.[0] ?? -1;
    const number = numbers.find(
      ({ span: { cell } }) => cell.line.page > from && cell.line.page <= page,
    );
    const day = sheet.days.find(({ cell }) => cell.line.page === page);
    return { total, number, day: day && textOf(day), isTitled: titled.has(page) };
  });
  // A till's long receipt runs on over a page, and repeats its total there.
  const firstValues = new Set(
    totals.flatMap(({ value, cell }) =>
      value > 0 && cell.line.page === first?.total.cell.line.page ? value : [],
    ),
  );
  const repeating = new Set(
    totals.flatMap(({ value, cell }) => (firstValues.has(value) ? cell.line.page : [])),
  );
  return others.some(({ total, number, day, isTitled }) => {
    const isOtherTotal = !repeating.has(total.cell.line.page);
    if (!first?.number || !number) {
      const isAlike = first?.isTitled && isTitled && wordingOf(total) === wordingOf(first.total);
      return isAlike && !first.number && (isOtherTotal || (day !== undefined && day !== first.day));
    }
    // An invoice and its receipt have two numbers and one total.
    return (
      compact(textOf(number.span)) !== compact(textOf(first.number.span)) &&
      (isOtherTotal ||
        (number.label.languages === first.number.label.languages &&
          wordingOf(total) === wordingOf(first.total)))
    );
  });
}

/** Whether a later page starts with another letterhead, a title and a day, and has another total. */
function hasOtherLetterhead({ lines, days }: Sheet, totals: Entry[]): boolean {
  const opening = (line: Line | undefined): string => compact(line?.cells[0]?.text ?? '');
  const [first] = totals;
  return lines.some((line, at) => {
    const isStart =
      line.page > (first?.cell.line.page ?? line.page) && lines[at - 1]?.page !== line.page;
    if (
      !isStart ||
      opening(line) === opening(lines[0]) ||
      line.cells[0]?.terms.some((term) => !means(term, 'legalForm'))
    )
      return false;
    const own = totals.filter(({ cell }) => cell.line.page === line.page).slice(-1);
    return (
      lines.slice(at, at + HEAD_LINES).some(({ cells }) => cells.some(isTitle)) &&
      days.some(({ cell }) => cell.line.page === line.page) &&
      own.some(({ value }) =>
        totals.every((other) => other.value !== value || other.cell.line.page >= line.page),
      )
    );
  });
}

export function holdsSeveral(sheet: Sheet, numbers: Numbered[], totals: Entry[]): boolean {
  const named = totals.filter(({ role }) => role !== 'paid');
  return (
    isRenumbered(numbers, named) ||
    hasRivalPages(sheet, numbers, named) ||
    hasOtherLetterhead(sheet, totals)
  );
}
