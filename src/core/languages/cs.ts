// Czech. Pages in it are not read yet.
// The files in schema/ say what each list is for, and how to write one.

import type { BankWords } from './schema/bank-words.ts';
import type { ValueWords } from './schema/value-words.ts';
import type { Translation } from './schema/word-list.ts';

export const values: Translation<ValueWords> = {
  currencies: { CZK: 'kč' },
};

export const bank: Translation<BankWords> = {
  dates: {
    any: '*datum*',
    booking: '*zaúčtování*',
  },
  money: {
    amount: '*částka*',
    vagueAmount: 'objem',
    balance: '*zůstatek*',
    currency: 'měna',
  },
  columns: {
    id: 'referenční číslo transakce',
    otherParty: '*název protiúčtu*',
    description: '*popis*, *bankovní spojení*',
    memo: '*zpráva*',
  },
};
