// Moves the run's tab through a list, and finds its way back after a visit to a bill.

import { isProblem, problem, type SiteRecipe, siteOf } from '../../kit/index.ts';
import type { BillRow, Move, Shown } from './page.ts';
import { arm, QUIET, refusalOf, type SitePilot, watch } from './waiting.ts';

const QUIET_AFTER_SCROLL = 1200;
/** How long rows that are shown wait for an open request, which may be one that never ends. */
const PATIENCE = 15_000;
const MAX_REWINDS = 200;

function hasList({ rows, statements }: Shown): boolean {
  return rows.length + statements.length > 0;
}

/** Whether a view is named for one year, and the rows are all of others. */
function isOtherYear(view: string, { rows }: Shown): boolean {
  const [year = '', ...others] = view.match(/\d+/g) ?? [];
  const isOfYear = ({ days }: BillRow): boolean => `${days.dmy ?? days.mdy}`.startsWith(year);
  return year.length === 4 && others.length === 0 && rows.length > 0 && !rows.some(isOfYear);
}

function idsOf({ rows }: Shown): string {
  return rows.map(({ id }) => id).join();
}

/** The rows that a turn has brought, without those that stayed, as they do after "Load more". */
export function rowsAdded(before: Shown | undefined, after: Shown): BillRow[] {
  const old = new Set(before?.rows.map(({ id }) => id));
  const added = after.rows.filter(({ id }) => !old.has(id));
  const haveStayed = !before?.canTurn || after.rows.length - added.length === old.size;
  return haveStayed ? added : after.rows;
}

export class Walk {
  readonly #pilot: SitePilot;
  #given: SiteRecipe;
  /** The moves from the first page to the one at hand. */
  #moves: Move[] = [];
  #shown: Shown | undefined;
  /** The site keeps a request open, as a chat does, so that one says nothing of the list. */
  #hasStandingRequest = false;
  #hasFitted = false;

  constructor(pilot: SitePilot, given: SiteRecipe) {
    this.#pilot = pilot;
    this.#given = given;
  }

  get shown(): Shown {
    if (!this.#shown) throw new Error('The list has not been opened');
    return this.#shown;
  }

  get given(): SiteRecipe {
    return this.#given;
  }

  /** Takes in the lists that the page has gained. False until the recipe has fitted some page. */
  async fit(): Promise<boolean> {
    const fit = await this.#pilot.runInWorker('fittedRecipe', this.#given);
    if (!fit) return this.#hasFitted;
    this.#hasFitted = true;
    const hasGained = fit.recipe.lists.length > this.#given.recipe.lists.length;
    this.#given = fit;
    if (hasGained) this.#shown = await this.#look();
    return true;
  }

  /** Waits for the list on the page that the tab is loading, through a sign-in if one is wanted. */
  async open(): Promise<Shown> {
    const pilot = this.#pilot;
    const { account } = this.#given.recipe;
    const isDrawn = (shown: Shown): boolean =>
      !shown.isSignedIn || (hasList(shown) && (!account || shown.account !== undefined));
    const arrive = async (): Promise<Shown | undefined> => {
      // A page that is just leaving cannot be armed, and is watched all the same.
      await arm(pilot).catch(() => {});
      return this.#watch(isDrawn, 2 * QUIET).catch((error: unknown) => {
        if (isProblem(error, 'left_site')) return undefined;
        throw error;
      });
    };

