import pLimit, { type LimitFunction } from 'p-limit';
import browser from 'webextension-polyfill';
import type { Account, Run } from '../../core/model/runs.ts';
import { dueAfter, dueTime, type Schedule } from '../../core/model/schedules.ts';
import { type Database, writeTo } from '../archive/database.ts';
import { withKeepAlive } from '../platform/keep-alive.ts';

const ALARM = 'schedule';
const MAX_CONCURRENT_RUNS = 2;
/** After a run that did not get to say anything of the site: offline, throttled or killed. */
const RETRY_AFTER = 3_600_000;
/** A browser with no window has nowhere to open a tab without showing itself. */
const WAIT_FOR_WINDOW = 600_000;

export interface SchedulerHost {
  /** Resolves once the service worker may start runs. */
  ready: Promise<void>;
  canSync(account: Account): Promise<boolean>;
  /** Resolves when the run, which must never come forward, has ended. */
  sync(account: Account): Promise<Run>;
  notifyOfRun(run: Run): Promise<void>;
}

/** Syncs accounts without the person: when each is due, or all of them on request. */
export class AccountScheduler {
  readonly #db: Database;
  readonly #host: SchedulerHost;
  readonly #slots: LimitFunction = pLimit(MAX_CONCURRENT_RUNS);
  readonly #queued = new Map<string, Promise<void>>();

  /** Make it as the service worker starts: a later listener would miss the alarm that woke it. */
  constructor(db: Database, host: SchedulerHost) {
    this.#db = db;
    this.#host = host;
    browser.alarms.onAlarm.addListener(({ name }) => name === ALARM && this.#wake());
    this.#wake();
  }

  async set(source: string, schedule: Schedule | undefined): Promise<void> {
    await this.#change(source, (account) => {
      const last = Math.min(Date.parse(account.lastSuccess ?? '') || 0, Date.now());
      account.schedule = schedule;
      account.nextSync = schedule && new Date(dueAfter(schedule, last)).toISOString();
    });
    this.#wake();
  }

  async syncAll(): Promise<void> {
    await this.#host.ready;
    await Promise.all((await this.#db.accounts.toArray()).map((account) => this.#enqueue(account)));
  }

  /** Any run that reached the site counts, whoever started it. */
  async noteEnd({ source, startedAt, problems: [reason] }: Run): Promise<void> {
    if (!source || reason?.code === 'unreachable' || reason?.code === 'rate_limited') return;
    await this.#change(source, (account) => {
      if (account.schedule)
        account.nextSync = new Date(
          dueAfter(account.schedule, Date.parse(startedAt)),
        ).toISOString();
    });
    await this.#setAlarm();
  }

  #wake(): void {
    withKeepAlive(() => this.#syncDue()).catch((error: unknown) =>
      console.warn('Could not run the schedule', error),
    );
  }

  async #syncDue(): Promise<void> {
    await this.#host.ready;
    const now = Date.now();
    const due = (await this.#db.accounts.toArray()).filter(
      (account) => (dueTime(account, now) ?? Number.POSITIVE_INFINITY) <= now,
    );
    const hasWindow =
      due.length > 0 && (await browser.windows.getAll({ windowTypes: ['normal'] })).length > 0;
    // Put off first, so that a run which dies with the browser is tried again, but not at once.
    const nextSync = new Date(now + (hasWindow ? RETRY_AFTER : WAIT_FOR_WINDOW)).toISOString();
    for (const { source } of due)
      await this.#change(source, (account) => Object.assign(account, { nextSync }));
    await this.#setAlarm();
    if (hasWindow) await Promise.all(due.map((account) => this.#enqueue(account)));
  }

  #enqueue({ source }: Account): Promise<void> {
    const sync = async (): Promise<void> => {
      const account = await this.#db.accounts.get(source);
      if (account && (await this.#host.canSync(account)))
        await this.#host.notifyOfRun(await this.#host.sync(account));
    };
    const queued =
      this.#queued.get(source) ?? this.#slots(sync).finally(() => this.#queued.delete(source));
    this.#queued.set(source, queued);
    return queued;
  }

  /** Set at every start too, since a browser may forget its alarms when it closes. */
  async #setAlarm(): Promise<void> {
    const times = (await this.#db.accounts.toArray()).flatMap(
      (account) => dueTime(account, Date.now()) ?? [],
    );
    if (times.length === 0) await browser.alarms.clear(ALARM);
    else await browser.alarms.create(ALARM, { when: Math.min(...times) });
  }

  async #change(source: string, change: (account: Account) => unknown): Promise<void> {
    await writeTo(this.#db, 'accounts', (accounts) =>
      accounts.where({ source }).modify((account) => void change(account)),
    );
  }
}
