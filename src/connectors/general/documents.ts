// Which control of a row, or of its details, leads to the bill's document.

import { addressWords, type Control, controlsIn, resolve } from './controls.ts';
import {
  COPY,
  DOWNLOAD,
  MANY,
  MENU,
  namesPaper,
  OTHER_FORMAT,
  OTHER_PAPER,
  strangeWords,
  VIEW,
} from './document-words.ts';
import { headingOver } from './headings.ts';
import { isHarmfulAddress, leadsToPaying } from './safety.ts';
import { type Box, isFurniture, type Sheet, textOf } from './sheet.ts';
import { valuesOf } from './values.ts';
import { INVOICE, RECEIPT, wordsOf } from './words.ts';

/**
 * `file` promises a download. `paper` names an invoice, which may turn out to be a web page.
 * `detail` shows more of the bill, and `menu` opens the row's further controls.
 */
export type Purpose = 'file' | 'paper' | 'detail' | 'menu';

export interface Lead {
  control: Control;
  purpose: Purpose;
}

const RANKS: Record<Purpose, number> = { file: 30, paper: 20, detail: 10, menu: 0 };
const OPENING_ICON = /\b(?:eye|view|details?|chevron|expand)\b/;

export function isDocument(lead: Pick<Lead, 'purpose'> | undefined): boolean {
  return lead?.purpose === 'file' || lead?.purpose === 'paper';
}

/** The best way from a row to its document. */
export function leadOf(sheet: Sheet, row: Box, reference?: string): Lead | undefined {
  const controls = [row, ...tailOf(row)].flatMap((box) => controlsIn(sheet, box)).filter(isUsable);
  const leads = controls.flatMap((control) => {
    const purpose =
      documentPurpose(sheet, control) ??
      columnPurpose(sheet, control, row) ??
      openingPurpose(sheet, control, row, reference);
    return purpose ? [{ control, purpose }] : [];
  });
  return bestFirst(leads)[0];
}

/** The controls outside the site's frame that name a document, best first. */
export function documentsIn(sheet: Sheet): Lead[] {
  const isOfBill = (control: Control): boolean =>
    control.names.some(namesPaper) ||
    (isPlain(control) && !OTHER_PAPER.test(addressWords(control)));
  const leads = controlsIn(sheet, sheet.root)
    .filter(
      (control) =>
        isUsable(control) && isOfBill(control) && !control.names.some((name) => MANY.test(name)),
    )
    .filter(({ box, element }) => !isFurniture(box) && !element.closest('nav:not([role="menu"])'))
    .flatMap((control): Lead[] => {
      const purpose = documentPurpose(sheet, control);
      return purpose ? [{ control, purpose }] : [];
    });
  return bestFirst(leads);
}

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
    if (!url || isElsewhere(sheet, url) || isHarmfulAddress(url, sheet.url)) return [];
    const said = wordsOf(`${url} ${element.getAttribute('type')} ${element.getAttribute('title')}`);
    return saysDocument(said) || element.localName !== 'iframe' ? [url] : [];
  });
}

function bestFirst(leads: Lead[]): Lead[] {
  const rankOf = ({ control: { names, marks, url, isHidden }, purpose }: Lead): number => {
    const said = `${names.join(' ')} ${marks}`;
    const paper = INVOICE.test(said) ? 4 : RECEIPT.test(said) ? 1 : 2;
    return (
      RANKS[purpose] + (purpose === 'detail' ? 0 : paper) + (url ? 0.5 : 0) - (isHidden ? 0.2 : 0)
    );
  };
  return leads.sort((a, b) => rankOf(b) - rankOf(a));
}

/** A second line of a table may hold a row's links. */
function tailOf(row: Box): Box[] {
  const next = row.parent?.children[row.parent.children.indexOf(row) + 1];
  const isTail =
    next?.element.matches('tr:not(:has(th))') &&
    next.children.length <= 2 &&
    row.children.length > 2;
  return next && isTail ? [next] : [];
}

