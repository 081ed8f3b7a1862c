import type { WordList } from '../schema/word-list.ts';

/**
 * How the words begin that tell of a payment code on the page: the standards' names, and "scan" in
 * the languages of the countries that use them. They are plain letters, with no brackets or star.
 */
export const CODE_HINTS: WordList =
  'qr, girocode, giro-code, epc, scan, einscan, abscan, skann, flashez';
