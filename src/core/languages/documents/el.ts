import type { DocumentWords } from '../schema/document-words.ts';

export const el: Partial<DocumentWords> = {
  invoice: 'τιμολόγιο',
  receipt: 'απόδειξη',
  total: 'σύνολο',
  net: 'καθαρή αξία',
  tax: 'φπα',
  due: 'πληρωτέο',
  date: 'ημερομηνία',
  buyer: 'πελάτης',
};
