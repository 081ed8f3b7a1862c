// Chooses the groups of rows that are lists of bills or papers, and writes their recipes.

import { type ListRecipe, PAGE_WORDS, wordsOf } from '../../../../kit/index.ts';
import { tomorrow } from '../../shared/date-order.ts';
import { anyOf, BILLING, INVOICE, NOT_BILLING, type Pattern, RECEIPT } from '../../shared/words.ts';
import { addressWords } from '../controls/addresses.ts';
import { controlsIn } from '../controls/controls.ts';
import { findDocumentLink } from '../controls/document-links.ts';
import { MANY } from '../controls/document-words.ts';
import { nameInMenu } from '../controls/page-name.ts';
import { memoize } from '../text/memoize.ts';
import {
  type Box,
  encloses,
  firstFrom,
  isInHeaderOrFooter,
  isTableRow,
  overlapsRows,
  type PageText,
  rowsIn,
  selfAndAncestors,
  textOf,
  within,
} from '../text/page-text.ts';
import { selectorOf } from '../text/selectors.ts';
import { findHeaderRow } from '../values/column-headers.ts';
import { findValues, type PageValues } from '../values/find-values.ts';
import {
  type Candidate,
  candidatesIn,
  inferField,
  isBookingCode,
  shapeOf,
} from '../values/row-fields.ts';
import { evidenceOfShape } from './bill-shape.ts';
import { type ListRows, withPaperLists } from './find-paper-lists.ts';
import { readDate } from './read-date.ts';
import { findRowGroups, isBillNumber, type RowGroup, shareOf } from './row-groups.ts';
import { saysNoBill } from './row-kinds.ts';

const MAX_LISTS = 4;
const MAX_TITLES = 10;
/** How much must speak for a list being one of bills. */
const ENOUGH_EVIDENCE = 2.5;
const SPENDING = anyOf(PAGE_WORDS.bills.spending);
const SETTLED = anyOf(PAGE_WORDS.rows.paidOrUnpaid);
const DUE = anyOf(PAGE_WORDS.dateLabels.due);
const USAGE = anyOf(PAGE_WORDS.bills.usage);

export function findBillLists(pageText: PageText): ListRecipe[] {
  const values = findValues(pageText);
  const lists = withPaperLists(values, findBillGroups(values));
  const listed = lists.flatMap(({ rows }) => rows);
  return lists.map((list) => recipeOf(values, list, listed));
}

function findBillGroups(values: PageValues): RowGroup[] {
  const groups = findRowGroups(values);
  const inLists = inPageOrder(
    groups.flatMap(({ rows }) => (rows.length > 1 ? rows.slice(0, 1) : [])),
  );
  const lastRows = new Map(groups.map(({ rows }) => [rows[0], rows.at(-1) as Box]));
  const holdsList = ({ rows: [only, second] }: RowGroup): boolean =>
    !second &&
    rowsIn(inLists, only as Box).some((first) => encloses(only as Box, lastRows.get(first) as Box));
  const isList = (group: RowGroup): boolean =>
    !holdsList(group) && evidenceFor(values, group) >= ENOUGH_EVIDENCE;
  const bare = groups.find((group) => isBare(group) && group.rows.length > 1 && isList(group));
  const isPartOfBare = ({ rows }: RowGroup): boolean =>
    bare !== undefined &&
    rows.length < bare.rows.length &&
    rows.every((row) => overlapsRows(bare.rows, row));
  // Orders that show only a number and a date give way to the invoices beside them.
  const main =
    groups.find((group) => !isBare(group) && isList(group) && !isPartOfBare(group)) ??
    bare ??
    groups.find(isList);
  if (!main) return [];
  let [chosen, taken] = [[main], main.rows];
  for (const group of groups) {
    if (chosen.length === MAX_LISTS) break;
    if (group.rows.some((row) => overlapsRows(taken, row)) || !belongsWith(values, group, chosen))
      continue;
    [chosen, taken] = [[...chosen, group], inPageOrder([...taken, ...group.rows])];
  }
  return chosen;
}

/** Most of its rows have neither an amount nor a document. */
function isBare({ amounts, documents }: RowGroup): boolean {
  return shareOf(amounts, Boolean) < 0.5 && documents <= 0.6;
}

