// Reads the bills of a page as a recipe says, and notices when the page no longer agrees.

import {
  type Field,
  type Notice,
  notice,
  PAGE_WORDS,
  parseAmount,
  type SiteRecipe,
  squeeze,
  wordsOf,
} from '../../../../kit/index.ts';
import type { BillValues } from '../../shared/page-api.ts';
import { isDocument } from '../../shared/page-api.ts';
import { AMOUNT_DUE, isLabel, oneOf } from '../../shared/words.ts';
import { controlLabel, controlsIn } from '../controls/controls.ts';
import { type DocumentLink, findDocumentLink } from '../controls/document-links.ts';
import { cardsOf } from '../controls/pagination.ts';
import { byTopic } from '../papers/list-topic.ts';
import { memoize } from '../text/memoize.ts';
import { type Box, type PageText, textOf } from '../text/page-text.ts';
import { liesIn } from '../text/selectors.ts';
import { findValues, PLAIN_NUMBER, type Value } from '../values/find-values.ts';
import { candidateOf, candidatesIn, moneyIn, numberOf } from '../values/row-fields.ts';
import { BillIndex } from './bill-index.ts';
import { findTotal } from './bill-total.ts';
import { readLedger } from './ledger.ts';
import { currencyAround, currencyOver } from './list-currency.ts';
import type { MatchedRow } from './match-rows.ts';
import { matchRows } from './match-rows.ts';
import { readDate } from './read-date.ts';
import {
  isCancelled,
  isCreditNote,
  isNonBillRow,
  isPayment,
  namesCreditNotes,
  namesInvoice,
  orderStateOf,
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
  const headings = new Map(
    byTopic(values, boxes).flatMap(([{ heading }, rows]) =>
      rows.map((row) => [row, wordsOf(heading)] as const),
    ),
  );
  // A row may be only the head of an order's card, and its status stand below.
  const heads = matched.filter(({ date }) => date?.isExact).map(({ box }) => box);
  const cards = new Map(cardsOf(heads).map((card, index) => [heads[index], card]));
  const owed = rowsOfAmountsDue(matched);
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
    const isAmountDue = AMOUNT_DUE.test(amount?.label.name ?? '') || owed.has(box);
    const order = orderStateOf(pageText, cards.get(box) ?? box, reference, headings.get(box) ?? '');
    const isMonth = date.value.lacks === 'day';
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
      ...((namesCreditNotes(headings.get(box) ?? '') ||
        namesCreditNotes(reference?.label.name ?? '')) && {
        isAmongCredits: true,
      }),
      isAmountDue,
      ...(origin !== 'taught' &&
        (date.label.weight <= 0 || isMonth) && {
          otherDay: date.label.weight < 0 || isMonth ? 'certain' : 'possible',
        }),
      ...(order && { order }),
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

const PLAIN_AMOUNT = oneOf(PAGE_WORDS.amountLabels.plain, PAGE_WORDS.amountLabels.price);
const NAMES_TOTAL = 3;

/** A column in which most sums are nothing shows what is left to pay, unless its name says otherwise. */
function rowsOfAmountsDue(rows: MatchedRow[]): Set<Box> {
  const vague = rows.filter(
    ({ amount }) =>
      amount && amount.label.weight < NAMES_TOTAL && !PLAIN_AMOUNT.test(amount.label.name),
  );
  const zeros = vague.filter(({ amount }) => amount && numberOf(amount.value) === 0);
  const isDue = zeros.length > 1 && 2 * zeros.length >= vague.length;
  return new Set(isDue ? vague.map(({ box }) => box) : []);
}
