import browser from 'webextension-polyfill';
import type { SessionRequest } from '../../../messaging/worker-api.ts';
import { within } from '../../platform/timeouts.ts';

const MAX_HOPS = 5;
const LIMIT = 30_000;
/** The event may come a moment after the response. */
const EVENT_LIMIT = 1000;

/** The first address on another origin that a request is sent on to. That origin is not contacted. */
export async function exitOf(
  { url, headers }: SessionRequest,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { origin } = new URL(url);
  let address: string | undefined = url;
  for (let hops = 0; hops < MAX_HOPS && address !== undefined; hops++) {
    address = await locationOf(address, headers, signal);
    if (address !== undefined && new URL(address).origin !== origin) return address;
  }
  return undefined;
}

/** `fetch` hides where a redirect leads, and only `webRequest` shows it. */
async function locationOf(
  address: string,
  headers: SessionRequest['headers'],
  signal: AbortSignal,
): Promise<string | undefined> {
  const url = Object.assign(new URL(address), { hash: '' });
  const { promise: heard, resolve } = Promise.withResolvers<string | undefined>();
  const listener = (details: browser.WebRequest.OnHeadersReceivedDetailsType): void => {
    if (details.url === url.href)
      resolve(details.responseHeaders?.find(({ name }) => /^location$/i.test(name))?.value);
  };
  browser.webRequest.onHeadersReceived.addListener(
    listener,
    { urls: [`${url.protocol}//${url.hostname}/*`] },
    ['responseHeaders'],
  );
  try {
    // The listener is in place once the browser has answered a later call.
    await browser.runtime.getPlatformInfo();
    const request = fetch(url, {
      headers,
      credentials: 'include',
      cache: 'no-store',
      redirect: 'manual',
      signal,
    });
    const response = await within(
      LIMIT,
      request.catch(() => undefined),
      signal,
    );
    await response?.body?.cancel();
    const location =
      response?.type === 'opaqueredirect' ? await within(EVENT_LIMIT, heard, signal) : undefined;
    return location === undefined ? undefined : URL.parse(location, url)?.href;
  } finally {
    browser.webRequest.onHeadersReceived.removeListener(listener);
  }
}
