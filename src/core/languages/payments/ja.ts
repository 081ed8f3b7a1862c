import type { PaymentWords } from '../schema/payment-words.ts';

export const ja: PaymentWords = {
  names: {
    banking: '振込, 振替, 口座振替, カード, デビット, 返金',
    filler: '日本, 東京, ジャパン, japan, jp',
    trades: 'ホテル, 銀行, 電力, ガス, 保険',
  },
};
