// Knows a list of bills by its shape, on a page whose words Garner cannot read.

import { languagesOf } from '../text/page-language.ts';
import { type Box, boxesIn } from '../text/page-text.ts';
import { type PageValues, PLAIN_NUMBER } from '../values/find-values.ts';
import type { Candidate } from '../values/row-fields.ts';
import { readDate } from './read-date.ts';
import { type RowGroup, shareOf } from './row-groups.ts';

/** As much as a heading that says "Invoices". */
const EVIDENCE = 2;
const MOST = 0.8;

/**
 * Bills are in the order of their dates, and each has an amount and either a PDF or a number like
 * the others'. Prices over time have no numbers, goods have pictures or fields, and a bank's
 * transactions go both ways.
 */
export function evidenceOfShape(values: PageValues, group: RowGroup): number {
  const { rows, amounts, references, documents } = group;
  if (rows.length < 2 || languagesOf(values.pageText).length > 0) return 0;
  const isMoney = (amount: Candidate | undefined): boolean =>
    amount !== undefined && amount.value.weight > PLAIN_NUMBER;
  const negative = shareOf(amounts, (amount) =>
    /-/.test(amount?.value.text.replace(/[.,:]-/, '') ?? ''),
  );
  const isList =
    shareOf(amounts, isMoney) >= MOST &&
    (documents >= MOST || areNumberedAlike(references)) &&
    (negative <= 1 / 3 || (negative === 1 && documents >= MOST)) &&
    shareOf(rows, (row) => isOfGoods(values, row)) < 0.5 &&
    isInOrder(values, group);
  return isList ? EVIDENCE : 0;
}

function areNumberedAlike(references: (Candidate | undefined)[]): boolean {
  const shapes = references.flatMap((reference) =>
    reference && /\d{3}/.test(reference.value.text)
      ? reference.value.text.replace(/\d+/g, '9').replace(/\p{L}+/gu, 'a')
      : [],
  );
  const alike = Map.groupBy(shapes, (shape) => shape).values();
  return [...alike].some(({ length }) => length >= MOST * references.length);
}

function isOfGoods({ pageText }: PageValues, row: Box): boolean {
  return boxesIn(pageText, row).some(
    ({ element }) =>
      element.matches('input[type="number"]') ||
      // An icon is no picture of goods.
      (element.matches('img:not([src*=".svg" i], [src^="data:image/svg"])') &&
        !/pdf|icon/i.test(`${element.getAttribute('src')} ${element.className}`)),
  );
}

function isInOrder(values: PageValues, { rows, dates }: RowGroup): boolean {
  const readings = dates.map(({ value }) => readDate(values, value, rows));
  return (['dmy', 'mdy'] as const).some((order) => {
    const days = readings.flatMap((reading) => reading[order] ?? []);
    const steps = days.slice(1).map((day, index) => day.localeCompare(days[index] as string));
    const isSorted = (sign: number): boolean => shareOf(steps, (step) => step !== sign) >= MOST;
    return days.length >= MOST * rows.length && (isSorted(1) || isSorted(-1));
  });
}
