import type { DocumentReader } from '../../core/extractor/document-reader.ts';
import { PaymentLinker } from '../records/link-payments.ts';
import { sweepClients } from '../store/clients.ts';
import type { Engine } from '../store/engine.ts';
import { sweepFiles } from '../store/files.ts';
import { sweepAttempts } from '../store/rate-limits.ts';
import { sweepSessions } from '../store/sessions.ts';
import { sweepSettings } from '../store/settings.ts';
import { sweepTokens } from '../store/tokens.ts';
import { dueWebhooks, listenerPath } from '../store/webhooks.ts';
import { deliver, webRecipient } from '../webhooks/delivery.ts';
import { ArrivalReader } from './arrival-reader.ts';
import type { ServiceRuntime } from './service-runtime.ts';

/** In milliseconds: how often to look at what other processes left, and how soon after a write here. */
const [POLL_INTERVAL, WAKE_DELAY, SWEEP_INTERVAL] = [1000, 20, 60 * 60_000];
const MAX_AT_ONCE = 32;
/** Linking waits for a pause in the writing, but for no more polls than this. */
const MAX_POLLS_UNLINKED = 3;

/**
 * All that a locker does outside a request. What is left to do is in the database, so any
 * process may do it, and one that dies loses none of it.
 */
export class BackgroundWorker {
  readonly #engine: Engine;
  readonly #runtime: ServiceRuntime;
  readonly #report: (error: unknown) => void;
  readonly #stopping = new AbortController();
  readonly #jobs = new Map<string, Promise<void>>();
  readonly #timers: NodeJS.Timeout[];
  readonly #linker: PaymentLinker;
  /** Each instance that waits to be linked: its head at the last poll, and for how many it has waited. */
  #unlinked = new Map<number, { head: number; polls: number }>();
  #soon: NodeJS.Timeout | undefined;

  constructor(
    engine: Engine,
    runtime: ServiceRuntime,
    report: (error: unknown) => void,
    reader?: DocumentReader,
  ) {
    this.#engine = engine;
    this.#runtime = runtime;
    this.#report = report;
    this.#linker = new PaymentLinker(engine);
    const arrivals = reader && new ArrivalReader(engine, reader, report);
    const poll = (): void => {
      this.#start('webhooks', () => this.#deliverWebhooks());
      this.#start('payments', () => this.#linkPayments());
      this.#start('jobs', () => runtime.queue.poll());
      if (arrivals) this.#start('documents', () => arrivals.poll(this.#stopping.signal));
      this.#start('services', () => runtime.checkProcesses());
    };
    const sweep = (): void => this.#start('sweep', () => this.#sweep());
    this.#timers = [setInterval(poll, POLL_INTERVAL), setInterval(sweep, SWEEP_INTERVAL)];
    poll();
    sweep();
  }

  /** Call after a write. */
  wake(): void {
    if (this.#stopping.signal.aborted) return;
    this.#soon ??= setTimeout(() => {
      this.#soon = undefined;
      this.#start('webhooks', () => this.#deliverWebhooks());
      this.#start('jobs', () => this.#runtime.queue.poll());
    }, WAKE_DELAY);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    for (const timer of [...this.#timers, this.#soon]) clearTimeout(timer);
    await Promise.all([...this.#jobs.values(), this.#runtime.stop()]);
  }

  #start(name: string, job: () => Promise<void>): void {
    if (this.#jobs.has(name) || this.#stopping.signal.aborted) return;
    this.#jobs.set(
      name,
      job()
        .catch(this.#report)
        .finally(() => this.#jobs.delete(name)),
    );
  }

  async #deliverWebhooks(): Promise<void> {
    const { db } = this.#engine;
    for (const webhook of await dueWebhooks(db)) {
      if (this.#jobs.size >= MAX_AT_ONCE) return;
      this.#start(`${webhook.instance} ${webhook.id}`, async () => {
        const path = listenerPath(webhook);
        const recipient = path
          ? await this.#runtime.listener(webhook, path)
          : webRecipient(db, webhook);
        if (!recipient) return;
        await deliver(db, webhook, recipient, this.#stopping.signal);
        this.wake();
      });
    }
  }

  async #linkPayments(): Promise<void> {
    const { db } = this.#engine;
    const heads = await db
      .selectFrom('instances')
      .select(['id', 'head_seq'])
      .whereRef('linked_up_to', '<', 'head_seq')
      // One that is being restored is blocked, and a link would part its log from the backup's.
      .where('is_blocked', '=', 0)
      .execute();
    const earlier = this.#unlinked;
    this.#unlinked = new Map();
    for (const { id, head_seq } of heads) {
      const { head, polls = 0 } = earlier.get(id) ?? {};
      if (head === head_seq || polls >= MAX_POLLS_UNLINKED)
        await this.#linker.link({ id }).catch(this.#report);
      else this.#unlinked.set(id, { head: head_seq, polls: polls + 1 });
    }
  }

  async #sweep(): Promise<void> {
    await sweepFiles(this.#engine);
    await this.#runtime.sweep();
    await this.#engine.purgeOldPages();
    for (const sweep of [sweepTokens, sweepSessions, sweepClients, sweepAttempts, sweepSettings])
      await sweep(this.#engine.db);
  }
}
