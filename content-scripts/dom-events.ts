// Events are how the worker and the scripts in the page's own world reach each other.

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
