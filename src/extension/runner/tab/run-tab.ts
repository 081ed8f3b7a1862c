import browser from 'webextension-polyfill';
import { problem } from '../../../core/model/notices.ts';
import { allowsUrl } from '../../../kit/manifest.ts';
import { type Channel, ChannelClosed, openChannel } from '../../../messaging/channel.ts';
import { markedAddress } from '../../../messaging/page-start.ts';
import type {
  LauncherApi,
  Overlay,
  WorkerApi,
  WorkerSetup,
  WorkerState,
} from '../../../messaging/worker-api.ts';
import { CONTENT_SCRIPTS } from '../../platform/content-scripts.ts';
import { abortable, sleep, withTimeout } from '../../platform/timeouts.ts';
import { assertAllowed, type RunEnvironment } from '../environment/run-environment.ts';
import { PageScripts } from './page-scripts.ts';
import { forgetTab, rememberTab } from './run-cleanup.ts';
import { startNavigation } from './start-navigation.ts';
import { watchSuspension } from './suspension.ts';
import { TruncatedPageDetector } from './truncated-pages.ts';

const LOAD_TIMEOUT = 60_000;
/** Tab events wake a wait at once; polling covers what they do not report. */
const POLL_INTERVAL = 250;

/** The content script in one document of the tab. */
export interface Worker extends Connection, WorkerState {}

interface Connection extends Channel<WorkerApi> {
  origin: string;
  /** Names this very document to `scripting`, where the browser can. */
  target: browser.Scripting.InjectionTarget;
}

const tabs = new Map<number, RunTab>();

/** Hands a content script's port to its run. A port from anywhere else is dropped. */
export function acceptWorkerPort(port: browser.Runtime.Port): void {
  const { id, tab, frameId, url } = port.sender ?? {};
  const runTab = id === browser.runtime.id && frameId === 0 ? tabs.get(tab?.id ?? -1) : undefined;
  if (!runTab?.accept(port, url ?? '')) port.disconnect();
}

/** The tab that a run works in, and the link to the worker in its current document. */
export class RunTab {
  /** Whether the connector has its own way of downloading, once a worker has said. */
  ownsDownloads: boolean | undefined;

  readonly #environment: RunEnvironment;
  readonly #setup: WorkerSetup;
  readonly #launcher: LauncherApi;
  readonly #pageScripts: PageScripts;
  #id: number | undefined;
  #truncatedPages: TruncatedPageDetector | undefined;
  #current: Worker | undefined;
  #attaching: Promise<Worker | undefined> | undefined;
  #onPort: ((port: browser.Runtime.Port, origin: string) => void) | undefined;
  #activity = Promise.withResolvers<void>();
  #previousTabId: number | undefined;
  #stopWatching: (() => void) | undefined;
  /** The closing of a tab that the browser has frozen or discarded. */
  #suspension: Promise<void> | undefined;

  constructor(environment: RunEnvironment, setup: WorkerSetup, launcher: LauncherApi) {
    this.#environment = environment;
    this.#setup = setup;
    this.#launcher = launcher;
    this.#pageScripts = new PageScripts(environment);
  }

  get isSuspended(): boolean {
    return this.#suspension !== undefined;
  }

