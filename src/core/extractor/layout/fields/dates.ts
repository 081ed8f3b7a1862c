// Tells the day of issue and the due date from a document's other dates.

import { daysBetween } from '../../../model/calendars.ts';
import { beside, confidenceOf, rightOf } from '../sheet/geometry.ts';
import { type Label, labelAbove, labelBefore } from '../sheet/labels.ts';
import { has, means } from '../sheet/lexicon.ts';
import type { Cell, Day, Sheet } from '../sheet/model.ts';
import { isItemHeading, moneyIn } from '../sums/entries.ts';
import { dayIn, findOrder, isUsualTerm, mayBeYearFirst, type OrderEvidence } from './date-order.ts';
import type { Finding } from './finding.ts';
import { zonesOf } from './zones.ts';

/** How strongly each kind of date is taken for the day of issue. */
const RANKS = {
  issued: 6,
  titled: 5,
  date: 4,
  placed: 3.5,
  paid: 3,
  order: 3,
  bare: 2,
  prose: 1,
  due: 0,
  other: 0,
};
type Kind = keyof typeof RANKS;

const MAX_DAYS = 300;
const PROSE_WORDS = 14;
const LABEL_WORDS = 10;
const MAX_TERM_DAYS = 400;
const TITLES = ['invoice', 'receipt', 'creditNote', 'credit', 'ownNumber'] as const;

export const daysIn = (cell: Cell): Day[] => cell.days;

function kindOfLabel(label: Label | undefined): Kind | undefined {
  if (!label || label.terms.length === 0) return undefined;
  const terms = label.terms.slice(-4);
  const last = terms.findLast((term) =>
    means(term, 'issued', 'dueDate', 'otherDate', 'due', 'previous'),
  );
  if (means(last, 'issued'))
    return has({ terms }, 'previous') || means(terms.at(-2), 'otherDate') ? 'other' : 'issued';
  if (means(last, 'dueDate', 'due')) return 'due';
  if (has(label, 'issued') && label.unknown <= 4 && means(label.terms[0], 'issued'))
    return 'issued';
  if (last || (has(label, 'lookAlike', 'aside') && !has(label, 'order'))) return 'other';
  if (has({ terms }, 'order', 'confirmation')) return 'order';
  if (has({ terms }, 'paid')) return label.unknown <= 1 ? 'paid' : 'prose';
  if (
    has(label, ...TITLES) &&
    label.unknown <= 2 &&
    (means(terms.at(-1), 'dated', 'date') || (label.words.length <= 2 && label.side === 'left'))
  ) {
    if (has(label, 'date')) return label.unknown === 0 ? 'issued' : 'bare';
    // Within a sentence, the invoice that is named is another one.
    const before = label.words.filter(
      ({ end }) => end < (label.terms.find((term) => means(term, ...TITLES))?.start ?? 0),
    );
    return before.length > 1 ? 'prose' : 'titled';
  }
  if (has(label, 'date') && has(label, ...TITLES) && label.unknown === 0) return 'issued';
  if (!has({ terms }, 'date')) return undefined;
  return label.unknown === 0 ||
    (means(terms.at(-1), 'date') && /\d/.test(label.cell.text.slice(0, terms.at(-1)?.start)))
    ? 'date'
    : 'bare';
}

