// Russian. Pages in it are read only by their shape.
// The files in schema/ say what each list is for, and how to write one.

import type { BankWords } from './schema/bank-words.ts';
import type { ValueWords } from './schema/value-words.ts';
import type { Translation } from './schema/word-list.ts';

export const values: Translation<ValueWords> = {
  currencies: { RUB: 'руб, руб.' },
};

export const bank: Translation<BankWords> = {
  dates: {
    any: '*дата*',
    dayFirstHeadings: '*дата*',
  },
  money: {
    amount: '*сумма*',
    debit: '*расход*',
    credit: '*приход*',
    balance: '*остаток*',
    currency: '*валюта*',
  },
  columns: {
    description: '*описание*, *назначение*',
  },
};
