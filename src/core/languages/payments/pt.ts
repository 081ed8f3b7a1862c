import type { PaymentWords } from '../schema/payment-words.ts';

export const pt: PaymentWords = {
  names: {
    banking: 'pag, débito, cartão, fatura, boleto, pix, trf, estorno',
    filler: 'do, da, dos, portugal, brasil, lisboa, loja, serviços',
    trades: 'padaria, papelaria, águas',
  },
};
