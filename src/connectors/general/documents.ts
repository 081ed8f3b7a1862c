// Which control of a row, or of its details, leads to the bill's document.

import { fold, monthNumber } from '../../kit/index.ts';
import { addressWords, type Control, controlsIn, resolve } from './controls.ts';
import { isHarmfulAddress, leadsToPaying } from './safety.ts';
import { type Box, isFurniture, type Sheet, textOf } from './sheet.ts';
import { anyOf, INVOICE, INVOICES, madeOf, ORDERS, RECEIPT, RECEIPTS, wordsOf } from './words.ts';

/**
 * `file` promises a download. `paper` names an invoice, which may turn out to be a web page.
 * `detail` shows more of the bill, and `menu` opens the row's further controls.
 */
export type Purpose = 'file' | 'paper' | 'detail' | 'menu';

export interface Lead {
  control: Control;
  purpose: Purpose;
}

const DOWNLOADS = `download*, pdf, telecharg*, herunterladen, descarg*, scarica*, baixar, baixe, descarregar, transferir`;
const VIEWS = `view, see, show, open, details?, more, info*, print, preview, expand, voir, consulter, afficher, ouvrir
  visuali*, imprimer, plus, ansehen, anzeigen, offnen, *details, mehr, drucken, ver, abrir, consultar, detalles?
  mostrar, mas, imprimir, vedi, apri, mostra, dettagli[o]?, stampa, bekijk*, toon, tonen, openen, inzien, meer, detalhes?, mais`;
const FILLERS = `the, this, your, my, of, for, from, on, in, as, a, no?, nr, number, id, copy, file, tax, vat, full, new, tab, window
  opens, get, obtenir, obtener, obter, ottieni, abrufen, holen, ophalen, save, enregistrer, speichern, guardar
  salva, opslaan, electroni[ck]*, eletronica, elettronica, original, cortesia, format, formato, l[aeo]?, les, ma, mon, de[sl]?, du, d, en, au, numero, copie, duplicata, der, die, das, zur?, zum, vom, als, fur
  nummer, kopie, el, mi, copia, il, dell[ao]?, di, van, het, o, d[ao], em, fiscal, [kmg][bo], do[ck]ument[eo]?s?, summary
  booking, trip, ride, reservation, arrow, chevron, right, forward, ${ORDERS}`;

const DOWNLOAD = anyOf(DOWNLOADS);
const VIEW = anyOf(VIEWS);
const HARMLESS = madeOf(`${DOWNLOADS}, ${VIEWS}, ${INVOICES}, ${RECEIPTS}, ${FILLERS}`);
const MENU =
  anyOf(`actions?, options?, menu, more, aktionen, optionen, weitere, acciones, opciones, azioni, opzioni, acties
  opties, acoes, opcoes, ellipsis, kebab, dots, do[ck]ument[eio]?[ns]?`);
const OTHER_PAPER =
  anyOf(`xml, csv, xlsx?, zip, ofx, ics, ubl, p7m, all, toutes, alle, todas, tutte, terms, conditions, cgv, cgu, agb
  *bedingungen, condiciones, condizioni, *voorwaarden, termos, privacy, datenschutz*, brochure, catalog*, guide, manual
  *anleitung, notice d, leaflet, tarif*, price list, preisliste, warranty, garan[tz]i[ae]*, poliza, policy, *informationsblatt, *datenblatt, data ?sheet, fiche, ficha, scheda
  contra[ct]*, vertrag, app, itemi[sz]ed
  einzelverbindung*, evn, calls?, detaillee, usage, packing, delivery, livraison, lieferschein, albaran, ddt, pakbon, label
  etiquette, tickets?, billets?, bigliett[oi], voucher, boarding, boleto, bollettino, mandate?, sepa, certificat*, attestation
  specificatie, reminder, mahnung, form, formula*, help, how`);

const RANKS: Record<Purpose, number> = { file: 30, paper: 20, detail: 10, menu: 0 };

/** The best way from a row to its document. */
export function leadOf(sheet: Sheet, row: Box, reference?: string): Lead | undefined {
  const controls = [row, ...tailOf(row)].flatMap((box) => controlsIn(sheet, box));
  return best(
    controls.flatMap((control) => {
      const purpose =
        documentPurpose(sheet, control) ?? openingPurpose(sheet, control, row, reference);
      return purpose ? [{ control, purpose }] : [];
    }),
  );
}

/** The controls outside the site's frame that name a document, best first. */
export function documentsIn(sheet: Sheet): Lead[] {
  const leads = controlsIn(sheet, sheet.root).flatMap((control): Lead[] => {
    const purpose = documentPurpose(sheet, control);
    const isList = control.names.some((name) => PLURAL.test(name));
    // Away from its row, a file has to say that it is the bill, or say nothing else.
    const isOfBill =
      control.names.some(namesPaper) ||
      (control.names.every(isHarmlessName) && !OTHER_PAPER.test(addressWords(control)));
    if (
      !purpose ||
      isList ||
      !isOfBill ||
      isFurniture(control.box) ||
      control.element.closest('nav:not([role="menu"])')
    )
      return [];
    return [{ control, purpose }];
  });
  return leads.sort((a, b) => rankOf(b) - rankOf(a));
}

/** "Invoices" leads back to the list. */
const PLURAL = anyOf(
  'invoices, bills, receipts, statements, fac?tur[ae]s, *rechnungen, *facturen, fatture, bollette, ricevute, recibos, notas, belege',
);

