// What Garner never activates. This is the second lock: a control must first be known as harmless.

import { anyOf, choice, ORDERS, RECEIPT, SIGN_OUTS, wordsOf } from './words.ts';

/** Pays, cancels, deletes, orders again or signs out. */
const HARMFUL = `pay, pay(?:now|bill|invoice|order|online|all), (?:do|auto|quick|re)pay, payer, payez, regler, reglez
  (?:be)?zahlen, begleichen, uberweisen, pagar, paga, pagare, pague, abonar, liquidar, salda, betalen, betaal(?:nu)?
  acquitter, acquittez, solder, saldar, quitar, voldoen, ausgleichen, versa, remit, afrekenen, settle, check ?out, buy, acheter, racheter, (?:nach)?kaufen, (?:re)?comprar, (?:ri)?compra (?:ora|ahora|agora)
  (?:ri)?acquista, kopen, koop, top ?up, cart, basket, panier, warenkorb, carrito, carrello, winkelwagen, carrinho
  cancel(?!l?ed|ad[ao])*, annuler, annulez, annulation, resili*, stornieren, storno, kundig*, widerruf*, anular, baja
  annulla, annullare, disdi*, disdetta, annuleren, annuleer, opzeg*, unsubscribe, terminate, revoke, deactivate, void
  delete*, remove*, destroy, discard, erase, trash, supprim*, suppression, effacer, loschen, loeschen, entfernen
  elimin*, borrar, rimuovi, verwijder*, wissen, excluir, apagar, reorder*, re order, rebook, again, repeat, renew
  recommander, commander, renouveler, (?:a|de) nouveau, erneut, nochmals?, (?:nach)?bestellen, verlangern, repetir
  volver a, de nuevo, otra vez, renovar, riordina*, ripeti, di nuovo, rinnova, opnieuw, nogmaals, herbestel*, verlengen
  (?:new|nouvelle|neue|nuevo|nuovo|nieuwe|nov[ao]) ${choice(ORDERS)}, order (?:more|now), ordina, bestel
  novamente, de novo, refazer, encomendar, ${SIGN_OUTS}`;

/** Does something else on the site, or has it send something. */
const ACTING = `send, resend, e ?mail, mail, share, request, dispute, contest*, report, claim, refund(?! receipt), return
  edit, change, update, add, mark, confirm, split, approve, accept, generate, create, regenerate, reissue
  parcelar, rateizza*, fraccionar, aplazar, echelonner, stunden
   envoyer, renvoyer, demander, modifier, signaler, retourner, (?:zu|ver)?senden, anfordern, beantragen, andern
  reklam*, widerspr*, (?:re)?enviar, solicitar, pedir, reclam*, modific*, devolver, invia, richiedi, (?:ver)?sturen
  verstuur, aanvragen, wijzig*, bezwaar, retourneren, alterar, by post, par courrier, per post`;

/** A page for paying, which a link that only seems to show a bill may lead to. */
const PAYMENT_PAGE = anyOf(
  'payment, paiement, zahlung, bezahlung, pago, pagamento, betaling, boleto, pix, ideal, paypal, pagopa',
);

const IN_ADDRESS = anyOf(HARMFUL);
/** The verb of a label is among its first words, or its last. Others may say what was bought. */
const AS_VERB = new RegExp(`^(?:\\w+ )?${choice(ACTING)}(?: |$)| ${choice(ACTING)}$`);

export function isHarmfulLabel(words: string): boolean {
  return (
    IN_ADDRESS.test(words) ||
    AS_VERB.test(words) ||
    (PAYMENT_PAGE.test(words) && !RECEIPT.test(words))
  );
}

/** In a row that is one control, a short line such as "Pay now" is what a press on it does. */
export function isHarmfulLine(line: string): boolean {
  return line.length < 30 && IN_ADDRESS.test(wordsOf(line));
}

/** For class names, handlers and addresses, whose other words say little. */
export function isHarmfulCode(code: string): boolean {
  return IN_ADDRESS.test(wordsOf(code.replace(/javascript: ?void|\d+/g, ' ')));
}

export function isHarmfulAddress(url: string, from: string): boolean {
  return isHarmfulCode(ownPart(url, from));
}

export function leadsToPayment(url: string, from: string): boolean {
  return PAYMENT_PAGE.test(wordsOf(ownPart(url, from)));
}

/** A redirect is held to the same rules as a link: only a file or a receipt may speak of payment. */
export function isSafeRedirect(url: string, from: string, isForFile: boolean): boolean {
  const isDocumentAddress =
    isForFile || /(?:^| )pdf(?: |$)/.test(wordsOf(url)) || RECEIPT.test(wordsOf(url));
  return !isHarmfulAddress(url, from) && (isDocumentAddress || !leadsToPayment(url, from));
}

/** An address without the folders that it shares with the page, and without its tokens. */
export function ownPart(url: string, from: string): string {
  const [target, here] = [new URL(url), new URL(from)];
  const [folders, shared] = [target.pathname.split('/'), here.pathname.split('/')];
  const first = folders.findIndex((folder, index) => folder !== shared[index]);
  const query = [...target.searchParams].filter(
    ([name, value]) => here.searchParams.get(name) !== value,
  );
  const parts = [...(first < 0 ? [] : folders.slice(first)), ...query.flat(), target.hash];
  return parts.filter((part) => !/^(?=.*\d)[A-Za-z\d+/=]{24,}$/.test(part)).join(' ');
}
