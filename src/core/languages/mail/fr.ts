import type { MailWords } from '../schema/mail-words.ts';

export const fr: MailWords = {
  subjects: {
    invoice: "factur*, note d'honoraires",
    refund: 'votre avoir, rembourse*',
    receipt: 'reçu(?! votre), quittance, ticket de caisse, justificatif',
    purchase: `commande, achat(s), paiement, course, trajet, réservation, abonnement,
      billet(s), note de frais`,
    noBill: `devis, relance, rappel, impayé*, mise en demeure, échec, refusé*, prochain*,
      vous avez reçu {un paiement|un virement|de l'argent}`,
    news: 'expédié*, expédition, en route, livré*, colis, panier, offre(s), soldes, promo*',
    ready: 'disponible, prête, consultez',
    paymentReceived: 'paiement (bien )reçu, reçu votre {paiement|règlement}',
  },
  headers: {
    from: 'de, expéditeur',
    date: 'date, envoyé( le)',
    subject: 'objet, sujet',
    other: 'à, pour, copie à, répondre à, destinataire',
    prefixes: 'tr, réf',
  },
};
