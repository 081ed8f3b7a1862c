// Finds an account's lists, by following the links of its pages from the one where the sync began.

import {
  endsRun,
  isStartOnly,
  notice,
  problem,
  type SiteRecipe,
  wordsOf,
} from '../../../kit/index.ts';
import type { AccountLink, StrayDocument } from '../shared/surroundings.ts';
import { PLURAL } from '../shared/words.ts';
import { Doubts } from './doubts.ts';
import { addList, type FoundList, nameOf } from './found-lists.ts';
import { probeLink } from './link-probe.ts';
import { LinkQueue } from './link-queue.ts';
import type { ListTab } from './list-tab.ts';
import { contractLinkOf, type Route, type RouteFollower } from './route-follower.ts';
import type { SitePilot } from './wait-for-page.ts';

export interface Account {
  lists: FoundList[];
  /** Some page says that there are no bills. */
  saysEmpty: boolean;
  strayDocuments: StrayDocument[];
}

const MAX_PAGES = 150;
const MAX_DEPTH = 9;

/** A failure on the way to one of these leaves the sync incomplete. */
function promisesList({ target, isGuess }: AccountLink): boolean {
  return !isGuess && (target === 'bills' || target === 'papers' || target === 'contract');
}

export class AccountExplorer {
  /** Why the first link that promised a list led to none. */
  failure: unknown;

  readonly #pilot: SitePilot;
  readonly #tab: ListTab;
  readonly #routes: RouteFollower;
  readonly #account: Account = { lists: [], saysEmpty: false, strayDocuments: [] };
  readonly #links = new LinkQueue();
  /** Whether each address that was asked for has a web page. */
  readonly #pages = new Map<string, boolean>();
  /** Links to bills that lead off the site, or to rows that could not be read. */
  readonly #doubts = new Doubts();
  readonly #reported = new Set<string>();
  /** Whether a list, or word that there is none, has been found behind each contract. */
  readonly #contracts = new Map<string, { text: string; isAnswered: boolean }>();

  /** The ways to contracts that the site remembers, and the links to lists that named none. */
  readonly #choices: Route[] = [];
  readonly #sharedLists: AccountLink[] = [];

  constructor(pilot: SitePilot, tab: ListTab, routes: RouteFollower) {
    this.#pilot = pilot;
    this.#tab = tab;
    this.#routes = routes;
  }

  /** The tab must show the home page. */
  async begin(): Promise<void> {
    this.#links.markVisited([], this.#pilot.home);
    await this.#lookAround([]);
    const { billingAddress: url } = this.#pilot.settings;
    if (typeof url === 'string') this.#queueGuess(url);
  }

  /** Follows the links that have been met, and looks at some further pages that may have a list. */
  async explore(addresses: string[]): Promise<Account> {
    for (const url of addresses) this.#queueGuess(url);
    const next = (): Route | undefined => this.#links.take(this.#account.lists);
    for (let count = 1, route = next(); route; count++, route = next()) {
      const link = route.at(-1) as AccountLink;
      const visit = (): Promise<void> =>
        count > MAX_PAGES
          ? Promise.reject(problem('too_many_pages', { count: MAX_PAGES }))
          : this.#visit(route as Route);
      // A menu that was left open offers its contracts again, by a way that cannot be gone twice.
      const isAnswered = this.#contracts.get(`${link.contract}`)?.isAnswered && !link.url;
      if (promisesList(link) && !isAnswered) await this.#attempt(link.text, visit);
      else
        await visit().catch((error: unknown) =>
          endsRun(error) ? Promise.reject(error) : undefined,
        );
      if (count > MAX_PAGES && promisesList(link)) break;
    }
    const hasContracts = this.#account.lists.some(({ route }) => contractLinkOf(route));
    for (const { text, isAnswered } of hasContracts ? this.#contracts.values() : [])
      if (!isAnswered) this.#doubts.add(text, problem('no_list_found', {}), 'always');
    this.#contracts.clear();
    for (const [name, error] of this.#doubts.take(this.#account.lists, this.#account.saysEmpty))
      if (!this.#reported.has(name)) {
        this.#reported.add(name);
        await this.#attempt(name, () => Promise.reject(error));
      }
    return this.#account;
  }

  #attempt(name: string, work: () => Promise<void>): Promise<void> {
    return this.#pilot.attempt(name, () =>
      work().catch((error: unknown) => {
        this.failure ??= error;
        throw error;
      }),
    );
  }

