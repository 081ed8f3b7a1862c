import type { PaymentWords } from '../schema/payment-words.ts';

export const fi: PaymentWords = {
  names: {
    banking: 'korttiosto, tilisiirto, maksu, lasku, viite, palautus',
    filler: 'ja, suomi, suomen, finland, helsinki, helsingin, kauppa, palvelut',
    trades: 'ravintola, apteekki, vakuutus, sähkö, tilitoimisto',
  },
};
