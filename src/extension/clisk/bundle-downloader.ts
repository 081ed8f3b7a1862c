import type { JsonObject } from '../../core/model/json.ts';
import { Problem, problem } from '../../core/model/notices.ts';
import { textOf } from '../../messaging/clisk/protocol.ts';
import type { HttpRequest, Redirect } from '../../messaging/worker-api.ts';
import { RedirectWatcher } from '../platform/redirect-watcher.ts';
import type { RunEnvironment } from '../runner/environment/run-environment.ts';
import { followRedirects } from '../runner/requests/redirects.ts';
import type { RequestScheduler } from '../runner/requests/request-scheduler.ts';
import { problemForCode } from './cozy-context.ts';
import { objectOf } from './entries-to-records.ts';
import type { WorkerTab } from './worker-tab.ts';

/** A method of that name, other than the library's. */
const OWN_DOWNLOADS =
  /(?:async |[\s;{}])downloadFileInWorker\s*\([\w\s,]*\)\s*\{(?<!function downloadFileInWorker\s*\([\w\s,]*\)\s*\{)/;
/** What cozy-clisk 0.38 throws for every failed download, where later versions say VENDOR_DOWN. */
const BROKEN_CHECK = 'must not be a regular expression';

type Downloaded = { kind: 'file'; bytes: Blob | undefined };

/** Has a bundle's worker download its files, at the scheduler's pace. */
export class BundleDownloader {
  readonly #environment: RunEnvironment;
  readonly #scheduler: RequestScheduler;
  readonly #worker: WorkerTab;
  readonly #hasOwnDownloads: boolean;
  readonly #redirects: RedirectWatcher;

  constructor(
    environment: RunEnvironment,
    scheduler: RequestScheduler,
    worker: WorkerTab,
    code: string,
  ) {
    this.#environment = environment;
    this.#scheduler = scheduler;
    this.#worker = worker;
    this.#hasOwnDownloads = OWN_DOWNLOADS.test(code);
    this.#redirects = new RedirectWatcher(environment.signal);
    scheduler.paceForKonnector(this.#hasOwnDownloads);
  }

  /** Undefined where the bundle chooses to skip the file. */
  async download(entry: JsonObject): Promise<Blob | undefined> {
    const { site } = this.#environment;
    // A bundle's own method may make any requests, and need not take `fileurl` for an address.
    const url = this.#hasOwnDownloads ? null : await this.#addressOf(entry);
    if (!url || !/^https?:$/.test(url.protocol))
      return this.#scheduler.schedule(site, () => this.#inWorker(entry));
    return this.#scheduler.schedule(url.host, () => this.#hopByHop(entry, url.href));
  }

  async #addressOf({ fileurl, requestOptions }: JsonObject): Promise<URL | null> {
    const prefix = textOf(objectOf(requestOptions).prefixUrl || '').replace(/[^/]$/, '$&/');
    return URL.parse(prefix + textOf(fileurl), await this.#worker.baseUrl());
  }

  /** The library hands `requestOptions` on to `fetch`, so it can be told to follow no redirect. */
  async #hopByHop(entry: JsonObject, url: string): Promise<Blob | undefined> {
    const { prefixUrl: _, searchParams, json, body, ...options } = objectOf(entry.requestOptions);
    const first: HttpRequest = {
      url,
      method: textOf(options.method).toUpperCase() === 'POST' ? 'POST' : 'GET',
      headers: objectOf(options.headers) as HttpRequest['headers'],
    };
    const send = (hop: HttpRequest): Promise<Downloaded | Redirect> =>
      this.#redirects.watch(hop.url, async (fileurl, redirectTarget) => {
        const requestOptions = {
          ...options,
          // A hop that has become a plain GET names no method.
          ...(hop.method ? { json, body } : { method: 'GET' }),
          ...(hop === first ? { searchParams } : { headers: hop.headers }),
          redirect: 'manual',
        };
        try {
          return {
            kind: 'file',
            bytes: await this.#inWorker({ ...entry, fileurl, requestOptions }),
          };
        } catch (error) {
          // To the library, a redirect that is not followed is one more failure.
          const target = await redirectTarget();
          if (!target) throw error;
          return { kind: 'redirect', target };
        }
      });
    const mayFollow = (to: string): Promise<boolean> =>
      this.#worker.requireHost(to).then(() => true);
    await this.#worker.requireHost(url);
    const result = await followRedirects(first, send, mayFollow);
    if (result.kind === 'left-site') throw problem('left_site', {});
    return result.bytes;
  }

  /** An error in the page's half says little, since the library turns most into one code. */
  #inWorker(entry: object): Promise<Blob | undefined> {
    const { signal, site } = this.#environment;
    return this.#worker.download(entry).catch((error: unknown) => {
      signal.throwIfAborted();
      if (!(error instanceof Problem) || error.notice.code !== 'unexpected') throw error;
      const message = textOf(error.notice.params.message);
      throw problemForCode(message.includes(BROKEN_CHECK) ? 'VENDOR_DOWN' : message, site);
    });
  }
}
