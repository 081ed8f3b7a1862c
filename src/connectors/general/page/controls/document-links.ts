// Which control of a row, or of its details, leads to the bill's document.

import { wordsOf } from '../../../../kit/index.ts';
import { isHarmfulAddress } from '../../shared/harmful-controls.ts';
import type { LinkPurpose } from '../../shared/page-api.ts';
import { isDocument } from '../../shared/page-api.ts';
import { INVOICE, RECEIPT } from '../../shared/words.ts';
import { memoize } from '../text/memoize.ts';
import { type Box, isInHeaderOrFooter, type PageText } from '../text/page-text.ts';
import { headingOver } from '../values/column-headers.ts';
import { findValues } from '../values/find-values.ts';
import { addressWords, resolveUrl } from './addresses.ts';
import { type Control, controlsIn } from './controls.ts';
import {
  DOWNLOAD,
  MANY,
  namesInvoiceOrReceipt,
  OTHER_DOCUMENT,
  OTHER_FORMAT,
} from './document-words.ts';
import { isUnderstood } from './known-words.ts';
import {
  columnPurpose,
  documentPurpose,
  isElsewhere,
  isPlain,
  likelyPurpose,
  openingPurpose,
  saysDocument,
} from './link-purposes.ts';

export interface DocumentLink {
  control: Control;
  purpose: LinkPurpose;
}

const RANKS: Record<LinkPurpose, number> = { file: 30, document: 20, detail: 10, menu: 0 };
const MIN_MENU = 4;
const MIN_SESSION_ID = 16;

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
  const links = known.get(reference) ?? linksOfRow(pageText, row, reference);
  known.set(reference, links);
  return links;
}

function linksOfRow(pageText: PageText, row: Box, reference?: string): DocumentLink[] {
  const controls = [row, ...tailOf(pageText, row)]
    .flatMap((box) => controlsIn(pageText, box))
    .filter((control) => isUsable(pageText, control) && !isMenuEntry(pageText, control));
  const linksBy = (purposeOf: (control: Control) => LinkPurpose | undefined): DocumentLink[] =>
    controls.flatMap((control) => {
      const purpose = purposeOf(control);
      return purpose ? [{ control, purpose }] : [];
    });
  const known = linksBy(
    (control) =>
      documentPurpose(pageText, control) ??
      columnPurpose(pageText, control, row) ??
      openingPurpose(pageText, control, row, reference),
  );
  // Of two links that both say "PDF", their columns tell which is the invoice.
  if (known.filter(isDocument).length > 1)
    return bestFirst(known, ({ box }) =>
      wordsOf(headingOver(findValues(pageText), row, box).heading),
    );
  if (known.some(isDocument)) return bestFirst(known);
  const likely = linksBy((control) => likelyPurpose(pageText, control));
  // Beside a way to the details, only a link that names the bill is more likely to be its document.
  const isBetter = (link: DocumentLink): boolean =>
    isDocument(link) &&
    (link.control.names.length === 0 || link.control.names.some(namesInvoiceOrReceipt));
  return bestFirst([...known, ...(known.length > 0 ? likely.filter(isBetter) : likely)]);
}

/** The controls outside the site's frame that name a document, best first. */
export function findDocumentLinks(pageText: PageText, scope: Box = pageText.root): DocumentLink[] {
  const isOfBill = (control: Control): boolean =>
    (control.names.some(namesInvoiceOrReceipt) ||
      (isPlain(control) && !OTHER_DOCUMENT.test(addressWords(control)))) &&
    !control.names.some((name) => MANY.test(name));
  const links = controlsIn(pageText, scope).flatMap((control): DocumentLink[] => {
    const purpose =
      isOfBill(control) &&
      isUsable(pageText, control) &&
      (documentPurpose(pageText, control) ??
        (control.names.some(namesInvoiceOrReceipt) &&
          likelyPurpose(pageText, control) &&
          'document'));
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
export function findEmbeddedFiles(
  pageText: PageText,
  isWanted: (frame: Element) => boolean,
): string[] {
  return pageText.boxes.flatMap((box) => {
    const { element, start, end } = box;
    if (
      !element.matches('embed, object, iframe') ||
      end > start ||
      !isWanted(element) ||
      isInHeaderOrFooter(box)
    )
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

function bestFirst(
  links: DocumentLink[],
  columnOf: (control: Control) => string = () => '',
): DocumentLink[] {
  const rankOf = ({ control, purpose }: DocumentLink): number => {
    const { names, marks, url, isHidden } = control;
    const column = columnOf(control);
    const said = `${names.join(' ')} ${marks} ${column}`;
    const isAnother = isOther(column) || OTHER_FORMAT.test(`${marks} ${addressWords(control)}`);
    const paper = isAnother ? 0 : INVOICE.test(said) ? 4 : RECEIPT.test(said) ? 1 : 2;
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

export function isOther(name: string): boolean {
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
