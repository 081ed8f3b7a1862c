// Pages with a list to which no link may lead: the person has clicked the icon there, or an
// earlier sync has read them.

import { listAddressOf, shortDigest, withoutSession } from '../../../kit/index.ts';
import type { FoundList } from './found-lists.ts';
import { contractLinkOf } from './route-follower.ts';
import type { SitePilot } from './wait-for-page.ts';

const NOTE = 'other pages';
/** Together they fit in one note. */
const MAX_PAGES = 4;
const MAX_LENGTH = 230;

/** Gives them all, and notes the one that this sync has brought. */
export async function otherPages({ notes, settings }: SitePilot): Promise<string[]> {
  const noted = await notes.get(NOTE);
  const earlier = Array.isArray(noted) ? noted.map(String) : [];
  if (typeof settings.otherPage !== 'string') return earlier;
  const added = withoutSession(settings.otherPage);
  const kept = earlier.filter((url) => listAddressOf(url) !== listAddressOf(added));
  if (added.length <= MAX_LENGTH) await notes.set(NOTE, [added, ...kept].slice(0, MAX_PAGES));
  return [settings.otherPage, ...kept];
}

const LIST_PREFIX = 'list at ';

/** The lists that earlier syncs have read, to which the site may no longer link. */
export async function earlierLists({ notes }: SitePilot): Promise<string[]> {
  return [...(await notes.all(LIST_PREFIX)).values()].map(String);
}

/** Only a list that its address alone shows can be found again without its link. */
export async function rememberLists({ notes }: SitePilot, lists: FoundList[]): Promise<void> {
  for (const { route, isCard, isUnannounced, rows } of lists) {
    const { url, target } = route.at(-1) ?? {};
    if (
      !url ||
      target !== 'bills' ||
      isCard ||
      isUnannounced ||
      rows.length === 0 ||
      contractLinkOf(route)
    )
      continue;
    if (withoutSession(url) === url && url.length <= MAX_LENGTH)
      await notes.set(LIST_PREFIX + shortDigest(listAddressOf(url)), url);
  }
}
