// Gathers a page's boxes into possible lists by their structure: they are alike, and each have a date.

import { controlsIn, isControl } from '../controls/controls.ts';
import { findDocumentLink, findDocumentLinks, isMenuEntry } from '../controls/document-links.ts';
import { memoize } from '../text/memoize.ts';
import {
  type Box,
  boxesIn,
  classPathOf,
  encloses,
  isInHeaderOrFooter,
  isTableRow,
  selfAndAncestors,
  textOf,
  within,
} from '../text/page-text.ts';
import { findHeaderRow } from '../values/column-headers.ts';
import type { PageValues } from '../values/find-values.ts';
import {
  bestCandidate,
  billNumbersIn,
  type Candidate,
  candidateOf,
  chooseReferences,
  NUMBER_SCORE,
} from '../values/row-fields.ts';
import { chooseAmounts } from './item-prices.ts';
import { readLedger } from './ledger.ts';
import { hasDocument, isNonBillRow } from './row-kinds.ts';
import { holdsSeveralBills } from './several-bills.ts';

/** Boxes that may be the rows of one list, with the likeliest values of each. */
export interface RowGroup {
  rows: Box[];
  dates: Candidate[];
  amounts: (Candidate | undefined)[];
  references: (Candidate | undefined)[];
  /** The share of rows that name a document, and that lead anywhere at all. */
  documents: number;
  links: number;
  score: number;
}

const MAX_ROW_LENGTH = 4000;
/** How many of the boxes around a date are tried as its row. */
const MAX_LEVELS = 20;
/** Of more wrappers than this around a box, only the outermost is tried as a row too. */
const MAX_WRAPPERS = 3;
/** How many kinds of box may stand between two rows of one list. */
const MAX_KINDS_BETWEEN = 50;

/** The boxes that have a date, gathered by their place in the page and their look. */
export function clustersOf(values: PageValues): Box[][] {
  const dated = new Set<Box>();
  for (const date of values.date) {
    let [wrappers, levels] = [0, 0];
    for (
      let box = date.box;
      box.parent && box.end - box.start <= MAX_ROW_LENGTH;
      box = box.parent
    ) {
      if (dated.has(box) || levels === MAX_LEVELS) break;
      wrappers = isWrapper(box) ? wrappers + 1 : 0;
      if (wrappers > MAX_WRAPPERS && isWrapper(box.parent)) continue;
      dated.add(box);
      levels++;
    }
  }
  const boxes = [...dated].filter(
    (box) => !box.element.closest('thead, tfoot') && !isInHeaderOrFooter(box),
  );
  const paths = new Map<string, number>();
  const pathOf: (box: Box) => number = memoize(({ parent, element }: Box): number => {
    const path = `${parent && pathOf(parent)} ${element.localName}`;
    if (!paths.has(path)) paths.set(path, paths.size);
    return paths.get(path) as number;
  });
  return [
    ...Map.groupBy(
      boxes.sort((a, b) => a.index - b.index),
      (box) => pathOf(box),
    ).values(),
  ].flatMap((cousins) => groupAlike(values, cousins));
}

/** It adds nothing to the one box that it holds. */
function isWrapper(box: Box): boolean {
  const { children, start, end, hidden, element } = box;
  return (
    children.length === 1 &&
    children[0]?.start === start &&
    children[0].end === end &&
    hidden.length === 0 &&
    !isTableRow(box) &&
    element.localName !== 'li' &&
    !isControl(box)
  );
}

/** Every group, best first. Of two that are as good, the one with the smaller rows comes first. */
export const findRowGroups: (values: PageValues) => RowGroup[] = memoize((values: PageValues) =>
  clustersOf(values)
    .map((rows) => groupOf(values, rows))
    .filter((group) => group.rows.length > 0 && !isPartsOfOne(values, group))
    .sort((a, b) => b.score - a.score || (b.rows[0]?.index ?? 0) - (a.rows[0]?.index ?? 0)),
);

/**
 * A card's parts may share a layout's classes, one with its number and one with its document. The
 * rows of a list have a parent in common, or else some kind of value.
 */
function isPartsOfOne({ pageText }: PageValues, { rows, amounts, references }: RowGroup): boolean {
  const documents = rows.map((row) => hasDocument(pageText, row));
  return (
    rows.length > 1 &&
    new Set(rows.map(({ parent }) => parent)).size === rows.length &&
    !amounts.some(Boolean) &&
    [references, documents].every((kind) => kind.filter(Boolean).length < 2)
  );
}

function groupAlike(values: PageValues, boxes: Box[]): Box[][] {
  const sharesClass = (a: Box | undefined, b: Box | undefined): boolean => {
    const [ours, theirs] = [[...(a?.element.classList ?? [])], [...(b?.element.classList ?? [])]];
    return (
      a === b || ours.length + theirs.length === 0 || ours.some((name) => theirs.includes(name))
    );
  };
  const headingsOf = (row: Box): string => {
    const header = findHeaderRow(values, row);
    return header ? textOf(values.pageText, header) : '';
  };
  const isAlike = (a: Box, b: Box): boolean => {
    const isListed = isTableRow(a) || a.element.localName === 'li';
    if (isListed && a.parent === b.parent) return true;
    if (isTableRow(a))
      return headingsOf(a) === headingsOf(b) && a.children.length === b.children.length;
    return sharesClass(a, b) && sharesClass(a.parent, b.parent);
  };
  const groups: Box[][] = [];
  for (const box of boxes) {
    const group = groups
      .slice(-MAX_KINDS_BETWEEN)
      .find((rows) => isAlike(rows.at(-1) as Box, box) || isAlike(rows[0] as Box, box));
    if (group) group.push(box);
    else groups.push([box]);
  }
  return groups;
}

