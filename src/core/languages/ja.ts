// Japanese. Pages in it are not read yet.
// The files in schema/ say what each list is for, and how to write one.

import type { BankWords } from './schema/bank-words.ts';
import type { ValueWords } from './schema/value-words.ts';
import type { Translation } from './schema/word-list.ts';

export const values: Translation<ValueWords> = {
  currencies: { JPY: '円' },
};

export const bank: Translation<BankWords> = {
  dates: {
    any: '*日付*, *取引日*',
  },
  money: {
    amount: '*金額*',
    debit: '*出金*, *支出*, *引出*',
    credit: '*入金*, *預入*',
    balance: '*残高*',
  },
  columns: {
    description: '*摘要*, *内容*',
  },
  cells: {
    moneyOut: '出金, 支出',
    moneyIn: '入金',
  },
};
