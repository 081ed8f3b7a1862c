import pLimit from 'p-limit';
import type { ReadOptions } from '../../core/extractor/document-reader.ts';
import { isProblem, problem } from '../../core/model/notices.ts';
import {
  type Channel,
  ChannelClosed,
  openChannel,
  type Port,
  type Remote,
} from '../../messaging/channel.ts';
import { MAX_SECONDS, SECONDS_FOR_DOCUMENT, SECONDS_FOR_SCANNED_PAGE } from '../model/limits.ts';
import type { ContentCache, HostApi } from '../model/protocol.ts';

export type TaskOptions = Pick<ReadOptions, 'signal' | 'onProgress'>;

export interface PoolOptions {
  /** Starts a worker. Disconnecting its port ends it, whatever it is doing. */
  start(): Port;
  cache?: ContentCache;
}

interface PooledWorker<Api> {
  channel: Channel<Api>;
  taskCount: number;
  onProgress?: TaskOptions['onProgress'];
  timer?: ReturnType<typeof setTimeout>;
}

/** With a second worker, a slow document holds up no other. It starts only while the first is busy. */
const MAX_WORKERS = 2;
/** Only its end gives back the memory that WebAssembly took. */
const IDLE_SECONDS = 20;
/** A worker that is never idle is slow to collect its garbage, so a long import changes workers. */
const MAX_TASKS = 125;

/** Runs each task in a worker that does nothing else meanwhile, and ends one that takes too long. */
export class WorkerPool<Api> {
  readonly #options: PoolOptions;
  readonly #limit = pLimit(MAX_WORKERS);
  #idle: PooledWorker<Api>[] = [];

  constructor(options: PoolOptions) {
    this.#options = options;
  }

  run<Result>(
    task: (worker: Remote<Api>) => Promise<Result>,
    options: TaskOptions = {},
  ): Promise<Result> {
    return this.#limit(async () => {
      options.signal?.throwIfAborted();
      this.#idle = this.#idle.filter(({ channel }) => channel.isOpen());
      const worker = this.#idle.pop() ?? this.#start();
      try {
        return await this.#watch(worker, task, options);
      } catch (error) {
        // An engine that has failed in a way of its own may be left in any state.
        if (isProblem(error, 'unexpected')) worker.channel.close();
        throw error;
      } finally {
        if (++worker.taskCount >= MAX_TASKS) worker.channel.close();
        this.#setTimer(worker, IDLE_SECONDS, worker.channel.close);
        // In Node, an idle worker must not keep the process alive.
        if (typeof worker.timer === 'object') worker.timer.unref();
        this.#idle.push(worker);
      }
    });
  }

  #start(): PooledWorker<Api> {
    const { start, cache } = this.#options;
    const host: HostApi = {
      progress: (progress) => worker.onProgress?.(progress),
      recall: async (sha256) => cache?.recall(sha256),
      remember: async (...entry) => cache?.remember(...entry),
    };
    const worker: PooledWorker<Api> = { channel: openChannel<Api>(start(), host), taskCount: 0 };
    return worker;
  }

  #setTimer(worker: PooledWorker<Api>, seconds: number, then: () => void): void {
    clearTimeout(worker.timer);
    worker.timer = setTimeout(then, seconds * 1000);
  }

  async #watch<Result>(
    worker: PooledWorker<Api>,
    task: (worker: Remote<Api>) => Promise<Result>,
    { signal, onProgress }: TaskOptions,
  ): Promise<Result> {
    const { channel } = worker;
    const started = Date.now();
    const secondsSoFar = (): number => Math.round((Date.now() - started) / 1000);
    let cause = problem('reader_stopped', {});
    const allow = (seconds: number): void =>
      this.#setTimer(worker, Math.min(seconds, MAX_SECONDS - secondsSoFar()), () => {
        cause = problem('reading_too_slow', { seconds: secondsSoFar() });
        channel.close();
      });
    allow(SECONDS_FOR_DOCUMENT);
    worker.onProgress = (progress) => {
      allow(SECONDS_FOR_SCANNED_PAGE);
      onProgress?.(progress);
    };
    signal?.addEventListener('abort', channel.close);
    try {
      return await task(channel.remote);
    } catch (error) {
      signal?.throwIfAborted();
      throw error instanceof ChannelClosed ? cause : error;
    } finally {
      worker.onProgress = undefined;
      signal?.removeEventListener('abort', channel.close);
    }
  }
}
