// Chooses the groups of rows that are lists of papers, or mailboxes of papers and bills.

import { PAGE_WORDS, wordPattern, wordsOf } from '../../../../kit/index.ts';
import { anyOf } from '../../shared/words.ts';
import { addressWords } from '../controls/addresses.ts';
import { isControl } from '../controls/controls.ts';
import { COPY, DOWNLOAD } from '../controls/document-words.ts';
import { type ClassifiedRow, classifyRows } from '../papers/classify-rows.ts';
import type { ListTopic } from '../papers/list-topic.ts';
import { offersFile } from '../papers/paper-links.ts';
import { roughDatesOf } from '../papers/rough-dates.ts';
import { type Box, boxesIn, isTableRow, overlapsRows, within } from '../text/page-text.ts';
import type { PageValues } from '../values/find-values.ts';
import { bestCandidate, type Candidate, chooseReferences } from '../values/row-fields.ts';
import { clustersOf, type RowGroup } from './row-groups.ts';

/** The rows of a list, and the values that its recipe is written from. */
export type ListRows = Pick<RowGroup, 'rows' | 'amounts' | 'references'> & {
  dates: (Candidate | undefined)[];
};

/** As many as a recipe may have. */
const MAX_LISTS = 8;
const { general, titleLabels, issuerLabels, marks, ...paperWords } = PAGE_WORDS.papers;
const ANY_PAPER = anyOf(...Object.values(paperWords));
/** "2024" or "Payslips 2024" leads to a year's list. */
const YEAR_OF_LIST = new RegExp(`^(?:${wordPattern(paperWords.sections)} )?\\d{4}$`);
const NAVIGATION = 'nav, [role="tablist"], [role="menu"], [role="navigation"]';

/** A page's lists of bills, widened to the papers among them, and then its lists of papers. */
export function withPaperLists(values: PageValues, billLists: ListRows[]): ListRows[] {
  const { pageText } = values;
  const lines = [pageText.title, ...pageText.text.split('\n')];
  if (
    !lines.some(
      (line) =>
        ANY_PAPER.test(wordsOf(line)) || (billLists.length === 0 && DOWNLOAD.test(wordsOf(line))),
    )
  )
    return billLists;

  const date = [...values.date, ...roughDatesOf(values)].sort((a, b) => a.start - b.start);
  const groups = clustersOf({ ...values, date })
    .map((cluster) =>
      cluster.filter((row) => !row.element.closest(NAVIGATION) && !isSectionHead(values, row)),
    )
    .filter((cluster) => cluster.some((row) => boxesIn(pageText, row).some(isControl)))
    .map((cluster) => ({
      cluster,
      found: classifyRows(values, cluster).flatMap(({ topic, rows }) =>
        isList(values, topic, rows, billLists.length > 0) ? rows.filter(isWanted) : [],
      ),
    }))
    .filter(({ found }) => found.length > 0)
    .sort((a, b) => b.found.length - a.found.length || breadthOf(b.cluster) - breadthOf(a.cluster));

  const lists = [...billLists];
  const homes = new Map(lists.flatMap(({ rows }, index) => rows.map((row) => [row, index])));
  let taken = inPageOrder([...homes.keys()]);
  for (const { cluster, found } of groups) {
    const fresh = found.map(({ row }) => row).filter((row) => !homes.has(row));
    if (fresh.length === 0 || fresh.some((row) => overlapsRows(taken, row))) continue;
    const index = cluster.map((row) => homes.get(row)).find((home) => home !== undefined);
    if (index === undefined && lists.length === MAX_LISTS) continue;
    const held = index === undefined ? undefined : lists[index];
    const isBill = new Set(found.filter(({ verdict }) => verdict === 'bill').map(({ row }) => row));
    const list = held ? widened(held, fresh) : listOf(values, fresh, isBill);
    lists[index ?? lists.length] = list;
    for (const row of fresh) homes.set(row, lists.indexOf(list));
    taken = inPageOrder([...taken, ...fresh]);
  }
  return lists;
}

