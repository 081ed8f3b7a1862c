import { type Notice, type Page, problem, type SiteRecipe } from '../../kit/index.ts';
import { type Activity, activityOf, begin, listen, wasShown } from './activity.ts';
import { type Control, controlsIn, press } from './controls.ts';
import type { Days, OrderClues } from './days.ts';
import { documentsIn, embeddedIn, type Lead, type Purpose } from './documents.ts';
import { emptinessOf, saysEmpty } from './emptiness.ts';
import { fitted } from './fitting.ts';
import { countOf, hasBarredTurn, rewindOf, turnOf } from './paging.ts';
import { type ReadRow, read } from './reading.ts';
import { type Box, holds, lineage, type Sheet, sheetOf, textOf } from './sheet.ts';
import { isSignedIn, showsSignedOut } from './signed-in.ts';
import { accountOf } from './site.ts';
import { statementsIn } from './statements.ts';
import { cluesOf } from './survey.ts';
import { valuesOf } from './values.ts';
import { billsTabOf, viewsOf, yearMenuOf } from './views.ts';
import { oneOf } from './words.ts';

/** The way to a document. Without an address, a control has to be pressed. */
export interface Way {
  purpose: Purpose;
  url?: string;
}

export interface BillRow extends Omit<ReadRow, 'box' | 'fields' | 'lead'> {
  /** Finds the row again on the same page. */
  id: string;
  /** How its details name the bill: its number, or its amount and date as printed. */
  marks: string[];
  days: Days;
  way?: Way;
}

export interface Shown extends Activity {
  url: string;
  rows: BillRow[];
  /** The page says that there are no bills. */
  saysEmpty: boolean;
  /** One view of several has no rows, and does not say why. */
  isBlank: boolean;
  skipped: Notice[];
  clues: OrderClues;
  account?: string;
  canTurn: boolean;
  /** The page says that it is not the last, as in "Page 1 of 3". */
  saysMore: boolean;
  total?: number;
  views: { name: string; isShown: boolean }[];
  statements: (Way & { name: string })[];
  isSignedIn: boolean;
}

export type Move = 'turn' | 'rewind' | 'scroll' | 'years' | 'bills' | { view: string };

const CLOSE = oneOf(
  'close(?: (?:dialog|details|modal|panel|window))?, fermer, schliessen, cerrar, chiudi, sluit(?:en)?, fechar, x',
);

export function onWorkerReady(): void {
  listen();
}

function sheetIn(page: Page): Sheet {
  return sheetOf(page.document, page.url);
}

export function checkAuthenticated(page: Page): boolean {
  return isSignedIn(page);
}

function wayOf(lead: Lead | undefined): Way | undefined {
  return lead && { purpose: lead.purpose, url: lead.control.url };
}

function idsOf(rows: ReadRow[]): string[] {
  const seen = new Map<string, number>();
  return rows.map(({ days, amount, reference }) => {
    const id = JSON.stringify([days.dmy, days.mdy, amount, reference]);
    seen.set(id, (seen.get(id) ?? 0) + 1);
    return `${id} ${seen.get(id)}`;
  });
}

function marksOf(sheet: Sheet, { reference, fields }: ReadRow): string[] {
  return reference ? [reference] : fields.map((field) => textOf(sheet, field));
}

export function look(page: Page, given: SiteRecipe): Shown {
  const sheet = sheetIn(page);
  const { rows, skipped } = read(sheet, given);
  const boxes = rows.map(({ box }) => box);
  const ids = idsOf(rows);
  const views = viewsOf(sheet, boxes);
  const { total, isLast } = countOf(sheet, boxes, views.length > 0);

  const { account, downloads } = given.recipe;
  const activity = activityOf(sheet);
  const emptiness = rows.length === 0 ? emptinessOf(sheet, activity.saysNothingCame) : undefined;
  return {
    ...activity,
    saysEmpty: emptiness === 'said',
    isBlank: emptiness === 'blank',
    url: sheet.url,
    rows: rows.map((row, index) => {
      const { box: _, fields: __, lead, ...bill } = row;
      return { ...bill, id: ids[index] as string, marks: marksOf(sheet, row), way: wayOf(lead) };
    }),
    skipped,
    clues: cluesOf(sheet, rows),
    account: account && accountOf(sheet, account),
    canTurn: !isLast && turnOf(sheet, boxes) !== undefined,
    saysMore: isLast === false || (!isLast && hasBarredTurn(sheet, boxes)),
    total,
    views: views.map(({ name, isShown }) => ({ name, isShown })),
    statements: (downloads ? statementsIn(sheet, rows.length > 0) : []).map(({ text, url }) => ({
      purpose: 'file',
      name: text,
      url,
    })),
    isSignedIn: isSignedIn(page, sheet),
  };
}

export function fittedRecipe(page: Page, given: SiteRecipe): SiteRecipe | undefined {
  return fitted(sheetIn(page), given);
}

/** Moves within the list. False if the page has no such way. */
export function move(page: Page, given: SiteRecipe, how: Move): boolean {
  const sheet = sheetIn(page);
  const rows = read(sheet, given).rows.map(({ box }) => box);
  begin(sheet, false);
  if (how === 'scroll') return scrollOn(rows);
  if (typeof how === 'object') {
    const view = viewsOf(sheet, rows).find(({ name }) => name === how.view);
    view?.choose();
    return view !== undefined;
  }
  const control = {
    turn: () => turnOf(sheet, rows),
    rewind: () => rewindOf(sheet, rows),
    years: () => yearMenuOf(sheet, rows),
    bills: () => billsTabOf(sheet),
  }[how]();
  if (control) press(control);
  return control !== undefined;
}

