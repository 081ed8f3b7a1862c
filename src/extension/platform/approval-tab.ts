import browser from 'webextension-polyfill';
import { withTimeout } from './timeouts.ts';

const APPROVAL_TIMEOUT = 15 * 60_000;

/**
 * Shows a page in a tab until it leads to `end`, and gives the address that it reached. The
 * browser's own window for this has no address bar, and closes on a mistyped passphrase.
 */
export async function openApprovalTab(url: string, end: string): Promise<string | undefined> {
  const [opener] = await browser.tabs.query({ active: true, lastFocusedWindow: true });
  const { id = -1 } = await browser.tabs.create({
    url,
    windowId: opener?.windowId,
    openerTabId: opener?.id,
  });
  const { promise: answer, resolve } = Promise.withResolvers<string | undefined>();
  const onUpdated = (tabId: number, _: unknown, tab: browser.Tabs.Tab): void => {
    if (tabId === id && tab.url?.startsWith(`${end}?`)) resolve(tab.url);
  };
  const onRemoved = (tabId: number): void => {
    if (tabId === id) resolve(undefined);
  };
  browser.tabs.onUpdated.addListener(onUpdated);
  browser.tabs.onRemoved.addListener(onRemoved);
  try {
    const reached = await withTimeout(APPROVAL_TIMEOUT, answer, new AbortController().signal);
    // Otherwise the person may have put the tab to another use.
    if (reached) {
      await browser.tabs.update(opener?.id ?? id, { active: true }).catch(() => {});
      await browser.tabs.remove(id).catch(() => {});
    }
    return reached;
  } finally {
    browser.tabs.onUpdated.removeListener(onUpdated);
    browser.tabs.onRemoved.removeListener(onRemoved);
  }
}
