import browser from 'webextension-polyfill';
import { within } from './timing.ts';

const ANSWER_LIMIT = 10_000;

/**
 * Whether the connection broke in the middle of a tab's page. Chromium then calls the tab loaded,
 * while its document stays `loading` and a script sent to it is never run.
 */
export async function isCutOff(tabId: number, signal: AbortSignal): Promise<boolean> {
  let hasMovedOn = false;
  const hear = (id: number, { status }: browser.Tabs.OnUpdatedChangeInfoType): void => {
    hasMovedOn ||= id === tabId && status === 'loading';
  };
  const isLoaded = async (): Promise<boolean> =>
    (await browser.tabs.get(tabId)).status === 'complete' && !hasMovedOn;
  browser.tabs.onUpdated.addListener(hear);
  try {
    if (!(await isLoaded())) return false;
    const asked = browser.scripting.executeScript({
      target: { tabId },
      func: () => document.readyState,
      injectImmediately: true,
    });
    const frames = await within(ANSWER_LIMIT, asked, signal);
    return (!frames || frames[0]?.result === 'loading') && (await isLoaded());
  } catch {
    // The tab has gone, or shows a page that Garner may not read.
    return false;
  } finally {
    browser.tabs.onUpdated.removeListener(hear);
  }
}
