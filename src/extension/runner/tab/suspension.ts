import browser from 'webextension-polyfill';

/**
 * Tells when the browser freezes or discards a tab, after which its page would never answer. Only
 * showing the tab would bring it back as it was. Gives the function that stops watching.
 */
export function watchSuspension(tabId: number, onSuspended: () => void): () => void {
  const onUpdated = (id: number, change: browser.Tabs.OnUpdatedChangeInfoType): void => {
    if (id === tabId && (change.discarded || Reflect.get(change, 'frozen'))) onSuspended();
  };
  // Chromium gives a discarded tab another id.
  const onReplaced = (added: number, removed: number): void => {
    if (removed !== tabId) return;
    onSuspended();
    browser.tabs.remove(added).catch(() => {});
  };
  browser.tabs.onUpdated.addListener(onUpdated);
  browser.tabs.onReplaced.addListener(onReplaced);
  return () => {
    browser.tabs.onUpdated.removeListener(onUpdated);
    browser.tabs.onReplaced.removeListener(onReplaced);
  };
}
