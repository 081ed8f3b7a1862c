import {
  type ListPage,
  problem,
  type RunContext,
  type SiteRecipe,
  siteOf,
  type UserData,
} from '../../kit/index.ts';
import { Bills, type Listed, outdated } from './bills.ts';
import { Dating } from './dating.ts';
import { isAmbiguous, type OrderClues, provenOrder } from './days.ts';
import { Fetcher } from './fetching.ts';
import { Identities } from './identity.ts';
import type { Shown } from './page.ts';
import type { SitePilot } from './waiting.ts';
import { rowsAdded, Walk } from './walk.ts';

const MAX_VIEWS = 60;
const MAX_PAGES_SCOUTED = 10;

const walks = new WeakMap<SitePilot, Walk>();

export async function ensureAuthenticated(pilot: SitePilot): Promise<void> {
  if (!pilot.settings.recipe) throw problem('recipe_missing', { site: siteOf(pilot.home) });
  const walk = new Walk(pilot, pilot.settings as SiteRecipe);
  walks.set(pilot, walk);
  const { statements, saysEmpty, isBlank } = await walk.open();
  const isEmpty = statements.length === 0 && (saysEmpty || isBlank);
  if (!isEmpty && !(await walk.fit())) throw outdated(pilot);
}

export async function getUserDataFromWebsite(pilot: SitePilot): Promise<UserData> {
  const { shown, given } = walks.get(pilot) as Walk;
  if (given.recipe.account && !shown.account) throw outdated(pilot);
  return { sourceAccountIdentifier: shown.account ?? siteOf(pilot.home) };
}

export async function fetch(pilot: SitePilot, context: RunContext): Promise<void> {
  const walk = walks.get(pilot) as Walk;
  const { recipe } = walk.given;
  const fetcher = new Fetcher(pilot, walk);

  for (const [index, statement] of walk.shown.statements.entries()) {
    await pilot.attempt(statement.name, async () => {
      const bytes = await fetcher.statement(statement, index, walk.shown.rows.length > 0);
      await pilot.saveRecordsIn(bytes, statement.name, {
        dateOrder: recipe.dateOrder,
        currency: recipe.currency,
      });
    });
  }
  if (recipe.lists.length === 0) return;

  const dating = await Dating.of(pilot.notes, recipe.dateOrder);
  if (dating.isOpen) await dating.learn(await scout(walk));
  const saveAll = async (): Promise<void> => {
    const bills = new Bills(pilot, walk, dating, await Identities.of(pilot.notes), context);
    await saveViews(pilot, walk, fetcher, dating, bills);
  };
  await saveAll();
  if (!dating.isDisproved) return;
  await walk.restart();
  await saveAll();
}

async function saveViews(
  pilot: SitePilot,
  walk: Walk,
  fetcher: Fetcher,
  dating: Dating,
  bills: Bills,
): Promise<void> {
  const views = new Set(await walk.views());
  let isAllBlank = true;
  const saveView = (name: string, first: () => Promise<Shown>): Promise<void> => {
    let before: Shown | undefined;
    bills.beginView();
    return pilot.saveList<Listed>({
      id: 'Bills',
      name,
      first: '1',
      async read(number): Promise<ListPage<Listed>> {
        const shown = number === '1' ? await first() : await walk.turn();
        if (!shown) return { items: [], ended: true };
        const rows = rowsAdded(before, shown);
        before = shown;
        isAllBlank &&= shown.isBlank;
        for (const view of shown.views) if (!view.isShown && number === '1') views.add(view.name);
        await dating.learn(shown.clues);
        return {
          items: await bills.of(rows),
          skipped: shown.skipped,
          total: shown.total,
          // Its only row may have been a card that repeats a bill.
          empty: shown.saysEmpty || shown.isBlank || rows.length > 0,
          next: `${Number(number) + 1}`,
        };
      },
      key: ({ bill }) => bill.key,
      label: ({ bill }) => bill.vendorRef ?? bill.date,
      date: ({ bill }) => bill.date,
      fingerprint: ({ bill, row }) => [bill, row.way !== undefined],
      withDetail: async ({ bill, row }, holding) => {
        const { way } = row;
        const download = way && (() => fetcher.documentOf(row, way));
        // A bill that has changed was issued again. If that file did not come, it is still missing.
        const forceReplaceFile = holding === 'changed' || holding === 'files-missing';
        return { bills: [{ ...bill, download, forceReplaceFile }] };
      },
    });
  };

  const choose = async (view: string): Promise<Shown> => {
    const { rows } = await walk.choose(view);
    // The page may have opened on an empty year, which could not show whether the recipe fits.
    if (rows.length > 0 && !(await walk.fit())) throw outdated(pilot);
    return walk.shown;
  };

  const seen = new Set(walk.shown.views.filter(({ isShown }) => isShown).map(({ name }) => name));
  await saveView('Bills', async () => walk.shown);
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
async function scout(walk: Walk): Promise<OrderClues> {
  const clues = structuredClone(walk.shown.clues);
  const isOpen = (): boolean => clues.column.some(isAmbiguous) && !provenOrder(clues);
  for (let pages = 1; isOpen() && walk.shown.canTurn && pages < MAX_PAGES_SCOUTED; pages++) {
    const before = walk.shown;
    const next = await walk.turn().catch(() => undefined);
    if (!next) break;
    clues.column.push(...rowsAdded(before, next).map(({ days }) => days));
    clues.others.push(...next.clues.others);
  }
  await walk.restart();
  return clues;
}
