import { type Notice, notice } from '../../../core/model/notices.ts';
import type { CountedKind, LogLevel, Run, RunStatus } from '../../../core/model/runs.ts';
import { type Database, writeTo } from '../../archive/database.ts';

const MAX_PROBLEMS = 50;
const MAX_LOG_LINES = 500;
const MAX_SECRETS = 2000;
const SAVE_DELAY = 500;

/** The record of one run: its counts, problems and log, kept free of secrets. */
export class RunReporter {
  readonly run: Run;
  version = 0;

  readonly #db: Database;
  readonly #onChange: () => void;
  readonly #counted = new Set<string>();
  readonly #secrets = new Set<string>();
  #unlisted = 0;
  #saveTimer: ReturnType<typeof setTimeout> | undefined;
  #changed = Promise.withResolvers<void>();

  constructor(db: Database, connector: string, site: string, onChange: () => void) {
    this.#db = db;
    this.#onChange = onChange;
    this.run = {
      id: crypto.randomUUID(),
      connector,
      site,
      status: 'running',
      startedAt: new Date().toISOString(),
      done: 0,
      expected: null,
      created: 0,
      updated: 0,
      unchanged: 0,
      createdByKind: {},
      problems: [],
      log: [],
    };
  }

  get nextChange(): Promise<void> {
    return this.#changed.promise;
  }

  update(fields: Partial<Run>): void {
    if (this.run.status !== 'running') return;
    Object.assign(this.run, fields);
    this.#saveTimer ??= setTimeout(() => void this.save(), SAVE_DELAY);
    this.#notify();
  }

  /** From now on this text is blanked wherever the run would write it. */
  conceal(secret: unknown): void {
    if (typeof secret === 'string' && secret && this.#secrets.size < MAX_SECRETS)
      this.#secrets.add(secret);
  }

  log(level: LogLevel, message: Notice): void {
    const log = [
      ...this.run.log,
      { time: new Date().toISOString(), level, notice: this.#redact(message) },
    ];
    // How a run began and how it ended say the most, so a long log loses its middle.
    if (log.length > MAX_LOG_LINES) log.splice(MAX_LOG_LINES / 2, 1);
    this.update({ log });
  }

  step(message: Notice): void {
    this.log('info', message);
    this.update({ step: message });
  }

  report(missing: Notice): void {
    this.log('warn', missing);
    // That whole pages are missing must not be lost behind a long list of single items.
    const room = missing.code === 'shortfall' || missing.code === 'page_missing' ? 2 : 1;
    if (this.run.problems.length >= room * MAX_PROBLEMS) this.#unlisted++;
    else this.update({ problems: [...this.run.problems, this.#redact(missing)] });
  }

  progress({ done = 0, expected }: { done?: number; expected?: number }): void {
    const { run } = this;
    this.update({
      done: run.done + done,
      expected: expected === undefined ? run.expected : (run.expected ?? 0) + expected,
      // A konnector's other downloads go on while one waits for the person to allow its host.
      step: run.step?.code === 'wants_host' ? run.step : undefined,
    });
  }

  /** Counts a record once, however often the run writes it. */
  count(id: string, kind: CountedKind, isNew: boolean): void {
    if (this.#counted.has(id)) return;
    this.#counted.add(id);
    const { created, updated, createdByKind } = this.run;
    const counts = { ...createdByKind, [kind]: (createdByKind[kind] ?? 0) + 1 };
    this.update(isNew ? { created: created + 1, createdByKind: counts } : { updated: updated + 1 });
  }

  countRemoved(count: number): void {
    this.update({ removed: (this.run.removed ?? 0) + count });
  }

  /** The lists are about to be read again, and will report again what is still missing. */
  restart(): void {
    this.#unlisted = 0;
    this.update({ done: 0, expected: null, problems: [] });
  }

  async end(status: RunStatus, reason: Notice | undefined, unchanged: number): Promise<void> {
    if (reason) this.log('error', reason);
    const problems = [
      ...(reason ? [this.#redact(reason)] : []),
      ...this.run.problems,
      ...(this.#unlisted > 0 ? [notice('more_problems', { count: this.#unlisted })] : []),
    ];
    const endedAt = new Date().toISOString();
    Object.assign(this.run, { status, problems, unchanged, endedAt, step: undefined });
    await this.save();
    this.#notify();
  }

  /** A full disk must not hide the run's own message, which pages still get from memory. */
  async save(): Promise<void> {
    clearTimeout(this.#saveTimer);
    this.#saveTimer = undefined;
    await writeTo(this.#db, 'runs', (runs) => runs.put(this.run)).catch(() => {});
  }

  #notify(): void {
    this.version++;
    this.#changed.resolve();
    this.#changed = Promise.withResolvers<void>();
    this.#onChange();
  }

  #redact({ code, params, cause }: Notice): Notice {
    const cleaned = Object.entries(params).map(([name, value]) => {
      if (typeof value !== 'string') return [name, value];
      // Tokens travel in query strings.
      let text = value.replace(/([?&][\w.[\]-]+=)[^\s&"']+/g, '$1…');
      for (const secret of this.#secrets) text = text.replaceAll(secret, '•••');
      return [name, text];
    });
    return {
      code,
      params: Object.fromEntries(cleaned),
      ...(cause && { cause: this.#redact(cause) }),
    };
  }
}
