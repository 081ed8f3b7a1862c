// Danish. Pages in it are not read yet.
// The files in schema/ say what each list is for, and how to write one.

import type { BankWords } from './schema/bank-words.ts';
import type { Translation } from './schema/word-list.ts';

export const bank: Translation<BankWords> = {
  dates: {
    any: 'dato*, *dato, bogfør*',
    booking: '*bogfør*',
    dayFirstHeadings: 'dato*',
  },
  money: {
    amount: '*beløb*',
  },
  columns: {
    otherParty: 'modtager*',
    description: 'tekst*',
  },
  cells: {
    notBooked: 'reserveret, venter',
  },
};
