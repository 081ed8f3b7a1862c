import pLimit, { type LimitFunction } from 'p-limit';
import { problem } from '../../../core/model/notices.ts';
import { sleep, unlessAborted } from '../../platform/timeouts.ts';

export const REQUESTS_PER_HOST = 4;

/** A site that asks for a longer pause than this is left for the next run. */
export const MAX_PAUSE = 120_000;

/** The way to one host, shared by all runs: a few requests at once, and none during a pause. */
export class HostLimiter {
  static readonly #gates = new Map<string, HostLimiter>();

  readonly #host: string;
  readonly #slots: LimitFunction = pLimit(REQUESTS_PER_HOST);
  #pausedUntil = 0;

  constructor(host: string) {
    this.#host = host;
  }

  static for(host: string): HostLimiter {
    const gate = HostLimiter.#gates.get(host) ?? new HostLimiter(host);
    HostLimiter.#gates.set(host, gate);
    return gate;
  }

  pause(milliseconds: number): void {
    this.#pausedUntil = Math.max(this.#pausedUntil, Date.now() + milliseconds);
  }

  pass<Result>(request: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    return unlessAborted(
      this.#slots(() => this.afterPause(request, signal)),
      signal,
    );
  }

  /** For requests that are counted elsewhere. */
  async afterPause<Result>(request: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    for (let left = this.#left(); left > 0; left = this.#left()) {
      if (left > MAX_PAUSE) throw problem('rate_limited', { site: this.#host });
      await sleep(left, signal);
    }
    signal.throwIfAborted();
    return unlessAborted(request(), signal);
  }

  #left(): number {
    return this.#pausedUntil - Date.now();
  }
}

/** `Retry-After` is a number of seconds or an HTTP date. */
export function retryDelay(header: string | null, now: number = Date.now()): number | undefined {
  if (header === null) return undefined;
  const delay = /^\s*[\d.]+\s*$/.test(header) ? Number(header) * 1000 : Date.parse(header) - now;
  return Number.isNaN(delay) ? undefined : Math.max(0, delay);
}
