// Years, quarters and months that stand for a paper's date. They are too common on any page to
// count among its values, so only the rows of papers are asked for them.

import { fold, monthNumber } from '../../../../kit/index.ts';
import { memoize } from '../text/memoize.ts';
import { type Box, boxAround, lineAround, type TextRange, within } from '../text/page-text.ts';
import type { PageValues, Value } from '../values/find-values.ts';

const YEAR =
  /(?<![\p{L}\d©]|© )(?:[QT]([1-4])[ /-])?((?:19|20)\d\d)(?:[-/_.](0[1-9]|1[0-2])|[ -][QT]([1-4]))?(?![\p{L}\d]|[.,]\d)/gu;
const WORD = /\p{L}{3,}/gu;

export const roughDatesOf = memoize((values: PageValues): Value[] => {
  const { pageText } = values;
  const dateAt = (range: TextRange, text: string, lacks?: 'year'): Value[] =>
    within(values.datesAndAmounts, lineAround(pageText, range)).some(({ kind }) => kind === 'date')
      ? []
      : [{ ...range, kind: 'date', box: boxAround(pageText, range), text, weight: -4, lacks }];
  const rangeOf = ({ 0: text, index }: RegExpExecArray): TextRange => ({
    start: index,
    end: index + text.length,
  });

  const years = [...pageText.text.matchAll(YEAR)].flatMap((match) => {
    const [, before, year, month, after] = match;
    // "2011/12" is a tax year.
    const isSpan = match[0].includes('/') && Number(month) === (Number(year) + 1) % 100;
    const first = (!isSpan && month) || `${Number(before ?? after ?? 1) * 3 - 2}`;
    return dateAt(rangeOf(match), `${year}-${first.padStart(2, '0')}-01`);
  });
  const months = [...pageText.text.matchAll(WORD)].flatMap((match) => {
    const range = rangeOf(match);
    const endsLine = (pageText.text[range.end] ?? '\n') === '\n';
    return endsLine && monthNumber(fold(match[0])) ? dateAt(range, `1 ${match[0]}`, 'year') : [];
  });
  return [...years, ...months].sort((a, b) => a.start - b.start);
});

/** A row's month and year may stand in cells of their own. */
export function roughDateIn(values: PageValues, row: Box): Value | undefined {
  const dates = within(roughDatesOf(values), row);
  const [month, year] = [dates.find(({ lacks }) => lacks), dates.find(({ lacks }) => !lacks)];
  if (!month || !year) return month ?? year;
  return { ...month, text: `${month.text} ${year.text.slice(0, 4)}`, lacks: undefined };
}
