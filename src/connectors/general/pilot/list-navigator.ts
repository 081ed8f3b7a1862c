// Moves the run's tab through a list's views and pages, and finds its way back after a visit to a bill.

import { problem, type SiteRecipe } from '../../../kit/index.ts';
import type { BillRow, Days, FilterKind, ListState, Move, View } from '../shared/page-api.ts';
import type { KnownPages } from './known-pages.ts';
import { hasList, idsOf, type ListTab, type Wait } from './list-tab.ts';
import type { Route, RouteFollower } from './route-follower.ts';
import { QUIET, requestError, type SitePilot } from './wait-for-page.ts';

/** What one of a list's filters is set to. */
export type Setting = { filter: string; view: string; url?: string } | { days: Days };

const QUIET_AFTER_SCROLL = 1200;
const MAX_REWINDS = 200;

/** Whether a view is named for one year, and the rows are all of others. */
function isOtherYear(view: string, { rows }: ListState): boolean {
  const [year = '', ...others] = view.match(/\d+/g) ?? [];
  const isOfYear = ({ days }: BillRow): boolean => `${days.dmy ?? days.mdy}`.startsWith(year);
  return year.length === 4 && others.length === 0 && rows.length > 0 && !rows.some(isOfYear);
}

/** A page with as many rows and documents as the one before, and a next one, has been drawn whole. */
function isFullPageAfter(before: ListState, state: ListState): boolean {
  const sources = (rows: BillRow[]): number => rows.filter(({ source }) => source).length;
  const old = new Set(before.rows.map(({ id }) => id));
  return (
    state.hasNextPage &&
    state.rows.length === before.rows.length &&
    sources(state.rows) === sources(before.rows) &&
    state.rows.every(({ id }) => !old.has(id))
  );
}

export function kindOf(filter: string): FilterKind {
  return filter.split(' ')[0] as FilterKind;
}

/** The rows that the next page has brought, without those that stayed, as they do after "Load more". */
export function rowsAdded(before: ListState | undefined, after: ListState): BillRow[] {
  const old = new Set(before?.rows.map(({ id }) => id));
  const added = after.rows.filter(({ id }) => !old.has(id));
  const haveStayed = !before?.hasNextPage || after.rows.length - added.length === old.size;
  return haveStayed ? added : after.rows;
}

export class ListNavigator {
  /** The last sync read every page at rest, so this one may leave a full page at once. */
  isQuick = false;
  knownPages: KnownPages | undefined;

  readonly #pilot: SitePilot;
  readonly #tab: ListTab;
  readonly #routes: RouteFollower;
  #route: Route | undefined;
  #settings: Setting[] = [];
  /** The moves from the view's first page to the one at hand. */
  #turns: ('next' | 'scroll')[] = [];

  constructor(pilot: SitePilot, tab: ListTab, routes: RouteFollower) {
    this.#pilot = pilot;
    this.#tab = tab;
    this.#routes = routes;
  }

  get state(): ListState {
    return this.#tab.state;
  }

  get siteRecipe(): SiteRecipe {
    return this.#tab.siteRecipe;
  }

