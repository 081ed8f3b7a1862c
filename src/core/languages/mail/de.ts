import type { MailWords } from '../schema/mail-words.ts';

export const de: MailWords = {
  subjects: {
    invoice: '*rechnung*',
    refund: 'gutschrift, *erstattung',
    receipt: '*quittung, *beleg, kassenbon, ebon',
    purchase: 'bestell*, *bestellung, auftrag*, *kauf, zahlung*, fahrt, buchung*, abo*',
    noBill: `ihr angebot, kostenvoranschlag, *mahnung, *erinnerung, überfällig,
      fehlgeschlagen, bevorstehend*, geld erhalten, auszahlung`,
    news: `versand*, versendet, verschickt, unterwegs, zugestellt, sendung*, paket,
      warenkorb, angebot(e), rabatt*`,
    ready: 'bereit, verfügbar, abrufbar, ist {da|online}',
    paymentReceived: 'zahlungseingang, zahlung {erhalten|eingegangen}',
  },
  headers: {
    from: 'von',
    date: 'datum, gesendet',
    subject: 'betreff',
    other: 'an, kopie( cc), antwort an',
    prefixes: 'wg, aw',
  },
};
