// Finds an account's lists, by following the links of its pages from the one where the sync began.

import {
  endsRun,
  isProblem,
  isStartOnly,
  isWebPage,
  notice,
  problem,
  type SiteRecipe,
  wordsOf,
} from '../../../kit/index.ts';
import { isSafeRedirect } from '../shared/harmful-controls.ts';
import type {
  AccountLink,
  BillRow,
  LinkTarget,
  ListState,
  Surroundings,
} from '../shared/page-api.ts';
import { PLURAL } from '../shared/words.ts';
import { idsOf, type ListTab } from './list-tab.ts';
import type { Route, RouteFollower } from './route-follower.ts';
import type { SitePilot } from './wait-for-page.ts';

/** A page, or a part of one, that lists bills or papers. */
export interface FoundList
  extends Pick<Surroundings, 'contract' | 'kind' | 'isCard' | 'unusedControls'> {
  name: string;
  route: Route;
  /** Its first page, as it opens. */
  rows: BillRow[];
  evidence: ListState['evidence'];
  hasFilters: boolean;
  hasNextPage: boolean;
  /** The site's recipe is for it. */
  isHome: boolean;
  /** The link to it named neither bills nor papers. */
  isUnannounced: boolean;
}

export interface Account {
  lists: FoundList[];
  /** Some page says that there are no bills. */
  saysEmpty: boolean;
}

/** A link that should have led to a list. Unless `isSure`, it counts only if no invoices were found. */
interface Doubt {
  error: Error;
  isSure?: boolean;
}

const MAX_PAGES = 150;
/** A hub is looked into only this often, and this many links from the start. */
const MAX_HUBS = 12;
const MAX_DEPTH = 7;
const ORDER: LinkTarget[] = ['bills', 'contract', 'papers', 'home', 'money', 'menu', 'hub'];
const GONE = [404, 410];

/** A failure on the way to one of these leaves the sync incomplete. */
function promisesList({ target, isGuess }: AccountLink): boolean {
  return !isGuess && (target === 'bills' || target === 'papers' || target === 'contract');
}

function contractLinkOf(route: Route): AccountLink | undefined {
  return route.findLast(({ contract }) => contract !== undefined);
}

export class AccountExplorer {
  /** Why the first link that promised a list led to none. */
  failure: unknown;

  readonly #pilot: SitePilot;
  readonly #tab: ListTab;
  readonly #routes: RouteFollower;
  readonly #account: Account = { lists: [], saysEmpty: false };
  readonly #waiting: Route[] = [];
  readonly #known = new Set<string>();
  readonly #addresses = new Set<string>();
  /** Whether each address that was asked for has a web page. */
  readonly #pages = new Map<string, boolean>();
  /** Links to bills that lead off the site, or to rows that could not be read. */
  readonly #doubts = new Map<string, Doubt>();
  /** Whether a list, or word that there is none, has been found behind each contract. */
  readonly #contracts = new Map<string, { text: string; isAnswered: boolean }>();
  #hubs = 0;

  constructor(pilot: SitePilot, tab: ListTab, routes: RouteFollower) {
    this.#pilot = pilot;
    this.#tab = tab;
    this.#routes = routes;
  }

  /** The tab must show the home page. */
  async begin(): Promise<void> {
    this.#known.add(this.#keyOf([], { id: '', text: '', target: 'home', url: this.#pilot.home }));
    await this.#lookAround([]);
    const { billingAddress: url } = this.#pilot.settings;
    if (typeof url === 'string') this.#queueGuess(url);
  }

