// The words within dates and amounts, wherever they are printed.

import type { WordList } from './word-list.ts';

export interface ValueWords {
  /** `Intl` has the names of months. These are further spellings, which are read in any text. */
  months: Partial<MonthNames>;
  dates: DateWords;
  /** By ISO 4217 code, what stands for a currency beside an amount. In full, and as printed. */
  currencies: { EUR: WordList; [code: string]: WordList };
  numbers: {
    /** Stands within an amount for "times ten thousand", as in 1万2000円. As printed. */
    tenThousand: WordList;
  };
}

/**
 * Each form of a month's name, in full and without brackets or stars. The start of a name is read
 * as its abbreviation, unless another month's name in any language starts so too.
 */
export interface MonthNames {
  january: WordList;
  february: WordList;
  march: WordList;
  april: WordList;
  may: WordList;
  june: WordList;
  july: WordList;
  august: WordList;
  september: WordList;
  october: WordList;
  november: WordList;
  december: WordList;
}

interface DateWords {
  /**
   * Language tags under which `01/02/2025` is 1 February. `fr` covers `fr-CA`. For a language that
   * is not listed, `Intl` decides.
   */
  dayFirstLocales: WordList;
  /** Those among them under which it is 2 January. */
  monthFirstLocales: WordList;
  /** Whole tags whose sites print both orders, so that they say nothing. */
  eitherOrderLocales: WordList;
  /** Follows a day's figure, as in "1st". As printed. */
  ordinals: WordList;
  /** Stands between a day, a month and a year, as in "1st of May". As printed. */
  joiners: WordList;
  /** Stands between the two dates of a period. As printed. */
  periodTo: WordList;
  /** Follows the year's figure, as in 2025年. As printed. */
  yearMarks: WordList;
  /** Follows the month's figure. As printed. */
  monthMarks: WordList;
  /** Follows the day's figure. As printed. */
  dayMarks: WordList;
  /** Stands for the figure of an era's first year. As printed. */
  firstYear: WordList;
}
