import type { MailWords } from '../schema/mail-words.ts';

export const no: MailWords = {
  subjects: {
    invoice: '*faktura*, regning',
    refund: 'kreditnota, refusjon',
    receipt: '*kvittering*',
    purchase: 'ordre*, bestilling*, kjøp, betaling*, reise',
    noBill: 'purring, *påminnelse, inkassovarsel, forfalt, mislyktes',
    news: 'er sendt, på vei, levert, handlekurv*, tilbud, nyhetsbrev',
    ready: 'er klar, tilgjengelig',
    paymentReceived: 'betaling mottatt',
  },
  headers: {
    from: 'fra',
    date: 'dato, sendt',
    subject: 'emne',
    other: 'til, kopi',
    prefixes: 'vs, sv',
  },
};
