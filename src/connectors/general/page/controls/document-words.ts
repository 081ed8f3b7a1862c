// What the links and buttons of a bill say.

import { monthNumber } from '../../../../kit/index.ts';
import { anyOf, INVOICE, INVOICES, ORDERS, oneOf, RECEIPT, RECEIPTS } from '../../shared/words.ts';

const DOWNLOADS = `download*, pdf, get app, save alt, telecharg*, herunterladen, descarg*, scarica*, baixar, baixe
  descarregar, transferir`;
const VIEWS = `view, see, show, open, details?, more, info*, print, preview, expand, visibility, voir, consulter, afficher
  ouvrir, visuali*, imprimer, plus, ansehen, anzeigen, einsehen, offnen, *details, *ansicht, mehr, drucken, ver, abrir
  consultar, detalles?, mostrar, mas, imprimir, vedi, apri, mostra, consulta, dettagli[o]?, stampa, bekijk*, toon, tonen
  openen, inzien, meer, detalhes?, exibir, mais`;
const COPIES = `do[ck]ument[eio]?[ns]?, cop(?:y|ie|ia), kopie, duplica(?:te|ta|do|to|at), duplikat, file, fichier, datei, archivo
  arquivo, ficheiro, bestand, allegato, attachment`;
const FILLERS = `the, this, your, my, of, for, from, on, in, as, a, s, no?, nr, number, id, tax, vat, full, new, tab, window, opens
  get, obtenir, obtener, obter, ottieni, abrufen, holen, ophalen, save, enregistrer, speichern, guardar, salva, opslaan
  ele[ct]*roni[ck]*, original, cortesia, formato?, l[aeo]?, les, ma, mon, votre, de[sl]?, du, d, en, au, numero, der, die
  das, zur?, zum, vom, als, fur, nummer, el, mi, il, dell[ao]?, di, van, het, je, uw, o, d[ao], em, fiscal, [kmg][bo]
  summary, booking, trip, ride, reservation, arrow, chevron, right, forward, picture, long, description, ${ORDERS}`;

export const DOWNLOAD: RegExp = anyOf(DOWNLOADS);
export const VIEW: RegExp = anyOf(VIEWS);
export const COPY: RegExp = anyOf(COPIES);
export const MENU: RegExp =
  anyOf(`actions?, options?, menu, more, aktionen, optionen, weitere, acciones, opciones, azioni, opzioni
  acties, opties, acoes, opcoes, ellipsis, kebab, dots, do[ck]ument[eio]?[ns]?`);
/** "Invoices" leads back to the list. */
export const MANY: RegExp =
  anyOf(`invoices, bills, receipts, statements, fac?tur[ae]s, *rechnungen, *facturen, fatture, bollette
  ricevute, recibos, notas, boletas, belege`);

export const OTHER_FORMAT: RegExp = anyOf(
  'xml, csv, xlsx?, zip, ofx, qif, vcf, ics, ubl, p7m, detaillee',
);
export const OTHER_DOCUMENT: RegExp =
  anyOf(`all, toutes, alle, todas, tutte, terms, conditions, cgv, cgu, agb, *bedingungen, condiciones
  condizioni, *voorwaarden, termos, privacy, datenschutz*, brochure, catalog*, guide, manual, *anleitung, notice d
  leaflet, tarif*, price list, preisliste, warranty, garan[tz]i[ae]*, poliza, policy, *informationsblatt, *datenblatt
  data ?sheet, fiche, ficha, scheda, contra[ct]*, vertrag, (?<!get )app, itemi[sz]ed, einzelverbindung*, evn, calls?
  usage, packing, delivery, livraison, lieferschein, albaran, ddt, pakbon, label, etiquette, tickets?, billets?
  bigliett[oi], voucher, boarding, bollettino, mandate?, sepa, certificat*, attestation, specificatie, reminder
  mahnung, form, formula*, help, how`);

const HARMLESS = oneOf([DOWNLOADS, VIEWS, COPIES, INVOICES, RECEIPTS, FILLERS].join('\n'));

export function namesInvoiceOrReceipt(words: string): boolean {
  return INVOICE.test(words) || RECEIPT.test(words);
}

/** How many words of a name are not known to be harmless. */
export function countUnknownWords(name: string): number {
  // Letters that stand before a number belong to it, as in "INV-2041".
  const words = name
    .replace(INVOICE, '')
    .replace(/get app|save alt|\b[a-z]{1,3} (?=\d)/g, '')
    .split(' ');
  return words.filter(
    (word) =>
      word && !/\d/.test(word) && !HARMLESS.test(word) && !(word.length > 2 && monthNumber(word)),
  ).length;
}
