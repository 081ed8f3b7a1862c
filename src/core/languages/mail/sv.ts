import type { MailWords } from '../schema/mail-words.ts';

export const sv: MailWords = {
  subjects: {
    invoice: '*faktura*',
    refund: 'återbetalning',
    receipt: '*kvitto*',
    purchase: 'beställning*, köp, betalning*, resa, bokning*',
    noBill: 'offert, *påminnelse, förfallen, misslyckades',
    news: 'skickats, skickad, på väg, levererad, varukorg*, erbjudande*, nyhetsbrev',
    ready: 'tillgänglig, finns nu',
    paymentReceived: 'betalning mottagen',
  },
  headers: {
    from: 'från',
    date: 'datum, skickat',
    subject: 'ämne',
    other: 'till, kopia, svara till',
    prefixes: 'vb, sv',
  },
};
