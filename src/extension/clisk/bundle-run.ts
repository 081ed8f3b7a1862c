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
import { unlessAborted } from '../platform/timeouts.ts';
import { contextOf } from '../runner/account-runs.ts';
import type { Driver, DriverParts } from '../runner/driver.ts';
import { AccountDocuments } from './account-documents.ts';
import { BundleDownloader } from './bundle-downloader.ts';
import { BundleSaver } from './bundle-saver.ts';
import { cookiesOf } from './cookies.ts';
import { accountAndTrigger, contextFor, explained } from './cozy-context.ts';
import { objectOf } from './entries.ts';
import { startPilot } from './pilot-frame.ts';
import { secretsIn, withoutSecretsInText } from './redact-secrets.ts';
import { WorkerTab } from './worker-tab.ts';

const MAX_LOG_LINES = 2000;
const MAX_CALLS_AT_ONCE = 500;
const MAX_CREDENTIALS_LENGTH = 65_536;
/** Time for a konnector to sign in by itself while it shows its page to nobody. */
const UNATTENDED_PATIENCE = 15_000;

/** Sandboxed frames share a process, where one bundle could stall or watch another. */
const oneAtATime = pLimit(1);

/** Drives a bundle as Cozy's launcher does, on Garner's own tab, accounts and save path. */
export class BundleRun implements Driver {
  readonly #bundle: BundleVersion;
  readonly #parts: DriverParts;
  readonly #worker: WorkerTab;
  readonly #patience: number;
  readonly #over = Promise.withResolvers<void>();
  readonly #counts = { lines: 0, calls: 0 };
  #hasTurn = false;
  #pilot: Peer | undefined;
  #account:
    | { accountDocuments: AccountDocuments; saving: BundleSaver; document: JsonObject }
    | undefined;
  #isVisible = false;
  #signInTimer: ReturnType<typeof setTimeout> | undefined;
  /** The last of Garner's own errors that the pilot was given, and may throw back. */
  #given: Problem | undefined;

  constructor(bundle: BundleVersion, parts: DriverParts) {
    this.#bundle = bundle;
    this.#parts = parts;
    this.#patience = parts.environment.isUnattended ? UNATTENDED_PATIENCE : parts.signInTimeout;
    this.#worker = new WorkerTab(parts.launcher.tab, parts.environment, this.#patience);
  }

