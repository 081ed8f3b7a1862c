import type { DocumentWords } from '../schema/document-words.ts';

export const sk: Partial<DocumentWords> = {
  invoice: 'faktúra, faktúry',
  creditNote: 'dobropis',
  lookAlike: 'cenová ponuka, zálohová faktúra, dodací list',
  total: 'spolu, celkom, celková suma',
  net: 'základ (dane)',
  tax: 'dph',
  including: 's, vrátane',
  excluding: 'bez',
  due: '{na|k} {úhradu|úhrade}',
  date: 'dátum',
  issued: 'dátum {vystavenia|vyhotovenia}',
  dueDate: '(dátum) splatnosti, splatnosť',
  otherDate: 'dodania',
  number: 'č, číslo',
  seller: 'dodávateľ',
  buyer: 'odberateľ',
};