  get id(): number {
    if (this.#suspension) throw problem('tab_suspended', {});
    if (this.#id === undefined) throw problem('tab_closed', {});
    return this.#id;
  }

  /** Opens in the background. With `bundleChannel`, its documents get a bundle's relay. */
  async open(url: string = this.#environment.home, bundleChannel?: string): Promise<void> {
    this.#setup.bundleChannel = bundleChannel;
    this.#truncatedPages = new TruncatedPageDetector(this.#environment.signal, (broken) => {
      if (broken === this.#id) this.#stopIfTruncated().catch(() => {});
    });
    await this.#pageScripts.register();
    const { id } = await browser.tabs.create({ url: markedAddress(url), active: false });
    this.#id = id;
    this.#suspension = undefined;
    this.#stopWatching = watchSuspension(this.id, this.#onSuspended);
    tabs.set(this.id, this);
    browser.tabs.onUpdated.addListener(this.#onUpdated);
    browser.tabs.onRemoved.addListener(this.#onRemoved);
    await Promise.all([rememberTab(this.id), browser.tabs.update(id, { autoDiscardable: false })]);
  }

  /** Opens another tab in the place of one that is suspended. */
  async reopen(): Promise<void> {
    await this.#suspension;
    await this.open();
    // A run that was stopped meanwhile has already closed what it had.
    if (this.#environment.signal.aborted) await this.close();
    this.#environment.signal.throwIfAborted();
    await this.waitForDocument();
  }

  async close(): Promise<void> {
    this.#stopWatching?.();
    browser.tabs.onUpdated.removeListener(this.#onUpdated);
    browser.tabs.onRemoved.removeListener(this.#onRemoved);
    const id = this.#id;
    await this.#pageScripts.unregister();
    if (id === undefined) return;
    tabs.delete(id);
    await this.hide().catch(() => {});
    this.#current?.close();
    await browser.tabs.remove(id).catch(() => {});
    await forgetTab(id);
  }

  accept(port: browser.Runtime.Port, url: string): boolean {
    if (!this.#onPort || !this.#allows(url)) return false;
    this.#onPort(port, new URL(url).origin);
    return true;
  }

  async navigate(url: string): Promise<void> {
    assertAllowed(this.#environment, url);
    const before = await abortable(this.#attach(), this.#environment.signal);
    await this.#pageScripts.register();
    const address = markedAddress(url, (await this.#status()).url);
    await startNavigation(this.id, this.#environment.signal, () =>
      browser.tabs.update(this.id, { url: address }),
    );
    await this.waitForDocument(before);
  }

  /** Waits for the document that follows `before`. It may be on another site, to sign in. */
  async waitForDocument(before?: Worker): Promise<void> {
    const worker = await this.#waitForLoad(before);
    if (!worker?.needsReload || worker === before) return;
    await startNavigation(this.id, this.#environment.signal, () => browser.tabs.reload(this.id));
    await this.#waitForLoad(worker);
  }

  async worker(): Promise<Worker> {
    const worker = this.#current ?? (await this.#waitForLoad());
    if (!worker) throw problem('left_site', {});
    return worker;
  }

  async call(method: string, args: unknown[]): Promise<unknown> {
    const { remote } = await this.worker();
    try {
      return await abortable(remote.call(method, args), this.#environment.signal);
    } catch (error) {
      if (!(error instanceof ChannelClosed)) throw error;
      this.#environment.signal.throwIfAborted();
      // A click that navigates can close the port before it has answered.
      if (method !== 'click') throw problem('page_changed', {});
      return undefined;
    }
  }

  /** Asks each new document in turn, and waits while the tab is on another site. */
  async callUntilTrue(method: string, args: unknown[], timeout: number): Promise<unknown> {
    const deadline = Date.now() + timeout;
    const ask = async (): Promise<unknown> => {
      const worker = await this.#attach();
      if (!worker) return this.#nextActivity();
      return worker.remote.callUntilTrue(method, args, deadline - Date.now()).catch((error) => {
        if (!(error instanceof ChannelClosed)) throw error;
      });
    };
    do {
      const result = await withTimeout(
        deadline - Date.now() + POLL_INTERVAL,
        ask(),
        this.#environment.signal,
      );
      if (result) return result;
    } while (Date.now() < deadline);
    return false;
  }

  /** Stays up across navigations. */
  async setOverlay(change: Partial<Overlay>): Promise<void> {
    Object.assign(this.#setup.overlay, change);
    await this.#current?.remote.setOverlay(this.#setup.overlay).catch(() => {});
  }

  async show(): Promise<void> {
    const { windowId } = await browser.tabs.get(this.id);
    const [active] = await browser.tabs.query({ active: true, windowId });
    if (active?.id !== this.id) this.#previousTabId = active?.id;
    await browser.tabs.update(this.id, { active: true });
    if (windowId !== undefined) await browser.windows.update(windowId, { focused: true });
  }

  /** Takes the person back to where they were, unless they have moved on by themselves. */
  async hide(): Promise<void> {
    const before = this.#previousTabId;
    this.#previousTabId = undefined;
    if (before === undefined || !(await browser.tabs.get(this.id)).active) return;
    await browser.tabs.update(before, { active: true }).catch(() => {});
  }

  readonly #onUpdated = (id: number, change: browser.Tabs.OnUpdatedChangeInfoType): void => {
    if (id !== this.#id) return;
    if (change.status === 'complete') this.#stopIfTruncated().catch(() => {});
    this.#activity.resolve();
    this.#activity = Promise.withResolvers<void>();
    this.#attach().catch(() => {});
  };

  readonly #onRemoved = (id: number): void => {
    if (id === this.#id) this.#environment.stop(problem('tab_closed', {}));
  };

  /** Closing the tab ends every wait on it. A bundle is tied to its tab, and cannot have another. */
  readonly #onSuspended = (): void => {
    this.#suspension = this.close();
    if (this.#setup.bundleChannel) this.#environment.stop(problem('tab_suspended', {}));
  };

  /** Whatever the run is waiting for, half a page would never answer, or answer wrongly. */
  async #stopIfTruncated(): Promise<void> {
    const { site, stop } = this.#environment;
    if (
      this.#allows((await this.#status()).url) &&
      (await this.#truncatedPages?.isTruncated(this.id))
    )
      stop(problem('unreachable', { site }));
  }

  #allows(url: string | undefined): boolean {
    return url !== undefined && allowsUrl(this.#environment.manifest, this.#environment.home, url);
  }

  #nextActivity(): Promise<void> {
    return withTimeout(POLL_INTERVAL, this.#activity.promise, this.#environment.signal);
  }

  async #status(): Promise<browser.Tabs.Tab> {
    return browser.tabs.get(this.id).catch(() => Promise.reject(problem('tab_closed', {})));
  }

  /** The worker once the tab has loaded, or undefined if it is then on another site. */
  async #waitForLoad(before?: Worker): Promise<Worker | undefined> {
    const { signal, site } = this.#environment;
    for (const deadline = Date.now() + LOAD_TIMEOUT; Date.now() < deadline; ) {
      const loaded = await this.#status();
      const worker = await withTimeout(deadline - Date.now(), this.#attach(), signal);
      if (worker && (worker !== before || loaded.status === 'complete')) return worker;
      if (!worker && loaded.status === 'complete') {
        // Look twice, as a page that sends the tab on is complete for a moment.
        await sleep(POLL_INTERVAL, signal);
        const { status, url } = await this.#status();
        if (status !== 'complete' || url !== loaded.url || (await this.#attach())) continue;
        // The address is the site's but no script can run there: it is the browser's error page.
        if (this.#allows(url)) break;
        return undefined;
      }
      await this.#nextActivity();
    }
    throw problem('unreachable', { site });
  }

  #attach(): Promise<Worker | undefined> {
    if (this.#current) return Promise.resolve(this.#current);
    this.#attaching ??= this.#inject().finally(() => {
      this.#attaching = undefined;
      this.#onPort = undefined;
    });
    return this.#attaching;
  }

  async #inject(): Promise<Worker | undefined> {
    if (!this.#allows((await this.#status()).url)) return undefined;
    const target = { tabId: this.id };
    const connected = new Promise<Connection>((resolve) => {
      this.#onPort = (port, origin) => {
        this.#onPort = undefined;
        const documentId: unknown = Reflect.get(port.sender ?? {}, 'documentId');
        const exact = {
          ...target,
          ...(typeof documentId === 'string' && { documentIds: [documentId] }),
        };
        resolve({ ...openChannel<WorkerApi>(port, this.#launcher), origin, target: exact });
      };
    });
    const injected = await browser.scripting
      .executeScript({ target, files: [CONTENT_SCRIPTS.worker], injectImmediately: true })
      .catch(() => undefined);
    const channel = injected && (await withTimeout(5000, connected, this.#environment.signal));
    if (!channel) return undefined;
    try {
      const worker = { ...channel, ...(await channel.remote.start(this.#setup)) };
      if (!worker.isPrepared) await this.#pageScripts.injectLate(channel.target);
      this.#current = worker;
      this.ownsDownloads = worker.ownsDownloads;
      void channel.closed.then(() => {
        if (this.#current === worker) this.#current = undefined;
      });
      // The overlay may have changed while the document was loading.
      await this.setOverlay({});
      return worker;
    } catch (error) {
      if (error instanceof ChannelClosed) return undefined;
      throw error;
    }
  }
}
