// Thai.
// The files in schema/ say what each list is for, and how to write one.

import type { ValueWords } from './schema/value-words.ts';
import type { Translation } from './schema/word-list.ts';

export const values: Translation<ValueWords> = {
  currencies: { THB: 'บาท' },
};
