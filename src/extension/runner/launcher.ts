import browser from 'webextension-polyfill';
import { canonicalJson, type JsonObject } from '../../core/model/json.ts';
import { type Notice, problem } from '../../core/model/notices.ts';
import type { Coverage, DayRange, LogLevel } from '../../core/model/runs.ts';
import type { WorkerEvent } from '../../kit/connector.ts';
import { fromDataUri } from '../../kit/data-uri.ts';
import type { BillEntry, Harvest, RecordType } from '../../kit/harvest.ts';
import type {
  BrowserAccess,
  ConnectorRequest,
  Holding,
  Launcher,
  ListedItem,
} from '../../kit/launcher.ts';
import type { Notes } from '../../kit/notes.ts';
import type { Traffic } from '../../kit/traffic.ts';
import type { Interception } from '../../messaging/worker-api.ts';
import type { Archive } from '../archive/archive.ts';
import { rethrowExplained } from '../archive/storage-errors.ts';
import { browserAccess } from '../platform/browser-info.ts';
import { abortable, sleep, systemClock } from '../platform/timeouts.ts';
import { assertAllowed, type RunEnvironment } from './environment/run-environment.ts';
import {
  type HostState,
  pageRequestLimits,
  RequestScheduler,
} from './requests/request-scheduler.ts';
import { RunRequests, SignInNeeded } from './requests/run-requests.ts';
import { TabTransport } from './requests/tab-transport.ts';
import type { Download } from './save/file-fetcher.ts';
import { RecordSaver } from './save/record-saver.ts';
import { Interceptions } from './tab/interceptions.ts';
import { RunTab } from './tab/run-tab.ts';
import type { SignIn } from './tab/sign-in.ts';
import { TabTraffic } from './tab/tab-traffic.ts';
import { serveWorker } from './tab/worker-messages.ts';

/** Runs on different sites may keep their files on one host, so all of them share this. */
const hosts = new Map<string, HostState>();

export interface LauncherOptions {
  signIn: SignIn;
  watchSignIn: boolean;
  /** Treats nothing as held unless this run has read it. */
  everything: boolean;
  settings: JsonObject;
  onWorkerEvent(event: WorkerEvent): void;
  onBundleRequest(what: string, args: string | Blob): Promise<unknown>;
}

/** What one run's pilot is given: its tab, its requests and its way into the archive. */
export class RunLauncher implements Launcher {
  readonly store: JsonObject = {};
  readonly settings: JsonObject;
  readonly browser: BrowserAccess;
  readonly tab: RunTab;
  readonly scheduler: RequestScheduler;

  readonly #archive: Archive;
  readonly #environment: RunEnvironment;
  readonly #options: LauncherOptions;
  readonly #requests: RunRequests;
  readonly #interceptions: Interceptions;
  readonly #traffic: TabTraffic | undefined;
  readonly #readThisRun = new Set<string>();
  #saver: RecordSaver | undefined;

  constructor(archive: Archive, environment: RunEnvironment, options: LauncherOptions) {
    this.#archive = archive;
    this.#environment = environment;
    this.#options = options;
    this.settings = options.settings;
    this.browser = browserAccess(archive.db, environment.manifest);
    this.#interceptions = new Interceptions(environment);
    const { signIn, watchSignIn, onWorkerEvent, onBundleRequest } = options;
    const { slug, intercept = [] } = environment.manifest;
    this.tab = new RunTab(
      environment,
      {
        connector: slug,
        overlay: { blocked: false },
        requestWindow: pageRequestLimits(environment.manifest),
        watchSignIn,
        intercept,
      },
      serveWorker(environment, {
        store: this.store,
        onEvent: (event, payload) => onWorkerEvent({ event, payload }),
        onInterception: (interception) => this.#interceptions.add(interception),
        onBundleRequest,
        onSignIn: (login, password) => signIn.onSubmitted({ login, password }),
      }),
    );
    const transport = new TabTransport(environment, this.tab);
    this.scheduler = new RequestScheduler(environment, transport, hosts, systemClock);
    this.#requests = new RunRequests(environment, this.scheduler);
    if (environment.manifest.hearsTraffic)
      this.#traffic = new TabTraffic(environment.home, environment.signal);
  }

  get home(): string {
    return this.#environment.home;
  }

  get range(): DayRange {
    return this.#environment.range;
  }

  get signal(): AbortSignal {
    return this.#environment.signal;
  }

  get notes(): Notes {
    return this.#account().notes;
  }

