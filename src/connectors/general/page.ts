// The entry point in the vendor's site: the methods that the pilot calls in the run's tab.

import {
  type AccountClues,
  PAGE_WORDS,
  type Page,
  type PageCopy,
  problem,
  type SiteRecipe,
} from '../../kit/index.ts';
import { type BillOnPage, readBills } from './page/bills/read-bills.ts';
import { type Control, controlsIn, press } from './page/controls/controls.ts';
import { findDateRange, readDateRange } from './page/controls/date-range.ts';
import { readListCount } from './page/controls/list-count.ts';
import { findClosedMenus, findViews } from './page/controls/list-views.ts';
import { findNextPage, hasBlockedLoadMore } from './page/controls/pagination.ts';
import { frameDrawn, scrollOn } from './page/controls/scrolling.ts';
import { findStatementLinks } from './page/controls/statement-links.ts';
import { hasUnsafeDocumentLink } from './page/controls/unsafe-links.ts';
import { completeList } from './page/data/complete-list.ts';
import { findMove } from './page/navigation/moves.ts';
import { glanceAt, isFilteredOut, surroundingsOf } from './page/navigation/surroundings.ts';
import { adaptRecipe } from './page/recipes/adapt-recipe.ts';
import { earlierReadings } from './page/recipes/earlier-readings.ts';
import { importedButtonLabel } from './page/recipes/imported-button.ts';
import { checkRecipe } from './page/recipes/recipe-check.ts';
import { dateOrderEvidenceOf } from './page/recipes/survey.ts';
import { accountCluesOf } from './page/state/account-clues.ts';
import { activitySincePress, listenToHooks, resetActivity } from './page/state/activity.ts';
import {
  detailsInTab,
  detailsLinkOf,
  documentsFor,
  fetchedDetails,
  marksOf,
  sourceOf,
} from './page/state/bill-details.ts';
import { detectEmptyList } from './page/state/empty-list.ts';
import { invoicesInRow } from './page/state/order-invoices.ts';
import { plainPageOf } from './page/state/plain-page.ts';
import { copyReceipt } from './page/state/receipt-page.ts';
import { isSignedIn } from './page/state/signed-in.ts';
import { accountOf } from './page/state/site-info.ts';
import { currentPageText } from './page/text/current-page.ts';
import {
  type Box,
  encloses,
  type PageText,
  readPageText,
  selfAndAncestors,
} from './page/text/page-text.ts';
import { findValues } from './page/values/find-values.ts';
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
import { needsDetails } from './shared/page-api.ts';
import type { FetchedPage, Surroundings } from './shared/surroundings.ts';
import { oneOf } from './shared/words.ts';

/** What can change a page after it has loaded. */
const ACTIVE = 'script, iframe, frame, [onload], [onscroll], meta[http-equiv="refresh" i]';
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

function idsOf(rows: BillOnPage[]): string[] {
  const seen = new Map<string, number>();
  return rows.map(({ days, amount, reference, paper }) => {
    const id = JSON.stringify([days.dmy, days.mdy, amount, paper?.title ?? reference]);
    seen.set(id, (seen.get(id) ?? 0) + 1);
    return `${id} ${seen.get(id)}`;
  });
}

export function readList(page: Page, given: SiteRecipe, adaptation?: Adaptation): ListState {
  const pageText = pageTextOf(page);
  const siteRecipe = adaptation ? adaptRecipe(pageText, given, adaptation) : given;
  const { rows, skipped } = readBills(pageText, siteRecipe);
  const boxes = rows.map(({ box }) => box);
  const ids = idsOf(rows);
  const earlier = earlierReadings(pageText, siteRecipe, rows);
  const views = findViews(pageText, boxes);
  const range = findDateRange(pageText, boxes);
  const { total, isLast } = readListCount(pageText, boxes, views.length > 0 || range !== undefined);
  const next = isLast ? undefined : findNextPage(pageText, boxes);

  const { account, downloads } = siteRecipe.recipe;
  const activity = activitySincePress(pageText);
  const emptiness =
    rows.length === 0 ? detectEmptyList(pageText, activity.saysNothingCame) : undefined;
  return completeList(pageText, rows, {
    ...activity,
    saysEmpty: emptiness === 'said',
    isBlank: emptiness === 'blank' || (rows.length === 0 && !emptiness && isFilteredOut(pageText)),
    url: pageText.url,
    rows: rows.map((row, index) => {
      const { box: _, fields: __, link, ...bill } = row;
      return {
        ...bill,
        id: ids[index] as string,
        marks: marksOf(pageText, row),
        earlier: earlier[index],
        source: sourceOf(link),
        details: needsDetails(row) ? sourceOf(detailsLinkOf(pageText, row)) : undefined,
        invoices: invoicesInRow(pageText, row, siteRecipe),
        hasUnsafeLink: (!link && hasUnsafeDocumentLink(pageText, row.box)) || undefined,
      };
    }),
    skipped,
    dates: findValues(pageText).date.length,
    importedButton: importedButtonLabel(pageText, siteRecipe),
    evidence: dateOrderEvidenceOf(pageText, rows),
    account: account && accountOf(pageText, account),
    hasNextPage: next !== undefined,
    plain: plainPageOf(page.document, next),
    saysMore: isLast === false || (!isLast && hasBlockedLoadMore(pageText, boxes)),
    total,
    views: views.map(({ filter, name, text, url, isShown, isAll }) => ({
      filter,
      url,
      name,
      text,
      isShown,
      isAll,
    })),
    closedMenus: [...findClosedMenus(pageText, boxes).keys()],
    dateRange: range?.isUsable
      ? readDateRange(pageText, range, siteRecipe.recipe.dateOrder)
      : undefined,
    adapted: siteRecipe === given ? undefined : siteRecipe,
    loadedAt: performance.timeOrigin,
    isStatic: page.document.readyState === 'complete' && !page.document.querySelector(ACTIVE),
    statements: (downloads ? findStatementLinks(pageText, rows.length > 0) : []).map(
      ({ text, url }) => ({
        purpose: 'file',
        name: text,
        url,
      }),
    ),
    isSignedIn: isSignedIn(page, pageText),
  });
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
  const row = rows[idsOf(rows).indexOf(id)];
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
