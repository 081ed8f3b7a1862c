// The document's number, its order's number and its payment reference.

import { beside, confidenceOf, neighbour, rightOf, textOf } from '../sheet/geometry.ts';
import { labelOf } from '../sheet/labels.ts';
import { has, means } from '../sheet/lexicon.ts';
import type { Cell, Sheet, Span, Term } from '../sheet/model.ts';
import type { Finding } from './finding.ts';
import type { Parties } from './parties.ts';
import { zonesOf } from './zones.ts';

/** A series in capitals may stand apart from the number, as in "FV 12/2025". */
const CODE =
  /^[\s:.#°()-]*(?:[A-Z]{1,4}#)?((?:[A-Z]{1,4} (?=[A-Z]*\d))?[\p{Lu}a-z\d][\p{Lu}a-z\d_./-]*(?: [/-] [A-Z\d]+)*)/u;
const GROUPED_DIGITS = /^[\s:.#]*((?:RF\d\d|\+{3}|\d{1,5})(?:[ /]?[\dA-Z]{2,5}\b)+(?:\+{3})?)$/;
const SPACED_NUMBER = /^[\s:.#]*(\d{2,5}(?: \d{2,5}){1,5})$/;
const MAX_LENGTH = 40;
const MAX_NUMBERS = 500;
const LEGIBLE = 0.85;

/** The code with a digit that starts at a place in a cell. */
export function codeAt(
  cell: Cell,
  from: number,
  pattern = CODE,
  isLabelled = false,
): Span | undefined {
  const [whole, code = ''] = pattern.exec(cell.text.slice(from)) ?? [];
  if (!whole || !/\d/.test(code) || code.length > MAX_LENGTH) return undefined;
  const start = from + whole.length - code.length;
  const end = start + code.replace(/[./-]+$/, '').length;
  const isValue =
    cell.days.some(
      (day) =>
        day.start <= start &&
        day.end >= end &&
        (day.end > end || !/^\d\d?\/\d\d?\/\d{4}$/.test(code) || !isLabelled),
    ) ||
    cell.numbers.some(
      (figure) =>
        figure.isMoney &&
        figure.start < end &&
        figure.end >= end &&
        (figure.sign || figure.end > end || /,/.test(textOf(figure))),
    );
  return isValue ? undefined : { cell, start, end };
}

/** The code that a label leads to: after it, in the next cell, or below it. */
function codeAfter(
  sheet: Sheet,
  cell: Cell,
  from: number,
  patterns = [CODE],
  isLabelled = false,
): Span | undefined {
  const read = (other: Cell | undefined, at: number): Span | undefined =>
    other && patterns.map((pattern) => codeAt(other, at, pattern, isLabelled)).find(Boolean);
  // The label may be repeated in a second language.
  const translation = /^ ?(?:\/ ?[\p{L} .]+|\([\p{L} .]+\))(?=:|$)/u.exec(cell.text.slice(from));
  const end = from + (translation?.[0].length ?? 0);
  if (/[\p{L}\d]/u.test(cell.text.slice(end))) return read(cell, end);
  const alone = (other: Cell | undefined): Span | undefined => {
    const [first] = other?.terms ?? [];
    const span = read(other, first?.start === 0 && means(first, 'number') ? first.end : 0);
    const rest = span
      ? labelOf({ ...span, start: span.end, end: span.cell.text.length })
      : undefined;
    return rest && (rest.words.length === 0 || has(rest, 'dated', 'date')) ? span : undefined;
  };
  const next = beside(cell, 1);
  const lone = next?.text === ':' ? beside(next, 1) : next;
  const below = alone(neighbour(sheet, cell.line, cell, 1, 1.8));
  // What stands far to the right of a heading belongs to another column.
  const isFar = lone && !cell.text.endsWith(':') && lone.x - rightOf(cell) > 6 * cell.height;
  return isFar && below && !beside(below.cell, 1)?.text.match(/^\S*\d{3}\S*$/)
    ? below
    : (alone(lone) ?? below);
}

/** How strongly the terms at a place name the document's own number, and where they end. */
function numberLabel(cell: Cell, at: number): [number, number] | undefined {
  const [previous, term, next] = [cell.terms[at - 1], cell.terms[at], cell.terms[at + 1]];
  if (!term) return undefined;
  const adjoins = (a: Term | undefined, b: Term | undefined, gap = 3): boolean =>
    Boolean(a && b && b.start - a.end <= gap && !/\d/.test(cell.text.slice(a.end, b.start)));
  if (adjoins(previous, term) && means(previous, 'previous', 'otherDate')) return undefined;
  let end = term.end;
  for (
    let after = at + 1;
    means(cell.terms[after], 'number') && adjoins(cell.terms[after - 1], cell.terms[after]);
    after++
  ) {
    const sign = cell.terms[after];
    // The "NO" of "NO-1234" is part of the number.
    if (
      (sign && !/^[-/]?\d/.test(cell.text.slice(sign.end))) ||
      /[#°.]/.test(cell.text.slice(end, (sign?.end ?? 0) + 1))
    )
      end = sign?.end ?? end;
  }
  const before = labelOf({ cell, start: 0, end: term.start });
  const isFirst = before.words.length === 0;
  if (means(term, 'invoice', 'creditNote', 'credit', 'receipt') && !means(term, 'ownNumber')) {
    const isNumbered =
      end > term.end ||
      (means(previous, 'number') && adjoins(previous, term, 8)) ||
      (means(cell.terms[at - 2], 'number') && adjoins(cell.terms[at - 2], term, 8));
    const weight = (isNumbered ? 6 : 4) - (means(term, 'invoice', 'creditNote') ? 0 : 1);
    if (means(term, 'credit') && !isNumbered) return undefined;
    return [weight - (cell.words.length > 14 ? 2.5 : Math.min(1.5, before.unknown)), end];
  }
  if (means(term, 'ownNumber')) {
    if (/^[-/]?\d/.test(cell.text.slice(term.end))) return isFirst ? [2, term.start] : undefined;
    return [term.length > 8 ? 5.5 : 4, end];
  }
  if (
    means(term, 'number') &&
    means(cell.terms[0], 'invoice', 'creditNote') &&
    before.unknown <= 2 &&
    !has(before, 'order', 'lookAlike', 'buyer', 'taxId', 'number')
  )
    return [4.5, end];
  const isBare =
    means(term, 'number') &&
    isFirst &&
    !/\d/.test(cell.text.slice(0, term.start)) &&
    !(adjoins(term, next) && !means(next, 'number'));
  // "No. 12, Jalan Besar" is an address.
  return isBare &&
    !has(cell, 'address') &&
    cell.words.length < 8 &&
    !cell.text.includes(',') &&
    !/^(?:id|ref)/i.test(cell.text)
    ? [2.5, end]
    : undefined;
}

function legible(span: Span | undefined): Finding<string> | undefined {
  return span && confidenceOf(span) >= LEGIBLE ? { value: textOf(span), span } : undefined;
}

/** A code that a label calls a document's number. */
export interface Numbered {
  span: Span;
  label: Term;
  /** How plainly the label says so. */
  weight: number;
  /** Its weight, with what its place says of whether the number is this document's or another's. */
  rank: number;
}

/** From this weight on, the label names an invoice or a receipt. */
const NAMED = 4;

function rankOf(sheet: Sheet, cell: Cell, label: Term, bodyStart: number): number {
  const { words } = labelOf({ cell, start: 0, end: label.start });
  return (
    Number(cell.height > 1.2 * sheet.typeSize) -
    (/\d/.test(cell.text.slice(0, label.start)) ? 0 : 0.5 * Math.min(2, words.length)) -
    (cell.line.index > bodyStart ? 1.25 : 0)
  );
}

/** Bills merge on their numbers, so none is better than one of two, a year, or the 1 of "1 of 2". */
function settled([best, ...others]: Numbered[]): Span | undefined {
  if (!best) return undefined;
  const { span, rank, weight } = best;
  const text = textOf(span);
  const isTied = others.some(
    (other) =>
      other.rank === rank &&
      other.span.cell.line.page === span.cell.line.page &&
      !textOf(other.span).includes(text) &&
      !text.includes(textOf(other.span)),
  );
  const isCount = /^\d \p{L}{1,3} \d$/u.test(span.cell.text.slice(span.start));
  return isTied || isCount || (weight <= NAMED && /^20[12]\d$/.test(text)) ? undefined : span;
}

export interface References {
  vendorRef?: Finding<string>;
  orderRef?: Finding<string>;
  paymentReference?: Finding<string>;
  /** A label calls it the number of an invoice or a receipt. */
  isNumbered: boolean;
  /** All that are called so, the likeliest first. */
  numbers: Numbered[];
}

export function findReferences(sheet: Sheet, parties: Parties, isCredit: boolean): References {
  const { bodyStart } = zonesOf(sheet);
  const numbers: Numbered[] = [];
  let order: Span | undefined;
  let payment: Span | undefined;
  for (const cell of sheet.cells)
    for (const [at, term] of cell.terms.entries()) {
      const next = cell.terms[at + 1];
      const isNumbered = means(next, 'number') && (next?.start ?? 0) - term.end < 3;
      if (means(term, 'paymentReference') && (term.length > 2 || term.start === 0))
        payment ??= codeAfter(sheet, cell, isNumbered ? (next?.end ?? 0) : term.end, [
          GROUPED_DIGITS,
          CODE,
        ]);
      else if (
        means(term, 'order') &&
        (isNumbered ||
          term.length > 8 ||
          means(cell.terms[0], 'number') ||
          /^:? ?[A-Z\d-]{4}/.test(cell.text.slice(term.end)))
      )
        order ??= codeAfter(sheet, cell, isNumbered ? (next?.end ?? 0) : term.end);
      const [named = 0, end = 0] = numberLabel(cell, at) ?? [];
      // A credit note also names the invoice that it corrects.
      const isOwn = isCredit && named > 0 && means(term, 'creditNote', 'credit');
      const weight = isOwn ? named + 3 : named;
      const isBare = weight < 3;
      // In an address, "#301" is a flat.
      if (weight <= 0 || numbers.length >= MAX_NUMBERS || (isBare && parties.sides.has(cell)))
        continue;
      const span = codeAfter(
        sheet,
        cell,
        end,
        isBare ? [CODE] : [SPACED_NUMBER, CODE],
        weight >= 5,
      );
      if (
        span &&
        !(
          parties.sides.get(span.cell) === 'buyer' &&
          span.cell.x > rightOf(cell) &&
          span.cell.text.startsWith('#')
        )
      )
        numbers.push({
          span,
          label: term,
          weight,
          rank: weight + rankOf(sheet, cell, term, bodyStart),
        });
    }
  numbers.sort((a, b) => b.rank - a.rank);
  const named = numbers.filter(({ weight }) => weight >= NAMED);
  return {
    vendorRef: legible(
      settled(named.length > 0 ? named : numbers) ?? (sheet.isMarkup ? order : undefined),
    ),
    orderRef: legible(order),
    paymentReference: legible(payment),
    isNumbered: named.length > 0,
    numbers: named,
  };
}