function inPageOrder(boxes: Box[]): Box[] {
  return boxes.sort((a, b) => a.index - b.index);
}

/** The headings of the page's content, but for months and years, which say nothing of a list. */
const headingsOf = memoize((pageText: PageText) => {
  const all = pageText.boxes
    .filter(
      (box) =>
        box.element.matches('h1, h2, h3, h4, caption, legend, [role="heading"]') &&
        !isInHeaderOrFooter(box),
    )
    .map((box) => ({ box, words: wordsOf(textOf(pageText, box)) }))
    .sort((a, b) => a.box.last - b.box.last);
  return {
    telling: all.filter(({ words }) => !/^(?:\w+ ){0,2}\d{4}$/.test(words) || BILLING.test(words)),
    titles: all.filter(({ box }) => box.element.localName === 'h1').slice(0, MAX_TITLES),
  };
});

/** How much the words in and around a group say that it lists bills. */
function evidenceFor(values: PageValues, group: RowGroup): number {
  const { pageText } = values;
  const { rows, dates, amounts, references, documents, links } = group;
  const first = rows[0] as Box;
  const { telling, titles: headings } = headingsOf(pageText);
  const nearest =
    telling[firstFrom(telling, ({ box }) => box.last >= first.index) - 1]?.words ??
    nameInMenu(pageText);
  const names = selfAndAncestors(first)
    .slice(1, 4)
    .map(({ element }) => wordsOf(element.getAttribute('aria-label') ?? ''));
  const header = findHeaderRow(values, first);
  const columns = header ? wordsOf(textOf(pageText, header)) : '';
  const titles = [
    wordsOf(pageText.title),
    ...headings.filter(({ box }) => box.last < first.index).map(({ words }) => words),
  ].join(' ');
  const said = (pattern: Pattern): number =>
    shareOf(rows, (row) => pattern.test(ownWords(pageText, row)));

  const priced = shareOf(amounts, Boolean);
  const isAhead = ({ value, label }: Candidate): boolean =>
    label.weight > -4 &&
    Object.values(readDate(values, value, rows)).every((day) => !day || day > tomorrow());
  if (shareOf(dates, isAhead) > 0.5) return 0;
  const hasInvoices =
    documents > 0.6 && (Math.max(said(INVOICE), said(RECEIPT)) > 0.6 || INVOICE.test(nearest));
  // Returns and support tickets have orders' numbers too, under headings of their own.
  const isOfOrders = BILLING.test(nearest) && isIssued(group);
  // A booking shows the day of travel, and leaves its price to its own page.
  const isOfBookings =
    SPENDING.test(nearest) && links > 0.8 && shareOf(references, isBookingCode) > 0.8;
  const hasOrders = shareOf(references, isBillNumber) > 0.8 && (isOfOrders || isOfBookings);
  if (priced < 0.5 && !hasInvoices && !hasOrders) return 0;
  if (isAccountCard(values, group)) return 0;
  const numbered = shareOf(references, Boolean);
  const hasDueDate = (row: Box, index: number): boolean =>
    candidatesIn(values, row, 'date').some(
      (candidate) => candidate !== dates[index] && DUE.test(candidate.label.name),
    );
  // A lone amount and date may be anything, unless they are the one entry of a list of bills.
  const isEntry = header !== undefined || (first.element.matches('li') && said(SETTLED) > 0);
  if (
    rows.length === 1 &&
    numbered + documents === 0 &&
    !(isEntry && BILLING.test(nearest) && isIssued(group) && !saysNoBill(first, values))
  )
    return 0;
  const isUsage = USAGE.test(nearest) && !(BILLING.test(columns) && documents > 0.6);
  const isOther =
    ((NOT_BILLING.test(nearest) || isUsage) && !BILLING.test(nearest)) ||
    (NOT_BILLING.test(columns) && !BILLING.test(`${columns} ${nearest}`));
  return (
    (BILLING.test(columns) || said(BILLING) > 0.6 ? 2 : 0) +
    (BILLING.test([nearest, ...names].join(' ')) ? 2 : 0) +
    (BILLING.test(titles)
      ? 1.5
      : SPENDING.test(`${nearest} ${titles}`) && numbered + links > 0.5
        ? 1.5
        : 0) +
    (BILLING.test(addressWords(pageText)) ? 1 : 0) +
    (said(SETTLED) > 0.5 ? 1.5 : 0) +
    evidenceOfShape(values, group) +
    // Only a bill has a number, a document and a day by which to pay.
    (shareOf(rows, hasDueDate) > 0.5 ? (numbered + documents > 1.6 ? 1 : 0.4) : 0) +
    (priced + numbered + links + documents) / 2 -
    (isOther ? 4 : 0)
  );
}

