import type { DocumentWords } from '../schema/document-words.ts';

export const ro: Partial<DocumentWords> = {
  invoice: 'factură (fiscală)',
  receipt: 'chitanță, bon fiscal',
  total: 'total',
  tax: 'tva',
  excluding: 'fără',
  due: '(total) de plată',
  date: 'data',
  issued: 'data {emiterii|facturii}',
  dueDate: '(data) scadenței, scadență, termen de plată',
  number: 'nr',
  seller: 'furnizor',
  buyer: 'client, cumpărător',
};
