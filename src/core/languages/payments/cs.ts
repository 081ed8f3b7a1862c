import type { PaymentWords } from '../schema/payment-words.ts';

export const cs: PaymentWords = {
  names: {
    banking: 'platba, kartou, převod, inkaso, úhrada, vs, trvalý, příkaz',
    filler: 'a, česká, české, český, czech, praha, pražská, obchod, služby',
    trades: 'pošta, dráhy, lékárna, restaurace, pojišťovna',
  },
};
