import type { PaymentWords } from '../schema/payment-words.ts';

export const nl: PaymentWords = {
  names: {
    banking: `incasso, overboeking, betaling, betaalautomaat, bea, ideal, factuur, kenmerk,
      omschrijving, naam, machtiging, pas, terugbetaling, via`,
    filler: 'het, een, van, nederland, nederlandse, netherlands, amsterdam, groep, winkel',
    trades: 'bakkerij, apotheek, verzekeringen, drukkerij, kantoor, gemeente',
  },
};
