// When the connection breaks in the middle of a page, Chromium calls the tab loaded, while its
// document stays `loading` and a script sent to it may never run. A sound page looks the same
// while it shows a dialog, is busy, or has been opened by `document.write`.

import browser from 'webextension-polyfill';
import { within } from '../../platform/timeouts.ts';

const ANSWER_LIMIT = 10_000;
/** For a page whose connection is not known to have broken. */
const SILENCE_LIMIT = 120_000;
/** The browser itself left the request: for another page, or for a download. */
const GIVEN_UP = ['net::ERR_ABORTED', 'NS_BINDING_ABORTED'];

type Details = { tabId: number; error?: string };

/** What a loaded tab's document says of itself. Undefined once the tab has moved on, or has gone. */
async function stateOfLoaded(tabId: number, limit: number, signal: AbortSignal): Promise<unknown> {
  let hasMovedOn = false;
  const hear = (id: number, { status }: browser.Tabs.OnUpdatedChangeInfoType): void => {
    hasMovedOn ||= id === tabId && status === 'loading';
  };
  const isLoaded = async (): Promise<boolean> =>
    (await browser.tabs.get(tabId)).status === 'complete' && !hasMovedOn;
  browser.tabs.onUpdated.addListener(hear);
  try {
    if (!(await isLoaded())) return undefined;
    const asked = browser.scripting.executeScript({
      target: { tabId },
      func: () => document.readyState,
      injectImmediately: true,
    });
    const frames = await within(limit, asked, signal);
    if (!(await isLoaded())) return undefined;
    return frames ? frames[0]?.result : 'silent';
  } catch {
    // The tab has gone, or shows a page that Garner may not read.
    return undefined;
  } finally {
    browser.tabs.onUpdated.removeListener(hear);
  }
}

export async function looksCutOff(tabId: number, signal: AbortSignal): Promise<boolean> {
  const state = await stateOfLoaded(tabId, ANSWER_LIMIT, signal);
  return state === 'silent' || state === 'loading';
}

/** Hears of pages whose connection breaks. It must be made before their tab is. */
export class BrokenPages {
  readonly #tabs = new Set<number>();
  readonly #signal: AbortSignal;

  constructor(signal: AbortSignal, onBreak: (tabId: number) => void) {
    this.#signal = signal;
    const begun = ({ tabId }: Details): void => void this.#tabs.delete(tabId);
    const failed = ({ tabId, error = '' }: Details): void => {
      if (GIVEN_UP.includes(error)) return;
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

  async isCutOff(tabId: number): Promise<boolean> {
    if (this.#tabs.has(tabId)) return looksCutOff(tabId, this.#signal);
    return (await stateOfLoaded(tabId, SILENCE_LIMIT, this.#signal)) === 'silent';
  }
}
