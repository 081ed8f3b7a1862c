// A Locker service: a small web server that is started when it is needed, and stays while it is.

import { type IncomingMessage, type OutgoingHttpHeaders, request } from 'node:http';
import type { Duplex, Readable } from 'node:stream';
import { setTimeout as pause } from 'node:timers/promises';
import { LOCKER_ERRORS } from '../../core/model/services.ts';
import { LOOPBACK } from '../policy/host-rules.ts';
import { limitsOf, RunError, reportedError } from '../policy/service-limits.ts';
import type { Service } from '../store/services.ts';
import { jsonObjectIn, RunLog } from './run-log.ts';
import type { RunningProcess } from './start-process.ts';
import { LeasedElsewhere, type SupervisedOptions, type Supervisor } from './supervisor.ts';

/** In milliseconds. */
const READY_TIMEOUT = 30_000;
/** For one that says that it is ready just before it listens. */
const LISTEN_TIMEOUT = 3000;
const BACK_OFF = { first: 500, longest: 5 * 60_000, forgottenAfter: 60_000 };

export interface ServiceRequest {
  method: string;
  path: string;
  headers?: OutgoingHttpHeaders;
  body?: string | Readable;
  signal?: AbortSignal;
}

/** One start of the process, until it ends. */
export interface ProcessSession {
  process: RunningProcess;
  /** The port that it listens on. Undefined if it ended without saying that it was ready. */
  ready: Promise<number | undefined>;
  readyAt: number;
  isOver: boolean;
}

/** It has crashed, and is not started again for this many more milliseconds. */
export class RestartDelayed extends Error {
  readonly remaining: number;

  constructor(reason: Error, remaining: number) {
    super(reason.message);
    this.remaining = remaining;
  }
}

export class ServiceProcess {
  /** Each hears every line. The first is the service's own, which runs on over restarts, and any other a run's. */
  readonly logs = new Set([new RunLog()]);
  readonly #supervisor: Supervisor;
  #service: Service;
  #session: Promise<ProcessSession> | undefined;
  #uses = 0;
  /** One that never has is a script, whose every start is a run and may be a sign-in. */
  #hasListened = false;
  #usedAt = Date.now();
  #crash: { count: number; reason: Error; until: number } | undefined;

  constructor(supervisor: Supervisor, service: Service) {
    this.#supervisor = supervisor;
    this.#service = service;
  }

  get isRunning(): boolean {
    return this.#session !== undefined;
  }

  /** Keeps it from being stopped as idle until the function that this gives is called. */
  use(): () => void {
    this.#uses++;
    return () => {
      this.#uses--;
      this.#usedAt = Date.now();
    };
  }

  /** Starts it unless it runs. After a crash this waits, but no longer than `maxWait`. */
  async ensureStarted(service: Service, maxWait: number): Promise<ProcessSession> {
    if (service.revision > this.#service.revision) {
      [this.#service, this.#crash] = [service, undefined];
      const current = await this.#session?.catch(() => undefined);
      if (current && current.process.service.revision < service.revision)
        await this.end(current, new RunError('CANCELLED', 'The service was changed.'));
    }
    const remaining = this.#session ? 0 : (this.#crash?.until ?? 0) - Date.now();
    if (this.#crash && remaining > maxWait) throw new RestartDelayed(this.#crash.reason, remaining);
    if (remaining > 0) await pause(remaining);
    this.#session ??= this.#start();
    return this.#session;
  }

  /** A run by hand does not wait for an earlier crash. */
  forgetCrash(): void {
    this.#crash = undefined;
  }

  async end(session: ProcessSession, reason?: RunError): Promise<void> {
    session.process.stop(reason);
    this.#forget(session);
    await session.process.ended;
  }

  get #isIdle(): boolean {
    return this.#uses === 0 && Math.abs(Date.now() - this.#usedAt) > limitsOf(this.#service).idle;
  }

  /** Not after an error that it gave itself, such as a refused password. */
  get #mayRestart(): boolean {
    const { reason, until = 0 } = this.#crash ?? {};
    const isCrash = reason instanceof RunError && reason.code in LOCKER_ERRORS;
    return this.#hasListened && isCrash && !this.#session && until <= Date.now();
  }

  /** There is nothing left to remember of it. */
  get isDisposable(): boolean {
    return this.#isIdle && !this.isRunning && (this.#crash?.until ?? 0) <= Date.now();
  }

