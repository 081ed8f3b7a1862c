// Reads the bills of a page as a recipe says, and notices when the page no longer agrees.

import {
  currencyOf,
  type Field,
  type ListRecipe,
  type Notice,
  notice,
  parseAmount,
  type SiteRecipe,
  squeeze,
} from '../../kit/index.ts';
import { controlsIn, sayingOf } from './controls.ts';
import { type Days, daysOf } from './days.ts';
import { isDocument, type Lead, leadOf } from './documents.ts';
import { candidates, type Taken, take } from './fields.ts';
import { liesIn, select } from './selectors.ts';
import { type Box, holds, lineAround, type Sheet, textOf, within } from './sheet.ts';
import { PLAIN_NUMBER, type Value, type Values, valuesOf } from './values.ts';
import { INVOICE, NO_BILL, OWING, PAYMENT, REFUND, SUMMARY, VOID, wordsOf } from './words.ts';

export interface ReadRow {
  box: Box;
  fields: Value[];
  days: Days;
  amount: number | null;
  currency: string | null;
  reference?: string;
  isRefund: boolean;
  isVoid: boolean;
  /** Its amount is what is left to pay. */
  isOwing: boolean;
  /** It is in the main list, and not in a card or a list beside it. */
  isMain: boolean;
  lead?: Lead;
}

export interface Reading {
  rows: ReadRow[];
  skipped: Notice[];
  /** Most rows have their values where the recipe says, under the same names. */
  fits: boolean;
}

interface Fitted {
  box: Box;
  list: ListRecipe;
  date?: Taken;
  amount?: Taken;
  reference?: Taken;
  isExact: boolean;
}

const COMMON_CURRENCY =
  /(?<![A-Za-z])(?:USD|CAD|AUD|NZD|MXN|ARS|CLP|COP|SGD|HKD|EUR|GBP|CHF|BRL|SEK|NOK|DKK|PLN|CZK|JPY|CNY|INR|ZAR)(?![A-Za-z])/g;
const SYMBOL = /R\$|[€£$¥]|\beuros?\b/gi;

export function read(sheet: Sheet, { recipe, origin }: SiteRecipe): Reading {
  const values = valuesOf(sheet);
  const fitted = fitRows(values, recipe.lists);
  const boxes = fitted.map(({ box }) => box);
  const reading: Reading = { rows: [], skipped: [], fits: false };
  const counts = { exact: 0, other: 0 };
  const listOf = new Map<ReadRow, ListRecipe>();
  const isInvoice = (box: Box): boolean => linesOf(sheet, box).some((line) => INVOICE.test(line));
  const hasInvoices = boxes.some(isInvoice);
  const pageCurrency = recipe.currency ?? currencyAround(sheet, boxes);

  for (const { box, list, date, amount, reference, isExact } of fitted) {
    const lead =
      taughtLead(sheet, box, origin === 'taught' ? list.document : undefined) ??
      leadOf(sheet, box, reference?.value.text);
    const hasPaper = isDocument(lead);
    const hasMoney = candidates(values, box, 'amount').some(
      ({ value }) => value.weight > PLAIN_NUMBER,
    );
    if (
      !reference &&
      !hasPaper &&
      (!hasMoney ||
        ((!isExact || fitted.length > 2) &&
          isAside(
            values,
            box,
            fitted.map(({ box }) => box),
          )))
    )
      continue;
    if (
      !hasPaper &&
      hasInvoices &&
      linesOf(sheet, box).some((line) => PAYMENT.test(line)) &&
      !isInvoice(box)
    )
      continue;
    const days = date ? daysOf(values, date.value, boxes) : {};
    const isUnread = !days.dmy && !days.mdy;
    if (isUnread && !(hasMoney && (reference || hasPaper || date))) continue;
    counts[isExact || (list.amount && !hasMoney && date?.isExact) ? 'exact' : 'other']++;
    if (!date || isUnread) {
      const item = squeeze(textOf(sheet, box)).slice(0, 60);
      const cause = date
        ? notice('bad_date', { text: date.value.text })
        : notice('no_issue_date', {});
      reading.skipped.push(notice('item_skipped', { item }, cause));
      continue;
    }

    const hints = {
      locale: sheet.locale,
      currency: currencyNamedIn(sheet, amount?.label.heading ?? '', pageCurrency) ?? pageCurrency,
    };
    const money = amount ? parseAmount(amount.value.text, hints) : null;
    const lines = linesOf(sheet, box);
    const row: ReadRow = {
      box,
      fields: [date, amount, reference].flatMap((taken) => taken?.value ?? []),
      days,
      amount: money?.amount ?? null,
      currency: money?.currency ?? null,
      reference: reference?.value.text,
      isRefund:
        (money?.amount ?? 0) < 0 ||
        lines.some((line) => REFUND.exec(line)?.index === 0 && !isLabelOf(sheet, box, line)),
      isVoid: lines.some((line) => VOID.test(line)),
      isOwing: OWING.test(amount?.label.name ?? ''),
      isMain: list === recipe.lists[0],
      lead,
    };
    // A second list may show a bill again, as a summary card or a copy for small screens does.
    const twin = reading.rows.findIndex(
      (other) => listOf.get(other) !== list && isSameBill(other, row),
    );
    listOf.set(row, list);
    if (twin < 0) reading.rows.push(row);
    else if (list === recipe.lists[0]) reading.rows.splice(twin, 1, row);
  }
  reading.fits = counts.exact > 0 && counts.exact >= counts.other;
  return reading;
}

