// Takes the run's tab to a part of the account, by the addresses and presses that lead there.

import { isStartOnly, problem, type SiteRecipe, siteOf } from '../../../kit/index.ts';
import type { ListState } from '../shared/page-api.ts';
import type { AccountLink } from '../shared/surroundings.ts';
import { hasList, idsOf, type ListTab } from './list-tab.ts';
import { QUIET, type SitePilot } from './wait-for-page.ts';

/** The links to follow from the sync's home page, which the empty route is. */
export type Route = AccountLink[];

/** How long a page that promised no bills gets to show some. */
const QUIET_IN_PASSING = 1200;

/** An address that can be loaded, whatever the tab shows. */
function isAddress(link: AccountLink): link is AccountLink & { url: string } {
  return link.url !== undefined && !link.isPressed;
}

/** The last step of a route that chooses a contract. */
export function contractLinkOf(route: Route): AccountLink | undefined {
  return route.findLast(({ contract }) => contract !== undefined);
}

function startsWith(route: Route, start: Route): boolean {
  return start.length <= route.length && start.every((link, index) => link === route[index]);
}

/** The part of a route that chooses a contract, which the site may remember for later pages. */
function choosingPartOf(route: Route): Route {
  return route.slice(0, route.findLastIndex(({ contract }) => contract !== undefined) + 1);
}

/** Nothing at all has come of a press. */
function isUnmoved(before: ListState, after: ListState): boolean {
  const looksOf = ({ digest, loadedAt, rows }: ListState): string =>
    JSON.stringify([digest, loadedAt, rows.map(({ source }) => source?.url)]);
  return !after.hasRequested && looksOf(before) === looksOf(after);
}

export class RouteFollower {
  readonly #pilot: SitePilot;
  readonly #tab: ListTab;
  /** The site's own recipe, which is for the home page. */
  #homeRecipe: SiteRecipe;
  #hasRecipeMatched = false;
  #account: string | undefined;
  /** Where the tab is, as long as nothing else has moved it. */
  #at: Route | undefined;
  #chosen: Route = [];

  constructor(pilot: SitePilot, tab: ListTab) {
    this.#pilot = pilot;
    this.#tab = tab;
    this.#homeRecipe = tab.siteRecipe;
  }

  /** Takes in the lists that the home page has gained. False until the recipe has fitted there. */
  async checkRecipe(): Promise<boolean> {
    const tab = this.#tab;
    if (isStartOnly(this.#homeRecipe.recipe)) return true;
    const fit = await this.#pilot.runInWorker('checkListRecipe', this.#homeRecipe);
    if (!fit) return this.#hasRecipeMatched;
    this.#hasRecipeMatched = true;
    const hasGained = fit.recipe.lists.length > this.#homeRecipe.recipe.lists.length;
    this.#homeRecipe = fit;
    if (hasGained) {
      tab.siteRecipe = fit;
      await tab.look();
    }
    return true;
  }

  /** Waits for the home page that the tab is loading, through a sign-in if one is wanted. */
  async openHome(): Promise<ListState> {
    const [pilot, tab] = [this.#pilot, this.#tab];
    const { recipe } = this.#homeRecipe;
    const isForList = !isStartOnly(recipe);
    const arrive = (): Promise<ListState | undefined> =>
      tab.arrive({
        until: (state) => hasList(state) && (!recipe.account || state.account !== undefined),
        quiet: isForList ? 2 * QUIET : QUIET,
        adaptation: isForList ? undefined : 'page',
      });
    const signedOut = (): Error => problem('signed_out', { site: siteOf(pilot.home) });

    tab.siteRecipe = this.#homeRecipe;
    await pilot.ensureAuthenticated();
    let state = await arrive();
    if (!state?.isSignedIn || (isForList && !hasList(state) && state.url !== pilot.home)) {
      await pilot.ensureAuthenticated();
      await pilot.goto(pilot.home);
      state = await arrive();
    }
    if (!state?.isSignedIn) throw signedOut();
    if (isForList && !hasList(state) && !state.saysEmpty && !state.isBlank)
      await tab.move('bills', { until: hasList });
    if (!hasList(tab.state)) {
      if (tab.state.refusal === 401 || !tab.state.isSignedIn) throw signedOut();
      tab.assertAnswered();
    }
    const [expected, found] = [this.#account, tab.state.account];
    // A site may greet the holder of the line that was chosen last.
    if (expected && found && found !== expected && this.#chosen.length === 0)
      throw problem('wrong_account', { expected, found });
    this.#account ??= found;
    this.#at = [];
    return tab.state;
  }

  /** Something else has moved the tab. */
  leave(): void {
    this.#at = undefined;
  }

  async follow(route: Route): Promise<void> {
    const choosing = choosingPartOf(route);
    const isChosen = startsWith(this.#chosen, choosing) && this.#chosen.length === choosing.length;
    // An address needs none of the steps before it, unless they choose a contract.
    const needed =
      isChosen || choosing.length === 0
        ? route.length
        : route.findIndex(({ contract }) => contract !== undefined) + 1;
    const lastAddress = route.slice(0, needed).findLastIndex(isAddress);
    const isOnTheWay = this.#at && startsWith(route, this.#at) && this.#at.length >= lastAddress;
    const start = isOnTheWay ? (this.#at as Route).length : lastAddress;
    this.#at = undefined;
    if (start < 0) {
      await this.#tab.load(this.#pilot.home);
      await this.openHome();
      this.#at = undefined;
    }
    for (let index = Math.max(start, 0); index < route.length; index++) {
      const link = route[index] as AccountLink;
      if (link.contract !== undefined) this.#chosen = route.slice(0, index + 1);
      await this.#take(link, route[index + 1]);
    }
    this.#at = route;
  }

  async #shownContract(): Promise<string | undefined> {
    return (await this.#pilot.runInWorker('readSurroundings', this.#tab.siteRecipe, [])).contract;
  }

  async #take(link: AccountLink, next: AccountLink | undefined): Promise<void> {
    const tab = this.#tab;
    const promisesList =
      link.target === 'bills' || link.target === 'papers' || link.target === 'contract';
    const quiet = promisesList && !next ? QUIET : QUIET_IN_PASSING;
    if (isAddress(link)) {
      await tab.load(link.url);
      tab.siteRecipe = this.#homeRecipe;
      const state = await tab.arrive({
        until: (seen) => hasList(seen) || (next && isAddress(next)),
        quiet,
        adaptation: 'page',
      });
      if (!state) throw problem('left_site', {});
    } else {
      const shown = link.contract === undefined ? undefined : await this.#shownContract();
      if (shown !== undefined && shown === link.contract) return;
      const before = tab.state;
      const isSamePage = link.target === 'contract' && before.rows.length > 0;
      const hasMoved = await tab.move(
        { link: link.id },
        {
          until: (seen) =>
            (hasList(seen) && idsOf(seen) !== idsOf(before)) ||
            (seen.isStatic && seen.loadedAt !== before.loadedAt),
          quiet,
          adaptation: isSamePage ? 'view' : 'page',
        },
      );
      if (!hasMoved) throw problem('page_changed', {});
      if (shown !== undefined && isSamePage && isUnmoved(before, tab.state))
        throw problem('control_unused', {});
    }
    if (!tab.state.isSignedIn) throw problem('asked_to_sign_in', {});
    if (promisesList && !hasList(tab.state)) tab.assertAnswered();
  }
}