  /** Shows the first page of the list at the end of a route. */
  async open(route: Route): Promise<void> {
    // Reading a list moves the tab, to other pages and to the bills' details.
    if (this.#route) this.#routes.leave();
    await this.#routes.follow(route);
    for (let count = 0; count < MAX_REWINDS && (await this.#moveOn('first')); count++);
    [this.#route, this.#settings, this.#turns] = [route, [], []];
  }

  /** A filter's choices, for which its menu may have to be opened. */
  async viewsOf(filter: string): Promise<View[]> {
    const own = ({ views }: ListState): View[] => views.filter((view) => view.filter === filter);
    if (own(this.state).length > 0) return own(this.state);
    if (!(await this.#move({ menu: kindOf(filter) }, { until: (state) => own(state).length > 0 })))
      return [];
    const views = own(this.state);
    await this.#pilot.runInWorker('closeDetails');
    return views;
  }

  /** Shows the first page that the list has with these settings. */
  async show(settings: Setting[]): Promise<ListState> {
    await this.returnTo(this.state.rows.at(-1));
    // Pages that were turned, or added, may outlast a change of view.
    if (this.#turns.length > 0) await this.#reopen();
    if (await this.#apply(settings)) {
      await this.#reopen();
      const missing = await this.#apply(settings);
      if (missing)
        throw problem('unreadable', { what: 'view' in missing ? missing.view : 'dates' });
    }
    return this.state;
  }

  /** The next page, or undefined where the list has ended. */
  async nextPage(): Promise<ListState | undefined> {
    if (this.state.isBlank) return undefined;
    const fetched = await this.knownPages?.fetchNext(this.state, this.siteRecipe);
    if (fetched) {
      this.#tab.skipTo(fetched);
      this.#turns.push('next');
      return fetched;
    }
    await this.returnTo(this.state.rows.at(-1));
    const before = this.state;
    const how = before.hasNextPage ? 'next' : 'scroll';
    if (how === 'scroll' && before.isStatic && !before.saysMore) return undefined;
    const isNew = (await this.#moveOn(how)) || (await this.#hasGrown(before));
    const { rows, hasRequested, isBusy, saysEmpty, saysFailed, hasNextPage, refusal } = this.state;
    if (isNew && rows.length > 0) {
      this.#turns.push(how);
      this.knownPages?.noteTurn(before, this.state);
      return this.state;
    }
    if (this.state !== before && refusal !== undefined) throw requestError(this.#pilot, refusal);
    // A button that does nothing, or goes away, or leads to "no more bills", is a list's end.
    const isEnd = rows.length > 0 ? how === 'scroll' || !hasRequested || !hasNextPage : saysEmpty;
    // A reply may promise more after every full page, until one comes back empty.
    const isAnswer = rows.length > 0 && (hasRequested || how === 'scroll');
    const { saysMore } = isAnswer ? this.state : before;
    // More has come, and the recipe does not read it.
    const hasUnread = how === 'next' && rows.length > 0 && this.state.dates > before.dates + 1;
    if (isEnd && !saysMore && !hasUnread && !(how === 'next' && isBusy) && !saysFailed) {
      // The page after the last is not the view's first.
      if (rows.length === 0 && before.rows.length > 0) this.#turns.push(how);
      return undefined;
    }
    throw problem('unreadable', { what: 'next page' });
  }

  /** A list that is too short to scroll may have drawn more rows while its first were saved. */
  async #hasGrown(before: ListState): Promise<boolean> {
    if (this.state !== before || idsOf(await this.#tab.peek()) === idsOf(before)) return false;
    await this.#tab.watch({ until: () => true });
    return rowsAdded(before, this.state).length > 0;
  }

  /** Makes sure that a row is in the tab, by going back or by walking to its page again. */
  async returnTo(row: BillRow | undefined): Promise<void> {
    const tab = this.#tab;
    const has = ({ rows }: ListState): boolean => !row || rows.some(({ id }) => id === row.id);
    await tab.catchUp();
    const now = await tab.peek().catch(() => undefined);
    if (now && has(now)) return;
    const [settings, turns] = [this.#settings, this.#turns];
    if (now && now.url !== this.state.url) {
      await this.#pilot.runInWorker('goBack').catch(() => {});
      if (has(await tab.watch({ until: ({ rows }) => rows.length > 0 }))) return;
    }
    await this.#reopen();
    await this.#apply(settings);
    for (const turn of turns) await this.#moveOn(turn);
    this.#turns = turns;
    if (!has(this.state)) throw problem('page_changed', {});
  }

  #reopen(): Promise<void> {
    return this.open(this.#route ?? []);
  }

  /** Gives the first setting that the page does not offer. */
  async #apply(settings: Setting[]): Promise<Setting | undefined> {
    const isInForce = (setting: Setting): boolean =>
      this.#settings.some((each) => JSON.stringify(each) === JSON.stringify(setting));
    const changed = settings.findIndex((setting) => !isInForce(setting));
    for (const setting of changed < 0 ? [] : settings.slice(changed))
      if (!(await this.#set(setting))) return setting;
    // A later choice may have loaded the page anew, and so undone an earlier one.
    const undone = settings.filter((setting) => 'view' in setting && this.#showsOther(setting));
    if (settings.length > 1) for (const setting of undone) await this.#set(setting);
    this.#settings = settings;
    return undefined;
  }

  #showsOther({ filter, view }: { filter: string; view: string }): boolean {
    const shown = this.state.views.filter((each) => each.filter === filter && each.isShown);
    return shown.length > 0 && shown.every(({ name }) => name !== view);
  }

  async #set(setting: Setting): Promise<boolean> {
    await this.#tab.look();
    if ('view' in setting) {
      const offered = ({ views }: ListState): View | undefined =>
        views.find(({ filter, name }) => filter === setting.filter && name === setting.view);
      // A year may be linked only from the year after it.
      if (!offered(this.state) && setting.url) {
        await this.#tab.load(setting.url);
        return (await this.#tab.arrive({ until: hasList, adaptation: 'view' })) !== undefined;
      }
      if (!offered(this.state))
        await this.#move({ menu: kindOf(setting.filter) }, { until: offered });
      if (offered(this.state)?.isShown) return true;
    }
    const before = this.state;
    const isNew = (state: ListState): boolean =>
      state.rows.length > 0 && idsOf(state) !== idsOf(before);
    const isAnswered = (state: ListState): boolean =>
      isNew(state) || state.saysEmpty || (state.isStatic && state.loadedAt !== before.loadedAt);
    if (!(await this.#move(setting, { until: isAnswered, adaptation: 'view' }))) return false;
    if (isNew(this.state)) return true;
    this.#tab.assertAnswered();
    if (!('view' in setting)) return true;
    if (this.state.saysFailed) throw problem('unreadable', { what: setting.view });
    if (this.state.digest === before.digest && isOtherYear(setting.view, this.state))
      throw problem('view_unchanged', {});
    return true;
  }

  /** Whether a move brought other rows. */
  async #moveOn(how: 'first' | 'next' | 'scroll'): Promise<boolean> {
    const before = this.state;
    const isNew = (state: ListState): boolean =>
      state.rows.length > 0 && idsOf(state) !== idsOf(before);
    const isComplete =
      how === 'next' && this.isQuick
        ? (state: ListState): boolean => isFullPageAfter(before, state)
        : undefined;
    const until = (state: ListState): boolean =>
      isNew(state) || (state.rows.length === 0 && state.saysEmpty);
    const quiet = how === 'scroll' ? QUIET_AFTER_SCROLL : QUIET;
    const move = async (): Promise<boolean> =>
      (await this.#move(how, { until, quiet, isComplete })) && isNew(this.state);
    if (await move()) return true;
    // A second scroll goes on to the end of the page. It must not hide how the first one failed.
    const { refusal, saysFailed } = this.state;
    return how === 'scroll' && refusal === undefined && !saysFailed && move();
  }

  async #move(how: Move, wait: Wait): Promise<boolean> {
    const hasMoved = await this.#tab.move(how, wait);
    if (hasMoved && !this.state.isSignedIn) throw this.#pilot.signInNeeded();
    return hasMoved;
  }
}
