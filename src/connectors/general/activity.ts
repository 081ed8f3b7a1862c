// What has happened in the run's tab since the last press.

import { isRefusal, isSignInAddress, shortDigest } from '../../kit/index.ts';
import { controlsIn } from './controls.ts';
import type { Sheet } from './sheet.ts';
import { isLoading } from './site.ts';
import { type Caught, EVENTS, type Outcome, type Signal } from './watching.ts';
import { EMPTY, EXPIRED, FAILURE, wordsOf } from './words.ts';

export interface Activity {
  isBusy: boolean;
  /** A request is open. */
  isWaiting: boolean;
  hasChanged: boolean;
  hasAsked: boolean;
  /** The status of a request that was refused, or 0 if the site did not answer it. */
  refusal?: number;
  saysNothingCame: boolean;
  saysFailed: boolean;
  caught?: Caught;
  /** Changes with the page's text. */
  digest: string;
}

/** The page as it was at the last press, and what the press has set off. */
let since: {
  lines?: Set<string>;
  controls?: Set<Element>;
  open: Set<number>;
  hasAsked: boolean;
  refusal?: number;
  leftAt?: number;
  caught?: Caught;
} = { open: new Set(), hasAsked: false };

export function listen(): void {
  addEventListener(EVENTS.signal, (event) => {
    const signal: Signal = (event as CustomEvent).detail;
    if ('caught' in signal) since.caught ??= signal.caught;
    else if ('isLeaving' in signal) since.leftAt = Date.now();
    else if (!signal.outcome) since.open.add(signal.request);
    else if (since.open.delete(signal.request)) since.refusal ??= refusalIn(signal.outcome);
    since.hasAsked = true;
  });
}

function refusalIn({ status, url, isAborted }: Outcome): number | undefined {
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

export function begin(sheet: Sheet, isCatching: boolean): void {
  const controls = new Set(
    controlsIn(sheet, sheet.root)
      .filter(({ isHidden }) => !isHidden)
      .map(({ element }) => element),
  );
  since = { lines: new Set(sheet.text.split('\n')), controls, open: new Set(), hasAsked: false };
  dispatchEvent(new CustomEvent(EVENTS.catch, { detail: isCatching }));
}

/** Whether a control was to be seen before the last press. */
export function wasShown(control: Element): boolean {
  return since.controls?.has(control) ?? false;
}

export function activityOf(sheet: Sheet): Activity {
  const lines = sheet.text.split('\n');
  const news = lines.filter((line) => !since.lines?.has(line)).map(wordsOf);
  const hasChanged = news.length > 0 || new Set(lines).size !== since.lines?.size;
  // A frame that navigates leaves this document in place, so only a change tells that it has arrived.
  const isLeaving = since.leftAt !== undefined && !hasChanged;
  const isParsing = sheet.boxes.some(
    ({ element }) => element.localName === 'body' && element.ownerDocument.readyState === 'loading',
  );
  const isWaiting = since.open.size > 0;
  return {
    isBusy: isWaiting || isLeaving || isParsing || isLoading(sheet),
    isWaiting,
    hasChanged,
    hasAsked: since.hasAsked,
    refusal: since.refusal,
    saysNothingCame:
      since.lines !== undefined && news.some((words) => words.includes(' ') && EMPTY.test(words)),
    saysFailed: news.some((words) => FAILURE.test(words) || EXPIRED.test(words)),
    caught: since.caught,
    digest: shortDigest(sheet.text),
  };
}
