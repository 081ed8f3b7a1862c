/** For a character class: the letters of Chinese and Japanese, which have no spaces between words. */
export const UNSPACED: string = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}ー`;

/** Matches a letter that would make one word with a figure beside it, as that of 注文 or 금액 does not. */
export const WORD_LETTER: string = String.raw`[^\P{L}${UNSPACED}\p{sc=Hangul}\p{sc=Thai}]`;

/** Collapses every run of white space, no-break spaces included, into one space. */
export function squeeze(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** Lower case without accents, for comparing words as people type them. */
export function fold(text: string): string {
  return (/[^ -~]/.test(text) ? text.normalize('NFKD').replace(/\p{M}/gu, '') : text).toLowerCase();
}

const DIGIT = /\p{Nd}/u;

/** Unicode keeps each script's digits together, from zero to nine. */
function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let zero = code;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return `${(code - zero) % 10}`;
}

/**
 * Printed text without its typography: wide forms, invisible marks, odd spaces and dashes, and the
 * digits and separators of other scripts.
 */
export function plainText(text: string): string {
  if (!/[^\0-~]/.test(text)) return squeeze(text);
  return squeeze(
    text
      .normalize('NFKC')
      .replace(/\p{Cf}/gu, '')
      .replace(/[\p{Pd}\u2212]/gu, '-')
      .replace(/[^\P{Nd}0-9]/gu, asciiDigit)
      .replaceAll('٫', '.')
      .replace(/[٬،]/g, ','),
  );
}

/** Cuts to a length without leaving half of a surrogate pair. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
}
