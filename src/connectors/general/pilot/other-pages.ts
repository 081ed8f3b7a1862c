// Pages with a list on which the person has clicked the icon, and to which no link may lead.

import { listAddressOf, withoutSession } from '../../../kit/index.ts';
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
