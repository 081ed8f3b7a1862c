// The lists that have been found in an account, each once however many ways lead to it.

import type { BillRow, ListState } from '../shared/page-api.ts';
import type { Surroundings } from '../shared/surroundings.ts';
import { idsOf } from './list-tab.ts';
import { contractLinkOf, type Route } from './route-follower.ts';

/** A page, or a part of one, that lists bills or papers. */
export interface FoundList
  extends Pick<Surroundings, 'contract' | 'kind' | 'isCard' | 'unusedControls' | 'excerpt'> {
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

/** Two contracts may be billed alike, so rows without numbers tell nothing where the contracts differ. */
function isSameList(a: FoundList, b: FoundList): boolean {
  if (idsOf(a) !== idsOf(b) || a.hasFilters !== b.hasFilters) return false;
  if (a.rows.length === 0) return a.contract === b.contract && a.name === b.name;
  const isNumbered = a.rows.every(({ reference }) => reference);
  return isNumbered || !a.contract || !b.contract || a.contract === b.contract;
}

/** What a person would call the list at the end of a route. */
export function nameOf(route: Route): string {
  const links = [route.findLast(({ target }) => target !== 'contract'), contractLinkOf(route)];
  return links.flatMap((link) => link?.text ?? []).join(', ') || 'Bills';
}

export function addList(lists: FoundList[], list: FoundList): void {
  const twin = lists.findIndex((other) => isSameList(list, other));
  const held = lists[twin];
  // The whole list may be as short as the latest few.
  if (held && list.excerpt === undefined) held.excerpt = undefined;
  if (!held) lists.push(list);
  // Only a route that chooses the contract is sure to show it again.
  else if (
    (contractLinkOf(list.route) && !contractLinkOf(held.route)) ||
    (held.isCard && !list.isCard)
  )
    lists[twin] = {
      ...list,
      contract: list.contract ?? held.contract,
      isHome: held.isHome && !held.isCard,
      isUnannounced: held.isUnannounced && list.isUnannounced,
    };
}