/** Whether a date is one end of a period. */
function isInRange(day: Day): boolean {
  const { days, text } = day.cell;
  const at = days.indexOf(day);
  const joins = (from: Day | undefined, to: Day | undefined): boolean =>
    Boolean(from && to && /^ ?(?:[-~]|\p{L}{1,7}) ?$/u.test(text.slice(from.end, to.start)));
  return (
    joins(days[at - 1], day) ||
    joins(day, days[at + 1]) ||
    (/(?:\d\.?|\d \p{L}{3,9}) ?[-~] ?$/u.test(text.slice(0, day.start)) &&
      /(?:^|[ (])(?:\d\d?[./]\d\d?\.?|\p{L}{3,9} \d\d?|\d\d? \p{L}{3,9}|\d\d?\.?) ?[-~] ?$/u.test(
        text.slice(0, day.start),
      ))
  );
}

/** Whether a bare "Date" stands beside the number of an order or a delivery, and so is its date. */
function isOfAnother(label: Cell | undefined): boolean {
  const previous = label && beside(label, -1);
  return (
    previous !== undefined &&
    has(previous, 'number') &&
    has(previous, 'order', 'lookAlike', 'otherDate') &&
    !has(previous, ...TITLES)
  );
}

function isPriced({ cell }: Day): boolean {
  return cell.line.cells.some((other) => other !== cell && moneyIn(other).length > 0);
}

/** Whether a date starts a column of dated charges, as on a hotel's bill. */
function startsCharges(sheet: Sheet, day: Day): boolean {
  const { cell } = day;
  const isBelow = ({ cell: other }: Day): boolean =>
    other.line.index === cell.line.index + 1 && Math.abs(other.x - cell.x) < cell.height;
  const next = sheet.lines[cell.line.index + 1]?.cells.flatMap(daysIn).find(isBelow);
  return next !== undefined && isPriced(day) && isPriced(next);
}

function kindOf(sheet: Sheet, day: Day): Kind {
  const { cell } = day;
  const left = labelBefore(sheet, day, daysIn);
  const before = left?.isShared ? undefined : kindOfLabel(left);
  // "Bis" leads to a due date, but also to the end of a period.
  const isNamed =
    before === 'issued' ||
    (before === 'due' && left?.terms.some((term) => term.length > 3 || means(term, 'due')));
  if (isInRange(day) && !isNamed) return 'other';
  const above =
    cell.words.length <= 8 && left?.cell !== cell ? labelAbove(sheet, day, daysIn) : undefined;
  if (above && isItemHeading(above.cell.line)) return before ?? 'other';
  // A label with a value of its own beside it heads nothing.
  const isHeading =
    above && !above.isShared && !/\d/.test(above.cell.text) && !beside(above.cell, 1)?.days.length;
  const over = isHeading ? kindOfLabel(above) : undefined;
  const isFar =
    left && left.cell !== cell && cell.x - left.cell.x - left.cell.width > 4 * cell.height;
  const kind =
    over && isFar && !left.cell.text.endsWith(':') && beside(above?.cell ?? cell, -1)
      ? over
      : (before ?? over);
  if (kind === 'date' && isOfAnother((before ? left : above)?.cell)) return 'order';
  if (kind) return kind;
  if (isPriced(day)) return cell.line.cells.length > 2 ? 'other' : 'prose';
  if (cell.words.length > PROSE_WORDS) return 'prose';
  // A letter is dated with its town, as in "Berlin, den 5.10.2026".
  if (
    /^\p{Lu}[\p{L} .-]+, (?:\p{Ll}{1,4}\.? )?$/u.test(cell.text.slice(0, day.start)) &&
    day.end >= cell.text.length - 3
  )
    return 'placed';
  const isLabelled =
    left &&
    (left.cell === cell
      ? /: ?$/.test(cell.text.slice(0, day.start))
      : left.cell.text.endsWith(':'));
  // Words that lead straight to a date say what it is, unless it is a till's date and time.
  const isLed =
    left?.cell === cell &&
    left.words.length > 1 &&
    /\p{Ll}{2} $/u.test(cell.text.slice(0, day.start)) &&
    !/\d:\d\d/.test(cell.text);
  return (left?.cell === cell && left.words.length > 4) || isLed || (isLabelled && sheet.language)
    ? 'prose'
    : 'bare';
}

/** Whether something apart from the recognised date itself bears it out. */
function isBorneOut(
  sheet: Sheet,
  day: Day,
  value: string,
  due: string | undefined,
  { hints }: OrderEvidence,
): boolean {
  const [year = '', month, date] = value.split('-');
  const inCode = new RegExp(
    `${year.slice(2)}${month}${date}|${date}${month}(?:20)?${year.slice(2)}`,
  );
  return (
    sheet.days.some((other) => other !== day && (other.dmy === value || other.mdy === value)) ||
    (due !== undefined && isUsualTerm(value, due)) ||
    [hints.mail?.date, hints.createdOn, hints.known?.date].includes(value) ||
    sheet.cells.some(({ text }) => inCode.test(text))
  );
}

/** On an invoice that is still open, "Payment date" is the due date. */
function isReceipt(sheet: Sheet, { isPaid }: OrderEvidence): boolean {
  return isPaid || sheet.isMarkup || sheet.cells.some((cell) => has(cell, 'receipt'));
}

interface Dated {
  day: Day;
  kind: Kind;
}

/** Below the lines, a labelled date may be a payment's or an earlier invoice's, so the head's goes first. */
function headBefore(sheet: Sheet, days: Dated[], { day }: Dated): Day | undefined {
  const { bodyStart } = zonesOf(sheet);
  if (day.cell.line.index <= bodyStart + 2) return undefined;
  const isInTable = day.start === 0 && !beside(day.cell, -1)?.terms.length;
  const heads = days.filter(
    (other) =>
      other.day.cell.line.index < bodyStart &&
      other.kind !== 'order' &&
      RANKS[other.kind] >= (isInTable ? RANKS.bare : RANKS.placed),
  );
  const isRepeated = heads.some((other) => dayIn(other.day, 'dmy') === dayIn(day, 'dmy'));
  return isRepeated ? undefined : heads[0]?.day;
}

/** A till's date has no label and moves with the number of lines, but it is the only one. */
export function onlyDay(sheet: Sheet): Day | undefined {
  const [day] = sheet.days;
  const isOnly = day && sheet.days.every(({ dmy, mdy }) => dmy === day.dmy && mdy === day.mdy);
  return isOnly && RANKS[kindOf(sheet, day)] > 0 ? day : undefined;
}

/** Whether a label that is in no list may make this some other date. A till prints the time too. */
function hasUnknownLabel(sheet: Sheet, day: Day): boolean {
  const { cell } = day;
  const left = labelBefore(sheet, day, daysIn);
  if (!left) return false;
  const isNear =
    left.cell === cell
      ? !/\d:\d\d/.test(cell.text)
      : !/\d/.test(left.cell.text) &&
        left.words.length <= 3 &&
        cell.x - rightOf(left.cell) < 16 * cell.height;
  return isNear && left.unknown > 0 && !has(left, ...TITLES);
}

export interface Dates {
  date?: Finding<string>;
  dueDate?: Finding<string>;
}

/** `taught` is the date at the place that a person has confirmed for this vendor. */
export function findDates(
  sheet: Sheet,
  evidence: OrderEvidence,
  taught: { date?: Day; dueDate?: Day } = {},
): Dates {
  const days = sheet.days.slice(0, MAX_DAYS).map((day) => ({ day, kind: kindOf(sheet, day) }));
  const rank = Math.max(0, ...days.map(({ kind }) => RANKS[kind]));
  const best = days.filter(({ kind }) => RANKS[kind] === rank && (rank > 0 || kind !== 'due'));
  const dues = days.filter(({ kind }) => kind === 'due').map(({ day }) => day);
  const head = best[0] && headBefore(sheet, days, best[0]);
  const day = taught.date ?? head ?? best[0]?.day;
  const sent = evidence.hints.mail?.date;
  if (sheet.isMarkup && sent && !taught.date && rank < RANKS.bare) return { date: { value: sent } };
  if (!day) return {};

  const due = taught.dueDate ?? dues[0];
  const { order, isSettled } = findOrder(sheet, day, due, evidence);
  const value = dayIn(day, order);
  const dueOrder =
    due && day.separator !== due.separator
      ? findOrder(sheet, due, undefined, evidence)
      : { order, isSettled };
  const dueValue = due && dayIn(due, dueOrder.order);
  const term = dueValue ? daysBetween(value, dueValue) : 0;

  // A date in the heading outranks those in the text below.
  const rivals = best
    .filter((other) => rank !== RANKS.titled || other.day.cell.height > 0.85 * day.cell.height)
    .map((other) => dayIn(other.day, order))
    .filter((other) => other !== value);
  // An order may be older than its bill, and a credit note gives the date of the invoice that it corrects.
  const isRival = (kind: Kind): boolean =>
    (rank === RANKS.order && kind === 'bare') ||
    (rank > RANKS.date && evidence.isCredit === true && RANKS[kind] >= RANKS.placed);
  const isOutranked = days.some((other) => isRival(other.kind) && dayIn(other.day, order) > value);
  let doubt: Finding<string>['doubt'];
  if (!isSettled) doubt = 'ambiguous';
  else if (term < 0 && dues.length === 1 && (due?.cell.words.length ?? 0) <= LABEL_WORDS)
    doubt = 'contradicted';
  else if (taught.date)
    doubt =
      sheet.isScanned &&
      confidenceOf(day) < 0.9 &&
      !isBorneOut(sheet, day, value, dueValue, evidence)
        ? 'illegible'
        : undefined;
  else if (rivals.length > 0 || isOutranked || mayBeYearFirst(day, evidence)) doubt = 'ambiguous';
  else if (startsCharges(sheet, day)) doubt = 'ambiguous';
  else if (rank < RANKS.bare || (best[0]?.kind === 'paid' && !isReceipt(sheet, evidence)))
    doubt = 'unconfirmed';
  else if (
    (sheet.isScanned || (rank === RANKS.bare && hasUnknownLabel(sheet, day))) &&
    !isBorneOut(sheet, day, value, dueValue, evidence)
  )
    doubt = 'unconfirmed';

  const isDueSettled =
    dueOrder.isSettled &&
    term >= 0 &&
    term <= MAX_TERM_DAYS &&
    (taught.dueDate || dues.every((other) => dayIn(other, dueOrder.order) === dueValue)) &&
    (!sheet.isScanned || (dueValue !== undefined && isUsualTerm(value, dueValue)));
  return {
    date: { value, span: day, doubt },
    dueDate: dueValue && isDueSettled ? { value: dueValue, span: due } : undefined,
  };
}
