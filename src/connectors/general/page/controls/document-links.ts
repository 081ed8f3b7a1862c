// Which control of a row, or of its details, leads to the bill's document.

import { hostedInvoiceLookup, wordsOf } from '../../../../kit/index.ts';
import { isHarmfulAddress, leadsToPayment, ownPart } from '../../shared/harmful-controls.ts';
import type { LinkPurpose } from '../../shared/page-api.ts';
import { INVOICE, RECEIPT } from '../../shared/words.ts';
import { memoize } from '../text/memoize.ts';
import { languagesOf } from '../text/page-language.ts';
import { type Box, isInHeaderOrFooter, type PageText } from '../text/page-text.ts';
import { headingOver } from '../values/column-headers.ts';
import { findValues } from '../values/find-values.ts';
import { addressWords, type Control, controlsIn, resolveUrl } from './controls.ts';
import {
  COPY,
  countUnknownWords,
  DOWNLOAD,
  MANAGE,
  MANY,
  MENU,
  namesInvoiceOrReceipt,
  OTHER_DOCUMENT,
  OTHER_FORMAT,
  VIEW,
} from './document-words.ts';
import { isLinkToPdf, isUnderstood } from './known-words.ts';

export interface DocumentLink {
  control: Control;
  purpose: LinkPurpose;
}

const RANKS: Record<LinkPurpose, number> = { file: 30, document: 20, detail: 10, menu: 0 };
const MIN_MENU = 4;
const MIN_SESSION_ID = 16;
const OPENING_ICON = /\b(?:eye|view|details?|chevron|expand)\b/;

/** The control of a row that best leads to its document. */
export function findDocumentLink(
  pageText: PageText,
  row: Box,
  reference?: string,
): DocumentLink | undefined {
  return findRowLinks(pageText, row, reference)[0];
}

const linksByReference = memoize((_: Box) => new Map<string | undefined, DocumentLink[]>());

/** The controls of a row that lead to its document or its details, best first. */
export function findRowLinks(pageText: PageText, row: Box, reference?: string): DocumentLink[] {
  const known = linksByReference(row);
  const links =
    known.get(reference) ??
    bestFirst(
      [row, ...tailOf(pageText, row)]
        .flatMap((box) => controlsIn(pageText, box))
        .filter((control) => isUsable(pageText, control) && !isMenuEntry(pageText, control))
        .flatMap((control) => {
          const purpose =
            documentPurpose(pageText, control) ??
            columnPurpose(pageText, control, row) ??
            openingPurpose(pageText, control, row, reference);
          return purpose ? [{ control, purpose }] : [];
        }),
    );
  known.set(reference, links);
  return links;
}

/** The controls outside the site's frame that name a document, best first. */
export function findDocumentLinks(pageText: PageText, scope: Box = pageText.root): DocumentLink[] {
  const isOfBill = (control: Control): boolean =>
    (control.names.some(namesInvoiceOrReceipt) ||
      (isPlain(control) && !OTHER_DOCUMENT.test(addressWords(control)))) &&
    !control.names.some((name) => MANY.test(name));
  const links = controlsIn(pageText, scope).flatMap((control): DocumentLink[] => {
    const purpose =
      isOfBill(control) && isUsable(pageText, control) && documentPurpose(pageText, control);
    const { box, element } = control;
    const isOfSite = (): boolean =>
      isInHeaderOrFooter(box) ||
      element.closest('nav:not([role="menu"])') !== null ||
      isMenuEntry(pageText, control);
    return purpose && !isOfSite() ? [{ control, purpose }] : [];
  });
  return bestFirst(links);
}

/** "Downloads" in the account's menu stands among its other links, and its address names no bill. */
export function isMenuEntry(pageText: PageText, { url, box, element }: Control): boolean {
  if (!url || element.hasAttribute('download') || /\bpdf\b/.test(addressWords({ url })))
    return false;
  const { pathname, searchParams, hash } = new URL(url);
  const here = new URL(pageText.url).searchParams;
  const isSession = ([name, value]: [string, string]): boolean =>
    value.length >= MIN_SESSION_ID && here.get(name) === value;
  const query = [...searchParams].filter((pair) => !isSession(pair));
  if (/\d|[A-Z]{5}/.test(`${pathname} ${query} ${hash}`)) return false;
  const menu = box.parent?.element.localName === 'li' ? box.parent.parent : box.parent;
  return menu !== undefined && isMenu(menu);
}

const isMenu = memoize(
  ({ children }: Box): boolean =>
    children.filter(({ element }) => element.matches('li, a[href]')).length >= MIN_MENU,
);

/** What a page shows in a frame of its own site, where that has no text and so may be a PDF. */
export function findEmbeddedFiles(pageText: PageText): string[] {
  return pageText.boxes.flatMap((box) => {
    const { element, start, end } = box;
    if (!element.matches('embed, object, iframe') || end > start || isInHeaderOrFooter(box))
      return [];
    const url = resolveUrl(
      pageText,
      element,
      element.getAttribute('src') ?? element.getAttribute('data'),
    );
    if (!url || isElsewhere(pageText, url) || isHarmfulAddress(url, pageText.url)) return [];
    const said = wordsOf(`${url} ${element.getAttribute('type')} ${element.getAttribute('title')}`);
    return saysDocument(said) || element.localName !== 'iframe' ? [url] : [];
  });
}

