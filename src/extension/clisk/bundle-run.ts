import pLimit from 'p-limit';
import type { BundleVersion } from '../../core/model/bundles.ts';
import { MAX_LINE } from '../../core/model/data-maps.ts';
import type { Json, JsonObject } from '../../core/model/json.ts';
import { endsRun, notice, Problem, problem } from '../../core/model/notices.ts';
import { clip, squeeze } from '../../core/model/text.ts';
import type { UserData } from '../../kit/connector.ts';
import { FORCE_FULL_SYNC, shouldFullSync } from '../../kit/full-sync.ts';
import type { RunContext } from '../../kit/launcher.ts';
import {
  BundleError,
  type Packed,
  type Peer,
  textOf,
  unpack,
} from '../../messaging/clisk/protocol.ts';
import { bundleSupport, clearBundleRun } from '../platform/bundle-apis.ts';
import { translator } from '../platform/locale.ts';
import { offscreenLock } from '../platform/offscreen.ts';
import { abortable } from '../platform/timeouts.ts';
import { runContextOf } from '../runner/account-runs.ts';
import type { Driver, DriverOptions } from '../runner/driver.ts';
import { AccountDocuments } from './account-documents.ts';
import { BundleDownloader } from './bundle-downloader.ts';
import { BundleSaver } from './bundle-saver.ts';
import { cookiesOf } from './cookies.ts';
import { accountAndTrigger, contextFor, problemForCode } from './cozy-context.ts';
import { objectOf } from './entries-to-records.ts';
import { startPilot } from './pilot-frame.ts';
import { secretsIn, withoutSecretsInText } from './redact-secrets.ts';
import { WorkerTab } from './worker-tab.ts';

const MAX_LOG_LINES = 2000;
const MAX_CALLS_AT_ONCE = 500;
const MAX_CREDENTIALS_LENGTH = 65_536;
/** Time for a konnector to sign in by itself while it shows its page to nobody. */
const UNATTENDED_PROMPT_TIMEOUT = 15_000;

/** Sandboxed frames share a process, where one bundle could stall or watch another. */
const bundleLock = pLimit(1);

/** Drives a bundle as Cozy's launcher does, on Garner's own tab, accounts and save path. */
export class BundleRun implements Driver {
  readonly #bundle: BundleVersion;
  readonly #options: DriverOptions;
  readonly #worker: WorkerTab;
  readonly #promptTimeout: number;
  readonly #closed = Promise.withResolvers<void>();
  readonly #counts = { lines: 0, calls: 0 };
  #hasLock = false;
  #pilot: Peer | undefined;
  #account:
    | { accountDocuments: AccountDocuments; saver: BundleSaver; document: JsonObject }
    | undefined;
  #isVisible = false;
  #signInTimer: ReturnType<typeof setTimeout> | undefined;
  /** The last of Garner's own errors that the pilot was given, and may throw back. */
  #lastProblem: Problem | undefined;