  /** Follows the links that have been met, and looks at some further pages that may have a list. */
  async explore(addresses: string[]): Promise<Account> {
    for (const url of addresses) this.#queueGuess(url);
    for (let count = 1, route = this.#next(); route; count++, route = this.#next()) {
      const link = route.at(-1) as AccountLink;
      const visit = (): Promise<void> =>
        count > MAX_PAGES
          ? Promise.reject(problem('too_many_pages', { count: MAX_PAGES }))
          : this.#visit(route as Route);
      if (promisesList(link)) await this.#attempt(link.text, visit);
      else
        await visit().catch((error: unknown) =>
          endsRun(error) ? Promise.reject(error) : undefined,
        );
      if (count > MAX_PAGES && promisesList(link)) break;
    }
    const hasInvoices = this.#account.lists.some(
      ({ isCard, kind }) => !isCard && kind !== 'orders' && kind !== 'payments',
    );
    const hasContracts = this.#account.lists.some(({ route }) => contractLinkOf(route));
    for (const { text, isAnswered } of hasContracts ? this.#contracts.values() : [])
      if (!isAnswered)
        this.#doubts.set(text, { error: problem('no_list_found', {}), isSure: true });
    this.#contracts.clear();
    for (const [name, { error, isSure }] of this.#doubts)
      if (isSure || !hasInvoices) await this.#attempt(name, () => Promise.reject(error));
    this.#doubts.clear();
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

  /** The likeliest link, and of equals the one that was met last, as the tab is nearest to it. */
  #next(): Route | undefined {
    const whole = this.#account.lists.filter(
      ({ isCard, kind, rows }) =>
        !isCard && kind !== 'payments' && !(rows.length > 0 && rows.every(({ paper }) => paper)),
    );
    const rankOf = (route: Route): number => {
      const { target, text } = route.at(-1) as AccountLink;
      if (target !== 'hub' || (whole.length === 0 && this.#hubs < MAX_HUBS))
        return ORDER.indexOf(target);
      // The way to one contract's bills is the way to another's.
      const isKnownWay =
        contractLinkOf(route) &&
        whole.some((list) => list.route.some((link) => link.text === text));
      return isKnownWay ? ORDER.indexOf(target) : Number.POSITIVE_INFINITY;
    };
    const best = Math.min(...this.#waiting.map(rankOf));
    if (ORDER[best] === 'hub') this.#hubs++;
    const index = ORDER[best] ? this.#waiting.findLastIndex((route) => rankOf(route) === best) : -1;
    return index < 0 ? undefined : this.#waiting.splice(index, 1)[0];
  }

  /** A page may show other bills once another contract has been chosen, so it is visited for each. */
  #keyOf(from: Route, link: AccountLink): string {
    const page = this.#tab.state.url.replace(/\?.*/, '').replace(/\d+/g, '');
    const scope = link.contract ?? contractLinkOf(from)?.contract;
    return JSON.stringify([
      scope,
      link.url ?? link.id,
      link.contract !== undefined && !link.url && page,
    ]);
  }

  #queueGuess(url: string): void {
    this.#queue([], { id: url, text: new URL(url).pathname, target: 'bills', url, isGuess: true });
  }

  #queue(from: Route, link: AccountLink): void {
    const isInContract = contractLinkOf(from) !== undefined;
    const isOnlyInPassing = ['home', 'money', 'menu'].includes(link.target);
    // What the whole account shares has been seen from outside any contract.
    const key =
      this.#keyOf(isInContract && isOnlyInPassing ? [] : from, link) +
      (link.target === 'menu' ? ' menu' : '');
    if (link.target === 'menu' && this.#addresses.has(`${link.url}`)) return;
    if (this.#known.has(key) || from.length >= MAX_DEPTH) return;
    this.#known.add(key);
    if (link.url && link.target !== 'menu') this.#addresses.add(link.url);
    if (link.url && new URL(link.url).origin !== new URL(this.#tab.state.url).origin) {
      const doubt = problem('list_elsewhere', { host: new URL(link.url).host });
      if (link.target === 'bills' && !link.isGuess) this.#doubts.set(link.text, { error: doubt });
    } else {
      // A contract that was chosen by a press may be known to nothing but the page's script.
      const isPressed = isInContract && !contractLinkOf(from)?.url && !link.isGuess;
      this.#waiting.push([...from, { ...link, isPressed }]);
    }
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
        this.#waiting.push([...route.slice(0, -1), { ...link, url: undefined, isGuess: true }]);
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

  /** Asks without the tab, so that each redirect is checked first and no file is downloaded. */
  async #hasPage(link: AccountLink, address: string): Promise<boolean> {
    const [url = ''] = address.split('#');
    const from = this.#tab.state.url;
    if (url === from.split('#')[0]) return true;
    let leadsTo: string | undefined;
    const mayFollow = (to: string): boolean => {
      leadsTo = to;
      return (
        new URL(to).origin === new URL(url).origin &&
        isSafeRedirect(to, from, link.target === 'bills')
      );
    };
    const isWanted = async (bytes: Blob): Promise<boolean> => {
      if (!(await isWebPage(bytes))) return false;
      if (link.target !== 'menu') return true;
      const page = await this.#pilot.runInWorker('readFetchedPage', bytes, leadsTo ?? url);
      return page.hasList || page.links.some((each) => !this.#addresses.has(each));
    };
    const ask = (): Promise<boolean> =>
      this.#pilot.fetchFile(url, { mayFollow }).then(isWanted, (error: unknown) => {
        if (isProblem(error, 'http_status') && GONE.includes(Number(error.notice.params.status)))
          return false;
        if (endsRun(error) || !leadsTo || new URL(leadsTo).origin === new URL(url).origin)
          throw error;
        this.#queue([], { ...link, url: leadsTo });
        return false;
      });
    if (link.target === 'menu') return ask();
    if (!this.#pages.has(url)) this.#pages.set(url, await ask());
    return this.#pages.get(url) as boolean;
  }

  async #lookAround(route: Route): Promise<void> {
    const { state, siteRecipe } = this.#tab;
    const chosen = contractLinkOf(route);
    const arrivedFor = chosen ? [chosen.contract as string, chosen.text] : [];
    const around = await this.#pilot.runInWorker('readSurroundings', siteRecipe, arrivedFor);
    const link = route.at(-1);
    this.#addresses.add(state.url);
    this.#known.add(this.#keyOf(route, { id: '', text: '', target: 'home', url: state.url }));
    const waiting = this.#waiting.length;
    for (const next of around.links.toReversed()) this.#queue(route, next);
    for (const name of around.refusedLinks)
      this.#doubts.set(name, { error: problem('unsafe_link', {}) });
    // The home page's own list may be another for each contract.
    const homeList = this.#account.lists.find((list) => list.route.length === 0);
    if (
      link?.contract !== undefined &&
      homeList &&
      (!link.url || link.url !== state.url) &&
      !homeList.contract
    )
      this.#queue(route, {
        id: '',
        text: homeList.name,
        target: 'bills',
        url: this.#pilot.home,
        isGuess: true,
      });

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
    const isDeadEnd =
      link?.target === 'bills' &&
      !link.isGuess &&
      !state.saysEmpty &&
      !this.#waiting.slice(waiting).some((next) => promisesList(next.at(-1) as AccountLink));
    if (hasList)
      this.#add(route, state, around, hasFilters, isForBills || link?.target === 'contract');
    else if (isDeadEnd && around.hasUnreadRows) {
      const isSure = PLURAL.test(wordsOf(link.text)) && around.kind !== 'payments';
      this.#doubts.set(link.text, { error: problem('no_list_found', {}), isSure });
    }
  }