  #queueGuess(url: string): void {
    this.#queue([], { id: url, text: new URL(url).pathname, target: 'bills', url, isGuess: true });
  }

  /** Gives whether the link is new, and promises a list. */
  #queue(from: Route, link: AccountLink): boolean {
    const { url: here } = this.#tab.state;
    if (!this.#links.meet(from, link, here)) return false;
    if (link.url && new URL(link.url).origin !== new URL(here).origin) {
      const error = problem('list_elsewhere', { host: new URL(link.url).host });
      if (link.target === 'bills' && !link.isGuess)
        this.#doubts.add(link.text, error, 'without invoices');
      return false;
    }
    if (from.length < MAX_DEPTH) {
      // A contract that was chosen by a press may be known to nothing but the page's script.
      const chosen = contractLinkOf(from);
      this.#links.add([...from, { ...link, isPressed: chosen && !chosen.url && !link.isGuess }]);
    } else if (promisesList(link))
      this.#doubts.add(link.text, problem('no_list_found', {}), 'always');
    return promisesList(link);
  }

  async #visit(route: Route): Promise<void> {
    const link = route.at(-1) as AccountLink;
    if (link.url && !(await this.#hasPage(link, link.url))) {
      // An application may know an address that its server does not.
      const isWorthPressing =
        link.target === 'bills' &&
        !link.isGuess &&
        this.#account.lists.every(({ isCard }) => isCard);
      if (isWorthPressing)
        this.#links.add([...route.slice(0, -1), { ...link, url: undefined, isGuess: true }]);
      return;
    }
    this.#pilot.step(notice('looking_in', { name: link.text }));
    try {
      await this.#routes.follow(route);
    } catch (error) {
      // Requests go through the tab, which must be back on the site for the next one.
      if (!endsRun(error)) await this.#routes.follow([]);
      throw error;
    }
    await this.#lookAround(route);
  }

  /** An entry of the menu counts only if its page has a list, or a new link to one. */
  async #hasPage(link: AccountLink, address: string): Promise<boolean> {
    const [url = ''] = address.split('#');
    const from = this.#tab.state.url;
    const known = url === from.split('#')[0] || this.#pages.get(url);
    if (known !== undefined) return known;
    const { page, elsewhere } = await probeLink(this.#pilot, url, from, link.target === 'bills');
    if (elsewhere) this.#queue([], { ...link, url: elsewhere });
    if (!page || link.target !== 'menu') {
      this.#pages.set(url, page !== undefined);
      return page !== undefined;
    }
    const { hasList, links } = await this.#pilot.runInWorker(
      'readFetchedPage',
      page.bytes,
      page.url,
    );
    return hasList || links.some((each) => !this.#links.has(each));
  }

  async #lookAround(route: Route): Promise<void> {
    const { state, siteRecipe } = this.#tab;
    const chosen = contractLinkOf(route);
    const arrivedFor = chosen ? [chosen.contract as string, chosen.text] : [];
    const around = await this.#pilot.runInWorker('readSurroundings', siteRecipe, arrivedFor);
    const link = route.at(-1);
    this.#links.markVisited(route, state.url);
    // A row that cannot be read is reported as such.
    if (state.skipped.length === 0) this.#account.strayDocuments.push(...around.strayDocuments);
    const leadsOn = around.links
      .toReversed()
      .map((next) => this.#queue(route, next))
      .includes(true);
    for (const name of around.refusedLinks)
      this.#doubts.add(name, problem('unsafe_link', {}), 'without invoices');
    for (const name of around.payingLinks)
      this.#doubts.add(name, problem('unsafe_link', {}), 'without bills');
    const homeList = this.#account.lists.find((list) => list.route.length === 0);
    if (link?.contract !== undefined && (!link.url || link.url !== state.url)) {
      this.#choices.push(route);
      // The home page's own list may be another for each contract.
      if (homeList && !homeList.contract)
        this.#queue(route, {
          id: '',
          text: homeList.name,
          target: 'bills',
          url: this.#pilot.home,
          isGuess: true,
        });
    }
    // So may that of a page which was taken to be the same for all.
    if (
      link?.url &&
      !link.isGuess &&
      !promisesList(link) &&
      state.rows.length > 0 &&
      !around.isCard
    )
      this.#sharedLists.push({ ...link, isGuess: true });
    for (const choice of this.#choices)
      for (const shared of this.#sharedLists) this.#queue(choice, shared);

    const isAnnounced = link
      ? link.target === 'bills' || link.target === 'papers'
      : siteRecipe.recipe.lists.length > 0;
    const isForBills = around.isAboutBills || isAnnounced;
    const hasFilters =
      state.views.length + state.closedMenus.length > 0 || state.dateRange !== undefined;
    this.#account.saysEmpty ||= state.saysEmpty && isForBills;
    // A form may list nothing until a contract has been chosen in it.
    const awaitsChoice =
      !around.contract && around.links.some(({ contract, url }) => contract !== undefined && !url);
    const hasList =
      state.rows.length + state.skipped.length > 0 || (hasFilters && isForBills && !awaitsChoice);
    if (chosen) {
      const isAnswered =
        this.#contracts.get(`${chosen.contract}`)?.isAnswered || hasList || state.saysEmpty;
      this.#contracts.set(`${chosen.contract}`, { text: chosen.text, isAnswered });
    }
    const isDeadEnd = link?.target === 'bills' && !link.isGuess && !state.saysEmpty && !leadsOn;
    const { contract, kind, isCard } = around;
    // A recipe or the page's JSON may know the way to the documents.
    const hasSources =
      state.importedButton !== undefined || state.rows.some(({ source }) => source);
    const unusedControls = [...around.unusedControls, ...(hasSources ? [] : around.unusedInRows)];
    const { rows, evidence, hasNextPage } = state;
    if (hasList)
      addList(this.#account.lists, {
        name: nameOf(route),
        route,
        contract,
        kind,
        isCard,
        excerpt: link && promisesList(link) ? undefined : around.excerpt,
        unusedControls,
        rows,
        evidence,
        hasNextPage,
        hasFilters,
        isHome: !link && !isStartOnly((this.#pilot.settings as SiteRecipe).recipe),
        isUnannounced: !isForBills && link?.target !== 'contract',
      });
    else if (isDeadEnd && around.hasUnreadRows) {
      const isSure = PLURAL.test(wordsOf(link.text)) && around.kind !== 'payments';
      this.#doubts.add(
        link.text,
        problem('no_list_found', {}),
        isSure ? 'always' : 'without invoices',
      );
    }
  }
}
