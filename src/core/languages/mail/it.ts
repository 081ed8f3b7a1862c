import type { MailWords } from '../schema/mail-words.ts';

export const it: MailWords = {
  subjects: {
    invoice: 'fattur*, bolletta',
    refund: 'nota di credito, rimborso',
    receipt: 'ricevuta, scontrino',
    purchase: 'ordine, acquisto, pagamento, viaggio, corsa, prenotazione, abbonamento',
    noBill: `preventivo, sollecito, promemoria, scadut[ao], non riuscito, rifiutato,
      hai ricevuto {denaro|un pagamento}`,
    news: 'spedit[ao], spedizione, in consegna, consegnato, carrello, offert[ae], saldi',
    ready: 'disponibile, pronta',
    paymentReceived: 'pagamento ricevuto, ricevuto il tuo pagamento',
  },
  headers: {
    from: 'da',
    date: 'data, inviato',
    subject: 'oggetto',
    other: 'a, rispondi a',
    prefixes: 'i, r',
  },
};