/** Brings the last row to the top, which is what makes an endless list load more. */
function scrollOn(rows: Box[]): boolean {
  const last = rows.at(-1)?.element;
  const before = last?.getBoundingClientRect().top;
  last?.scrollIntoView({ block: 'start', behavior: 'instant' });
  const hasMoved = last?.getBoundingClientRect().top !== before;
  if (hasMoved && last?.ownerDocument.hidden) announceScroll(last);
  return hasMoved;
}

/** Scroll events come with frames, and a hidden tab draws few or none. */
function announceScroll(row: Element): void {
  for (let box = row.parentElement; box; box = box.parentElement)
    if (box.scrollTop > 0) box.dispatchEvent(new Event('scroll'));
  row.ownerDocument.dispatchEvent(new Event('scroll', { bubbles: true }));
}

/** Presses a row's own control. False if the row is not on the page. */
export function pressRow(page: Page, given: SiteRecipe, id: string): boolean {
  const sheet = sheetIn(page);
  const { rows } = read(sheet, given);
  const row = rows[idsOf(rows).indexOf(id)];
  if (!row?.lead) return false;
  begin(sheet, true);
  const { control } = row.lead;
  // Where the whole row is the control, its middle might be another one.
  const cell = row.fields.find(
    ({ box }) =>
      holds(control.box, box) &&
      !controlsIn(sheet, control.box).some((inner) => inner !== control && holds(inner.box, box)),
  );
  press(control, cell?.box.element);
  return true;
}

export function pressStatement(page: Page, hasBills: boolean, index: number): void {
  const sheet = sheetIn(page);
  const control = statementsIn(sheet, hasBills)[index];
  if (!control) throw problem('page_changed', {});
  begin(sheet, true);
  press(control);
}

/**
 * The documents of one bill among what a press has brought up. One counts if the nearest text
 * that names any bill names this one, or if it is new and nothing says that it is another's.
 */
function documentsFor(sheet: Sheet, given: SiteRecipe, { marks }: BillRow): Lead[] {
  const others = read(sheet, given)
    .rows.map((row) => ({ box: row.box, marks: marksOf(sheet, row) }))
    .filter((row) => `${row.marks}` !== `${marks}`);
  const names = (box: Box, words: string[]): boolean =>
    words.every((word) => textOf(sheet, box).includes(word));
  return documentsIn(sheet).filter(({ control: { box, element, isHidden } }) => {
    if (others.some((row) => holds(row.box, box))) return false;
    const nearest = lineage(box).find(
      (outer) => names(outer, marks) || others.some((row) => names(outer, row.marks)),
    );
    const isOwn = nearest !== undefined && names(nearest, marks);
    const isShared = nearest === undefined || others.some((row) => names(nearest, row.marks));
    return isOwn && !isShared ? true : (isOwn || !nearest) && !isHidden && !wasShown(element);
  });
}

export interface Opened extends Activity {
  way?: Way;
  /** The page names the bill, so its details have been drawn. */
  namesBill: boolean;
  isSignedOut: boolean;
  /** It has no date, no amount and no word of there being no document. */
  isBare: boolean;
}

function openedIn(sheet: Sheet, leads: Lead[], { marks }: BillRow): Opened {
  const [embedded] = embeddedIn(sheet);
  return {
    ...activityOf(sheet),
    way: wayOf(leads[0]) ?? (embedded ? { purpose: 'paper', url: embedded } : undefined),
    namesBill: marks.some((mark) => sheet.text.includes(mark)),
    isSignedOut: showsSignedOut(sheet),
    isBare: valuesOf(sheet).marked.length === 0 && !saysEmpty(sheet),
  };
}

export function lookOpened(page: Page, given: SiteRecipe, row: BillRow): Opened {
  const sheet = sheetIn(page);
  return openedIn(sheet, documentsFor(sheet, given, row), row);
}

export function pressOpened(page: Page, given: SiteRecipe, row: BillRow): void {
  const sheet = sheetIn(page);
  const [lead] = documentsFor(sheet, given, row);
  if (!lead) throw problem('page_changed', {});
  begin(sheet, true);
  press(lead.control);
}

/** A detail page as the server sent it. */
export async function readFetched(
  _: Page,
  bytes: Blob,
  url: string,
  row: BillRow,
): Promise<Opened> {
  const sheet = sheetOf(new DOMParser().parseFromString(await bytes.text(), 'text/html'), url);
  return { ...openedIn(sheet, documentsIn(sheet), row), caught: undefined };
}

export function activity(page: Page): Activity {
  return activityOf(sheetIn(page));
}

/** Shuts whatever a press has opened, and stops catching. */
export function closeOpened(page: Page): void {
  const sheet = sheetIn(page);
  begin(sheet, false);
  const isInDialog = ({ box }: Control): boolean =>
    lineage(box).some(({ element }) =>
      element.matches('dialog, [role="dialog"], [class*="modal" i], [class*="drawer" i]'),
    );
  const close = controlsIn(sheet, sheet.root).find(
    (control) =>
      !control.isHarmful &&
      isInDialog(control) &&
      (/^[×✕]$/.test(control.text) || control.names.some((name) => CLOSE.test(name))),
  );
  if (close) press(close);
  else
    (page.document.activeElement ?? page.document.body).dispatchEvent(
      new KeyboardEvent('keydown', { key: 'Escape', bubbles: true, composed: true }),
    );
}

export function goBack(): void {
  history.back();
}