  async open(): Promise<void> {
    if (this.#environment.manifest.hosts.length === 0) return;
    await this.#interceptions.start();
    await this.tab.open();
    await this.tab.waitForDocument();
  }

  async close(): Promise<void> {
    await Promise.all([this.tab.close(), this.#interceptions.stop()]);
  }

  /** Saving is possible only while the launcher knows whose account it is. */
  setAccount(source: string | undefined): void {
    this.#saver = source
      ? new RecordSaver(
          this.#archive,
          this.#environment,
          source,
          this.#download,
          this.#options.everything,
        )
      : undefined;
  }

  callWorker(method: string, args: unknown[]): Promise<unknown> {
    return this.tab.call(method, args);
  }

  callWorkerUntilTrue(method: string, args: unknown[], timeout: number): Promise<unknown> {
    return this.tab.callUntilTrue(method, args, timeout);
  }

  async evaluate(func: (...args: never[]) => unknown, args: unknown[]): Promise<unknown> {
    // Arguments cross as JSON, where a Date would silently become {}.
    canonicalJson(args);
    const worker = await this.tab.worker();
    const evaluation = browser.scripting.executeScript({
      target: worker.target,
      world: 'MAIN',
      func: func as () => unknown,
      args,
      injectImmediately: true,
    });
    const [frame] = await abortable(evaluation, this.signal);
    // Only Firefox tells of a throw. A connector gets null for it in every browser.
    return frame?.result ?? null;
  }

  navigate(url: string): Promise<void> {
    return this.tab.navigate(url);
  }

  setVisible(visible: boolean): Promise<void> {
    return visible && !this.#environment.isUnattended ? this.tab.show() : this.tab.hide();
  }

  setBlocked(blocked: boolean): Promise<void> {
    return this.tab.setOverlay({ blocked });
  }

  signIn(): Promise<void> {
    return this.#options.signIn.ensure(this.tab);
  }

  signInNeeded(): Error {
    return new SignInNeeded(this.#environment.site, this.home);
  }

  nextInterception(identifier: string, timeout: number): Promise<Interception> {
    return this.#interceptions.take(identifier, timeout);
  }

  request(request: ConnectorRequest): Promise<unknown> {
    return this.#requests.send(request);
  }

  async traffic(): Promise<Traffic> {
    this.signal.throwIfAborted();
    if (!this.#traffic) throw new Error('traffic() needs hearsTraffic in the manifest');
    return this.#traffic.take(this.tab.id);
  }

  sleep(milliseconds: number): Promise<void> {
    return sleep(milliseconds, this.signal);
  }

  async save(
    harvest: Harvest,
    options?: { listed?: ListedItem; partial?: boolean },
  ): Promise<string[]> {
    const ids = await this.#account().save(harvest, options).catch(rethrowExplained);
    if (options?.listed) this.#readThisRun.add(options.listed.key);
    return ids;
  }

  keepOnly(type: RecordType, keys: string[]): Promise<void> {
    return this.#account().keepOnly(type, keys).catch(rethrowExplained);
  }

  keyBills(bills: BillEntry[]): Promise<BillEntry[]> {
    return this.#account().billKeys.assign(bills).catch(rethrowExplained);
  }

  async holdings(items: ListedItem[]): Promise<Holding[]> {
    const holdings = await this.#account().holdings(items).catch(rethrowExplained);
    if (!this.#options.everything) return holdings;
    const isRead = (index: number): boolean => this.#readThisRun.has(items[index]?.key ?? '');
    return holdings.map((holding, index) =>
      isRead(index) || holding === 'none' || holding === 'changed' ? holding : 'stale',
    );
  }

  fileReference(key: string): string {
    return this.#account().fileReference(key);
  }

  getCredentials(): Promise<JsonObject | null> {
    return this.#options.signIn.load();
  }

  saveCredentials(credentials: JsonObject): Promise<void> {
    return this.#options.signIn.save(credentials);
  }

  report(missing: Notice): void {
    this.#environment.reporter.report(missing);
  }

  log(level: LogLevel, said: Notice): void {
    this.#environment.reporter.log(level, said);
  }

  step(said: Notice): void {
    this.#environment.reporter.step(said);
  }

  cover(coverage: Coverage): void {
    this.#environment.reporter.update({ coverage });
  }

  conceal(secret: string): void {
    this.#environment.reporter.conceal(secret);
  }

  progress(change: { done?: number; expected?: number }): void {
    this.#environment.reporter.progress(change);
  }

  #account(): RecordSaver {
    this.signal.throwIfAborted();
    if (!this.#saver) throw new Error('Nothing can be saved before getUserDataFromWebsite returns');
    return this.#saver;
  }

  readonly #download: Download = async ({ shouldReplaceFile: _, download: __, ...entry }) => {
    const url = URL.parse(entry.fileurl, this.home)?.href ?? entry.fileurl;
    if (this.tab.ownsDownloads) {
      const download = (): Promise<unknown> => this.tab.call('downloadFileInWorker', [entry]);
      assertAllowed(this.#environment, url);
      const result = await this.scheduler.schedule(new URL(url).host, download);
      return result instanceof Blob ? result : fromDataUri(result);
    }
    const bytes = await this.#requests.send({ ...entry.requestOptions, url, as: 'file' });
    if (!(bytes instanceof Blob)) throw problem('unreadable', { what: entry.filename });
    return bytes;
  };
}