  constructor(bundle: BundleVersion, driverOptions: DriverOptions) {
    this.#bundle = bundle;
    this.#options = driverOptions;
    this.#promptTimeout = driverOptions.environment.isUnattended
      ? UNATTENDED_PROMPT_TIMEOUT
      : driverOptions.signInTimeout;
    this.#worker = new WorkerTab(
      driverOptions.launcher.tab,
      driverOptions.environment,
      this.#promptTimeout,
    );
  }

  async open(): Promise<void> {
    const { environment } = this.#options;
    const support = await bundleSupport();
    if (support !== 'ready')
      throw problem(support === 'unsupported' ? 'bundles_unsupported' : 'user_scripts_off', {});
    if (bundleLock.activeCount > 0) environment.reporter.step(notice('waiting_for_bundle', {}));
    const locked = Promise.withResolvers<void>();
    void bundleLock(offscreenLock, () => {
      locked.resolve();
      return this.#closed.promise;
    });
    await abortable(locked.promise, environment.signal);
    this.#hasLock = true;
    this.#pilot = await startPilot(this.#bundle.code, environment, {
      onCall: (method, args) => this.#guardCall(() => this.#onPilotCall(method, args)),
      onEvent: (name, payload) => name === 'log' && this.#log(payload),
    });
    await this.#worker.open(this.#bundle.code, crypto.randomUUID(), {
      onCall: (method, args) => this.#onWorkerMessage('call', method, args),
      onEvent: (name, payload) => void this.#onWorkerMessage('event', name, payload),
    });
  }

  async close(): Promise<void> {
    clearTimeout(this.#signInTimer);
    this.#worker.close();
    if (this.#hasLock) await clearBundleRun();
    this.#closed.resolve();
  }

  /** A wrong account is signed out, and the person gets one more try. */
  async identify(): Promise<UserData> {
    const { account, environment } = this.#options;
    const known =
      account &&
      accountAndTrigger(
        this.#bundle.terms.slug,
        account,
        runContextOf(environment, account, false).trigger.current_state,
      );
    for (let tries = 1; ; tries++) {
      await this.#call('ensureAuthenticated', known ?? {});
      const found = objectOf(await this.#call('getUserDataFromWebsite')).sourceAccountIdentifier;
      this.#stopWaitingForPerson();
      const identifier =
        typeof found === 'string' || typeof found === 'number'
          ? clip(squeeze(`${found}`), MAX_LINE)
          : '';
      const isOther = account && identifier && identifier !== account.identifier;
      if (!isOther || tries > 1 || environment.isUnattended)
        return { sourceAccountIdentifier: identifier };
      await this.#call('ensureNotAuthenticated');
    }
  }

  async fetch(context: RunContext): Promise<void> {
    const { launcher, environment, db } = this.#options;
    const { terms, manifest, code } = this.#bundle;
    const account = {
      source: environment.reporter.run.source ?? '',
      identifier: context.sourceAccountIdentifier,
    };
    const accountDocuments = new AccountDocuments(db, terms, account);
    const downloader = new BundleDownloader(
      environment,
      launcher.scheduler,
      this.#worker,
      await code.text(),
    );
    const saver = new BundleSaver({
      launcher,
      accountDocuments,
      identifier: account.identifier,
      download: (entry) => downloader.download(entry),
      stop: environment.stop,
    });
    const flags = { [FORCE_FULL_SYNC]: shouldFullSync(context).forceFullSync };
    const given = contextFor(
      manifest,
      terms.slug,
      account,
      { ...context, flags },
      await accountDocuments.filesByKey(),
    );
    this.#account = { accountDocuments, saver, document: objectOf(given.account) };
    await this.#call('fetch', given);
  }

  /** All of this is the page's to forge, so it reaches only the pilot, the log and declared cookies. */
  async onWorkerRequest(what: string, packed: Packed): Promise<unknown> {
    const [name, given] = JSON.parse(await unpack(packed)) as Json[];
    return this.#onWorkerMessage(what, name, given);
  }

  async #onWorkerMessage(what: string, name?: Json, given?: Json): Promise<unknown> {
    if (what === 'inject') return this.#worker.inject();
    if (what === 'leaving') return this.#worker.recordExit(textOf(name));
    if (what === 'event' && name === 'log') return this.#log(given ?? null);
    this.#conceal(given);
    if (what === 'event')
      return name === 'workerEvent' ? this.#pilot?.emit(name, given) : undefined;
    const args = Array.isArray(given) ? given : [];
    if (name !== 'sendToPilot')
      return this.#guardCall(() => this.#onCookieCall(textOf(name), args));
    await this.#guardCall(() => this.#pilot?.call('storeFromWorker', [objectOf(args[0])]));
  }

  async #onPilotCall(method: string, args: Json[]): Promise<unknown> {
    const { launcher } = this.#options;
    const [first, options] = [args[0], objectOf(args[1])];
    switch (method) {
      case 'runInWorker':
        return this.#runInWorker(textOf(first), args.slice(1));
      case 'setWorkerState':
        return this.#setWorkerState(objectOf(first));
      case 'blockWorkerInteractions':
      case 'unblockWorkerInteractions':
        return launcher.setBlocked(method === 'blockWorkerInteractions');
      case 'saveFiles':
        this.#conceal(first);
        return this.#requireAccount().saver.saveFiles(first, options);
      case 'saveBills':
        return this.#requireAccount().saver.saveBills(first, options);
      case 'saveIdentity':
        return this.#requireAccount().saver.saveIdentity(first);
      case 'queryAll':
        return this.#requireAccount().accountDocuments.query(objectOf(first));
      case 'getCredentials':
        return launcher.getCredentials();
      case 'saveCredentials':
        if (textOf(first).length > MAX_CREDENTIALS_LENGTH)
          throw problem('bundle_over_limit', { what: 'credentials' });
        return launcher.saveCredentials(objectOf(first));
      // Konnectors ask a phone for the desktop's pages, which this browser gets as it is.
      case 'setUserAgent':
        return undefined;
      // Only a job on a Cozy server would read it, so it is not stored.
      case 'saveAccountData':
        this.#conceal(first);
        return { ...this.#requireAccount().document, data: first };
      case 'runServerJob':
        throw problem('needs_cozy_server', {});
      default:
        return this.#onCookieCall(method, args);
    }
  }

  async #onCookieCall(method: string, [domain, name]: Json[]): Promise<unknown> {
    if (method !== 'getCookiesByDomain' && method !== 'getCookieByDomainAndName')
      throw new Error(`There is no method "${method}"`);
    const cookies = await cookiesOf(this.#bundle.terms, textOf(domain));
    for (const { value } of cookies.values()) this.#conceal({ cookie: value });
    return method === 'getCookiesByDomain'
      ? Object.fromEntries(cookies)
      : (cookies.get(textOf(name)) ?? null);
  }

  async #runInWorker(method: string, args: Json[]): Promise<unknown> {
    if (method === 'fillText') this.#conceal({ [textOf(args[0])]: args[1] });
    if (method === 'waitForAuthenticated' && this.#isVisible) this.#waitForPerson();
    const result = await this.#worker.run(method, args);
    if (method === 'waitForAuthenticated' && result && this.#account) this.#stopWaitingForPerson();
    this.#conceal(result as Json);
    return result;
  }

  async #setWorkerState({ url, visible }: JsonObject): Promise<void> {
    if (typeof url === 'string') await this.#worker.goto(url);
    if (typeof visible !== 'boolean') return;
    this.#isVisible = visible;
    // Before the account is known, a page is shown for the person to sign in on.
    if (!visible) this.#stopWaitingForPerson();
    else if (!this.#account) this.#waitForPerson();
    await this.#options.launcher.setVisible(visible);
  }

  #waitForPerson(): void {
    const { environment, launcher } = this.#options;
    if (this.#signInTimer !== undefined) return;
    const asking = notice('waiting_for_person', { site: environment.site });
    this.#signInTimer = setTimeout(
      () => environment.stop(problem('signed_out', { site: environment.site })),
      this.#promptTimeout,
    );
    if (environment.isUnattended) return;
    environment.reporter.step(asking);
    void launcher.tab.setOverlay({ banner: translator.explain(asking) });
  }

  #stopWaitingForPerson(): void {
    const { environment, launcher } = this.#options;
    if (this.#signInTimer === undefined) return;
    clearTimeout(this.#signInTimer);
    this.#signInTimer = undefined;
    environment.reporter.update({ step: undefined });
    void launcher.tab.setOverlay({ banner: undefined });
  }

  #requireAccount(): {
    accountDocuments: AccountDocuments;
    saver: BundleSaver;
    document: JsonObject;
  } {
    if (!this.#account)
      throw new Error('There is no account before getUserDataFromWebsite returns');
    return this.#account;
  }

  async #call(method: string, ...args: unknown[]): Promise<Json | undefined> {
    const { signal, site } = this.#options.environment;
    try {
      return await abortable((this.#pilot as Peer).call(method, args), signal);
    } catch (error) {
      if (!(error instanceof BundleError)) throw error;
      throw error.message === this.#lastProblem?.message
        ? this.#lastProblem
        : problemForCode(error.message, site);
    }
  }

  /** A pilot may catch any error, so what must end the run ends it here. */
  async #guardCall<Result>(work: () => Result): Promise<Awaited<Result>> {
    const { stop, signal, reporter } = this.#options.environment;
    if (++this.#counts.calls > MAX_CALLS_AT_ONCE)
      stop(problem('bundle_over_limit', { what: `${MAX_CALLS_AT_ONCE} calls at once` }));
    try {
      signal.throwIfAborted();
      return await work();
    } catch (error) {
      if (error instanceof Problem) this.#lastProblem = error;
      if (endsRun(error)) stop(error as Error);
      else if (error instanceof Problem) reporter.log('warn', error.notice);
      throw error;
    } finally {
      this.#counts.calls--;
    }
  }

  #conceal(value: Json | undefined): void {
    for (const secret of secretsIn(value)) this.#options.environment.reporter.conceal(secret);
  }

  #log(payload: Json): void {
    const { level, msg } = objectOf(payload);
    if (level !== 'info' && level !== 'warn' && level !== 'error') return;
    if (++this.#counts.lines > MAX_LOG_LINES) return;
    const text = withoutSecretsInText(textOf(msg).slice(0, 2000));
    // The konnector's own narration is for its author, and not for the progress line.
    this.#options.environment.reporter.log(
      level === 'info' ? 'debug' : level,
      notice('note', { text }),
    );
  }
}
