import type { PaymentWords } from '../schema/payment-words.ts';

export const no: PaymentWords = {
  names: {
    banking: 'varekjøp, avtalegiro, efaktura, giro, kid, vipps, nettgiro, til',
    filler: 'norge, norsk, norske, norway, oslo',
    trades: 'regnskap, kraft',
  },
};
