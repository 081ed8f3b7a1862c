// Moves the run's tab through a list, and finds its way back after a visit to a bill.

import { isProblem, problem, type SiteRecipe, siteOf } from '../../../kit/index.ts';
import type { BillRow, ListState, Move } from '../shared/page-api.ts';
import { installHooks, QUIET, requestError, type SitePilot, waitForPage } from './wait-for-page.ts';

const QUIET_AFTER_SCROLL = 1200;
/** How long rows that are shown wait for an open request, which may be one that never ends. */
const OPEN_REQUEST_LIMIT = 15_000;
const MAX_REWINDS = 200;

function hasList({ rows, statements }: ListState): boolean {
  return rows.length + statements.length > 0;
}

/** Whether a view is named for one year, and the rows are all of others. */
function isOtherYear(view: string, { rows }: ListState): boolean {
  const [year = '', ...others] = view.match(/\d+/g) ?? [];
  const isOfYear = ({ days }: BillRow): boolean => `${days.dmy ?? days.mdy}`.startsWith(year);
  return year.length === 4 && others.length === 0 && rows.length > 0 && !rows.some(isOfYear);
}

function idsOf({ rows }: ListState): string {
  return rows.map(({ id }) => id).join();
}

/** The rows that the next page has brought, without those that stayed, as they do after "Load more". */
export function rowsAdded(before: ListState | undefined, after: ListState): BillRow[] {
  const old = new Set(before?.rows.map(({ id }) => id));
  const added = after.rows.filter(({ id }) => !old.has(id));
  const haveStayed = !before?.hasNextPage || after.rows.length - added.length === old.size;
  return haveStayed ? added : after.rows;
}

export class ListNavigator {
  readonly #pilot: SitePilot;
  #siteRecipe: SiteRecipe;
  /** The moves from the first page to the one at hand. */
  #moves: Move[] = [];
  #state: ListState | undefined;
  /** The site keeps a request open, as a chat does, so that one says nothing of the list. */
  #hasStandingRequest = false;
  #hasRecipeMatched = false;

  constructor(pilot: SitePilot, siteRecipe: SiteRecipe) {
    this.#pilot = pilot;
    this.#siteRecipe = siteRecipe;
  }

  get state(): ListState {
    if (!this.#state) throw new Error('The list has not been opened');
    return this.#state;
  }

  get siteRecipe(): SiteRecipe {
    return this.#siteRecipe;
  }

  /** Takes in the lists that the page has gained. False until the recipe has fitted some page. */
  async checkRecipe(): Promise<boolean> {
    const fit = await this.#pilot.runInWorker('checkListRecipe', this.#siteRecipe);
    if (!fit) return this.#hasRecipeMatched;
    this.#hasRecipeMatched = true;
    const hasGained = fit.recipe.lists.length > this.#siteRecipe.recipe.lists.length;
    this.#siteRecipe = fit;
    if (hasGained) this.#state = await this.#readState();
    return true;
  }

  /** Waits for the list on the page that the tab is loading, through a sign-in if one is wanted. */
  async open(): Promise<ListState> {
    const pilot = this.#pilot;
    const { account } = this.#siteRecipe.recipe;
    const isDrawn = (state: ListState): boolean =>
      !state.isSignedIn || (hasList(state) && (!account || state.account !== undefined));
    const arrive = async (): Promise<ListState | undefined> => {
      // A page that is just leaving cannot be hooked, and is watched all the same.
      await installHooks(pilot).catch(() => {});
      return this.#watch(isDrawn, 2 * QUIET).catch((error: unknown) => {
        if (isProblem(error, 'left_site')) return undefined;
        throw error;
      });
    };

