import browser from 'webextension-polyfill';
import { problem } from '../../../core/model/notices.ts';
import type { GuardedRequest } from '../../../kit/launcher.ts';
import { allowsUrl } from '../../../kit/manifest.ts';
import type { Hop, SessionAnswer } from '../../../messaging/worker-api.ts';
import { within } from '../../platform/timeouts.ts';
import type { RunEnvironment } from '../environment/run-environment.ts';

const MAX_HOPS = 10;
/** The event may come a moment after the response. */
const EVENT_LIMIT = 2000;
const KEEPS_METHOD = [307, 308];

type Received = browser.WebRequest.OnHeadersReceivedDetailsType;

interface Redirect {
  to?: string;
  status: number;
}

/** Makes one request, and says `left-site` of any redirect. */
type Send = (request: Hop) => Promise<SessionAnswer>;

/** Follows a run's redirects one at a time, so that each address is checked before it is asked for. */
export class GuardedRequests {
  readonly #environment: RunEnvironment;
  readonly #send: Send;
  readonly #hosts = new Map<string, Promise<unknown>>();
  readonly #awaited = new Set<{ url: string; resolve(redirect: Redirect): void }>();

  constructor(environment: RunEnvironment, send: Send) {
    this.#environment = environment;
    this.#send = send;
  }

  async send({ mayFollow, ...request }: GuardedRequest): Promise<SessionAnswer> {
    const { manifest, home, signal } = this.#environment;
    let step = { ...request, hop: request.url };
    for (let hops = 0; hops < MAX_HOPS; hops++) {
      const address = Object.assign(new URL(step.hop), { hash: '' });
      await this.#listenTo(address);
      const { promise: heard, resolve } = Promise.withResolvers<Redirect>();
      const awaited = { url: address.href, resolve };
      this.#awaited.add(awaited);
      try {
        const answer = await this.#send(step);
        if (answer.kind !== 'left-site') return answer;
        const { to, status = 0 } = (await within(EVENT_LIMIT, heard, signal)) ?? {};
        if (to === undefined || !allowsUrl(manifest, home, to)) return { ...answer, to };
        if (!mayFollow?.(to)) throw problem('unsafe_link', {});
        const { url, as } = request;
        step = KEEPS_METHOD.includes(status) ? { ...step, hop: to } : { url, as, hop: to };
      } finally {
        this.#awaited.delete(awaited);
      }
    }
    return { kind: 'left-site' };
  }

  /** `fetch` hides where a redirect leads, and only `webRequest` shows it. */
  async #listenTo({ protocol, hostname }: URL): Promise<void> {
    const { signal } = this.#environment;
    signal.throwIfAborted();
    const pattern = `${protocol}//${hostname}/*`;
    if (!this.#hosts.has(pattern)) {
      const { onHeadersReceived } = browser.webRequest;
      const listener = (details: Received): void => this.#hear(details);
      onHeadersReceived.addListener(listener, { urls: [pattern], types: ['xmlhttprequest'] }, [
        'responseHeaders',
      ]);
      signal.addEventListener('abort', () => onHeadersReceived.removeListener(listener));
      // The listener is in place once the browser has answered a later call.
      this.#hosts.set(pattern, browser.runtime.getPlatformInfo());
    }
    await this.#hosts.get(pattern);
  }

  #hear({ url, statusCode: status, responseHeaders }: Received): void {
    const location = responseHeaders?.find(({ name }) => /^location$/i.test(name))?.value;
    if (location === undefined) return;
    for (const awaited of this.#awaited)
      if (awaited.url === url) awaited.resolve({ to: URL.parse(location, url)?.href, status });
  }
}
