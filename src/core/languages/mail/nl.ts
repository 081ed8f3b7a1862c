import type { MailWords } from '../schema/mail-words.ts';

export const nl: MailWords = {
  subjects: {
    invoice: '*factuur*, *rekening',
    refund: 'creditnota, terugbetaling',
    receipt: '(kassa)bon, kwitantie, *bewijs',
    purchase: 'bestel*, aankoop, betaling*, rit, boeking, reservering',
    noBill: 'offerte, *herinnering, aanmaning, mislukt, geld ontvangen, uitbetaling',
    news: 'verzonden, onderweg, bezorgd, pakket, winkelwagen*, aanbieding*, nieuwsbrief',
    ready: 'staat klaar, beschikbaar',
    paymentReceived: 'betaling (is )ontvangen',
  },
  headers: {
    from: 'van',
    date: 'datum, verzonden',
    subject: 'onderwerp',
    other: 'aan, antwoord aan',
    prefixes: 'doorst, antw',
  },
};
