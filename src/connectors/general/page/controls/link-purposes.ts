// What a control of a row is for, by its words, its icon, its address and its column.

import { hostedInvoiceLookup, PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { leadsToPayment, ownPart } from '../../shared/harmful-controls.ts';
import type { LinkPurpose } from '../../shared/page-api.ts';
import { anyOf, countWords, RECEIPT } from '../../shared/words.ts';
import { languagesOf } from '../text/page-language.ts';
import type { Box, PageText } from '../text/page-text.ts';
import { headingOver } from '../values/column-headers.ts';
import { findValues } from '../values/find-values.ts';
import { addressShape, addressWords, isDocumentAddress } from './addresses.ts';
import type { Control } from './controls.ts';
import { controlsIn } from './controls.ts';
import {
  COPY,
  countUnknownWords,
  DOWNLOAD,
  MANAGE,
  MENU,
  namesInvoiceOrReceipt,
  onlyShows,
  VIEW,
} from './document-words.ts';
import { isLinkToPdf } from './known-words.ts';

const OPENING_ICON = /\b(?:eye|view|details?|chevron|expand)\b/;
const MAX_WORDS = 4;
const DOCUMENT_ICON =
  /\b(?:arrow down (?:to|tray|on)|tray arrow down|paperclip|acrobat|(?:fa|bi|mdi|icon|lucide) (?:file|receipt|attachment))\b/;
/** A document's icon may have a sign on it that makes it one for changing the document. */
const ACTION_ICON = anyOf(
  PAGE_WORDS.harmful.otherActions,
  PAGE_WORDS.navigation.changes,
  'x, xmark, times, plus, minus, pen, pencil, check, signature, up, import',
);
const ELSEWHERE = anyOf(
  PAGE_WORDS.navigation.otherPages,
  PAGE_WORDS.navigation.changes,
  PAGE_WORDS.bills.usage,
  PAGE_WORDS.bills.notBilled,
);

export function isPlain({ names }: Control): boolean {
  return names.every((name) => countUnknownWords(name) === 0);
}

export function saysDocument(words: string): boolean {
  return DOWNLOAD.test(words) || namesInvoiceOrReceipt(words) || COPY.test(words);
}

export function isElsewhere(pageText: PageText, url: string): boolean {
  return new URL(url).origin !== new URL(pageText.url).origin;
}

export function documentPurpose(pageText: PageText, control: Control): LinkPurpose | undefined {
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
export function columnPurpose(
  pageText: PageText,
  control: Control,
  row: Box,
): LinkPurpose | undefined {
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

export function openingPurpose(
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

/**
 * For a row that has no link of whose words all are known. A control still cannot change anything
 * if its verb is "View", or its address only names a document, or it is a document's icon or
 * the row's title.
 */
export function likelyPurpose(pageText: PageText, control: Control): LinkPurpose | undefined {
  const { names, marks, url, isLarge, element } = control;
  if (isLarge || (url && (leadsToPayment(url, pageText.url) || isElsewhere(pageText, url))))
    return undefined;
  if (
    names.length === 0 &&
    (DOCUMENT_ICON.test(marks) || /^[⬇⤓⇩📄📥🧾]/u.test(control.text)) &&
    !ACTION_ICON.test(marks)
  )
    return 'document';
  if (names.some((name) => ELSEWHERE.test(name))) return undefined;
  // A longer label is the title of a row, and says more of what this is than its address does.
  const isShort = names.every((name) => countWords(name) <= MAX_WORDS);
  if (url && isShort && isDocumentAddress(url, pageText.url)) return 'document';
  const sendsForm =
    element.matches('[type="submit"], button:not([type])') && element.matches('form *, [form]');
  const shows = names.length > 0 && names.every((name) => onlyShows(name, url ? 2 : 1));
  // A card's heading is its title, and no verb.
  const isTitle =
    url !== undefined && addressShape(url) !== url && element.closest('h2, h3, h4, h5') !== null;
  return (shows && !sendsForm) || isTitle ? 'detail' : undefined;
}
