import browser from 'webextension-polyfill';
import { siteOf } from '../../core/model/ids.ts';
import {
  type Notice,
  type NoticeCode,
  notice,
  noticeOf,
  problem,
} from '../../core/model/notices.ts';
import { type Account, accountName, type RunStatus } from '../../core/model/runs.ts';
import { shouldFullSync } from '../../kit/full-sync.ts';
import { accessOf, withHosts } from '../../kit/manifest.ts';
import type { SyncOptions } from '../api/pages-api.ts';
import type { Archive } from '../archive/archive.ts';
import { readTallies } from '../archive/lookups.ts';
import { explainStorageError } from '../archive/storage-errors.ts';
import { abortable } from '../platform/timeouts.ts';
import { beginAccountRun, recordSuccess, runContextOf } from './account-runs.ts';
import type { Driver, RunnableConnector } from './driver.ts';
import { hasFallback, isUnrecognised } from './environment/fallback.ts';
import type { RunEnvironment } from './environment/run-environment.ts';
import { RunReporter } from './environment/run-reporter.ts';
import { blameErrorPage, errorStatusIn } from './error-page.ts';
import { ACCOUNT_NAME, identifyAccount } from './identify-account.ts';
import { RunLauncher } from './launcher.ts';
import { SignInNeeded } from './requests/run-requests.ts';
import { SignIn } from './tab/sign-in.ts';

const DEFAULT_TIME_LIMIT_MINUTES = 30;
const SIGN_IN_TIMEOUT = 300_000;
/** How often in a row a site may ask for a sign-in and then yield nothing new. */
const MAX_SIGN_INS_WITHOUT_PROGRESS = 2;
/** How many tabs may take the place of one that the browser has frozen or discarded. */
const MAX_REOPENED_TABS = 3;

const STATUS_BY_REASON: Partial<Record<NoticeCode, RunStatus>> = {
  signed_out: 'signed-out',
  cancelled: 'incomplete',
  tab_closed: 'incomplete',
  tab_suspended: 'incomplete',
  time_limit: 'incomplete',
  rate_limited: 'incomplete',
  partial_sync: 'incomplete',
  login_failed: 'signed-out',
  action_needed: 'signed-out',
};

export interface RunRequest extends SyncOptions {
  connector: RunnableConnector;
  home: string;
  /** The account to sync. Whoever is signed in unless given. */
  account?: Account;
  isUnattended?: boolean;
}

/** One sync, from opening its tab to storing its result. */
export class SiteRun {
  readonly reporter: RunReporter;

  readonly #archive: Archive;
  readonly #request: RunRequest;
  readonly #environment: RunEnvironment;
  #launcher: RunLauncher | undefined;
  #driver: Driver | undefined;
  #knownAccounts: Account[] = [];

