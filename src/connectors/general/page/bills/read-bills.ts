// Reads the bills of a page as a recipe says, and notices when the page no longer agrees.

import {
  currencyOf,
  type Field,
  type ListRecipe,
  type Notice,
  notice,
  parseAmount,
  printedPattern,
  type SiteRecipe,
  squeeze,
  VALUE_WORDS,
  wordsOf,
} from '../../../../kit/index.ts';
import type { BillValues } from '../../shared/page-api.ts';
import { isDocument } from '../../shared/page-api.ts';
import { AMOUNT_DUE, isLabel } from '../../shared/words.ts';
import { controlLabel, controlsIn } from '../controls/controls.ts';
import { type DocumentLink, findDocumentLink } from '../controls/document-links.ts';
import { byTopic } from '../papers/list-topic.ts';
import { memoize } from '../text/memoize.ts';
import { type Box, encloses, type PageText, textOf, within } from '../text/page-text.ts';
import { liesIn, selectBoxes } from '../text/selectors.ts';
import { findValues, type PageValues, PLAIN_NUMBER, type Value } from '../values/find-values.ts';
import {
  candidateOf,
  candidatesIn,
  type FieldMatch,
  moneyIn,
  readField,
} from '../values/row-fields.ts';
import { BillIndex } from './bill-index.ts';
import { findTotal } from './bill-total.ts';
import { readLedger } from './ledger.ts';
import { readDate } from './read-date.ts';
import {
  isCancelled,
  isCreditNote,
  isNonBillRow,
  isPayment,
  namesCreditNotes,
  namesInvoice,
} from './row-kinds.ts';
import { separatePapers } from './separate-papers.ts';
import { holdsSeveralBills } from './several-bills.ts';

export interface BillOnPage extends BillValues {
  box: Box;
  fields: Value[];
  link?: DocumentLink;
}

export interface PageBills {
  rows: BillOnPage[];
  skipped: Notice[];
  /** Most rows have their values where the recipe says, under the same names. */
  fits: boolean;
}

export interface MatchedRow {
  box: Box;
  list: ListRecipe;
  date?: FieldMatch;
  amount?: FieldMatch;
  reference?: FieldMatch;
  isExact: boolean;
}

const COMMON_CURRENCY =
  /(?<![A-Za-z])(?:USD|CAD|AUD|NZD|MXN|ARS|CLP|COP|SGD|HKD|EUR|GBP|CHF|BRL|SEK|NOK|DKK|PLN|CZK|JPY|CNY|INR|ZAR)(?![A-Za-z])/g;
const SYMBOL = new RegExp(
  String.raw`R\$|[€£$¥]|\b${printedPattern(VALUE_WORDS.currencies.EUR)}\b`,
  'gi',
);

const billsByRecipe = memoize((_: PageText) => new Map<string, PageBills>());

/** The result is shared by all who ask, and is not theirs to change. */
export function readBills(pageText: PageText, siteRecipe: SiteRecipe): PageBills {
  const known = billsByRecipe(pageText);
  const key = JSON.stringify([siteRecipe.recipe, siteRecipe.origin]);
  const bills = known.get(key) ?? applyRecipe(pageText, siteRecipe);
  known.set(key, bills);
  return bills;
}

