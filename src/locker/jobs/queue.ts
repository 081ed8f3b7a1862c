// The queue is the `jobs` table. A locker takes a job by changing its row from what it saw, so each
// runs once however many lockers there are. One that was cut short is not run again, but says so.

import { availableParallelism } from 'node:os';
import { ApiError } from '../errors/api-error.ts';
import { DEFAULT_LIMITS, limitsOf, RunError } from '../policy/service-limits.ts';
import { RunLog } from '../services/run-log.ts';
import { LeasedElsewhere } from '../services/supervisor.ts';
import { advanceJob, endJob, type Job, unfinishedJobs, writeJobLog } from '../store/jobs.ts';
import { isLeased, leaseFor, NO_LEASE } from '../store/leases.ts';
import { findService, type Service } from '../store/services.ts';
import { dueTriggers } from '../store/triggers.ts';
import { fireTrigger } from './enqueue.ts';
import type { JobEnvironment, RunningJob } from './job-context.ts';
import { runKonnector } from './konnector-job.ts';
import { sendMail } from './mail-job.ts';
import { runService } from './service-job.ts';

const RENEW_INTERVAL = 1000;
/** Runs mostly wait for a site. */
const MAX_AT_ONCE = 2 * Math.max(2, availableParallelism());

function errorOf({ code, message }: RunError): Job['error'] {
  return { code, message: message.toWellFormed() };
}

export class JobQueue {
  readonly #environment: JobEnvironment;
  readonly #running = new Map<string, Promise<void>>();

  constructor(environment: JobEnvironment) {
    this.#environment = environment;
  }

  /** Fires the triggers that are due, and starts the jobs that can start. */
  async poll(): Promise<void> {
    const { supervisor, report } = this.#environment;
    const {
      engine: { db },
      cipher,
    } = supervisor.host;
    if (!supervisor.isOpen) return;
    for (const { instance, id } of await dueTriggers(db))
      await fireTrigger({ db, id: instance }, cipher, id).catch(report);

    // A service's jobs run one after another, and so do an instance's others.
    const busy = new Set<string>();
    for (const job of await unfinishedJobs(db)) {
      const queueKey = `${job.instance} ${job.service}`;
      if (job.state === 'running' && !this.#running.has(job.id) && !isLeased(job))
        await endJob(db, job, { error: errorOf(new RunError('INTERRUPTED')) });
      else if (job.state === 'queued' && !busy.has(queueKey) && this.#running.size < MAX_AT_ONCE)
        await this.#claim(job);
      busy.add(queueKey);
    }
  }

  /** Their processes are the supervisor's to end. */
  async stop(): Promise<void> {
    await Promise.all(this.#running.values());
  }

  async #claim(seen: Job): Promise<void> {
    const { supervisor, report, wake } = this.#environment;
    const { db } = supervisor.host.engine;
    const service =
      seen.service === null
        ? undefined
        : await findService({ db, id: seen.instance }, seen.service);
    if (!supervisor.isOpen || (service && supervisor.isLeasedElsewhere(service))) return;
    const job = await advanceJob(db, seen, {
      state: 'running',
      startedAt: new Date().toISOString(),
      ...leaseFor(supervisor.holder),
    });
    if (!job) return;
    if (!supervisor.isOpen) return this.#requeue(job);
    const running = this.#run(job, service).catch(report);
    this.#running.set(job.id, running);
    void running.then(() => {
      this.#running.delete(job.id);
      wake();
    });
  }

  async #requeue(job: Job): Promise<void> {
    await advanceJob(this.#environment.supervisor.host.engine.db, job, {
      state: 'queued',
      startedAt: undefined,
      ...NO_LEASE,
    });
  }

  async #run(job: Job, service: Service | undefined): Promise<void> {
    const { supervisor, report } = this.#environment;
    const { db } = supervisor.host.engine;
    const ending = new AbortController();
    const timeLimit = Math.min(
      service ? limitsOf(service).time : DEFAULT_LIMITS.time,
      (job.timeout ?? Number.POSITIVE_INFINITY) * 1000,
    );
    const run: RunningJob = {
      job,
      tenant: { db, id: job.instance },
      log: new RunLog(),
      signal: ending.signal,
      timeLimit,
      created: () => 0,
    };

    let [kept, renewing] = ['', Promise.resolve()];
    const renew = async (): Promise<void> => {
      const isMine = await advanceJob(db, job, {
        ...leaseFor(supervisor.holder),
        created: run.created(),
      });
      if (!isMine) ending.abort(new RunError('CANCELLED'));
      if (run.log.text === kept) return;
      kept = run.log.text;
      await writeJobLog(db, job, kept);
    };
    const timers = [
      setTimeout(
        () => ending.abort(new RunError('TIME_LIMIT', `That is ${timeLimit / 1000} seconds.`)),
        timeLimit,
      ),
      setInterval(() => {
        renewing = renewing.then(renew).catch(report);
      }, RENEW_INTERVAL),
    ];
    const failure = await this.#work(run, service).then(
      () => undefined,
      (error: unknown) => this.#toRunError(error),
    );
    for (const timer of timers) clearTimeout(timer);
    await renewing;
    if (failure && !(failure instanceof RunError)) return this.#requeue(job);
    await writeJobLog(db, job, run.log.text);
    await endJob(db, job, { error: failure && errorOf(failure), created: run.created() });
  }

  async #work(run: RunningJob, service: Service | undefined): Promise<void> {
    const { worker, message } = run.job;
    if (worker === 'log') return run.log.add(JSON.stringify(message));
    if (worker === 'sendmail') return sendMail(this.#environment, run);
    if (!service) throw new RunError('CANCELLED', 'It has been removed.');
    return (worker === 'konnector' ? runKonnector : runService)(this.#environment, run, service);
  }

  #toRunError(error: unknown): RunError | LeasedElsewhere {
    if (error instanceof RunError || error instanceof LeasedElsewhere) return error;
    if (error instanceof ApiError) return new RunError('UNKNOWN_ERROR', error.message);
    this.#environment.report(error);
    return new RunError('UNKNOWN_ERROR', 'The locker’s own log says why.');
  }
}
