// The queue is the `jobs` table. A locker takes a job by changing its row from what it saw, so each
// runs once however many lockers there are. One that was cut short is not run again, but says so.

import { availableParallelism } from 'node:os';
import { ApiError } from '../errors/api-error.ts';
import { limitsOf, RunError, USUAL_LIMITS } from '../policy/service-limits.ts';
import { RunLog } from '../services/run-log.ts';
import { LeasedElsewhere } from '../services/supervisor.ts';
import { advanceJob, endJob, type Job, openJobs, writeJobLog } from '../store/jobs.ts';
import { isHeld, leaseFor, NO_LEASE } from '../store/leases.ts';
import { findService, type Service } from '../store/services.ts';
import { dueTriggers } from '../store/triggers.ts';
import { fire } from './enqueue.ts';
import { runKonnector } from './konnector-job.ts';
import { sendMail } from './mail-job.ts';
import type { JobEnvironment, RunningJob } from './run.ts';
import { runService } from './service-job.ts';

const RENEW_EVERY = 1000;
/** Runs mostly wait for a site. */
const MOST_AT_ONCE = 2 * Math.max(2, availableParallelism());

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
  async look(): Promise<void> {
    const { supervisor, report } = this.#environment;
    const {
      engine: { db },
      cipher,
    } = supervisor.host;
    if (!supervisor.isOpen) return;
    for (const { instance, id } of await dueTriggers(db))
      await fire({ db, id: instance }, cipher, id).catch(report);

    // A service's jobs run one after another, and so do an instance's others.
    const busy = new Set<string>();
    for (const job of await openJobs(db)) {
      const line = `${job.instance} ${job.service}`;
      if (job.state === 'running' && !this.#running.has(job.id) && !isHeld(job))
        await endJob(db, job, { error: errorOf(new RunError('INTERRUPTED')) });
      else if (job.state === 'queued' && !busy.has(line) && this.#running.size < MOST_AT_ONCE)
        await this.#take(job);
      busy.add(line);
    }
  }

  /** Their processes are the supervisor's to end. */
  async stop(): Promise<void> {
    await Promise.all(this.#running.values());
  }

  async #take(seen: Job): Promise<void> {
    const { supervisor, report, wake } = this.#environment;
    const { db } = supervisor.host.engine;
    const service =
      seen.service === null
        ? undefined
        : await findService({ db, id: seen.instance }, seen.service);
    if (!supervisor.isOpen || (service && supervisor.isElsewhere(service))) return;
    const job = await advanceJob(db, seen, {
      state: 'running',
      startedAt: new Date().toISOString(),
      ...leaseFor(supervisor.holder),
    });
    if (!job) return;
    if (!supervisor.isOpen) return this.#putBack(job);
    const running = this.#run(job, service).catch(report);
    this.#running.set(job.id, running);
    void running.then(() => {
      this.#running.delete(job.id);
      wake();
    });
  }

  async #putBack(job: Job): Promise<void> {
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
      service ? limitsOf(service).time : USUAL_LIMITS.time,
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
      }, RENEW_EVERY),
    ];
    const failure = await this.#work(run, service).then(
      () => undefined,
      (error: unknown) => this.#explain(error),
    );
    for (const timer of timers) clearTimeout(timer);
    await renewing;
    if (failure && !(failure instanceof RunError)) return this.#putBack(job);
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

  #explain(error: unknown): RunError | LeasedElsewhere {
    if (error instanceof RunError || error instanceof LeasedElsewhere) return error;
    if (error instanceof ApiError) return new RunError('UNKNOWN_ERROR', error.message);
    this.#environment.report(error);
    return new RunError('UNKNOWN_ERROR', 'The locker’s own log says why.');
  }
}
