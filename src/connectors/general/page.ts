// The entry point in the vendor's site: the methods that the pilot calls in the run's tab.

import {
  type AccountClues,
  PAGE_WORDS,
  type Page,
  type PageCopy,
  problem,
  type SiteRecipe,
} from '../../kit/index.ts';
import { readBills } from './page/bills/read-bills.ts';
import { type Control, controlsIn, press } from './page/controls/controls.ts';
import { frameDrawn, scrollOn } from './page/controls/scrolling.ts';
import { findStatementLinks } from './page/controls/statement-links.ts';
import { findMove } from './page/navigation/moves.ts';
import { findStrayDocuments } from './page/navigation/stray-documents.ts';
import { glanceAt, surroundingsOf } from './page/navigation/surroundings.ts';
import { listStateOf, rowIdsOf } from './page/recipes/list-state.ts';
import { checkRecipe } from './page/recipes/recipe-check.ts';
import { accountCluesOf } from './page/state/account-clues.ts';
import { activitySincePress, listenToHooks, resetActivity } from './page/state/activity.ts';
import {
  detailsInTab,
  detailsLinkOf,
  documentsFor,
  fetchedDetails,
} from './page/state/bill-details.ts';
import { copyReceipt } from './page/state/receipt-page.ts';
import { isSignedIn } from './page/state/signed-in.ts';
import { currentPageText } from './page/text/current-page.ts';
import {
  type Box,
  encloses,
  type PageText,
  readPageText,
  selfAndAncestors,
} from './page/text/page-text.ts';
import type {
  Activity,
  Adaptation,
  BillRow,
  CopyResources,
  DetailsState,
  ListState,
  Move,
  PageMethods,
  ResourceRequest,
} from './shared/page-api.ts';
import type { FetchedPage, StrayDocument, Surroundings } from './shared/surroundings.ts';
import { oneOf } from './shared/words.ts';

const CLOSE = oneOf(PAGE_WORDS.links.close, 'x');

export function onWorkerReady(): void {
  listenToHooks();
}

function pageTextOf(page: Page): PageText {
  return currentPageText(page.document, page.url);
}

export function checkAuthenticated(page: Page): boolean {
  return isSignedIn(page, pageTextOf(page));
}

export function readList(page: Page, given: SiteRecipe, adaptation?: Adaptation): ListState {
  return listStateOf(page, pageTextOf(page), given, adaptation);
}

export function readAccountClues(page: Page, siteRecipe: SiteRecipe): AccountClues {
  const pageText = pageTextOf(page);
  return accountCluesOf(pageText, rowsOf(pageText, siteRecipe), siteRecipe.recipe.account);
}

export function readSurroundings(
  page: Page,
  siteRecipe: SiteRecipe,
  arrivedFor: string[],
): Surroundings {
  const pageText = pageTextOf(page);
  return surroundingsOf(pageText, rowsOf(pageText, siteRecipe), arrivedFor);
}

export function readStrayDocuments(page: Page, siteRecipe: SiteRecipe): StrayDocument[] {
  const pageText = pageTextOf(page);
  return findStrayDocuments(pageText, rowsOf(pageText, siteRecipe));
}

function rowsOf(pageText: PageText, siteRecipe: SiteRecipe): Box[] {
  return readBills(pageText, siteRecipe).rows.map(({ box }) => box);
}

export function checkListRecipe(page: Page, siteRecipe: SiteRecipe): SiteRecipe | undefined {
  return checkRecipe(pageTextOf(page), siteRecipe);
}

/** Moves within the list. False if the page has no control for it. */
export async function move(page: Page, siteRecipe: SiteRecipe, how: Move): Promise<boolean> {
  if (how === 'scroll') await frameDrawn();
  const pageText = pageTextOf(page);
  const rows = rowsOf(pageText, siteRecipe);
  resetActivity(pageText, false);
  if (how === 'scroll') return scrollOn(rows);
  const act = findMove(pageText, rows, how, siteRecipe.recipe.dateOrder);
  act?.();
  return act !== undefined;
}

