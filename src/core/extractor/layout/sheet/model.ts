// A document's text, rebuilt as lines of cells, with the words and values found in them.

import type { DocumentWords } from '../../../languages/schema/document-words.ts';
import type { Box, TextPage } from '../../model/page-text.ts';

export type Meaning = keyof DocumentWords;

/** A stretch of a cell's text. */
export interface Range {
  start: number;
  end: number;
}

export interface Word extends Range {
  /** In lower case, without accents. */
  folded: string;
}

/** A word or phrase of the lists. */
export interface Term extends Range {
  meanings: ReadonlySet<Meaning>;
  /** What it means in each language that has it. */
  languages: ReadonlyMap<string, Meaning[]>;
  country?: string;
  currency?: string;
  /** Its number of letters. */
  length: number;
}

/** Text that stands together on a line, with a wide gap on each side. */
export interface Cell extends Box {
  text: string;
  line: Line;
  /** The runs that it was joined from. */
  parts: (Range & { x: number; width: number; confidence: number })[];
  words: Word[];
  terms: Term[];
  days: Day[];
  numbers: Figure[];
}

export interface Line {
  page: number;
  /** Counts through all the pages. */
  index: number;
  y: number;
  height: number;
  cells: Cell[];
}

export interface Span extends Range {
  cell: Cell;
}

/** A printed date. One in figures may have two readings. */
export interface Day extends Span {
  dmy?: string;
  mdy?: string;
  /** What stands between its figures, if its order is not plain from its form. */
  separator?: string;
}

/** A printed number that may be an amount. */
export interface Figure extends Span {
  /** Without its sign, in thousandths, so that sums are exact. */
  value: number;
  isNegative: boolean;
  /** The sign or code of a currency beside it, as printed. */
  sign?: string;
  /** It has a currency or a currency's decimals, which a count or a code has not. */
  isMoney: boolean;
}

export interface Sheet {
  pages: TextPage[];
  lines: Line[];
  cells: Cell[];
  days: Day[];
  figures: Figure[];
  /** The percentages that it prints. */
  rates: number[];
  /** The language of most of its known words. */
  language: string | undefined;
  /** The usual height of its type. */
  typeSize: number;
  isScanned: boolean;
  isMarkup: boolean;
  /** Some of its text lies beyond the limits, and was not read. */
  isCut: boolean;
}

/** How many of a figure's units make one of a currency. */
export const UNIT = 1000;
export const CENT = 10;
