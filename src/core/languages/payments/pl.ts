import type { PaymentWords } from '../schema/payment-words.ts';

export const pl: PaymentWords = {
  names: {
    banking: `przelew, płatność, kartą, zakup, faktura, fv, zwrot, blik, tytułem, przy, użyciu,
      karty, payu`,
    filler: 'i, polska, polskie, polski, warszawa, grupa, sklep, usługi',
    trades: 'poczta, apteka, restauracja, biuro, rachunkowe, drukarnia',
  },
};
