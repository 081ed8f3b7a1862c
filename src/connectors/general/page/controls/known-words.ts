// Whether Garner can tell what a control says. Where it has no words for a page's language, it
// cannot know a harmful control by its label either, and so goes only by what needs no words.

import { hostedInvoiceLookup, PAGE_LANGUAGES, PAGE_WORDS } from '../../../../kit/index.ts';
import { anyOf } from '../../shared/words.ts';
import { languagesOf } from '../text/page-language.ts';
import type { PageText } from '../text/page-text.ts';
import { addressWords } from './addresses.ts';
import type { Control } from './controls.ts';
import { countUnknownWords } from './document-words.ts';
import { countStrangeWords } from './pagination-words.ts';

const FALSE_FRIEND = anyOf(PAGE_WORDS.links.falseFriends);
/** "2024 г." and "2024년" have a year's sign, and no room for a verb. */
const YEAR = /^(?:19|20)\d\d \S$/;

/** The checks for a known language may let a strange word pass, as in "Download March's gas bill". */
export function isUnderstood(pageText: PageText, control: Control): boolean {
  const { names } = control;
  const isMisleading = !control.isLarge && names.some((name) => hasFalseFriend(pageText, name));
  const isKnown = (name: string): boolean =>
    countUnknownWords(name) === 0 || countStrangeWords(name) === 0 || YEAR.test(name);
  return (
    (!isMisleading && (languagesOf(pageText).length > 0 || names.every(isKnown))) ||
    isPlainLink(pageText, control)
  );
}

function hasFalseFriend(pageText: PageText, name: string): boolean {
  return (
    FALSE_FRIEND.test(name) &&
    // In a longer label, the words beside it tell what it means.
    name.split(' ').filter((word) => !/\d/.test(word)).length <= 2 &&
    !languagesOf(pageText).some((language) =>
      anyOf(PAGE_LANGUAGES[language]?.links?.falseFriends ?? '').test(name),
    )
  );
}

/** A link whose address says that it is a PDF, a bill's page, or another page of the same list. */
function isPlainLink(pageText: PageText, control: Control): boolean {
  const { element, url } = control;
  if (!url || element.localName !== 'a' || element.hasAttribute('onclick')) return false;
  if (element.matches('[rel~="next"], [rel~="prev"], [download]') || hostedInvoiceLookup(url))
    return true;
  return isLinkToPdf(pageText, control) || (control.isLarge && namesNoAction(pageText, control));
}

function namesNoAction(pageText: PageText, control: Control): boolean {
  return countUnknownWords(addressWords(control, pageText.url).replace(/\d/g, '')) === 0;
}

/** Its address ends in ".pdf", or says "pdf" and nothing that is not known to be harmless. */
export function isLinkToPdf(pageText: PageText, control: Control): boolean {
  const { url } = control;
  if (!url) return false;
  return (
    /\.pdf$/i.test(new URL(url).pathname) ||
    (/\bpdf\b/.test(addressWords(control)) && namesNoAction(pageText, control))
  );
}