    await pilot.ensureAuthenticated();
    let shown = await arrive();
    if (!shown?.isSignedIn || (!hasList(shown) && shown.url !== pilot.home)) {
      await pilot.ensureAuthenticated();
      await pilot.goto(pilot.home);
      shown = await arrive();
    }
    if (!shown?.isSignedIn) throw problem('signed_out', { site: siteOf(pilot.home) });
    this.#shown = shown;
    if (!hasList(shown) && !shown.saysEmpty) await this.#move('bills', hasList);
    if (!hasList(this.shown)) {
      if (this.shown.refusal === 401) throw problem('signed_out', { site: siteOf(pilot.home) });
      this.#assertAnswered();
    }
    for (let count = 0; count < MAX_REWINDS && (await this.#moveOn('rewind')); count++);
    this.#moves = [];
    return this.shown;
  }

  async restart(): Promise<void> {
    if (this.#moves.length > 0) await this.#reopen();
  }

  /** The names of the views that are still to be seen. */
  async views(): Promise<string[]> {
    const hidden = ({ views }: Shown): string[] =>
      views.filter(({ isShown }) => !isShown).map(({ name }) => name);
    if (
      this.shown.views.length > 0 ||
      !(await this.#move('years', ({ views }) => views.length > 0))
    )
      return hidden(this.shown);
    const names = hidden(this.shown);
    await this.#pilot.runInWorker('closeOpened');
    return names;
  }

  async choose(view: string): Promise<Shown> {
    await this.backTo(this.shown.rows.at(-1));
    // Pages that were turned, or added, may outlast a change of view.
    if (this.#moves.some((move) => typeof move === 'string')) await this.#reopen();
    if (!(await this.#choose(view))) {
      await this.#reopen();
      if (!(await this.#choose(view))) throw problem('unreadable', { what: view });
    }
    this.#moves = [{ view }];
    return this.shown;
  }

  /** The next page, or undefined where the list has ended. */
  async turn(): Promise<Shown | undefined> {
    if (this.shown.isBlank) return undefined;
    await this.backTo(this.shown.rows.at(-1));
    const before = this.shown;
    const how = before.canTurn ? 'turn' : 'scroll';
    const isNew = await this.#moveOn(how);
    const { rows, hasAsked, isBusy, saysEmpty, saysFailed, canTurn, refusal } = this.shown;
    if (isNew && rows.length > 0) {
      this.#moves.push(how);
      return this.shown;
    }
    if (this.shown !== before && refusal !== undefined) throw refusalOf(this.#pilot, refusal);
    // A button that does nothing, or goes away, or leads to "no more bills", is a list's end.
    const isEnd = rows.length > 0 ? how === 'scroll' || !hasAsked || !canTurn : saysEmpty;
    if (isEnd && !before.saysMore && !(how === 'turn' && isBusy) && !saysFailed) return undefined;
    throw problem('unreadable', { what: 'next page' });
  }

  /** Makes sure that a row is in the tab, by going back or by walking to its page again. */
  async backTo(row: BillRow | undefined): Promise<void> {
    const pilot = this.#pilot;
    const has = ({ rows }: Shown): boolean => !row || rows.some(({ id }) => id === row.id);
    const now = await this.#look().catch(() => undefined);
    if (now && has(now)) return;
    const [moves, shown] = [this.#moves, this.shown];
    if (now && now.url !== shown.url) {
      await pilot.runInWorker('goBack').catch(() => {});
      if (has(await this.#watch(({ rows }) => rows.length > 0))) return;
    }
    await this.#reopen();
    for (const move of moves)
      await (typeof move === 'string' ? this.#moveOn(move) : this.#choose(move.view));
    this.#moves = moves;
    if (!has(this.shown)) throw problem('page_changed', {});
  }

  async #reopen(): Promise<void> {
    const before = this.shown.account;
    await this.#pilot.goto(this.#pilot.home);
    const { account } = await this.open();
    if (before && account && account !== before)
      throw problem('wrong_account', { expected: before, found: account });
  }

  /** What a page shows while its request is open, or once that was refused, is not the list. */
  #assertAnswered(): void {
    const { refusal, isWaiting } = this.shown;
    if (refusal !== undefined) throw refusalOf(this.#pilot, refusal);
    if (isWaiting) throw problem('still_loading', {});
  }

  async #choose(view: string): Promise<boolean> {
    const isOffered = ({ views }: Shown): boolean => views.some(({ name }) => name === view);
    this.#shown = await this.#look();
    if (!isOffered(this.shown)) await this.#move('years', isOffered);
    if (this.shown.views.some(({ name, isShown }) => name === view && isShown)) return true;
    const before = this.shown;
    const isNew = (shown: Shown): boolean =>
      shown.rows.length > 0 && idsOf(shown) !== idsOf(before);
    if (!(await this.#move({ view }, (shown) => isNew(shown) || shown.saysEmpty))) return false;
    if (isNew(this.shown)) return true;
    this.#assertAnswered();
    const { digest, saysFailed } = this.shown;
    if (saysFailed) throw problem('unreadable', { what: view });
    if (digest === before.digest && isOtherYear(view, this.shown))
      throw problem('view_unchanged', {});
    return true;
  }

  /** Whether a move brought other rows. */
  async #moveOn(how: Move): Promise<boolean> {
    const before = idsOf(this.shown);
    const isNew = (shown: Shown): boolean => shown.rows.length > 0 && idsOf(shown) !== before;
    const isOver = (shown: Shown): boolean =>
      isNew(shown) || (shown.rows.length === 0 && shown.saysEmpty);
    return (await this.#move(how, isOver)) && isNew(this.shown);
  }

  /** False if the page has no such way. */
  async #move(how: Move, isReached: (shown: Shown) => unknown): Promise<boolean> {
    const pilot = this.#pilot;
    // What was refused before the move says nothing of it.
    await Promise.all([arm(pilot), pilot.traffic()]);
    const hasMoved = await pilot.runInWorker('move', this.#given, how).catch((error: unknown) => {
      // A press that navigates can close the port before it has answered.
      if (!isProblem(error, 'page_changed')) throw error;
      return true;
    });
    if (!hasMoved) return false;
    this.#shown = await this.#watch(
      (shown) => !shown.isSignedIn || isReached(shown),
      how === 'scroll' ? QUIET_AFTER_SCROLL : QUIET,
    );
    if (!this.shown.isSignedIn) throw pilot.signInNeeded();
    return true;
  }

  #look(): Promise<Shown> {
    return this.#pilot.runInWorker('look', this.#given);
  }

  /** No page counts as reached while it waits for an answer, which may replace what it shows. */
  #watch(isReached: (shown: Shown) => unknown, quiet?: number): Promise<Shown> {
    const deadline = Date.now() + PATIENCE;
    let refusal: number | undefined;
    const look = async (): Promise<Shown> => {
      const traffic = await this.#pilot.traffic();
      refusal ??= traffic.refusal;
      const shown = await this.#look();
      const isOpen = traffic.isWaiting || shown.isWaiting;
      this.#hasStandingRequest ||= isOpen && hasList(shown) && Date.now() > deadline;
      const isWaiting = isOpen && shown.isSignedIn && !this.#hasStandingRequest;
      return {
        ...shown,
        isWaiting,
        isBusy: shown.isBusy || isWaiting,
        refusal: shown.refusal ?? refusal,
        caught: undefined,
      };
    };
    return watch(this.#pilot, look, (shown) => !shown.isWaiting && isReached(shown), quiet);
  }
}
