// The total among the figures of one bill's details: its items, subtotal, shipping, tax and so on.

import { PAGE_WORDS, sumAmounts, wordsOf } from '../../../../kit/index.ts';
import { AMOUNT_DUE, anyOf, BILL_NAMES, madeOf } from '../../shared/words.ts';
import {
  type Box,
  isTableRow,
  lineAround,
  selfAndAncestors,
  textOf,
  within,
} from '../text/page-text.ts';
import { headingOver, MAX_LABEL } from '../values/column-headers.ts';
import type { PageValues, Value } from '../values/find-values.ts';
import { weightOf } from '../values/label-weights.ts';
import { isUnitPrice, numberOf } from '../values/row-fields.ts';

interface Figure {
  value: Value;
  number: number;
  label: string;
  weight: number;
}

const { amountLabels: labels, links, numberLabels } = PAGE_WORDS;
const ONLY_TOTAL = madeOf(
  ...[labels.total, labels.plain, labels.gross, labels.tax, labels.price, labels.paid],
  ...[BILL_NAMES, links.fillers],
);
const SUM = anyOf(labels.total, labels.plain);
const PART = anyOf(labels.parts);
const TAX = anyOf(labels.tax, labels.ofWhich);
const OF_ITEMS = anyOf(numberLabels.other);
/** What was paid or owed before is no part of this bill. */
const OF_ACCOUNT = anyOf(labels.balance, labels.paid);

/** The weights of "Total" and of "Amount". */
const [TOTAL, AMOUNT] = [3, 2];
const MAX_FIGURES = 300;
const MAX_SUMS = 300;

/**
 * The last figure that the ones before it add up to, or else the one that is called the total.
 * Undefined where neither settles it. `money` is in the page's order.
 */
export function findTotal(values: PageValues, money: Value[]): Value | undefined {
  const figures = figuresOf(values, asDrawn(money).slice(-MAX_FIGURES));
  const largest = Math.max(...figures.map(({ number }) => Math.abs(number)));
  const isLast = (figure: Figure): boolean =>
    figures
      .slice(figures.indexOf(figure) + 1)
      .every(
        ({ number, label, weight }) =>
          number === figure.number || number === 0 || (weight !== 0 && !PART.test(label)),
      );
  const isNamed = (figure: Figure): boolean => {
    const { label, weight, number } = figure;
    if (weight >= TOTAL && ONLY_TOTAL.test(label)) return true;
    const isWhole = Math.abs(number) === largest && isLast(figure);
    return weight >= AMOUNT && isWhole && !PART.test(label) && !OF_ITEMS.test(label);
  };
  const named = figures.filter(isNamed);
  const sum = figures.findLast(
    (figure, index) =>
      figure.weight >= 0 &&
      (named.includes(figure) || isLast(figure)) &&
      addsUp(figures.slice(0, index), figure.number),
  );
  const isOutdone = (figure: Figure): boolean =>
    figures
      .slice(figures.indexOf(figure) + 1)
      .some((other) => other.number > figure.number && named.includes(other));
  if (sum && !isOutdone(sum)) return (grossBefore(figures, named, sum) ?? sum).value;

  const last = named.at(-1);
  if (!last) return paidInFull(figures, largest);
  // Several totals under one name are those of the items.
  const others = named.filter(({ number }) => number !== last.number);
  return others.every(({ number, label }) => number < last.number && label !== last.label)
    ? last.value
    : undefined;
}

/**
 * A sum with an unknown name is what is left to pay if it follows a total that has both its name and
 * its own arithmetic, with no discount between them.
 */
function grossBefore(figures: Figure[], named: Figure[], sum: Figure): Figure | undefined {
  const end = figures.indexOf(sum);
  const start = figures.findLastIndex((figure, index) => index < end && named.includes(figure));
  const gross = figures[start];
  const isGross =
    gross !== undefined &&
    sum.weight === 0 &&
    gross.number > sum.number &&
    figures.slice(0, start).some(({ label }) => TAX.test(label)) &&
    addsUp(figures.slice(0, start), gross.number) &&
    !figures.slice(start + 1, end).some(({ label }) => PART.test(label));
  return isGross ? gross : undefined;
}

