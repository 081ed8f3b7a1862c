// What billing pages call things, in English, French, German, Spanish, Italian, Dutch and
// Portuguese. Patterns are matched against `wordsOf` a text.

import { fold } from '../../../kit/index.ts';

const MOST_KEPT = 5000;
/** A page is read many times while it is watched, and says the same each time. */
const kept = new Map<string, string>();

/** Lower case, without accents or punctuation, and with `camelCase` taken apart. */
export function wordsOf(text: string): string {
  const known = kept.get(text);
  if (known !== undefined) return known;
  if (kept.size >= MOST_KEPT) kept.clear();
  const words = fold(text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2'))
    .replaceAll('ß', 'ss')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
  kept.set(text, words);
  return words;
}

/** Entries are parted by commas or line breaks. `*` stands for any letters. */
export function choice(entries: string): string {
  const all = entries.split(/[,\n]/).map((entry) => entry.trim().replaceAll('*', '[a-z]*'));
  return `(?:${all.filter(Boolean).join('|')})`;
}

/** Matches a text in which an entry stands as whole words. */
export function anyOf(entries: string): RegExp {
  return new RegExp(`(?:^| )${choice(entries)}(?= |$)`);
}

/** Matches a text that is one entry and no more. */
export function oneOf(entries: string): RegExp {
  return new RegExp(`^${choice(entries)}$`);
}

/** Matches a text that has only these words, and words with figures in them. */
export function madeOf(entries: string): RegExp {
  return new RegExp(`^(?:(?:${choice(entries)}|[a-z]*\\d\\w*)(?: |$))+$`);
}

export const INVOICES = `invoices?, e?bills?, factures?, facturas?, fatturas?, fatture, faturas?
  *(?<!be|um|hoch)rechnung(?:en)?, *factuur, *facturen, *nota, notas, nota s, *nota(?:nummer|datum), boletas?, mensalidades?, ticket de caisse, kassenbon
  nf ?e, nfs ?e, cfdi, danfe
  bolletta, bollette, *afrekening(?:en)?, rekeningen, statements?, avis d echeance, quittances?
  credit notes?, avoirs?, gutschrift(?:en)?, *bescheide?, aanslag(?:en)?, (?:2a|segunda) via`;
export const RECEIPTS = `receipts?, recus?, justificatifs?, *quittung(?:en)?, *belege?, recibos?, ricevut[ae]
  comprobantes?, comprovantes?, comprovativos?, justificantes?, bon(?:nen|netje)?, kwitanties?, quietanz[ae]`;
export const ORDERS = `orders?, purchases?, commandes?, achats?, bestellung(?:en)?, bestelling(?:en)?
  auftrag, auftrage, *kaufe, pedidos?, compras?, ordin[ei], acquist[oi], aankopen, encomendas?`;

export const INVOICE: RegExp = anyOf(INVOICES);
export const RECEIPT: RegExp = anyOf(RECEIPTS);
/** Says that a page or a list is about bills. */
export const BILLING: RegExp = anyOf(`${INVOICES}, ${RECEIPTS}, ${ORDERS}, billing, billed, invoiced
  ordered, facturation, facturacion, fatturazione, fa[c]?tura[cm]*, facturatie, rechnungs*, bestell*
  factuur*, payment history, historique des paiements, contas, cobrancas?, premium notices?`);
/** Lists with dates and prices of things that nobody has been billed for. */
export const NOT_BILLING: RegExp =
  anyOf(`quotes?, quotations?, estimates, devis, *angebote?, offers?, offres?, ofertas?, offerte, aanbieding*, presupuestos?
  preventiv[oi], offertes?, orcamentos?, cart, basket, panier, warenkorb, carrito, carrello, winkelwagen
  carrinho, wish ?list, price (?:list|history), pricing, tarifs?, preisliste, search results, blog, news
  forum, upcoming, scheduled, a venir, prochaine?s?, echeancier, *plan, proxim[oa]s?, prossim[aeio]`);

export const REFUND: RegExp =
  anyOf(`credit (?:note|memo), avoir, gutschrift, nota de (?:credito|abono)
  nota di credito, credit(?:nota|factuur)`);
export const VOID: RegExp =
  oneOf(`cancel+ed, void(?:ed)?, annulee?, storniert, cancelad[ao], anulad[ao]
  annullat[ao], geannuleerd`);

export const SUMMARY: RegExp = new RegExp(
  `^${choice(`(?:grand |sub ?|sous |year |annual )?tota(?:l|ls|le|al|ux), *summe, gesamt*, insgesamt, sum
    (?:opening |closing |current |account )?balance, solde, saldo, ubertrag, cumul, year to date`)}(?= |$)`,
);
/** In a list of bills, a row that is a payment or a forecast. */
export const NO_BILL: RegExp =
  anyOf(`payment, direct debit, paiement, prelevement, reglement, zahlung*
  lastschrift, pago, pagamento, betaling, incasso, upcoming, estimated?, next, a venir, prochaine
  voraussichtlich*, nachste, proxim[oa], prossim[ao], volgende, verwacht`);

/** A row's kind, in a statement of account. */
export const PAYMENT: RegExp =
  oneOf(`payment(?: received)?, paiement(?: recu)?, reglement, zahlung(?:seingang)?, pago(?: recibido)?
  pagamento(?: ricevuto| recebido)?, betaling(?: ontvangen)?`);

export const EMPTY: RegExp =
  anyOf(`no, none, nothing, not (?:yet|any|placed), haven t, don t have, empty
  aucune?, pas (?:de|encore), keine?, nichts, geen, niets, nessun[ao]?, non (?:ci sono|hai|sono)
  ningun[ao]?, nenhum[a]?, nao (?:ha|existem|tem|possui|encontr*), sem, sin`);
export const FAILURE: RegExp =
  anyOf(`error, wrong, failed, unavailable, unable, could not, couldn t, erreur
  indisponible, impossible, fehler*, fout*, errore, erro, no se (?:ha podido|pudo), try again`);
export const LOADING: RegExp =
  anyOf(`loading, chargement, (?:wird|werden) geladen, ladt, cargando, caricamento
  carregando, a carregar, (?:wordt|worden) geladen, please wait`);

/** What is left to pay of a bill, which falls as it is paid. */
export const AMOUNT_DUE: RegExp =
  anyOf(`due, to pay, balance, outstanding, remaining, owing, owed, unpaid, open, a payer, du, solde, reste, restante?
  zu zahlen, offen*, ausstehend*, te betalen, openstaand*, a pagar, saldo, pendiente, pendente, da pagare, dovuto, residuo`);

export const SIGN_IN: RegExp =
  oneOf(`(?:please )?(?:log|sign) ?(?:in|on)(?: again| here| now| to .+)?, (?:se |me )?(?:re)?connecter, connexion, (?:re)?connectez vous
  s identifier, (?:erneut |jetzt )?(?:anmelden|einloggen), iniciar? sesion, acceder, accedi, (?:opnieuw )?inloggen, entrar, iniciar sessao, fazer login`);
export const EXPIRED: RegExp =
  anyOf(`(?:session|sitzung|sesion|sessione|sessie|sessao)(?: (?:has|is|a|est|ist|ha|e|esta))? (?:expired|timed out|ended|expiree?|abgelaufen|expirad[ao]|caducad[ao]|scaduta|verlopen|expirou)
  you (?:have been|ve been|were|are) (?:signed|logged) out`);

export const SIGN_OUTS = `(?:*log|sign) ?(?:out|off), deconne*, abmeld*, ausloggen, cerrar (?:la )?sesion
  desconect*, salir, esci, disconnett*, uitloggen, afmelden, sair, (?:terminar|encerrar) sessao`;
export const SIGN_OUT: RegExp = anyOf(SIGN_OUTS);