  async open(): Promise<void> {
    const { environment } = this.#parts;
    const support = await bundleSupport();
    if (support !== 'ready')
      throw problem(support === 'unsupported' ? 'bundles_unsupported' : 'user_scripts_off', {});
    if (oneAtATime.activeCount > 0) environment.reporter.step(notice('waiting_for_bundle', {}));
    const turn = Promise.withResolvers<void>();
    void oneAtATime(() => {
      turn.resolve();
      return this.#over.promise;
    });
    await unlessAborted(turn.promise, environment.signal);
    this.#hasTurn = true;
    this.#pilot = await startPilot(this.#bundle.code, environment, {
      onCall: (method, args) => this.#counted(() => this.#answerPilot(method, args)),
      onEvent: (name, payload) => name === 'log' && this.#log(payload),
    });
    await this.#worker.open(this.#bundle.code, crypto.randomUUID(), {
      onCall: (method, args) => this.#hearWorker('call', method, args),
      onEvent: (name, payload) => void this.#hearWorker('event', name, payload),
    });
  }

  async close(): Promise<void> {
    clearTimeout(this.#signInTimer);
    this.#worker.close();
    if (this.#hasTurn) await clearBundleRun();
    this.#over.resolve();
  }

  /** A wrong account is signed out, and the person gets one more try. */
  async identify(): Promise<UserData> {
    const { account, environment } = this.#parts;
    const known =
      account &&
      accountAndTrigger(
        this.#bundle.terms.slug,
        account,
        contextOf(environment, account, false).trigger.current_state,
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
    const { launcher, environment, db } = this.#parts;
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
    const saving = new BundleSaver({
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
    this.#account = { accountDocuments, saving, document: objectOf(given.account) };
    await this.#call('fetch', given);
  }

  /** All of this is the page's to forge, so it reaches only the pilot, the log and declared cookies. */
  async answerWorker(what: string, packed: Packed): Promise<unknown> {
    const [name, given] = JSON.parse(await unpack(packed)) as Json[];
    return this.#hearWorker(what, name, given);
  }

  async #hearWorker(what: string, name?: Json, given?: Json): Promise<unknown> {
    if (what === 'inject') return this.#worker.inject();
    if (what === 'leaving') return this.#worker.noteLeaving(textOf(name));
    if (what === 'event' && name === 'log') return this.#log(given ?? null);
    this.#conceal(given);
    if (what === 'event')
      return name === 'workerEvent' ? this.#pilot?.emit(name, given) : undefined;
    const args = Array.isArray(given) ? given : [];
    if (name !== 'sendToPilot') return this.#counted(() => this.#answerEither(textOf(name), args));
    await this.#counted(() => this.#pilot?.call('storeFromWorker', [objectOf(args[0])]));
  }

  async #answerPilot(method: string, args: Json[]): Promise<unknown> {
    const { launcher } = this.#parts;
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
        return this.#saved().saving.saveFiles(first, options);
      case 'saveBills':
        return this.#saved().saving.saveBills(first, options);
      case 'saveIdentity':
        return this.#saved().saving.saveIdentity(first);
      case 'queryAll':
        return this.#saved().accountDocuments.query(objectOf(first));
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
        return { ...this.#saved().document, data: first };
      case 'runServerJob':
        throw problem('needs_cozy_server', {});
      default:
        return this.#answerEither(method, args);
    }
  }

  async #answerEither(method: string, [domain, name]: Json[]): Promise<unknown> {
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
    await this.#parts.launcher.setVisible(visible);
  }

  #waitForPerson(): void {
    const { environment, launcher } = this.#parts;
    if (this.#signInTimer !== undefined) return;
    const asking = notice('waiting_for_person', { site: environment.site });
    this.#signInTimer = setTimeout(
      () => environment.stop(problem('signed_out', { site: environment.site })),
      this.#patience,
    );
    if (environment.isUnattended) return;
    environment.reporter.step(asking);
    void launcher.tab.setOverlay({ banner: translator.explain(asking) });
  }

  #stopWaitingForPerson(): void {
    const { environment, launcher } = this.#parts;
    if (this.#signInTimer === undefined) return;
    clearTimeout(this.#signInTimer);
    this.#signInTimer = undefined;
    environment.reporter.update({ step: undefined });
    void launcher.tab.setOverlay({ banner: undefined });
  }

  #saved(): { accountDocuments: AccountDocuments; saving: BundleSaver; document: JsonObject } {
    if (!this.#account)
      throw new Error('There is no account before getUserDataFromWebsite returns');
    return this.#account;
  }

  async #call(method: string, ...args: unknown[]): Promise<Json | undefined> {
    const { signal, site } = this.#parts.environment;
    try {
      return await unlessAborted((this.#pilot as Peer).call(method, args), signal);
    } catch (error) {
      if (!(error instanceof BundleError)) throw error;
      throw error.message === this.#given?.message ? this.#given : explained(error.message, site);
    }
  }

  /** A pilot may catch any error, so what must end the run ends it here. */
  async #counted<Result>(work: () => Result): Promise<Awaited<Result>> {
    const { stop, signal, reporter } = this.#parts.environment;
    if (++this.#counts.calls > MAX_CALLS_AT_ONCE)
      stop(problem('bundle_over_limit', { what: `${MAX_CALLS_AT_ONCE} calls at once` }));
    try {
      signal.throwIfAborted();
      return await work();
    } catch (error) {
      if (error instanceof Problem) this.#given = error;
      if (endsRun(error)) stop(error as Error);
      else if (error instanceof Problem) reporter.log('warn', error.notice);
      throw error;
    } finally {
      this.#counts.calls--;
    }
  }

  #conceal(value: Json | undefined): void {
    for (const secret of secretsIn(value)) this.#parts.environment.reporter.conceal(secret);
  }

  #log(payload: Json): void {
    const { level, msg } = objectOf(payload);
    if (level !== 'info' && level !== 'warn' && level !== 'error') return;
    if (++this.#counts.lines > MAX_LOG_LINES) return;
    const text = withoutSecretsInText(textOf(msg).slice(0, 2000));
    // The konnector's own narration is for its author, and not for the progress line.
    this.#parts.environment.reporter.log(
      level === 'info' ? 'debug' : level,
      notice('note', { text }),
    );
  }
}