/** A table's foot is drawn below its items, though HTML 4 had it written before them. */
function asDrawn(money: Value[]): Value[] {
  const placeOf = ({ box, start }: Value): number =>
    selfAndAncestors(box).find(({ element }) => element.localName === 'tfoot')?.parent?.end ??
    start;
  return money
    .map((value) => ({ value, place: placeOf(value) }))
    .sort((a, b) => a.place - b.place)
    .map(({ value }) => value);
}

/** A receipt may say only "Total paid". That is the total if nothing on it is larger, or owed. */
function paidInFull(figures: Figure[], largest: number): Value | undefined {
  if (figures.some(({ label, number }) => number !== 0 && AMOUNT_DUE.test(label))) return undefined;
  return figures.findLast(
    ({ label, weight, number }) =>
      weight > 0 &&
      number === largest &&
      ONLY_TOTAL.test(label) &&
      OF_ACCOUNT.test(label) &&
      SUM.test(label),
  )?.value;
}

/** Of a table's row, only the last figure counts: the others are its unit price and its tax. */
function figuresOf(values: PageValues, money: Value[]): Figure[] {
  const lines = money.map(({ box }) => selfAndAncestors(box).find(isTableRow));
  return money.flatMap((value, index) => {
    const line = lines[index];
    const heading = line ? headingOfSummary(values, line, value) : '';
    if (!heading && line && lines[index + 1] === line && isOwnCell(line, value, money[index + 1]))
      return [];
    const label = heading || labelBefore(values, value, line);
    const weight = isUnitPrice(values, value) ? -4 : weightOf('amount', label);
    return [{ value, number: numberOf(value), label, weight }];
  });
}

/** A table that lays out a page has many figures in one cell. */
function isOwnCell(line: Box, value: Value, next: Value | undefined): boolean {
  return line.children.some(
    ({ start, end }) => start <= value.start && value.end <= end && end <= (next?.start ?? 0),
  );
}

/** Over items, "Total" heads each item's. It is the bill's only in a lone row that has its date. */
function headingOfSummary(values: PageValues, line: Box, value: Value): string {
  const body = line.parent ?? line;
  const isSummary =
    within(values.date, line).length > 0 &&
    within(values.datesAndAmounts, body).length === within(values.datesAndAmounts, line).length;
  return isSummary ? wordsOf(headingOver(values, line, value.box).heading) : '';
}

/** The words before a figure, on its line or on the nearest one above that has any. */
function labelBefore(values: PageValues, value: Value, line: Box | undefined): string {
  const { pageText } = values;
  const reach = {
    start: Math.max(line?.start ?? 0, value.start - 2 * MAX_LABEL),
    end: value.start,
  };
  const start = within(values.datesAndAmounts, reach).at(-1)?.end ?? reach.start;
  const words = textOf(pageText, { start, end: value.start })
    .split('\n')
    .map((text) => wordsOf(text.replace(/\b(?!TTC|VAT)[A-Z]{3}\W*$/, '').replace(/\S*\d\S*/g, '')))
    .findLast(Boolean);
  // In "incl. £7.42 VAT", the amount is the tax.
  const after = wordsOf(
    textOf(pageText, {
      start: value.end,
      end: Math.min(lineAround(pageText, value).end, value.end + MAX_LABEL),
    }),
  );
  return TAX.exec(after)?.index === 0 && !/\d/.test(after) ? after : (words ?? '');
}

/**
 * Whether the figures just before a total add up to it. Tax may be included already, and a discount
 * may be printed without its sign.
 */
function addsUp(before: Figure[], total: number): boolean {
  /** How many figures each sum is made of. */
  let sums = new Map([[0, 0]]);
  for (const { number, label, weight } of before.toReversed()) {
    if (OF_ACCOUNT.test(label) && !PART.test(label)) return false;
    const terms =
      weight < 0 && (PART.test(label) || TAX.test(label)) ? [number, -number, 0] : [number];
    const next = new Map<number, number>();
    for (const [sum, count] of sums) {
      for (const term of terms) {
        const reached = sumAmounts([sum, term]);
        next.set(reached, Math.max(next.get(reached) ?? 0, count + Number(term !== 0)));
      }
    }
    if ((next.get(total) ?? 0) > 1 && total !== 0) return true;
    if (next.size > MAX_SUMS) return false;
    sums = next;
  }
  return false;
}
