import { fold, plainText } from '../../model/text.ts';
import { keyOf } from './names.ts';
import { spelledWords } from './words.ts';

/** A run of letters or of digits, with what parts it from the one before. */
interface Piece {
  text: string;
  gap: string;
  isNumber: boolean;
}

export type Pieces = Piece[];

/** A number that a payment may quote. */
export interface Reference {
  kind: 'number' | 'order' | 'payment';
  /** Letters and digits alone. */
  text: string;
}

/** `whole` has all of a reference. `digits` lacks the letters in front, or the zeros of a short one. */
export type Quotation = 'whole' | 'digits';

const MIN_DIGITS = 3;
/** A Swiss reference comes in six groups, and a creditor reference in up to seven. */
const MAX_GROUPS = 7;
/** Long numbers are printed in groups of no more than this. */
const MAX_GROUP_LENGTH = 5;

export function piecesOf(text: string): Pieces {
  return [...fold(plainText(text)).matchAll(/([^\p{L}\d]*)(\d+|[a-z]+|[^\P{L}a-z]+)/gu)].map(
    ([, gap = '', piece = '']) => ({ text: piece, gap, isNumber: /^\d/.test(piece) }),
  );
}

export function referenceOf(kind: Reference['kind'], printed: string): Reference | undefined {
  const text = fold(plainText(printed)).replace(/[^\p{L}\d]/gu, '');
  const isCode = text.length > MAX_GROUP_LENGTH && !/\s/.test(printed.trim());
  return (/\d/.test(text) ? text.length >= MIN_DIGITS : isCode) ? { kind, text } : undefined;
}

function significant(digits: string): string {
  return digits.replace(/^0+(?=\d{3})/, '');
}

/** A label that quotes a reference has this among its keys. */
export function referenceKey({ text }: Reference): string {
  const digits = text.replace(/\D/g, '');
  return digits.length >= MIN_DIGITS
    ? `#${significant(digits)}`
    : keyOf(spelledWords(text).join(''));
}

export function numberKeys(pieces: Pieces): string[] {
  const numbers = pieces.filter(({ isNumber }) => isNumber).map(({ text }) => text);
  return numbers.flatMap((_, start) => {
    let digits = '';
    return numbers.slice(start, start + MAX_GROUPS).flatMap((group) => {
      digits += group;
      return digits.length >= MIN_DIGITS ? `#${significant(digits)}` : [];
    });
  });
}

/** Too long to turn up by chance beside the right amount. */
export function isDistinctive({ text }: Reference): boolean {
  return text.length >= 5 && /\d/.test(text);
}

export function quotationOf({ text }: Reference, label: Pieces): Quotation | undefined {
  if (/^(?:19|20)\d\d$/.test(text)) return undefined;
  if (someRun(label, text.length, (run) => run === text)) return 'whole';
  const digits = /^\D*(\d{3,})$/.exec(text)?.[1];
  if (!digits || /^(?:19|20)\d\d$/.test(digits)) return undefined;
  const isSame = (run: string): boolean => significant(run) === significant(digits);
  if (!someRun(label, digits.length + 20, isSame)) return undefined;
  return digits === text && significant(digits).length > MAX_GROUP_LENGTH ? 'whole' : 'digits';
}

/** The label has another number of the same series, so it is about another bill. */
export function quotesSibling(references: Reference[], label: Pieces): boolean {
  return references.some(
    (reference) =>
      isDistinctive(reference) &&
      someRun(
        label,
        reference.text.length,
        (run, count) =>
          areSiblings(run, reference.text) &&
          !(count <= 3 && isDate(run)) &&
          !references.some(({ text }) => text === run),
      ),
  );
}

function isDate(digits: string): boolean {
  return /^(?:20)?\d\d(?:0[1-9]|1[0-2])[0-3]\d$/.test(digits);
}

function areSiblings(one: string, other: string): boolean {
  if (one.length !== other.length) return false;
  const half = Math.ceil(one.length / 2);
  const shapeOf = (text: string): string => text.replace(/\d/g, '0');
  if (shapeOf(one) !== shapeOf(other)) return false;
  return /\D/.test(one) || one.length > 16 || one.startsWith(other.slice(0, half));
}

/** Whether some pieces in a row pass a test, and are no part of a longer number. */
function someRun(
  label: Pieces,
  maxLength: number,
  test: (run: string, count: number) => boolean,
): boolean {
  for (let start = 0; start < label.length; start++) {
    let run = '';
    for (let end = start; end < label.length; end++) {
      run += label[end]?.text;
      if (run.length > maxLength) break;
      if (test(run, end - start + 1) && standsAlone(label, start, end)) return true;
    }
  }
  return false;
}

function standsAlone(label: Pieces, start: number, end: number): boolean {
  const run = label.slice(start, end + 1);
  const isSpaced = run.some(
    ({ gap, isNumber }, index) => gap === ' ' && isNumber && run[index - 1]?.isNumber,
  );
  const longest = Math.max(...run.map(({ text }) => text.length));

  /** Looks one way from an end of the run. */
  function goesOn(edge: number, step: 1 | -1): boolean {
    const gapTo = (index: number): string | undefined => label[step > 0 ? index : index + 1]?.gap;
    const [own, next, beyond] = [label[edge], label[edge + step], label[edge + 2 * step]];
    const [gap = '', nextGap = ' '] = [gapTo(edge + step), beyond && gapTo(edge + 2 * step)];
    if (!own || !next) return false;
    // A word may be glued on, but not the rest of a code.
    if (gap === '') return next.isNumber || (next.text.length < 4 && (step > 0 || nextGap === ''));
    if (!own.isNumber || !next.isNumber) return false;
    // "1001/1002" is a list.
    if (/^[/, +]+$/.test(gap) && own.text.length > 2 && areSiblings(own.text, next.text))
      return false;
    // No amount has so many decimals.
    if (gap === ',' && Math.min(own.text.length, next.text.length) > 3) return false;
    if (/^[-./,_]$/.test(gap)) return true;
    const isGroup = gap === ' ' && next.text.length <= Math.min(longest, MAX_GROUP_LENGTH);
    const isDateOrAmount = /^[-./,:]$/.test(nextGap) && beyond?.isNumber;
    const hasMore =
      (beyond?.isNumber && nextGap === ' ') || (nextGap === '' && next.text.length === 2);
    return (
      isGroup && !isDateOrAmount && (isSpaced || (hasMore && own.text.length <= MAX_GROUP_LENGTH))
    );
  }

  return !goesOn(start, -1) && !goesOn(end, 1);
}
