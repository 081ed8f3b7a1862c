import type { PaymentWords } from '../schema/payment-words.ts';

export const it: PaymentWords = {
  names: {
    banking: `pagamento, addebito, bonifico, carta, acquisto, fattura, fatt, ft, rimborso, favore,
      presso, saldo`,
    filler: `il, di, della, e, italia, italiana, italiane, italy, roma, milano, gruppo, negozio,
      servizi`,
    trades: `albergo, ristorante, trattoria, pizzeria, banca, assicurazioni, luce, cartoleria,
      tipografia`,
  },
};
