import type { DocumentWords } from '../schema/document-words.ts';

export const hu: Partial<DocumentWords> = {
  invoice: 'számla',
  receipt: 'nyugta',
  lookAlike: 'árajánlat, díjbekérő, szállítólevél',
  total: 'összesen',
  gross: 'végösszeg, bruttó',
  net: 'nettó',
  tax: 'áfa',
  due: 'fizetendő',
  issued: '(számla) kelte, kelt, kiállítás (dátuma)',
  dueDate: 'fizetési határidő',
  otherDate: 'teljesítés (dátuma), teljesítés kelte',
  ownNumber: 'sorszám, számla {sorszáma|száma}',
  seller: 'eladó, szállító, kiállító',
  buyer: 'vevő',
  legalForm: 'kft, zrt, nyrt',
};
