import type { MailWords } from '../schema/mail-words.ts';

export const pl: MailWords = {
  subjects: {
    invoice: '(e)faktur*, rachun*',
    refund: 'zwrot',
    receipt: '(e)paragon*, pokwitowanie',
    purchase: 'zamówieni*, zakup*, płatnoś*, przejazd*, rezerwacj*',
    noBill: 'wycena, przypomnienie, wezwanie, ponaglenie, nieudana',
    news: 'wysłan[aeo], w drodze, przesyłk*, koszyk*, promocj*',
    ready: 'dostępna, gotowa',
    paymentReceived: 'otrzymaliśmy (twoją ){wpłatę|płatność}',
  },
  headers: {
    from: 'od, nadawca',
    date: 'data, wysłano, wysłane',
    subject: 'temat',
    other: 'do, dw, adresat',
    prefixes: 'pd, odp',
  },
};
