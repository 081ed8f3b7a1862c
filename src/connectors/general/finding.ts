// Finds lists of bills by their structure: boxes that are alike, and each have a date.

import type { ListRecipe } from '../../kit/index.ts';
import { addressWords, controlsIn } from './controls.ts';
import { daysOf, tomorrow } from './days.ts';
import { isDocument, leadOf } from './documents.ts';
import { candidates, fieldOf, likeliest, type Pick, referencesOf } from './fields.ts';
import { headerOf } from './headings.ts';
import { isAside } from './reading.ts';
import { selectorOf } from './selectors.ts';
import {
  type Box,
  holds,
  isFurniture,
  isTableRow,
  lineage,
  type Sheet,
  textOf,
  within,
} from './sheet.ts';
import { type Values, valuesOf } from './values.ts';
import { anyOf, BILLING, INVOICE, NOT_BILLING, RECEIPT, wordsOf } from './words.ts';

/** Boxes that may be the rows of one list, with the likeliest values of each. */
export interface Group {
  rows: Box[];
  dates: Pick[];
  amounts: (Pick | undefined)[];
  references: (Pick | undefined)[];
  /** The share of rows that name a document, and that lead anywhere at all. */
  papers: number;
  leads: number;
  score: number;
}

const MAX_ROW_LENGTH = 4000;
const MAX_LISTS = 4;
/** How much must speak for a list being one of bills. */
const ENOUGH_EVIDENCE = 2.5;
const SPENDING =
  anyOf(`trips?, rides?, journeys?, bookings?, reservations?, payments?, charges, subscriptions?, trajets, voyages
  courses, paiements, fahrten, buchungen, zahlungen, viajes, reservas, pagos, viaggi, prenotazioni, pagamenti, ritten
  boekingen, betalingen, viagens, pagamentos`);
const SETTLED = anyOf(
  '(?:un)?paid, overdue, (?:im)?payee?, reglee?, acquittee, (?:un)?bezahlt, beglichen, pagad[ao], pagat[ao], pag[ao], betaald, voldaan',
);
const DUE = anyOf('due, pay by, echeance, *fallig*, venc*, scad*, verval*');
const METERING = anyOf(
  'usage, consumption, consommations?, verbrauch*, consum[oi]s?, verbruik*, readings',
);

export function findLists(sheet: Sheet): ListRecipe[] {
  const values = valuesOf(sheet);
  const groups = groupsOf(values);
  const holdsList = ({ rows: [only, second] }: Group): boolean =>
    !second &&
    groups.some(({ rows }) => rows.length > 1 && rows.every((row) => holds(only as Box, row)));
  const main = groups.find(
    (group) => !holdsList(group) && evidenceFor(values, group) >= ENOUGH_EVIDENCE,
  );
  if (!main) return [];
  const chosen = [main];
  for (const group of groups) {
    const taken = chosen.flatMap(({ rows }) => rows);
    const overlaps = group.rows.some((row) =>
      taken.some((other) => holds(row, other) || holds(other, row)),
    );
    if (chosen.length < MAX_LISTS && !overlaps && belongsWith(values, group, chosen))
      chosen.push(group);
  }
  return chosen.map((group) =>
    recipeOf(
      values,
      group,
      chosen.flatMap(({ rows }) => rows),
    ),
  );
}

/** The boxes that have a date, gathered by their place in the page and their look. */
export function clustersOf(values: Values): Box[][] {
  const dated = new Set(
    values.date.flatMap(({ box }) =>
      lineage(box).filter(({ start, end }) => end - start <= MAX_ROW_LENGTH),
    ),
  );
  const boxes = [...dated].filter(
    (box) => box.parent && !box.element.closest('thead, tfoot') && !isFurniture(box),
  );
  const pathOf = (box: Box): string =>
    lineage(box)
      .map(({ element }) => element.localName)
      .join();
  return [
    ...Map.groupBy(
      boxes.sort((a, b) => a.index - b.index),
      pathOf,
    ).values(),
  ].flatMap((cousins) => alike(values, cousins));
}

/** Every group, best first. Of two that are as good, the one with the smaller rows comes first. */
export function groupsOf(values: Values): Group[] {
  return clustersOf(values)
    .map((rows) => groupOf(values, rows))
    .filter(({ rows }) => rows.length > 0)
    .sort((a, b) => b.score - a.score || (b.rows[0]?.index ?? 0) - (a.rows[0]?.index ?? 0));
}