/** "Credit note" on a button of an invoice's row is a second document, and not what the row is. */
function isLabelOf(sheet: Sheet, row: Box, words: string): boolean {
  return controlsIn(sheet, row).some(({ names }) => names[0] === words && !/\d/.test(words));
}

function linesOf(sheet: Sheet, box: Box): string[] {
  return textOf(sheet, box).split('\n').map(wordsOf);
}

export function isSameBill(a: ReadRow, b: ReadRow): boolean {
  if (a.reference && b.reference) return a.reference === b.reference;
  return a.amount === b.amount && (a.days.dmy === b.days.dmy || a.days.mdy === b.days.mdy);
}

/** Each row goes to the list whose recipe fits it best. */
function fitRows(values: Values, lists: ListRecipe[]): Fitted[] {
  const byBox = new Map<Box, Fitted>();
  for (const list of lists) {
    const boxes = select(values.sheet, list.row);
    for (const [index, box] of boxes.entries()) {
      const next = boxes[index + 1];
      const wrapsRows =
        next &&
        holds(box, next) &&
        within(values.date, next).length > 0 &&
        within(values.marked, next).length > 1;
      if (wrapsRows || byBox.get(box)?.isExact || box.element.closest('thead, tfoot')) continue;
      const taken = (kind: 'date' | 'amount' | 'reference'): Taken | undefined =>
        list[kind] && take(values, box, kind, list[kind] as Field);
      const [date, amount, reference] = [taken('date'), taken('amount'), taken('reference')];
      const isExact = Boolean(
        date?.isExact &&
          (!list.amount || amount?.isExact) &&
          (!list.reference || reference?.isExact),
      );
      if (isExact || !byBox.has(box))
        byBox.set(box, { box, list, date, amount, reference, isExact });
    }
  }
  return [...byBox.values()].sort((a, b) => a.box.index - b.box.index);
}

/** A sum, a payment or a forecast among bills: it says so, where most rows do not. */
export function isAside(values: Values, row: Box, rows: Box[]): boolean {
  const { sheet } = values;
  const says = (box: Box): boolean => {
    const lines = linesOf(sheet, box);
    const [date] = within(values.date, box);
    const dated = date ? wordsOf(textOf(sheet, lineAround(sheet, date))) : '';
    return lines.some((line) => NO_BILL.test(line) || SUMMARY.test(line)) || SUMMARY.test(dated);
  };
  const isBill = (box: Box): boolean => !says(box) || isDocument(leadOf(sheet, box));
  return says(row) && rows.filter(isBill).length >= 0.3 * rows.length;
}

/** The person vouched for a control that stands there and says that, and for no other. */
function taughtLead(sheet: Sheet, row: Box, field: Field | undefined): Lead | undefined {
  if (!field) return undefined;
  const control = controlsIn(sheet, row).find(
    (each) =>
      !each.isHarmful &&
      !each.isHidden &&
      liesIn(each.box, field.selector, row) &&
      sayingOf(each) === field.label,
  );
  return control && { control, purpose: 'paper' };
}

function currencyNamedIn({ locale }: Sheet, text: string, currency?: string): string | undefined {
  const named = new Set(
    text.match(COMMON_CURRENCY) ??
      text.match(SYMBOL)?.map((symbol) => currencyOf(symbol, { locale, currency })),
  );
  return named.size === 1 ? [...named][0] : undefined;
}

/** The one currency that the page names outside its rows, as in "All amounts in CAD". */
function currencyAround(sheet: Sheet, rows: Box[]): string | undefined {
  const [first, last] = [rows[0]?.start ?? 0, rows.at(-1)?.end ?? 0];
  const around = `${sheet.text.slice(0, first)} ${sheet.text.slice(last)}`;
  const country = /\.(ca|au|nz|mx|sg|ar|cl|no|dk)$/.exec(new URL(sheet.url).hostname)?.[1];
  const local =
    country && currencyOf(/no|dk/.test(country) ? 'kr' : '$', { locale: `en-${country}` });
  return (
    currencyNamedIn(sheet, around, local) ??
    local ??
    currencyNamedIn(sheet, sheet.text.match(/R\$|[€£]|CHF/g)?.join(' ') ?? '')
  );
}
