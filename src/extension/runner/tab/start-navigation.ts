import browser from 'webextension-polyfill';
import { withTimeout } from '../../platform/timeouts.ts';

const NAVIGATION_START_TIMEOUT = 2000;

/** Firefox answers while the tab still shows its last page as loaded, which would pass for the next. */
export async function startNavigation(
  tabId: number,
  signal: AbortSignal,
  navigate: () => Promise<unknown>,
): Promise<void> {
  const { promise: begun, resolve } = Promise.withResolvers<void>();
  const listener = (id: number, { status, url }: browser.Tabs.OnUpdatedChangeInfoType): void => {
    if (id === tabId && (status === 'loading' || url)) resolve();
  };
  browser.tabs.onUpdated.addListener(listener);
  try {
    await navigate();
    await withTimeout(NAVIGATION_START_TIMEOUT, begun, signal);
  } finally {
    browser.tabs.onUpdated.removeListener(listener);
  }
}
