// The processes that this locker runs. Among all the lockers on a database, each installed service
// has one at a time: the locker that starts it holds its lease until it has ended.

import { randomSecret } from '../access/secrets.ts';
import { RunError } from '../policy/service-limits.ts';
import { isLeased, leaseFor, NO_LEASE } from '../store/leases.ts';
import { claimService, findService, type Service, updateLeasedService } from '../store/services.ts';
import { removeFolder } from './folders.ts';
import {
  type ProcessHost,
  type RunningProcess,
  type StartOptions,
  startProcess,
} from './start-process.ts';

const RENEW_INTERVAL = 1000;

/** Another locker has the service. */
export class LeasedElsewhere extends Error {}

export interface SupervisedOptions extends StartOptions {
  /** What is kept as the service's own log. */
  log(): string;
}

export class Supervisor {
  readonly host: ProcessHost;
  readonly #report: (error: unknown) => void;
  readonly #launchQueues = new Map<string, Promise<unknown>>();
  readonly #live = new Set<RunningProcess>();
  #isStopping = false;
  /** Its address comes first, so that another locker can pass it a request. */
  holder = '';

  constructor(host: ProcessHost, report: (error: unknown) => void) {
    this.host = host;
    this.#report = report;
  }

  /** Once the locker listens. Nothing is started before. */
  open(address: string): void {
    this.holder = `${address} ${randomSecret(8)}`;
  }

  get isOpen(): boolean {
    return this.holder !== '' && !this.#isStopping;
  }

  isLeasedElsewhere(service: Service): boolean {
    return service.holder !== this.holder && isLeased(service);
  }

  /** Waits for the service's earlier process to end. Its `ended` resolves once its lease is free. */
  launch(
    service: Service,
    start: (current: Service) => SupervisedOptions,
  ): Promise<RunningProcess> {
    const { key } = service;
    const launching = Promise.resolve(this.#launchQueues.get(key)).then(() =>
      this.#launch(service, start),
    );
    const queued = launching.then(({ ended }) => ended).catch(() => {});
    this.#launchQueues.set(key, queued);
    void queued.then(
      () => this.#launchQueues.get(key) === queued && this.#launchQueues.delete(key),
    );
    return launching;
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    for (const each of this.#live) each.stop(new RunError('INTERRUPTED'));
    await Promise.all(this.#launchQueues.values());
  }

  async #launch(
    { instance, id, key }: Service,
    startOptions: (current: Service) => SupervisedOptions,
  ): Promise<RunningProcess> {
    const { db } = this.host.engine;
    const find = async (): Promise<Service | undefined> => {
      const found = await findService({ db, id: instance }, id);
      return found?.key === key ? found : undefined;
    };
    const service = await find();
    if (!service) throw new RunError('CANCELLED', 'It has been removed.');
    if (!this.isOpen) throw new RunError('INTERRUPTED');
    if (!(await claimService(db, service, this.holder))) throw new LeasedElsewhere();

    const start = startOptions(service);
    let [running, kept]: [RunningProcess?, string?] = [];
    const renew = async (): Promise<void> => {
      const log = start.log();
      const revision = await updateLeasedService(db, service, this.holder, {
        ...leaseFor(this.holder),
        ...(log !== kept && { log }),
      });
      kept = log;
      if (revision !== service.revision)
        running?.stop(new RunError('CANCELLED', 'The service was changed or removed.'));
    };
    const timer = setInterval(() => renew().catch(this.#report), RENEW_INTERVAL);
    const release = async (reason: unknown): Promise<void> => {
      clearInterval(timer);
      if (reason instanceof Error) start.onLine(reason.message, 'locker');
      await updateLeasedService(db, service, this.holder, { ...NO_LEASE, log: start.log() });
      if (!(await find())) await removeFolder(this.host, key);
    };

    try {
      running = await startProcess(this.host, service, start);
    } catch (error) {
      await release(error);
      throw error;
    }
    const started = running;
    this.#live.add(started);
    if (this.#isStopping) started.stop(new RunError('INTERRUPTED'));
    const ended = started.ended.then(async (reason) => {
      this.#live.delete(started);
      await release(reason).catch(this.#report);
      return reason;
    });
    return { ...started, ended };
  }
}
