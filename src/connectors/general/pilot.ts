// The entry point in the service worker: goes through a site's list and saves its bills.

import {
  type ListPage,
  problem,
  type RunContext,
  revisionOf,
  type SiteRecipe,
  siteOf,
  type UserData,
} from '../../kit/index.ts';
import { BillKeys } from './pilot/bill-keys.ts';
import { BillTotals } from './pilot/bill-totals.ts';
import { DateOrderDetector } from './pilot/date-order-detector.ts';
import { DocumentDownloader } from './pilot/document-downloader.ts';
import { ListNavigator, rowsAdded } from './pilot/list-navigator.ts';
import { BillEntries, type ListedBill, recipeOutdated } from './pilot/rows-to-bills.ts';
import { userDataOf } from './pilot/user-data.ts';
import type { SitePilot } from './pilot/wait-for-page.ts';
import { type DateOrderEvidence, isAmbiguous, provenOrder } from './shared/date-order.ts';
import type { ListState } from './shared/page-api.ts';

const MAX_VIEWS = 60;
const MAX_PAGES_FOR_DATE_ORDER = 10;

const navigators = new WeakMap<SitePilot, ListNavigator>();

export async function ensureAuthenticated(pilot: SitePilot): Promise<void> {
  if (!pilot.settings.recipe) throw problem('recipe_missing', { site: siteOf(pilot.home) });
  const list = new ListNavigator(pilot, pilot.settings as SiteRecipe);
  navigators.set(pilot, list);
  const { statements, saysEmpty, isBlank } = await list.open();
  const isEmpty = statements.length === 0 && (saysEmpty || isBlank);
  if (!isEmpty && !(await list.checkRecipe())) throw recipeOutdated(pilot);
}

export async function getUserDataFromWebsite(pilot: SitePilot): Promise<UserData> {
  const { state, siteRecipe } = navigators.get(pilot) as ListNavigator;
  if (siteRecipe.recipe.account && !state.account) throw recipeOutdated(pilot);
  return userDataOf(pilot, siteRecipe, state);
}

export async function fetch(pilot: SitePilot, context: RunContext): Promise<void> {
  const list = navigators.get(pilot) as ListNavigator;
  const { recipe } = list.siteRecipe;
  const downloader = new DocumentDownloader(pilot, list);

  for (const [index, statement] of list.state.statements.entries()) {
    await pilot.attempt(statement.name, async () => {
      const bytes = await downloader.statement(statement, index, list.state.rows.length > 0);
      await pilot.saveRecordsIn(bytes, statement.name, {
        dateOrder: recipe.dateOrder,
        currency: recipe.currency,
      });
    });
  }
  if (recipe.lists.length === 0) return;

  const dateOrder = await DateOrderDetector.of(pilot.notes, recipe.dateOrder);
  if (dateOrder.isUndecided) await dateOrder.learn(await gatherDateOrderEvidence(list));
  const saveAll = async (): Promise<void> => {
    const keys = await BillKeys.of(pilot.notes, revisionOf(pilot.settings as SiteRecipe));
    const bills = new BillEntries(pilot, list, dateOrder, keys, context);
    await saveViews(pilot, list, downloader, dateOrder, bills);
  };
  await saveAll();
  if (!dateOrder.isDisproved) return;
  await list.restart();
  await saveAll();
}

async function saveViews(
  pilot: SitePilot,
  list: ListNavigator,
  downloader: DocumentDownloader,
  dateOrder: DateOrderDetector,
  bills: BillEntries,
): Promise<void> {
  const totals = await BillTotals.of(pilot.notes, downloader);
  const views = new Set(await list.views());
  let isAllBlank = true;
  const saveView = (name: string, first: () => Promise<ListState>): Promise<void> => {
    let before: ListState | undefined;
    bills.beginView();
    return pilot.saveList<ListedBill>({
      id: 'Bills',
      name,
      first: '1',
      async read(number): Promise<ListPage<ListedBill>> {
        const state = number === '1' ? await first() : await list.nextPage();
        if (!state) return { items: [], ended: true };
        const rows = rowsAdded(before, state);
        before = state;
        isAllBlank &&= state.isBlank;
        for (const view of state.views) if (!view.isShown && number === '1') views.add(view.name);
        await dateOrder.learn(state.evidence);
        return {
          items: await bills.of(rows),
          skipped: state.skipped,
          total: state.total,
          // Its only row may have been a card that repeats a bill.
          empty: state.saysEmpty || state.isBlank || rows.length > 0,
          next: `${Number(number) + 1}`,
        };
      },
      key: ({ bill }) => bill.key,
      label: ({ bill }) => bill.vendorRef ?? bill.date,
      date: ({ bill }) => bill.date,
      fingerprint: ({ bill, row }) => [bill, row.source !== undefined],
      fromRow: ({ bill, row }) => totals.fromRow(row, bill),
      withDetail: async ({ bill, row }, holding) => {
        const { source } = row;
        const download = source && (() => downloader.documentOf(row, source));
        // A bill that has changed was issued again. If that file did not come, it is still missing.
        const forceReplaceFile = holding === 'changed' || holding === 'files-missing';
        return {
          bills: [await totals.complete(row, { ...bill, download, forceReplaceFile }, holding)],
        };
      },
    });
  };

  const choose = async (view: string): Promise<ListState> => {
    const { rows } = await list.showView(view);
    // The page may have opened on an empty year, which could not show whether the recipe fits.
    if (rows.length > 0 && !(await list.checkRecipe())) throw recipeOutdated(pilot);
    return list.state;
  };

  const seen = new Set(list.state.views.filter(({ isShown }) => isShown).map(({ name }) => name));
  await saveView('Bills', async () => list.state);
  let isAllSeen = true;
  // A view may offer further ones, which join the set while it is being gone through.
  for (const view of views) {
    if (seen.has(view) || seen.add(view).size > MAX_VIEWS) continue;
    if (overlapsRange(pilot, view))
      await pilot.attempt(view, () => saveView(view, () => choose(view)));
    else isAllSeen = false;
  }
  // One blank year is an empty one. Nothing but blank years is a list that did not load.
  if (isAllBlank && isAllSeen) throw problem('unreadable', { what: 'Bills' });
}

function overlapsRange({ range: { from = '0', to = '9' } }: SitePilot, view: string): boolean {
  const years = view.match(/\b\d{4}\b/g) ?? [];
  return years.length !== 1 || (`${years[0]}-12-31` >= from && `${years[0]}-01-01` <= to);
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
  await list.restart();
  return evidence;
}
