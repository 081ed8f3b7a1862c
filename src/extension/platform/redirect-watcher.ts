import browser from 'webextension-polyfill';
import type { Redirect } from '../../messaging/worker-api.ts';
import { withTimeout } from './timeouts.ts';

/** The browser's event may come after the response, and on a busy machine well after it. */
const EVENT_TIMEOUT = 5000;

type Target = Redirect['target'];

interface ResponseDetails {
  url: string;
  statusCode?: number;
  responseHeaders?: browser.WebRequest.HttpHeaders;
}

/**
 * Learns where redirects lead without following them. `fetch` hides the target, and only
 * `webRequest` shows it, for the hosts that Garner has access to.
 */
export class RedirectWatcher {
  readonly #signal: AbortSignal;
  readonly #listening = new Map<string, Promise<unknown>>();
  readonly #pending = new Map<string, (target: Target) => void>();

  /** It stops listening when `signal` aborts. */
  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  /**
   * Runs `send`, which must request `taggedUrl` with `redirect: 'manual'`, and may then call
   * `target` to learn where it was sent. The tag is a fragment, which no server sees. It tells the
   * response from others to the same address, such as those to one form for different invoices.
   */
  async watch<Result>(
    url: string,
    send: (taggedUrl: string, target: () => Promise<Target>) => Promise<Result>,
  ): Promise<Result> {
    const address = Object.assign(new URL(url), { hash: crypto.randomUUID() });
    await this.#listenTo(address);
    const { promise: heard, resolve } = Promise.withResolvers<Target>();
    this.#pending.set(address.hash, resolve);
    try {
      return await send(address.href, () => withTimeout(EVENT_TIMEOUT, heard, this.#signal));
    } finally {
      this.#pending.delete(address.hash);
    }
  }

  async #listenTo({ protocol, hostname }: URL): Promise<void> {
    this.#signal.throwIfAborted();
    const pattern = `${protocol}//${hostname}/*`;
    if (!this.#listening.has(pattern)) {
      const { onHeadersReceived, onErrorOccurred } = browser.webRequest;
      const filter = { urls: [pattern], types: ['xmlhttprequest' as const] };
      // The browser keeps one filter for each function, so each host needs a function of its own.
      const listener = (details: ResponseDetails): void => this.#onResponse(details);
      onHeadersReceived.addListener(listener, filter, ['responseHeaders']);
      onErrorOccurred.addListener(listener, filter);
      this.#signal.addEventListener('abort', () => {
        onHeadersReceived.removeListener(listener);
        onErrorOccurred.removeListener(listener);
      });
      // The listener is in place once the browser has answered a later call.
      this.#listening.set(pattern, browser.runtime.getPlatformInfo());
    }
    await this.#listening.get(pattern);
  }

  #onResponse({ url, statusCode: status = 0, responseHeaders }: ResponseDetails): void {
    const location = locationIn(responseHeaders);
    const isRedirect = status >= 300 && status < 400 && location !== undefined;
    const target = isRedirect ? URL.parse(location, url) : null;
    this.#pending.get(new URL(url).hash)?.(target ? { url: target.href, status } : undefined);
  }
}

/**
 * Sites put unescaped letters in `Location`, whose bytes a browser would escape. Firefox reports
 * each byte as a character. Chromium reports UTF-8 as text, and anything else as bytes.
 */
export function locationIn(headers: browser.WebRequest.HttpHeaders = []): string | undefined {
  const { value, binaryValue } = headers.find(({ name }) => /^location$/i.test(name)) ?? {};
  const escaped = (bytes: string): string =>
    bytes.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  if (value === undefined) return binaryValue && escaped(String.fromCharCode(...binaryValue));
  return value.replace(/[\xc2-\xf4][\x80-\xbf]+/g, escaped);
}
