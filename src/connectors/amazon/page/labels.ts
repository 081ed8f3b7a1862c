import { fold } from '../../../kit/index.ts';

// The shops' words in English, German, French, Italian and Spanish, without case or accents.

export const CANCELLED =
  /^(?:(?:order|bestellung|commande|ordine|pedido) )?(?:cancel+[ea]d|storniert|annul+[ea])/;
export const REFUND = /refund|erstatt(?:ung|et)|rembours|rimbors|reembols/;
export const PENDING =
  /^(?:pending|in progress|ausstehend|in bearbeitung|en attente|en cours|in sospeso|in corso|pendiente|en curso)$/;
export const NEXT_PAGE =
  /^(?:next(?: page)?|nachste seite|(?:page )?suivante?|pagina successiva|(?:pagina )?siguiente)$/;
export const TOTAL = /^(?:total|summe|gesamt)/;
export const HELLO = /^(?:hello|hi|hallo|bonjour|ciao|hola)\b[ ,]*/i;
export const SIGN_IN = /^(?:sign in|anmelden|identifiez-vous|accedi|identificate)$/;
export const NO_ORDERS =
  /(?:not|n't) placed? (?:any orders|an order in)|(?<![\d.,] ?)0 orders placed in|no orders found|keine bestellung|aucune commande|pas passe de commande|non hai effettuato (?:alcun )?ordin|ningun pedido/;
export const NO_PAYMENTS =
  /n't have any transactions|no transactions|keine transaktionen|(?:aucune|pas (?:encore )?de) transaction|(?:nessuna|alcuna) transazione|ninguna transaccion/;

export type LineKind = 'refunded' | 'beforeTax' | 'total' | 'subtotal' | 'shipping' | 'tax';

/** The first match counts: "Refund Total" is no total, and "Total before tax" no tax. */
const LINES: [LineKind, RegExp][] = [
  ['refunded', REFUND],
  ['subtotal', /sub-?total|zwischensumme|sous-total/],
  [
    'beforeTax',
    /before (?:tax|vat)|vor ust|ohne mwst|hors t|\bht\b|avant (?:les )?tax|iva esclusa|senza iva|sin iva|antes de/,
  ],
  [
    'total',
    /grand total|total for this order|gesamtsumme|montant total|total general|totale (?:ordine|complessivo)|importe total/,
  ],
  [
    'shipping',
    /^(?:shipping|postage|delivery|verpackung|versand|livraison|expedition|frais d.(?:expedition| livraison)|(?:costi di )?spedizione|(?:gastos de )?envio)/,
  ],
  ['tax', /^(?!total).*\b(?:tax(?:es)?|vat|[ghpqr]st|ust|mwst|tva|tps|tv[hpq]|iva|impuestos?)\b/],
];

export function kindOfLine(label: string): LineKind | undefined {
  return LINES.find(([, pattern]) => matchesLabel(label, pattern))?.[0];
}

export function matchesLabel(text: string | undefined, words: RegExp): boolean {
  return words.test(fold(text ?? '').replaceAll('’', "'"));
}
