// The run's tab as a list is read in it: makes one move, and waits for what comes of it.

import { isProblem, problem, type SiteRecipe } from '../../../kit/index.ts';
import type { Adaptation, ListState, Move } from '../shared/page-api.ts';
import { installHooks, QUIET, requestError, type SitePilot, waitForPage } from './wait-for-page.ts';

export interface Wait {
  until(state: ListState): unknown;
  /** How long nothing may happen before that is the answer. */
  quiet?: number;
  adaptation?: Adaptation;
  /** The page has all that is waited for, and need not come to rest. */
  isComplete?(state: ListState): boolean;
}

/** How long rows that are shown wait for an open request, which may be one that never ends. */
const OPEN_REQUEST_LIMIT = 15_000;

export function hasList({ rows, statements }: ListState): boolean {
  return rows.length + statements.length > 0;
}

export function idsOf({ rows }: Pick<ListState, 'rows'>): string {
  return rows.map(({ id }) => id).join();
}

export class ListTab {
  /** The recipe for what the tab shows now. */
  siteRecipe: SiteRecipe;

  readonly #pilot: SitePilot;
  #state: ListState | undefined;
  /** The site keeps a request open, as a chat does, so that one says nothing of the list. */
  #hasStandingRequest = false;

  constructor(pilot: SitePilot, siteRecipe: SiteRecipe) {
    this.#pilot = pilot;
    this.siteRecipe = siteRecipe;
  }

  /** What the last move or look came to. */
  get state(): ListState {
    if (!this.#state) throw new Error('The list has not been opened');
    return this.#state;
  }

  /** What the page shows at this moment, which leaves `state` as it is. */
  peek(adaptation?: Adaptation): Promise<ListState> {
    const pilot = this.#pilot;
    return adaptation
      ? pilot.runInWorker('readList', this.siteRecipe, adaptation)
      : pilot.runInWorker('readList', this.siteRecipe);
  }

  async look(): Promise<ListState> {
    this.#state = await this.peek();
    return this.#state;
  }

  /** Goes on from a page that was fetched. The tab stays where it is until `catchUp`. */
  skipTo(state: ListState): void {
    this.#state = state;
  }

  async catchUp(): Promise<void> {
    if (!this.state.isFetched) return;
    await this.load(this.state.url);
    await this.arrive({ until: hasList });
  }

  /** Loads an address afresh, also where only its part after `#` differs from the tab's. */
  async load(url: string): Promise<void> {
    const pilot = this.#pilot;
    const before = await this.peek().catch(() => undefined);
    await pilot.goto(url);
    const [page, route] = url.split('#');
    if (route === undefined || before?.url.split('#')[0] !== page) return;
    await installHooks(pilot);
    await pilot.runInWorker('reload').catch(() => {});
  }

  /** Waits for a page that is loading. Undefined if it has gone to another site. */
  async arrive(wait: Wait): Promise<ListState | undefined> {
    // A page that is just leaving cannot be hooked, and is watched all the same.
    await installHooks(this.#pilot).catch(() => {});
    const until = (state: ListState): unknown => state.isStatic || wait.until(state);
    return this.watch({ ...wait, until }).catch((error: unknown) => {
      if (isProblem(error, 'left_site')) return undefined;
      throw error;
    });
  }

  /** False if the page has no control for it. */
  async move(how: Move, wait: Wait): Promise<boolean> {
    const pilot = this.#pilot;
    // What was refused before the move says nothing of it.
    await Promise.all([installHooks(pilot), pilot.traffic()]);
    const hasMoved = await pilot
      .runInWorker('move', this.siteRecipe, how)
      .catch((error: unknown) => {
        // A press that navigates can close the port before it has answered.
        if (!isProblem(error, 'page_changed')) throw error;
        return true;
      });
    if (hasMoved) await this.watch(wait);
    return hasMoved;
  }

  /** What a page shows while its request is open, or once that was refused, is not the list. */
  assertAnswered(): void {
    const { refusal, isWaiting } = this.state;
    if (refusal !== undefined) throw requestError(this.#pilot, refusal);
    if (isWaiting) throw problem('still_loading', {});
  }

  /** No page counts as reached while it waits for an answer, which may replace what it shows. */
  async watch({ until, quiet = QUIET, adaptation, isComplete }: Wait): Promise<ListState> {
    const deadline = Date.now() + OPEN_REQUEST_LIMIT;
    let refusal: number | undefined;
    const readState = async (): Promise<ListState> => {
      const traffic = await this.#pilot.traffic();
      refusal ??= traffic.refusal;
      const state = await this.peek(adaptation);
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
    const isReached = (state: ListState): unknown =>
      !state.isWaiting && (!state.isSignedIn || until(state));
    this.#state = await waitForPage(this.#pilot, readState, isReached, quiet, isComplete);
    this.siteRecipe = this.#state.adapted ?? this.siteRecipe;
    return this.#state;
  }
}
