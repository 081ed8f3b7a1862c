// Polish. Pages in it are not read yet.
// The files in schema/ say what each list is for, and how to write one.

import type { BankWords } from './schema/bank-words.ts';
import type { ValueWords } from './schema/value-words.ts';
import type { Translation } from './schema/word-list.ts';

export const values: Translation<ValueWords> = {
  currencies: { PLN: 'zł' },
};

export const bank: Translation<BankWords> = {
  dates: {
    any: 'data*',
    booking: '*księgowania*',
    dayFirstHeadings: '*kwota*',
  },
  money: {
    amount: '*kwota*',
    debit: '*obciążeni*, *wydatki*',
    credit: '*uznani*, *wpływy*',
    currency: '*waluta*',
  },
  columns: {
    otherParty: '*odbiorca*, *kontrahent*',
    description: 'opis*',
    memo: '*tytuł*',
  },
  cells: {
    moneyOut: 'obciążenie',
    moneyIn: 'uznanie',
    notBooked: 'oczekuj*, blokada',
  },
};