function alike(values: Values, boxes: Box[]): Box[][] {
  const sharesClass = (a: Box | undefined, b: Box | undefined): boolean => {
    const [ours, theirs] = [[...(a?.element.classList ?? [])], [...(b?.element.classList ?? [])]];
    return (
      a === b || ours.length + theirs.length === 0 || ours.some((name) => theirs.includes(name))
    );
  };
  const headingsOf = (row: Box): string => {
    const header = headerOf(values, row);
    return header ? textOf(values.sheet, header) : '';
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
    const group = groups.find(
      (rows) => isAlike(rows.at(-1) as Box, box) || isAlike(rows[0] as Box, box),
    );
    if (group) group.push(box);
    else groups.push([box]);
  }
  return groups;
}

function groupOf(values: Values, boxes: Box[]): Group {
  const { sheet } = values;
  const leadIn = (row: Box, reference?: Pick): string =>
    leadOf(sheet, row, reference?.value.text)?.purpose ?? '';
  const hasPaper = (row: Box): boolean => isDocument(leadOf(sheet, row));
  const priced = boxes.filter((row) => likeliest(values, row, 'amount') || hasPaper(row));
  const numbered = referencesOf(values, priced);
  const rows = priced.filter(
    (row, index) => numbered[index] || hasPaper(row) || !isAside(values, row, priced),
  );

  const dates = rows.map((row) => likeliest(values, row, 'date') as Pick);
  const amounts = rows.map((row) => likeliest(values, row, 'amount'));
  const references = referencesOf(values, rows);
  const papers = shareOf(rows, hasPaper);
  const leads = shareOf(rows, (row, index) => leadIn(row, references[index]) !== '');
  const named = (pick: Pick | undefined): number =>
    pick ? Math.max(-3, Math.min(3, pick.score)) / 10 : -0.6;
  const quality =
    1 +
    meanOf(dates.map(named)) * 2 +
    meanOf(amounts.map(named)) +
    shareOf(references, Boolean) / 2 +
    (papers + leads) / 4;
  // A box that holds several bills is a month or a page, however well its first one reads.
  const crowded = shareOf(rows, (row, index) => holdsRival(values, row, dates[index] as Pick));
  // The heads and bodies of cards may look alike, but only the heads have the day of issue.
  const issued = shareOf(dates, ({ label }) => label.weight >= 0);
  const evenness = Math.max(issued, 1 - issued);
  const score = Math.round(
    rows.length * Math.max(0.05, quality) * evenness * (1 - crowded / 2) * 1000,
  );
  return { rows, dates, amounts, references, papers, leads, score };
}

function holdsRival(values: Values, row: Box, { value }: Pick): boolean {
  const pathOf = (box: Box): string =>
    lineage(box, row)
      .map(({ element }) => `${element.localName}.${element.className}`)
      .join();
  const rivals = within(values.date, row).filter(
    (other) => other.box !== value.box && pathOf(other.box) === pathOf(value.box),
  );
  return rivals.some((other) => {
    const [own] = lineage(other.box, row)
      .filter((box) => !holds(box, value.box))
      .slice(-1);
    return own !== undefined && within(values.marked, own).some(({ kind }) => kind === 'amount');
  });
}

