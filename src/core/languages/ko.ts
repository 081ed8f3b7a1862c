// Korean. Pages in it are read only by their shape.
// The files in schema/ say what each list is for, and how to write one.

import type { BankWords } from './schema/bank-words.ts';
import type { ValueWords } from './schema/value-words.ts';
import type { Translation } from './schema/word-list.ts';

export const values: Translation<ValueWords> = {
  dates: { periodTo: '~', yearMarks: '년', monthMarks: '월', dayMarks: '일' },
  currencies: { KRW: '원' },
  numbers: { tenThousand: '만' },
};

export const bank: Translation<BankWords> = {
  dates: {
    any: '*날짜*, *일자*, *일시*',
  },
  money: {
    amount: '*금액*',
    debit: '*출금*',
    credit: '*입금*',
    balance: '*잔액*',
  },
  columns: {
    description: '*적요*',
  },
};
