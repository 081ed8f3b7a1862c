import browser from 'webextension-polyfill';
import { allowsUrl } from '../kit/manifest.ts';
import type { GuardedRequest, Hop } from '../kit/traffic.ts';
import type { SessionAnswer } from '../messaging/worker-api.ts';
import { problem } from '../model/notices.ts';
import type { Scope } from './scope.ts';
import { within } from './timing.ts';

const MAX_HOPS = 10;
/** The event may come a moment after the response. */
const EVENT_LIMIT = 2000;
const KEEPS_METHOD = [307, 308];

interface Redirect {
  to?: string;
  status: number;
}

/** Follows redirects one at a time. `send` makes one request, and says `left-site` of any redirect. */
export async function sendGuarded(
  { mayFollow, ...request }: GuardedRequest,
  { manifest, home, signal }: Scope,
  send: (hop: Hop & { hop: string }) => Promise<SessionAnswer>,
): Promise<SessionAnswer> {
  let step = { ...request, hop: request.url };
  for (let hops = 0; hops < MAX_HOPS; hops++) {
    const { heard, stop } = await listenForRedirect(step.hop);
    try {
      const answer = await send(step);
      if (answer.kind !== 'left-site') return answer;
      const { to, status = 0 } = (await within(EVENT_LIMIT, heard, signal)) ?? {};
      if (to === undefined || !allowsUrl(manifest, home, to)) return { ...answer, to };
      if (!mayFollow?.(to)) throw problem('unsafe_link', {});
      const { url, as } = request;
      step = KEEPS_METHOD.includes(status) ? { ...step, hop: to } : { url, as, hop: to };
    } finally {
      stop();
    }
  }
  return { kind: 'left-site' };
}

/** `fetch` hides where a redirect leads, and only `webRequest` shows it. */
async function listenForRedirect(
  address: string,
): Promise<{ heard: Promise<Redirect>; stop(): void }> {
  const url = Object.assign(new URL(address), { hash: '' });
  const { promise: heard, resolve } = Promise.withResolvers<Redirect>();
  const listener = (details: browser.WebRequest.OnHeadersReceivedDetailsType): void => {
    const location = details.responseHeaders?.find(({ name }) => /^location$/i.test(name))?.value;
    if (details.url === url.href && location !== undefined)
      resolve({ to: URL.parse(location, url)?.href, status: details.statusCode });
  };
  const { onHeadersReceived } = browser.webRequest;
  onHeadersReceived.addListener(
    listener,
    { urls: [`${url.protocol}//${url.hostname}/*`], types: ['xmlhttprequest'] },
    ['responseHeaders'],
  );
  // The listener is in place once the browser has answered a later call.
  await browser.runtime.getPlatformInfo();
  return { heard, stop: () => onHeadersReceived.removeListener(listener) };
}
