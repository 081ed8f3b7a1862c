// The pages from which an account has been synced, one of which may have a list that no link leads to.

import { withoutSession } from '../../../kit/index.ts';
import type { SitePilot } from './wait-for-page.ts';

const NOTE = 'start pages';
const MAX_PAGES = 4;
const MAX_LENGTH = 200;

/** Notes this sync's page, and gives those of earlier ones. */
export async function earlierStartPages({ notes, home }: SitePilot): Promise<string[]> {
  const noted = await notes.get(NOTE);
  const own = withoutSession(home);
  const pageOf = (url: string): string =>
    url.replace(/\?[^#]*/, '').replace(/(?:\/page)?\/\d{1,2}\/?$/, '');
  const earlier = (Array.isArray(noted) ? noted.map(String) : []).filter(
    (url) => pageOf(url) !== pageOf(own),
  );
  if (own.length <= MAX_LENGTH) await notes.set(NOTE, [own, ...earlier].slice(0, MAX_PAGES));
  return earlier;
}
