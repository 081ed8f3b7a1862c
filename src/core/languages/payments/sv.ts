import type { PaymentWords } from '../schema/payment-words.ts';

export const sv: PaymentWords = {
  names: {
    banking: `kortköp, köp, autogiro, betalning, överföring, bg, pg, bankgiro, plusgiro, ocr,
      swish, återbetalning`,
    filler: 'och, sverige, svenska, sweden, stockholm, nordic, butik',
    trades: 'apotek, restaurang, försäkring, energi',
  },
};
