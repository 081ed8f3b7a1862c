import type { DocumentWords } from '../schema/document-words.ts';

export const hr: Partial<DocumentWords> = {
  invoice: 'račun, računa',
  creditNote: 'odobrenje, dobropis',
  lookAlike: 'ponuda, ponudba, predračun, otpremnica',
  total: 'ukupno, sveukupno, skupaj',
  net: 'osnovica, osnova',
  tax: 'pdv, ddv',
  excluding: 'bez, brez',
  including: 's, z',
  due: 'za {platiti|plaćanje|uplatu|plačilo}',
  date: 'datum',
  issued: 'datum {računa|izdavanja|izdaje}',
  dueDate: '(datum) dospijeća, rok {plaćanja|plačila}, zapadlosti',
  otherDate: 'isporuke, storitve',
  number: 'br, broj, št, številka',
  buyer: 'kupac, kupec',
  legalForm: 'doo',
};
