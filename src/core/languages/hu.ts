// Hungarian. Pages in it are read only by their shape.
// The files in schema/ say what each list is for, and how to write one.

import type { BankWords } from './schema/bank-words.ts';
import type { ValueWords } from './schema/value-words.ts';
import type { Translation } from './schema/word-list.ts';

export const values: Translation<ValueWords> = {
  currencies: { HUF: 'ft' },
};

export const bank: Translation<BankWords> = {
  dates: {
    booking: '*könyvelés*',
    value: '*értéknap*',
  },
  money: {
    amount: '*összeg*',
    debit: '*terhelés*',
    credit: '*jóváírás*',
    balance: '*egyenleg*',
    currency: '*deviza*',
  },
  columns: {
    accountNumber: 'számlaszám',
    otherParty: '*partner neve*',
    description: '*részletek*',
    memo: '*közlemény*',
  },
  cells: {
    moneyOut: 'kiadás',
    moneyIn: 'bevétel',
  },
};
