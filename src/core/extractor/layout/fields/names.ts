// What can be the name of a company or a person.

import { beside, neighbour, textOf } from '../sheet/geometry.ts';
import { labelOf } from '../sheet/labels.ts';
import { compact, findTerms, has, means, splitWords } from '../sheet/lexicon.ts';
import type { Cell, Sheet, Span, Term } from '../sheet/model.ts';

export interface Name extends Span {
  text: string;
  /** Its letters without the legal form, by which two spellings are known for one. */
  key: string;
  hasLegalForm: boolean;
  /** It follows words such as "payable to". */
  isPayee: boolean;
  /** An address follows it on its line, as in a sender's line above an envelope's window. */
  hasInlineAddress: boolean;
}

const MAX_WORDS = 9;
const SEPARATOR = / [-·•|/*] | ?[·•●|] ?|, |; | [({]?(?=\d{3})|\. (?=\p{Lu}\p{Ll}{3})/gu;
const POSTCODE =
  /\b\d{4,6}\b|\b\d{3} \d\d\b|\b\d\d-\d{3}\b|\b[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z][A-Z\d]\b|〒/;

export function isAddress(cell: Cell): boolean {
  const { text } = cell;
  if (
    cell.days.length > 0 ||
    (has(cell, 'number', 'ownNumber', 'taxId', 'bank', 'invoice') && !has(cell, 'address'))
  )
    return false;
  return (
    /\p{L}{2}/u.test(text) &&
    /\d/.test(text) &&
    (has(cell, 'address') ||
      POSTCODE.test(text) ||
      /^\d+\w?,? \p{L}|\p{L}\.?,? \d+ ?\w?(?:,|$)/u.test(text))
  );
}

/** A short legal form counts only as it is spelled: "AS" is one, and "as" is not. */
function isLegalForm(cell: Cell, term: Term): boolean {
  const printed = cell.text.slice(term.start, term.end);
  if (!means(term, 'legalForm')) return false;
  if (term.length > 3 || printed > '\u2e80') return true;
  const isWord =
    /^[a-z]+$/.test(printed) && !/^(?:ltd|llc|inc|srl|spa|snc|sas|plc|bv|oy)$/.test(printed);
  return (
    !isWord && term.start > 0 && !/^[ -]?\d|^\.? ?(?:No|Reg)\b/u.test(cell.text.slice(term.end))
  );
}

export function keyOf(name: string): string {
  const words = splitWords(name);
  const forms = findTerms(words).filter((term) => means(term, 'legalForm'));
  const own = words.filter(
    (word) => !forms.some((form) => form.start <= word.start && form.end >= word.end),
  );
  return own.map(({ folded }) => folded).join('') || compact(name);
}

/** Whether two keys name one party, as "acme" and "acmeeurope" do. */
export function isSameName(a: string, b: string): boolean {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  return (
    short === long ||
    (short.length >= 4 && long.startsWith(short)) ||
    (short.length >= 8 && long.includes(short))
  );
}

/** Where a name starts, after any label, and whether that label is a payee's. */
function startOf({ cell, start }: Span): { start: number; isPayee: boolean } | undefined {
  const payee = cell.terms.find((term) => term.start >= start && means(term, 'payee'));
  const mark = /(?:©|\(c\))(?: ?\d{4}(?:-\d{4})?)?/i.exec(cell.text);
  if (mark) return { start: mark.index + mark[0].length, isPayee: true };
  if (payee) return { start: payee.end, isPayee: true };
  const colon = cell.text.indexOf(':', start);
  if (colon < 0) {
    const label = beside(cell, -1);
    const isNear = label && cell.x - label.x - label.width < 8 * cell.height;
    if (start > 0 || !isNear || !label.text.endsWith(':') || has(label, 'name', 'seller'))
      return { start, isPayee: false };
    return has(label, 'payee') ? { start, isPayee: true } : undefined;
  }
  const label = labelOf({ cell, start, end: colon });
  if (has(label, 'name', 'seller') && !has(label, 'bank', 'buyer', 'item'))
    return { start: colon + 1, isPayee: false };
  return has(label, 'legalForm') || /[,|·•]| - /.test(cell.text.slice(start, colon))
    ? { start, isPayee: false }
    : undefined;
}

/** Where a name ends: after its legal form, or at the first separator. */
function endOf(cell: Cell, start: number, forms: Term[]): number {
  const { text } = cell;
  let end = text.length;
  for (const { index, 0: separator } of text.slice(start).matchAll(SEPARATOR)) {
    const next = start + index + separator.length;
    const goesOn =
      forms.some((form) => form.start === next) ||
      (separator === ', ' && /^\p{Lu}\p{L}+ (?:and|&|und|et) \p{Lu}/u.test(text.slice(next))) ||
      (separator === '. ' && index < 4);
    if (index === 0 || goesOn) continue;
    end =
      start +
      index +
      Number(separator === '. ' && forms.some((form) => form.end === start + index));
    break;
  }
  const last = forms.findLast((form) => form.start > start + 1 && form.end <= end);
  return last && /^[.)]* (?:\p{Ll}{2}|\(|\S*\d|\S+:)/u.test(text.slice(last.end, end + 2))
    ? last.end + Number(text[last.end] === '.')
    : end;
}

/** A name with the line above or below, where it is too long for one. */
export function fullName(sheet: Sheet, name: Name): string {
  const next = (step: 1 | -1): Cell | undefined => {
    const cell = neighbour(sheet, name.cell.line, name.cell, step, 0.8);
    return cell &&
      Math.abs(cell.height - name.cell.height) < 0.25 * cell.height &&
      !/[\d:]/.test(cell.text)
      ? cell
      : undefined;
  };
  const continues = (first: Cell, second: Cell): boolean =>
    /[&-]$/.test(first.text) ||
    (/^[&(]/.test(second.text) && has(second, 'legalForm')) ||
    (second.terms[0]?.start === 0 &&
      means(second.terms[0], 'legalForm') &&
      second.text < '\u2e80' &&
      !has(first, 'legalForm', 'seller', 'invoice'));
  const [above, below] = [next(-1), next(1)];
  if (above && continues(above, name.cell)) return `${above.text} ${name.text}`;
  return below && continues(name.cell, below)
    ? `${name.cell.text.slice(name.start)} ${below.text}`
    : name.text;
}

export function nameIn(span: Span): Name | undefined {
  const { cell } = span;
  const from = startOf(span);
  if (!from) return undefined;
  const start =
    from.start + (/^(?:[^\p{L}\d]|\d{4} )*/u.exec(cell.text.slice(from.start))?.[0].length ?? 0);
  const forms = cell.terms.filter((term) => term.start >= start && isLegalForm(cell, term));
  let end = endOf(cell, start, forms);
  end -= /[^\p{L}\d.)]*$/u.exec(cell.text.slice(start, end))?.[0].length ?? 0;
  const printed = textOf({ cell, start, end });
  const label = labelOf({ cell, start, end });
  const hasLegalForm = forms.some((form) => form.end <= end);
  const isHan = printed > '\u2e80';
  const isSpaced = /^(?:\p{L} ){3}/u.test(printed);

  if (!/\p{L}.*\p{L}/u.test(printed) || /@|www\.|https?:|:/i.test(printed)) return undefined;
  if (
    label.words.length > (isHan || isSpaced ? 30 : MAX_WORDS) ||
    [...cell.days, ...cell.numbers.filter(({ isMoney }) => isMoney)].some(
      (value) => value.start < end && value.end > start,
    )
  )
    return undefined;
  if (means(label.terms[0], 'taxId') && label.terms[0]?.start === start && label.unknown === 0)
    return undefined;
  const isInitials =
    /^[A-Z][A-Z&\d]{1,2}\b/.test(printed) &&
    (printed.length > 2 || (start > 0 && from.isPayee)) &&
    label.terms.length === Number(hasLegalForm);
  if (
    label.unknown === 0 &&
    !isInitials &&
    !isSpaced &&
    !(hasLegalForm && label.words.length > 1 && label.terms[0]?.end !== end)
  )
    return undefined;
  if (isSpaced && label.terms.some((term) => term.end - term.start > 0.7 * printed.length))
    return undefined;
  const lowerCase = printed.match(/(?:^| )\p{Ll}{3,}/gu)?.length ?? 0;
  if (
    lowerCase > 2 ||
    (lowerCase > 0 && label.words.length > 1 && /^\p{Ll}/u.test(printed) && !hasLegalForm)
  )
    return undefined;
  if (!hasLegalForm) {
    // "2 pcs" is a quantity, and words that end in a preposition are a label, in any language.
    if (/^\d+ ?\p{Ll}|^\p{L}+ \p{Ll}{1,3}$/u.test(printed)) return undefined;
    if (
      /\d{3}|\D\d{2}| \d\w?$/.test(printed) ||
      (/^\d/.test(printed) && has(label, 'address')) ||
      has(
        label,
        'invoice',
        'receipt',
        'creditNote',
        'confirmation',
        'taxId',
        'issued',
        'dueDate',
        'ownNumber',
      )
    )
      return undefined;
    if (
      means(label.terms[0], 'boilerplate', 'buyer', 'bank', 'date', 'paid', 'due', 'address') &&
      label.terms[0]?.start === start
    )
      return undefined;
    if (cell.terms.some((term) => term.country && term.start <= start && term.end >= end))
      return undefined;
  }
  const rest = cell.text.slice(end);
  const text = isSpaced
    ? printed.replaceAll(' ', '')
    : hasLegalForm
      ? printed
      : printed.replace(/(?<=\p{L}{3})\.$/u, '');
  const hasInlineAddress =
    (POSTCODE.test(rest) || (/\d/.test(rest) && has(cell, 'address'))) && /\p{L}{3}/u.test(rest);
  return {
    cell,
    start,
    end,
    text,
    key: keyOf(text),
    hasLegalForm,
    isPayee: from.isPayee,
    hasInlineAddress,
  };
}
