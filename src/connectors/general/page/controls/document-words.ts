// What the links and buttons of a bill say.

import { monthNumber, PAGE_WORDS } from '../../../../kit/index.ts';
import {
  anyOf,
  BILL_NAMES,
  INVOICE,
  type Pattern,
  RECEIPT,
  wordsOutside,
} from '../../shared/words.ts';

const { bills, links } = PAGE_WORDS;

// An icon font prints its icon's name as text, which is the same in every language.
const DOWNLOADS = [links.download, 'pdf, get app, save alt'].join();
const VIEWS = [links.view, 'visibility'].join();
const COPIES = [links.documents, links.copies].join();
const ICONS_AND_SIZES = 'arrow, chevron, right, forward, picture, long, [kmg][bo]';

export const DOWNLOAD: Pattern = anyOf(DOWNLOADS);
export const VIEW: Pattern = anyOf(VIEWS);
export const MANAGE: Pattern = anyOf(PAGE_WORDS.navigation.choose);
export const COPY: Pattern = anyOf(COPIES);
export const MENU: Pattern = anyOf(links.menu, links.documents, 'ellipsis, kebab, dots');
/** "Invoices" leads back to the list. */
export const MANY: Pattern = anyOf(bills.plurals);
export const OTHER_FORMAT: Pattern = anyOf(
  'xml, csv, xls(x), zip, ofx, qif, vcf, ics, ubl, p7m',
  links.otherVersions,
);
export const OTHER_DOCUMENT: Pattern = anyOf(links.otherDocuments, 'sepa');

const unknownIn = wordsOutside(
  DOWNLOADS,
  VIEWS,
  COPIES,
  BILL_NAMES,
  links.fillers,
  ICONS_AND_SIZES,
);

export function namesInvoiceOrReceipt(words: string): boolean {
  return INVOICE.test(words) || RECEIPT.test(words);
}

/** How many words of a name are not known to be harmless. */
export function countUnknownWords(name: string): number {
  // Letters that stand before a number belong to it, as in "INV-2041".
  const prefixes: string[] = name.match(/\b[a-z]{1,3}(?= \d)/g) ?? [];
  return unknownIn(name).filter(
    (word) =>
      !/\d/.test(word) && !prefixes.includes(word) && !(word.length > 2 && monthNumber(word)),
  ).length;
}

const SHOWS = anyOf(PAGE_WORDS.pagination.verbs);
const CONJUNCTION = anyOf(PAGE_WORDS.navigation.conjunctions);

/** "View" is the verb, so the few other words can only be the site's own name for what is shown. */
export function onlyShows(name: string, unknownWords: number): boolean {
  return (
    VIEW.test(name) &&
    SHOWS.test(name) &&
    !CONJUNCTION.test(name) &&
    countUnknownWords(name) <= unknownWords
  );
}
