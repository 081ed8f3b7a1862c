import pLimit from 'p-limit';
import browser from 'webextension-polyfill';
import { isProblem, notice, problem } from '../../core/model/notices.ts';
import { accessOf, allowsUrl } from '../../kit/manifest.ts';
import { ChannelClosed } from '../../messaging/channel.ts';
import { type Packed, type PeerHandlers, textOf, unpack } from '../../messaging/clisk/protocol.ts';
import { locationIn } from '../platform/redirect-watcher.ts';
import { abortable, sleep } from '../platform/timeouts.ts';
import type { RunEnvironment } from '../runner/environment/run-environment.ts';
import type { RunTab, Worker } from '../runner/tab/run-tab.ts';
import { type Frame, startBlankWorker } from './pilot-frame.ts';
import { WorkerScript } from './worker-script.ts';

export const BLANK = 'about:blank';
/** The library asks again at once after `false`, which must not become a busy loop. */
const MIN_CALL_INTERVAL = 50;
const POLL_INTERVAL = 200;
/** For these, false is an answer that a pilot acts on, and asking again does no harm. */
const IDEMPOTENT_METHODS = ['checkAuthenticated', 'checkForElement'];

function throwPageGone(): never {
  throw new ChannelClosed('The page has gone');
}

/** The run's tab as a bundle knows it: Cozy's worker view, with its rules for errors and reloads. */
export class WorkerTab {
  readonly #tab: RunTab;
  readonly #environment: RunEnvironment;
  readonly #promptTimeout: number;
  /** The popup can ask about one host at a time. */
  readonly #hostPrompts = pLimit(1);
  #script: WorkerScript | undefined;
  #startBlank: (() => Promise<Frame>) | undefined;
  /** Started only for a bundle that asks for the blank page, since most just pass through it. */
  #blank: Promise<Frame> | undefined;
  #requested = BLANK;
  #navigation: Promise<void> = Promise.resolve();
  #returning: Promise<void> | undefined;
  /** The last address outside the allowed sites that the tab was heading for. */
  #exitUrl: string | undefined;

  /** `promptTimeout` is how long the person has to answer a question, in milliseconds. */
  constructor(tab: RunTab, environment: RunEnvironment, promptTimeout: number) {
    this.#tab = tab;
    this.#environment = environment;
    this.#promptTimeout = promptTimeout;
  }

