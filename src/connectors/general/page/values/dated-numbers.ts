// Bills' numbers that read as dates, such as 12/11/2026 for the twelfth invoice of November.

import { PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { anyOf } from '../../shared/words.ts';
import { memoize } from '../text/memoize.ts';
import { type Box, lineAround, textOf, within } from '../text/page-text.ts';
import { headingOver, MAX_LABEL } from './column-headers.ts';
import type { PageValues, Value } from './find-values.ts';
import { NAMES_BILL, weightOf } from './label-weights.ts';
import { labelOf } from './value-labels.ts';

const { dateLabels, numberLabels } = PAGE_WORDS;
const NUMBER = anyOf(numberLabels.plain, numberLabels.invoice);
const ENDS_IN_NUMBER = new RegExp(`${anyOf(numberLabels.plain).source}$`);
const DATE = anyOf(dateLabels.plain);
const ONE_CODE = /^(?:[A-Z]{1,4} )?\S+$/;
const MAX_DATES = 8;

/** The dates of a row that the page calls a number, each with the number that it is a part of. */
export const datedNumbersIn: (row: Box, values: PageValues) => Map<Value, Value> = memoize(
  (row: Box, values: PageValues): Map<Value, Value> => {
    const dates = within(values.date, row);
    if (dates.length < 2 || dates.length > MAX_DATES) return new Map();
    const numbers = new Map(
      dates.flatMap((date) => {
        const number = numberAt(values, row, date);
        return number ? [[date, number] as const] : [];
      }),
    );
    const isOwnDate = (date: Value): boolean =>
      !numbers.has(date) && labelOf(values, row, date).weight >= 0;
    return numbers.size > 0 && dates.some(isOwnDate) ? numbers : new Map();
  },
);

function numberAt(values: PageValues, row: Box, date: Value): Value | undefined {
  const { pageText } = values;
  const line = lineAround(pageText, date);
  if (/\s/.test(textOf(pageText, date)) || line.end - line.start > 2 * MAX_LABEL) return undefined;
  const numberOf = (start: number, text: string): Value => ({
    kind: 'reference',
    start,
    end: start + text.length,
    box: date.box,
    text,
    weight: 1,
  });

  const { heading, cell } = headingOver(values, row, date.box);
  const column = wordsOf(heading);
  // In Brazil, "Referência" heads the month that is billed.
  const least = date.lacks ? NAMES_BILL : 1;
  const isNumberColumn =
    NUMBER.test(column) && !DATE.test(column) && weightOf('reference', column) >= least;
  if (isNumberColumn && cell?.start === line.start && ONE_CODE.test(textOf(pageText, line)))
    return numberOf(line.start, textOf(pageText, line));

  const before = wordsOf(textOf(pageText, { start: line.start, end: date.start }));
  // "No" is also a Portuguese preposition, so the words must name a bill as well.
  if (!ENDS_IN_NUMBER.test(before) || weightOf('reference', before) < NAMES_BILL) return undefined;
  const [code = ''] = /^\S*\w/.exec(textOf(pageText, { start: date.start, end: line.end })) ?? [];
  return numberOf(date.start, code);
}
