// What has happened in the run's tab since the last press.

import { isRefusal, isSignInAddress, shortDigest, wordsOf } from '../../../../kit/index.ts';
import type { Activity } from '../../shared/page-api.ts';
import {
  type CaughtDownload,
  EVENTS,
  type HookMessage,
  type RequestOutcome,
} from '../../shared/page-hooks.ts';
import { EMPTY, EXPIRED, FAILURE } from '../../shared/words.ts';
import type { PageText } from '../text/page-text.ts';
import { isLoading } from './site-info.ts';

/** The page as it was at the last press, and what the press has set off. */
let since: {
  lines?: Set<string>;
  elements?: Set<Element>;
  open: Set<number>;
  hasRequested: boolean;
  refusal?: number;
  leftAt?: number;
  caught?: CaughtDownload;
} = { open: new Set(), hasRequested: false };

export function listenToHooks(): void {
  addEventListener(EVENTS.signal, (event) => {
    const signal: HookMessage = (event as CustomEvent).detail;
    if ('caught' in signal) since.caught ??= signal.caught;
    else if ('isLeaving' in signal) since.leftAt = Date.now();
    else if (!signal.outcome) since.open.add(signal.request);
    else if (since.open.delete(signal.request)) since.refusal ??= failureStatusOf(signal.outcome);
    since.hasRequested = true;
  });
}

function failureStatusOf({ status, url, isAborted }: RequestOutcome): number | undefined {
  const address = URL.parse(url, location.href);
  if (!address || isAborted) return undefined;
  // Trackers fail all the time, and on other domains only a demand to sign in is the site's own.
  const domainOf = ({ hostname }: URL | Location): string => hostname.split('.').slice(-2).join();
  if (domainOf(address) !== domainOf(location)) return status === 401 ? status : undefined;
  if (isRefusal(status)) return status;
  if (address.origin !== location.origin) return undefined;
  if (status === 0) return 0;
  return isSignInAddress(address.href) && !isSignInAddress(location.href) ? 401 : undefined;
}

/** The page's text without its clocks, as one that counts down to the sign-out never comes to rest. */
function stillText({ text }: PageText): string {
  return text.replace(/\b\d{1,3}:[0-5]\d(?::[0-5]\d)?\b/g, '0:00');
}

export function resetActivity(pageText: PageText, isCatching: boolean): void {
  since = {
    lines: new Set(stillText(pageText).split('\n')),
    elements: new Set(pageText.boxes.map(({ element }) => element)),
    open: new Set(),
    hasRequested: false,
  };
  dispatchEvent(new CustomEvent(EVENTS.catch, { detail: isCatching }));
}

/** Whether an element was to be seen before the last press. */
export function wasShown(element: Element): boolean {
  return since.elements?.has(element) ?? false;
}

export function activitySincePress(pageText: PageText): Activity {
  const text = stillText(pageText);
  const lines = text.split('\n');
  const news = lines.filter((line) => !since.lines?.has(line)).map(wordsOf);
  const hasChanged = news.length > 0 || new Set(lines).size !== since.lines?.size;
  // A frame that navigates leaves this document in place, so only a change tells that it has arrived.
  const isLeaving = since.leftAt !== undefined && !hasChanged;
  const isParsing = pageText.boxes.some(
    ({ element }) => element.localName === 'body' && element.ownerDocument.readyState === 'loading',
  );
  const isWaiting = since.open.size > 0;
  return {
    isBusy: isWaiting || isLeaving || isParsing || isLoading(pageText),
    isWaiting,
    hasChanged,
    hasRequested: since.hasRequested,
    refusal: since.refusal,
    saysNothingCame:
      since.lines !== undefined && news.some((words) => words.includes(' ') && EMPTY.test(words)),
    saysFailed: news.some((words) => FAILURE.test(words) || EXPIRED.test(words)),
    caught: since.caught,
    digest: shortDigest(text),
  };
}
