import { readDownload } from '../core/formats/read-file.ts';
import type { ReadOptions } from '../core/formats/reader/reader.ts';
import { slicesOf } from '../core/model/arrays.ts';
import type { Body } from '../core/model/data-maps.ts';
import type { JsonObject } from '../core/model/json.ts';
import { endsRun, type Notice, notice, noticeOf, problem } from '../core/model/notices.ts';
import type { Coverage, DayRange, LogLevel } from '../core/model/runs.ts';
import { isDoubt } from '../core/model/statement-notices.ts';
import type { Interception, RequestOptions, TextResponse } from '../messaging/worker-api.ts';
import type { PilotModule } from './connector.ts';
import { type SyncDepth, shouldFullSync } from './full-sync.ts';
import type { BillEntry, FileSource, RecordEntry, RecordType, SaveOptions } from './harvest.ts';
import type { BrowserAccess, ConnectorRequest, Launcher, RunContext } from './launcher.ts';
import { type List, type Paging, pagesOf, saveList } from './lists.ts';
import { mapConcurrently } from './map-concurrently.ts';
import type { Notes } from './notes.ts';
import type { SelectOptions } from './page.ts';
import type { MethodArgs, MethodName, MethodResult } from './page-methods.ts';
import { withOptions } from './save-options.ts';
import type { Traffic } from './traffic.ts';

const BATCH_SIZE = 1000;

type UntilTrueOptions<Methods, Name extends MethodName<Methods>> = {
  method: Name;
  timeout?: number;
  /** Added to the message of a timeout. */
  suffix?: string;
} & ([] extends MethodArgs<Methods, Name>
  ? { args?: MethodArgs<Methods, Name> }
  : { args: MethodArgs<Methods, Name> });

/** A connector's hold on its run. `Methods` is the type of the connector's `page.ts`. */
export class Pilot<Methods = unknown> {
  readonly #launcher: Launcher;
  readonly #connector: PilotModule<Methods>;
  readonly #context: () => RunContext;

  constructor(launcher: Launcher, connector: PilotModule<Methods>, context: () => RunContext) {
    this.#launcher = launcher;
    this.#connector = connector;
    this.#context = context;
  }

  /** The address that `detect` gave. Relative addresses are resolved against it. */
  get home(): string {
    return this.#launcher.home;
  }

  /** What page methods have sent with `sendToPilot`. */
  get store(): JsonObject {
    return this.#launcher.store;
  }

  /** The days that the person wants. Use it to skip pages; saving keeps to it anyway. */
  get range(): DayRange {
    return this.#launcher.range;
  }

  get settings(): JsonObject {
    return this.#launcher.settings;
  }

  /** Can be used once the account is known. */
  get notes(): Notes {
    return this.#launcher.notes;
  }

  /** For a connector whose manifest names a `permission`. */
  get browser(): BrowserAccess {
    return this.#launcher.browser;
  }

  get signal(): AbortSignal {
    return this.#launcher.signal;
  }

  log(level: LogLevel, text: string): void {
    this.#launcher.log(level, notice('note', { text }));
  }

  /** Shows what the run is doing, and writes that to its log. */
  step(said: Notice): void {
    this.#launcher.step(said);
  }

  /** Tells the person what the sync has covered. */
  cover(coverage: Coverage): void {
    this.#launcher.cover(coverage);
  }

  /** Blanks a token or key wherever the run's log would show it. */
  conceal(secret: string): void {
    this.#launcher.conceal(secret);
  }

  /** For a site's rate limit. To wait for a page, wait for what it shows. */
  sleep(milliseconds: number): Promise<void> {
    return this.#launcher.sleep(milliseconds);
  }

  // The run's tab

  /** Resolves once the new document has been parsed. */
  goto(url: string): Promise<void> {
    return this.#launcher.navigate(this.#resolve(url));
  }

  async setWorkerState({ url, visible }: { url?: string; visible?: boolean }): Promise<void> {
    if (url !== undefined) await this.goto(url);
    if (visible !== undefined) await this.#launcher.setVisible(visible);
  }

  blockWorkerInteractions(): Promise<void> {
    return this.#launcher.setBlocked(true);
  }

  unblockWorkerInteractions(): Promise<void> {
    return this.#launcher.setBlocked(false);
  }