    await pilot.ensureAuthenticated();
    let state = await arrive();
    if (!state?.isSignedIn || (!hasList(state) && state.url !== pilot.home)) {
      await pilot.ensureAuthenticated();
      await pilot.goto(pilot.home);
      state = await arrive();
    }
    if (!state?.isSignedIn) throw problem('signed_out', { site: siteOf(pilot.home) });
    this.#state = state;
    if (!hasList(state) && !state.saysEmpty) await this.#move('bills', hasList);
    if (!hasList(this.state)) {
      if (this.state.refusal === 401) throw problem('signed_out', { site: siteOf(pilot.home) });
      this.#assertAnswered();
    }
    for (let count = 0; count < MAX_REWINDS && (await this.#moveOn('first')); count++);
    this.#moves = [];
    return this.state;
  }

  async restart(): Promise<void> {
    if (this.#moves.length > 0) await this.#reopen();
  }

  /** The names of the views that are still to be seen. */
  async views(): Promise<string[]> {
    const hidden = ({ views }: ListState): string[] =>
      views.filter(({ isShown }) => !isShown).map(({ name }) => name);
    if (
      this.state.views.length > 0 ||
      !(await this.#move('years', ({ views }) => views.length > 0))
    )
      return hidden(this.state);
    const names = hidden(this.state);
    await this.#pilot.runInWorker('closeDetails');
    return names;
  }

  async showView(view: string): Promise<ListState> {
    await this.returnTo(this.state.rows.at(-1));
    // Pages that were turned, or added, may outlast a change of view.
    if (this.#moves.some((move) => typeof move === 'string')) await this.#reopen();
    if (!(await this.#choose(view))) {
      await this.#reopen();
      if (!(await this.#choose(view))) throw problem('unreadable', { what: view });
    }
    this.#moves = [{ view }];
    return this.state;
  }

  /** The next page, or undefined where the list has ended. */
  async nextPage(): Promise<ListState | undefined> {
    if (this.state.isBlank) return undefined;
    await this.returnTo(this.state.rows.at(-1));
    const before = this.state;
    const how = before.hasNextPage ? 'next' : 'scroll';
    const isNew = await this.#moveOn(how);
    const { rows, hasRequested, isBusy, saysEmpty, saysFailed, hasNextPage, refusal } = this.state;
    if (isNew && rows.length > 0) {
      this.#moves.push(how);
      return this.state;
    }
    if (this.state !== before && refusal !== undefined) throw requestError(this.#pilot, refusal);
    // A button that does nothing, or goes away, or leads to "no more bills", is a list's end.
    const isEnd = rows.length > 0 ? how === 'scroll' || !hasRequested || !hasNextPage : saysEmpty;
    if (isEnd && !before.saysMore && !(how === 'next' && isBusy) && !saysFailed) return undefined;
    throw problem('unreadable', { what: 'next page' });
  }

  /** Makes sure that a row is in the tab, by going back or by walking to its page again. */
  async returnTo(row: BillRow | undefined): Promise<void> {
    const pilot = this.#pilot;
    const has = ({ rows }: ListState): boolean => !row || rows.some(({ id }) => id === row.id);
    const now = await this.#readState().catch(() => undefined);
    if (now && has(now)) return;
    const [moves, state] = [this.#moves, this.state];
    if (now && now.url !== state.url) {
      await pilot.runInWorker('goBack').catch(() => {});
      if (has(await this.#watch(({ rows }) => rows.length > 0))) return;
    }
    await this.#reopen();
    for (const move of moves)
      await (typeof move === 'string' ? this.#moveOn(move) : this.#choose(move.view));
    this.#moves = moves;
    if (!has(this.state)) throw problem('page_changed', {});
  }

  async #reopen(): Promise<void> {
    const before = this.state.account;
    await this.#pilot.goto(this.#pilot.home);
    const { account } = await this.open();
    if (before && account && account !== before)
      throw problem('wrong_account', { expected: before, found: account });
  }

  /** What a page shows while its request is open, or once that was refused, is not the list. */
  #assertAnswered(): void {
    const { refusal, isWaiting } = this.state;
    if (refusal !== undefined) throw requestError(this.#pilot, refusal);
    if (isWaiting) throw problem('still_loading', {});
  }

  async #choose(view: string): Promise<boolean> {
    const isOffered = ({ views }: ListState): boolean => views.some(({ name }) => name === view);
    this.#state = await this.#readState();
    if (!isOffered(this.state)) await this.#move('years', isOffered);
    if (this.state.views.some(({ name, isShown }) => name === view && isShown)) return true;
    const before = this.state;
    const isNew = (state: ListState): boolean =>
      state.rows.length > 0 && idsOf(state) !== idsOf(before);
    if (!(await this.#move({ view }, (state) => isNew(state) || state.saysEmpty))) return false;
    if (isNew(this.state)) return true;
    this.#assertAnswered();
    const { digest, saysFailed } = this.state;
    if (saysFailed) throw problem('unreadable', { what: view });
    if (digest === before.digest && isOtherYear(view, this.state))
      throw problem('view_unchanged', {});
    return true;
  }

  /** Whether a move brought other rows. */
  async #moveOn(how: Move): Promise<boolean> {
    const before = idsOf(this.state);
    const isNew = (state: ListState): boolean => state.rows.length > 0 && idsOf(state) !== before;
    const isOver = (state: ListState): boolean =>
      isNew(state) || (state.rows.length === 0 && state.saysEmpty);
    return (await this.#move(how, isOver)) && isNew(this.state);
  }

  /** False if the page has no control for it. */
  async #move(how: Move, isReached: (state: ListState) => unknown): Promise<boolean> {
    const pilot = this.#pilot;
    // What was refused before the move says nothing of it.
    await Promise.all([installHooks(pilot), pilot.traffic()]);
    const hasMoved = await pilot
      .runInWorker('move', this.#siteRecipe, how)
      .catch((error: unknown) => {
        // A press that navigates can close the port before it has answered.
        if (!isProblem(error, 'page_changed')) throw error;
        return true;
      });
    if (!hasMoved) return false;
    this.#state = await this.#watch(
      (state) => !state.isSignedIn || isReached(state),
      how === 'scroll' ? QUIET_AFTER_SCROLL : QUIET,
    );
    if (!this.state.isSignedIn) throw pilot.signInNeeded();
    return true;
  }

  #readState(): Promise<ListState> {
    return this.#pilot.runInWorker('readList', this.#siteRecipe);
  }

  /** No page counts as reached while it waits for an answer, which may replace what it shows. */
  #watch(isReached: (state: ListState) => unknown, quiet?: number): Promise<ListState> {
    const deadline = Date.now() + OPEN_REQUEST_LIMIT;
    let refusal: number | undefined;
    const readState = async (): Promise<ListState> => {
      const traffic = await this.#pilot.traffic();
      refusal ??= traffic.refusal;
      const state = await this.#readState();
      const isOpen = traffic.isWaiting || state.isWaiting;
      this.#hasStandingRequest ||= isOpen && hasList(state) && Date.now() > deadline;
      const isWaiting = isOpen && state.isSignedIn && !this.#hasStandingRequest;
      return {
        ...state,
        isWaiting,
        isBusy: state.isBusy || isWaiting,
        refusal: state.refusal ?? refusal,
        caught: undefined,
      };
    };
    return waitForPage(
      this.#pilot,
      readState,
      (state) => !state.isWaiting && isReached(state),
      quiet,
    );
  }
}
