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
import { LeasedElsewhere, type Supervised, type Supervisor } from './supervisor.ts';

/** In milliseconds. */
const READY_WITHIN = 30_000;
/** For one that says that it is ready just before it listens. */
const LISTENS_WITHIN = 3000;
const BACK_OFF = { first: 500, longest: 5 * 60_000, forgottenAfter: 60_000 };

export interface ServiceRequest {
  method: string;
  path: string;
  headers?: OutgoingHttpHeaders;
  body?: string | Readable;
  signal?: AbortSignal;
}

export interface Life {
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
  #life: Promise<Life> | undefined;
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
    return this.#life !== undefined;
  }

  /** Keeps it from being stopped as idle until the function that this gives is called. */
  use(): () => void {
    this.#uses++;
    return () => {
      this.#uses--;
      this.#usedAt = Date.now();
    };
  }

  /** Starts it unless it runs. After a crash this waits, but no longer than `patience`. */
  async life(service: Service, patience: number): Promise<Life> {
    if (service.revision > this.#service.revision) {
      [this.#service, this.#crash] = [service, undefined];
      const held = await this.#life?.catch(() => undefined);
      if (held && held.process.service.revision < service.revision)
        await this.end(held, new RunError('CANCELLED', 'The service was changed.'));
    }
    const remaining = this.#life ? 0 : (this.#crash?.until ?? 0) - Date.now();
    if (this.#crash && remaining > patience)
      throw new RestartDelayed(this.#crash.reason, remaining);
    if (remaining > 0) await pause(remaining);
    this.#life ??= this.#start();
    return this.#life;
  }

  /** A run by hand does not wait for an earlier crash. */
  forgetCrash(): void {
    this.#crash = undefined;
  }

  async end(life: Life, reason?: RunError): Promise<void> {
    life.process.stop(reason);
    this.#forget(life);
    await life.process.ended;
  }

  get #isIdle(): boolean {
    return this.#uses === 0 && Math.abs(Date.now() - this.#usedAt) > limitsOf(this.#service).idle;
  }

  /** Not after an error that it gave itself, such as a refused password. */
  get #mayRestart(): boolean {
    const { reason, until = 0 } = this.#crash ?? {};
    const isCrash = reason instanceof RunError && reason.code in LOCKER_ERRORS;
    return this.#hasListened && isCrash && !this.#life && until <= Date.now();
  }

  /** There is nothing left to remember of it. */
  get isSpent(): boolean {
    return this.#isIdle && !this.isRunning && (this.#crash?.until ?? 0) <= Date.now();
  }

  /** Stops it if it is idle, and starts it again after a crash if it is not. */
  async tend(): Promise<void> {
    if (this.#isIdle) {
      const life = await this.#life?.catch(() => undefined);
      if (life && this.#isIdle) await this.end(life);
    } else if (this.#mayRestart) {
      // A failure is in its log, and is a crash like the first.
      await this.life(this.#service, 0).catch(() => {});
    }
  }

  /** Resolves with the head of its answer. One that is not over within its time limit ends the process. */
  async ask(
    life: Life,
    { method, path, headers, body, signal }: ServiceRequest,
  ): Promise<IncomingMessage> {
    const done = this.use();
    try {
      const { connection, port } = await this.#connect(life);
      const limit = setTimeout(
        () => life.process.stop(new RunError('TIME_LIMIT')),
        life.process.limits.time,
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
          const asking = request({ ...options, createConnection: () => connection }, resolve).on(
            'error',
            reject,
          );
          if (typeof body === 'object') body.pipe(asking);
          else asking.end(body);
        } catch (error) {
          connection.destroy();
          throw error;
        }
      });
    } catch (error) {
      // What it did is a better reason than the connection that it broke.
      throw (await Promise.race([life.process.ended, pause(500)])) ?? error;
    } finally {
      done();
    }
  }

  async #connect(life: Life): Promise<{ connection: Duplex; port: number }> {
    const port = await life.ready;
    if (!port) throw (await life.process.ended) ?? new RunError('NOT_READY');
    for (;;) {
      try {
        const connection = await life.process.connect(port);
        this.#hasListened = true;
        return { connection, port };
      } catch (error) {
        if (life.isOver || Math.abs(Date.now() - life.readyAt) > LISTENS_WITHIN) throw error;
        await pause(25);
      }
    }
  }

  #forget(life: Life): void {
    if (!life.isOver) this.#life = undefined;
    life.isOver = true;
  }

  #noteCrash(reason: Error, livedFor: number): void {
    const isNoFault =
      reason instanceof LeasedElsewhere ||
      /^(?:CANCELLED|INTERRUPTED|NOT_SET_UP)$/.test((reason as RunError).code);
    const count = livedFor > BACK_OFF.forgottenAfter ? 0 : (this.#crash?.count ?? 0);
    const until = Date.now() + Math.min(BACK_OFF.first * 2 ** count, BACK_OFF.longest);
    this.#crash = isNoFault ? undefined : { count: count + 1, reason, until };
  }

  async #start(): Promise<Life> {
    let announce: ((line: Record<string, unknown>) => void) | undefined;
    const announced = new Promise<Record<string, unknown>>((resolve) => {
      announce = resolve;
    });
    const startOf = ({ id, account }: Service): Supervised => ({
      account,
      input: (given) => `${JSON.stringify({ ...given, id, account })}\n`,
      log: () => ([...this.logs][0] as RunLog).text,
      onLine: (line, from) => {
        const said = announce && from === 'stdout' ? jsonObjectIn(line) : undefined;
        if (said) {
          announce?.(said);
          announce = undefined;
        }
        const saysMore = said && !('port' in said) && Object.keys(said).length > 0;
        if (!said || saysMore) for (const log of this.logs) log.add(line);
      },
    });
    const process = await this.#supervisor.launch(this.#service, startOf).catch((error: Error) => {
      this.#life = undefined;
      this.#noteCrash(error, 0);
      throw error;
    });

    const startedAt = Date.now();
    const giveUp = (): void => {
      // A run may be a script's, which has its whole time.
      if (this.logs.size > 1) late.refresh();
      else process.stop(new RunError('NOT_READY', 'It must print a line of JSON once it listens.'));
    };
    const late = setTimeout(giveUp, Math.min(READY_WITHIN, process.limits.time));
    const ready = Promise.race([announced, process.ended.then(() => undefined)]).then((said) => {
      clearTimeout(late);
      life.readyAt = Date.now();
      if (typeof said?.error === 'string') return void process.stop(reportedError(said.error));
      const port = Number(said?.port);
      return (
        said && (Number.isInteger(port) && port > 0 && port < 65_536 ? port : process.place.port)
      );
    });
    const life: Life = { process, ready, readyAt: 0, isOver: false };
    void process.ended.then((reason) => {
      this.#forget(life);
      if (reason) this.#noteCrash(reason, Date.now() - startedAt);
      else this.#crash = undefined;
    });
    return life;
  }
}
