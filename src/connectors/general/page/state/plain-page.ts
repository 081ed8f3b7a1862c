// Whether a page of a list owes all that it shows to its markup.

import { shortDigest } from '../../../../kit/index.ts';
import type { PlainPage } from '../../shared/page-api.ts';
import type { Choice } from '../controls/choice-groups.ts';

/** The browser lists no more requests than this. */
const MAX_LISTED = 250;
/** As against forged requests, which is another on each page. */
const TOKEN = /[\w+/=-]{20,}/g;

/** Undefined for a page that has asked for data or has frames, or whose way on is not a link. */
export function plainPageOf(document: Document, next: Choice | undefined): PlainPage | undefined {
  if (!next?.url || !next.element.matches('a:not([onclick])')) return undefined;
  if (document.querySelector('iframe, frame') || (document.defaultView && mayHaveAskedForData()))
    return undefined;
  const scripts = [...document.querySelectorAll('script:not([src])')].map(({ textContent }) =>
    textContent.replace(TOKEN, ''),
  );
  return { nextUrl: next.url, scripts: shortDigest(JSON.stringify(scripts)) };
}

function mayHaveAskedForData(): boolean {
  const requests = performance.getEntriesByType('resource') as PerformanceResourceTiming[];
  return (
    requests.length >= MAX_LISTED ||
    requests.some(({ initiatorType }) => /^(?:fetch|xmlhttprequest)$/.test(initiatorType))
  );
}
