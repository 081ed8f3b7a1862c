import type { DocumentWords } from '../schema/document-words.ts';

export const ms: Partial<DocumentWords> = {
  invoice: 'invois, faktur, tagihan',
  receipt: 'resit, kuitansi, kwitansi, struk',
  lookAlike: 'sebut harga, penawaran, surat jalan',
  total: 'jumlah',
  gross: 'jumlah {besar|keseluruhan}',
  tax: 'cukai, pajak, ppn',
  tender: 'tunai',
  change: 'baki, kembali(an)',
  discount: 'diskaun, diskon',
  date: 'tarikh, tanggal',
  dueDate: 'jatuh tempo',
  buyer: 'kepada, pelanggan',
  legalForm: 'tbk, syarikat, perniagaan, kedai, restoran',
  address: 'jalan, jln, jl, taman, lot, lorong, persiaran, bandar, kawasan',
  boilerplate: 'terima kasih',
};
