import type { MailWords } from '../schema/mail-words.ts';

export const fi: MailWords = {
  subjects: {
    invoice: '*lasku*',
    refund: 'hyvitys',
    receipt: '*kuitti*',
    purchase: 'tilau*, osto*, maksu*, matka*, varau*',
    noBill: '*muistutus, erääntynyt, epäonnistui',
    news: 'lähetetty, matkalla, toimitettu, ostoskori*, tarjous, uutiskirje',
    ready: 'saatavilla, on valmis',
    paymentReceived: 'maksu vastaanotettu',
  },
  headers: {
    from: 'lähettäjä',
    date: 'päiväys, päivämäärä, lähetetty',
    subject: 'aihe',
    other: 'vastaanottaja, kopio',
    prefixes: 'vl, vs',
  },
};
