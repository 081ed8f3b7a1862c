import type { TextPage } from '../../model/page-text.ts';
import { findDays } from './days.ts';
import { decimalMarkOf, findFigures } from './figures.ts';
import { findTerms, splitWords } from './lexicon.ts';
import { addLines } from './lines.ts';
import type { Cell, Line, Sheet, Term } from './model.ts';

/** Pages are read until they have had this many runs. */
const MAX_RUNS = 50_000;
/** A word of this length is too long to be another language's by chance. */
const UNMISTAKABLE_LENGTH = 7;
const MAX_RATES = 24;

/** The languages of a document's known words, the likeliest first. */
function languagesOf(cells: Cell[]): string[] {
  const scores = new Map<string, number>();
  const seen = new Set<Term['meanings']>();
  for (const { terms, text } of cells)
    for (const { meanings, languages, length, start } of terms) {
      const weight = text.charCodeAt(start) > 0x2e80 ? 3 * length : length;
      if (weight < 3 || seen.has(meanings)) continue;
      seen.add(meanings);
      for (const language of languages.keys())
        scores.set(language, (scores.get(language) ?? 0) + Math.min(weight, 10) / languages.size);
    }
  const ranked = [...scores].sort((a, b) => b[1] - a[1]);
  const least = Math.max(5, (ranked[0]?.[1] ?? 0) / 4);
  return ranked.flatMap(([language, score]) => (score >= least ? language : []));
}

/** "Data" is a date only in Italian, Polish and Portuguese, and "bar" is cash only in German. */
function keepTermsOf(
  languages: string[],
  cells: Cell[],
  isRecognised: (cell: Cell) => boolean,
): void {
  if (languages.length === 0) return;
  const spoken = ['en', ...languages];
  const applies = (term: Omit<Term, 'start' | 'end'>): boolean =>
    term.length >= UNMISTAKABLE_LENGTH ||
    term.country !== undefined ||
    term.meanings.has('legalForm') ||
    spoken.some((language) => term.languages.has(language));
  for (const cell of cells) {
    // A foreign entry may have hidden a shorter one that applies.
    if (!cell.terms.every(applies)) cell.terms = findTerms(cell.words, isRecognised(cell), applies);
    for (const term of cell.terms) {
      if (term.languages.size < 2 || term.meanings.size < 2) continue;
      const meanings = spoken.flatMap((language) => term.languages.get(language) ?? []);
      if (meanings.length > 0) term.meanings = new Set(meanings);
    }
  }
}

export function readSheet(pages: TextPage[]): Sheet {
  const lines: Line[] = [];
  let room = MAX_RUNS;
  for (const [index, page] of pages.entries()) {
    if (room > 0) addLines(lines, { ...page, runs: page.runs.slice(0, room) }, index);
    room -= page.runs.length;
  }
  const cells = lines.flatMap((line) => line.cells);
  const isRecognised = (cell: Cell): boolean => pages[cell.line.page]?.origin === 'ocr';
  for (const cell of cells) {
    cell.words = splitWords(cell.text);
    cell.terms = findTerms(cell.words, isRecognised(cell));
  }
  const languages = languagesOf(cells);
  keepTermsOf(languages, cells, isRecognised);

  for (const cell of cells) cell.days = findDays(cell, languages[0]);
  const mark = decimalMarkOf(cells);
  const hasDashedLabels = cells.some(({ text }) => /:-(?: |$)/.test(text));
  const rates = new Set<number>();
  for (const cell of cells)
    cell.numbers = findFigures(cell, rates, {
      mark,
      hasDashedLabels,
      isScanned: isRecognised(cell),
    });

  return {
    pages,
    lines,
    cells,
    days: cells.flatMap((cell) => cell.days),
    figures: cells.flatMap((cell) => cell.numbers),
    rates: [...rates].filter((rate) => rate > 0 && rate < 40).slice(0, MAX_RATES),
    language: languages[0],
    typeSize: Float64Array.from(cells, ({ height }) => height).sort()[cells.length >> 1] ?? 0,
    isScanned: cells.filter(isRecognised).length > cells.length / 2,
    isMarkup: pages[0]?.origin === 'markup',
    isCut: room < 0,
  };
}
