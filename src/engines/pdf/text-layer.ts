// Judges from a page's own text whether the page has to be looked at too.

import type { TextPage } from '../../core/extractor/model/page-text.ts';
import { CODE_HINTS } from '../../core/languages/documents/code-hints.ts';
import { entriesOf } from '../../core/languages/schema/word-list.ts';

/** A scanner's stamp, a signing service's line or a browser's header is shorter than this. */
const FEW_LETTERS = 300;

export function textOf({ runs, asides = [] }: TextPage): string {
  return [...runs, ...asides].map(({ text }) => text).join(' ');
}

const countOf = (text: string, pattern: RegExp): number =>
  text.length - text.replace(pattern, '').length;

export const lettersIn = (text: string): number => countOf(text, /[\p{L}\p{M}\p{N}]+/gu);

export const isSparse = (text: string): boolean =>
  text.length < FEW_LETTERS * 20 && lettersIn(text) < FEW_LETTERS;

/** A font with no map to Unicode gives its glyphs' numbers, as control characters or as signs. */
export function isGarbled(text: string): boolean {
  // Rules and leaders repeat one sign.
  const printed = text.replace(/([-_.=*·─━])(?: ?\1)+|\s+/g, '');
  const unmapped = countOf(printed, /[\p{Cc}\p{Co}\p{Cn}\uFFFD]+/gu);
  return (
    printed.length >= 20 &&
    (unmapped > printed.length * 0.08 || lettersIn(printed) < printed.length * 0.55)
  );
}

const SWISS_IBAN = String.raw`(?:CH|LI)\d\d ?\d{4} ?\d`;
const CODE_HINT = new RegExp(
  String.raw`\b(?:${[...entriesOf(CODE_HINTS), SWISS_IBAN].join('|')})`,
  'i',
);

export const hintsAtCode = (text: string): boolean => CODE_HINT.test(text);
