// Runs a bundle as the worker, in the page's own world, before the page's scripts.

import { installWebViewShim, SETTLING_JOBS } from '../src/messaging/clisk/webview-shim.ts';
import { eventNames, TAB_MARK } from './bundle-events.ts';
import { dispatch, listen, listenPermanently } from './dom-events.ts';

/** A page that polls must not fill the memory before the relay has come. */
const MAX_QUEUED = 1000;

/**
 * The browser can inject by address, but not by tab. So the run's tab gets a response header that
 * no other does. Where a page cannot see that, as over http, the first of its origin is marked.
 */
function isRunTab(channel: string): boolean {
  const [navigation] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  if (
    navigation?.serverTiming?.some(
      ({ name, description }) => name === TAB_MARK && description === channel,
    )
  )
    return true;
  try {
    return sessionStorage.getItem(TAB_MARK) === channel;
  } catch {
    return false;
  }
}

/** The phone app has one view, and so has a run. */
function keepToOneTab(): void {
  window.open = (address) => {
    if (address) location.assign(address);
    return window;
  };
  const retarget = (event: Event): void => {
    const isOpener = (node: EventTarget): node is HTMLAnchorElement | HTMLFormElement =>
      (node instanceof HTMLAnchorElement || node instanceof HTMLFormElement) &&
      node.target === '_blank';
    const opener = event.composedPath().find(isOpener);
    if (opener) opener.target = '_self';
  };
  for (const name of ['click', 'submit']) listenPermanently(window, name, retarget, true);
}

type AddEventListener = EventTarget['addEventListener'];

/** Wraps a target's `addEventListener`. Gives the function that puts it back. */
function patchAddEventListener(
  target: EventTarget,
  wrap: (add: AddEventListener) => AddEventListener,
): () => void {
  const own = Object.getOwnPropertyDescriptor(target, 'addEventListener');
  target.addEventListener = wrap(target.addEventListener.bind(target));
  return () =>
    own
      ? Object.defineProperty(target, 'addEventListener', own)
      : Reflect.deleteProperty(target, 'addEventListener');
}

/**
 * Konnectors watch a sign-in form from `DOMContentLoaded`. One that starts after that event gets
 * its own. It registers in this task, in which none of the page's scripts runs.
 */
function replayDomContentLoaded(): void {
  if (document.readyState === 'loading') return;
  for (const target of [window, document]) {
    const unwrap = patchAddEventListener(target, (add) => (name, listener, options) => {
      if (name !== 'DOMContentLoaded' || typeof listener !== 'function')
        return add(name, listener, options);
      queueMicrotask(() => listener(new Event(name)));
    });
    void scheduler.postTask(unwrap, { priority: 'user-blocking' });
  }
}

/**
 * The library listens for messages as it starts and after its handshake. Both are over within some
 * promise jobs, in which none of the page's scripts runs.
 */
async function keepMessageListeners(): Promise<void> {
  const unwrap = patchAddEventListener(window, (add) => (name, listener, options) => {
    if (name === 'message') listenPermanently(window, name, listener, options);
    else add(name, listener, options);
  });
  for (let job = 0; job < 2 * SETTLING_JOBS; job++) await undefined;
  unwrap();
}

/** `isLate` is for a document that was found without a worker, and is known to be the run's. */
export function host(channel: string, isLate: boolean, bundle: () => void): void {
  const isHosted = Symbol.for(channel);
  if (isHosted in window || !(isLate || isRunTab(channel))) return;
  Object.defineProperty(window, isHosted, { value: true });
  try {
    if (isLate) sessionStorage.setItem(TAB_MARK, channel);
  } catch {
    // Without storage, each later page of this origin is found in the same way.
  }

  const events = eventNames(channel);
  let queued: string[] | undefined = [];
  const deliver = installWebViewShim('worker', (json) => {
    if (!queued) dispatch(events.fromBundle, json);
    else if (queued.length < MAX_QUEUED) queued.push(json);
  });
  listen(events.toBundle, (json) => deliver(`${json}`));
  listenPermanently(window, events.listen, (event) => {
    event.preventDefault();
    const all = queued ?? [];
    queued = undefined;
    for (const json of all) dispatch(events.fromBundle, json);
  });
  keepToOneTab();
  replayDomContentLoaded();
  void keepMessageListeners();
  bundle();
}
