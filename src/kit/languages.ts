// The words of all languages, and what `Intl` knows of them.

import { VALUE_WORDS as LISTED } from '../core/languages/index.ts';
import type { MonthNames, ValueWords } from '../core/languages/schema/value-words.ts';
import { commonMonthLists } from '../core/model/month-names.ts';

export { PAGE_LANGUAGES, PAGE_WORDS } from '../core/languages/index.ts';
export { findLocalDates, type LocalDate } from '../core/model/local-dates.ts';
export { fullLocale } from '../core/model/locale-data.ts';
export { monthNumber } from '../core/model/month-names.ts';
export { UNSPACED, WORD_LETTER } from '../core/model/text.ts';

/** Its months are asked of `Intl` only when they are read. */
export const VALUE_WORDS: ValueWords & { months: MonthNames } = {
  dates: LISTED.dates,
  currencies: LISTED.currencies,
  numbers: LISTED.numbers,
  get months(): MonthNames {
    return commonMonthLists();
  },
};
