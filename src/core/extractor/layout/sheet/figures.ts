// Finds the numbers in a cell that may be amounts, with their signs and currencies.

import { COUNTRIES, LOCAL_SIGNS } from '../../../languages/documents/countries.ts';
import { readNumber } from '../../../model/amounts.ts';
import { currenciesOf } from '../../../model/currencies.ts';
import { minorDigits } from '../../../model/money.ts';
import { UNSPACED } from '../../../model/text.ts';
import { beside, rightOf } from './geometry.ts';
import { type Cell, type Figure, UNIT } from './model.ts';

const NUMBER = /(?:\d{1,3}(?:[ '’]\d{3}(?!\d))+|\d+|(?<![\p{L}\d.])(?=\.\d\d))(?:[.,]\d+)*/gu;
const LETTER = String.raw`(?:(?![${UNSPACED}])\p{L})`;
const SIGN = String.raw`[A-Z]{0,3} ?\p{Sc}(?:US|CA)?|S/\.?|[円元圓원]|${LETTER}{1,7}\.?`;
const SIGN_BEFORE = new RegExp(String.raw`(?<!${LETTER})(${SIGN})\)?:? ?[-+(]? ?$`, 'u');
const SIGN_AFTER = new RegExp(`^[-)]? ?(${SIGN})(?!${LETTER}|/)`, 'u');
const ENDS_IN_LETTER = new RegExp(`${LETTER}$`, 'u');
const STARTS_WITH_WORD = new RegExp(`^${LETTER}{3}`, 'u');
const STARTS_WITH_LETTER = new RegExp(`^${LETTER}`, 'u');
const MAX_SIGN_LENGTH = 12;
/** No bill is for more than this, so a longer number is a code. */
const MAX_AMOUNT = 1e11;

const USUAL_CODES = new Set(Object.values(COUNTRIES).map(({ currency }) => currency));
/** Codes that are words too, on a receipt in capitals. */
const WORD_CODES = /^(?:ALL|TOP|CUP|MOP|GEL|SOS|BOB|BAM|MAD|AMD|STD|SVC|MRO|TMT|X..)$/;

/** The currencies that a sign beside an amount can mean. */
export function currenciesOfSign(sign: string): string[] {
  const local = Object.hasOwn(LOCAL_SIGNS, sign) ? LOCAL_SIGNS[sign] : undefined;
  if (local) return local.flatMap((country) => COUNTRIES[country]?.currency ?? []);
  return WORD_CODES.test(sign) ? [] : currenciesOf(sign);
}

/** Every short word of a label is asked about, and most are the same few. */
const signs = new Map<string, string | undefined>();
const MAX_CACHED = 2000;

/** The part of a word that is a currency's sign. */
export function signIn(word: string | undefined): string | undefined {
  if (!word) return undefined;
  if (!signs.has(word)) {
    if (signs.size >= MAX_CACHED) signs.clear();
    const forms = [word, word.replace(' ', ''), word.replace(/\.$/, ''), /\p{Sc}/u.exec(word)?.[0]];
    signs.set(
      word,
      forms.find((form) => form && currenciesOfSign(form).length > 0),
    );
  }
  return signs.get(word);
}

export function isUsualCurrency(code: string): boolean {
  return USUAL_CODES.has(code);
}

/** The mark that most of a document's amounts have before their cents. */
export function decimalMarkOf(cells: Cell[]): '.' | ',' | undefined {
  let lead = 0;
  for (const { text, days } of cells) {
    const mark = days.length === 0 ? /\d([.,])(?:\d\d(?![.,]?\d)|-)/.exec(text)?.[1] : undefined;
    if (mark) lead += mark === '.' ? 1 : -1;
  }
  if (lead !== 0) return lead > 0 ? '.' : ',';
  // Dinars and rials have three decimals, which look like thousands.
  const text = cells.map((cell) => cell.text).join(' ');
  const codes = text.match(/\b[A-Z]{3}\b/g) ?? [];
  if (!codes.some((code) => isUsualCurrency(code) && minorDigits(code) === 3)) return undefined;
  return /\d,\d{3}(?![.,]?\d)/.test(text) ? ',' : '.';
}

/** The text with its dates blanked, and with the rarer ways to write cents made plain, in place. */
function numericText({ text, days }: Cell, isScanned: boolean): string {
  let plain = text;
  for (const { start, end } of days)
    plain = plain.slice(0, start) + '~'.repeat(end - start) + plain.slice(end);
  if (/[-:€]/.test(plain))
    plain = plain
      .replace(/(?<=\d)[.,:]--?(?!\d)/g, (cents) => ' '.repeat(cents.length))
      .replace(/(?<=\d):(?=\d\d ?kr\b)/g, ',')
      .replace(/(?<![\d.,])(\d+)€(\d\d)(?![\d.,])/g, '$1,$2');
  plain = plain.replace(/(?<=\p{Sc} ?\d{1,6}) (?=\d\d$)/u, '.');
  if (!isScanned) return plain;
  // OCR takes a digit for a letter, and puts a space beside the decimal mark.
  return plain
    .replace(/(?<![A-Za-z])[\dOolI]*[.,][\dOolI]{2}(?![A-Za-z\d])/g, (number) =>
      /\d/.test(number) ? number.replace(/[Oo]/g, '0').replace(/[lI]/g, '1') : number,
    )
    .replace(/(?<![\d.,])(\d+)( ?[.,] ?)(\d\d)(?![\d.,%:/])/g, (whole, units, mark, cents) =>
      `${units}${mark.trim()}${cents}`.padEnd(whole.length),
    );
}

/** A currency that has a cell of its own, beside the number's. */
function signBeside(cell: Cell, side: 1 | -1): string | undefined {
  const other = beside(cell, side);
  if (!other || other.text.length > 4 || /\d/.test(other.text)) return undefined;
  const isNear = side < 0 || other.x - rightOf(cell) < 4 * cell.height;
  return isNear && other.text.length + Number(/\p{Sc}/u.test(other.text)) > 1
    ? signIn(other.text)
    : undefined;
}

function signOf(cell: Cell, before: string, after: string): string | undefined {
  const leading = signIn(SIGN_BEFORE.exec(before)?.[1]);
  const word = SIGN_AFTER.exec(after)?.[1];
  // A single letter after an amount is a code for its rate of tax, and "$" before a digit is the next amount's.
  const isOwn = word !== 'R' && !(leading && /^ \S{1,3} ?\d/.test(after));
  const trailing = isOwn ? signIn(word) : undefined;
  const isSpecific = (sign = ''): boolean => currenciesOfSign(sign).length === 1;
  return (
    (isSpecific(trailing) && !isSpecific(leading) ? trailing : (leading ?? trailing)) ??
    (after === '' ? signBeside(cell, 1) : undefined) ??
    (/^-?$/.test(before) ? signBeside(cell, -1) : undefined)
  );
}

function numberOf(digits: string, mark: string | undefined, sign?: string): number | undefined {
  if (!/^[1-9]\d{0,2}[.,]\d{3}$/.test(digits)) return readNumber(digits, undefined, false);
  // "1.500" is a weight or a unit price where cents have that mark, unless a currency says otherwise.
  const [currency = null] = sign ? currenciesOfSign(sign) : [];
  const isDecimal = sign ? minorDigits(currency) === 3 : digits.at(-4) === mark;
  return readNumber(digits, undefined, isDecimal);
}

/** A dash after a whole amount only closes it, as in "¥3,300-". */
function isNegative(before: string, after: string, hasCents: boolean): boolean {
  return (
    /(?:^|[^\d-])-(?:[^\s\d-]{1,3} ?)?$|(?:^|[:\p{Sc}] ?)- \S{0,3} ?$|[▲△] ?\S?$/u.test(before) ||
    (hasCents && /^(?:-(?: |$)| ?CR\b)/.test(after)) ||
    (/\(\S{0,3}$/.test(before) && /^ ?\S?\)/.test(after))
  );
}

interface Habits {
  mark: string | undefined;
  isScanned: boolean;
  /** Its labels end in ":-", as is usual in India. */
  hasDashedLabels: boolean;
}

/** A cell's figures. The percentages among its numbers are added to `rates`. */
export function findFigures(
  cell: Cell,
  rates: Set<number>,
  { mark, isScanned, hasDashedLabels }: Habits,
): Figure[] {
  const figures: Figure[] = [];
  if (!/\d/.test(cell.text)) return figures;
  const text = numericText(cell, isScanned);
  for (const { 0: digits, index: start } of text.matchAll(NUMBER)) {
    if (digits === '') continue;
    const end = start + digits.length;
    const before = text.slice(Math.max(0, start - MAX_SIGN_LENGTH), start);
    const after = text
      .slice(end, end + 2 * MAX_SIGN_LENGTH)
      .replace(/^ +/, ' ')
      .trimEnd();
    if (/^ ?%/.test(after) || /(?<!\d ?)%$/.test(before)) {
      rates.add(Number(digits.replace(',', '.')));
      continue;
    }
    if (/\d[-/:]$|[#*]$/.test(before) && !/[.,]\d\d$/.test(digits)) continue;
    if (/^[-/:]\d/.test(after) || /^0\d/.test(digits)) continue;

    // "KR8765432" is a code, and no sum in kroner.
    if (/^\d{6,}$/.test(digits) && ENDS_IN_LETTER.test(before)) continue;
    const sign = signOf(cell, before, after);
    const hasCents = /[.,]\d\d$/.test(digits) || /^[.,:]-/.test(cell.text.slice(end, end + 2));
    if (
      !sign &&
      (ENDS_IN_LETTER.test(before) || STARTS_WITH_WORD.test(after)) &&
      !(hasCents && isScanned)
    )
      continue;
    const isMoney = hasCents || sign !== undefined;
    // A bare whole number is an amount only at the end of its cell.
    if (!isMoney && (/[\p{L}\d]/u.test(after) || STARTS_WITH_LETTER.test(after))) continue;
    const number = numberOf(digits, mark, sign);
    if (number === undefined || number >= MAX_AMOUNT) continue;
    const value = Math.round(number * UNIT);
    figures.push({
      cell,
      start,
      end,
      value,
      sign,
      isMoney,
      isNegative: isNegative(hasDashedLabels ? before.replace(':-', '') : before, after, hasCents),
    });
  }
  return figures;
}
