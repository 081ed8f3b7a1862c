// Asks for a bill's pages and files through the run's tab, and checks each address first.

import {
  fromDataUri,
  hostedInvoiceLookup,
  lookUpHostedInvoice,
  problem,
} from '../../../kit/index.ts';
import { isHarmfulAddress, isSafeRedirect } from '../shared/harmful-controls.ts';
import type { DocumentSource } from '../shared/page-api.ts';
import type { CaughtDownload } from '../shared/page-hooks.ts';
import type { ListNavigator } from './list-navigator.ts';
import type { SitePilot } from './wait-for-page.ts';

export class TabRequests {
  readonly #pilot: SitePilot;
  readonly #list: ListNavigator;
  readonly #requests = new Set<Promise<unknown>>();
  #tabIsFree: Promise<unknown> = Promise.resolve();

  constructor(pilot: SitePilot, list: ListNavigator) {
    this.#pilot = pilot;
    this.#list = list;
  }

  /** Requests go through the tab's page, so they run side by side but not while it moves. */
  beside<Result>(work: () => Promise<Result>): Promise<Result> {
    const request = this.#tabIsFree.then(work);
    const settled: Promise<unknown> = request
      .catch(() => {})
      .then(() => this.#requests.delete(settled));
    this.#requests.add(settled);
    return request;
  }

  withTab<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn = Promise.all([this.#tabIsFree, ...this.#requests]).then(work);
    this.#tabIsFree = turn.catch(() => {});
    return turn;
  }

  /** `url` is where a web address led in the end. */
  async request(
    target: CaughtDownload,
    { purpose }: DocumentSource,
  ): Promise<{ bytes: Blob; url?: string }> {
    if ('blob' in target) return { bytes: target.blob };
    const { body } = target;
    let { url } = target;
    if (url.startsWith('data:')) return { bytes: await fromDataUri(url) };
    const hosted = await this.#hostedInvoice(url);
    if (hosted) return hosted;
    const listUrl = this.#list.state.url;
    if (isHarmfulAddress(url, listUrl)) throw problem('unsafe_link', {});
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };
    const bytes = await this.#pilot.fetchFile(url, {
      ...(body !== undefined && { method: 'POST', headers, body }),
      mayFollow(to) {
        url = to;
        return isSafeRedirect(to, listUrl, purpose === 'file');
      },
    });
    return (await this.#hostedInvoice(url)) ?? { bytes, url };
  }

  /** The PDF behind an invoice's page at Stripe, which a link or a redirect may lead to. */
  async #hostedInvoice(url: string): Promise<{ bytes: Blob } | undefined> {
    const lookup = hostedInvoiceLookup(url);
    if (!lookup) return undefined;
    return { bytes: await this.#pilot.fetchFile(await lookUpHostedInvoice(this.#pilot, lookup)) };
  }
}