/**
 * A dashboard's card for an account or a contract has a date too, and a link to its bills. So a box
 * without a bill's number or file must have more to show than those.
 */
function isAccountCard(
  values: PageValues,
  { rows, dates, amounts, references }: RowGroup,
): boolean {
  const isCard = (row: Box, index: number): boolean => {
    const link = findDocumentLink(values.pageText, row);
    if (isBillNumber(references[index]) || link?.purpose === 'file') return false;
    const { label, value } = dates[index] as Candidate;
    const leadsToList = link?.control.names.some((name) => MANY.test(name)) ?? false;
    if (rows.length > 1) return leadsToList && (label.weight < 0 || !amounts[index]);
    const isDayOfIssue = label.weight >= 0 && !value.lacks;
    return leadsToList || (!amounts[index] && !isDayOfIssue && !findHeaderRow(values, row));
  };
  return shareOf(rows, isCard) > 0.5;
}

function isIssued({ dates }: RowGroup): boolean {
  return shareOf(dates, ({ score }) => score > -2) > 0.5;
}

/** A row's words without those of "Order now" and its like. */
function ownWords(pageText: PageText, row: Box): string {
  const offers = controlsIn(pageText, row).filter(({ isHarmful, box }) => isHarmful && box !== row);
  return wordsOf(
    offers.reduce(
      (text, { box }) => text.replace(textOf(pageText, box), ' '),
      textOf(pageText, row),
    ),
  );
}

function seriesOf(candidate: Candidate | undefined): string | undefined {
  return candidate && shapeOf(candidate.value.text);
}

function keysOf(values: PageValues, { dates, amounts, references }: RowGroup): string[][] {
  return dates.map((date, index) => [
    references[index]?.value.text ?? '',
    `${readDate(values, date.value).dmy} ${amounts[index]?.value.text.replace(/\D/g, '')}`,
  ]);
}

const billsOf = memoize((groups: RowGroup[], values: PageValues) => ({
  shapes: new Set(groups.flatMap(({ references }) => references.map(seriesOf)).filter(Boolean)),
  known: new Set(groups.flatMap((group) => keysOf(values, group).flat()).filter(Boolean)),
}));

/** A further list counts if it is plainly of the same bills, and has one that is not yet listed. */
function belongsWith(values: PageValues, group: RowGroup, chosen: RowGroup[]): boolean {
  const { shapes, known } = billsOf(chosen, values);
  const isNumberedAlike =
    shareOf(group.references, (candidate) => shapes.has(seriesOf(candidate))) > 0.5;
  return (
    (shareOf(group.amounts, Boolean) > 0.5 || (isNumberedAlike && isBare(group))) &&
    (isNumberedAlike || (group.documents > 0.5 && isIssued(group))) &&
    keysOf(values, group).some((keys) => !keys.some((key) => known.has(key))) &&
    evidenceFor(values, group) >= ENOUGH_EVIDENCE
  );
}

/** `listed` are the rows of every list that is kept, which a row's selector may take in. */
export function rowSelectorOf(values: PageValues, rows: Box[], listed: Box[]): string {
  const parents = new Set(rows.map(({ parent }) => parent));
  const isListed = new Set(listed);
  const isRival = (box: Box): boolean =>
    within(values.date, box).length > 0 &&
    !isListed.has(box) &&
    !(parents.has(box.parent) && (rows.length > 1 || isTableRow(box)));
  return selectorOf(values.pageText, rows, isRival);
}

function recipeOf(values: PageValues, group: ListRows, listed: Box[]): ListRecipe {
  const { rows, dates, amounts, references } = group;
  const amount = inferField(values, rows, amounts);
  const reference = inferField(values, rows, references);
  return {
    row: rowSelectorOf(values, rows, listed),
    date: inferField(values, rows, dates) ?? { selector: ':scope' },
    ...(amount && { amount }),
    ...(reference && { reference }),
  };
}