/** How much the words in and around a group say that it lists bills. */
function evidenceFor(values: Values, group: Group): number {
  const { sheet } = values;
  const { rows, dates, amounts, references, papers, leads } = group;
  const first = rows[0] as Box;
  const headings = sheet.boxes
    .filter(
      (box) =>
        box.last < first.index &&
        box.element.matches('h1, h2, h3, h4, caption, legend, [role="heading"]') &&
        !isFurniture(box),
    )
    .map((box) => ({ isMain: box.element.matches('h1'), words: wordsOf(textOf(sheet, box)) }));
  // Months and years head parts of a list, and say nothing of it.
  const nearest =
    headings.findLast(({ words }) => !/^(?:\w+ ){0,2}\d{4}$/.test(words) || BILLING.test(words))
      ?.words ?? '';
  const names = lineage(first)
    .slice(1, 4)
    .map(({ element }) => wordsOf(element.getAttribute('aria-label') ?? ''));
  const header = headerOf(values, first);
  const columns = header ? wordsOf(textOf(sheet, header)) : '';
  const titles = [
    wordsOf(sheet.title),
    ...headings.filter(({ isMain }) => isMain).map(({ words }) => words),
  ].join(' ');
  const said = (pattern: RegExp): number =>
    shareOf(rows, (row) => pattern.test(ownWords(sheet, row)));

  const priced = shareOf(amounts, Boolean);
  const isAhead = ({ value, label }: Pick): boolean =>
    label.weight > -4 &&
    Object.values(daysOf(values, value, rows)).every((day) => !day || day > tomorrow());
  if (shareOf(dates, isAhead) > 0.5) return 0;
  if (
    priced < 0.5 &&
    !(papers > 0.6 && (Math.max(said(INVOICE), said(RECEIPT)) > 0.6 || INVOICE.test(nearest)))
  )
    return 0;
  const numbered = shareOf(references, Boolean);
  const hasDueDate = (row: Box, index: number): boolean =>
    candidates(values, row, 'date').some(
      (pick) => pick !== dates[index] && DUE.test(pick.label.name),
    );
  if (rows.length === 1 && numbered + papers === 0) return 0;
  const isOther = (NOT_BILLING.test(nearest) || METERING.test(nearest)) && !BILLING.test(nearest);
  return (
    (BILLING.test(columns) || said(BILLING) > 0.6 ? 2 : 0) +
    (BILLING.test([nearest, ...names].join(' ')) ? 2 : 0) +
    (BILLING.test(titles)
      ? 1.5
      : SPENDING.test(`${nearest} ${titles}`) && numbered + leads > 0.5
        ? 1.5
        : 0) +
    (BILLING.test(addressWords(sheet)) ? 1 : 0) +
    (said(SETTLED) > 0.5 ? 1.5 : 0) +
    (shareOf(rows, hasDueDate) > 0.5 ? 0.4 : 0) +
    (priced + numbered + leads + papers) / 2 -
    (isOther ? 4 : 0)
  );
}

/** A row's words without those of "Order now" and its like. */
function ownWords(sheet: Sheet, row: Box): string {
  const offers = controlsIn(sheet, row).filter(({ isHarmful, box }) => isHarmful && box !== row);
  return wordsOf(
    offers.reduce((text, { box }) => text.replace(textOf(sheet, box), ' '), textOf(sheet, row)),
  );
}

/** A further list counts if it is plainly of the same bills, and has one that is not yet listed. */
function belongsWith(values: Values, group: Group, chosen: Group[]): boolean {
  const shapeOf = (pick: Pick | undefined): string | undefined =>
    pick?.value.text.replace(/\d/g, '9').replace(/\p{L}/gu, 'a');
  const keysOf = ({ dates, amounts, references }: Group): string[][] =>
    dates.map((date, index) => [
      references[index]?.value.text ?? '',
      `${daysOf(values, date.value).dmy} ${amounts[index]?.value.text.replace(/\D/g, '')}`,
    ]);
  const shapes = new Set(
    chosen.flatMap(({ references }) => references.map(shapeOf)).filter(Boolean),
  );
  const known = new Set(chosen.flatMap(keysOf).flat().filter(Boolean));
  const isNumberedAlike = shareOf(group.references, (pick) => shapes.has(shapeOf(pick))) > 0.5;
  const isIssued = shareOf(group.dates, ({ score }) => score > -2) > 0.5;
  return (
    shareOf(group.amounts, Boolean) > 0.5 &&
    (isNumberedAlike || (group.papers > 0.5 && isIssued)) &&
    keysOf(group).some((keys) => !keys.some((key) => known.has(key))) &&
    evidenceFor(values, group) >= ENOUGH_EVIDENCE
  );
}

/** `listed` are the rows of every list that is kept, which a row's selector may take in. */
export function rowSelectorOf(values: Values, rows: Box[], listed: Box[]): string {
  const parents = new Set(rows.map(({ parent }) => parent));
  const isRival = (box: Box): boolean =>
    within(values.date, box).length > 0 &&
    !listed.includes(box) &&
    !(parents.has(box.parent) && (rows.length > 1 || isTableRow(box)));
  return selectorOf(values.sheet, rows, isRival);
}

function recipeOf(values: Values, group: Group, listed: Box[]): ListRecipe {
  const { rows, dates, amounts, references } = group;
  const amount = fieldOf(values, rows, amounts);
  const reference = fieldOf(values, rows, references);
  return {
    row: rowSelectorOf(values, rows, listed),
    date: fieldOf(values, rows, dates) ?? { selector: ':scope' },
    ...(amount && { amount }),
    ...(reference && { reference }),
  };
}

function meanOf(numbers: number[]): number {
  return numbers.reduce((sum, number) => sum + number, 0) / Math.max(1, numbers.length);
}

function shareOf<Item>(items: Item[], test: (item: Item, index: number) => boolean): number {
  return meanOf(items.map((item, index) => Number(test(item, index))));
}
