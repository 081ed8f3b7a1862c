import browser from 'webextension-polyfill';
import { isRefusal, type Traffic } from '../../../kit/traffic.ts';

type RequestDetails = { tabId: number; requestId: string; type: string; statusCode?: number };

/**
 * Tracks the requests that tabs make of one host. A page asks for its data before any script of
 * ours is in it, so only the browser can say that the answer is still to come.
 */
export class TabTraffic {
  readonly #open = new Map<number, Set<string>>();
  readonly #refusals = new Map<number, number>();

  constructor(home: string, signal: AbortSignal) {
    const { protocol, hostname } = new URL(home);
    const filter: browser.WebRequest.RequestFilter = {
      urls: [`${protocol}//${hostname}/*`],
      types: ['main_frame', 'sub_frame', 'script', 'xmlhttprequest'],
    };
    const { onSendHeaders, onBeforeRedirect, onCompleted, onErrorOccurred } = browser.webRequest;
    onSendHeaders.addListener(this.#onRequestStart, filter);
    onBeforeRedirect.addListener(this.#onRequestEnd, filter);
    onCompleted.addListener(this.#onRequestEnd, filter);
    onErrorOccurred.addListener(this.#onRequestEnd, filter);
    signal.addEventListener('abort', () => {
      onSendHeaders.removeListener(this.#onRequestStart);
      for (const event of [onBeforeRedirect, onCompleted, onErrorOccurred])
        event.removeListener(this.#onRequestEnd);
    });
  }

  take(tabId: number): Traffic {
    const refusal = this.#refusals.get(tabId);
    this.#refusals.delete(tabId);
    return { isWaiting: Boolean(this.#open.get(tabId)?.size), refusal };
  }

  readonly #onRequestStart = ({ tabId, requestId, type }: RequestDetails): void => {
    if (type === 'main_frame') {
      this.#open.delete(tabId);
      this.#refusals.delete(tabId);
    }
    this.#open.set(tabId, (this.#open.get(tabId) ?? new Set<string>()).add(requestId));
  };

  readonly #onRequestEnd = ({ tabId, requestId, type, statusCode = 0 }: RequestDetails): void => {
    const wasOpen = this.#open.get(tabId)?.delete(requestId);
    if (wasOpen && type === 'xmlhttprequest' && isRefusal(statusCode))
      this.#refusals.set(tabId, statusCode);
  };
}
