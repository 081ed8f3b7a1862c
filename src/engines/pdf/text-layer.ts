// Judges from a page's own text whether the page has to be looked at too.

import type { TextPage } from '../../core/extractor/model/page-text.ts';
import { CODE_HINTS } from '../../core/languages/documents/code-hints.ts';
import { entriesOf } from '../../core/languages/schema/word-list.ts';

/** A scanner's stamp, a signing service's line or a browser's header is shorter than this. */
const FEW_LETTERS = 300;
const SOME_LETTERS = 50;

export function textOf({ runs, asides = [] }: TextPage): string {
  return [...runs, ...asides].map(({ text }) => text).join(' ');
}

const countOf = (text: string, pattern: RegExp): number =>
  text.length - text.replace(pattern, '').length;

export const lettersIn = (text: string): number => countOf(text, /[\p{L}\p{M}\p{N}]+/gu);

export const isSparse = (text: string): boolean =>
  text.length < FEW_LETTERS * 20 && lettersIn(text) < FEW_LETTERS;

/** Letters that are drawn as shapes make paths of at least so many numbers. */
export const leastOutlines = (letterCount: number): number => 2000 + letterCount * 100;

/**
 * Whether a file has no picture and no room for letters drawn as shapes, so that its pages need not
 * be drawn to find out. A picture's dictionary is never compressed or encrypted.
 */
export function isOnlyText(bytes: Uint8Array, letterCount: number): boolean {
  return (
    letterCount >= SOME_LETTERS &&
    bytes.length < leastOutlines(letterCount) &&
    !/\/Subtype\s*\/Image/.test(new TextDecoder('latin1').decode(bytes))
  );
}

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