function groupOf(values: PageValues, boxes: Box[]): RowGroup {
  const { pageText } = values;
  const linkIn = (row: Box, reference?: Candidate): string =>
    findDocumentLink(pageText, row, reference?.value.text)?.purpose ?? '';
  const single = boxes.filter((box) => !holdsSeveralBills(values, box));
  const ledger = readLedger(values, single);
  const entries = single.filter((row) => ledger.get(row)?.kind !== 'payment');
  const totals = chooseAmounts(values, entries);
  const amountOf = new Map(
    entries.map((row, index) => {
      const moved = ledger.get(row)?.amount;
      return [row, moved ? candidateOf(values, row, moved) : totals[index]];
    }),
  );
  // A row without an amount or a document is a bill's only if it has the number of one.
  const listed = chooseReferences(values, entries);
  const priced = entries.filter(
    (row, index) =>
      bestCandidate(values, row, 'amount') ||
      hasDocument(pageText, row) ||
      isBillNumber(listed[index]),
  );
  const numbered = chooseReferences(values, priced);
  const rows = priced.filter(
    (row, index) =>
      (numbered[index] || hasDocument(pageText, row) || !isNonBillRow(values, row, priced)) &&
      !(priced.length === 1 && wrapsOneRow(values, row)),
  );

  const dates = rows.map((row) => bestCandidate(values, row, 'date') as Candidate);
  const amounts = rows.map((row) => amountOf.get(row));
  const references = chooseReferences(values, rows);
  const documents = shareOf(rows, (row) => hasDocument(pageText, row));
  const links = shareOf(rows, (row, index) => linkIn(row, references[index]) !== '');
  const named = (candidate: Candidate | undefined): number =>
    candidate ? Math.max(-3, Math.min(3, candidate.score)) / 10 : -0.6;
  const quality =
    1 +
    meanOf(dates.map(named)) * 2 +
    meanOf(amounts.map(named)) +
    shareOf(references, Boolean) / 2 +
    (documents + links) / 4;
  // A box that holds several bills is a month or a page, however well its first one reads.
  const crowded = shareOf(rows, (row, index) => holdsRival(values, row, dates[index] as Candidate));
  // The heads and bodies of cards may look alike, but only the heads have the day of issue.
  const issued = shareOf(dates, ({ label }) => label.weight >= 0);
  const evenness = Math.max(issued, 1 - issued);
  const score = Math.round(
    rows.length * Math.max(0.05, quality) * evenness * (1 - crowded / 2) * 1000,
  );
  return { rows, dates, amounts, references, documents, links, score };
}

/** It is called a number, or has a number's sign, and is more than a count. */
export function isBillNumber(reference: Candidate | undefined): boolean {
  return reference !== undefined && reference.score >= NUMBER_SCORE;
}

/** The box around a list of one row has nothing to add to it, and would hold the next bill too. */
function wrapsOneRow(values: PageValues, box: Box): boolean {
  const { pageText } = values;
  const date = bestCandidate(values, box, 'date') as Candidate;
  const inner = selfAndAncestors(date.value.box, box).slice(0, -1);
  const has = (part: Box): boolean[] => [
    bestCandidate(values, part, 'amount') !== undefined,
    billNumbersIn(values, part).length > 0,
    findDocumentLinks(pageText, part).length > 0 || (part !== box && hasDocument(pageText, part)),
  ];
  const isNumbered = (part: Box): boolean => billNumbersIn(values, part).length > 0;
  // The page's title and menu are no part of a bill, nor are the figures that come with them.
  const isPage = (part: Box): boolean =>
    boxesIn(pageText, part).some(
      ({ element }) => element.localName === 'h1' && !/\d/.test(element.textContent),
    ) || controlsIn(pageText, part).some((control) => isMenuEntry(pageText, control));
  if (isPage(box) && inner.some((part) => isNumbered(part) && !isPage(part))) return true;

  const row = inner.find((part) => isTableRow(part) || part.element.matches('li, article'));
  if (!row) return false;
  const own = has(row);
  if (isNumbered(row) && findHeaderRow(values, row) && !isNumberedBeside(values, box, row))
    return true;
  return own.includes(true) && has(box).every((isThere, index) => !isThere || own[index]);
}

/** An order's card may have a table of its invoices. */
function isNumberedBeside(values: PageValues, box: Box, row: Box): boolean {
  return billNumbersIn(values, box).some(({ value }) => !encloses(row, value.box));
}

function holdsRival(values: PageValues, row: Box, { value }: Candidate): boolean {
  const path = classPathOf(value.box, row);
  const rivals = within(values.date, row).filter(
    (other) => other.box !== value.box && classPathOf(other.box, row) === path,
  );
  return rivals.some((other) => {
    const [own] = selfAndAncestors(other.box, row)
      .filter((box) => !encloses(box, value.box))
      .slice(-1);
    return (
      own !== undefined && within(values.datesAndAmounts, own).some(({ kind }) => kind === 'amount')
    );
  });
}

function meanOf(numbers: number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0) / Math.max(1, numbers.length);
}

export function shareOf<Item>(items: Item[], test: (item: Item, index: number) => boolean): number {
  return meanOf(items.map((item, index) => Number(test(item, index))));
}
