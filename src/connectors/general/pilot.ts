// The entry point in the service worker: finds an account's lists, and saves their bills.

import {
  problem,
  type RunContext,
  type SiteRecipe,
  siteOf,
  type UserData,
} from '../../kit/index.ts';
import { AccountExplorer } from './pilot/account-explorer.ts';
import { inReadingOrder, saveAccount } from './pilot/account-saver.ts';
import { BillCompleter } from './pilot/bill-completer.ts';
import { BillTotals } from './pilot/bill-totals.ts';
import { DateOrderDetector } from './pilot/date-order-detector.ts';
import { DocumentDownloader } from './pilot/document-downloader.ts';
import { KnownPages } from './pilot/known-pages.ts';
import { ListNavigator, rowsAdded } from './pilot/list-navigator.ts';
import { ListTab } from './pilot/list-tab.ts';
import { earlierLists, otherPages, rememberLists } from './pilot/other-pages.ts';
import { RouteFollower } from './pilot/route-follower.ts';
import { recipeOutdated } from './pilot/rows-to-bills.ts';
import { userDataOf, withRows } from './pilot/user-data.ts';
import type { SitePilot } from './pilot/wait-for-page.ts';
import { WithheldDocuments } from './pilot/withheld-documents.ts';
import { type DateOrderEvidence, isAmbiguous, provenOrder } from './shared/date-order.ts';

interface Visit {
  routes: RouteFollower;
  list: ListNavigator;
  explorer: AccountExplorer;
}

const MAX_PAGES_FOR_DATE_ORDER = 10;

const visits = new WeakMap<SitePilot, Visit>();

/** A page that offers only statements is all that there is to read. */
function isForFilesOnly({ settings }: SitePilot): boolean {
  const { lists, downloads = false } = (settings as SiteRecipe).recipe;
  return lists.length === 0 && downloads;
}

export async function ensureAuthenticated(pilot: SitePilot): Promise<void> {
  if (!pilot.settings.recipe) throw problem('recipe_missing', { site: siteOf(pilot.home) });
  const tab = new ListTab(pilot, pilot.settings as SiteRecipe);
  const routes = new RouteFollower(pilot, tab);
  const list = new ListNavigator(pilot, tab, routes);
  visits.set(pilot, { routes, list, explorer: new AccountExplorer(pilot, tab, routes) });
  const { statements, saysEmpty, isBlank } = await routes.openHome();
  const isEmpty = statements.length === 0 && (saysEmpty || isBlank);
  if (!isEmpty && !(await routes.checkRecipe())) throw recipeOutdated(pilot);
}

export async function getUserDataFromWebsite(pilot: SitePilot): Promise<UserData> {
  const { routes, list, explorer } = visits.get(pilot) as Visit;
  const userData = await userDataOf(pilot, list.siteRecipe, list.state);
  if (isForFilesOnly(pilot)) return userData;
  await explorer.begin();
  // The bills of any list may tell whose account it is, and a site without any gets no account.
  const { lists, saysEmpty } = await explorer.explore([]);
  const rows = inReadingOrder(lists).map((each) => each.rows);
  if (rows.length > 0 || saysEmpty) return withRows(userData, rows.flat());
  // The tab may have ended on an error page, which is not the reason.
  await routes.follow([]);
  throw explorer.failure ?? problem('no_bills', { site: siteOf(pilot.home) });
}

export async function fetch(pilot: SitePilot, context: RunContext): Promise<void> {
  const { routes, list, explorer } = visits.get(pilot) as Visit;
  const { recipe } = pilot.settings as SiteRecipe;
  list.isQuick = !(await pilot.shouldFullSync(context)).forceFullSync;
  list.knownPages = await KnownPages.of(pilot, list.isQuick);
  const downloader = new DocumentDownloader(pilot, list);
  if (recipe.downloads) await saveStatements(pilot, routes, list, downloader);
  if (isForFilesOnly(pilot)) return;

  const account = await explorer.explore([
    ...(await otherPages(pilot)),
    ...(await earlierLists(pilot)),
  ]);
  await rememberLists(pilot, account.lists);
  const dateOrder = await DateOrderDetector.of(pilot.notes, recipe.dateOrder);
  const [first] = inReadingOrder(account.lists);
  if (first?.rows.some(({ days }) => isAmbiguous(days)) && dateOrder.isUndecided) {
    await list.open(first.route);
    await dateOrder.learn(await gatherDateOrderEvidence(list));
  }
  const totals = await BillTotals.of(pilot.notes, downloader);
  const completer = await BillCompleter.of(pilot.notes, downloader, totals, dateOrder);
  const withheld = await WithheldDocuments.of(pilot);
  const tools = { pilot, list, downloader, completer, withheld, dateOrder };
  await saveAccount(tools, routes, account, context);
  if (dateOrder.isDisproved) await saveAccount(tools, routes, account, context);
  await list.knownPages.save();
}

async function saveStatements(
  pilot: SitePilot,
  routes: RouteFollower,
  list: ListNavigator,
  downloader: DocumentDownloader,
): Promise<void> {
  const { dateOrder, currency } = (pilot.settings as SiteRecipe).recipe;
  await routes.follow([]);
  const { statements, rows } = list.state;
  for (const [index, statement] of statements.entries()) {
    await pilot.attempt(statement.name, async () => {
      const bytes = await downloader.statement(statement, index, rows.length > 0);
      await pilot.saveRecordsIn(bytes, statement.name, { dateOrder, currency });
    });
  }
}

/** Where the first page could be read either way, later pages are looked at before any is saved. */
async function gatherDateOrderEvidence(list: ListNavigator): Promise<DateOrderEvidence> {
  const evidence = structuredClone(list.state.evidence);
  const isOpen = (): boolean => evidence.column.some(isAmbiguous) && !provenOrder(evidence);
  for (
    let pages = 1;
    isOpen() && list.state.hasNextPage && pages < MAX_PAGES_FOR_DATE_ORDER;
    pages++
  ) {
    const before = list.state;
    const next = await list.nextPage().catch(() => undefined);
    if (!next) break;
    evidence.column.push(...rowsAdded(before, next).map(({ days }) => days));
    evidence.others.push(...next.evidence.others);
  }
  return evidence;
}