/** "Tax year 2025" unfolds that year's papers, and is none. */
function isSectionHead(values: PageValues, row: Box): boolean {
  const summary = row.element.matches('summary, summary *')
    ? row
    : row.children.find(({ element }) => element.localName === 'summary');
  return (
    summary !== undefined &&
    within(values.date, summary).length === 0 &&
    (summary === row || within(values.date, row).length > 1)
  );
}

function inPageOrder(boxes: Box[]): Box[] {
  return boxes.sort((a, b) => a.index - b.index);
}

function isWanted({ verdict, link, isNamed }: ClassifiedRow): boolean {
  const isYear = link?.purpose !== 'file' && YEAR_OF_LIST.test(link?.control.names[0] ?? '');
  return link !== undefined && !isYear && verdict !== 'general' && (verdict !== 'bill' || isNamed);
}

/** Of a cell and its row, the row has the whole of a paper. Around one row, a box is too wide. */
function breadthOf([first, second]: Box[]): number {
  if (!first) return 0;
  const isRow = isTableRow(first) || first.element.localName === 'li';
  return second ? -first.index : isRow ? Number.MAX_SAFE_INTEGER : first.index;
}

function isList(
  values: PageValues,
  topic: ListTopic,
  rows: ClassifiedRow[],
  isBesideBills: boolean,
): boolean {
  const wanted = rows.filter(isWanted);
  const papers = wanted.filter(({ verdict }) => verdict !== 'bill');
  const share = (test: (row: ClassifiedRow) => boolean): number =>
    wanted.filter(test).length / Math.max(1, wanted.length);
  const files = share(
    ({ link, row }) =>
      link?.purpose === 'file' ||
      offersFile(values.pageText, row) ||
      COPY.test(addressWords(link?.control ?? {})),
  );
  const named = share(({ isNamed }) => isNamed);
  // A box that holds several dated things is a whole list or a section, and no row.
  const isCrowded = ({ row }: ClassifiedRow): boolean => within(values.date, row).length > 4;
  if (rows.some(isCrowded) || (papers.length === 0 && (isBesideBills || !topic.hasPapers)))
    return false;
  if (topic.sure) return rows.length > 1 || files > 0 || named > 0;
  // Contracts that each lead to a page of their own are a menu, and messages are no papers.
  if (topic.hasPapers)
    return rows.length > 1
      ? files >= 0.5 || named >= 0.3
      : named > 0 && (files > 0 || share(({ link, box }) => link?.control.box === box) > 0);
  // Beside its bills, a utility's "Latest statement" is one of them.
  const isTwin = isBesideBills && papers.every(({ verdict }) => verdict === 'statement');
  return !isTwin && files >= 0.5 && (named >= 0.5 || (topic.kind !== undefined && rows.length > 1));
}

function listOf(values: PageValues, rows: Box[], isBill: Set<Box>): ListRows {
  const bills = rows.filter((row) => isBill.has(row));
  const numbers = new Map(
    chooseReferences(values, bills).map((each, index) => [bills[index], each]),
  );
  return {
    rows,
    dates: rows.map((row) => bestCandidate(values, row, 'date')),
    amounts: rows.map((row) =>
      isBill.has(row) ? bestCandidate(values, row, 'amount') : undefined,
    ),
    references: rows.map((row) => numbers.get(row)),
  };
}

/** The bills still say where the values stand. */
function widened(list: ListRows, added: Box[]): ListRows {
  const rows = inPageOrder([...list.rows, ...added]);
  const places = new Map(list.rows.map((row, index) => [row, index]));
  const spread = (candidates: ListRows['dates']): ListRows['dates'] =>
    rows.map((row) => candidates[places.get(row) ?? -1]);
  const { dates, amounts, references } = list;
  return { rows, dates: spread(dates), amounts: spread(amounts), references: spread(references) };
}
