import { type Collection, Dexie } from 'dexie';
import { siteOf } from '../../core/model/ids.ts';
import { problem } from '../../core/model/notices.ts';
import type { Run } from '../../core/model/runs.ts';
import type { Archive } from '../archive/archive.ts';
import { reserveDiskSpace } from '../archive/disk-space.ts';
import { withKeepAlive } from '../platform/keep-alive.ts';
import { type RunRequest, SiteRun } from '../runner/site-run.ts';

const RUNS_KEPT_PER_SITE = 100;

export interface RunListeners {
  onChange(latest: Run[]): void;
  onEnd(run: Run): Promise<void>;
}

/** Starts runs, at most one for each site, and answers for them. */
export class RunManager {
  readonly #archive: Archive;
  readonly #listeners: RunListeners;
  /** Each site's latest run, finished or not. */
  readonly #latest = new Map<string, SiteRun>();

  constructor(archive: Archive, listeners: RunListeners) {
    this.#archive = archive;
    this.#listeners = listeners;
  }

  /** The id of the new run, or of the one already under way on that site. */
  start(request: RunRequest): string {
    const site = siteOf(request.home);
    const current = this.#latest.get(site)?.reporter.run;
    if (current?.status === 'running') return current.id;

    const run = new SiteRun(this.#archive, request, () => this.#notifyChange());
    this.#latest.set(site, run);
    void withKeepAlive(async () => {
      await run.execute();
      const prune = (): Promise<number> => this.#stored(site).offset(RUNS_KEPT_PER_SITE).delete();
      await reserveDiskSpace('bookkeeping')
        .then(prune)
        .then(() => this.#listeners.onEnd(run.reporter.run))
        .catch(() => {});
    });
    return run.reporter.run.id;
  }

  /** Waits its turn on the site, and resolves when the run has ended. */
  async runToEnd(request: RunRequest): Promise<Run> {
    const site = siteOf(request.home);
    while (this.#latest.get(site)?.reporter.run.status === 'running')
      await this.#latest.get(site)?.reporter.nextChange;
    const { reporter } = this.find(this.start(request)) as SiteRun;
    while (reporter.run.status === 'running') await reporter.nextChange;
    return reporter.run;
  }

  /** Drops the latest run on a site, which would otherwise outlive its account. */
  forget(site: string): void {
    if (this.#latest.get(site)?.reporter.run.status === 'running')
      throw problem('still_syncing', { site });
    this.#latest.delete(site);
    this.#notifyChange();
  }

  isAnyRunning(): boolean {
    return [...this.#latest.values()].some(({ reporter }) => reporter.run.status === 'running');
  }

  /** A run that cannot go on until the person allows a host. */
  waitingForHost(): Run | undefined {
    return [...this.#latest.values()]
      .map(({ reporter }) => reporter.run)
      .find(({ step }) => step?.code === 'wants_host');
  }

  find(id: string): SiteRun | undefined {
    return [...this.#latest.values()].find(({ reporter }) => reporter.run.id === id);
  }

  async latestRunOn(site: string): Promise<Run | undefined> {
    return this.#latest.get(site)?.reporter.run ?? this.#stored(site).first();
  }

  async watch(id: string, version: number | undefined): Promise<{ run: Run; version: number }> {
    const reporter = this.find(id)?.reporter;
    if (reporter) {
      if (reporter.version === version && reporter.run.status === 'running')
        await reporter.nextChange;
      return { run: reporter.run, version: reporter.version };
    }
    const run = await this.#archive.db.runs.get(id);
    if (!run) throw new Error(`There is no run ${id}`);
    return { run, version: -1 };
  }

  #notifyChange(): void {
    this.#listeners.onChange([...this.#latest.values()].map(({ reporter }) => reporter.run));
  }

  #stored(site: string): Collection<Run, string> {
    const bySite = this.#archive.db.runs.where('[site+startedAt]');
    return bySite.between([site, Dexie.minKey], [site, Dexie.maxKey]).reverse();
  }
}
