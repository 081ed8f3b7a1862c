import {
  type BillEntry,
  type DateOrder,
  type Holding,
  type ListPage,
  problem,
  type RunContext,
  type SiteRecipe,
  siteOf,
  type UserData,
} from '../../kit/index.ts';
import { isAmbiguous, likelyOrder, provenOrder } from './days.ts';
import { Fetcher } from './fetching.ts';
import type { BillRow, Shown } from './page.ts';
import { rowsAdded, type SitePilot, Walk } from './walk.ts';

interface Listed {
  row: BillRow;
  bill: BillEntry & { key: string };
}

const MAX_VIEWS = 60;
const MAX_PAGES_SCOUTED = 10;
/** A site may list a bill this many days after its date. */
const LATE_LISTING = 60;

const walks = new WeakMap<SitePilot, Walk>();

function recipeOf(pilot: SitePilot): SiteRecipe {
  if (!pilot.settings.recipe) throw problem('recipe_missing', { site: siteOf(pilot.home) });
  return pilot.settings as SiteRecipe;
}

function outdated(pilot: SitePilot): Error {
  return problem('recipe_outdated', { site: siteOf(pilot.home) });
}

export async function ensureAuthenticated(pilot: SitePilot): Promise<void> {
  const given = recipeOf(pilot);
  const walk = new Walk(pilot, given);
  walks.set(pilot, walk);
  const { rows, statements, saysEmpty } = await walk.open();
  const isEmpty = rows.length + statements.length === 0 && saysEmpty;
  if (!isEmpty && !(await pilot.runInWorker('recipeFits', given))) throw outdated(pilot);
}

export async function getUserDataFromWebsite(pilot: SitePilot): Promise<UserData> {
  const { account } = (walks.get(pilot) as Walk).shown;
  if (recipeOf(pilot).recipe.account && !account) throw outdated(pilot);
  return { sourceAccountIdentifier: account ?? siteOf(pilot.home) };
}

export async function fetch(pilot: SitePilot, context: RunContext): Promise<void> {
  const given = recipeOf(pilot);
  const { recipe } = given;
  const walk = walks.get(pilot) as Walk;
  const fetcher = new Fetcher(pilot, given, walk);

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

  const order = recipe.dateOrder ?? (await settleOrder(walk));
  const views = new Set(await walk.views());
  let isFirstPage = true;
  const saveView = (name: string, first: () => Promise<Shown>): Promise<void> => {
    const keys = new Keys();
    let before: Shown | undefined;
    return pilot.saveList<Listed>({
      id: 'Bills',
      name,
      first: '1',
      async read(number): Promise<ListPage<Listed>> {
        const shown = number === '1' ? await first() : await walk.turn();
        if (!shown) return { items: [], ended: true };
        const rows = rowsAdded(before, shown);
        before = shown;
        for (const view of shown.views) if (!view.isShown && number === '1') views.add(view.name);
        const items = keys.assign(rows.map((row) => ({ row, bill: billOf(pilot, row, order) })));
        return {
          items,
          skipped: shown.skipped,
          total: shown.total,
          empty: shown.saysEmpty,
          next: `${Number(number) + 1}`,
        };
      },
      key: ({ bill }) => bill.key,
      label: ({ bill }) => bill.vendorRef ?? bill.date,
      date: ({ bill }) => bill.date,
      fingerprint: ({ bill, row }) => [bill, row.way !== undefined],
      check(rows, holdings) {
        if (isFirstPage && !pilot.settings.isConfirmed && contradicts(rows, holdings, context))
          throw outdated(pilot);
        isFirstPage = false;
      },
      withDetail: async ({ bill, row }) => {
        const { way } = row;
        return { bills: [{ ...bill, download: way && (() => fetcher.documentOf(row, way)) }] };
      },
    });
  };

  const seen = new Set(walk.shown.views.filter(({ isShown }) => isShown).map(({ name }) => name));
  await saveView('Bills', async () => walk.shown);
  // A view may offer further ones, which join the set while it is being gone through.
  for (const view of views) {
    if (seen.has(view) || seen.add(view).size > MAX_VIEWS || !overlapsRange(pilot, view)) continue;
    await pilot.attempt(view, () => saveView(view, () => walk.choose(view)));
  }
}

function overlapsRange({ range: { from = '0', to = '9' } }: SitePilot, view: string): boolean {
  const years = view.match(/\b\d{4}\b/g) ?? [];
  return years.length !== 1 || (`${years[0]}-12-31` >= from && `${years[0]}-01-01` <= to);
}

/** Where the first page could be read either way, later pages are looked at before any is saved. */
async function settleOrder(walk: Walk): Promise<DateOrder | undefined> {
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
  return likelyOrder(clues);
}

function billOf(pilot: SitePilot, row: BillRow, order: DateOrder | undefined): BillEntry {
  const { days, amount, currency, reference, isRefund, isVoid } = row;
  if (!order && isAmbiguous(days))
    throw problem('ambiguous_date', { text: `${days.dmy} / ${days.mdy}` });
  const date = order ? days[order] : (days.dmy ?? days.mdy);
  if (!date) throw outdated(pilot);
  return {
    vendor: recipeOf(pilot).recipe.vendor,
    vendorRef: reference,
    date,
    amount,
    currency,
    isRefund: isRefund || undefined,
    status: isVoid ? 'cancelled' : undefined,
  };
}

/**
 * Bills that are held must read as they did. If most now differ, or none is known although they
 * are older than the last sync, the page has changed in a way that its labels do not show.
 */
function contradicts(rows: Listed[], holdings: Holding[], { trigger }: RunContext): boolean {
  const last = trigger.current_state.last_execution;
  if (!last) return false;
  const changed = holdings.filter((holding) => holding === 'changed').length;
  const same = holdings.filter((holding) => holding !== 'none').length - changed;
  const cutOff = new Date(Date.parse(last) - LATE_LISTING * 86_400_000).toISOString();
  const old = rows.filter(({ bill }) => bill.date < cutOff).length;
  return (changed > 1 && changed > same) || (changed + same === 0 && old > 1);
}

/** Keys within one view. Bills that have no number, or share one, are counted from the oldest. */
class Keys {
  readonly #counts = new Map<string, number>();
  readonly #numbered = new Map<string, string>();

  assign(items: { row: BillRow; bill: BillEntry }[]): Listed[] {
    const isNewestFirst = `${items[0]?.bill.date}` >= `${items.at(-1)?.bill.date}`;
    const keyed = (isNewestFirst ? items.toReversed() : items).map(({ row, bill }) => ({
      row,
      bill: { ...bill, key: this.#keyOf(bill) },
    }));
    return isNewestFirst ? keyed.reverse() : keyed;
  }

  #keyOf({ vendorRef, isRefund, date, amount }: BillEntry): string {
    const look = `${date} ${amount}`;
    if (vendorRef) {
      const name = isRefund ? `${vendorRef} refund` : vendorRef;
      if (!this.#numbered.has(name)) this.#numbered.set(name, look);
      return this.#numbered.get(name) === look ? name : `${name} ${look}`;
    }
    this.#counts.set(look, (this.#counts.get(look) ?? 0) + 1);
    return `${look} ${this.#counts.get(look)}`;
  }
}
