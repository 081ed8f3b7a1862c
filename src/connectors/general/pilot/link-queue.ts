// The links of an account that are still to be followed, each once, and the likeliest first.

import type { AccountLink, LinkTarget } from '../shared/surroundings.ts';
import { listsBills } from './doubts.ts';
import type { FoundList } from './found-lists.ts';
import { contractLinkOf, type Route } from './route-follower.ts';

const MAX_HUBS = 12;
const MAX_MENU_ENTRIES = 40;
const ORDER: LinkTarget[] = ['bills', 'contract', 'papers', 'home', 'money', 'menu', 'hub'];
/** What the whole account shares, and so is not looked at again for each contract. */
const SHARED: LinkTarget[] = ['home', 'money', 'menu'];

export class LinkQueue {
  readonly #waiting: Route[] = [];
  readonly #known = new Set<string>();
  readonly #addresses = new Set<string>();
  #hubs = 0;
  #menuEntries = 0;

  /** Whether an address has been visited, or will be. */
  has(url: string): boolean {
    return this.#addresses.has(url);
  }

  markVisited(route: Route, url: string): void {
    this.#addresses.add(url);
    this.#known.add(JSON.stringify([contractLinkOf(route)?.contract, url, false]));
  }

  /**
   * False for a link that has been met. A page may show other bills once another contract has been
   * chosen, so a link to it is new for each. `pageUrl` is that of the page which has the link.
   */
  meet(from: Route, link: AccountLink, pageUrl: string): boolean {
    const { target, url, id, contract } = link;
    if (target === 'menu' && !link.isGuess && this.has(`${url}`)) return false;
    // A tab is a part of its page, which may be one contract's.
    const isShared =
      SHARED.includes(target) && !link.isGuess && (url !== undefined || target === 'home');
    const scope = contract ?? (isShared ? undefined : contractLinkOf(from)?.contract);
    // Each page may have a menu of contracts of its own.
    const place =
      contract !== undefined && !url ? pageUrl.replace(/\?.*|\d+/g, '') : target === 'menu';
    const key = JSON.stringify([scope, url ?? id, place]);
    if (this.#known.has(key) || (target === 'menu' && ++this.#menuEntries > MAX_MENU_ENTRIES))
      return false;
    this.#known.add(key);
    if (url && target !== 'menu') this.#addresses.add(url);
    return true;
  }

  add(route: Route): void {
    this.#waiting.push(route);
  }

  /** The likeliest link, and of equals the one that was met last, as the tab is nearest to it. */
  take(lists: FoundList[]): Route | undefined {
    const whole = lists.filter((list) => listsBills(list) && !list.isCard && !list.excerpt);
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
}