/** What a page shows in a frame of its own site, where that has no text and so may be a PDF. */
export function embeddedIn(sheet: Sheet): string[] {
  return sheet.boxes.flatMap((box) => {
    const { element, start, end } = box;
    if (!element.matches('embed, object, iframe') || end > start || isFurniture(box)) return [];
    const url = resolve(
      sheet,
      element,
      element.getAttribute('src') ?? element.getAttribute('data'),
    );
    const isOwn = url && new URL(url).origin === new URL(sheet.url).origin;
    const said = wordsOf(`${url} ${element.getAttribute('type')} ${element.getAttribute('title')}`);
    return isOwn &&
      !isHarmfulAddress(url, sheet.url) &&
      (DOWNLOAD.test(said) || namesPaper(said) || element.localName !== 'iframe')
      ? [url]
      : [];
  });
}

function best(leads: Lead[]): Lead | undefined {
  return leads.sort((a, b) => rankOf(b) - rankOf(a))[0];
}

function rankOf({ control, purpose }: Lead): number {
  const said = `${control.names.join(' ')} ${control.marks}`;
  const paper = INVOICE.test(said) ? 4 : RECEIPT.test(said) ? 1 : 2;
  return (
    RANKS[purpose] +
    (purpose === 'detail' ? 0 : paper) +
    (control.url ? 0.5 : 0) -
    (control.isHidden ? 0.2 : 0)
  );
}

/** A second line of a table or a description list may hold a row's links. */
function tailOf(row: Box): Box[] {
  const next = row.parent?.children[row.parent.children.indexOf(row) + 1];
  const isTail =
    next?.element.matches('dd') ||
    (next?.element.matches('tr') && next.children.length <= 2 && row.children.length > 2);
  return next && isTail && !next.element.querySelector('th') ? [next] : [];
}

function documentPurpose(sheet: Sheet, control: Control): Purpose | undefined {
  const { element, names, marks, url, isHarmful, isDisabled, isLarge } = control;
  if (isHarmful || isDisabled || /^(?:mailto|tel):/i.test(element.getAttribute('href') ?? ''))
    return undefined;
  const address = addressWords(control);

  const said = isLarge ? [] : names;
  const isPdf = url !== undefined && /\.pdf$/i.test(new URL(url).pathname);
  if (
    said.some(
      (name) =>
        OTHER_PAPER.test(name) &&
        !(DOWNLOAD.test(name) && INVOICE.test(name) && !/xml|csv|zip|detaillee/.test(name)),
    )
  )
    return undefined;
  if (url && /\.(?:xml|csv|xlsx?|zip|ics|ofx|qif|vcf)$/i.test(new URL(url).pathname))
    return undefined;

  const isPlain = said.every(isHarmlessName);
  if (
    isPdf ||
    (url && element.hasAttribute('download')) ||
    said.some((name) => DOWNLOAD.test(name))
  )
    return 'file';
  if (isPlain && !isLarge && (DOWNLOAD.test(marks) || / pdf(?: |$)/.test(` ${address}`)))
    return 'file';

  return isPlain &&
    said.some(namesPaper) &&
    !(url && leadsToPaying(url, sheet.url) && !RECEIPT.test(address))
    ? 'paper'
    : undefined;
}

function openingPurpose(
  sheet: Sheet,
  control: Control,
  row: Box,
  reference?: string,
): Purpose | undefined {
  const { element, names, marks, url, text, box, isHarmful, isDisabled } = control;
  if (isHarmful || isDisabled || element.matches('[href^="mailto:" i], [href^="tel:" i]'))
    return undefined;
  if (url && (leadsToPaying(url, sheet.url) || new URL(url).origin !== new URL(sheet.url).origin))
    return undefined;
  const isWhole = !control.isHidden && textOf(sheet, box).length > textOf(sheet, row).length / 2;
  const isNumber =
    reference !== undefined &&
    text.includes(reference) &&
    names.every((name) => isHarmlessName(name.replace(wordsOf(reference), '0')));
  const isPlain = names.length > 0 && names.every(isHarmlessName);
  const isMenu =
    element.hasAttribute('aria-haspopup') && element.getAttribute('aria-haspopup') !== 'dialog';
  if (
    !url &&
    !isWhole &&
    (isMenu ||
      /^(?:[.·•⋯⋮]+)$/.test(text) ||
      (names.length > 0 ? names : [marks]).every((name) => MENU.test(name)))
  )
    return 'menu';
  if (isWhole || isNumber || (isPlain && (url || names.some((name) => VIEW.test(name)))))
    return 'detail';
  const isArrow =
    names.length === 0 &&
    (/^[›»>→▸▾▼⌄+]$/.test(text) || /\b(?:eye|view|details?|chevron|expand)\b/.test(marks));
  return isArrow || (names.length === 0 && element.matches('[aria-expanded], summary'))
    ? 'detail'
    : undefined;
}

function namesPaper(name: string): boolean {
  return INVOICE.test(name) || RECEIPT.test(name);
}

function isHarmlessName(name: string): boolean {
  const words = name.split(' ').filter((word) => word.length < 3 || !monthNumber(fold(word)));
  // Letters that stand before a number belong to it, as in "INV-2041".
  return HARMLESS.test(words.join(' ').replace(/\b(?!pay)[a-z]{1,4} (?=\d)/g, '') || '0');
}
