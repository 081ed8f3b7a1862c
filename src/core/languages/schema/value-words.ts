// The words within dates and amounts, wherever they are printed.

import type { WordList } from './word-list.ts';

export interface ValueWords {
  months: MonthNames;
  dates: DateWords;
  /** By ISO 4217 code, what stands for a currency beside an amount. In full, and as printed. */
  currencies: { EUR: WordList; [code: string]: WordList };
}

/**
 * Each form of a month's name, in full and without brackets or stars. The start of a name is read
 * as its abbreviation, unless another month's name in any language starts so too.
 */
interface MonthNames {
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
  /** Language tags under which `01/02/2025` is 1 February. `fr` covers `fr-CA`. */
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
}
