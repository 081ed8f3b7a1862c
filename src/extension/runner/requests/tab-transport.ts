import { DETECTED_SITE } from '../../../kit/manifest.ts';
import { ChannelClosed } from '../../../messaging/channel.ts';
import { isResponse, sendRequest } from '../../../messaging/http.ts';
import type { HttpRequest, SessionRequest } from '../../../messaging/worker-api.ts';
import { RedirectWatcher } from '../../platform/redirect-watcher.ts';
import type { RunEnvironment } from '../environment/run-environment.ts';
import type { RunTab } from '../tab/run-tab.ts';
import type { HopResult, Transport } from './request-scheduler.ts';

/**
 * Sends from the run's page where it can, as that carries the whole session, and otherwise from
 * the service worker. Either way it is the page that reads the response.
 */
export class TabTransport implements Transport {
  readonly #environment: RunEnvironment;
  readonly #tab: RunTab;
  readonly #redirects: RedirectWatcher;
  /** The site's policy keeps its pages from making Garner's requests. */
  #isPageBlocked = false;

  constructor(environment: RunEnvironment, tab: RunTab) {
    this.#environment = environment;
    this.#tab = tab;
    this.#redirects = new RedirectWatcher(environment.signal);
  }

  isAllInPage(): boolean {
    const { hosts } = this.#environment.manifest;
    return hosts.every((host) => host === DETECTED_SITE) && this.#tab.ownsDownloads === false;
  }

  async sendFromPage(request: SessionRequest, hop: HttpRequest): Promise<HopResult | undefined> {
    const { origin, remote } = await this.#tab.worker();
    if (this.#isPageBlocked || new URL(hop.url).origin !== origin) return undefined;
    return this.#watched(hop, async (tagged) => {
      const result = await remote.request(request, tagged);
      if (result.kind !== 'blocked') return result;
      this.#isPageBlocked = true;
      return undefined;
    });
  }

  sendFromBackground(request: SessionRequest, hop: HttpRequest): Promise<HopResult> {
    const { signal } = this.#environment;
    return this.#watched(hop, async (tagged) => {
      const response = await sendRequest(tagged, request.as, { mode: 'cors', signal });
      if (!isResponse(response)) return response;
      return (await this.#tab.worker()).remote.readResponse(request, response);
    });
  }

  /** Adds its target to a redirect. */
  #watched<Result extends HopResult | undefined>(
    hop: HttpRequest,
    send: (tagged: HttpRequest) => Promise<Result>,
  ): Promise<Result | HopResult> {
    return this.#redirects.watch(hop.url, async (url, target): Promise<Result | HopResult> => {
      try {
        const result = await send({ ...hop, url });
        return result?.kind === 'redirect' ? { kind: 'redirect', target: await target() } : result;
      } catch (error) {
        if (error instanceof ChannelClosed) return { kind: 'unreachable' };
        throw error;
      }
    });
  }
}