  /** `handlers` answer the blank page's worker, which has no relay. */
  async open(code: Blob, channel: string, handlers: PeerHandlers): Promise<void> {
    const { signal } = this.#environment;
    this.#startBlank = () => startBlankWorker(code, this.#environment, handlers, this.#tab.id);
    await this.#tab.open(BLANK, channel);
    // An address given to a tab that is still loading its blank page may be lost.
    while ((await browser.tabs.get(this.#tab.id)).status !== 'complete')
      await sleep(MIN_CALL_INTERVAL, signal);
    this.#script = await WorkerScript.register(code, channel, this.#tab.id, this.#origins());
    const filter = { urls: ['<all_urls>'], tabId: this.#tab.id, types: ['main_frame' as const] };
    browser.webRequest.onHeadersReceived.addListener(this.#onHeaders, filter, ['responseHeaders']);
  }

  close(): void {
    browser.webRequest.onHeadersReceived.removeListener(this.#onHeaders);
  }

  /** Resolves before the page has loaded, so that the pilot can begin to wait for its requests. */
  async goto(address: string): Promise<void> {
    const url = URL.parse(address)?.href ?? address;
    await this.#navigation;
    if (url === BLANK) {
      this.#requested = url;
      this.#blank ??= this.#startBlank?.();
      return void (await this.#blank);
    }
    if (url === this.#requested && (await browser.tabs.get(this.#tab.id)).url === url) return;
    await this.requireHost(url);
    this.#requested = url;
    this.#blank = undefined;
    this.#environment.reporter.log('info', notice('opening', { site: new URL(url).host }));
    this.#navigation = this.#tab.navigate(url).catch(this.#environment.stop);
  }

  /** A method's result, or false if it threw or its page went away. */
  async run(method: string, args: unknown[]): Promise<unknown> {
    const { signal, reporter } = this.#environment;
    const worker = await this.#worker();
    const began = Date.now();
    // A page's port is seen to close a moment after the page has gone. Any answer shows it was there.
    const wasDelivered = worker?.remote.call('checkAuthenticated', []).then(
      () => true,
      (error: unknown) => !(error instanceof ChannelClosed),
    );
    let result: unknown = false;
    try {
      const call = worker ? this.#callIn(worker, method, args) : this.#callInBlank(method, args);
      result = await abortable(call, signal);
    } catch (error) {
      signal.throwIfAborted();
      // No page has had the call, so the next one can have it without anything being done twice.
      if ((await wasDelivered) === false) return this.run(method, args);
      if (error instanceof ChannelClosed)
        return worker && IDEMPOTENT_METHODS.includes(method) ? this.run(method, args) : false;
      reporter.log('debug', notice('note', { text: `${method} failed in the page` }));
      await sleep(began + MIN_CALL_INTERVAL - Date.now(), signal);
      return false;
    }
    if (!result && method !== 'checkForElement' && /^(?:wait|check)/.test(method))
      await sleep(began + MIN_CALL_INTERVAL - Date.now(), signal);
    else if (result === false && !worker) await sleep(MIN_CALL_INTERVAL, signal);
    return result;
  }

  /** Resolves once the address is allowed, after asking the person if it has to. */
  async requireHost(url: string): Promise<void> {
    if (this.#allows(url)) return;
    await this.#hostPrompts(async () => this.#allows(url) || this.#askToAllow(url));
  }

  /** What the current page resolves a relative address against. */
  async baseUrl(): Promise<string> {
    return `${await this.#callRelay('baseUrl', [])}`;
  }

  /** Undefined where the bundle chooses to skip the file. */
  async download(entry: unknown): Promise<Blob | undefined> {
    const bytes = await this.#callRelay('downloadWithBundle', [entry]);
    return bytes instanceof Blob ? bytes : undefined;
  }

  /** Asked for by a document's relay that finds no worker beside it. */
  async inject(): Promise<void> {
    await this.#script?.inject((await this.#tab.worker()).target);
  }

  recordExit(url: string): void {
    if (!this.#allows(url) && /^https?:/.test(url)) this.#exitUrl = url;
  }

  /** If the page goes away under the call, the next page gets it. */
  async #callRelay(method: string, args: unknown[]): Promise<unknown> {
    const { signal } = this.#environment;
    for (let tries = 1; ; tries++) {
      const worker = await this.#worker();
      if (!worker) throw problem('left_site', {});
      try {
        return await abortable(worker.remote.call(method, args), signal);
      } catch (error) {
        if (!(error instanceof ChannelClosed)) throw error;
        if (tries > 1) throw problem('page_changed', {});
        await sleep(MIN_CALL_INTERVAL, signal);
      }
    }
  }

  async #callIn(worker: Worker, method: string, args: unknown[]): Promise<unknown> {
    if (method !== 'evaluate') {
      const answer = await worker.remote.call('callBundle', [method, args]);
      return JSON.parse(await unpack(answer as Packed))[0];
    }
    const evaluation = this.#script?.evaluate(worker.target, textOf(args[0]), args.slice(1));
    return Promise.race([evaluation, worker.closed.then(throwPageGone)]);
  }

  async #callInBlank(method: string, args: unknown[]): Promise<unknown> {
    const frame = await this.#blank;
    return frame
      ? Promise.race([frame.peer.call(method, args), frame.closed.then(throwPageGone)])
      : false;
  }

  /** The worker of the page that is there or coming. There is none on the blank page. */
  async #worker(): Promise<Worker | undefined> {
    for (;;) {
      await this.#navigation;
      if (this.#requested === BLANK) return undefined;
      try {
        return await this.#tab.worker();
      } catch (error) {
        if (!isProblem(error, 'left_site')) this.#environment.stop(error as Error);
        this.#environment.signal.throwIfAborted();
      }
      this.#returning ??= this.#returnToAllowedSite().finally(() => {
        this.#returning = undefined;
      });
      await this.#returning;
    }
  }

  /** The tab has come to rest on a site that the bundle may not act on. */
  async #returnToAllowedSite(): Promise<void> {
    const exit = this.#exitUrl;
    const isBack = async (): Promise<boolean> =>
      this.#allows((await browser.tabs.get(this.#tab.id)).url);
    if (exit === undefined) return sleep(POLL_INTERVAL, this.#environment.signal);
    await this.#askToAllow(exit, isBack);
    if (this.#exitUrl === exit) this.#exitUrl = undefined;
    // That site may have sent the tab on to yet another, which only going there again will show.
    if (!(await isBack())) await this.#tab.navigate(exit);
  }

  /** Pauses until the person has allowed an address's host, or that is no longer needed. */
  async #askToAllow(
    url: string,
    isNoLongerNeeded = async (): Promise<boolean> => false,
  ): Promise<void> {
    const { manifest, reporter, signal, isUnattended } = this.#environment;
    const { protocol, hostname: host } = URL.parse(url) ?? { protocol: '', hostname: '' };
    if (!/^https?:$/.test(protocol) || host.includes('*'))
      throw problem('host_refused', { host: host || protocol || url });
    const step = reporter.run.step;
    reporter.step(notice('wants_host', { name: manifest.name, host }));
    if (!isUnattended) browser.action.openPopup().catch(() => {});
    for (
      const deadline = Date.now() + this.#promptTimeout;
      !this.#allows(url) && !(await isNoLongerNeeded());
      await sleep(POLL_INTERVAL, signal)
    ) {
      if (Date.now() > deadline) this.#environment.stop(problem('host_refused', { host }));
    }
    await this.#script?.extend(this.#origins());
    reporter.update({ step });
  }

  #allows(url: string | undefined): boolean {
    return url !== undefined && allowsUrl(this.#environment.manifest, this.#environment.home, url);
  }

  #origins(): string[] {
    return accessOf(this.#environment.manifest, this.#environment.home).origins;
  }

  readonly #onHeaders = ({
    url,
    responseHeaders,
  }: browser.WebRequest.OnHeadersReceivedDetailsType): void => {
    const location = locationIn(responseHeaders);
    if (location) this.recordExit(URL.parse(location, url)?.href ?? '');
  };
}
