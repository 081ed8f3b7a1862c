import type { PaymentWords } from '../schema/payment-words.ts';

export const tr: PaymentWords = {
  names: {
    banking: 'ödeme, ödemesi, havale, eft, alışveriş, iade, otomatik, talimat',
    filler: 've, türk, türkiye, istanbul, ticaret, tic, sanayi, san, hizmetleri',
    trades: 'otel, eczanesi, sigorta, elektrik, enerji, kargo',
  },
};