function bestFirst(links: DocumentLink[]): DocumentLink[] {
  const rankOf = ({ control: { names, marks, url, isHidden }, purpose }: DocumentLink): number => {
    const said = `${names.join(' ')} ${marks}`;
    const paper = INVOICE.test(said) ? 4 : RECEIPT.test(said) ? 1 : 2;
    return (
      RANKS[purpose] + (purpose === 'detail' ? 0 : paper) + (url ? 0.5 : 0) - (isHidden ? 0.2 : 0)
    );
  };
  return links.sort((a, b) => rankOf(b) - rankOf(a));
}

/** A second line of a table may hold a row's links. */
function tailOf({ boxes }: PageText, row: Box): Box[] {
  const next = boxes[row.last + 1];
  const isTail =
    next?.parent === row.parent &&
    next?.element.matches('tr:not(:has(th))') &&
    next.children.length <= 2 &&
    row.children.length > 2;
  return next && isTail ? [next] : [];
}

/** Harmless as far as can be told, and not for another paper than the bill. */
function isUsable(pageText: PageText, control: Control): boolean {
  const { element, names, url, isHarmful, isDisabled, isLarge } = control;
  const extension = url ? (/\.(\w+)$/.exec(new URL(url).pathname)?.[1] ?? '') : '';
  return (
    !isHarmful &&
    !isDisabled &&
    !element.matches('[href^="mailto:" i], [href^="tel:" i]') &&
    !element.matches('[onclick*="print()"], [href*="print()"]') &&
    !OTHER_FORMAT.test(extension.toLowerCase()) &&
    (isLarge || !names.some(isOther)) &&
    !(url && otherFilesOn(pageText).has(url)) &&
    isUnderstood(pageText, control)
  );
}

function isOther(name: string): boolean {
  return (
    OTHER_FORMAT.test(name) ||
    (OTHER_DOCUMENT.test(name) && !(DOWNLOAD.test(name) && INVOICE.test(name)))
  );
}

/** The addresses that a file's name shows to be another paper's, whatever a second link calls them. */
const otherFilesOn = memoize(
  (pageText: PageText): Set<string | undefined> =>
    new Set(
      controlsIn(pageText, pageText.root)
        .filter(({ text, isLarge }) => !isLarge && /\.pdf$/i.test(text))
        .filter(({ text }) => isOther(wordsOf(text)) && !namesInvoiceOrReceipt(wordsOf(text)))
        .map(({ url }) => url),
    ),
);

function isPlain({ names }: Control): boolean {
  return names.every((name) => countUnknownWords(name) === 0);
}

function saysDocument(words: string): boolean {
  return DOWNLOAD.test(words) || namesInvoiceOrReceipt(words) || COPY.test(words);
}

function isElsewhere(pageText: PageText, url: string): boolean {
  return new URL(url).origin !== new URL(pageText.url).origin;
}

function documentPurpose(pageText: PageText, control: Control): LinkPurpose | undefined {
  const { element, names, marks, url, isLarge } = control;
  const address = addressWords(control);
  if (url && (/\.pdf$/i.test(new URL(url).pathname) || element.hasAttribute('download')))
    return 'file';
  if (url && hostedInvoiceLookup(url)) return 'file';
  if (isLarge) return undefined;
  if (isLinkToPdf(pageText, control) && languagesOf(pageText).length === 0) return 'file';
  if (names.some((name) => DOWNLOAD.test(name))) return 'file';
  if (isPlain(control) && (DOWNLOAD.test(marks) || /\bpdf\b/.test(address))) return 'file';
  if (url && leadsToPayment(url, pageText.url) && !RECEIPT.test(address)) return undefined;
  return isPlain(control) &&
    names.some((name) => namesInvoiceOrReceipt(name) || (COPY.test(name) && !MENU.test(name)))
    ? 'document'
    : undefined;
}

/** A control that says little by itself, alone in a column that is headed "PDF" or "Copy". */
function columnPurpose(pageText: PageText, control: Control, row: Box): LinkPurpose | undefined {
  const { box, names, url, isLarge, isHidden } = control;
  if (isLarge || isHidden || (url && leadsToPayment(url, pageText.url))) return undefined;
  const { heading, group = '', cell } = headingOver(findValues(pageText), row, box);
  const isAlone = cell !== undefined && controlsIn(pageText, cell).length === 1;
  const saysLittle =
    names.length === 0 || (isPlain(control) && !names.some((name) => VIEW.test(name)));
  return isAlone && saysLittle && saysDocument(wordsOf(`${group} ${heading}`))
    ? 'document'
    : undefined;
}

function openingPurpose(
  pageText: PageText,
  control: Control,
  row: Box,
  reference?: string,
): LinkPurpose | undefined {
  const { element, names, marks, url, text, box, isHidden } = control;
  if (url && (leadsToPayment(url, pageText.url) || isElsewhere(pageText, url))) return undefined;
  const isWhole = !isHidden && box.end - box.start > (row.end - row.start) / 2;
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
    names.every((name) => countUnknownWords(name.replace(number, '')) === 0);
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
  const address = addressWords(control, pageText.url);
  const isTitle =
    namesInvoiceOrReceipt(address) &&
    countUnknownWords(address.replace(/\d/g, '')) === 0 &&
    !element.matches('[class*="btn"], [class*="button"]');
  const isOwnPage = managesBill(pageText, control, reference);
  return isWhole || isNumber || saysView || isIcon || isTitle || isOwnPage ? 'detail' : undefined;
}

/** A plain link such as "Manage booking", whose address adds only the row's number to the list's. */
function managesBill(pageText: PageText, { url, names }: Control, reference?: string): boolean {
  return (
    url !== undefined &&
    reference !== undefined &&
    ownPart(url, pageText.url).trim() === reference &&
    names.length > 0 &&
    names.every((name) => countUnknownWords(name.replace(MANAGE, ' ').trim()) === 0)
  );
}
