// How a bundle's worker, in the page's own world, and Garner's relay find each other.

/** The name of the `Server-Timing` entry, and of the `sessionStorage` item, that mark the run's tab. */
export const TAB_MARK = 'garner';

/** The events of one run. `channel` is random, so a page that is not watching cannot guess them. */
export function eventNames(channel: string): Record<'listen' | 'toBundle' | 'fromBundle', string> {
  return {
    listen: `${channel} listen`,
    toBundle: `${channel} in`,
    fromBundle: `${channel} out`,
  };
}

export function dispatch(name: string, detail?: string | number): void {
  dispatchEvent(new CustomEvent(name, { detail }));
}

/** `document.open` drops every listener of the document and its window, but no observer. */
export function listenPermanently(
  target: EventTarget,
  ...args: Parameters<EventTarget['addEventListener']>
): void {
  const { addEventListener: add } = EventTarget.prototype;
  add.apply(target, args);
  new MutationObserver((changes) => {
    if (changes.some(({ removedNodes }) => removedNodes.length > 0)) add.apply(target, args);
  }).observe(document, { childList: true });
}

export function listen(name: string, listener: (detail: unknown) => void): void {
  listenPermanently(window, name, (event) => listener((event as CustomEvent).detail));
}
