import pLimit, { type LimitFunction } from 'p-limit';

/**
 * Why a sync is wanted. A `change` is the browser's own, `due` is a timer's, and the person's
 * own `request` is not held back by anything.
 */
export type SyncReason = 'change' | 'due' | 'request';

/** Runs passes one at a time, with at most one queued for each reason. */
export class SyncQueue {
  readonly #serially: LimitFunction = pLimit(1);
  readonly #queued = new Map<SyncReason, Promise<void>>();
  #running = new AbortController();

  /** Resolves when a pass that began after the call has ended. */
  add(reason: SyncReason, pass: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const queued =
      this.#queued.get(reason) ??
      this.#serially(() => {
        this.#queued.delete(reason);
        return pass(this.#running.signal);
      });
    this.#queued.set(reason, queued);
    return queued;
  }

  /** Stops the passes that are under way or queued, so that none undoes `work`. */
  interrupt(work: () => Promise<void>): Promise<void> {
    this.#running.abort();
    this.#queued.clear();
    return this.#serially(() => {
      this.#running = new AbortController();
      return work();
    });
  }
}