function applyRecipe(pageText: PageText, { recipe, origin }: SiteRecipe): PageBills {
  const values = findValues(pageText);
  const taught = ({ box, list }: Pick<MatchedRow, 'box' | 'list'>): DocumentLink | undefined =>
    taughtLink(pageText, box, origin === 'taught' ? list.document : undefined);
  const {
    bills: matched,
    papers,
    skipped,
  } = separatePapers(values, matchRows(values, recipe.lists), recipe, taught);
  const boxes = matched.map(({ box }) => box);
  const result: PageBills = { rows: [], skipped, fits: false };
  const counts = { exact: papers.length, other: 0 };
  const byList = new Map(recipe.lists.map((list) => [list, new BillIndex<BillOnPage>()]));
  const places = new Map<BillOnPage, number>();
  const hasInvoices = boxes.some((box) => namesInvoice(pageText, box));
  const ledger = readLedger(values, boxes);
  const credited = new Set(
    byTopic(values, boxes).flatMap(([{ heading }, rows]) =>
      namesCreditNotes(wordsOf(heading)) ? rows : [],
    ),
  );
  const pageCurrency = recipe.currency ?? currencyAround(pageText, boxes);

  const skip = (box: Box, cause: Notice): void => {
    const item = squeeze(textOf(pageText, box)).slice(0, 60);
    result.skipped.push(notice('item_skipped', { item }, cause));
  };

  for (const { box, list, date, reference, isExact, ...read } of matched) {
    const several = holdsSeveralBills(values, box);
    if (several === 'certain' || (several && origin !== 'taught')) {
      counts.other++;
      skip(box, notice('several_bills', {}));
      continue;
    }
    const entry = ledger.get(box);
    if (entry?.kind === 'payment') continue;
    const moved =
      entry && (origin === 'found' || !read.amount) && candidateOf(values, box, entry.amount);
    const amount = moved || read.amount;
    const link =
      taught({ box, list }) ?? read.link ?? findDocumentLink(pageText, box, reference?.value.text);
    const hasDocument = isDocument(link);
    const hasMoney = candidatesIn(values, box, 'amount').some(
      ({ value }) => value.weight > PLAIN_NUMBER,
    );
    const mayBeOther = !isExact || matched.length > 2;
    if (
      !reference &&
      !hasDocument &&
      (!hasMoney || (mayBeOther && isNonBillRow(values, box, boxes)))
    )
      continue;
    if (!hasDocument && hasInvoices && isPayment(pageText, box)) continue;
    const days = date ? readDate(values, date.value, boxes) : {};
    const isUnread = !days.dmy && !days.mdy;
    if (isUnread && !(hasMoney && (reference || hasDocument || date))) continue;
    counts[
      isExact || (entry && date?.isExact) || (list.amount && !hasMoney && date?.isExact)
        ? 'exact'
        : 'other'
    ]++;
    if (!date || isUnread) {
      const cause = date
        ? notice('bad_date', { text: date.value.text })
        : notice('no_issue_date', {});
      skip(box, cause);
      continue;
    }

    const hints = {
      locale: pageText.locale,
      currency: currencyOver(pageText, amount?.label.heading ?? '', pageCurrency) ?? pageCurrency,
    };
    const money = amount ? parseAmount(amount.value.text, hints) : null;
    const sum = money && (entry?.isReversed ? -money.amount : money.amount);
    const isAmountDue = AMOUNT_DUE.test(amount?.label.name ?? '');
    const total =
      (!money || isAmountDue) &&
      findTotal(
        values,
        moneyIn(values, box).filter((figure) => figure !== amount?.value),
      );
    const row: BillOnPage = {
      box,
      fields: [date, amount, reference].flatMap((taken) => taken?.value ?? []),
      days,
      amount: sum,
      currency: money?.currency ?? null,
      reference: reference?.value.text,
      isRefund: (sum ?? 0) < 0 || entry?.kind === 'credit' || isCreditNote(pageText, box),
      isVoid: isCancelled(pageText, box),
      ...((credited.has(box) || namesCreditNotes(reference?.label.name ?? '')) && {
        isAmongCredits: true,
      }),
      isAmountDue,
      ...(origin !== 'taught' &&
        date.label.weight <= 0 &&
        !date.value.lacks && { otherDay: date.label.weight < 0 ? 'certain' : 'possible' }),
      ...(entry?.kind === 'bill' && entry.isReversed && { isDebit: true }),
      ...(total && { total: parseAmount(total.text, hints) ?? undefined }),
      isMain: list === recipe.lists[0],
      link,
    };
    // A second list may show a bill again, as a summary card or a copy for small screens does.
    const others = recipe.lists.filter((other) => other !== list);
    const twin = others.map((other) => byList.get(other)?.find(row)).find(Boolean);
    if (twin && !row.isMain) continue;
    const place = (twin && places.get(twin)) ?? result.rows.length;
    if (twin) for (const index of byList.values()) index.delete(twin);
    result.rows[place] = row;
    places.set(row, place);
    byList.get(list)?.add(row);
  }
  const isSparse = result.rows.length === 1 || result.rows.some(({ amount }) => amount === null);
  if (isSparse) for (const row of result.rows) row.mayLoseAmount = true;
  if (papers.length > 0)
    result.rows = [...result.rows, ...papers].sort((a, b) => a.box.index - b.box.index);
  result.fits = counts.exact > 0 && counts.exact >= counts.other;
  return result;
}