/** Presses a row's own control. False if the row is not on the page. */
export function pressRow(
  page: Page,
  siteRecipe: SiteRecipe,
  id: string,
  part?: 'details',
): boolean {
  const pageText = pageTextOf(page);
  const { rows } = readBills(pageText, siteRecipe);
  const row = rows[rowIdsOf(rows).indexOf(id)];
  const link = row && part ? detailsLinkOf(pageText, row) : row?.link;
  if (!row || !link) return false;
  resetActivity(pageText, true);
  const { control } = link;
  // Where the whole row is the control, its middle might be another one.
  const cell = row.fields.find(
    ({ box }) =>
      encloses(control.box, box) &&
      !controlsIn(pageText, control.box).some(
        (inner) => inner !== control && encloses(inner.box, box),
      ),
  );
  press(control, cell?.box.element);
  return true;
}

export function pressStatement(page: Page, hasBills: boolean, index: number): void {
  const pageText = pageTextOf(page);
  const control = findStatementLinks(pageText, hasBills)[index];
  if (!control) throw problem('page_changed', {});
  resetActivity(pageText, true);
  press(control);
}

export function readDetails(page: Page, siteRecipe: SiteRecipe, row: BillRow): DetailsState {
  return detailsInTab(pageTextOf(page), siteRecipe, row);
}

export function pressInDetails(page: Page, siteRecipe: SiteRecipe, row: BillRow): void {
  const pageText = pageTextOf(page);
  const [link] = documentsFor(pageText, siteRecipe, row);
  if (!link) throw problem('page_changed', {});
  resetActivity(pageText, true);
  press(link.control);
}

/** A detail page as the server sent it. */
export async function readFetchedDetails(
  _: Page,
  siteRecipe: SiteRecipe,
  bytes: Blob,
  url: string,
  row: BillRow,
): Promise<DetailsState> {
  return fetchedDetails(parsedText(await bytes.text(), url), siteRecipe, row);
}

/** The copy of a fetched page, or of the one at hand, if it is the row's receipt. */
export function copyDetails(
  page: Page,
  siteRecipe: SiteRecipe,
  row: BillRow,
  fetched: { html: string; url: string } | undefined,
  resources?: CopyResources,
): PageCopy | ResourceRequest[] | undefined {
  const pageText = fetched ? parsedText(fetched.html, fetched.url) : pageTextOf(page);
  return copyReceipt(pageText, siteRecipe, row, resources);
}

function parsedText(html: string, url: string): PageText {
  return readPageText(new DOMParser().parseFromString(html, 'text/html'), url);
}

export async function readFetchedPage(_: Page, bytes: Blob, url: string): Promise<FetchedPage> {
  const parsed = new DOMParser().parseFromString(await bytes.text(), 'text/html');
  return glanceAt(readPageText(parsed, url));
}

export function readActivity(page: Page): Activity {
  return activitySincePress(pageTextOf(page));
}

/** Shuts whatever a press has opened, and stops catching. */
export function closeDetails(page: Page): void {
  const pageText = pageTextOf(page);
  resetActivity(pageText, false);
  const isInDialog = ({ box }: Control): boolean =>
    selfAndAncestors(box).some(({ element }) =>
      element.matches('dialog, [role="dialog"], [class*="modal" i], [class*="drawer" i]'),
    );
  const close = controlsIn(pageText, pageText.root).find(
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

export function reload(): void {
  location.reload();
}

// Fails to compile if a method is not what the pilot expects.
({
  readList,
  readAccountClues,
  readSurroundings,
  readStrayDocuments,
  checkListRecipe,
  move,
  pressRow,
  pressStatement,
  readDetails,
  pressInDetails,
  readFetchedDetails,
  copyDetails,
  readFetchedPage,
  readActivity,
  closeDetails,
  goBack,
  reload,
}) satisfies PageMethods;
