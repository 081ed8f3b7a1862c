// Greek. Pages in it are read only by their shape.
// The files in schema/ say what each list is for, and how to write one.

import type { BankWords } from './schema/bank-words.ts';
import type { Translation } from './schema/word-list.ts';

export const bank: Translation<BankWords> = {
  dates: {
    any: '*ημερομηνία*',
  },
  money: {
    amount: '*ποσό*',
    debit: '*χρέωση*',
    credit: '*πίστωση*',
    balance: '*υπόλοιπο*',
  },
  columns: {
    description: '*περιγραφή*',
  },
};
