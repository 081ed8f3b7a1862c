import type { PaymentWords } from '../schema/payment-words.ts';

export const da: PaymentWords = {
  names: {
    banking: 'dankort, betalingsservice, bs, overførsel, køb, nota, mobilepay',
    filler: 'og, danmark, dansk, danske, denmark, københavn',
    trades: 'forsikring, bageri',
  },
};