  runInWorker<Name extends MethodName<Methods>>(
    method: Name,
    ...args: MethodArgs<Methods, Name>
  ): Promise<MethodResult<Methods, Name>> {
    return this.#launcher.callWorker(method, args) as Promise<MethodResult<Methods, Name>>;
  }

  /** Calls a page method after each change to the page, across navigations, until it is truthy. */
  runInWorkerUntilTrue<Name extends MethodName<Methods>>(
    options: UntilTrueOptions<Methods, Name>,
  ): Promise<NonNullable<Exclude<MethodResult<Methods, Name>, false>>> {
    const { method, args = [], timeout = Number.POSITIVE_INFINITY, suffix } = options;
    const what = suffix ? `${method} (${suffix})` : method;
    return this.#until(what, method, args, timeout) as Promise<never>;
  }

  async waitForElementInWorker(
    selector: string,
    { timeout = 30_000, includesText }: SelectOptions & { timeout?: number } = {},
  ): Promise<void> {
    await this.#until(selector, 'checkForElement', [selector, { includesText }], timeout);
  }

  async isElementInWorker(selector: string, options?: SelectOptions): Promise<boolean> {
    return Boolean(await this.#launcher.callWorker('checkForElement', [selector, options]));
  }

  async clickAndWait(elementToClick: string, elementToWait: string): Promise<void> {
    await this.#launcher.callWorker('click', [elementToClick]);
    await this.waitForElementInWorker(elementToWait);
  }

  /**
   * Runs a function among the page's own scripts, whatever its CSP. The function is copied, so
   * it sees only its arguments. The browser gives null for a throw and for no result alike.
   */
  evaluateInWorker<Args extends unknown[], Result>(
    fn: (...args: Args) => Result,
    ...args: Args
  ): Promise<Awaited<Result> | null> {
    return this.#launcher.evaluate(fn as never, args) as Promise<Awaited<Result> | null>;
  }

  /** The oldest response for a manifest's `intercept` rule that has not been taken yet. */
  waitForRequestInterception(
    identifier: string,
    { timeout = 60_000 }: { timeout?: number } = {},
  ): Promise<Interception> {
    return this.#launcher.nextInterception(identifier, timeout);
  }

  /** What the tab's page has asked of its own host. The manifest must have `hearsTraffic`. */
  traffic(): Promise<Traffic> {
    return this.#launcher.traffic();
  }

  // Signing in

  /** If the page is not signed in, tries a saved password and then asks the person. */
  async ensureAuthenticated(): Promise<true> {
    await this.#launcher.signIn();
    return true;
  }

  /** Throw this where the site turns out to want a sign-in. `fetch` starts again after it. */
  signInNeeded(): Error {
    return this.#launcher.signInNeeded();
  }

  async ensureNotAuthenticated(): Promise<true> {
    await this.#connector.ensureNotAuthenticated?.(this);
    return true;
  }

  getCredentials(): Promise<JsonObject | null> {
    return this.#launcher.getCredentials();
  }

  /** Does nothing unless the person has opted in for this account. */
  saveCredentials(credentials: JsonObject): Promise<void> {
    return this.#launcher.saveCredentials(credentials);
  }

  // Requests within the session

  /** Fetches a page, parses it without running it, and gives it to a page method. */
  fetchPage<Name extends MethodName<Methods>>(
    target: string | (RequestOptions & Pick<ConnectorRequest, 'url' | 'mayFollow'>),
    method: Name,
    ...args: MethodArgs<Methods, Name>
  ): Promise<MethodResult<Methods, Name>> {
    const { url, ...options } = typeof target === 'string' ? { url: target } : target;
    const request = { ...options, url: this.#resolve(url), as: { method, args } };
    return this.#launcher.request(request) as Promise<MethodResult<Methods, Name>>;
  }

  fetchResponse(url: string, options?: RequestOptions): Promise<TextResponse> {
    const request = { ...options, url: this.#resolve(url), as: 'text' as const };
    return this.#launcher.request(request) as Promise<TextResponse>;
  }

  async fetchText(url: string, options?: RequestOptions): Promise<string> {
    return (await this.fetchResponse(url, options)).text;
  }

  async fetchJson(url: string, options?: RequestOptions): Promise<unknown> {
    const text = await this.fetchText(url, options);
    try {
      return JSON.parse(text);
    } catch {
      throw problem('unreadable', { what: 'JSON' });
    }
  }

  fetchFile(
    url: string,
    options?: RequestOptions & Pick<ConnectorRequest, 'mayFollow'>,
  ): Promise<Blob> {
    const request = { ...options, url: this.#resolve(url), as: 'file' as const };
    return this.#launcher.request(request) as Promise<Blob>;
  }

  // Lists

  async shouldFullSync(context: RunContext = this.#context()): Promise<SyncDepth> {
    return shouldFullSync(context);
  }

  /** The rows of each page in turn. A shortfall is reported for you. */
  pages<Row>(paging: Paging<Row>): AsyncGenerator<Row[]> {
    return pagesOf(this.#launcher, paging);
  }

  /** Paging, then details for the rows that are not yet held, then saving. */
  saveList<Row>(list: List<Row>): Promise<void> {
    return saveList(this.#launcher, list, shouldFullSync(this.#context()).forceFullSync);
  }

  /** Runs one part of a sync. If it fails, that is reported and the other parts still run. */
  async attempt(part: string, work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
    } catch (error) {
      if (endsRun(error)) throw error;
      this.#launcher.report(notice('part_skipped', { part }, noticeOf(error)));
    }
  }

  // Saving. Each method gives the ids of what is now held; a bad entry is reported and left out.

  saveFiles(
    entries: (FileSource & { key?: string; filename: string; [field: string]: unknown })[],
    options: SaveOptions = {},
  ): Promise<string[]> {
    const files = entries.map((entry) => withOptions(entry, options));
    return this.#saveEach(files, ({ key = '', ...file }) =>
      this.#launcher.save({ files: [{ ...file, key }] }),
    );
  }

  async saveBills(entries: BillEntry[], options: SaveOptions = {}): Promise<string[]> {
    const bills = await this.#launcher.keyBills(entries.map((bill) => withOptions(bill, options)));
    return this.#saveEach(bills, (bill) => this.#launcher.save({ bills: [bill] }));
  }

  async saveRecords<Type extends RecordType>(
    type: Type,
    entries: { key: string; body: Body<Type> }[],
  ): Promise<string[]> {
    return this.#saveAll(entries.map((entry) => ({ ...entry, type }) as RecordEntry));
  }

  /** Saves the transactions of a bank statement, or the contacts of a vCard file. */
  async saveRecordsIn(file: Blob, name: string, options: ReadOptions = {}): Promise<string[]> {
    const records: RecordEntry[] = [];
    for await (const item of readDownload(new File([file], name), options)) {
      if ('skipped' in item) this.#launcher.report(item.skipped);
      else {
        records.push(...(item.records as RecordEntry[]));
        for (const check of item.checks ?? [])
          this.#launcher.log(isDoubt(check) ? 'warn' : 'info', check);
      }
    }
    return this.#saveAll(records);
  }

  /** For a source that is mirrored: what it no longer has is deleted, and stays in the history. */
  keepOnly(type: RecordType, keys: string[]): Promise<void> {
    return this.#launcher.keepOnly(type, keys);
  }

  /** The account's one identity record. */
  async saveIdentity(identity: { contact: Body<'contact'> }): Promise<void> {
    const body = { ...identity, identifier: this.#context().sourceAccountIdentifier };
    await this.#launcher.save({ records: [{ type: 'identity', key: 'identity', body }] });
  }

  /** How a record names the file that has this key: `io.cozy.files:<id>`. */
  fileReference(key: string): string {
    return this.#launcher.fileReference(key);
  }

  async #saveAll(all: RecordEntry[]): Promise<string[]> {
    const ids: string[][] = [];
    for (const records of slicesOf(all, BATCH_SIZE)) {
      ids.push(await this.#launcher.save({ records }));
      this.#launcher.progress({ done: records.length });
    }
    return ids.flat();
  }

  async #saveEach<Item>(items: Item[], save: (item: Item) => Promise<string[]>): Promise<string[]> {
    const ids = await mapConcurrently(items, async (item) => {
      const saved = await save(item);
      this.#launcher.progress({ done: 1 });
      return saved;
    });
    return ids.flat();
  }

  async #until(what: string, method: string, args: unknown[], timeout: number): Promise<unknown> {
    const result = await this.#launcher.callWorkerUntilTrue(method, args, timeout);
    if (!result) throw problem('timed_out', { what, seconds: timeout / 1000 });
    return result;
  }

  #resolve(url: string): string {
    return URL.canParse(url, this.home) ? new URL(url, this.home).href : url;
  }
}
