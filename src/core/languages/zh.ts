// Chinese. Pages in it are not read yet.
// The files in schema/ say what each list is for, and how to write one.

import type { BankWords } from './schema/bank-words.ts';
import type { Translation } from './schema/word-list.ts';

export const bank: Translation<BankWords> = {
  dates: {
    any: '*日期*',
  },
  money: {
    amount: '*金额*',
    debit: '*支出*',
    credit: '*收入*',
    balance: '*余额*',
  },
  cells: {
    moneyOut: '支出',
    moneyIn: '收入',
  },
};
