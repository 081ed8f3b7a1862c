// When the connection breaks in the middle of a page, Chromium calls the tab loaded, while its
// document stays `loading` and a script sent to it may never run. A sound page looks the same
// while it shows a dialog, is busy, or has been opened by `document.write`.

import browser from 'webextension-polyfill';
import { withTimeout } from '../../platform/timeouts.ts';

const SCRIPT_TIMEOUT = 10_000;
/** For a page whose connection is not known to have broken. */
const UNRESPONSIVE_TIMEOUT = 120_000;
/** The browser itself left the request: for another page, or for a download. */
const ABORT_ERRORS = ['net::ERR_ABORTED', 'NS_BINDING_ABORTED'];

type RequestDetails = { tabId: number; error?: string };

/** What a loaded tab's document says of itself. Undefined once the tab has moved on, or has gone. */
async function readyStateOf(tabId: number, limit: number, signal: AbortSignal): Promise<unknown> {
  let hasMovedOn = false;
  const listener = (id: number, { status }: browser.Tabs.OnUpdatedChangeInfoType): void => {
    hasMovedOn ||= id === tabId && status === 'loading';
  };
  const isLoaded = async (): Promise<boolean> =>
    (await browser.tabs.get(tabId)).status === 'complete' && !hasMovedOn;
  browser.tabs.onUpdated.addListener(listener);
  try {
    if (!(await isLoaded())) return undefined;
    const asked = browser.scripting.executeScript({
      target: { tabId },
      func: () => document.readyState,
      injectImmediately: true,
    });
    const frames = await withTimeout(limit, asked, signal);
    if (!(await isLoaded())) return undefined;
    return frames ? frames[0]?.result : 'silent';
  } catch {
    // The tab has gone, or shows a page that Garner may not read.
    return undefined;
  } finally {
    browser.tabs.onUpdated.removeListener(listener);
  }
}

export async function looksTruncated(tabId: number, signal: AbortSignal): Promise<boolean> {
  const state = await readyStateOf(tabId, SCRIPT_TIMEOUT, signal);
  return state === 'silent' || state === 'loading';
}

/** Detects pages whose connection breaks. It must be made before their tab is. */
export class TruncatedPageDetector {
  readonly #tabs = new Set<number>();
  readonly #signal: AbortSignal;

  constructor(signal: AbortSignal, onBreak: (tabId: number) => void) {
    this.#signal = signal;
    const begun = ({ tabId }: RequestDetails): void => void this.#tabs.delete(tabId);
    const failed = ({ tabId, error = '' }: RequestDetails): void => {
      if (ABORT_ERRORS.includes(error)) return;
      this.#tabs.add(tabId);
      onBreak(tabId);
    };
    const filter: browser.WebRequest.RequestFilter = {
      urls: ['*://*/*'],
      types: ['main_frame'],
    };
    const { onSendHeaders, onErrorOccurred } = browser.webRequest;
    onSendHeaders.addListener(begun, filter);
    onErrorOccurred.addListener(failed, filter);
    signal.addEventListener('abort', () => {
      onSendHeaders.removeListener(begun);
      onErrorOccurred.removeListener(failed);
    });
  }

  async isTruncated(tabId: number): Promise<boolean> {
    if (this.#tabs.has(tabId)) return looksTruncated(tabId, this.#signal);
    return (await readyStateOf(tabId, UNRESPONSIVE_TIMEOUT, this.#signal)) === 'silent';
  }
}