  /** Stops it if it is idle, and starts it again after a crash if it is not. */
  async stopOrRestart(): Promise<void> {
    if (this.#isIdle) {
      const session = await this.#session?.catch(() => undefined);
      if (session && this.#isIdle) await this.end(session);
    } else if (this.#mayRestart) {
      // A failure is in its log, and is a crash like the first.
      await this.ensureStarted(this.#service, 0).catch(() => {});
    }
  }

  /** Resolves with the head of its answer. One that is not over within its time limit ends the process. */
  async request(
    session: ProcessSession,
    { method, path, headers, body, signal }: ServiceRequest,
  ): Promise<IncomingMessage> {
    const done = this.use();
    try {
      const { connection, port } = await this.#connect(session);
      const limit = setTimeout(
        () => session.process.stop(new RunError('TIME_LIMIT')),
        session.process.limits.time,
      );
      const isAnswered = this.use();
      return await new Promise((resolve, reject) => {
        const options = {
          method,
          path,
          signal,
          headers: { ...headers, host: `${LOOPBACK}:${port}` },
        };
        connection.once('close', () => {
          clearTimeout(limit);
          isAnswered();
        });
        try {
          const outgoing = request({ ...options, createConnection: () => connection }, resolve).on(
            'error',
            reject,
          );
          if (typeof body === 'object') body.pipe(outgoing);
          else outgoing.end(body);
        } catch (error) {
          connection.destroy();
          throw error;
        }
      });
    } catch (error) {
      // What it did is a better reason than the connection that it broke.
      throw (await Promise.race([session.process.ended, pause(500)])) ?? error;
    } finally {
      done();
    }
  }

  async #connect(session: ProcessSession): Promise<{ connection: Duplex; port: number }> {
    const port = await session.ready;
    if (!port) throw (await session.process.ended) ?? new RunError('NOT_READY');
    for (;;) {
      try {
        const connection = await session.process.connect(port);
        this.#hasListened = true;
        return { connection, port };
      } catch (error) {
        if (session.isOver || Math.abs(Date.now() - session.readyAt) > LISTEN_TIMEOUT) throw error;
        await pause(25);
      }
    }
  }

  #forget(session: ProcessSession): void {
    if (!session.isOver) this.#session = undefined;
    session.isOver = true;
  }

  #noteCrash(reason: Error, livedFor: number): void {
    const isNoFault =
      reason instanceof LeasedElsewhere ||
      /^(?:CANCELLED|INTERRUPTED|NOT_SET_UP)$/.test((reason as RunError).code);
    const count = livedFor > BACK_OFF.forgottenAfter ? 0 : (this.#crash?.count ?? 0);
    const until = Date.now() + Math.min(BACK_OFF.first * 2 ** count, BACK_OFF.longest);
    this.#crash = isNoFault ? undefined : { count: count + 1, reason, until };
  }

  async #start(): Promise<ProcessSession> {
    let announce: ((line: Record<string, unknown>) => void) | undefined;
    const announced = new Promise<Record<string, unknown>>((resolve) => {
      announce = resolve;
    });
    const startOptions = ({ id, account }: Service): SupervisedOptions => ({
      account,
      input: (given) => `${JSON.stringify({ ...given, id, account })}\n`,
      log: () => ([...this.logs][0] as RunLog).text,
      onLine: (line, from) => {
        const announcement = announce && from === 'stdout' ? jsonObjectIn(line) : undefined;
        if (announcement) {
          announce?.(announcement);
          announce = undefined;
        }
        const saysMore =
          announcement && !('port' in announcement) && Object.keys(announcement).length > 0;
        if (!announcement || saysMore) for (const log of this.logs) log.add(line);
      },
    });
    const process = await this.#supervisor
      .launch(this.#service, startOptions)
      .catch((error: Error) => {
        this.#session = undefined;
        this.#noteCrash(error, 0);
        throw error;
      });

    const startedAt = Date.now();
    const giveUp = (): void => {
      // A run may be a script's, which has its whole time.
      if (this.logs.size > 1) late.refresh();
      else process.stop(new RunError('NOT_READY', 'It must print a line of JSON once it listens.'));
    };
    const late = setTimeout(giveUp, Math.min(READY_TIMEOUT, process.limits.time));
    const ready = Promise.race([announced, process.ended.then(() => undefined)]).then(
      (announcement) => {
        clearTimeout(late);
        session.readyAt = Date.now();
        if (typeof announcement?.error === 'string')
          return void process.stop(reportedError(announcement.error));
        const port = Number(announcement?.port);
        return (
          announcement &&
          (Number.isInteger(port) && port > 0 && port < 65_536 ? port : process.paths.port)
        );
      },
    );
    const session: ProcessSession = { process, ready, readyAt: 0, isOver: false };
    void process.ended.then((reason) => {
      this.#forget(session);
      if (reason) this.#noteCrash(reason, Date.now() - startedAt);
      else this.#crash = undefined;
    });
    return session;
  }
}