  constructor(archive: Archive, request: RunRequest, onChange: () => void) {
    const { connector, home } = request;
    const site = siteOf(home);
    const controller = new AbortController();
    this.#archive = archive;
    this.#request = request;
    this.reporter = new RunReporter(archive.db, connector.manifest.slug, site, onChange);
    this.#environment = {
      manifest: connector.manifest,
      site,
      home,
      range: {},
      isUnattended: request.isUnattended ?? false,
      reporter: this.reporter,
      signal: controller.signal,
      stop: (reason) => controller.abort(reason),
    };
  }

  cancel(): void {
    this.#environment.stop(problem('cancelled', {}));
  }

  allowHosts(hosts: string[]): void {
    this.#environment.manifest = withHosts(this.#environment.manifest, hosts);
    for (const host of hosts) this.reporter.log('info', notice('host_allowed', { host }));
  }

  async show(): Promise<void> {
    await this.#launcher?.tab.show();
  }

  /** Never rejects: whatever happens ends up in the reporter. */
  async execute(): Promise<void> {
    const { manifest, site, signal, stop } = this.#environment;
    const minutes = manifest.timeLimitMinutes ?? DEFAULT_TIME_LIMIT_MINUTES;
    const limit = setTimeout(() => stop(problem('time_limit', { minutes })), minutes * 60_000);
    let reason: Notice | undefined;
    try {
      const signIn = await this.#open();
      await abortable(this.#harvestInLiveTab(signIn), signal);
      if (this.reporter.run.problems.length === 0)
        await recordSuccess(this.#archive.db, this.#environment);
    } catch (error) {
      reason = noticeOf(explainStorageError(signal.aborted ? signal.reason : error));
      if (this.#launcher && manifest.hosts.length > 0)
        reason = await blameErrorPage(this.#launcher, site, reason);
    }
    clearTimeout(limit);
    // Whatever the connector left running stops here.
    stop(problem('cancelled', {}));
    await this.#driver?.close?.().catch(() => {});
    await this.#launcher?.close().catch(() => {});

    const unchanged = await this.#countUnchanged().catch(() => 0);
    const finishedStatus = this.reporter.run.problems.length > 0 ? 'incomplete' : 'ok';
    const status = reason ? (STATUS_BY_REASON[reason.code] ?? 'failed') : finishedStatus;
    // An account that is known and cannot be named now must not come back as a second one.
    const isUnnamed = this.#knownAccounts.length > 0 && reason?.params.what === ACCOUNT_NAME;
    if (hasFallback(manifest) && !isUnnamed && isUnrecognised(this.reporter.run, reason))
      this.reporter.update({ isUnrecognised: true });
    await this.reporter.end(status, reason, unchanged);
  }

  async #open(): Promise<SignIn> {
    const { db } = this.#archive;
    const { manifest, site, home } = this.#environment;
    const {
      connector,
      account,
      everything = false,
      signInTimeout = SIGN_IN_TIMEOUT,
    } = this.#request;
    this.reporter.update({ source: account?.source, account: account?.identifier });
    this.reporter.step(notice('opening', { site }));
    await this.reporter.save();
    if (!(await browser.permissions.contains(accessOf(manifest, home)))) {
      throw problem('no_permission', { site });
    }

    // A bundle says who is signed in from the credentials that it is given, so it gets none by guess.
    const mayGuess = !account && !manifest.isBundle;
    const known = mayGuess
      ? await db.accounts.where({ connector: manifest.slug, site }).toArray()
      : account
        ? [account]
        : [];
    this.#knownAccounts = known;
    const likely = known.length === 1 ? known[0]?.source : undefined;
    const signIn = new SignIn(db, this.#environment, signInTimeout, likely);
    this.#launcher = new RunLauncher(this.#archive, this.#environment, {
      signIn,
      watchSignIn: known.some(({ remembersCredentials }) => remembersCredentials),
      everything,
      settings: connector.settings ?? {},
      onWorkerEvent: (event) => this.#driver?.onWorkerEvent?.(event),
      onBundleRequest: async (what, args) => this.#driver?.onWorkerRequest?.(what, args),
    });
    this.#driver = connector.createDriver({
      db,
      environment: this.#environment,
      launcher: this.#launcher,
      account,
      signInTimeout,
    });
    await this.#driver.open();
    return signIn;
  }

  /** However the connector ends in a tab that was suspended under it, it starts again in another. */
  async #harvestInLiveTab(signIn: SignIn): Promise<void> {
    const launcher = this.#launcher as RunLauncher;
    const { tab } = launcher;
    for (let reopened = 0; ; reopened++) {
      try {
        if (reopened > 0) await tab.reopen();
        await this.#harvestUntilDone(signIn);
      } catch (error) {
        if (!tab.isSuspended || this.#environment.signal.aborted) throw error;
      }
      if (!tab.isSuspended) return;
      if (reopened === MAX_REOPENED_TABS) throw problem('tab_suspended', {});
      launcher.setAccount(undefined);
      this.reporter.restart();
    }
  }

  /**
   * After a sign-in half-way, the connector starts again. That gives it fresh tokens and checks
   * the account, and it costs little, because what is held is skipped.
   */
  async #harvestUntilDone(signIn: SignIn): Promise<void> {
    const launcher = this.#launcher as RunLauncher;
    const { run } = this.reporter;
    for (let withoutProgress = 0; ; ) {
      const savedBefore = run.created + run.updated;
      try {
        return await this.#harvest(launcher, signIn);
      } catch (error) {
        withoutProgress = run.created + run.updated > savedBefore ? 0 : withoutProgress + 1;
        if (!(error instanceof SignInNeeded) || withoutProgress > MAX_SIGN_INS_WITHOUT_PROGRESS)
          throw error;
        launcher.setAccount(undefined);
        await launcher.navigate(error.url);
        await launcher.signIn();
        await launcher.navigate(this.#environment.home);
        this.reporter.restart();
      }
    }
  }

  async #harvest(launcher: RunLauncher, signIn: SignIn): Promise<void> {
    const { connector, everything = false } = this.#request;
    const driver = this.#driver as Driver;
    const { db } = this.#archive;
    const userData = await driver.identify();
    // A page that broke half-way may look like a short list, or an empty one.
    const status = this.#environment.manifest.hosts.length > 0 && (await errorStatusIn(launcher));
    if (status && status >= 500) throw problem('http_status', { status });
    const identity = await identifyAccount(db, this.#environment, this.#knownAccounts, userData);
    const { identifier } = identity;
    const expected = this.reporter.run.account;
    if (expected !== undefined && expected !== identifier) {
      const [account] = this.#knownAccounts.filter((known) => known.identifier === expected);
      const name = account ? accountName(account) : expected;
      throw problem('wrong_account', { expected: name, found: identifier });
    }

    const { range } = this.#request;
    const account = await beginAccountRun(db, this.#environment, identity, {
      range,
      keepsPassword: connector.keepsPasswords,
    });
    this.#environment.range = range ?? { from: account.since };
    const context = runContextOf(this.#environment, account, everything);
    const full = shouldFullSync(context).forceFullSync;
    this.reporter.update({ source: account.source, account: identifier, full });
    this.reporter.step(notice(full ? 'full_sync' : 'quick_sync', { account: identifier }));
    await Promise.all([this.reporter.save(), signIn.confirm(account.source)]);
    launcher.setAccount(account.source);
    await driver.fetch(context);
  }

  /** The account's records that this run left as they were. */
  async #countUnchanged(): Promise<number> {
    // An empty commit waits for those under way, so that their records are counted too.
    await this.#archive.commit({}).catch(() => {});
    const { source } = this.reporter.run;
    if (!source) return 0;
    const held = Object.values((await readTallies(this.#archive.db)).sources[source] ?? {});
    const { created, updated } = this.reporter.run;
    return held.reduce((sum: number, count = 0) => sum + count, 0) - created - updated;
  }
}
