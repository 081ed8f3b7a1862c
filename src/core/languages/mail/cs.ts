import type { MailWords } from '../schema/mail-words.ts';

export const cs: MailWords = {
  subjects: {
    invoice: 'faktur*, vyúčtování',
    refund: 'dobropis',
    receipt: 'účtenk*, doklad*, stvrzenka',
    purchase: 'objednávk*, nákup*, platb*, jízd*, rezervac*',
    noBill: 'cenová nabídka, upomínka, připomínka, po splatnosti, nezdařila',
    news: 'odeslán*, na cestě, zásilk*, košík*, slev*',
    ready: 'k dispozici, připraven*',
    paymentReceived: 'platba (byla )přijata, přijetí platby',
  },
  headers: {
    from: 'od',
    date: 'datum, odesláno',
    subject: 'předmět',
    other: 'komu, kopie',
    prefixes: 'odp',
  },
};
