// Reads amounts that are written out in words.

import { HAN_NUMERALS, NUMERALS, type Numerals } from '../../../languages/documents/numerals.ts';
import { entriesOf } from '../../../languages/schema/word-list.ts';
import { compact } from '../sheet/lexicon.ts';
import type { Cell, Sheet } from '../sheet/model.ts';

interface Vocabulary {
  /** A word that only joins two numerals has the value 0. */
  values: Map<string, number>;
  scales: number[];
  /** Finds the numerals in a word, the longest first, since some languages join them. */
  numeral: RegExp;
}

const MAX_AMOUNTS = 20;
const SCALES = [100, 1000, 1_000_000];
const HAN_SCALES = [10, 100, 1000, 10_000];

function vocabularyOf(
  lists: [string | undefined, (index: number) => number][],
  scales: number[],
): Vocabulary {
  const values = new Map<string, number>();
  for (const [list = '', numberAt] of lists)
    for (const [index, spellings] of entriesOf(list).entries())
      for (const spelling of spellings.split('|')) values.set(compact(spelling), numberAt(index));
  const longestFirst = [...values.keys()].sort((a, b) => b.length - a.length);
  return { values, scales, numeral: new RegExp(longestFirst.join('|'), 'gy') };
}

function vocabularyFor(language: string): Vocabulary {
  if (language === 'zh') {
    const { digits, scales, zero } = HAN_NUMERALS;
    return vocabularyOf(
      [
        [digits, (at) => at + 1],
        [scales, (at) => HAN_SCALES[at] ?? 0],
        [zero, () => 0],
      ],
      HAN_SCALES,
    );
  }
  const { units, tens, hundreds, scales, and }: Partial<Numerals> =
    NUMERALS[language] ?? NUMERALS.en ?? {};
  return vocabularyOf(
    [
      [units, (at) => at + 1],
      [tens, (at) => 10 * (at + 2)],
      [hundreds, (at) => 100 * (at + 2)],
      [scales, (at) => SCALES[at] ?? 0],
      [and, () => 0],
    ],
    SCALES,
  );
}

const vocabularies = new Map<string, Vocabulary>();

/** A scale multiplies the smaller parts before it, and everything else adds. */
function numberOf(numerals: number[], scales: number[]): number {
  const parts: number[] = [];
  for (const numeral of numerals) {
    let factor = 0;
    if (scales.includes(numeral))
      while ((parts.at(-1) ?? numeral) < numeral) factor += parts.pop() ?? 0;
    parts.push(numeral * (factor || 1));
  }
  return parts.reduce((sum, part) => sum + part, 0);
}

/** The first run of numerals in a cell, with and without what follows its last "and". */
function amountsIn({ words }: Cell, { values, scales, numeral }: Vocabulary): number[] {
  const numeralsFrom = (first: number): string[] =>
    words
      .slice(first)
      .map(({ folded }) => folded)
      .join('')
      .match(numeral) ?? [];
  const first = words.findIndex(({ folded }) => {
    numeral.lastIndex = 0;
    return (
      numeral.test(folded) && values.get(folded) !== 0 && (values.has(folded) || folded.length > 9)
    );
  });
  const run = first < 0 ? [] : numeralsFrom(first).map((word) => values.get(word) ?? 0);
  if (run.filter(Boolean).length < 2) return [];
  // "Forty eight and fifty paise" ends with its cents.
  return [run, run.slice(0, Math.max(0, run.lastIndexOf(0)))].map((each) => numberOf(each, scales));
}

/** The whole units of each amount that a document writes out. Cents are left aside. */
export function amountsInWords({ cells, language = 'en' }: Sheet): number[] {
  const vocabulary = vocabularies.get(language) ?? vocabularyFor(language);
  vocabularies.set(language, vocabulary);
  return cells
    .flatMap((cell) => amountsIn(cell, vocabulary))
    .filter(Boolean)
    .slice(0, MAX_AMOUNTS);
}
