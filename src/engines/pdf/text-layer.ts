// Judges from a page's own text whether the page has to be looked at too.

import type { TextPage } from '../../core/extractor/model/page-text.ts';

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

/** The names of the codes' standards, which no language translates, or a Swiss account. */
const CODE_HINT = /\bQR|\bGiro-?code|\bEPC\b|\bscan|\b(?:CH|LI)\d\d ?\d{4} ?\d/i;

export const hintsAtCode = (text: string): boolean => CODE_HINT.test(text);
