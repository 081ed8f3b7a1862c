import { VALUE_WORDS } from '../languages/index.ts';
import { CURRENCY_PATTERN, type CurrencyHints, currencyOf, localCurrencyOf } from './currencies.ts';
import { type Money, minorDigits } from './money.ts';
import { problem } from './notices.ts';
import { plainText, WORD_LETTER } from './text.ts';
import { printedPattern } from './word-patterns.ts';

export interface AmountHints extends CurrencyHints {
  /** Settles `1.234`. Without it, three digits after a lone mark are read as thousands. */
  decimal?: '.' | ',';
}

const MAX_LENGTH = 500;
/** A double holds 15 decimal digits exactly. */
const MAX_DIGITS = 15;

const NUMBER = /(?:\d{1,3}(?:[ '’]\d{3}(?!\d))+|\d+|(?<![\p{L}\d.])(?=[.,]\d))(?:[.,]\d+)*/gu;
const CURRENCY_BEFORE = new RegExp(`(?<!${WORD_LETTER})(${CURRENCY_PATTERN})(?= ?[-+(]? ?$)`, 'iu');
const SIGN_BEFORE = /([$£¥€])(?= ?[-+(]? ?$)/;
const CURRENCY_AFTER = new RegExp(`(?<=^[-)]? ?)(${CURRENCY_PATTERN})(?!${WORD_LETTER})`, 'iu');
const LOCAL_BEFORE = /(?<![^\s(+:-])([^\s\d()+:-]{1,8})(?= ?[-+(]? ?$)/;
const LOCAL_AFTER = /(?<=^[-)]? ?)([^\s\d(),;-]{1,8})(?![^\s(),;-])/;
/** "1万2000" and "1.2万" are twelve thousand. */
const MYRIADS = new RegExp(
  String.raw`(?<![\d.,])(\d[\d,]{0,9}(?:\.\d{1,4})?)${printedPattern(VALUE_WORDS.numbers.tenThousand)} ?(\d,\d{3}|\d{0,4})`,
  'g',
);

interface Candidate {
  digits: string;
  currency: string | undefined;
  negative: boolean;
}

/**
 * Reads the one amount in a text: `£2,340.10`, `-2.500,00 €`, `($17.45)`, `12,50 € for 3 items`.
 * Gives null if the text has no digit, and throws rather than choose between two amounts.
 */
export function parseAmount(printed: string, hints: AmountHints = {}): Money | null {
  const refuse = (): Error => problem('bad_amount', { text: printed.trim() });
  const text = plainText(printed)
    .replace(MYRIADS, (_, myriads: string, rest: string) => {
      const [high = 0, low = 0] = [myriads, rest].map((part) => Number(part.replaceAll(',', '')));
      return `${Math.round(high * 10_000) + low}`;
    })
    // Swedish has a colon for the decimal mark: "199:-" and "199:50 kr".
    .replace(/(?<=\d):(?=-(?!\d)|\d\d ?kr\b)/g, ',')
    // "12,-" is twelve and no cents, and "12€50" is twelve euros fifty.
    .replace(/(?<=\d)([.,])--?(?!\d)/g, '$100')
    .replace(/(?<![\d.,])(\d+) ?€ ?(\d\d)(?![\d.,]| ?\p{L})/gu, '$1,$2 €');
  if (text.length > MAX_LENGTH) throw refuse();

  const all = [...text.matchAll(NUMBER)]
    .filter(([digits]) => digits !== '')
    .map(({ 0: digits, index }) =>
      candidate(text.slice(0, index), digits, text.slice(index + digits.length), hints),
    );
  if (all.length === 0) return null;
  const [chosen, rival] = all.length === 1 ? all : all.filter(({ currency }) => currency);
  if (!chosen || rival) throw refuse();

  const currency = chosen.currency ?? hints.currency ?? null;
  const value = readNumber(chosen.digits, hints.decimal, minorDigits(currency) === 3);
  if (value === undefined) throw refuse();
  return { amount: chosen.negative && value !== 0 ? -value : value, currency };
}

function candidate(before: string, digits: string, after: string, hints: AmountHints): Candidate {
  const take = (text: string, ...patterns: RegExp[]): [string | undefined, string] => {
    for (const pattern of patterns) {
      const symbol = pattern.exec(text)?.[1];
      const isLocal = pattern === LOCAL_BEFORE || pattern === LOCAL_AFTER;
      const code = symbol && (isLocal ? localCurrencyOf : currencyOf)(symbol, hints);
      if (code) return [code, text.replace(pattern, '')];
    }
    return [undefined, text];
  };
  const [leading, left] = take(before, CURRENCY_BEFORE, SIGN_BEFORE, LOCAL_BEFORE);
  const [trailing, right] = take(after, CURRENCY_AFTER, LOCAL_AFTER);
  // A dash with a space on each side parts a label from its amount: "Total - 12,00 €".
  const parted = /[^:] - $/.test(before) && !leading;
  const labelled = /[^:] - \S+ ?$/.test(before) && leading !== undefined;
  const negative =
    (/- {0,2}$/.test(left) && !parted && !labelled) ||
    // Japanese accounts mark a negative amount with a triangle.
    (/[▲△]$/.test(left) && (trailing ?? leading ?? hints.currency) === 'JPY') ||
    /^(?:-(?!\p{L})| {0,2}-$| {0,2}CR\b)/u.test(right) ||
    (/\( {0,2}$/.test(left) && /^ {0,2}\)/.test(right));
  // In "$12.00 CAD" the code says more than the symbol.
  return { digits, currency: trailing ?? leading, negative };
}

/** The value of digits with their separators, unless they are no well-formed number. */
export function readNumber(
  digits: string,
  decimal: string | undefined,
  hasThreeDecimals: boolean,
): number | undefined {
  const last = Math.max(digits.lastIndexOf('.'), digits.lastIndexOf(','));
  const mark = digits[last];
  const [head, tail] = [digits.slice(0, Math.max(last, 0)), digits.slice(last + 1)];
  const couldGroup = tail.length === 3 && /^[1-9]\d{0,2}$/.test(head) && !hasThreeDecimals;
  const isDecimal =
    mark !== undefined && (decimal ? mark === decimal : !head.includes(mark) && !couldGroup);

  const whole = isDecimal ? head : digits;
  // Groups of three, or of two and then three as in India, with one kind of separator.
  const grouped = /^\d*$|^[1-9]\d{0,2}(\D)(?:(?:\d{3}\1)*|(?:\d\d\1)+)\d{3}$/.test(whole);
  if (!grouped || (decimal && whole.includes(decimal))) return undefined;
  const integer = whole.replace(/\D/g, '');
  const fraction = isDecimal ? tail : '';
  if ((integer + fraction).replace(/^0+/, '').length > MAX_DIGITS) return undefined;
  return Number(`${integer || 0}.${fraction || 0}`);
}