/** Each row goes to the list whose recipe fits it best. */
function matchRows(values: PageValues, lists: ListRecipe[]): MatchedRow[] {
  const byBox = new Map<Box, MatchedRow>();
  for (const list of lists) {
    const boxes = selectBoxes(values.pageText, list.row);
    for (const [index, box] of boxes.entries()) {
      const next = boxes[index + 1];
      const wrapsRows =
        next &&
        encloses(box, next) &&
        within(values.date, next).length > 0 &&
        within(values.datesAndAmounts, next).length > 1;
      if (wrapsRows || byBox.get(box)?.isExact || box.element.closest('thead, tfoot')) continue;
      const taken = (kind: 'date' | 'amount' | 'reference'): FieldMatch | undefined =>
        list[kind] && readField(values, box, kind, list[kind] as Field);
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

/** The person vouched for a control that stands there and says that, and for no other. */
function taughtLink(
  pageText: PageText,
  row: Box,
  field: Field | undefined,
): DocumentLink | undefined {
  if (!field) return undefined;
  const control = controlsIn(pageText, row).find(
    (each) =>
      !each.isHarmful &&
      !each.isHidden &&
      liesIn(each.box, field.selector, row) &&
      isLabel(controlLabel(each), field.label),
  );
  return control && { control, purpose: 'document' };
}

function currencyNamedIn(
  { locale }: PageText,
  text: string,
  currency?: string,
): string | undefined {
  const named = new Set(
    text.match(COMMON_CURRENCY) ??
      text.match(SYMBOL)?.map((symbol) => currencyOf(symbol, { locale, currency })),
  );
  return named.size === 1 ? [...named][0] : undefined;
}

/** A column's heading may end in any currency's symbol, as "Kwota (zł)" and "金額(円)" do. */
function currencyOver(pageText: PageText, heading: string, currency?: string): string | undefined {
  const symbol = /[([, /]([^\s()[\],/]{1,4})[)\]]?$/.exec(heading)?.[1];
  return (
    currencyNamedIn(pageText, heading, currency) ??
    (symbol && !/^[A-Z]{3}$/.test(symbol)
      ? currencyOf(symbol, { locale: pageText.locale, currency })
      : undefined)
  );
}

/** The one currency that the page names outside its rows, as in "All amounts in CAD". */
export function currencyAround(pageText: PageText, rows: Box[]): string | undefined {
  const [first, last] = [rows[0]?.start ?? 0, rows.at(-1)?.end ?? 0];
  const around = `${pageText.text.slice(0, first)} ${pageText.text.slice(last)}`;
  const country = /\.(ca|au|nz|mx|sg|ar|cl|no|dk)$/.exec(new URL(pageText.url).hostname)?.[1];
  const local =
    country && currencyOf(/no|dk/.test(country) ? 'kr' : '$', { locale: `en-${country}` });
  return (
    currencyNamedIn(pageText, around, local) ??
    local ??
    currencyNamedIn(pageText, pageText.text.match(/R\$|[€£]|CHF/g)?.join(' ') ?? '')
  );
}