  #add(
    route: Route,
    { rows, evidence, hasNextPage }: ListState,
    around: Surroundings,
    hasFilters: boolean,
    isAnnounced: boolean,
  ): void {
    const { contract, kind, isCard, unusedControls } = around;
    const names = [route.findLast(({ target }) => target !== 'contract'), contractLinkOf(route)];
    const name = names.flatMap((link) => link?.text ?? []).join(', ') || 'Bills';
    const list = {
      name,
      route,
      rows,
      contract,
      kind,
      isCard,
      unusedControls,
      hasFilters,
      evidence,
      hasNextPage,
      isHome: route.length === 0 && !isStartOnly((this.#pilot.settings as SiteRecipe).recipe),
      isUnannounced: !isAnnounced,
    };
    const { lists } = this.#account;
    const twin = lists.findIndex((other) => isSameList(list, other));
    const held = lists[twin];
    // Only a route that chooses the contract is sure to show it again.
    const isBetter =
      held && ((contractLinkOf(route) && !contractLinkOf(held.route)) || (held.isCard && !isCard));
    if (!held) lists.push(list);
    else if (isBetter)
      lists[twin] = {
        ...list,
        contract: contract ?? held.contract,
        isHome: held.isHome && !held.isCard,
        isUnannounced: held.isUnannounced && !isAnnounced,
      };
  }
}

/** Two contracts may be billed alike, so rows without numbers tell nothing where the contracts differ. */
function isSameList(a: FoundList, b: FoundList): boolean {
  if (idsOf(a) !== idsOf(b) || a.hasFilters !== b.hasFilters) return false;
  if (a.rows.length === 0) return a.contract === b.contract && a.name === b.name;
  const isNumbered = a.rows.every(({ reference }) => reference);
  return isNumbered || !a.contract || !b.contract || a.contract === b.contract;
}
