import type { MailWords } from '../schema/mail-words.ts';

export const da: MailWords = {
  subjects: {
    invoice: '*faktura*, regning',
    refund: 'kreditnota, refusion',
    receipt: '*kvittering*',
    purchase: 'ordre*, bestilling*, køb, betaling*, rejse',
    noBill: 'rykker*, *påmindelse, forfalden, mislykkedes',
    news: 'afsendt, på vej, leveret, kurv, tilbud, nyhedsbrev',
    ready: 'er klar, tilgængelig',
    paymentReceived: 'betaling modtaget',
  },
  headers: {
    from: 'fra',
    date: 'dato, sendt',
    subject: 'emne',
    other: 'til, svar til',
    prefixes: 'vs, sv',
  },
};
