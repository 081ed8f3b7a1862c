// Moves the run's tab through a list, and finds its way back after a visit to a bill.

import { isProblem, type Pilot, problem, type SiteRecipe, siteOf } from '../../kit/index.ts';
import type * as page from './page.ts';
import type { Activity, BillRow, Move, Shown } from './page.ts';
import { EVENTS, watchPage } from './watching.ts';

export type SitePilot = Pilot<typeof page>;

const BEAT = 80;
/** How long a page must stay as it is, to count as drawn. */
const STEADY = 200;
/** How long nothing at all may happen before that is the answer. A hidden tab's timers take a second. */
export const QUIET = 2500;
const QUIET_AFTER_SCROLL = 1200;
export const LIMIT = 30_000;
const MAX_REWINDS = 200;

/**
 * Looks until `isReached` holds of a page that has come to rest, or nothing has happened for
 * `quiet`. It polls, because no observer hears of changes in frames and shadow roots.
 */
export async function watch<Seen extends Activity>(
  pilot: SitePilot,
  look: () => Promise<Seen>,
  isReached: (seen: Seen) => unknown,
  quiet: number = QUIET,
): Promise<Seen> {
  let [digest, changedAt] = ['', Date.now()];
  for (const deadline = Date.now() + LIMIT; ; await pilot.sleep(BEAT)) {
    const seen = await look().catch((error: unknown) => {
      if (!isProblem(error, 'page_changed') || Date.now() > deadline) throw error;
    });
    if (!seen) continue;
    if (seen.digest !== digest) [digest, changedAt] = [seen.digest, Date.now()];
    const rested = Date.now() - changedAt;
    const needed = isReached(seen) ? (seen.isBusy ? QUIET : STEADY) : seen.isBusy ? LIMIT : quiet;
    if (seen.caught || rested >= needed || Date.now() > deadline) return seen;
  }
}

/** Makes the page report what the next press sets off. */
export async function arm(pilot: SitePilot): Promise<void> {
  await pilot.evaluateInWorker(watchPage, EVENTS);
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
  readonly #given: SiteRecipe;
  /** The moves from the first page to the one at hand. */
  #moves: Move[] = [];
  #shown: Shown | undefined;

  constructor(pilot: SitePilot, given: SiteRecipe) {
    this.#pilot = pilot;
    this.#given = given;
  }

  get shown(): Shown {
    if (!this.#shown) throw new Error('The list has not been opened');
    return this.#shown;
  }

  /** Waits for the list on the page that the tab is loading, through a sign-in if one is wanted. */
  async open(): Promise<Shown> {
    const pilot = this.#pilot;
    const { account } = this.#given.recipe;
    const hasList = (shown: Shown): boolean => shown.rows.length + shown.statements.length > 0;
    const isDrawn = (shown: Shown): boolean =>
      !shown.isSignedIn || (hasList(shown) && (!account || shown.account !== undefined));
    const arrive = (): Promise<Shown | undefined> =>
      this.#watch(isDrawn, 2 * QUIET).catch((error: unknown) => {
        if (isProblem(error, 'left_site')) return undefined;
        throw error;
      });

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
    await this.backTo(this.shown.rows.at(-1));
    const before = this.shown;
    const how = before.canTurn ? 'turn' : 'scroll';
    const isNew = await this.#moveOn(how);
    const { rows, hasAsked, isBusy, saysEmpty, saysFailed, canTurn } = this.shown;
    if (isNew && rows.length > 0) {
      this.#moves.push(how);
      return this.shown;
    }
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
    await this.#pilot.goto(this.#pilot.home);
    await this.open();
  }

  async #choose(view: string): Promise<boolean> {
    const isOffered = ({ views }: Shown): boolean => views.some(({ name }) => name === view);
    this.#shown = await this.#look();
    if (!isOffered(this.shown)) await this.#move('years', isOffered);
    if (this.shown.views.some(({ name, isShown }) => name === view && isShown)) return true;
    const before = idsOf(this.shown);
    return this.#move({ view }, (shown) =>
      shown.rows.length > 0 ? idsOf(shown) !== before : shown.saysEmpty,
    );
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
    await arm(pilot);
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

  #watch(isReached: (shown: Shown) => unknown, quiet?: number): Promise<Shown> {
    return watch(
      this.#pilot,
      async () => ({ ...(await this.#look()), caught: undefined }),
      isReached,
      quiet,
    );
  }
}