/** Harmless as far as can be told, and not for another paper than the bill. */
function isUsable({ element, names, url, isHarmful, isDisabled, isLarge }: Control): boolean {
  const isOther = (name: string): boolean =>
    OTHER_FORMAT.test(name) ||
    (OTHER_PAPER.test(name) && !(DOWNLOAD.test(name) && INVOICE.test(name)));
  const extension = url ? (/\.(\w+)$/.exec(new URL(url).pathname)?.[1] ?? '') : '';
  return (
    !isHarmful &&
    !isDisabled &&
    !element.matches('[href^="mailto:" i], [href^="tel:" i]') &&
    !OTHER_FORMAT.test(extension.toLowerCase()) &&
    (isLarge || !names.some(isOther))
  );
}

function isPlain({ names }: Control): boolean {
  return names.every((name) => strangeWords(name) === 0);
}

function saysDocument(words: string): boolean {
  return DOWNLOAD.test(words) || namesPaper(words) || COPY.test(words);
}

function isElsewhere(sheet: Sheet, url: string): boolean {
  return new URL(url).origin !== new URL(sheet.url).origin;
}

function documentPurpose(sheet: Sheet, control: Control): Purpose | undefined {
  const { element, names, marks, url, isLarge } = control;
  const address = addressWords(control);
  if (url && (/\.pdf$/i.test(new URL(url).pathname) || element.hasAttribute('download')))
    return 'file';
  if (isLarge) return undefined;
  if (names.some((name) => DOWNLOAD.test(name))) return 'file';
  if (isPlain(control) && (DOWNLOAD.test(marks) || /\bpdf\b/.test(address))) return 'file';
  if (url && leadsToPaying(url, sheet.url) && !RECEIPT.test(address)) return undefined;
  return isPlain(control) &&
    names.some((name) => namesPaper(name) || (COPY.test(name) && !MENU.test(name)))
    ? 'paper'
    : undefined;
}

/** A control that says little by itself, alone in a column that is headed "PDF" or "Copy". */
function columnPurpose(sheet: Sheet, control: Control, row: Box): Purpose | undefined {
  const { box, names, url, isLarge, isHidden } = control;
  if (isLarge || isHidden || (url && leadsToPaying(url, sheet.url))) return undefined;
  const { heading, cell } = headingOver(valuesOf(sheet), row, box);
  const isAlone = cell !== undefined && controlsIn(sheet, cell).length === 1;
  const saysLittle =
    names.length === 0 || (isPlain(control) && !names.some((name) => VIEW.test(name)));
  return isAlone && saysLittle && saysDocument(wordsOf(heading)) ? 'paper' : undefined;
}

function openingPurpose(
  sheet: Sheet,
  control: Control,
  row: Box,
  reference?: string,
): Purpose | undefined {
  const { element, names, marks, url, text, box, isHidden } = control;
  if (url && (leadsToPaying(url, sheet.url) || isElsewhere(sheet, url))) return undefined;
  const isWhole = !isHidden && textOf(sheet, box).length > textOf(sheet, row).length / 2;
  const hasMenu = element.matches(
    '[aria-haspopup]:not([aria-haspopup="dialog"], [aria-haspopup="false"])',
  );
  const saysMenu =
    /^[.·•⋯⋮]+$/.test(text) ||
    (names.length > 0 ? names : [marks]).every((name) => MENU.test(name));
  if (!url && !isWhole && (hasMenu || saysMenu)) return 'menu';

  const number = wordsOf(reference ?? '');
  const isNumber =
    number !== '' &&
    text.includes(reference as string) &&
    names.every((name) => strangeWords(name.replace(number, '')) === 0);
  const saysView =
    names.length > 0 &&
    isPlain(control) &&
    (url !== undefined || names.some((name) => VIEW.test(name)));
  const isIcon =
    names.length === 0 &&
    (/^[›»>→▸▾▼⌄]$/.test(text) ||
      OPENING_ICON.test(marks) ||
      element.matches('[aria-expanded], summary'));
  // A link may show anything, such as the plan's name, if its address says "invoice 7" and no more.
  const address = addressWords(control, sheet.url);
  const isTitle =
    namesPaper(address) &&
    strangeWords(address.replace(/\d/g, '')) === 0 &&
    !element.matches('[class*="btn"], [class*="button"]');
  return isWhole || isNumber || saysView || isIcon || isTitle ? 'detail' : undefined;
}
