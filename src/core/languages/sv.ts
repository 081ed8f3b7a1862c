// Swedish. Pages in it are not read yet.
// The files in schema/ say what each list is for, and how to write one.

import type { BankWords } from './schema/bank-words.ts';
import type { ValueWords } from './schema/value-words.ts';
import type { Translation } from './schema/word-list.ts';

export const values: Translation<ValueWords> = {
  months: { may: 'maj' },
};

export const bank: Translation<BankWords> = {
  dates: {
    any: '*datum*, dag, bokför*',
    booking: '*bokför*',
    dayFirstHeadings: '*belopp*',
  },
  money: {
    amount: '*belopp*, *summa*',
    debit: '*uttag*',
    credit: '*insättning*',
  },
  columns: {
    otherParty: 'mottagare*',
    description: '*beskriv*',
    memo: '*meddelande*',
  },
  cells: {
    notBooked: 'reserverat',
  },
};
